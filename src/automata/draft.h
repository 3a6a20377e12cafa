// A pattern as states and edges over bytes, with UTF-8 spelled out. Some edges still ask about the
// text around them; pattern_graph.h takes those out.
#pragma once

#include <vector>

#include "syntax/tree.h"

namespace statelane::automata {

struct Draft {
  struct Edge {
    enum class Kind : u8 { empty, bytes, assertion, look };

    Kind kind = Kind::empty;
    u32 value = 0;  // an index in `sets` or `looks`, or an Assertion
    u32 target = 0;
  };

  // The pattern or the body of a look-around. No edge leads from one part to another.
  struct Part {
    u32 start = 0;
    u32 accept = 0;
    bool asks = false;  // it has an assertion or a look
  };

  // Its body matches all the text on its side: it is padded with any bytes at the far end.
  struct Look {
    Part body;
    bool behind = false;
    bool negated = false;
  };

  Part whole;
  std::vector<std::vector<Edge>> edges;  // by state
  std::vector<ByteSet> sets;
  std::vector<Look> looks;
};

inline constexpr u32 kMaxDraftStates = 4'000'000;

// Throws PatternError for what needs backtracking, for a look-behind that holds an assertion or
// lies in another look-around, and past kMaxDraftStates.
[[nodiscard]] Draft draft_of(const syntax::Trees& trees, const syntax::Node& root);

}  // namespace statelane::automata
