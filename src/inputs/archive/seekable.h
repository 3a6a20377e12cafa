// 7z, RAR, CAB and ISO 9660: archives that libarchive reads out of order, so their content has to
// be lasting.
#pragma once

#include "inputs/container.h"
#include "inputs/content.h"

namespace statelane::inputs::archive {

// An ISO image has its magic number at the end of this many bytes.
inline constexpr std::size_t kIsoHeadSize = 32774;

[[nodiscard]] bool is_7z(Bytes head);
[[nodiscard]] bool is_rar(Bytes head);
[[nodiscard]] bool is_cab(Bytes head);
[[nodiscard]] bool is_iso(Bytes head);

[[nodiscard]] std::unique_ptr<Container> open_7z(const std::shared_ptr<Content>& content);
[[nodiscard]] std::unique_ptr<Container> open_rar(const std::shared_ptr<Content>& content);
[[nodiscard]] std::unique_ptr<Container> open_cab(const std::shared_ptr<Content>& content);
[[nodiscard]] std::unique_ptr<Container> open_iso(const std::shared_ptr<Content>& content);

}  // namespace statelane::inputs::archive
