// An OLE2 compound file as a container: an old Word, Excel or PowerPoint file, an Outlook message,
// an installer, or the macros of a newer Office file.
#pragma once

#include "inputs/container.h"
#include "inputs/content.h"

namespace statelane::inputs::document {

[[nodiscard]] bool is_office_file(Bytes head);
// The content is lasting.
[[nodiscard]] std::unique_ptr<Container> open_office_file(const std::shared_ptr<Content>& content);

}  // namespace statelane::inputs::document
