// The flat programs that verify one hit, as data. scan/program writes them, and programs-inl.h runs
// them.
//
// A program is a graph of instructions in one array, and reads the text either forward or
// backward. `ab[0-9]+(?:x|yz)` becomes:
//
//     text "ab" -> span [0-9]{1,} -> fork -> text "x"  -> accept
//                                         -> text "yz" -> accept
#pragma once

#include <array>

#include "scan/kernels/class_test.h"
#include "simulate/subject.h"
#include "syntax/tree.h"

namespace statelane::scan {

struct Instruction {
  enum class Op : u8 {
    fail,
    accept,
    text,       // `size` bytes, up to 8, compared at once
    byte,       // one byte of run.members
    optional,   // the same, if it is there; what follows cannot begin with it
    span,       // as many members as there are; what follows cannot begin with one
    last_span,  // any number of members, and then the program accepts
    search,     // any number of members after which the continuation can begin
    fork,       // tries `next`, then fork.other
    table,      // goes where the byte that lies `size` ahead leads
    assertion,  // `size` is the Assertion
    look,       // `size` is the node's mode
    character,  // one UTF-8 character
  };

  // The bytes as they lie in an 8-byte load that starts at the position, or backward, ends there.
  struct Text {
    u64 bytes;
    u64 care;
  };
  struct Run {
    u32 members;  // a ByteClass
    u32 min;
    u32 max;
    u32 search;  // a Search
  };
  // Each way is taken only if the next byte is in its ByteClass.
  struct Fork {
    u32 other;
    u32 next_begins;
    u32 other_begins;
  };
  struct Character {
    u32 ascii;  // a ByteClass
    u32 first_range;
    u32 ranges;
  };

  Op op = Op::fail;
  u8 size = 0;
  u32 next = 0;
  union {
    Text text{};
    Run run;
    Fork fork;
    Character character;
    u32 table;  // in the tables: 256 bytes that each pick one of the targets that follow them
    u32 body;   // of a look
  };
};
static_assert(sizeof(Instruction) == 24);

struct alignas(64) ByteClass {
  // The number of the class of all bytes.
  static constexpr u32 kAll = 0;

  ClassTest test;  // for vectors
  ByteSet set;     // for single bytes
};

// How a search finds the offsets at which its continuation may match, and what it has tried.
struct Search {
  static constexpr std::size_t kColumns = 3;

  // The stretch of members that the search last went through. Every continuation from it has been
  // tried, so a second path or a later hit that enters the stretch starts at its end. That keeps
  // `a.*b.*c` linear.
  struct Memo {
    u64 epoch = 0;
    std::int64_t entered = 0;
    std::int64_t reached = 0;
    std::int64_t result = 0;  // where a backward run through the stretch accepted
    bool accepted = false;
  };

  ClassTest first{};  // the continuation's first byte
  // The continuation's strings share 8 buckets, one bit each. For each of their first columns,
  // these give the buckets that allow a low nibble, and those that allow a high one.
  std::array<std::array<u8, 16>, 2 * kColumns> nibbles{};
  u32 least_width = 0;  // of the continuation
  bool has_nibbles = false;
  bool has_memo = false;
  Memo memo;
};

// A way that is yet to be tried.
struct Frame {
  u32 instruction;
  bool is_search;
  bool goes_on;  // the members continue past this vector
  std::int64_t position;
  u64 candidates;  // one bit for each offset of the vector at `position`
  std::int64_t entered;
  std::int64_t last;  // the furthest candidate that the search may take
};

// The arguments and results of running a program. Positions are offsets forward and negated offsets
// backward, so that they always grow.
struct ProgramRun {
  enum class Goal : u8 {
    any,       // stops at the first position that accepts
    nearest,   // the least position
    furthest,  // the greatest
    all,       // every one, in `found`
  };
  struct Stretch {
    u64 first;
    u64 last;
  };
  static constexpr std::int64_t kNoBound = std::int64_t{1} << 62;

  const Instruction* instructions = nullptr;
  const ByteClass* classes = nullptr;
  const u32* tables = nullptr;
  Search* searches = nullptr;
  const syntax::CodeRange* ranges = nullptr;
  std::span<Frame> stack;
  std::span<Stretch> found;

  simulate::Subject subject;
  std::int64_t floor = 0;     // a backward run consumes nothing before it
  std::int64_t lead = 0;      // the bytes that may be read before the text,
  std::int64_t readable = 0;  // and from its start on

  // These change with each run.
  u64 epoch = 0;  // the memos of other epochs are void
  std::int64_t fuel =
      0;  // in instructions and vectors; if it is negative afterwards, the run gave up
  std::int64_t bound = 0;    // only lower positions are wanted
  std::int64_t result = 0;   // the position that the goal asks for
  std::size_t count = 0;     // in `found`
  bool touched_end = false;  // more bytes of a stream could add to the result
};

}  // namespace statelane::scan
