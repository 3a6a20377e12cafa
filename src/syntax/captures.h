// The numbers and names of groups, and the back-references to them.
#pragma once

#include <optional>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "syntax/cursor.h"
#include "syntax/parser.h"

namespace statelane::syntax {

// Reads a group's name and the mark that closes it.
[[nodiscard]] std::string_view read_name(Cursor& in, char closer);

// A reference may come before its group, so a pattern that has any is read twice: first to learn
// the groups, then to resolve the references.
class Captures {
 public:
  // Returns the new group's number. The name, if any, lies in the cursor's text.
  u32 open(const Cursor& in, std::string_view name);
  // The number of the latest group. A branch reset sets it back.
  [[nodiscard]] u32 latest() const noexcept { return latest_; }
  void set_latest(u32 number) noexcept { latest_ = number; }

  // The cursor is past a backslash. Reads nothing if the escape is not a back-reference.
  [[nodiscard]] std::optional<Node> read_reference(Cursor& in);
  // The cursor is at the name; `start` is where the reference began.
  [[nodiscard]] Node read_named_reference(Cursor& in, char closer, std::size_t start);

  [[nodiscard]] bool has_references() const noexcept { return has_references_; }
  void start_second_reading() noexcept;

  [[nodiscard]] u32 highest() const noexcept { return highest_; }
  [[nodiscard]] std::vector<GroupName> take_names() noexcept { return std::move(names_); }

 private:
  struct Use {
    u32 index = 0;  // of the first in `names_`
    bool shared = false;
  };

  void add_name(const Cursor& in, std::string_view name);
  Node read_g_reference(Cursor& in, std::size_t start);
  Node numbered(const Cursor& in, u32 number, std::size_t start);

  u32 latest_ = 0;
  u32 highest_ = 0;
  bool has_references_ = false;
  bool second_reading_ = false;
  std::vector<GroupName> names_;
  std::vector<std::string_view> name_of_;  // by number
  std::unordered_map<std::string_view, Use> uses_;
};

}  // namespace statelane::syntax
