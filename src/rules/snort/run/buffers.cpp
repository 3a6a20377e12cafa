#include "rules/snort/run/buffers.h"

#include <algorithm>

namespace statelane::rules::snort {
namespace {

void lower_names(std::string& lines) {
  bool in_name = true;
  for (char& byte : lines) {
    if (byte == ':' || byte == '\n') in_name = byte == '\n';
    if (in_name) byte = static_cast<char>(to_lower(byte));
  }
}

// It replaces `result`, which `text` may not point into.
void apply_transform(Transform transform, std::string_view text, std::string& result) {
  result = text;
  switch (transform) {
    case Transform::dot_prefix:
      result.insert(result.begin(), '.');
      break;
    case Transform::strip_whitespace:
      std::erase_if(result, is_space);
      break;
    case Transform::compress_whitespace:
      result.erase(std::unique(result.begin(), result.end(),
                               [](char a, char b) { return is_space(a) && is_space(b); }),
                   result.end());
      break;
    case Transform::lower_case:
      for (char& byte : result) byte = static_cast<char>(to_lower(byte));
      break;
    case Transform::upper_case:
      for (char& byte : result) byte = is_letter(byte) ? static_cast<char>(byte & ~0x20) : byte;
      break;
    case Transform::url_decode:
      capture::decode_escapes(text, true, result);
      break;
    case Transform::lower_case_names:
      lower_names(result);
      break;
    case Transform::path:
      result.resize(std::min(text.find('?'), text.size()));
      break;
    case Transform::query:
      result.erase(0, std::min(text.find('?'), text.size()) + 1);
      break;
  }
}

}  // namespace

void Buffers::fill(const Buffer& buffer, Slot& slot) {
  slot.round = round_;
  slot.view = capture::find_buffer(*buffer.type, buffer.argument, unit_, slot.storage);
  if (!slot.view) return;
  for (const Transform transform : buffer.transforms) {
    apply_transform(transform, slot.view->bytes, scratch_);
    slot.storage.swap(scratch_);
    slot.view->bytes = slot.storage;
  }
}

}  // namespace statelane::rules::snort
