// Readers of bytes that are in memory.
#pragma once

#include <algorithm>
#include <string>
#include <utility>

#include "inputs/reader.h"

namespace statelane::inputs {

// The bytes outlive it.
class BytesReader : public Reader {
 public:
  explicit BytesReader(Bytes bytes = {}) noexcept : rest_(bytes) {}

  [[nodiscard]] std::size_t read(std::span<u8> into) override {
    const std::size_t count = std::min(into.size(), rest_.size());
    std::copy_n(rest_.begin(), count, into.begin());
    rest_ = rest_.subspan(count);
    return count;
  }
  [[nodiscard]] bool wait(std::chrono::milliseconds /*timeout*/) override { return true; }

 private:
  Bytes rest_;
};

class StringReader final : public Reader {
 public:
  explicit StringReader(std::string text) : text_(std::move(text)), reader_(bytes_of(text_)) {}
  StringReader(const StringReader&) = delete;
  StringReader& operator=(const StringReader&) = delete;

  [[nodiscard]] std::size_t read(std::span<u8> into) override { return reader_.read(into); }
  [[nodiscard]] bool wait(std::chrono::milliseconds /*timeout*/) override { return true; }

 private:
  std::string text_;
  BytesReader reader_;
};

}  // namespace statelane::inputs
