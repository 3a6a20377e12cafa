// A reader of the next bytes of another reader.
#pragma once

#include <algorithm>
#include <limits>
#include <memory>

#include "inputs/reader.h"

namespace statelane::inputs {

// It ends after `limit` bytes, or where its source does.
class LimitedReader final : public Reader {
 public:
  static constexpr u64 kNoLimit = std::numeric_limits<u64>::max();

  // `source` outlives it.
  explicit LimitedReader(Reader& source, u64 limit = kNoLimit) noexcept
      : source_(source), left_(limit) {}
  LimitedReader(std::unique_ptr<Reader> source, u64 limit) noexcept
      : owned_(std::move(source)), source_(*owned_), left_(limit) {}

  [[nodiscard]] std::size_t read(std::span<u8> into) override {
    if (left_ == 0) return 0;
    const std::size_t count = source_.read(into.first(std::min<u64>(into.size(), left_)));
    left_ -= count;
    return count;
  }
  [[nodiscard]] bool wait(std::chrono::milliseconds timeout) override {
    return left_ == 0 || source_.wait(timeout);
  }

 private:
  std::unique_ptr<Reader> owned_;
  Reader& source_;
  u64 left_;
};

}  // namespace statelane::inputs
