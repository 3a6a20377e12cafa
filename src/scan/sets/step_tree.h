// A rule's tree, made ready for the set matcher: one step for each node, with all that it needs in
// one cache line. It runs in either direction and from any node, so every site of the rule shares
// it.
#pragma once

#include <vector>

#include "scan/database/image.h"
#include "scan/kernels/kernels.h"

namespace statelane::scan {

struct alignas(64) Step {
  enum class Op : u8 { text, run, assertion, characters, sequence, choice, loop, look };

  // The first 16 bytes of a text.
  struct Head {
    std::array<u64, 2> bytes;
    std::array<u64, 2> care;
  };

  Op op = Op::sequence;
  u8 mode = 0;              // as in its node
  bool everything = false;  // a run of any bytes
  // By direction: from one offset it mostly leads to at most one that is of any use. For a repeat,
  // what comes next cannot begin as its body does, so only its far end counts.
  std::array<bool, 2> narrow{};
  u32 parent = kNone;
  u32 first = 0;  // its first child, or its place in the database's text or ranges
  u32 count = 0;  // of children, bytes or ranges
  u32 min = 0;
  u32 max = 0;
  u32 guards = 0;  // a choice's or loop's first in StepTree::guards
  union {
    ClassTest test{};  // of a run; for characters, the ASCII ones
    Head head;
  };
};
static_assert(sizeof(Step) == 64);

// Which of 16 branches may begin with a byte.
struct alignas(64) Guard {
  std::array<u16, 16> by_low_nibble{};
  std::array<u16, 16> by_high_nibble{};

  [[nodiscard]] unsigned branches(u8 byte) const noexcept {
    return by_low_nibble[byte & 15] & by_high_nibble[byte >> 4];
  }
};

struct StepTree {
  StepTree(Image image, u32 rule);

  [[nodiscard]] const Step& root() const noexcept { return steps.back(); }
  [[nodiscard]] std::size_t memory() const noexcept { return memory_of(steps, states, guards); }

  u32 first_node;  // the database's number for steps[0]
  bool has_characters = false;
  std::vector<Step> steps;
  std::vector<u32> states;    // that each step has in the rule's NFA
  std::vector<Guard> guards;  // forward and backward by turns
};

}  // namespace statelane::scan
