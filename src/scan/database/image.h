// A database as it lies in memory or in a file: one flat, pointer-free block that is never
// written and works at any address that is a multiple of 8.
#pragma once

#include <vector>

#include "statelane/database.h"
#include "support/bytes.h"

namespace statelane::scan {

// Throws PatternError.
[[nodiscard]] std::vector<u8> compile_image(const std::vector<Pattern>& patterns,
                                            const CompileOptions& options);

// A view of the block, cheap to make and to copy.
class Image {
 public:
  // `data` is a block that compile_image() made or that check() accepted.
  explicit Image(const void* data) noexcept;
  // Reads all of `bytes`. Throws FormatError.
  static Image check(Bytes bytes);

  [[nodiscard]] Bytes bytes() const noexcept;
  // Of the content: equal for equal databases, wherever they lie.
  [[nodiscard]] u64 hash() const noexcept;
  // The number of patterns.
  [[nodiscard]] u32 size() const noexcept;
  // Its id is always set.
  [[nodiscard]] Pattern pattern(u32 index) const;
  [[nodiscard]] bool can_stream() const noexcept;

 private:
  const u8* data_;
};

}  // namespace statelane::scan
