// The formats of inputs that hold others. This is the one place that knows them all.
#pragma once

#include <span>
#include <string_view>

#include "inputs/container.h"
#include "inputs/content.h"

namespace statelane::inputs {

struct ContainerFormat {
  enum class Role {
    compression,  // its one member is a file with no name
    archive,      // its members are files
    mail,         // its members are messages; it is text
    capture,      // its members are streams and messages of a network
    records,      // its members are pieces of text; it is text
  };

  std::string_view name;  // for --input-format
  Role role = Role::archive;
  // Whether content that begins so is of this format. Text comes in UTF-8, with no mark.
  bool (*detect)(Bytes head) = nullptr;
  // The reader is at the start. Throws Error, which gives the cause alone.
  std::unique_ptr<Container> (*open)(std::unique_ptr<Reader> reader) = nullptr;

  [[nodiscard]] bool is_text() const noexcept {
    return role == Role::mail || role == Role::records;
  }
};

// In the order in which they are tried.
[[nodiscard]] std::span<const ContainerFormat> container_formats();
// Throws Error if there is none of that name.
[[nodiscard]] const ContainerFormat& container_format(std::string_view name);

// Null if the content is no container. It waits a little for a pipe whose first bytes may be one's.
[[nodiscard]] const ContainerFormat* detect_container(Content& content);
// Whether the first line is like that of a mail header, which is too little to tell mail by.
[[nodiscard]] bool starts_like_header(Bytes head) noexcept;

}  // namespace statelane::inputs
