#include "cli/find_strings.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <set>

#include "cli/console.h"
#include "cli/line_reader.h"
#include "inputs/encoding.h"
#include "statelane/error.h"
#include "support/lines.h"

namespace statelane::cli {
namespace {

// `place` begins a message.
std::string bytes_from_hex(std::string_view digits, const std::string& place) {
  std::string bytes;
  for (std::size_t at = 0; (at = digits.find_first_not_of(" \t", at)) != digits.npos; at += 2) {
    const std::string_view pair = digits.substr(at, 2);
    u8 byte = 0;
    if (std::from_chars(pair.data(), pair.data() + pair.size(), byte, 16).ptr - pair.data() != 2)
      throw Error(fmt::format("{}'{}' is not two hexadecimal digits", place, pair));
    bytes += static_cast<char>(byte);
  }
  return bytes;
}

void read_strings(const std::string& file, bool hex, std::vector<Sought>& strings) {
  const std::string text = read_text_file(file, "write such strings in digits, with --hex");
  if (inputs::is_legacy_text(bytes_of(text)))
    report(Severity::warning, file + " is not UTF-8; its bytes are sought as they are");
  TextLines lines(text);
  while (const std::optional<TextLine> line = lines.next()) {
    std::string bytes = hex ? bytes_from_hex(line->text, fmt::format("{}:{}: ", file, line->number))
                            : std::string(line->text);
    if (!bytes.empty()) strings.push_back({std::string(line->text), std::move(bytes)});
  }
}

// Each way to answer returns whether it found anything.
class StringAnswers {
 public:
  StringAnswers(const Index& index, const std::vector<Sought>& strings, bool at_ends,
                FindOutput& output)
      : index_(index), strings_(strings), at_ends_(at_ends), output_(output) {}

  [[nodiscard]] bool any() const {
    return std::ranges::any_of(strings_, [&](const Sought& string) {
      return at_ends_ ? index_.is_suffix(string.bytes) : index_.contains(string.bytes);
    });
  }

  [[nodiscard]] bool add_counts(bool named) {
    bool found = false;
    for (const Sought& string : strings_) {
      const u64 count = at_ends_ ? documents(string).size() : index_.count(string.bytes);
      found |= count != 0;
      if (output_.add_count(string.given, named, count) == Next::stop) break;
    }
    return found;
  }

  [[nodiscard]] bool add_paths() {
    std::set<std::size_t> all;
    for (const Sought& string : strings_) {
      for (const std::size_t document : documents(string)) all.insert(document);
    }
    std::string_view last;
    for (const std::size_t document : all) {
      if (index_.path(document) != last) output_.add_path(last = index_.path(document));
    }
    return !all.empty();
  }

  [[nodiscard]] bool add_places() {
    bool found = false;
    Next next = Next::proceed;
    for (const Sought& string : strings_) {
      locate(string, [&](const Occurrence& at) {
        found = true;
        return next = output_.add_place({index_.path(at.document), index_.record(at.document),
                                         at.offset, at.offset + string.bytes.size(), at.line,
                                         at.column, string.given});
      });
      if (next == Next::stop) break;
    }
    return found;
  }

 private:
  void locate(const Sought& string, const std::function<Next(const Occurrence&)>& found) const {
    if (!at_ends_) return index_.locate(string.bytes, found);
    if (!index_.is_suffix(string.bytes)) return;
    index_.locate(string.bytes, [&](const Occurrence& place) {
      const u64 end = index_.start(place.document) + index_.size(place.document);
      const bool is_last = place.offset + string.bytes.size() == end;
      return is_last ? found(place) : Next::proceed;
    });
  }

  [[nodiscard]] std::vector<std::size_t> documents(const Sought& string) const {
    if (!at_ends_) return index_.documents(string.bytes);
    std::vector<std::size_t> found;
    locate(string, [&](const Occurrence& place) {
      found.push_back(place.document);
      return Next::proceed;
    });
    return found;
  }

  const Index& index_;
  const std::vector<Sought>& strings_;
  bool at_ends_;
  FindOutput& output_;
};

}  // namespace

std::vector<Sought> strings_to_find(const std::vector<std::string>& operands,
                                    const std::vector<std::string>& files, bool hex) {
  std::vector<Sought> strings;
  for (const std::string& operand : operands) {
    strings.push_back({operand, hex ? bytes_from_hex(operand, "") : operand});
    if (strings.back().bytes.empty()) throw Error("the string to find is empty");
  }
  for (const std::string& file : files) read_strings(file, hex, strings);
  return strings;
}

bool answer_strings(const Index& index, const std::vector<Sought>& strings,
                    const StringQuestion& question, FindOutput& output) {
  StringAnswers answers(index, strings, question.at_ends, output);
  if (question.goal == FindGoal::any) return answers.any();
  if (question.goal == FindGoal::counts) return answers.add_counts(question.named_counts);
  return question.goal == FindGoal::paths ? answers.add_paths() : answers.add_places();
}

}  // namespace statelane::cli
