// One reading of a pattern, left to right. Open groups are kept on a stack of its own, so nesting
// costs the caller's stack nothing.
#pragma once

#include <vector>

#include "syntax/builder.h"
#include "syntax/char_set.h"
#include "syntax/groups.h"
#include "syntax/lengths.h"

namespace statelane::syntax {

class Reader {
 public:
  Reader(const Cursor& start, Captures& captures, Forest& forest);

  // Returns the root.
  [[nodiscard]] Node read();
  // Their lengths can be checked only once every group is known.
  [[nodiscard]] std::span<const BehindBranch> behind_branches() const noexcept { return behind_; }
  [[nodiscard]] bool has_previous_end() const noexcept { return has_previous_end_; }

 private:
  // An open group. Its finished branches lie on the builder's stack, then the current one's items.
  struct Frame {
    Opening opening;
    Options outer;
    std::size_t position = 0;
    std::size_t first_branch = 0;
    std::size_t first_item = 0;
    u32 groups_before = 0;
    u32 groups_after = 0;  // the most that a finished branch reached
    bool in_look = false;
    bool in_look_behind = false;  // the innermost look-around is one
  };

  void skip_ignored();
  bool skip_extended();
  bool read_plain_text();
  void read_item();
  void read_bracket();
  void read_escape();
  [[nodiscard]] std::optional<Node> read_position_escape();
  [[nodiscard]] std::optional<Node> read_item_escape();
  void read_repeat(Node repeat, std::size_t start);

  void open_group();
  void end_branch();
  void next_branch();
  void close_group();

  void push(Node node, bool repeatable = true);
  void push(CharSet set);
  void push_character(u32 code);

  Cursor in_;
  Captures& captures_;
  Forest& forest_;
  Builder builder_;
  std::pmr::vector<Frame> frames_;
  std::pmr::vector<BehindBranch> behind_;
  bool quoting_ = false;
  bool has_previous_end_ = false;
  bool repeatable_ = false;  // the last item may take a quantifier
};

}  // namespace statelane::syntax
