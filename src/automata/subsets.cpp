// The subset construction. A state of the DFA is the set of NFA states that the input so far can
// reach. For `[ab]*ab`, the set after `a` is {in the loop, before b}, and reading `b` leads from it
// to {in the loop, final}.
//
// Many sets may accept the same strings, and for some patterns exponentially many do. So a
// construction that grows large starts again, this time leaving out of each set the states that
// another member makes redundant; see subsumption.h.

#include "automata/subsets.h"

#include <fmt/core.h>

#include "automata/list_numbers.h"
#include "automata/subsumption.h"

namespace statelane::automata {
namespace {

class SubsetBuilder {
 public:
  SubsetBuilder(const Graph& graph, u32 max_states, Subsumption* subsumption = nullptr)
      : graph_(graph),
        subsumption_(subsumption),
        max_states_(max_states),
        closed_in_(graph.states()),
        bits_(graph.states() / 64 + 1),
        targets_(graph.alphabet.columns) {}

  Dfa build() {
    dfa_.alphabet = graph_.alphabet;
    state_of(graph_.initial);
    for (u32 state = 0; state < sets_.size(); ++state) add_row(state);
    return std::move(dfa_);
  }

  // After build(), the NFA states that a state of the DFA stands for.
  [[nodiscard]] std::span<const u32> members_of(u32 state) const noexcept { return sets_[state]; }

 private:
  // A few states with huge sets could take minutes, so the limit bounds the work as well.
  static constexpr u64 kMembersAState = 64;
  static constexpr u64 kVisitsAState = 256;
  static constexpr u64 kLeastAllowance = 100'000;
  static constexpr u64 kMaxMembers = u64{1} << 31;

  void add_row(u32 state) {
    bool accepts = false;
    for (const u32 member : sets_[state]) {
      accepts |= graph_.is_final[member] != 0;
      for (const Graph::Arc& arc : graph_.arcs_of(member)) {
        if (arc.is_empty()) continue;
        for (u32 column = arc.first; column <= arc.last; ++column) {
          targets_[column].push_back(arc.target);
        }
      }
    }
    dfa_.is_final.push_back(accepts ? 1 : 0);
    for (std::size_t column = 0; column < targets_.size(); ++column) {
      const std::vector<u32>& targets = targets_[column];
      if (targets.empty()) {
        dfa_.next.push_back(Dfa::kNone);
      } else {
        const bool as_before = column > 0 && targets == targets_[column - 1];
        dfa_.next.push_back(as_before ? dfa_.next.back() : state_of(targets));
      }
    }
    for (std::vector<u32>& targets : targets_) targets.clear();
  }

  Dfa::State state_of(std::span<const u32> seeds) {
    close(seeds);
    if (subsumption_ != nullptr) subsumption_->prune(members_);
    const u32 state = sets_.number_of(members_);
    if (sets_.size() > max_states_) {
      throw TooManyStates(fmt::format("the DFA would pass the limit of {} states", max_states_));
    }
    const u64 allowed = std::max<u64>(max_states_, kLeastAllowance);
    if (sets_.items().size() > std::min(kMaxMembers, kMembersAState * allowed) ||
        visits_ > kVisitsAState * allowed) {
      throw TooManyStates(fmt::format(
          "the first {} states of the DFA took all the work that the limit of {} states allows",
          sets_.size(), max_states_));
    }
    check_table_size(sets_.size(), targets_.size());
    return static_cast<Dfa::State>(state);
  }

  // Follows the empty moves. A state that only passes on is left out, so that more sets are equal.
  void close(std::span<const u32> seeds) {
    ++closures_;
    members_.clear();
    stack_.assign(seeds.rbegin(), seeds.rend());
    while (!stack_.empty()) {
      const u32 state = stack_.back();
      stack_.pop_back();
      ++visits_;
      if (closed_in_[state] == closures_) continue;
      closed_in_[state] = closures_;
      bool matters = graph_.is_final[state] != 0;
      for (const Graph::Arc& arc : graph_.arcs_of(state)) {
        if (arc.is_empty()) stack_.push_back(arc.target);
        matters |= !arc.is_empty();
      }
      if (matters) members_.push_back(state);
    }
    if (!std::ranges::is_sorted(members_)) sort_members();
  }

  // Where they are many, a pass over a bit for each state is faster than comparing them.
  void sort_members() {
    if (members_.size() < 32 + bits_.size() / 16) {
      std::ranges::sort(members_);
      return;
    }
    for (const u32 member : members_) bits_[member / 64] |= u64{1} << member % 64;
    members_.clear();
    for (u32 word = 0; word < bits_.size(); ++word) {
      for (u64& bits = bits_[word]; bits != 0; bits &= bits - 1) {
        members_.push_back(word * 64 + std::countr_zero(bits));
      }
    }
  }

  const Graph& graph_;
  Subsumption* subsumption_;
  u32 max_states_;
  Dfa dfa_;
  ListNumbers<u32> sets_;
  u64 visits_ = 0;
  u32 closures_ = 0;            // at most one for each entry of the table
  std::vector<u32> closed_in_;  // for each state, the last closure that it was in
  std::vector<u64> bits_;
  std::vector<std::vector<u32>> targets_;  // by column
  std::vector<u32> members_;
  std::vector<u32> stack_;
};

}  // namespace

Dfa determinised(const Graph& graph, u32 max_states) {
  // Up to here, finding the redundant states would cost more than it saves.
  constexpr u32 kSmallDfa = 10'000;
  if (graph.states() > Subsumption::kMaxGraphStates)
    return SubsetBuilder(graph, max_states).build();
  try {
    return SubsetBuilder(graph, std::min(max_states, kSmallDfa)).build();
  } catch (const TooManyStates&) {
    std::optional<Subsumption> subsumption = Subsumption::of(graph);
    if (!subsumption && max_states <= kSmallDfa) throw;
    return SubsetBuilder(graph, max_states, subsumption ? &*subsumption : nullptr).build();
  }
}

LabelledDfa determinised(const Graph& graph, std::span<const u32> labels, u32 max_states) {
  SubsetBuilder builder(graph, max_states);
  LabelledDfa result{builder.build()};
  for (u32 state = 0; state < result.dfa.states(); ++state) {
    u32& least = result.labels.emplace_back(kNoLabel);
    for (const u32 member : builder.members_of(state)) {
      if (graph.is_final[member] != 0) least = std::min(least, labels[member]);
    }
  }
  return result;
}

}  // namespace statelane::automata
