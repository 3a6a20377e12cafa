// The Aho-Corasick machine is a DFA whose state is the longest end of the input that begins some
// string. With the strings `he` and `she`, the state after `ashe` is `she`, and it announces both.
//
// Here strings may hold classes, so the last bytes can fit several nodes of the trie at one depth.
// A state is therefore that set of nodes, together with its failure state: the state that the same
// bytes without the first would lead to. As in the plain algorithm, a state's row begins as a copy
// of its failure state's row.

#include "circuit/aho_corasick.h"

#include <map>

#include "automata/nfa.h"

namespace statelane::circuit {
namespace {

class DetectorBuilder {
 public:
  DetectorBuilder(const Automaton& mnfau, bool fold_case, bool backward) : backward_(backward) {
    for (u32 string = 0; string < mnfau.strings.size(); ++string) {
      u32 node = 0;
      std::vector<u32> labels(mnfau.strings[string].begin(), mnfau.strings[string].end());
      if (backward) std::ranges::reverse(labels);
      for (const u32 label : labels) {
        const ByteSet& set = mnfau.sets()[label];
        node = child(node, labels_.number_of(fold_case ? folded(set) : set));
      }
      if (trie_[node].signal == kNoSignal) trie_[node].signal = machine_.signals++;
      signal_of_.push_back(trie_[node].signal);
    }
    find_columns();
  }

  std::optional<Detector> build() {
    machine_.announcements.number_of({});
    states_.number_of(std::array<u32, 2>{});
    machine_.depth_of.push_back(0);
    for (u32 state = 0; state < states_.size(); ++state) {
      // A state takes some memory however few its columns are.
      if (u64{states_.size()} * std::max(machine_.dfa.columns(), 32U) > kMaxDetectorMoves) {
        return std::nullopt;
      }
      const std::vector<u32> key(states_[state].begin(), states_[state].end());
      add_announcement(state, key.front(), std::span(key).subspan(1));
      add_row(state, key.front(), std::span(key).subspan(1));
    }
    machine_.dfa.is_final.resize(states_.size());
    return Detector{std::move(machine_), std::move(signal_of_)};
  }

 private:
  static constexpr u32 kNoSignal = ~u32{0};

  struct TrieNode {
    std::map<u32, u32> children;  // by label
    u32 signal = kNoSignal;
  };

  u32 child(u32 node, u32 label) {
    const u32 found = trie_[node].children.try_emplace(label, trie_.size()).first->second;
    if (found == trie_.size()) trie_.emplace_back();
    return found;
  }

  void find_columns() {
    const automata::ByteClasses classes(automata::Nfa{.sets = labels_.sets()});
    machine_.column_of.assign(classes.class_of.begin(), classes.class_of.end());
    const u32 unused = backward_ ? 1 : 0;
    for (u32& column : machine_.column_of) column += unused;
    machine_.dfa.alphabet.columns = classes.examples.size() + unused;
    for (const ByteSet& set : labels_.sets()) {
      std::vector<u32>& columns = columns_of_.emplace_back();
      for (u32 column = 0; column < classes.examples.size(); ++column) {
        if (set.has(classes.examples[column])) columns.push_back(column + unused);
      }
    }
  }

  void add_announcement(u32 state, u32 failure, std::span<const u32> nodes) {
    const auto inherited =
        machine_.announcements[state == 0 ? 0 : machine_.announcement_of[failure]];
    std::vector<u32> signals(inherited.begin(), inherited.end());
    for (const u32 node : nodes) {
      if (trie_[node].signal != kNoSignal) signals.push_back(trie_[node].signal);
    }
    machine_.announcement_of.push_back(machine_.announcements.number_of(signals));
  }

  void add_row(u32 state, u32 failure, std::span<const u32> nodes) {
    const std::size_t columns = machine_.dfa.columns();
    machine_.dfa.next.resize((state + 1) * columns, backward_ ? automata::Dfa::kNone : 0);
    automata::Dfa::State* const row = &machine_.dfa.next[state * columns];
    if (state != 0 && !backward_) std::ranges::copy(machine_.dfa.row(failure), row);
    std::map<u32, std::vector<u32>> keys;  // by column
    for (const u32 node : nodes) {
      for (const auto& [label, next] : trie_[node].children) {
        for (const u32 column : columns_of_[label]) {
          keys.try_emplace(column, 1, backward_ ? state : row[column])
              .first->second.push_back(next);
        }
      }
    }
    for (const auto& [column, key] : keys) {
      row[column] = states_.number_of(key);
      machine_.depth_of.resize(states_.size(), machine_.depth_of[state] + 1);
    }
  }

  // Then a state inherits the announcement of its parent, which takes the failure state's place.
  bool backward_;
  automata::SetNumbers labels_;
  std::vector<TrieNode> trie_{1};
  std::vector<std::vector<u32>> columns_of_;  // by label
  automata::ListNumbers<u32> states_;         // each the failure state, then the nodes
  Machine machine_;
  std::vector<u32> signal_of_;
};

}  // namespace

std::optional<Detector> detector_of(const Automaton& mnfau, bool fold_case) {
  return DetectorBuilder(mnfau, fold_case, false).build();
}

std::optional<Detector> backward_detector_of(const Automaton& mnfau, bool fold_case) {
  return DetectorBuilder(mnfau, fold_case, true).build();
}

}  // namespace statelane::circuit
