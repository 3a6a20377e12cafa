#include "rules/foreign_formats.h"

#include <algorithm>
#include <vector>

#include "rules/lines.h"

namespace statelane::rules {
namespace {

using words::consists_of;
using words::is_word_byte;
using words::leading;
using words::take_until;
using words::take_word;

// The lines that are looked at lie within so many bytes of the start. A licence may come first.
constexpr std::size_t kForeignHead = 64 << 10;

// The first lines that are not comments, without the blanks after them.
std::vector<std::string_view> first_lines(std::string_view text, std::size_t most) {
  std::vector<std::string_view> all;
  Lines lines(text.substr(0, kForeignHead));
  for (std::optional<Line> line; all.size() < most && (line = lines.next());) {
    if (trimmed(line->text).starts_with('#')) continue;
    all.push_back(line->text.substr(0, line->text.find_last_not_of(kBlanks) + 1));
  }
  return all;
}

template <class Test>
bool some_line(std::string_view text, Test test) {
  const std::vector<std::string_view> lines = first_lines(text, kForeignHead);
  return std::any_of(lines.begin(), lines.end(), test);
}

template <class Test>
bool most_lines(std::string_view text, Test test) {
  const std::vector<std::string_view> lines = first_lines(text, 32);
  return 4 * std::count_if(lines.begin(), lines.end(), test) > 3 * std::ssize(lines);
}

bool is_hex(std::string_view text) {
  return consists_of(text, [](char c) { return digit_value(c) < 16; });
}

bool is_key_byte(char c) { return is_word_byte(c) || c == '-' || c == '.'; }

bool is_yara(std::string_view text, bool named) {
  const auto opens_rule = [&](std::string_view line) {
    std::string_view word = take_word(line);
    while (word == "private" || word == "global") word = take_word(line);
    if (named && (word == "include" || word == "import")) return line.starts_with('"');
    if (word != "rule" || leading(line, is_word_byte).empty()) return false;
    // The name and the tags may be followed by the brace on the same line or on the next.
    std::string_view rest = text.substr(line.data() - text.data(), kForeignHead);
    rest.remove_prefix(leading(rest.substr(0, 256), [](char c) {
                         return is_word_byte(c) || is_space(c) || c == ':';
                       }).size());
    return (named || rest.starts_with('{') || rest.starts_with("//")) &&
           contains(text, "condition") && contains(text, "}");
  };
  return some_line(text, opens_rule);
}

// `names` are those of the tables that tell; any will do if there are none.
bool has_toml_table(std::string_view text, std::string_view names) {
  const auto is_table = [&](std::string_view line) {
    line = trimmed(line);
    return names.empty() ? line.starts_with('[') && line.ends_with(']') : among(line, names);
  };
  const auto is_setting = [](std::string_view line) {
    return contains(line, "=") && consists_of(trimmed(take_until(line, '=')), is_key_byte);
  };
  return some_line(text, is_table) && some_line(text, is_setting);
}

bool is_gitleaks(std::string_view text, bool /*named*/) {
  return has_toml_table(text, "[[rules]] [extend] [allowlist] [[allowlists]]");
}

bool is_yaml(std::string_view text, bool named) {
  const std::vector<std::string_view> first = first_lines(text, 1);
  if (!first.empty() && first[0].starts_with("%YAML 1.")) return true;
  const auto is_entry = [](std::string_view line) {
    line = trimmed(line);
    const std::string_view rest = line.substr(leading(line, is_key_byte).size());
    return line.starts_with("- ") || line == "---" ||
           (rest != line && (rest == ":" || rest.starts_with(": ")));
  };
  // Lines such as "Subject: free" make a list of patterns too, but those are not nested.
  const auto is_nested = [&](std::string_view line) { return line[0] == ' ' && is_entry(line); };
  const auto opens = [&](std::string_view line) { return line.ends_with(':') && is_entry(line); };
  return (named || most_lines(text, is_entry)) && some_line(text, is_nested) &&
         some_line(text, opens);
}

// The hash comes first, as in MD5:SIZE:NAME, or second if it is that of a section.
bool is_hash_list(std::string_view text, bool /*named*/) {
  const auto is_hash = [](std::string_view field) {
    return is_hex(field) && (field.size() == 32 || field.size() == 40 || field.size() == 64);
  };
  const auto is_size = [](std::string_view field) {
    return field == "*" || consists_of(field, is_digit);
  };
  return most_lines(text, [&](std::string_view line) {
    const std::string_view first = take_until(line, ':'), second = take_until(line, ':');
    return !line.empty() &&
           ((is_hash(first) && is_size(second)) || (is_size(first) && is_hash(second)));
  });
}

// "token=00ff" may also be a pattern, so only the suffix can tell.
bool is_basic_signatures(std::string_view text, bool named) {
  return named && most_lines(text, [](std::string_view line) {
           return !take_until(line, '=').empty() && line.size() >= 4 &&
                  line.find_first_not_of("0123456789abcdefABCDEF?*{}[]()|!-") == kNowhere;
         });
}

bool is_web_page(std::string_view text, bool /*named*/) {
  text = trimmed(text);
  // A list may hold these tags too, but hardly these four in this order.
  return begins(text, "<!doctype html") && same(text.substr(text.size() - 7), "</html>") &&
         contains(text, "</title>") && contains(text, "</body>");
}

bool is_mod_security(std::string_view text, bool /*named*/) {
  return some_line(text, [](std::string_view line) {
    return take_word(line) == "SecRule" && !take_word(line).empty() && line.starts_with('"');
  });
}

constexpr ForeignFormat kForeignFormats[] = {
    {"a ClamAV bundle", ".cvd .cld",
     [](std::string_view text, bool) { return text.starts_with(kClamAvBundle); }},
    {"a ClamAV hash list", ".hdb .hsb .hdu .hsu .mdb .msb .mdu .msu .imp .fp .sfp", is_hash_list},
    {"a file of ClamAV's basic signatures", ".db", is_basic_signatures},
    {"a ClamAV database of another kind", ".ign .ign2 .cdb .cbc .crb .ftm .gdb .wdb .idb .pwdb",
     [](std::string_view, bool named) { return named; }},
    {"a YARA rule file", ".yar .yara", is_yara},
    {"a gitleaks configuration", "", is_gitleaks},
    {"a ModSecurity rule file", "", is_mod_security},
    {"a TOML file", ".toml",
     [](std::string_view text, bool named) { return named && has_toml_table(text, ""); }, false},
    {"a YAML file", ".yaml .yml", is_yaml, false},
    {"a JSON file", ".json",
     [](std::string_view text, bool named) {
       text = trimmed(text);
       return named && contains(text, "\"") &&
              ((text.starts_with('{') && text.ends_with('}')) ||
               (text.starts_with('[') && text.ends_with(']')));
     },
     false},
    {"an XML file", ".xml .ioc",
     [](std::string_view text, bool named) { return named && trimmed(text).starts_with('<'); },
     false},
    {"a web page", "", is_web_page, false},
    {"a Git LFS pointer", "",
     [](std::string_view text, bool) { return text.starts_with("version https://git-lfs."); }},
};

}  // namespace

bool has_suffix(std::string_view path, std::string_view suffixes) {
  const std::size_t dot = path.rfind('.');
  return dot != kNowhere && among(path.substr(dot), suffixes);
}

const ForeignFormat* foreign_format(std::string_view path, std::string_view text) {
  for (const ForeignFormat& format : kForeignFormats) {
    if (format.detect(text, has_suffix(path, format.suffixes))) return &format;
  }
  return nullptr;
}

const ForeignFormat* foreign_format_by_suffix(std::string_view path) {
  for (const ForeignFormat& format : kForeignFormats) {
    if (has_suffix(path, format.suffixes)) return &format;
  }
  return nullptr;
}

}  // namespace statelane::rules
