#include "inputs/mail/charset.h"

#include <iconv.h>

#include <array>
#include <cerrno>
#include <optional>

#include "inputs/encoding.h"
#include "support/ascii.h"
#include "support/utf8.h"

namespace statelane::inputs::mail {
namespace {

struct Charset {
  std::string_view name;  // for iconv
  std::string_view labels;
};

constexpr std::string_view kWestern = "cp1252";

// The labels that iconv does not know, or takes for a smaller charset than senders mean.
constexpr std::array kCharsets{
    Charset{
        kWestern,
        "utf-8 utf8 unicode-1-1-utf-8 unicode11utf8 unicode20utf8 x-unicode20utf8 us-ascii ascii "
        "ansi_x3.4-1968 iso-8859-1 iso8859-1 iso88591 iso_8859-1 iso_8859-1:1987 iso-ir-100 "
        "csisolatin1 latin1 l1 cp819 ibm819 windows-1252"},
    Charset{"cp932", "shift_jis shift-jis sjis x-sjis csshiftjis ms932 ms_kanji windows-31j"},
    Charset{"euc-jp-ms", "euc-jp eucjp x-euc-jp cseucpkdfmtjapanese"},
    Charset{"iso-2022-jp-3", "iso-2022-jp csiso2022jp"},
    Charset{
        "cp949",
        "euc-kr euckr cseuckr ks_c_5601-1987 ks_c_5601-1989 ksc5601 ksc_5601 csksc56011987 "
        "iso-ir-149 korean windows-949 5601 ksc-5601 ksc-5601-1987 ksc-5601_1987 ks_c_5861-1992"},
    Charset{"gb18030",
            "gbk x-gbk gb2312 gb_2312 gb_2312-80 csgb2312 csiso58gb231280 iso-ir-58 chinese euc-cn "
            "eucgb2312_cn gb2312-0 gb2312-80 gb2312.1980-0 gb18030-0 gbk-0"},
    Charset{"big5-hkscs", "big5 big5_tw cn-big5 csbig5 x-x-big5 big5-0 big5.eten-0 big5hkscs-0"},
    Charset{"cp1254",
            "iso-8859-9 iso8859-9 iso88599 iso_8859-9 iso_8859-9:1989 iso-ir-148 csisolatin5 "
            "latin5 l5"},
    Charset{"cp874", "windows-874 dos-874 tis-620 iso-8859-11 iso8859-11 iso885911"},
    Charset{"iso-8859-6", "iso-8859-6-e iso-8859-6-i csiso88596e csiso88596i"},
    Charset{"iso-8859-7", "sun_eu_greek"},
    Charset{"iso-8859-8", "iso-8859-8-e iso-8859-8-i csiso88598e csiso88598i logical visual"},
    Charset{"iso-8859-15", "csisolatin9 l9"},
    Charset{"koi8-r", "koi koi8 koi8_r"},
    Charset{"macintosh", "x-mac-roman"},
    Charset{"mac-cyrillic", "x-mac-cyrillic x-mac-ukrainian"},
    Charset{"utf-16le", "utf-16 unicode unicodefeff csunicode ucs-2 iso-10646-ucs-2"},
    Charset{"utf-16be", "unicodefffe"},
    Charset{"utf-7", "unicode-1-1-utf-7"}};

std::string iconv_name(std::string_view label) {
  const std::string name = lower(trimmed(label));
  if (name.empty()) return std::string(kWestern);
  for (const Charset& charset : kCharsets) {
    if (among(name, charset.labels)) return std::string(charset.name);
  }
  for (const std::string_view prefix : {"windows-cp", "windows-", "x-cp"}) {
    if (name.starts_with(prefix)) return "cp" + name.substr(prefix.size());
  }
  // Labels such as "iso_8859-5:1988" and "euc_jp" are other spellings of known ones.
  std::string plain = name.substr(0, name.find(':'));
  if (plain.starts_with("iso") || plain.starts_with("euc") || plain.starts_with("utf")) {
    std::ranges::replace(plain, '_', '-');
  }
  return plain == name ? name : iconv_name(plain);
}

// Reads Windows-1252, but keeps each character that is UTF-8 already.
std::string from_western(std::string_view text) {
  constexpr std::u16string_view kFrom80 = u"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";
  static_assert(kFrom80.size() == 32);
  std::string result;
  result.reserve(text.size());
  while (true) {
    const std::size_t valid = utf8::valid_size(bytes_of(text));
    result.append(text.substr(0, valid));
    if (valid == text.size()) return result;
    const auto byte = static_cast<u8>(text[valid]);
    const u32 code = byte < 0xA0 ? kFrom80[byte - 0x80] : byte;
    const std::array<u8, 4> encoded = utf8::encode(code);
    result.append(text_of(Bytes(encoded).first(utf8::size_of(code))));
    text.remove_prefix(valid + 1);
  }
}

std::size_t code_unit_size(std::string_view charset) {
  if (charset.starts_with("utf-32") || charset.starts_with("ucs-4")) return 4;
  return charset.starts_with("utf-16") || charset.starts_with("ucs-2") ? 2 : 1;
}

// Whether the bytes of ASCII may stand for other characters in this text. Wide text nearly always
// has a null byte, so if there is none, it is likelier that the label is wrong.
bool may_hide_in_ascii(std::string_view text, std::string_view charset) {
  if (code_unit_size(charset) > 1) return text.find('\0') != kNowhere;
  return contains(charset, "2022") || charset == "utf-7";
}

class Converter {
 public:
  explicit Converter(const char* charset) noexcept : handle_(iconv_open("UTF-8", charset)) {}
  Converter(const Converter&) = delete;
  Converter& operator=(const Converter&) = delete;
  ~Converter() {
    if (is_open()) iconv_close(handle_);
  }

