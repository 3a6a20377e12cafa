// Zip archives, read from start to end, so that one may come from a pipe or be cut short.
//
// libarchive is not used for the records. It stops at the first directory, hides the comments, and
// cannot read a bzip2 or LZMA member whose size follows its data.
#pragma once

#include "inputs/container.h"

namespace statelane::inputs::archive {

[[nodiscard]] bool is_zip(Bytes head);
[[nodiscard]] std::unique_ptr<Container> open_zip(std::unique_ptr<Reader> reader);

// A zip may follow other bytes, as in a self-extractor. These two functions find such a zip.

// The last record of a zip starts within so many bytes of its end.
inline constexpr std::size_t kZipTailSize = 22 + 0xFFFF;
// It takes up to this many bytes to tell the header of a member.
inline constexpr std::size_t kZipHeaderSize = 46;

// Whether `tail`, the last kZipTailSize bytes of a file or all of it, holds the end of a zip.
[[nodiscard]] bool ends_like_zip(Bytes tail) noexcept;
// The offset of the first plausible header of a member, or else the size of `bytes`. Near the end,
// an incomplete header counts if it is plausible so far.
[[nodiscard]] std::size_t find_zip_header(Bytes bytes) noexcept;

}  // namespace statelane::inputs::archive
