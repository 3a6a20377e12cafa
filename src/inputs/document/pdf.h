// The streams of a PDF file, decrypted and decompressed by qpdf. The file's own bytes are scanned
// beside them, so a stream that is stored as it is counts only if it is a container.
#pragma once

#include "inputs/container.h"
#include "inputs/content.h"

namespace statelane::inputs::document {

[[nodiscard]] bool is_pdf(Bytes head);
// The content is lasting.
[[nodiscard]] std::unique_ptr<Container> open_pdf(const std::shared_ptr<Content>& content);

}  // namespace statelane::inputs::document
