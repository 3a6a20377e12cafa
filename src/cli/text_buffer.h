// Text that is written through a bare pointer, with one check of the room for many small pieces.
#pragma once

#include <algorithm>
#include <memory>
#include <string_view>

namespace statelane::cli {

class TextBuffer {
 public:
  // Returns the end of the text, with room for `size` more bytes.
  [[nodiscard]] char* room(std::size_t size) {
    if (size > capacity_ - size_) [[unlikely]] {
      grow(size_ + size);
    }
    return data_.get() + size_;
  }
  // `end` is in the room that was last asked for.
  void commit(const char* end) noexcept { size_ = end - data_.get(); }
  void append(std::string_view text) {
    commit(std::copy(text.begin(), text.end(), room(text.size())));
  }

  [[nodiscard]] std::string_view view() const noexcept { return {data_.get(), size_}; }
  void clear() noexcept { size_ = 0; }

 private:
  void grow(std::size_t size) {
    capacity_ = std::max(2 * size, std::size_t{1} << 16);
    auto data = std::make_unique_for_overwrite<char[]>(capacity_);
    std::copy_n(data_.get(), size_, data.get());
    data_ = std::move(data);
  }

  std::unique_ptr<char[]> data_;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

}  // namespace statelane::cli
