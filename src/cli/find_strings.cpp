#include "cli/find_strings.h"

#include <fmt/core.h>

#include <charconv>

#include "cli/console.h"
#include "cli/line_reader.h"
#include "inputs/encoding.h"
#include "statelane/error.h"
#include "support/lines.h"

namespace statelane::cli {
namespace {

// `place` begins a message.
std::string bytes_from_hex(std::string_view digits, const std::string& place) {
  std::string bytes;
  for (std::size_t at = 0; (at = digits.find_first_not_of(" \t", at)) != digits.npos; at += 2) {
    const std::string_view pair = digits.substr(at, 2);
    u8 byte = 0;
    if (std::from_chars(pair.data(), pair.data() + pair.size(), byte, 16).ptr - pair.data() != 2)
      throw Error(fmt::format("{}'{}' is not two hexadecimal digits", place, pair));
    bytes += static_cast<char>(byte);
  }
  return bytes;
}

void read_strings(const std::string& file, bool hex, std::vector<Sought>& strings) {
  const std::string text = read_text_file(file, "write such strings in digits, with --hex");
  if (inputs::is_legacy_text(bytes_of(text)))
    report(Severity::warning, file + " is not UTF-8; its bytes are sought as they are");
  TextLines lines(text);
  while (const std::optional<TextLine> line = lines.next()) {
    std::string bytes = hex ? bytes_from_hex(line->text, fmt::format("{}:{}: ", file, line->number))
                            : std::string(line->text);
    if (!bytes.empty()) strings.push_back({std::string(line->text), std::move(bytes)});
  }
}

}  // namespace

std::vector<Sought> strings_to_find(const std::vector<std::string>& operands,
                                    const std::vector<std::string>& files, bool hex) {
  std::vector<Sought> strings;
  for (const std::string& operand : operands) {
    strings.push_back({operand, hex ? bytes_from_hex(operand, "") : operand});
    if (strings.back().bytes.empty()) throw Error("the string to find is empty");
  }
  for (const std::string& file : files) read_strings(file, hex, strings);
  return strings;
}

}  // namespace statelane::cli
