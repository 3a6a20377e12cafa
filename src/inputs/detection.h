// Tells the format of some content by its first bytes.
//
// The answer depends on those bytes alone, and never on how a pipe delivers them. That conflicts
// with scanning a live log at once, since a few lines cannot rule out every format. So when a pipe
// pauses too early to tell, one of two things happens. If the bytes so far look like the start of a
// container, we wait. Otherwise they are scanned as text now, and should later bytes show a
// container after all, it is opened from its start.
#pragma once

#include <memory>

#include "inputs/container_formats.h"

namespace statelane::inputs {

struct Detection {
  const ContainerFormat* format = nullptr;  // null if the content is no container
  bool is_final = true;                     // else it is no container so far
};

// If the answer may not be provisional, it waits as long as it takes.
[[nodiscard]] Detection detect_container(Content& content, bool may_be_provisional);

// A container that was found while some content was being read as text.
struct LateContainer {
  const ContainerFormat* format = nullptr;
  std::shared_ptr<Content> content;  // from the container's first byte
  std::string trouble;               // what else is to be reported after the text
};

// For content whose detection is not final. The reader gives all of it, but if it turns out to be a
// container, it sets `late` and ends early. `late` outlives the reader.
[[nodiscard]] std::unique_ptr<Reader> read_provisionally(std::shared_ptr<Content> content,
                                                         LateContainer& late);

// Whether the first line is like that of a mail header, which is too little to tell mail by.
[[nodiscard]] bool starts_like_header(Bytes head) noexcept;

}  // namespace statelane::inputs
