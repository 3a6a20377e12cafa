#include "cli/find_strings.h"

#include <fmt/core.h>

#include <charconv>

#include "cli/console.h"
#include "cli/line_reader.h"
#include "inputs/encoding.h"
#include "statelane/error.h"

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
  if (inputs::has_bare_returns(bytes_of(text)))
    throw Error(file + ": its lines end in CR alone; save it with LF or CRLF");
  std::string_view rest = text;
  for (u64 number = 1; !rest.empty(); ++number) {
    std::string_view line = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(line.size() + 1, rest.size()));
    if (line.ends_with('\r')) line.remove_suffix(1);
    std::string bytes =
        hex ? bytes_from_hex(line, fmt::format("{}:{}: ", file, number)) : std::string(line);
    if (!bytes.empty()) strings.push_back({std::string(line), std::move(bytes)});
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
