#include "rules/clamav/signature.h"

#include <array>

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
  if (!levels.has(kEngineLevel)) throw Fault{"another release of ClamAV", where, true};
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

Demands read_demands(std::string_view block) {
  Demands demands;
  if (!contains(block, "Target:")) throw Fault{"Target: is missing", block};
  while (!block.empty()) {
    std::string_view value = take_until(block, ',');
    if (!contains(value, ":")) throw Fault{"a keyword, a colon and a value are needed", value};
    const std::string_view key = take_until(value, ':');
    if (key == "Target") {
      demands.target = read_target(value);
    } else if (key == "Engine") {
      check_level(read_range(value), value);
    } else if (key == "FileSize") {
      demands.file_size = read_range(value);
    } else if (key == "EntryPoint") {
      demands.entry_point = read_range(value);
    } else if (key == "NumberOfSections") {
      demands.sections = read_range(value);
    } else if (key == "Container" && value == "CL_TYPE_ANY") {
      demands.uncontained = true;
    } else if (among(key, "Container Intermediates")) {
      demands.containers.clear();
      while (!value.empty()) demands.containers.push_back(read_container(take_until(value, '>')));
    } else {
      throw Fault{"the keyword " + std::string(key), key, true};
    }
  }
  return demands;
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
    part.offset = read_offset(take_until(head, ':'), signature.demands.target);
  part.trigger = Logic::parse(head, static_cast<u32>(signature.parts.size()));
  const std::string_view flags = text.substr(end + 1);
  part.pattern = read_pattern(text.substr(0, end), flags);
  part.global = contains(flags, "g");
  part.anchored = contains(flags, "A");
  part.rolling = contains(flags, "r");
  part.encompass = contains(flags, "e");
  return part;
}

ComparePart read_compare(std::string_view text, const Signature& signature) {
  const std::string_view subject = take_until(text, '(');
  const u64 index = decimal(subject);
  if (index >= signature.parts.size() || !std::holds_alternative<HexPart>(signature.parts[index])) {
    throw Fault{"a byte comparison needs an earlier hexadecimal sub-signature", subject};
  }
  if (!text.ends_with(')')) throw Fault{"a ) is missing", text.substr(text.size())};
  return {static_cast<u32>(index), ByteCompare::parse(text.substr(0, text.size() - 1))};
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
    part.offset = read_offset(take_until(text, ':'), signature.demands.target);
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
  signature.demands = read_demands(take_until(rest, ';'));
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
  signature.demands.target = read_target(take_until(rest, ':'));
  const Offset offset = read_offset(take_until(rest, ':'), signature.demands.target);
  const std::string_view hex = take_until(rest, ':');
  const std::string_view least = take_until(rest, ':');
  check_level({least.empty() ? 0 : decimal(least), rest.empty() ? kEngineLevel : decimal(rest)},
              least);
  signature.parts.emplace_back(HexPart{offset, read_hex(hex, "")});
  signature.logic = Logic::parse("0", 1);
}

}  // namespace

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
