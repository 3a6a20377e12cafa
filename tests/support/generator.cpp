#include "support/generator.h"

#include <gtest/gtest.h>

#include <array>
#include <utility>

#include "support/byte_set.h"
#include "support/conformance.h"

namespace statelane::test {
namespace {

constexpr auto kAlphabets = std::to_array<std::u32string_view>({
    U"ab",
    U"abc",
    U"aAb \n",
    U"abcd01_ -\n",
    U"ab\r\n ",
    U"abcdefghijklmnopqrstuvwxyzABC0123456789 .\n",
    {U"\0\0a\x01\x80\xff@`", 8},
    U"ak\u00e9\u00c9\u212a\u03c3\u03a3\u20ac\U0001F600 \n",
});

std::string escaped(u32 code) {
  if (code < 0x80 && kWordBytes.has(code)) return {static_cast<char>(code)};
  std::string digits;
  for (; code != 0 || digits.size() < 2; code /= 16)
    digits.insert(0, 1, "0123456789abcdef"[code % 16]);
  return digits.size() == 2 ? "\\x" + digits : "\\x{" + digits + "}";
}

}  // namespace

Generator::Generator(u64 seed, const Features& features)
    : random_(seed), features_(features), alphabet_(random_.pick(kAlphabets)) {}

void Generator::begin_pattern() {
  groups_ = 0;
  flags_ = Flags::none;
  for (const Flags flag : {Flags::caseless, Flags::dot_all, Flags::multi_line}) {
    if (random_.one_in(4)) flags_ |= flag;
  }
  if (features_.own_flags && random_.one_in(8)) flags_ |= Flags::crlf;
  const bool wide = alphabet_ == kAlphabets.back();
  if (features_.utf8 && random_.one_in(8) != wide) {
    flags_ |= random_.one_in(4) ? Flags::utf8 | Flags::unicode_classes : Flags::utf8;
  }
}

std::string Generator::character() {
  const u32 code = random_.pick(alphabet_);
  return escaped(has(flags_, Flags::utf8) ? code : code & 0xFF);
}

std::string Generator::literal(std::size_t size) {
  std::string text;
  while (size-- > 0) text += character();
  return text;
}

std::string Generator::set() {
  switch (random_.below(6)) {
    case 0:
      return ".";
    case 1:
      return random_.pick({"\\w", "\\W", "\\d", "\\D", "\\s", "\\S", "\\pL", "\\P{Ll}", "\\h"});
    case 2:
      return random_.pick({"[a-c]", "[a-z]", "[^a-z]", "[0-9a-f]", "[[:alpha:]]", "[\\x00-\\xff]"});
    case 3:
      return "[^" + literal(random_.between(1, 2)) + "]";
    default:
      return "[" + literal(random_.between(2, 4)) + "]";
  }
}

std::string Generator::assertion() {
  const bool boundaries = features_.look_around || !has(flags_, Flags::unicode_classes);
  if (boundaries && random_.one_in(2)) return random_.pick({"\\b", "\\b", "\\B"});
  return random_.pick({"^", "$", "^", "$", "(?m:^)", "(?m:$)", "\\A", "\\z", "\\Z"});
}

std::string Generator::quantifier(bool of_group) {
  const std::size_t most = of_group ? 3 : (random_.one_in(8) ? 150 : 12);
  const std::size_t min = random_.skewed(0, most);
  const std::string open = "{" + std::to_string(min);
  const std::array<std::string, 7> forms{
      "?", open + "}", open + "," + std::to_string(min + random_.between(1, most)) + "}",
      "*", "+",        open + ",}",
      "+"};
  const std::string& form = forms[random_.below(bounded_ ? 3 : forms.size())];
  if (features_.block_only && random_.one_in(10)) return form + "+";
  return random_.one_in(6) ? form + "?" : form;
}

std::string Generator::fixed_string() {
  std::string text;
  for (std::size_t n = random_.skewed(1, 5); n > 0; --n) {
    if (random_.one_in(8)) text += assertion();
    if (random_.one_in(16)) text += look_around(0);
    text += random_.one_in(2) ? set() : character();
    if (random_.one_in(10)) text += "{" + std::to_string(random_.skewed(2, 40)) + "}";
  }
  return text;
}

std::string Generator::look_around(unsigned depth) {
  const bool ahead = random_.one_in(2);
  std::string text = ahead ? random_.pick({"(?=", "(?!"}) : random_.pick({"(?<=", "(?<!"});
  if (ahead) {
    const bool outer = std::exchange(bounded_, !features_.block_only);
    text += branches(depth);
    bounded_ = outer;
  } else {
    text += fixed_string();
    if (random_.one_in(4)) text += "|" + fixed_string();
  }
  return text + ")";
}

std::string Generator::group(unsigned depth) {
  std::string text = random_.pick({"(", "(", "(?:", "(?:", "(?i:", "(?s:"});
  if (features_.block_only && random_.one_in(6)) text = "(?>";
  if (text == "(") ++groups_;
  text += branches(depth) + ")";
  return random_.one_in(2) ? text + quantifier(true) : text;
}

std::string Generator::item(unsigned depth) {
  const std::size_t roll = random_.below(32);
  if (roll < 6 && depth > 0) return group(depth - 1);
  if (roll == 6 && depth > 0 && features_.look_around) return look_around(depth - 1);
  if (roll == 7 && features_.look_around && random_.one_in(4)) return "\\R";
  if (roll == 8 && features_.block_only && groups_ > 0) {
    return "\\g{" + std::to_string(random_.between(1, groups_)) + "}";
  }
  if (roll == 9 || roll == 10) return assertion();
  if (roll < 20) return literal(random_.skewed(1, random_.one_in(6) ? 40 : 8));
  const std::string one = roll < 29 ? set() : character();
  return roll < 23 ? one : one + quantifier(false);
}

std::string Generator::branches(unsigned depth) {
  std::string text;
  for (std::size_t left = random_.skewed(1, random_.one_in(20) ? 24 : 4); left > 0; --left) {
    const std::size_t items = random_.one_in(30) ? 0 : random_.between(1, 2 + depth);
    for (std::size_t n = 0; n < items; ++n) text += item(left > 4 ? 0 : depth);
    if (left > 1) text += '|';
  }
  return text;
}

Pattern Generator::pattern() {
  begin_pattern();
  if (features_.own_flags && random_.one_in(20)) {
    return {example({literal(random_.between(1, 40)), flags_}), flags_ | Flags::literal};
  }
  if (random_.one_in(10)) return {literal(random_.between(1, 40)), flags_};
  const std::string anchor = random_.one_in(10) ? "^" : "";
  return {anchor + branches(random_.between(1, 3)), flags_};
}

std::vector<Pattern> Generator::patterns(std::size_t count) {
  std::vector<Pattern> all;
  while (all.size() < count) all.push_back(pattern());
  add_report_options(all);
  return all;
}

std::vector<Pattern> Generator::strings(std::size_t count, std::size_t shortest) {
  const std::size_t set_rarity = random_.pick(std::array{3, 12, 1'000'000});
  std::vector<Pattern> all;
  while (all.size() < count) {
    begin_pattern();
    std::string text;
    for (std::size_t n = random_.skewed(shortest, 40); n > 0; --n) {
      text += random_.one_in(set_rarity) ? set() : character();
    }
    all.emplace_back(text, flags_);
  }
  add_report_options(all);
  return all;
}

void Generator::add_report_options(std::vector<Pattern>& patterns) {
  if (!features_.report_options) return;
  // Patterns that share an id share these flags too.
  std::vector<Flags> reporting;
  const bool starts = random_.one_in(2);
  for (Pattern& pattern : patterns) {
    if (!reporting.empty() && random_.one_in(8)) {
      const std::size_t other = random_.below(reporting.size());
      pattern.id = patterns[other].id.value_or(other);
      reporting.push_back(reporting[other]);
    } else {
      reporting.push_back(random_.one_in(8) ? Flags::first_only : Flags::none);
      if (starts && !random_.one_in(4)) reporting.back() |= Flags::starts;
    }
    pattern.flags |= reporting.back();
    if (random_.one_in(12)) pattern.min_offset = random_.below(100);
    if (random_.one_in(12)) pattern.max_offset = pattern.min_offset + random_.between(20, 200);
    if (random_.one_in(12)) pattern.min_length = random_.between(1, 12);
  }
}

std::string describe(const Pattern& pattern) {
  const auto bound = [](const char* name, u64 value, u64 usual) {
    return value == usual ? "" : " " + (name + ("=" + std::to_string(value)));
  };
  return testing::PrintToString(pattern.text) + " flags=" + letters_of(pattern.flags) +
         (pattern.id ? " id=" + std::to_string(*pattern.id) : "") +
         bound("min_offset", pattern.min_offset, 0) +
         bound("max_offset", pattern.max_offset, Pattern().max_offset) +
         bound("min_length", pattern.min_length, 0) +
         bound("edit_distance", pattern.edit_distance, 0) +
         bound("hamming_distance", pattern.hamming_distance, 0) +
         (has(pattern.flags, Flags::exact_newlines) ? " exact_newlines" : "");
}

}  // namespace statelane::test
