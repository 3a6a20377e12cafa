// Finds the NFA states that others make redundant. A state subsumes another if it can imitate each
// of the other's moves, and is final whenever the other is. (The literature calls this the
// simulation preorder.) A set of states accepts the same strings without its subsumed members.
//
// In `[ac]{0,20}a[ac]{0,20}`, each `a` that is read starts a new count to 20, so the plain subset
// construction meets about a million sets of counts. The youngest count subsumes all the others,
// which leaves a few hundred sets.
#pragma once

#include <optional>
#include <vector>

#include "automata/graph.h"

namespace statelane::automata {

class Subsumption {
 public:
  // The relation takes a bit for each pair of states, which is 8 MiB at this size.
  static constexpr u32 kMaxGraphStates = 8192;

  // Nothing if no state subsumes another, or if finding out would take more than about a second.
  // The graph has at most kMaxGraphStates.
  [[nodiscard]] static std::optional<Subsumption> of(const Graph& graph);

  // Removes the subsumed members of a set that is closed under empty moves, and keeps the order of
  // the rest. Of states that subsume each other, one stays.
  void prune(std::vector<u32>& members);

 private:
  Subsumption(std::size_t words, std::vector<u64> better)
      : words_(words), better_(std::move(better)), present_(words) {}

  std::size_t words_;         // in a row of bits, with a bit for each state
  std::vector<u64> better_;   // for each state, the row of the states that make it redundant
  std::vector<u64> present_;  // the row of the set that is being pruned
};

}  // namespace statelane::automata
