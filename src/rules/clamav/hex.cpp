#include "rules/clamav/hex.h"

#include <fmt/core.h>

#include <array>
#include <utility>

#include "rules/clamav/text.h"
#include "syntax/parser.h"

namespace statelane::rules::clamav {
namespace {

// The bytes that (B), (L) or (W) takes before a string, after it, and within it. The manual does
// not give them; they are those that clamscan 1.4 accepts.
struct Boundary {
  std::string_view name, before, after, within;
};
constexpr std::string_view kNotAlphanumeric = R"(\x00-/:-@\[-`{-\xff)";
constexpr std::array<Boundary, 3> kBoundaries{
    {{"(B)", R"( \-./<@_)", R"(\n\r "'\-/=>_)", R"(\n\r "'\-./<=>@_)"},
     {"(L)", R"(\n)", R"(\n)", R"(\n)"},
     {"(W)", kNotAlphanumeric, kNotAlphanumeric, kNotAlphanumeric}}};

// From `least` to `most` bytes; repeats have a limit, so long ones are nested.
std::string gap_regex(u64 least, std::optional<u64> most) {
  constexpr u64 kStep = syntax::kMaxRepeat;
  std::string regex;
  if (least >= kStep) regex = fmt::format("(?:.{{{}}}){{{}}}", kStep, least / kStep);
  const u64 rest = least % kStep;
  if (!most) return regex + fmt::format(".{{{},}}?", rest);
  const u64 slack = *most - least;
  if (rest + slack <= kStep) return regex + fmt::format(".{{{},{}}}?", rest, rest + slack);
  return regex + fmt::format(".{{{}}}(?:.{{0,{}}}?){{{}}}.{{0,{}}}?", rest, kStep, slack / kStep,
                             slack % kStep);
}

class HexReader {
 public:
  HexReader(std::string_view hex, bool wide) : all_(hex), rest_(hex), wide_(wide) {}

  HexPattern read(Flags flags, bool whole_word) && {
    while (!rest_.empty()) read_item();
    if (result_.fixed_bytes < 2) throw Fault{"a signature needs two bytes without wildcards", all_};
    if (after_gap_) throw Fault{"a signature cannot end with a gap", rest_};
    if (is_plain_ && !whole_word) {
      result_.pattern = {std::move(bytes_), flags | Flags::literal};
    } else {
      const std::string letter = wide_ ? R"([0-9A-Za-z]\x00))" : "[0-9A-Za-z])";
      if (whole_word) regex_ = fmt::format("(?<!{0}{1}(?!{0}", letter, regex_);
      result_.pattern = {std::move(regex_), flags | Flags::dot_all};
    }
    return std::move(result_);
  }

 private:
  void grow(std::optional<u64> size) {
    result_.length = result_.length && size ? std::optional(*result_.length + *size) : std::nullopt;
  }

  void read_item() {
    const bool at_start = std::exchange(after_gap_, false) || rest_.size() == all_.size();
    if (rest_[0] == '*' || rest_[0] == '{' || rest_[0] == '[') {
      grow(read_gap());
    } else if (rest_[0] == '(' || rest_[0] == '!') {
      is_plain_ = false;
      const bool negated = take(rest_, "!");
      if (!read_boundary(negated, at_start)) read_alternatives(negated);
    } else {
      result_.fixed_bytes += !contains(rest_.substr(0, 2), "?");
      grow(read_byte());
    }
  }

  // These two return how many bytes the item matches.
  u64 read_byte() {
    const std::string_view pair = rest_.substr(0, 2);
    const std::optional<u8> high = number_of<u8>(pair.substr(0, 1), 16);
    const std::optional<u8> low = number_of<u8>(pair.substr(1), 16);
    if (!high && pair[0] != '?') throw Fault{"this is no hexadecimal digit", pair};
    if (!low && pair.substr(1) != "?") throw Fault{"a byte needs two hexadecimal digits", pair};
    rest_.remove_prefix(2);
    is_plain_ &= high && low;
    if (high && low) {
      bytes_ += static_cast<char>(*high << 4 | *low);
      regex_.append("\\x").append(pair);
    } else if (high) {
      regex_ += fmt::format(R"((?-i:[\x{0}0-\x{0}f]))", pair[0]);
    } else if (low) {
      regex_ += "(?-i:[";
      for (int digit = 0; digit < 16; ++digit) regex_ += fmt::format("\\x{:x}{}", digit, pair[1]);
      regex_ += "])";
    } else {
      regex_ += '.';
    }
    if (!wide_) return 1;
    bytes_ += '\0';
    regex_ += "\\x00";
    return 2;
  }

