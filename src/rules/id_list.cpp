#include "rules/id_list.h"

#include <fmt/core.h>

#include <charconv>

#include "rules/lines.h"

namespace statelane::rules {
namespace {

std::optional<Flags> flag_of(char letter) {
  switch (letter) {
    case 'i':
      return Flags::caseless;
    case 's':
      return Flags::dot_all;
    case 'm':
      return Flags::multi_line;
    case 'H':
      return Flags::first_only;
    case '8':
      return Flags::utf8;
    case 'W':
      return Flags::unicode_classes;
    case 'C':
      return Flags::combination;
    case 'Q':
      return Flags::quiet;
    // Every rule may match the empty string, has its start found, and is matched exactly.
    case 'V':
    case 'L':
    case 'P':
      return Flags::none;
    default:
      return std::nullopt;
  }
}

bool is_comment(std::string_view line) { return line[line.find_first_not_of(kBlanks)] == '#'; }

// The name before the colon; empty if there is none, or if it is a number.
std::string_view name_at_start(std::string_view line) {
  line = trimmed(line);
  const std::string_view name = words::leading(line, [](char c) {
    return words::is_word_byte(c) || c == '-' || c == '.' || static_cast<u8>(c) >= 0x80;
  });
  const bool is_name =
      !words::consists_of(name, is_digit) && line.substr(name.size()).starts_with(':');
  return is_name ? name : "";
}

// Throws PatternError, with a position in the line.
class LineParser {
 public:
  explicit LineParser(std::string_view line)
      : line_(line.substr(0, line.find_last_not_of(kBlanks) + 1)) {}

  Pattern parse() {
    const std::string_view name = name_at_start(line_);
    // Combinations know their operands by number, so a named rule has one that is out of their way.
    const u32 id = name.empty() ? number<u32>("an id, as in 1:/regex/flags") : ~u32{0};
    if (!name.empty()) at_ = name.data() + name.size() - line_.data();
    expect(':');
    expect('/');
    text_offset_ = at_;
    const std::size_t end = line_.rfind('/');
    if (end < at_) throw PatternError("the pattern has no closing '/'", line_.size());
    pattern_.text = line_.substr(at_, end - at_);
    pattern_.id = id;
    pattern_.name = name.empty() ? std::to_string(id) : name;
    // As in a plain list, a letter that is not ASCII is one character.
    if (!name.empty() && !is_ascii(pattern_.text)) pattern_.flags |= Flags::utf8;
    at_ = end + 1;
    read_flags();
    if (accept('{')) read_parameters();
    if (at_ < line_.size()) throw PatternError("unexpected text after the rule", at_);
    return std::move(pattern_);
  }

  [[nodiscard]] std::size_t text_offset() const noexcept { return text_offset_; }

 private:
  void skip_blanks() { at_ = std::min(line_.find_first_not_of(kBlanks, at_), line_.size()); }

  bool accept(char wanted) {
    skip_blanks();
    const bool found = line_.substr(at_).starts_with(wanted);
    at_ += found;
    return found;
  }

  void expect(char wanted) {
    if (!accept(wanted)) throw PatternError(fmt::format("expected '{}'", wanted), at_);
  }

  template <class Number>
  Number number(std::string_view what) {
    skip_blanks();
    Number value = 0;
    const auto result = std::from_chars(line_.data() + at_, line_.data() + line_.size(), value);
    if (result.ec == std::errc::result_out_of_range) {
      throw PatternError(fmt::format("the number is above {}", ~Number{0}), at_);
    }
    if (result.ec != std::errc()) throw PatternError(fmt::format("expected {}", what), at_);
    at_ = result.ptr - line_.data();
    return value;
  }

  void read_flags() {
    for (; at_ < line_.size() && line_[at_] != '{' && line_[at_] != ' '; ++at_) {
      const std::optional<Flags> flag = flag_of(line_[at_]);
      if (!flag) throw PatternError("unknown flag; the flags are i s m H V 8 W P L C Q", at_);
      pattern_.flags |= *flag;
    }
  }

  void read_parameters() {
    if (accept('}')) return;
    do {
      read_parameter();
    } while (accept(','));
    expect('}');
  }

  void read_parameter() {
    skip_blanks();
    const std::size_t start = at_;
    at_ = std::min(line_.find_first_of("=,} \t", at_), line_.size());
    const std::string_view name = line_.substr(start, at_ - start);
    expect('=');
    const u64 value = number<u64>("a number");
    if (name == "min_offset") {
      pattern_.min_offset = value;
    } else if (name == "max_offset") {
      pattern_.max_offset = value;
    } else if (name == "min_length") {
      pattern_.min_length = value;
    } else if (name == "edit_distance") {
      pattern_.edit_distance = static_cast<u32>(std::min<u64>(value, ~u32{0}));
    } else if (name == "hamming_distance") {
      pattern_.hamming_distance = static_cast<u32>(std::min<u64>(value, ~u32{0}));
    } else {
      throw PatternError(
          "unknown parameter; there are min_offset, max_offset, min_length, "
          "edit_distance and hamming_distance",
          start);
    }
  }

  std::string_view line_;
  std::size_t at_ = 0;
  std::size_t text_offset_ = 0;
  Pattern pattern_;
};

bool looks_like_rule(std::string_view line) {
  const std::size_t id = line.find_first_not_of(kBlanks);
  const std::size_t colon = line.find_first_not_of("0123456789", id);
  if (colon == id || colon == std::string_view::npos) return false;
  const std::size_t slash = line.find_first_not_of(kBlanks, colon + 1);
  return line[colon] == ':' && slash < line.size() && line[slash] == '/' && line.rfind('/') > slash;
}

// Lists of URLs and of paths have lines such as http://example.com/, C:/Temp/ and home:/usr/lib/.
bool looks_like_named_rule(std::string_view line) {
  const std::string_view name = name_at_start(line);
  if (name.size() < 2 || among(lower(name), "file jar classpath unix")) return false;
  line = trimmed(trimmed(line).substr(name.size() + 1));
  const std::size_t end = line.rfind('/');
  if (!line.starts_with('/') || end < 2 || line[1] == '/') return false;
  const std::string_view regex = line.substr(1, end - 1);
  const std::string_view flags = line.substr(end + 1, line.find('{', end) - end - 1);
  const bool is_path = contains(regex, "/") && regex.find_first_of("\\[(|*+?^$") == kNowhere;
  return flags.find_first_not_of("imsxguHV8WPLCQ") == kNowhere && !is_path;
}

}  // namespace

// The first lines vote, so that a slip in one of them is reported as such.
bool is_id_list(std::string_view text, const Modifiers& modifiers) {
  constexpr int kVoters = 32;
  int voters = 0;
  int votes = 0;
  Lines lines(text);
  for (std::optional<Line> line; voters < kVoters && (line = lines.next());) {
    if (is_comment(line->text)) continue;
    ++voters;
    votes += looks_like_rule(line->text) ||
             (!modifiers.fixed_strings && looks_like_named_rule(line->text));
  }
  return votes > 0 && 2 * votes >= voters;
}

void read_id_list(u32 source, const Modifiers& modifiers, RuleList& list) {
  Lines lines(list.text(source), source);
  while (std::optional<Line> line = lines.next()) {
    if (is_comment(line->text)) continue;
    try {
      LineParser parser(line->text);
      Pattern pattern = parser.parse();
      line->origin.offset += parser.text_offset();
      add_modified(std::move(pattern), line->origin, modifiers, list);
    } catch (const PatternError& error) {
      list.complain(line->origin, error.position(), kind_of(error), error.what());
    }
  }
}

}  // namespace statelane::rules
