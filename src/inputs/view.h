// The part of a buffer that is at hand. A stream or a long body is seen one section at a time.
#pragma once

#include <string_view>

#include "support/bytes.h"

namespace statelane::inputs {

struct View {
  std::string_view bytes;
  u64 skipped = 0;    // how many bytes of the buffer came before these
  bool more = false;  // more bytes follow these
};

}  // namespace statelane::inputs
