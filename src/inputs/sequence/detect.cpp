#include "inputs/sequence/detect.h"

#include <algorithm>
#include <string_view>

#include "support/ascii.h"

namespace statelane::inputs::sequence {
namespace {

// From so many letters on, a line without a blank is hardly a word.
constexpr std::size_t kLongerThanWords = 25;

// Without the blanks around it.
std::string_view take_line(std::string_view& text) noexcept {
  const std::string_view line = text.substr(0, text.find_first_of("\r\n"));
  text.remove_prefix(line.size());
  text.remove_prefix(text.starts_with("\r\n") ? 2 : std::min<std::size_t>(1, text.size()));
  return trimmed(line);
}

// Skips blank lines and comments. It is empty at the end.
std::string_view take_full_line(std::string_view& text) noexcept {
  while (!text.empty()) {
    const std::string_view line = take_line(text);
    if (!line.empty() && line.front() != ';') return line;
  }
  return {};
}

// What some lines consist of. Gaps and stops do not count.
struct Census {
  std::size_t all = 0;
  std::size_t letters = 0;
  std::size_t capitals = 0;
  std::size_t bases = 0;

  Census() = default;
  explicit Census(std::string_view line) noexcept { add(line); }

  void add(std::string_view line) noexcept {
    for (const char c : line) {
      all += contains("-.*", {&c, 1}) ? 0 : 1;
      if (!is_letter(c)) continue;
      const auto lower = static_cast<char>(to_lower(c));
      ++letters;
      capitals += lower != c ? 1 : 0;
      bases += contains("acgtun", {&lower, 1}) ? 1 : 0;
    }
  }
  // In English these six letters are a quarter of the text.
  [[nodiscard]] bool mostly_bases() const noexcept { return 3 * bases >= 2 * all; }
  [[nodiscard]] bool only_letters() const noexcept { return 50 * letters >= 49 * all; }
  [[nodiscard]] bool only_capitals() const noexcept { return capitals == letters; }
};

// A short line may be a word, such as "Ann" or "cannot".
bool reads_as_bases(std::string_view line) noexcept {
  const Census census(line);
  if (!census.mostly_bases()) return false;
  if (census.only_capitals() || census.letters >= kLongerThanWords) return true;
  const bool is_name = census.capitals == 1 && line.front() <= 'Z';
  return census.bases == census.all && !is_name;
}

bool reads_as_quotation(std::string_view line) noexcept {
  return line.size() == 1 || line[1] == '>' || is_space(line[1]);
}

}  // namespace

bool is_fasta(Bytes head) {
  constexpr std::size_t kShortestAfterQuotation = 8;
  std::string_view text = text_of(head);
  const std::string_view header = take_full_line(text);
  if (!header.starts_with('>')) return false;
  const bool quotation = reads_as_quotation(header);
  std::string_view first = quotation ? take_line(text) : take_full_line(text);
  while (!quotation && first.starts_with('>')) first = take_full_line(text);
  const Census opening(first);
  if (first.starts_with('>')) return false;

  Census whole = opening;
  while (!text.empty()) {
    if (const std::string_view line = take_full_line(text); !line.starts_with('>')) whole.add(line);
  }
  if (whole.letters == 0) return false;
  if (whole.mostly_bases() && reads_as_bases(first)) {
    return !quotation || opening.letters >= kShortestAfterQuotation;
  }
  // It is protein, or else prose.
  if (!whole.only_letters() || !opening.only_letters()) return false;
  if (opening.letters >= kLongerThanWords) return true;
  return !quotation && whole.only_capitals() &&
         (opening.letters >= kShortestAfterQuotation || !contains(header, " "));
}

bool is_fastq(Bytes head) {
  constexpr std::size_t kTellingBases = 4;
  std::string_view text = text_of(head);
  const std::string_view header = take_full_line(text);
  if (!header.starts_with('@') || header.starts_with("@@")) return false;
  std::string_view line = take_full_line(text);
  // A long read fills the head, and a damaged one should be reported as such.
  if (const Census first(line); first.bases >= kTellingBases && reads_as_bases(line)) return true;
  while (!line.empty() && Census(line).only_letters()) line = take_full_line(text);
  return line == "+" || (line.starts_with('+') && line.substr(1) == header.substr(1));
}

bool may_become_records(Bytes head) noexcept {
  const std::string_view text = text_of(head);
  const auto lines = std::count(text.begin(), text.end(), '\n');
  return (text.starts_with('>') && lines < 2) || (text.starts_with('@') && lines < 3);
}

}  // namespace statelane::inputs::sequence
