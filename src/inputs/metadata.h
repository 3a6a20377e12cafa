// Gathers the bytes of a container that belong to none of its members: headers, names, comments,
// padding and damaged stretches. They are scanned as one more member, so that opening a container
// hides nothing that a scan of its own bytes would find.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "inputs/container.h"
#include "inputs/file.h"

namespace statelane::inputs {

class Metadata {
 public:
  // The member is named `name`, and any later ones "name 2", "name 3" and so on.
  explicit Metadata(std::string name) : name_(std::move(name)) {}

  // A long run of zeros is shortened. It throws Error if a temporary file is needed and fails.
  void append(std::string_view bytes);
  // The same, and then a line break, unless there are no bytes.
  void append_line(std::string_view bytes);

  // A container that streams should then call take() at its next boundary, to bound the memory.
  [[nodiscard]] bool is_large() const noexcept { return file_ || held_.size() >= kLarge; }
  // The zeros at the end of all that was appended.
  [[nodiscard]] u64 trailing_zeros() const noexcept { return zeros_; }

  // The bytes since the last call, if there are any.
  [[nodiscard]] std::optional<Member> take();

 private:
  static constexpr std::size_t kLarge = std::size_t{1} << 20;

  std::string name_;
  u64 taken_ = 0;
  std::shared_ptr<File> file_;  // the bytes before `held_`, if they were too many for memory
  u64 in_file_ = 0;
  std::string held_;
  u64 zeros_ = 0;
};

// Gives the members of `inner`, and then `metadata`, which is filled while they are read.
[[nodiscard]] std::unique_ptr<Container> followed_by(std::unique_ptr<Container> inner,
                                                     std::shared_ptr<Metadata> metadata);

// A member that only patterns see.
[[nodiscard]] Member metadata_member(std::string name, std::unique_ptr<Reader> reader);

}  // namespace statelane::inputs