  std::optional<u64> read_gap() {
    is_plain_ = false;
    u64 least = 0;
    std::optional<u64> most;
    const std::string_view start = rest_;
    if (!take(rest_, "*")) {
      const char closing = rest_[0] == '{' ? '}' : ']';
      if (rest_.find(closing) == kNowhere) throw Fault{"this gap is not closed", rest_};
      const std::string_view range = take_until(rest_, closing).substr(1);
      const std::string_view first = range.substr(0, range.find('-'));
      const std::string_view last = range.substr(range.find('-') + 1);
      if (!first.empty() || last.empty()) least = decimal(first);
      if (!last.empty()) most = decimal(last);
      if (most && *most < least) throw Fault{"this range ends before it starts", range};
      if (most.value_or(least) > kGapLimit) throw Fault{"a gap of over 8 MiB", range, true};
    }
    regex_ += gap_regex(least, most);
    if (most == least) return least;
    if (start.size() == all_.size()) throw Fault{"a signature cannot start with a gap", start};
    after_gap_ = true;
    return std::nullopt;
  }

  bool read_boundary(bool negated, bool at_start) {
    const auto* boundary = std::find_if(kBoundaries.begin(), kBoundaries.end(),
                                        [&](const Boundary& one) { return take(rest_, one.name); });
    if (boundary == kBoundaries.end()) return false;
    const bool at_end = rest_.empty() || rest_[0] == '*' ||
                        (rest_[0] == '{' && contains(rest_.substr(0, rest_.find('}')), "-"));
    if (!at_start && !at_end) {
      regex_ += fmt::format("[{}{}]", negated ? "^" : "", boundary->within);
      grow(1);
    } else if (negated) {
      regex_ += fmt::format("(?{}=[^{}])", at_start ? "<" : "", boundary->within);
    } else if (at_start) {
      regex_ += fmt::format("(?<![^{}])", boundary->before);
    } else {
      regex_ +=
          boundary->name == "(L)" ? R"((?=\r?\n|\z))" : fmt::format("(?![^{}])", boundary->after);
    }
    return true;
  }

  u64 read_alternative() {
    u64 size = 0;
    while (!rest_.starts_with('|') && !rest_.starts_with(')')) {
      if (rest_.empty()) throw Fault{"a ) is missing", rest_};
      const std::string_view start = rest_;
      const std::optional<u64> more = rest_[0] == '{' ? read_gap() : read_byte();
      if (!more) throw Fault{"a gap within alternatives must have one length", start};
      size += *more;
    }
    if (size == 0) throw Fault{"an alternative is empty", rest_};
    return size;
  }

  void read_alternatives(bool negated) {
    const std::string_view start = rest_;
    if (!take(rest_, "(")) throw Fault{"alternatives in brackets must follow a !", rest_};
    regex_ += negated ? "(?!" : "(?:";
    const u64 size = read_alternative();
    bool is_even = true;
    while (take(rest_, "|")) {
      regex_ += '|';
      is_even &= read_alternative() == size;
    }
    rest_.remove_prefix(1);
    regex_ += ')';
    if (negated && !is_even) throw Fault{"negated alternatives must have one length", start};
    if (negated) regex_ += gap_regex(size, size);
    grow(is_even ? std::optional(size) : std::nullopt);
  }

  static constexpr u64 kGapLimit = u64{8} << 20;

  std::string_view all_;
  std::string_view rest_;
  bool wide_;
  HexPattern result_{.length = 0};
  std::string regex_;
  std::string bytes_;  // all of it, while it is plain
  bool is_plain_ = true;
  bool after_gap_ = false;
};

}  // namespace

std::vector<HexPattern> read_hex(std::string_view hex, std::string_view modifiers) {
  if (const std::size_t at = modifiers.find_first_not_of("iwaf"); at != kNowhere) {
    throw Fault{"the modifiers are i, w, a and f", modifiers.substr(at)};
  }
  const Flags flags = contains(modifiers, "i") ? Flags::caseless : Flags::none;
  const bool wide = contains(modifiers, "w");
  const bool whole_word = contains(modifiers, "f");
  std::vector<HexPattern> patterns;
  if (!wide || contains(modifiers, "a")) {
    patterns.push_back(HexReader(hex, false).read(flags, whole_word));
  }
  if (wide) patterns.push_back(HexReader(hex, true).read(flags, whole_word));
  return patterns;
}

}  // namespace statelane::rules::clamav
