// Python's strings and buffers as bytes, and back.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "module.h"
#include "support/bytes.h"

namespace statelane::python {

// A str as UTF-8, or a buffer, which cannot be resized meanwhile. Making and ending one needs the
// interpreter's lock.
class Text {
 public:
  explicit Text(py::handle object);
  Text(const Text&) = delete;
  Text& operator=(const Text&) = delete;
  ~Text() { PyBuffer_Release(&buffer_); }

  [[nodiscard]] std::string_view bytes() const noexcept { return bytes_; }
  [[nodiscard]] bool is_short() const noexcept { return bytes_.size() < 2048; }

  // Byte offsets as indexes of the object. A span that splits a character takes it in whole.
  [[nodiscard]] u64 start_index(u64 offset) { return wide_ ? character_at(offset) : offset; }
  [[nodiscard]] u64 end_index(u64 offset) { return wide_ ? characters_before(offset) : offset; }

 private:
  u64 character_at(u64 offset);
  u64 characters_before(u64 offset);

  Py_buffer buffer_{};
  std::string_view bytes_;
  bool wide_ = false;        // some character has several bytes
  std::vector<u64> counts_;  // the characters before each block, as far as was needed
};

// With U+FFFD for what is not UTF-8.
[[nodiscard]] py::str readable(std::string_view text);
// As os.fsdecode() gives it.
[[nodiscard]] py::str path_text(std::string_view path);
[[nodiscard]] py::list readable_list(const std::vector<std::string>& texts);

}  // namespace statelane::python
