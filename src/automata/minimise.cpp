// Hopcroft's algorithm. The states begin in one block for each kind of result. A block is split
// whenever, on some symbol, only some of its states move into another block. For example, in the
// DFA of `ab|cb` nothing ever separates the states after `a` and after `c`, so they become one
// state.
//
// Only the smaller half of a split has to be examined again, so each arc is seen log(states) times.
// A missing move is never examined, so no sink state is added.

#include "automata/minimise.h"

#include <map>
#include <numeric>

namespace statelane::automata {
namespace {

// The entries of the table that name each state.
class Incoming {
 public:
  explicit Incoming(const Dfa& dfa) : first_(dfa.states() + 1) {
    for (const Dfa::State target : dfa.next) {
      if (target != Dfa::kNone) ++first_[target];
    }
    std::partial_sum(first_.begin(), first_.end(), first_.begin());
    entries_.resize(first_.back());
    for (u32 entry = 0; entry < dfa.next.size(); ++entry) {
      if (dfa.next[entry] != Dfa::kNone) entries_[--first_[dfa.next[entry]]] = entry;
    }
  }

  [[nodiscard]] std::span<const u32> of(u32 state) const noexcept {
    return std::span(entries_).subspan(first_[state], first_[state + 1] - first_[state]);
  }

 private:
  std::vector<u32> first_;
  std::vector<u32> entries_;
};

// The members of a block are neighbours in one array.
class Partition {
 public:
  explicit Partition(u32 states) : members_(states), block_of_(states), blocks_{{0, states, 0}} {
    std::iota(members_.begin(), members_.end(), 0);
    place_of_ = members_;
  }

  [[nodiscard]] u32 size() const noexcept { return static_cast<u32>(blocks_.size()); }
  [[nodiscard]] u32 block_of(u32 state) const noexcept { return block_of_[state]; }
  [[nodiscard]] std::span<const u32> members(u32 block) const noexcept {
    return {members_.data() + blocks_[block].begin, members_.data() + blocks_[block].end};
  }

  // Separates these distinct states from the rest of their blocks. The smaller half of each block
  // gets a new number.
  void split(std::span<const u32> states) {
    for (const u32 state : states) mark(state);
    for (const u32 number : touched_) {
      Block& block = blocks_[number];
      const u32 middle = block.begin + block.marked;
      block.marked = 0;
      if (middle == block.end) continue;
      const bool front = middle - block.begin <= block.end - middle;
      const Block part{front ? block.begin : middle, front ? middle : block.end, 0};
      (front ? block.begin : block.end) = middle;
      for (u32 place = part.begin; place < part.end; ++place) block_of_[members_[place]] = size();
      blocks_.push_back(part);
    }
    touched_.clear();
  }

 private:
  struct Block {
    u32 begin;
    u32 end;
    u32 marked;  // they lie at its front
  };

  void mark(u32 state) {
    Block& block = blocks_[block_of_[state]];
    if (block.marked == 0) touched_.push_back(block_of_[state]);
    const u32 from = place_of_[state];
    const u32 to = block.begin + block.marked++;
    std::swap(members_[from], members_[to]);
    place_of_[members_[from]] = from;
    place_of_[state] = to;
  }

  std::vector<u32> members_;
  std::vector<u32> place_of_;
  std::vector<u32> block_of_;
  std::vector<Block> blocks_;
  std::vector<u32> touched_;
};

std::vector<u32> final_states(const Dfa& dfa) {
  std::vector<u32> states;
  for (u32 state = 0; state < dfa.states(); ++state) {
    if (dfa.is_final[state] != 0) states.push_back(state);
  }
  return states;
}

// The states that lie on some accepted string's path.
std::vector<Dfa::State> useful_states(const Dfa& dfa) {
  const Incoming incoming(dfa);
  std::vector<u32> found = final_states(dfa);
  std::vector<u8> leads_to_final = dfa.is_final;
  for (std::size_t i = 0; i < found.size(); ++i) {
    for (const u32 entry : incoming.of(found[i])) {
      const u32 source = entry / dfa.columns();
      if (leads_to_final[source] == 0) found.push_back(source);
      leads_to_final[source] = 1;
    }
  }
  std::vector<Dfa::State> states = breadth_first(dfa);
  std::erase_if(states, [&](Dfa::State state) { return leads_to_final[state] == 0; });
  return states;
}

Partition equivalent_states(const Dfa& dfa, std::span<const u32> labels) {
  const Incoming incoming(dfa);
  Partition partition(dfa.states());
  partition.split(final_states(dfa));
  std::map<u32, std::vector<u32>> by_label;
  for (u32 state = 0; state < labels.size(); ++state) by_label[labels[state]].push_back(state);
  for (const auto& [label, states] : by_label) partition.split(states);
  std::vector<std::vector<u32>> sources(dfa.columns());
  std::vector<u32> used_columns;
  for (u32 block = 0; block < partition.size(); ++block) {
    for (const u32 state : partition.members(block)) {
      for (const u32 entry : incoming.of(state)) {
        const u32 column = entry % dfa.columns();
        if (sources[column].empty()) used_columns.push_back(column);
        sources[column].push_back(entry / dfa.columns());
      }
    }
    for (const u32 column : used_columns) {
      partition.split(sources[column]);
      sources[column].clear();
    }
    used_columns.clear();
  }
  return partition;
}

std::vector<u32> labels_in_order(std::span<const u32> labels, std::span<const Dfa::State> order) {
  std::vector<u32> result;
  for (std::size_t i = 0; i < order.size() && !labels.empty(); ++i) {
    result.push_back(labels[order[i]]);
  }
  return result;
}

// `labels` may be empty.
LabelledDfa minimise(const Dfa& dfa, std::span<const u32> labels) {
  const std::vector<Dfa::State> useful = useful_states(dfa);
  if (useful.empty()) return {{dfa.alphabet, 0, std::vector(dfa.columns(), Dfa::kNone), {0}}, {0}};
  Dfa trimmed = renumbered(dfa, useful);
  const std::vector<u32> trimmed_labels = labels_in_order(labels, useful);
  const Partition partition = equivalent_states(trimmed, trimmed_labels);
  // Once all moves go to one state of each block, the others cannot be reached.
  const auto leader_of = [&](Dfa::State state) {
    if (state == Dfa::kNone) return state;
    return static_cast<Dfa::State>(partition.members(partition.block_of(state)).front());
  };
  trimmed.start = leader_of(trimmed.start);
  std::ranges::transform(trimmed.next, trimmed.next.begin(), leader_of);
  const std::vector<Dfa::State> leaders = breadth_first(trimmed);
  return {renumbered(trimmed, leaders), labels_in_order(trimmed_labels, leaders)};
}

}  // namespace

Dfa minimised(const Dfa& dfa) { return minimise(dfa, {}).dfa; }

LabelledDfa minimised(const LabelledDfa& labelled) {
  return minimise(labelled.dfa, labelled.labels);
}

}  // namespace statelane::automata
