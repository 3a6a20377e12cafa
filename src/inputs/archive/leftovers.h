// For archives that are read from start to end: what to do with the bytes that are no member's.
#pragma once

#include <optional>
#include <string>

#include "inputs/buffered_reader.h"
#include "inputs/limited_reader.h"
#include "inputs/metadata.h"

namespace statelane::inputs::archive {

// Moves the next `size` bytes to the metadata. It returns false if the input ends first.
inline bool move_to_metadata(BufferedReader& input, u64 size, Metadata& metadata) {
  while (size != 0 && !input.at_end()) {
    const std::string_view bytes = input.available().substr(0, size);
    input.skip(bytes.size());
    size -= bytes.size();
    metadata.append(bytes);
  }
  return size == 0;
}

// Tapes and many archivers pad a file with zeros.
inline void skip_zeros(BufferedReader& input) {
  while (input.peek(1).starts_with('\0')) {
    const std::string_view bytes = input.available();
    input.skip(std::min(bytes.find_first_not_of('\0'), bytes.size()));
  }
}

// The rest of the input, if it is more than padding. After a proper end it may be another
// container, as in an initramfs. After damage it is only scanned as it is.
[[nodiscard]] inline std::optional<Member> rest_as_member(BufferedReader& input,
                                                          const std::string& format,
                                                          bool is_damaged) {
  skip_zeros(input);
  if (input.at_end()) return std::nullopt;
  auto reader = std::make_unique<LimitedReader>(input);
  if (is_damaged) return metadata_member("damaged " + format + " data", std::move(reader));
  return Member{{.part = "bytes after " + format}, std::move(reader), true};
}

}  // namespace statelane::inputs::archive
