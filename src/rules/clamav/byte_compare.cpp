#include "rules/clamav/byte_compare.h"

#include "rules/clamav/numbers.h"
#include "rules/clamav/text.h"

namespace statelane::rules::clamav {
namespace {

std::int64_t written_number(std::string_view text) {
  std::string_view digits = text;
  const bool is_hex = take(digits, "0x") || take(digits, "0X");
  const std::optional<std::int64_t> number = number_of<std::int64_t>(digits, is_hex ? 16 : 10);
  if (!number) throw Fault{"a number is needed here", text};
  return *number;
}

bool is_hex_digit(char c) { return is_digit(c) || (to_lower(c) >= 'a' && to_lower(c) <= 'f'); }

std::optional<std::int64_t> extract(std::string_view field, const ByteCompare& how) {
  if (how.notation == 'i') return Numbers{field, !how.little_endian}.at(0, field.size());
  field.remove_prefix(leading(field, is_space).size());
  const bool is_marked = how.notation != 'd' && (take(field, "0x") || take(field, "0X"));
  const bool is_hex = is_marked || how.notation == 'h';
  std::string digits(is_hex ? leading(field, is_hex_digit) : leading(field, is_digit));
  if (how.exact && digits.size() != field.size()) return std::nullopt;
  if (is_hex && how.little_endian) {
    if (digits.size() % 2 != 0) digits.insert(digits.begin(), '0');
    std::reverse(digits.begin(), digits.end());
    for (std::size_t at = 0; at < digits.size(); at += 2) std::swap(digits[at], digits[at + 1]);
  }
  return number_of<std::int64_t>(digits, is_hex ? 16 : 10);
}

}  // namespace

ByteCompare ByteCompare::parse(std::string_view text) {
  ByteCompare result;
  const bool backward = take(text, "<<");
  if (!backward && !take(text, ">>")) throw Fault{">> or << is missing", text};
  const std::string_view distance = take_until(text, '#');
  result.distance = written_number(distance);
  if (result.distance < 0) throw Fault{"this offset cannot be negative", distance};
  if (backward) result.distance = -result.distance;

  std::string_view options = take_until(text, '#');
  if (options.find_first_of("hdai") != 0) throw Fault{"h, d, a or i is missing", options};
  result.notation = options[0];
  options.remove_prefix(1);
  result.little_endian = !take(options, "b") && take(options, "l");
  result.exact = take(options, "e");
  result.size = written_number(options);
  if (result.notation == 'd' && result.little_endian) {
    throw Fault{"a decimal number cannot be little-endian", options};
  }
  if (result.notation == 'i' && !among(std::to_string(result.size), "1 2 4 8")) {
    throw Fault{"a binary number has 1, 2, 4 or 8 bytes", options};
  }
  do {
    const std::string_view one = take_until(text, ',');
    if (one.find_first_of("<>=") != 0) throw Fault{"<, > or = is missing", one};
    result.comparisons.push_back({one[0], written_number(one.substr(1))});
  } while (!text.empty());
  return result;
}

bool ByteCompare::holds(std::string_view bytes, u64 start) const {
  const u64 at = start + distance;
  if (!Numbers{bytes}.holds(at, size)) return false;
  const std::optional<std::int64_t> number = extract(bytes.substr(at, size), *this);
  return number && std::all_of(comparisons.begin(), comparisons.end(), [&](const Comparison& with) {
           return with.op == '='   ? *number == with.value
                  : with.op == '<' ? *number < with.value
                                   : *number > with.value;
         });
}

}  // namespace statelane::rules::clamav
