// The automaton tells how often a string occurs without listing the places. So of the strings that
// a pattern requires, each shard can choose those that are rarest in its own text.

#include "index/pattern/candidates.h"

#include <algorithm>

namespace statelane::indexing {
namespace {

// Costs are counted in visits to a state. One takes about a microsecond, since it often reads a
// block of the file. The others are estimates from profiles of the index benchmark.
constexpr u64 kOccurrenceCost = 4;  // to find its offset, read the text there and try the pattern
constexpr u64 kBytesScannedPerVisit = 1000;
constexpr u64 kLeastBudget = 2000;
// To look for a rarer string would cost more than it could save.
constexpr u64 kRareEnough = 16;

struct Selection {
  std::vector<Locus> loci;
  u64 cost = 0;  // of all their occurrences
};

class Selector {
 public:
  explicit Selector(const SuffixAutomaton& automaton) : automaton_(automaton) {}

  // Takes the visits that it makes from `steps`. Returns nothing if they run out.
  std::optional<Selection> select(const Requirement& requirement, u64& steps) const {
    if (requirement.kind == Requirement::Kind::all) return cheapest(requirement.parts, steps);
    Selection selection;
    if (requirement.kind == Requirement::Kind::string) {
      if (!automaton_.search_classes(requirement.classes, steps, selection.loci))
        return std::nullopt;
      for (const Locus& locus : selection.loci)
        selection.cost += locus.occurrences * kOccurrenceCost;
    }
    for (const Requirement& part : requirement.parts) {
      const std::optional<Selection> more = select(part, steps);
      if (!more) return std::nullopt;
      selection.loci.insert(selection.loci.end(), more->loci.begin(), more->loci.end());
      selection.cost += more->cost;
    }
    return selection;
  }

 private:
  std::optional<Selection> cheapest(const std::vector<Requirement>& parts, u64& steps) const {
    std::optional<Selection> best;
    for (const Requirement& part : parts) {
      if (best && best->cost <= kRareEnough) break;
      const u64 allowed = std::min(steps, best ? best->cost : steps) / 2;
      u64 left = allowed;
      std::optional<Selection> selection = select(part, left);
      steps -= allowed - left;
      if (selection && (!best || selection->cost < best->cost)) best = std::move(selection);
    }
    return best;
  }

  const SuffixAutomaton& automaton_;
};

}  // namespace

Candidates find_candidates(const Shard& shard, std::span<const Requirement> requirements) {
  const SuffixAutomaton* automaton = shard.automaton();
  if (automaton == nullptr) return {};
  u64 budget = kLeastBudget + shard.sections().header().text_size / kBytesScannedPerVisit;
  std::vector<Selection> selections;
  for (const Requirement& requirement : requirements) {
    std::optional<Selection> selection = Selector(*automaton).select(requirement, budget);
    if (!selection || selection->cost > budget) return {.too_common = u32(selections.size())};
    budget -= selection->cost;
    selections.push_back(std::move(*selection));
  }
  Candidates found;
  for (u32 pattern = 0; pattern < selections.size(); ++pattern) {
    for (const Locus& locus : selections[pattern].loci) {
      automaton->for_each_start(locus, [&](u64 start) {
        found.places.push_back({shard.hit_at(start), pattern});
        return Next::proceed;
      });
    }
  }
  return found;
}

}  // namespace statelane::indexing