  [[nodiscard]] bool is_open() const noexcept {
    return reinterpret_cast<std::intptr_t>(handle_) != -1;
  }

  // Converts up to the first byte that is no character, and returns how many bytes came before it.
  std::size_t append(std::string_view text, std::string& result) {
    constexpr std::size_t kRoomToFlush = 16;
    std::array<char, 4096> piece;
    char* from = const_cast<char*>(text.data());  // iconv does not write there
    for (std::size_t left = text.size(); left != 0;) {
      char* to = piece.data();
      std::size_t room = piece.size() - kRoomToFlush;
      const bool is_invalid =
          iconv(handle_, &from, &left, &to, &room) == kNowhere && errno != E2BIG;
      room += kRoomToFlush;
      if (left == 0) iconv(handle_, nullptr, nullptr, &to, &room);
      result.append(piece.data(), to);
      if (is_invalid) break;
    }
    return from - text.data();
  }

 private:
  iconv_t handle_;
};

std::string convert(std::string_view text, const std::string& charset) {
  if (charset == kWestern) return from_western(text);
  Converter converter(charset.c_str());
  if (!converter.is_open()) return from_western(text);
  // For these two, iconv joins a letter with the accents that follow it. That would change the
  // characters, so they are converted one at a time.
  const bool composes = charset == "cp1255" || charset == "cp1258";
  // The standard's Big5 is the union of two charsets of iconv.
  std::optional<Converter> supplement;
  if (charset == "big5-hkscs") supplement.emplace("big5");
  std::string result;
  while (!text.empty()) {
    std::size_t done = converter.append(composes ? text.substr(0, 1) : text, result);
    if (done == 0 && supplement && supplement->is_open()) {
      done = supplement->append(text.substr(0, 2), result);
    }
    if (done == 0) {
      result += "\uFFFD";
      done = std::min(text.size(), code_unit_size(charset));
    }
    text.remove_prefix(done);
  }
  return result;
}

// A byte-order mark overrides the label, and is removed.
std::string charset_of(std::string& text, std::string_view label) {
  std::string charset = iconv_name(label);
  const bool is_little = text.starts_with("\xFF\xFE");
  const bool is_big = text.starts_with("\xFE\xFF") && text.find('\0') != kNowhere;
  const bool is_utf16 = code_unit_size(charset) == 2 && text.starts_with("\xFE\xFF");
  if (code_unit_size(charset) == 4 || !(is_little || is_big || is_utf16)) return charset;
  text.erase(0, 2);
  return is_little ? "utf-16le" : "utf-16be";
}

}  // namespace

std::string to_utf8(std::string text, std::string_view label) {
  const bool is_utf8 = utf8::valid_size(bytes_of(text)) == text.size();
  if (is_utf8 && label.empty()) return text;
  const std::string charset = charset_of(text, label);
  if (is_utf8 && !(may_hide_in_ascii(text, charset) && is_ascii(text))) return text;
  return convert(text, charset);
}

std::string words_to_utf8(std::string text, std::string_view label) {
  const std::string charset = charset_of(text, label);
  return convert(text, charset);
}

}  // namespace statelane::inputs::mail
