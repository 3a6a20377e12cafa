// Compiles a pattern with PCRE2 so that it calls back before each item, and once at the end of
// each way of matching.
#pragma once

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

#include <memory>
#include <vector>

#include "statelane/pattern.h"
#include "support/bytes.h"

namespace statelane::scan {

template <auto Free>
struct Pcre2Deleter {
  void operator()(auto* object) const noexcept { Free(object); }
};

// Owns an object of PCRE2's.
template <class T, auto Free>
using Pcre2Pointer = std::unique_ptr<T, Pcre2Deleter<Free>>;

// Takes over what a pcre2_*_create() function returned.
template <auto Free, class T>
[[nodiscard]] Pcre2Pointer<T, Free> own(T* object) {
  if (object == nullptr) throw std::bad_alloc();
  return Pcre2Pointer<T, Free>(object);
}

// What the callback must know about the item that comes next.
struct Pcre2Item {
  enum class Kind : u8 {
    other,
    text_start,     // \A
    previous_end,   // \G
    text_end,       // \z
    last_line_end,  // \Z
    circumflex,
    dollar,
    backreference,
    grapheme,
    end_of_pattern,
  };

  Kind kind = Kind::other;
  u16 least = 1;  // how often it must repeat
};

// The number of the callout that stands in for \G.
inline constexpr u32 kPreviousEndCallout = 1;

struct Pcre2Code {
  // Throws PatternError.
  explicit Pcre2Code(const Pattern& pattern);

  Pcre2Pointer<pcre2_code, pcre2_code_free> code;
  std::vector<Pcre2Item> items;  // by the position that the callback is given
  bool utf8 = false;
  bool crlf = false;
};

}  // namespace statelane::scan
