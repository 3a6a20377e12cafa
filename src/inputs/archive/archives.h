// Archives of named files. They are read from the start, so one that is cut short gives its start.
#pragma once

#include "inputs/container.h"

namespace statelane::inputs::archive {

[[nodiscard]] bool is_tar(Bytes head);
[[nodiscard]] bool is_zip(Bytes head);

[[nodiscard]] std::unique_ptr<Container> open_tar(std::unique_ptr<Reader> reader);
[[nodiscard]] std::unique_ptr<Container> open_zip(std::unique_ptr<Reader> reader);

}  // namespace statelane::inputs::archive
