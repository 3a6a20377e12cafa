#include "rules/formats.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "inputs/input.h"
#include "inputs/walk.h"
#include "rules/fasta_list.h"
#include "rules/id_list.h"
#include "rules/lines.h"
#include "rules/plain_list.h"
#include "rules/program_formats.h"

namespace statelane::rules {
namespace {

struct Format {
  std::string_view name;
  bool (*detect)(std::string_view text);
  void (*read)(u32 source, const Modifiers& modifiers, RuleList& list);
};

// The first that detects itself is taken.
constexpr std::array kFormats{
    Format{"fasta", is_fasta_list, read_fasta_list},
    Format{"hyperscan", is_id_list, read_id_list},
    Format{"plain", [](std::string_view) { return true; }, read_plain_list},
};

std::string content_of(const inputs::Input& input) {
  constexpr std::size_t kStep = std::size_t{1} << 20;
  std::string text;
  if (input.range && input.range->size <= kRuleFileLimit) text.reserve(input.range->size);
  for (std::size_t checked = 0; checked == text.size(); checked += kStep) {
    inputs::append_from(*input.reader, kStep, text);
    if (const std::size_t at = text.find('\0', checked); at != std::string::npos) {
      throw Error(fmt::format("not a rule file: line {} holds a NUL byte (a database goes with -d)",
                              std::count(text.data(), text.data() + at, '\n') + 1));
    }
    if ((input.range ? input.range->size : text.size()) > kRuleFileLimit) {
      throw Error("a rule file may hold at most 1 GiB");
    }
  }
  return text;
}

const ProgramFormat* format_by_suffix(std::string_view path) {
  const std::size_t dot = path.rfind('.');
  if (dot == std::string_view::npos) return nullptr;
  const std::string suffix = fmt::format(" {} ", path.substr(dot));
  for (const ProgramFormat* format : program_formats()) {
    if (fmt::format(" {} ", format->suffixes).find(suffix) != std::string::npos) return format;
  }
  return nullptr;
}

bool holds_only_comments(std::string_view text) {
  Lines lines(text);
  while (const std::optional<Line> line = lines.next()) {
    if (line->text[line->text.find_first_not_of(kBlanks)] != '#') return false;
  }
  return true;
}

// Null for a list of patterns.
const ProgramFormat* program_format(const RuleList::Source& source, std::string_view name,
                                    const Modifiers& modifiers) {
  if (name.empty() && modifiers.fixed_strings) return nullptr;
  for (const ProgramFormat* format : program_formats()) {
    if (name.empty() ? format->detect(source.text) : format->name == name) return format;
  }
  // Rule sets come with files in which every rule is switched off.
  return name.empty() && holds_only_comments(source.text) ? format_by_suffix(source.name) : nullptr;
}

// A plain list is what is left when no format knows a text, which may be the wrong reading.
void doubt_plain_list(u32 source, RuleList& list) {
  if (const ProgramFormat* named = format_by_suffix(list.name(source))) {
    list.complain({source, 1}, 0, Diagnostic::Kind::doubtful,
                  fmt::format("read as a plain list, in spite of its suffix; say which is meant "
                              "with --rules-format plain or {}",
                              named->name));
  } else if (has_delimited_patterns(list.text(source))) {
    list.complain({source, 1}, 0, Diagnostic::Kind::doubtful,
                  "read as a plain list, where slashes and flags are part of the pattern; write "
                  "ID:/regex/flags, or give --rules-format plain");
  }
}

void read_text(RuleList::Source source, std::string_view format, const Modifiers& modifiers,
               RuleList& list) {
  const ProgramFormat* program = program_format(source, format, modifiers);
  const u32 number = list.add_source(std::move(source));
  if (program != nullptr) return list.programs.push_back({number, program});
  const std::string_view text = list.text(number);
  const auto* chosen = std::find_if(kFormats.begin(), kFormats.end(), [&](const Format& candidate) {
    return format.empty() ? candidate.detect(text) : candidate.name == format;
  });
  if (chosen == kFormats.end()) {
    throw Error(fmt::format("{}: unknown format {}", list.name(number), format));
  }
  if (format.empty() && chosen->name == "plain" && !modifiers.fixed_strings) {
    doubt_plain_list(number, list);
  }
  // Growing by steps would move a long list several times over.
  if (list.patterns.empty()) list.patterns.reserve(std::count(text.begin(), text.end(), '\n') + 1);
  chosen->read(number, modifiers, list);
}

void read_one(const std::string& path, std::string_view format, const Modifiers& modifiers,
              RuleList& list) {
  std::string text;
  try {
    text = content_of(inputs::open_input(path, inputs::Format::text));
  } catch (const Error& error) {
    throw Error(path + ": " + error.what());
  }
  read_text({path, std::move(text)}, format, modifiers, list);
}

}  // namespace

std::vector<std::string> format_names() {
  std::vector<std::string> names;
  names.reserve(kFormats.size() + program_formats().size());
  for (const Format& format : kFormats) names.emplace_back(format.name);
  for (const ProgramFormat* format : program_formats()) names.emplace_back(format->name);
  return names;
}

void read_file(const std::string& path, std::string_view format, const Modifiers& modifiers,
               RuleList& list) {
  std::vector<std::pair<std::string, std::string_view>> known;
  std::vector<std::string> others;
  inputs::Walk walk({path}, inputs::Walk::Links::to_files);
  while (std::optional<inputs::Entry> entry = walk.next()) {
    if (!entry->error.empty()) throw Error(entry->path + ": " + entry->error);
    if (entry->named) return read_one(path, format, modifiers, list);
    if (entry->path.find("/.", path.size() - 1) != std::string::npos) continue;
    const ProgramFormat* by_suffix = format_by_suffix(entry->path);
    if (by_suffix != nullptr && (format.empty() || format == by_suffix->name)) {
      known.emplace_back(std::move(entry->path), by_suffix->name);
    } else {
      others.push_back(std::move(entry->path));
    }
  }
  for (const auto& [file, name] : known) read_one(file, name, modifiers, list);
  if (!known.empty()) return;
  for (const std::string& file : others) read_one(file, format, modifiers, list);
}

void read_bytes(const RuleList::Source& source, std::string_view format, const Modifiers& modifiers,
                RuleList& list) {
  const auto content = std::make_shared<inputs::Content>(bytes_of(source.text));
  read_text({source.name, content_of(inputs::open_input(*content, inputs::Format::text))}, format,
            modifiers, list);
}

void read_arguments(const std::vector<std::string>& arguments, const Modifiers& modifiers,
                    RuleList& list) {
  u32 number = 0;
  for (const std::string& argument : arguments) {
    const u32 source = list.add_source({"-e", argument, true});
    read_plain_pattern({argument, {source, ++number}}, modifiers, list);
  }
}

void read_database(const Database& database, const std::string& path, RuleList& list) {
  const u32 source = list.add_source({path, {}, true});
  for (u32 i = 0; i < database.size(); ++i) {
    Pattern pattern = database.pattern(i);
    // A program that chose its own ids knows its patterns by them.
    if (pattern.name.empty() && pattern.id != i)
      pattern.name = std::to_string(pattern.id.value_or(i));
    pattern.flags = without(pattern.flags, Flags::prefilter | Flags::starts);
    list.add(std::move(pattern), {source, i + 1});
  }
}

}  // namespace statelane::rules
