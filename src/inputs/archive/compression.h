// Compressed files. Each is a container of one member, and may be several streams joined.
#pragma once

#include "inputs/container.h"

namespace statelane::inputs::archive {

[[nodiscard]] bool is_gzip(Bytes head);
[[nodiscard]] bool is_bzip2(Bytes head);
[[nodiscard]] bool is_xz(Bytes head);
[[nodiscard]] bool is_zstd(Bytes head);

// The member's reader gives all that a damaged file holds before the damage, and then throws.
[[nodiscard]] std::unique_ptr<Container> open_gzip(std::unique_ptr<Reader> reader);
[[nodiscard]] std::unique_ptr<Container> open_bzip2(std::unique_ptr<Reader> reader);
[[nodiscard]] std::unique_ptr<Container> open_xz(std::unique_ptr<Reader> reader);
[[nodiscard]] std::unique_ptr<Container> open_zstd(std::unique_ptr<Reader> reader);

}  // namespace statelane::inputs::archive
