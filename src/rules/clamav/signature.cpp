#include "rules/clamav/signature.h"

#include <array>
#include <limits>

#include "rules/clamav/text.h"
#include "rules/conditions/conditions.h"

namespace statelane::rules::clamav {
namespace {

Target read_target(std::string_view text) {
  const u64 number = text == "*" ? 0 : decimal(text);
  if (number == 8 || number > static_cast<u64>(Target::java)) {
    throw Fault{"the target type " + std::to_string(number), text, true};
  }
  return static_cast<Target>(number);
}

Range read_range(std::string_view text) {
  if (!contains(text, "-")) throw Fault{"a range such as 10-20 is needed here", text};
  const u64 first = decimal(take_until(text, '-'));
  return {first, decimal(text)};
}

void check_level(const Range& levels, std::string_view where) {
  if (kEngineLevel < levels.first || kEngineLevel > levels.last)
    throw Fault{"another release of ClamAV", where, true};
}

Offset read_offset(std::string_view text, Target target) {
  const Offset offset = Offset::parse(text);
  if (offset.needs_executable() && target != Target::pe && target != Target::elf &&
      target != Target::mach_o) {
    throw Fault{"this offset needs the target type 1, 6 or 9", text};
  }
  return offset;
}

std::string read_container(std::string_view text) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 9> kNames{
      {{"ANY", ""},
       {"ZIP", "zip"},
       {"POSIX_TAR", "tar"},
       {"OLD_TAR", "tar"},
       {"GZ", "gzip"},
       {"BZ", "bzip2"},
       {"XZ", "xz"},
       {"MAIL", "mail"},
       {"MSOLE2", "ole2"}}};
  std::string_view type = text;
  if (!take(type, "CL_TYPE_")) throw Fault{"a type such as CL_TYPE_ZIP is needed here", text};
  for (const auto& [theirs, ours] : kNames) {
    if (type == theirs) return std::string(ours);
  }
  throw Fault{"the container " + std::string(text), text, true};
}

Requirements read_requirements(std::string_view block) {
  Requirements requirements;
  if (!contains(block, "Target:")) throw Fault{"Target: is missing", block};
  while (!block.empty()) {
    std::string_view value = take_until(block, ',');
    if (!contains(value, ":")) throw Fault{"a keyword, a colon and a value are needed", value};
    const std::string_view key = take_until(value, ':');
    if (key == "Target") {
      requirements.target = read_target(value);
    } else if (key == "Engine") {
      check_level(read_range(value), value);
    } else if (key == "FileSize") {
      requirements.file_size = read_range(value);
    } else if (key == "EntryPoint") {
      requirements.entry_point = read_range(value);
    } else if (key == "NumberOfSections") {
      requirements.sections = read_range(value);
    } else if (key == "Container" && value == "CL_TYPE_ANY") {
      requirements.uncontained = true;
    } else if (among(key, "Container Intermediates")) {
      requirements.containers.clear();
      while (!value.empty())
        requirements.containers.push_back(read_container(take_until(value, '>')));
    } else {
      throw Fault{"the keyword " + std::string(key), key, true};
    }
  }
  return requirements;
}

// PCRE2's DOLLAR_ENDONLY.
std::string with_strict_ends(std::string_view regex) {
  std::string result;
  bool in_class = false;
  for (std::size_t at = 0; at < regex.size(); ++at) {
    const std::string_view item = regex.substr(at, regex[at] == '\\' ? 2 : 1);
    at += item.size() - 1;
    if (item == "[" || item == "]") in_class = item == "[";
    result += item == "$" && !in_class ? "\\z" : item;
  }
  return result;
}

Pattern read_pattern(std::string_view regex, std::string_view flags) {
  if (const std::size_t at = flags.find_first_not_of("greismxAEU"); at != kNowhere) {
    throw Fault{"this is no flag of a regular expression", flags.substr(at)};
  }
  if (regex.empty()) throw Fault{"the regular expression is empty", regex};
  Pattern pattern;
  if (contains(flags, "i")) pattern.flags |= Flags::caseless;
  if (contains(flags, "s")) pattern.flags |= Flags::dot_all;
  if (contains(flags, "m")) pattern.flags |= Flags::multi_line;
  if (contains(flags, "x")) pattern.text += "(?x)";
  if (contains(flags, "U")) pattern.text += "(?U)";
  const std::size_t added = pattern.text.size();
  pattern.text += contains(flags, "E") && !contains(flags, "m") ? with_strict_ends(regex) : regex;
  if (const std::optional<PatternError> error = check(pattern)) {
    const u64 at = std::min<u64>(less_or_zero(error->position(), added), regex.size());
    throw Fault{error->what(), regex.substr(at), error->kind() == PatternError::Kind::unsupported};
  }
  return pattern;
}

RegexPart read_regex(std::string_view text, const Signature& signature) {
  RegexPart part;
  std::string_view head = take_until(text, '/');
  const std::size_t end = text.rfind('/');
  if (end == kNowhere) throw Fault{"the regular expression is not closed", text};
  if (contains(head, ":"))
    part.offset = read_offset(take_until(head, ':'), signature.requirements.target);
  part.trigger = Logic::parse(head, static_cast<u32>(signature.parts.size()));
  const std::string_view flags = text.substr(end + 1);
  part.pattern = read_pattern(text.substr(0, end), flags);
  part.global = contains(flags, "g");
  part.anchored = contains(flags, "A");
  part.rolling = contains(flags, "r");
  part.encompass = contains(flags, "e");
  return part;
}

i64 written_number(std::string_view text) {
  std::string_view digits = text;
  const bool is_hex = take(digits, "0x") || take(digits, "0X");
  const std::optional<i64> number = number_of<i64>(digits, is_hex ? 16 : 10);
  if (!number) throw Fault{"a number is needed here", text};
  return *number;
}

// As "hle4": the notation, the byte order, whether the digits must fill the field, and its size.
std::optional<NumberFormat> read_number_format(std::string_view text) {
  using Digits = NumberFormat::Digits;
  if (text.find_first_of("hdai") != 0) throw Fault{"h, d, a or i is missing", text};
  const char notation = text[0];
  text.remove_prefix(1);
  NumberFormat format{.hex_prefix = notation != 'd'};
  if (notation != 'i') format.base = notation == 'h' ? 16 : 10;
  format.little_endian = !take(text, "b") && take(text, "l");
  format.digits = take(text, "e") ? Digits::whole : Digits::checked;
  const i64 size = written_number(text);
  if (notation == 'd' && format.little_endian) {
    throw Fault{"a decimal number cannot be little-endian", text};
  }
  if (notation == 'i' && !among(std::to_string(size), "1 2 4 8")) {
    throw Fault{"a binary number has 1, 2, 4 or 8 bytes", text};
  }
  if (size <= 0 || size > std::numeric_limits<u32>::max()) return std::nullopt;
  format.size = static_cast<u32>(size);
  return format;
}

ComparePart read_compare(std::string_view text, const Signature& signature) {
  const std::string_view subject = take_until(text, '(');
  const u64 index = decimal(subject);
  if (index >= signature.parts.size() || !std::holds_alternative<HexPart>(signature.parts[index])) {
    throw Fault{"a byte comparison needs an earlier hexadecimal sub-signature", subject};
  }
  if (!text.ends_with(')')) throw Fault{"a ) is missing", text.substr(text.size())};
  text.remove_suffix(1);
  const bool backward = take(text, "<<");
  if (!backward && !take(text, ">>")) throw Fault{">> or << is missing", text};
  const std::string_view written = take_until(text, '#');
  const i64 distance = written_number(written);
  if (distance < 0) throw Fault{"this offset cannot be negative", written};
  ComparePart part{static_cast<u32>(index), backward ? -distance : distance,
                   read_number_format(take_until(text, '#'))};
  do {
    const std::string_view one = take_until(text, ',');
    if (one.find_first_of("<>=") != 0) throw Fault{"<, > or = is missing", one};
    const Op op = one[0] == '=' ? Op::equal : one[0] == '<' ? Op::less : Op::greater;
    part.comparisons.emplace_back(op, written_number(one.substr(1)));
  } while (!text.empty());
  return part;
}

Subsignature read_part(std::string_view text, const Signature& signature) {
  if (contains(text, "/")) return read_regex(text, signature);
  if (text.starts_with('$')) throw Fault{"macro signatures", text, true};
  if (text.starts_with("fuzzy_img#")) throw Fault{"fuzzy hashes of images", text, true};
  if (contains(text, "#")) return read_compare(text, signature);
  const std::size_t colons = text.find("::");
  const std::string_view modifiers = colons == kNowhere ? "" : text.substr(colons + 2);
  text = text.substr(0, colons);
  HexPart part;
  if (contains(text, ":"))
    part.offset = read_offset(take_until(text, ':'), signature.requirements.target);
  part.forms = read_hex(text, modifiers);
  return part;
}

// A semicolon within a regular expression ends nothing.
std::string_view take_part(std::string_view& line) {
  std::size_t end = 0;
  for (bool in_regex = false; end < line.size() && (in_regex || line[end] != ';'); ++end) {
    if (line[end] == '\\') {
      ++end;
    } else if (line[end] == '/') {
      in_regex = !in_regex;
    }
  }
  const std::string_view part = line.substr(0, end);
  line.remove_prefix(std::min(end + 1, line.size()));
  return part;
}

void read_logical(std::string_view rest, Signature& signature) {
  signature.requirements = read_requirements(take_until(rest, ';'));
  const std::string_view logic = take_until(rest, ';');
  if (rest.empty()) throw Fault{"an expression and its sub-signatures are needed", logic};
  while (!rest.empty()) {
    if (signature.parts.size() == kSubsignatureLimit) {
      throw Fault{"a signature has at most 64 sub-signatures", rest};
    }
    signature.parts.push_back(read_part(take_part(rest), signature));
  }
  signature.logic = Logic::parse(logic, static_cast<u32>(signature.parts.size()));
}

void read_extended(std::string_view rest, Signature& signature) {
  if (std::count(rest.begin(), rest.end(), ':') < 2) {
    throw Fault{"a target type, an offset and a signature must follow the name", rest};
  }
  signature.is_extended = true;
  signature.requirements.target = read_target(take_until(rest, ':'));
  const Offset offset = read_offset(take_until(rest, ':'), signature.requirements.target);
  const std::string_view hex = take_until(rest, ':');
  const std::string_view least = take_until(rest, ':');
  check_level({least.empty() ? 0 : decimal(least), rest.empty() ? kEngineLevel : decimal(rest)},
              least);
  signature.parts.emplace_back(HexPart{offset, read_hex(hex, "")});
  signature.logic = Logic::parse("0", 1);
}

}  // namespace

