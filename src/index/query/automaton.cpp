#include "index/query/automaton.h"

namespace statelane::indexing {

Next SuffixAutomaton::for_each_start(const Locus& locus, const StartHandler& handler) const {
  if (locus.occurrences == 0) return Next::proceed;
  std::vector<Branch> branches{{locus.state, locus.depth}};
  // Each state branches or is final, so a sound stream takes fewer than two steps an occurrence.
  for (u64 steps = 0; !branches.empty(); ++steps) {
    const Branch branch = branches.back();
    branches.pop_back();
    stream_.bits.require(branch.depth <= header_.text_size && steps <= 2 * u64{header_.text_size});
    const bool final = branch.state == kUnstoredSink || expand(branch, branches);
    if (final && handler(header_.text_size - branch.depth) == Next::stop) return Next::stop;
  }
  return Next::proceed;
}

}  // namespace statelane::indexing
