#include "bench/data/corpus.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <stdexcept>

#include "bench/data/generate.h"

namespace statelane::bench {
namespace {

// Calls `parse` on each line that is not blank, and adds the place to what it throws.
template <class Parse>
void parse_lines(const Path& path, Parse parse) {
  const std::string text = read_file(path);
  std::size_t number = 0;
  for (std::string_view line : split(text, '\n')) {
    ++number;
    if (line.ends_with('\r')) line.remove_suffix(1);
    try {
      if (!line.empty()) parse(line);
    } catch (const std::runtime_error& error) {
      throw std::runtime_error(fmt::format("{}:{}: {}", path.string(), number, error.what()));
    }
  }
}

Flags flag_of(char letter) {
  if (letter == 'i') return Flags::caseless;
  if (letter == 's') return Flags::dot_all;
  if (letter == 'm') return Flags::multi_line;
  throw std::runtime_error("the flags are i, s and m");
}

Pattern pattern_of(std::string_view line) {
  std::uint32_t id = 0;
  const auto number = std::from_chars(line.data(), line.data() + line.size(), id);
  line.remove_prefix(number.ptr - line.data());
  const std::size_t last = line.rfind('/');
  if (number.ec != std::errc{} || !line.starts_with(":/") || last < 2) {
    throw std::runtime_error("expected ID:/regex/flags");
  }
  Flags flags = Flags::none;
  for (const char letter : line.substr(last + 1)) flags |= flag_of(letter);
  return {std::string(line.substr(2, last - 2)), flags, id};
}

Input read_input(const Path& path, std::string_view how) {
  std::string bytes = read_file(path);
  try {
    return cut(std::move(bytes), how);
  } catch (const std::runtime_error& error) {
    throw std::runtime_error(fmt::format("{}: {}", path.string(), error.what()));
  }
}

}  // namespace

Corpus::Corpus(const Path& shared, const Path& added) : shared_(shared) {
  read_list(shared / "workloads");
  if (!is_generated()) read_list(added);
}

void Corpus::read_list(const Path& folder) {
  const Path list = folder / "workloads.tsv";
  if (!std::filesystem::exists(list)) return;
  parse_lines(list, [&](std::string_view line) {
    const auto parts = split(line, '\t');
    std::vector<std::string> fields(parts.begin(), parts.end());
    if (fields.size() == 5) fields.emplace_back(kShared);
    if (fields.size() != 6) throw std::runtime_error("expected five or six fields");
    if (fields[0] == "name") return;
    rows_.push_back(
        {fields[0], folder / fields[1], folder / fields[2], fields[3], fields[4], fields[5]});
  });
}

std::string Corpus::group_of(const std::string& name) const {
  const auto row = std::ranges::find(rows_, name, &Row::name);
  return row == rows_.end() ? std::string(kShared) : row->group;
}

std::vector<std::string> Corpus::names() const {
  if (is_generated()) return generated_names();
  std::vector<std::string> names;
  names.reserve(rows_.size());
  for (const Row& row : rows_) names.push_back(row.name);
  return names;
}

Job Corpus::workload(const std::string& name) const {
  if (is_generated()) return generate_workload(name);
  for (const Row& row : rows_) {
    if (row.name != name) continue;
    Job job{name, {}, read_input(row.input, row.blocks), row.report == "first"};
    parse_lines(row.patterns,
                [&](std::string_view line) { job.patterns.push_back(pattern_of(line)); });
    return job;
  }
  throw std::runtime_error("there is no workload called " + name);
}

std::string Corpus::input(std::string_view kind, std::size_t limit) const {
  static const std::map<std::string_view, const char*> kFiles{
      {"text", "data/corpus/text/en-books.txt"},
      {"mail", "data/corpus/mail/mail.mbox"},
      {"captures", "workloads/payloads.records"},
      {"dna", "data/corpus/dna/ecoli.fna"},
      {"russian", "data/corpus/text/ru-subtitles.txt"}};
  const auto file = kFiles.find(kind);
  if (is_generated() || file == kFiles.end()) return generate_input(kind, limit);
  return read_file(shared_ / file->second).substr(0, limit);
}

}  // namespace statelane::bench
