#include "inputs/mail/charset.h"

#include <array>
#include <cerrno>
#include <optional>

#include "inputs/encoding.h"
#include "inputs/mail/gmime.h"
#include "support/ascii.h"
#include "support/utf8.h"

namespace statelane::inputs::mail {
namespace {

// Keeps what is UTF-8 already. It is the usual case, and iconv would load a module for it.
std::string from_western(std::string_view text) {
  constexpr std::u16string_view kFrom80 = u"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";
  static_assert(kFrom80.size() == 32);
  std::string result;
  result.reserve(text.size());
  while (true) {
    const std::size_t valid = valid_utf8(bytes_of(text));
    result.append(text.substr(0, valid));
    if (valid == text.size()) return result;
    const auto byte = static_cast<u8>(text[valid]);
    const u32 code = byte < 0xA0 ? kFrom80[byte - 0x80] : byte;
    const std::array<u8, 4> encoded = utf8::encode(code);
    result.append(text_of(Bytes(encoded).first(utf8::size_of(code))));
    text.remove_prefix(valid + 1);
  }
}

std::size_t unit_of(std::string_view charset) {
  if (begins(charset, "utf-32") || begins(charset, "ucs-4")) return 4;
  return begins(charset, "utf-16") || begins(charset, "ucs-2") ? 2 : 1;
}

// Whether other characters are written in ASCII's bytes.
bool hides_in_ascii(std::string_view charset) {
  return contains(charset, "2022") || charset.ends_with("utf-7") || unit_of(charset) > 1;
}

std::optional<std::string> converted(std::string& text, const std::string& charset) {
  start_gmime();
  iconv_t opened = g_mime_iconv_open("UTF-8", charset.c_str());
  if (reinterpret_cast<std::intptr_t>(opened) == -1) return std::nullopt;
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, g_mime_iconv_close);
  std::string result;
  std::array<char, 4096> piece{};
  char* from = text.data();
  for (std::size_t left = text.size(); left > 0;) {
    char* to = piece.data();
    std::size_t room = piece.size();
    const bool stuck = iconv(opened, &from, &left, &to, &room) == kNowhere && errno != E2BIG;
    result.append(piece.data(), to);
    if (!stuck) continue;
    result += "\uFFFD";
    const std::size_t skipped = std::min(left, unit_of(charset));
    from += skipped;
    left -= skipped;
  }
  return result;
}

}  // namespace

std::string to_utf8(std::string text, std::string_view charset) {
  std::string name = lower(trimmed(charset));
  if (text.starts_with("\xFF\xFE") && unit_of(name) == 1) name = "utf-16";
  const bool is_utf8 = valid_utf8(bytes_of(text)) == text.size();
  if (is_utf8 && !(hides_in_ascii(name) && is_ascii(text))) return text;
  if (name.empty() || among(name, "us-ascii ascii utf-8 utf8 iso-8859-1 latin1 windows-1252")) {
    return from_western(text);
  }
  std::optional<std::string> result = converted(text, name);
  return result ? *std::move(result) : from_western(text);
}

}  // namespace statelane::inputs::mail