Offset Offset::parse(std::string_view text) {
  Offset offset;
  if (text == "*") return offset;
  if (text == "VI") throw Fault{"a PE file's version information", text, true};
  if (text.starts_with('$')) throw Fault{"macro signatures", text, true};
  if (const std::size_t comma = text.find(','); comma != kNowhere) {
    offset.shift = decimal(text.substr(comma + 1));
    text = text.substr(0, comma);
  }
  offset.backward = text.starts_with("EOF-") || text.starts_with("EP-");
  if (take(text, "SE")) {
    offset.base = Base::whole_section;
    offset.section = decimal(text);
    return offset;
  }
  if (take(text, "EOF-")) {
    offset.base = Base::end;
  } else if (take(text, "EP+") || take(text, "EP-")) {
    offset.base = Base::entry_point;
  } else if (take(text, "SL+")) {
    offset.base = Base::last_section;
  } else if (take(text, "S")) {
    offset.base = Base::section;
    offset.section = decimal(take_until(text, '+'));
  } else if (consists_of(text, is_digit)) {
    offset.base = Base::start;
  } else {
    throw Fault{"an offset is *, n, EOF-n, EP+n, EP-n, Sx+n, SEx or SL+n", text};
  }
  offset.distance = decimal(text);
  return offset;
}

bool is_logical(std::string_view line) noexcept { return contains(line, ";"); }

std::string_view name_in(std::string_view line) noexcept {
  return take_until(line, is_logical(line) ? ';' : ':');
}

Signature read_signature(std::string_view line) {
  Signature signature{std::string(name_in(line))};
  if (signature.name.empty()) throw Fault{"the signature's name is missing", line};
  const std::string_view rest = line.substr(std::min(signature.name.size() + 1, line.size()));
  is_logical(line) ? read_logical(rest, signature) : read_extended(rest, signature);
  return signature;
}

}  // namespace statelane::rules::clamav
