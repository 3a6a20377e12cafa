#include "inputs/mail/transfer_encoding.h"

#include <algorithm>
#include <array>
#include <optional>

#include "inputs/mail/line_ends.h"
#include "support/ascii.h"

namespace statelane::inputs::mail {
namespace {

constexpr u8 kNotBase64 = 64;
constexpr std::array<u8, 256> kBase64Values = [] {
  constexpr std::string_view kDigits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::array<u8, 256> values{};
  values.fill(kNotBase64);
  for (u8 value = 0; value < kNotBase64; ++value) values[static_cast<u8>(kDigits[value])] = value;
  return values;
}();

// Encoders wrap their lines at 60 to 76 digits, and few words or keys are that long.
constexpr std::size_t kFullBase64Line = 60;

// Whether the line, which has no blanks around it, is only digits and then padding.
bool is_base64_line(std::string_view line) noexcept {
  line = line.substr(0, line.find_last_not_of('=') + 1);
  u8 all = 0;
  for (const u8 byte : bytes_of(line)) all |= kBase64Values[byte];
  return all < kNotBase64;
}

// Where the last line ends that can hardly be anything but base64.
std::size_t end_of_certain_base64(std::string_view body) noexcept {
  while (!body.empty()) {
    const std::size_t start = body.substr(0, body.size() - 1).rfind('\n') + 1;
    const std::string_view line = trimmed(body.substr(start));
    const bool is_padded = line.ends_with('=') && !line.ends_with("===") && line.size() % 4 == 0;
    if ((is_padded || line.size() >= kFullBase64Line) && is_base64_line(line)) break;
    body = body.substr(0, start);
  }
  return body.size();
}

// The end of the data is not always marked, and junk within it has to be ignored. So a doubtful
// line is both decoded and kept as plain text. Decoding stops only where a footer plainly begins:
// at a line of other text that follows padding or an empty line, or that is a rule such as "-- ".
DecodedBody decode_base64_body(std::string_view body) {
  DecodedBody result;
  result.content.reserve(body.size() / 4 * 3 + 3);
  const std::size_t certain_end = end_of_certain_base64(body);
  Base64Decoder decoder;
  bool after_padding = false;
  bool after_blank = false;
  std::size_t width = 0;  // of the line before
  bool after_short_line = false;
  for (std::size_t at = 0; at < body.size();) {
    const std::string_view line = first_line(body.substr(at));
    const std::string_view text = trimmed(line);
    const bool is_pure = is_base64_line(text);
    const bool may_be_footer = at >= certain_end && !result.content.empty();
    const bool is_rule = text.starts_with("--") || text.starts_with("__");
    const bool is_whole_groups = is_pure && text.size() % 4 == 0;
    if (may_be_footer && !text.empty() &&
        (is_rule || (after_blank && !is_pure) ||
         (after_padding && (after_blank || !is_whole_groups)))) {
      result.plain_text += body.substr(at);
      break;
    }
    at += line.size();
    if (!text.empty()) {
      const bool follows_end = after_padding || after_blank || after_short_line;
      if (!is_pure || (may_be_footer && follows_end)) result.plain_text += line;
      decoder.decode(text, result.content);
      after_padding = text.ends_with('=');
      after_short_line = text.size() < width;
      width = text.size();
    }
    after_blank = text.empty() && width != 0;
  }
  return result;
}

// A line is a length and then four characters for each three bytes. Mailers may have removed the
// blanks at its end, and some encoders add a checksum.
bool decode_uuencoded_line(std::string_view line, std::string& result) {
  const auto is_valid = [](char c) { return c >= ' ' && c <= '`'; };
  if (line.empty()) return true;
  const std::size_t size = (line[0] - ' ') & 63;
  if (!std::ranges::all_of(line, is_valid) || line.size() > (size + 2) / 3 * 4 + 3) return false;
  const auto digit = [&](std::size_t at) { return at < line.size() ? (line[at] - ' ') & 63 : 0; };
  for (std::size_t i = 0; i < size; ++i) {
    const std::size_t at = 1 + i / 3 * 4 + i % 3;
    result += static_cast<char>((digit(at) << 6 | digit(at + 1)) >> (4 - 2 * (i % 3)));
  }
  return true;
}

std::string_view without_line_end(std::string_view line) noexcept {
  return line.substr(0, line.find_last_not_of("\r\n") + 1);
}

// Reads a file if `text` starts with a line such as "begin 644 name".
std::optional<InlineFile> read_uuencoded_file(std::string_view text) {
  const bool is_base64 = text.starts_with("begin-base64 ");
  if (!is_base64 && !text.starts_with("begin ")) return std::nullopt;
  const std::string_view opening = first_line(text);
  const std::string_view mode = opening.substr(opening.find(' ') + 1);
  const std::size_t digits = mode.find_first_not_of("01234567");
  if (digits < 3 || digits == kNowhere || !is_space(mode[digits])) return std::nullopt;

  InlineFile file{std::string(trimmed(mode.substr(digits)))};
  Base64Decoder decoder;
  std::size_t at = opening.size();
  while (at < text.size()) {
    const std::string_view line = first_line(text.substr(at));
    if (trimmed(line) == (is_base64 ? "====" : "end")) {
      at += line.size();
      break;
    }
    if (is_base64 && is_base64_line(trimmed(line))) {
      decoder.decode(line, file.content);
    } else if (is_base64 || !decode_uuencoded_line(without_line_end(line), file.content)) {
      break;
    }
    at += line.size();
  }
  if (file.content.empty()) return std::nullopt;
  file.lines = text.substr(0, at);
  return file;
}

// The "begin" lines count as plain text, since they hold the files' names.
DecodedBody decode_uuencoded_body(std::string_view body) {
  DecodedBody result;
  std::size_t done = 0;
  for (const InlineFile& file : uuencoded_files(body)) {
    const std::size_t start = file.lines.data() - body.data();
    result.plain_text.append(body.substr(done, start - done)) += first_line(file.lines);
    result.content += file.content;
    done = start + file.lines.size();
  }
  result.plain_text += body.substr(done);
  return result;
}

}  // namespace

void Base64Decoder::decode(std::string_view text, std::string& result) {
  const std::size_t before = result.size();
  result.resize(before + text.size() / 4 * 3 + 3);
  char* out = result.data() + before;
  u32 bits = bits_;
  u32 count = count_;
  for (const u8 byte : bytes_of(text)) {
    const u8 value = kBase64Values[byte];
    if (value == kNotBase64) {
      if (byte == '=') count = 0;
      continue;
    }
    bits = bits << 6 | value;
    count += 6;
    if (count >= 8) {
      count -= 8;
      *out++ = static_cast<char>(bits >> count);
    }
  }
  bits_ = bits;
  count_ = count;
  result.resize(out - result.data());
}

std::string from_quoted_printable(std::string_view text) {
  std::string result;
  result.reserve(text.size());
  for (std::size_t at = text.find('='); at != kNowhere; at = text.find('=')) {
    result += text.substr(0, at);
    text.remove_prefix(at + 1);
    if (text.size() >= 2 && digit_value(text[0]) < 16 && digit_value(text[1]) < 16) {
      result += static_cast<char>(digit_value(text[0]) * 16 + digit_value(text[1]));
      text.remove_prefix(2);
    } else if (const std::size_t end = text.find_first_not_of(" \t\r"); end == kNowhere) {
      return result;
    } else if (text[end] == '\n' && (text[0] == '\r' || end == 0 || !result.ends_with('='))) {
      // It is a soft line break. Blanks may follow its sign, unless that ends a row of such signs.
      text.remove_prefix(end + 1);
    } else {
      result += '=';
    }
  }
  return result.append(text);
}

TransferEncoding transfer_encoding(std::string_view value) noexcept {
  value = trimmed(value);
  if (value.starts_with('"')) value.remove_prefix(1);
  value = value.substr(0, value.find_first_of(" \t\r\n;(\""));
  if (same(value, "base64")) return TransferEncoding::base64;
  if (same(value, "quoted-printable")) return TransferEncoding::quoted_printable;
  const bool is_uuencode = same(value, "uuencode") || begins(value, "x-uue");
  return is_uuencode ? TransferEncoding::uuencode : TransferEncoding::none;
}

DecodedBody decode_body(std::string_view body, TransferEncoding encoding) {
  switch (encoding) {
    case TransferEncoding::base64:
      return decode_base64_body(body);
    case TransferEncoding::quoted_printable:
      return {from_quoted_printable(body)};
    case TransferEncoding::uuencode:
      return decode_uuencoded_body(body);
    case TransferEncoding::none:
      break;
  }
  return {std::string(body)};
}

std::vector<InlineFile> uuencoded_files(std::string_view text) {
  std::vector<InlineFile> files;
  for (std::size_t at = text.find("begin"); at != kNowhere; at = text.find("begin", at + 1)) {
    if (at != 0 && text[at - 1] != '\n') continue;
    if (std::optional<InlineFile> file = read_uuencoded_file(text.substr(at))) {
      at += file->lines.size() - 1;
      files.push_back(*std::move(file));
    }
  }
  return files;
}

}  // namespace statelane::inputs::mail
