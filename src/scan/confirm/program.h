// A rule's tree, made ready to run: one step for each node, with all that it needs in one cache
// line. It runs in either direction and from any node, so every site of the rule shares it.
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
  // By direction: what comes next cannot begin with a byte of the run, so only its far end counts.
  std::array<bool, 2> takes_all{};
  u32 parent = kNone;
  u32 first = 0;  // its first child, or its place in the database's text or ranges
  u32 count = 0;  // of children, bytes or ranges
  u32 min = 0;
  u32 max = 0;
  u32 guards = 0;  // a choice's first in Program::guards
  union {
    ClassTest test{};  // of a run; for characters, the ASCII ones
    Head head;
  };
};
static_assert(sizeof(Step) == 64);

struct Program {
  Program(Image image, u32 rule);

  [[nodiscard]] const Step& root() const noexcept { return steps.back(); }
  [[nodiscard]] std::size_t memory() const noexcept { return memory_of(steps, guards); }

  u32 first_node;  // the database's number for steps[0]
  std::vector<Step> steps;
  // For each branch of each choice, forward and then backward: the bytes that it can begin with,
  // or all if it can be empty.
  std::vector<ByteSet> guards;
};

}  // namespace statelane::scan
