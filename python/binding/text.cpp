#include "text.h"

#include <algorithm>

#include "support/utf8.h"

namespace statelane::python {
namespace {

template <class Object>
Object owned(PyObject* made) {
  if (made == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<Object>(made);
}

u64 count_characters(std::string_view text) noexcept {
  return std::ranges::count_if(text, [](char byte) { return !utf8::is_continuation(byte); });
}

// Whether a buffer of this format holds pointers or wide characters, whose bytes are not the text
// that they stand for. In the format, the names of fields lie between colons.
bool hides_its_text(const char* format) noexcept {
  bool in_name = false;
  for (const char code : std::string_view(format == nullptr ? "" : format)) {
    in_name ^= code == ':';
    if (!in_name && (code == 'O' || code == 'w' || code == 'u')) return true;
  }
  return false;
}

}  // namespace

Text::Text(py::handle object) {
  py::object encoded;
  if (PyUnicode_Check(object.ptr())) {
    const Py_ssize_t length = PyUnicode_GetLength(object.ptr());
    if (PyUnicode_IS_ASCII(object.ptr())) {
      bytes_ = std::string_view(static_cast<const char*>(PyUnicode_DATA(object.ptr())), length);
      return;
    }
    wide_ = true;
    encoded = owned<py::object>(PyUnicode_AsEncodedString(object.ptr(), "utf-8", "surrogatepass"));
    object = encoded;
  }
  if (PyObject_GetBuffer(object.ptr(), &buffer_, PyBUF_ND | PyBUF_FORMAT) != 0) {
    // NumPy has no format for dates, but gives their bytes.
    PyErr_Clear();
    if (PyObject_GetBuffer(object.ptr(), &buffer_, PyBUF_SIMPLE) != 0)
      throw py::error_already_set();
  }
  if (hides_its_text(buffer_.format)) {
    PyBuffer_Release(&buffer_);
    throw py::type_error("an array of objects or of str cannot be scanned; scan each element");
  }
  bytes_ = std::string_view(static_cast<const char*>(buffer_.buf), buffer_.len);
}

u64 Text::character_at(u64 offset) {
  const bool inside = offset < bytes_.size() && utf8::is_continuation(bytes_[offset]);
  return characters_before(offset) - (inside ? 1 : 0);
}

u64 Text::characters_before(u64 offset) {
  constexpr u64 kBlock = 64;
  const u64 block = offset / kBlock;
  if (counts_.empty()) counts_.push_back(0);
  while (counts_.size() <= block) {
    const std::string_view next = bytes_.substr((counts_.size() - 1) * kBlock, kBlock);
    counts_.push_back(counts_.back() + count_characters(next));
  }
  return counts_[block] + count_characters(bytes_.substr(block * kBlock, offset % kBlock));
}

py::str readable(std::string_view text) {
  return owned<py::str>(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace"));
}

py::str path_text(std::string_view path) {
  return owned<py::str>(PyUnicode_DecodeFSDefaultAndSize(path.data(), std::ssize(path)));
}

py::list readable_list(const std::vector<std::string>& texts) {
  py::list list;
  for (const std::string& text : texts) list.append(readable(text));
  return list;
}

}  // namespace statelane::python
