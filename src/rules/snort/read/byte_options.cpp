// The options that read numbers from a buffer.
#include <algorithm>
#include <bit>
#include <span>

#include "rules/snort/read/payload_options.h"
#include "rules/snort/read/values.h"

namespace statelane::rules::snort {
namespace {

constexpr i64 kLargest = std::numeric_limits<i64>::max();
constexpr u8 kLongestNumber = 20;

// How a number is written in a buffer, and what is done to it before it is used.
struct Encoding {
  NumberFormat format;
  u64 mask = 0;
  u64 multiplier = 1;
  u64 alignment = 1;

  // With Op::read_end, it is the offset after the number.
  [[nodiscard]] Expression read(Op op = Op::read) const {
    Expression value = read_at(
        {format.size, format.base, format.little_endian && format.base == 0, format.base == 16},
        leaf(Op::here), op);
    if (op == Op::read_end) return value;
    if (mask != 0) value = binary(Op::shift_right, value & mask, std::countr_zero(mask));
    if (multiplier != 1) value = value * multiplier;
    return alignment == 1 ? value : (binary(Op::quotient, value - 1, alignment) + 1) * alignment;
  }
};

Expression value_of(const Distance& operand) {
  return operand.step == kNoStep ? operand.number : leaf(Op::value_of, operand.step);
}

Expression distance_of(const Expression& value) { return binary(Op::smaller, value, kFar); }

// Both sides are unsigned.
Expression comparison(std::string_view name, const Expression& left, const Expression& right) {
  if (name == "<") return binary(Op::below, left, right);
  if (name == ">") return binary(Op::below, right, left);
  if (name == "<=") return !binary(Op::below, right, left);
  if (name == ">=") return !binary(Op::below, left, right);
  if (name == "=") return left == right;
  if (name == "&") return left & right;
  return binary(Op::unequal, left, right);
}

// Takes one of the words that all these options share. Returns whether it is one.
bool read_shared(std::string_view argument, Step& step, Encoding& encoding) {
  constexpr std::pair<std::string_view, u8> kBases[] = {{"hex", 16}, {"dec", 10}, {"oct", 8}};
  auto [word, rest] = first_word(argument);
  if (word == "endian" || (word == "string" && !rest.empty())) word = rest;
  if (word == "dce") throw Unsupported{"the byte order of DCE/RPC"};
  if (word == "relative") {
    step.relative = true;
  } else if (word == "big" || word == "little") {
    encoding.format.little_endian = word == "little";
  } else if (word == "string") {
    if (encoding.format.base == 0) encoding.format.base = 10;
  } else if (const std::optional<u8> base = look_up(kBases, word)) {
    encoding.format.base = *base;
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
  if (!text.empty() && is_letter(text[0])) throw Unsupported{"a variable as a number's size"};
  encoding.format.size = read_number(text, least, encoding.format.base == 0 ? 8 : kLongestNumber);
}

}  // namespace

void PayloadOptions::byte_test(std::string_view value) {
  const Arguments arguments = split(value, ',');
  if (arguments.size() < 4) expected("a size, an operator, a value and an offset", value);
  Step step;
  Encoding encoding;
  read_all_shared(std::span(arguments).subspan(4), step, encoding);
  read_size(arguments[0], encoding.format.base == 0, encoding);
  std::string_view operation = arguments[1];
  const bool negated = take(operation, "!");
  if (negated && operation.empty()) operation = "=";
  if (!among(operation, "< <= = >= > & ^")) expected("one of < <= = >= > & ^", operation);
  const Expression test =
      comparison(operation, encoding.read(), value_of(operand(arguments[2], 0, kLargest)));
  step.offset = operand(arguments[3], -kFarthest, kFarthest);
  step.what =
      Formula{.test = negated ? !test : test, .reach = leaf(Op::here) + encoding.format.size};
  add(std::move(step));
}

void PayloadOptions::byte_jump(std::string_view value) {
  const Arguments arguments = split(value, ',');
  if (arguments.size() < 2) expected("a size and an offset", value);
  Step step;
  Encoding encoding;
  std::string_view from;
  Distance post_offset;
  for (const std::string_view argument : std::span(arguments).subspan(2)) {
    const auto [word, rest] = first_word(argument);
    if (word == "from_beginning" || word == "from_end") {
      from = word;
    } else if (word == "post_offset") {
      post_offset = operand(rest, -kFarthest, kFarthest);
    } else {
      read_all_shared({&argument, 1}, step, encoding);
    }
  }
  read_size(arguments[0], 0, encoding);
  step.offset = operand(arguments[1], -kFarthest, kFarthest);
  Expression origin = encoding.read(Op::read_end);
  if (from == "from_beginning") origin = 0 - distance_of(leaf(Op::skipped));
  if (from == "from_end") origin = choice(leaf(Op::more), kFar, buffer_size());
  const Expression end = own(Op::end_of);
  step.what = Formula{.end = origin + distance_of(encoding.read()) +
                             (post_offset.step == kNoStep ? post_offset.number
                                                          : distance_of(value_of(post_offset))),
                      .test = !binary(Op::below, buffer_size(), end),
                      .reach = binary(Op::larger, end, leaf(Op::here) + encoding.format.size)};
  const bool in_payload = add(std::move(step)).buffer == kPayload;
  rule_.payload.anchored |= in_payload && from == "from_beginning";
  rule_.revocable |= from == "from_end";
}

void PayloadOptions::byte_extract(std::string_view value) {
  const Arguments arguments = split(value, ',');
  if (arguments.size() < 3) expected("a size, an offset and a name", value);
  Step step;
  Encoding encoding;
  read_all_shared(std::span(arguments).subspan(3), step, encoding);
  read_size(arguments[0], encoding.format.base == 0, encoding);
  step.offset = operand(arguments[1], -kFarthest, kFarthest);
  step.what = Formula{
      .value = encoding.read(), .end = encoding.read(Op::read_end), .reach = own(Op::end_of)};
  variables_.emplace_back(arguments[2], steps_.size());
  add(std::move(step));
}

void PayloadOptions::byte_math(std::string_view value) {
  Step step;
  Encoding encoding;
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
      read_all_shared({&argument, 1}, step, encoding);
    }
  }
  if (size.empty() || operation.empty() || right.empty() || result.empty()) {
    fail(value, "byte_math needs bytes, oper, rvalue and result");
  }
  constexpr std::pair<std::string_view, Op> kOperations[] = {
      {"+", Op::add},      {"-", Op::subtract},    {"*", Op::multiply},
      {"/", Op::quotient}, {"<<", Op::shift_left}, {">>", Op::shift_right}};
  const std::optional<Op> op = look_up(kOperations, operation);
  if (!op) expected("one of + - * / << >>", operation);
  read_size(size, 1, encoding);
  const Expression a = encoding.read(), b = value_of(operand(right, 0, kLargest));
  Formula formula{.value = binary(*op, a, b), .reach = encoding.read(Op::read_end)};
  if (op == Op::subtract) formula.test = !binary(Op::below, a, b);
  // Suricata goes on after the number, and Snort where it was.
  if (dialect_ == Dialect::suricata) formula.end = formula.reach;
  step.what = std::move(formula);
  variables_.emplace_back(result, steps_.size());
  add(std::move(step));
}

}  // namespace statelane::rules::snort
