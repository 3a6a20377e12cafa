// A reader that lets a parser look at bytes before it consumes them.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "inputs/reader.h"

namespace statelane::inputs {

// To peek() and available(), an error of the source looks like the end of the input. So a parser
// first gets all the bytes that came before the error, and then asks for failure().
class BufferedReader final : public Reader {
 public:
  // `source` outlives it.
  explicit BufferedReader(Reader& source) noexcept : source_(source) {}
  explicit BufferedReader(std::unique_ptr<Reader> source) noexcept
      : owned_(std::move(source)), source_(*owned_) {}

  // The next `size` bytes, or fewer if the input ends first. The result stays valid until more
  // bytes are asked for.
  [[nodiscard]] std::string_view peek(std::size_t size) { return available(size).substr(0, size); }
  // The same, but with any further bytes that have already been read.
  [[nodiscard]] std::string_view available(std::size_t least = 1) {
    if (end_ - begin_ < least) fill(least);
    return {buffer_.data() + begin_, end_ - begin_};
  }
  [[nodiscard]] bool at_end() { return available().empty(); }
  // Consumes bytes that were just looked at.
  void skip(std::size_t size) noexcept {
    begin_ += size;
    offset_ += size;
  }

  // How many bytes have been consumed.
  [[nodiscard]] u64 offset() const noexcept { return offset_; }
  // What the source threw, or nothing.
  [[nodiscard]] const std::string& failure() const noexcept { return failure_; }

  // Unlike the functions above, it throws the source's error.
  [[nodiscard]] std::size_t read(std::span<u8> into) override;
  [[nodiscard]] bool wait(std::chrono::milliseconds timeout) override {
    return begin_ < end_ || ended_ || source_.wait(timeout);
  }

 private:
  void fill(std::size_t least);

  std::unique_ptr<Reader> owned_;
  Reader& source_;
  std::string buffer_;
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
  u64 offset_ = 0;
  bool ended_ = false;
  std::string failure_;
};

}  // namespace statelane::inputs
