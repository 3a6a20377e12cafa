// Compressed files, and RPM packages, which are a header and then a compressed file.
//
// The first member of each has no name, and is the content. A file may be several streams joined.
// After the content come the names and comments that the file stores, and any bytes after its end.
#pragma once

#include "inputs/container.h"

namespace statelane::inputs::archive {

[[nodiscard]] bool is_gzip(Bytes head);
[[nodiscard]] bool is_bzip2(Bytes head);
[[nodiscard]] bool is_xz(Bytes head);
[[nodiscard]] bool is_lzma(Bytes head);
[[nodiscard]] bool is_zstd(Bytes head);
[[nodiscard]] bool is_lz4(Bytes head);
[[nodiscard]] bool is_rpm(Bytes head);
// zstd and lz4 share a kind of frame that holds other programs' data, and may begin with one.
[[nodiscard]] bool starts_with_skippable_frame(Bytes head) noexcept;

// The content's reader gives all that a damaged file holds before the damage, and then throws.
[[nodiscard]] std::unique_ptr<Container> open_gzip(std::unique_ptr<Reader> reader);
[[nodiscard]] std::unique_ptr<Container> open_bzip2(std::unique_ptr<Reader> reader);
[[nodiscard]] std::unique_ptr<Container> open_xz(std::unique_ptr<Reader> reader);
[[nodiscard]] std::unique_ptr<Container> open_lzma(std::unique_ptr<Reader> reader);
[[nodiscard]] std::unique_ptr<Container> open_zstd(std::unique_ptr<Reader> reader);
[[nodiscard]] std::unique_ptr<Container> open_lz4(std::unique_ptr<Reader> reader);
[[nodiscard]] std::unique_ptr<Container> open_rpm(std::unique_ptr<Reader> reader);

}  // namespace statelane::inputs::archive
