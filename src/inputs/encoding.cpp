#include "inputs/encoding.h"

#include <algorithm>
#include <array>
#include <vector>

#include "support/utf8.h"

namespace statelane::inputs {
namespace {

using namespace std::string_view_literals;

constexpr Encoding kUtf16Little{"UTF-16", "\xFF\xFE", 2, false};
constexpr Encoding kUtf16Big{"UTF-16", "\xFE\xFF", 2, true};
// A mark comes before the marks that are prefixes of it.
constexpr std::array kEncodings{
    Encoding{"UTF-8", "\xEF\xBB\xBF"}, Encoding{"UTF-32", "\xFF\xFE\0\0"sv, 4, false},
    Encoding{"UTF-32", "\0\0\xFE\xFF"sv, 4, true}, kUtf16Little, kUtf16Big};

constexpr u32 kReplacement = 0xFFFD;

constexpr bool is_text_code(u32 code) noexcept {
  return code >= ' ' || (code >= '\t' && code <= '\r');
}

u32 unit_at(const Encoding& encoding, const u8* at) noexcept {
  if (encoding.unit == 2) {
    return encoding.big_endian ? __builtin_bswap16(load<u16>(at)) : load<u16>(at);
  }
  return encoding.big_endian ? __builtin_bswap32(load<u32>(at)) : load<u32>(at);
}

class Decoder final : public Reader {
 public:
  Decoder(std::unique_ptr<Reader> source, const Encoding& encoding)
      : source_(std::move(source)), encoding_(encoding) {}

  std::size_t read(std::span<u8> into) override {
    while (ready_.empty() && !ended_) refill();
    const std::size_t count = std::min(into.size(), ready_.size());
    std::copy_n(ready_.begin(), count, into.begin());
    ready_ = ready_.subspan(count);
    return count;
  }

  bool wait(std::chrono::milliseconds timeout) override {
    while (ready_.empty() && !ended_) {
      if (!source_->wait(timeout)) return false;
      refill();
    }
    return true;
  }

 private:
  static constexpr std::size_t kBlock = 1 << 16;

  // Its size counts encoded bytes, and is 0 if the rest of it is still to come.
  [[nodiscard]] utf8::Character character(Bytes rest) const noexcept {
    const auto cut_short = [&] {
      return utf8::Character{kReplacement, ended_ ? static_cast<u32>(rest.size()) : 0};
    };
    if (rest.size() < encoding_.unit) return cut_short();
    const u32 code = unit_at(encoding_, rest.data());
    if (code < 0xD800 || (code > 0xDFFF && code <= utf8::kLastCodePoint)) {
      return {code, encoding_.unit};
    }
    if (encoding_.unit == 4 || code >= 0xDC00) return {kReplacement, encoding_.unit};
    if (rest.size() < 4) return cut_short();
    const u32 low = unit_at(encoding_, rest.data() + 2) - 0xDC00;
    if (low >= 0x400) return {kReplacement, 2};
    return {0x10000 + ((code - 0xD800) << 10) + low, 4};
  }

  void refill() {
    const std::size_t count = source_->read(std::span(encoded_).subspan(left_over_));
    ended_ = count == 0;
    Bytes rest(encoded_.data(), left_over_ + count);
    u8* out = decoded_.data();
    for (utf8::Character next; (next = character(rest)).size != 0; rest = rest.subspan(next.size)) {
      std::memcpy(out, utf8::encode(next.code).data(), 4);
      out += utf8::size_of(next.code);
    }
    left_over_ = rest.size();
    std::memmove(encoded_.data(), rest.data(), left_over_);
    ready_ = {decoded_.data(), out};
  }

  std::unique_ptr<Reader> source_;
  Encoding encoding_;
  std::vector<u8> encoded_ = std::vector<u8>(kBlock);
  std::vector<u8> decoded_ = std::vector<u8>(2 * kBlock);
  std::size_t left_over_ = 0;  // at the start of `encoded_`
  Bytes ready_;
  bool ended_ = false;
};

}  // namespace

std::optional<Encoding> marked_encoding(Bytes head) noexcept {
  for (const Encoding& encoding : kEncodings) {
    if (text_of(head).starts_with(encoding.mark)) return encoding;
  }
  return std::nullopt;
}

bool mark_is_incomplete(Bytes head) noexcept {
  return std::any_of(kEncodings.begin(), kEncodings.end(), [&](const Encoding& encoding) {
    return head.size() < encoding.mark.size() && encoding.mark.starts_with(text_of(head));
  });
}

std::optional<Encoding> unmarked_encoding(Bytes head) noexcept {
  if (text_of(head).find('\0') == std::string_view::npos) return std::nullopt;
  for (const Encoding& encoding : {kUtf16Little, kUtf16Big}) {
    std::size_t ascii = 0;
    std::size_t at = 0;
    for (; at + 2 <= head.size() && is_text_code(unit_at(encoding, &head[at])); at += 2) {
      ascii += unit_at(encoding, &head[at]) < 0x7F;
    }
    if (at == head.size() && ascii >= 2 && ascii * 4 > head.size()) return encoding;
  }
  return std::nullopt;
}

bool is_legacy_text(Bytes head) noexcept {
  const Bytes rest = head.subspan(utf8::valid_size(head));
  const bool cut_short =
      rest.empty() ||
      (rest.size() < 4 && std::all_of(rest.begin() + 1, rest.end(), utf8::is_continuation));
  return !cut_short && std::all_of(head.begin(), head.end(), is_text_code);
}

bool has_bare_returns(Bytes head) noexcept {
  const std::string_view text = text_of(head);
  return text.find('\n') == std::string_view::npos && text.find('\r') != text.rfind('\r') &&
         std::all_of(head.begin(), head.end(), is_text_code);
}

std::unique_ptr<Reader> decoder(std::unique_ptr<Reader> source, const Encoding& encoding) {
  return std::make_unique<Decoder>(std::move(source), encoding);
}

}  // namespace statelane::inputs
