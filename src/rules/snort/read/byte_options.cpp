// The options that read numbers from a buffer.
#include <algorithm>
#include <span>

#include "rules/snort/read/payload_options.h"
#include "rules/snort/read/values.h"
#include "rules/snort/text.h"

namespace statelane::rules::snort {
namespace {

constexpr i64 kLargest = std::numeric_limits<i64>::max();
constexpr u8 kLongestNumber = 20;

// Takes one of the words that all these options share. Returns whether it is one.
bool read_shared(std::string_view argument, Step& step, Encoding& encoding) {
  constexpr std::pair<std::string_view, u8> kBases[] = {{"hex", 16}, {"dec", 10}, {"oct", 8}};
  auto [word, rest] = first_word(argument);
  if (word == "endian" || (word == "string" && !rest.empty())) word = rest;
  if (word == "dce") throw Lack{"the byte order of DCE/RPC"};
  if (word == "relative") {
    step.relative = true;
  } else if (word == "big" || word == "little") {
    encoding.little_endian = word == "little";
  } else if (word == "string") {
    if (encoding.base == 0) encoding.base = 10;
  } else if (const std::optional<u8> base = look_up(kBases, word)) {
    encoding.base = *base;
  } else if (word == "bitmask") {
    encoding.mask = read_number(rest, 1, kLargest);
  } else if (word == "multiplier") {
    encoding.multiplier = read_number(rest, 1, 65535);
  } else if (word == "align") {
    encoding.alignment = rest.empty() ? 4 : read_number(rest, 1, 8);
  } else {
    return false;
  }
  return true;
}

void read_all_shared(std::span<const std::string_view> arguments, Step& step, Encoding& encoding) {
  for (const std::string_view argument : arguments) {
    if (!read_shared(argument, step, encoding)) expected("a modifier, as 'relative'", argument);
  }
}

void read_size(std::string_view text, i64 least, Encoding& encoding) {
  if (!text.empty() && is_letter(text[0])) throw Lack{"a variable as a number's size"};
  encoding.size = read_number(text, least, encoding.base == 0 ? 8 : kLongestNumber);
}

}  // namespace

void PayloadOptions::byte_test(std::string_view value) {
  using Test = ByteTest::Test;
  constexpr std::pair<std::string_view, Test> kTests[] = {
      {"<", Test::less},    {"<=", Test::less_or_equal},    {"=", Test::equal},
      {">", Test::greater}, {">=", Test::greater_or_equal}, {"&", Test::any_bit},
      {"^", Test::differs},
  };
  const Arguments arguments = split(value, ',');
  if (arguments.size() < 4) expected("a size, an operator, a value and an offset", value);
  Step step;
  ByteTest test;
  read_all_shared(std::span(arguments).subspan(4), step, test.encoding);
  read_size(arguments[0], test.encoding.base == 0, test.encoding);
  std::string_view operation = arguments[1];
  step.negated = take(operation, "!");
  const auto known = look_up(kTests, step.negated && operation.empty() ? "=" : operation);
  if (!known) expected("one of < <= = >= > & ^", operation);
  test.test = *known;
  test.value = operand(arguments[2], 0, kLargest);
  step.offset = operand(arguments[3], -kFarthest, kFarthest);
  step.what = test;
  add(std::move(step));
}

void PayloadOptions::byte_jump(std::string_view value) {
  const Arguments arguments = split(value, ',');
  if (arguments.size() < 2) expected("a size and an offset", value);
  Step step;
  ByteJump jump;
  for (const std::string_view argument : std::span(arguments).subspan(2)) {
    const auto [word, rest] = first_word(argument);
    if (word == "from_beginning" || word == "from_end") {
      jump.from = word == "from_end" ? ByteJump::From::end : ByteJump::From::beginning;
    } else if (word == "post_offset") {
      jump.post_offset = operand(rest, -kFarthest, kFarthest);
    } else {
      read_all_shared({&argument, 1}, step, jump.encoding);
    }
  }
  read_size(arguments[0], 0, jump.encoding);
  step.offset = operand(arguments[1], -kFarthest, kFarthest);
  step.what = jump;
  add(std::move(step));
}

void PayloadOptions::byte_extract(std::string_view value) {
  const Arguments arguments = split(value, ',');
  if (arguments.size() < 3) expected("a size, an offset and a name", value);
  Step step;
  ByteMath math;
  read_all_shared(std::span(arguments).subspan(3), step, math.encoding);
  read_size(arguments[0], math.encoding.base == 0, math.encoding);
  step.offset = operand(arguments[1], -kFarthest, kFarthest);
  step.what = math;
  variables_.emplace_back(arguments[2], steps_.size());
  add(std::move(step));
}

void PayloadOptions::byte_math(std::string_view value) {
  Step step;
  // Suricata goes on after the number, and Snort where it was.
  ByteMath math{.moves = dialect_ == Dialect::suricata};
  std::string_view size, operation, right, result;
  for (const std::string_view argument : split(value, ',')) {
    const auto [word, rest] = first_word(argument);
    if (word == "bytes") {
      size = rest;
    } else if (word == "offset") {
      step.offset = operand(rest, -kFarthest, kFarthest);
    } else if (word == "oper") {
      operation = rest;
    } else if (word == "rvalue") {
      right = rest;
    } else if (word == "result") {
      result = rest;
    } else {
      read_all_shared({&argument, 1}, step, math.encoding);
    }
  }
  if (size.empty() || operation.empty() || right.empty() || result.empty()) {
    fail(value, "byte_math needs bytes, oper, rvalue and result");
  }
  if (!among(operation, "+ - * / << >>")) expected("one of + - * / << >>", operation);
  read_size(size, 1, math.encoding);
  math.operation = operation[0];
  math.value = operand(right, 0, kLargest);
  step.what = math;
  variables_.emplace_back(result, steps_.size());
  add(std::move(step));
}

}  // namespace statelane::rules::snort
