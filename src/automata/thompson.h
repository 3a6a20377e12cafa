// Thompson's construction: a pattern's tree becomes a graph, with UTF-8 spelled out as bytes. For
// example, `a\b` becomes 0 -[a]-> 1 -\b-> 2.
//
// The symbols of this graph are not bytes but tests: a set of bytes, an assertion or a look-around.
// pattern_graph.h turns it into a graph over bytes.
//
// The scanner has a construction of its own, in nfa.h, which does not spell out UTF-8 and so cannot
// be determinised ahead of time. Neither can take the other's place without renumbering states:
// stored streams hold the scanner's numbers, and `generate att --nfa` prints these.
#pragma once

#include <vector>

#include "automata/graph.h"
#include "automata/set_numbers.h"
#include "syntax/tree.h"

namespace statelane::automata {

struct ThompsonGraph {
  struct Test {
    enum class Kind : u8 { bytes, assertion, look };

    Kind kind = Kind::bytes;
    u32 value = 0;  // an index in `sets` or `looks`, or an Assertion
  };

  // The whole pattern, or the body of one look-around. No arc leads from one part to another.
  struct Part {
    u32 start = 0;
    u32 accept = 0;
    bool has_assertions = false;  // look-around counts as one
  };

  // The body matches all the text on its side, because it is padded with any bytes at the far end.
  struct Look {
    Part body;
    bool behind = false;
    bool negated = false;
  };

  Graph graph;  // only its arcs are used; an arc's symbol is an index in `tests`
  Part whole;
  std::vector<Test> tests;
  SetNumbers sets;
  std::vector<Look> looks;

  // The bytes that an arc reads. Its test must be of the kind `bytes`.
  [[nodiscard]] const ByteSet& bytes_of(const Graph::Arc& arc) const noexcept {
    return sets.sets()[tests[arc.first].value];
  }
};

inline constexpr u32 kMaxPatternStates = 4'000'000;

// Throws PatternError for what needs backtracking, for a look-behind that holds an assertion or
// lies in another look-around, and past kMaxPatternStates.
[[nodiscard]] ThompsonGraph thompson_graph(const syntax::Trees& trees, const syntax::Node& root);

}  // namespace statelane::automata
