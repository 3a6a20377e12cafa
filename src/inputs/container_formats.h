// The formats of inputs that hold others. This is the one place that knows them all.
#pragma once

#include <span>
#include <string_view>

#include "inputs/container.h"
#include "inputs/content.h"

namespace statelane::inputs {

struct ContainerFormat {
  enum class Role {
    compression,  // its first member is a file with no name
    archive,      // its members are files
    document,     // its members are files, and its own bytes are scanned as text too
    office,       // its members are files, which byte signatures open by themselves
    mail,         // its members are messages; it is text
    capture,      // its members are streams and messages of a network
    records,      // its members are pieces of text; it is text
  };

  std::string_view name;  // for --input-format
  Role role = Role::archive;
  // Whether content that begins so is of this format. Text comes in UTF-8, with no mark.
  bool (*detect)(Bytes head) = nullptr;
  // A format has one of these two. The first reads from the start to the end, and the second gets
  // content that is lasting. Both throw Error, which gives the cause alone.
  std::unique_ptr<Container> (*open)(std::unique_ptr<Reader> reader) = nullptr;
  std::unique_ptr<Container> (*open_lasting)(const std::shared_ptr<Content>& content) = nullptr;

  [[nodiscard]] bool is_text() const noexcept {
    return role == Role::mail || role == Role::records;
  }
};

// In the order in which they are tried.
[[nodiscard]] std::span<const ContainerFormat> container_formats();
// Throws Error if there is none of that name.
[[nodiscard]] const ContainerFormat& container_format(std::string_view name);

}  // namespace statelane::inputs
