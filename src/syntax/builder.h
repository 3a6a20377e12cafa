// The stack of nodes that wait for their parent. It joins neighbouring characters into one text.
#pragma once

#include <array>
#include <memory_resource>
#include <vector>

#include "syntax/cursor.h"
#include "syntax/forest.h"

namespace statelane::syntax {

class Builder {
 public:
  explicit Builder(Forest& forest);

  void push(Node node);
  void push_character(u32 code, const Options& options);
  // One byte of text, whatever the encoding.
  void push_byte(u8 byte, bool caseless) {
    if (caseless != caseless_) flush();
    caseless_ = caseless;
    text_.push_back(static_cast<char>(byte));
    last_size_ = 1;
  }
  // Removes the last node or character.
  [[nodiscard]] Node pop();

  // The height of the stack. No text is joined across this point.
  [[nodiscard]] std::size_t mark();
  [[nodiscard]] std::span<const Node> above(std::size_t mark) const {
    return std::span(nodes_).subspan(mark);
  }
  // Replaces the nodes above `mark` with their sequence or choice.
  void reduce(Kind kind, std::size_t mark);

  // Memory that spares a pattern of usual size the heap.
  [[nodiscard]] std::pmr::memory_resource* arena() noexcept { return &arena_; }

 private:
  void flush();

  Forest& forest_;
  std::array<std::byte, 4096> space_;
  std::pmr::monotonic_buffer_resource arena_{space_.data(), space_.size(),
                                             std::pmr::new_delete_resource()};
  std::pmr::vector<Node> nodes_{&arena_};
  std::pmr::string text_{&arena_};  // comes after the last of `nodes_`
  std::size_t last_size_ = 0;       // of the last character in `text_`
  bool caseless_ = false;
};

}  // namespace statelane::syntax
