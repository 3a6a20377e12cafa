// tar, cpio and ar: archives that store a header and then the plain bytes of each file. They are
// read from start to end, so they may come from a pipe, and one that is cut short gives its start.
#pragma once

#include "inputs/container.h"

namespace statelane::inputs::archive {

[[nodiscard]] bool is_tar(Bytes head);
[[nodiscard]] bool is_cpio(Bytes head);
[[nodiscard]] bool is_ar(Bytes head);  // a Debian package is one
// Whether `head` ends within what looks like the first header of one of them.
[[nodiscard]] bool may_become_header(Bytes head) noexcept;

[[nodiscard]] std::unique_ptr<Container> open_tar(std::unique_ptr<Reader> reader);
[[nodiscard]] std::unique_ptr<Container> open_cpio(std::unique_ptr<Reader> reader);
[[nodiscard]] std::unique_ptr<Container> open_ar(std::unique_ptr<Reader> reader);

}  // namespace statelane::inputs::archive
