// It begins by assuming that any state can imitate any other, as far as being final allows, and
// strikes out pairs until none is left to strike. If p moves to t on some symbol, then a state can
// imitate p only if, on that symbol, it moves to a state that can imitate t.

#include "automata/subsumption.h"

#include <deque>

namespace statelane::automata {
namespace {

bool has_bit(const u64* row, u32 state) { return (row[state / 64] >> state % 64 & 1) != 0; }
void set_bit(u64* row, u32 state) { row[state / 64] |= u64{1} << state % 64; }

class Imitators {
 public:
  explicit Imitators(const Graph& graph)
      : graph_(graph),
        words_(graph.states() / 64 + 1),
        rows_(graph.states() * words_),
        incoming_(graph.states()) {}

  // Returns false if it ran out of work.
  bool find() {
    for (u32 state = 0; state < graph_.states(); ++state) {
      if (is_member(state)) members_.push_back(state);
    }
    for (const u32 state : members_) {
      if (!add_moves_of(state)) return false;
      for (const u32 other : members_) {
        if (graph_.is_final[other] >= graph_.is_final[state]) set_bit(row(state), other);
      }
    }
    // Arcs mostly lead to higher states, so going downward settles most states in one visit.
    pending_.assign(members_.rbegin(), members_.rend());
    is_pending_.assign(graph_.states(), true);
    for (; !pending_.empty() && work_ <= kMaxWork; pending_.pop_front()) {
      is_pending_[pending_.front()] = false;
      narrow_sources_of(pending_.front());
    }
    return pending_.empty();
  }

  // Makes the relation a strict order, in which the lower of two equivalent states is the better.
  std::vector<u64> strict_order() {
    std::vector<u64> better(rows_.size());
    for (const u32 state : members_) {
      for (const u32 other : members_) {
        if (has_bit(row(state), other) && (other < state || !has_bit(row(other), state))) {
          set_bit(&better[state * words_], other);
        }
      }
    }
    return better;
  }

  [[nodiscard]] std::size_t words() const noexcept { return words_; }

 private:
  static constexpr u64 kMaxWork = 400'000'000;
  // Storing a move counts as this much work, which bounds the memory too.
  static constexpr u64 kWorkOfAMove = 64;

  struct Move {
    u32 source;
    u32 column;
  };

  u64* row(u32 state) { return &rows_[state * words_]; }

  // The subset construction leaves out the states that have only empty moves.
  [[nodiscard]] bool is_member(u32 state) const {
    return graph_.is_final[state] != 0 ||
           !std::ranges::all_of(graph_.arcs_of(state), &Graph::Arc::is_empty);
  }

  // Records where each arc leads once the empty moves after it have been followed.
  bool add_moves_of(u32 source) {
    for (const Graph::Arc& arc : graph_.arcs_of(source)) {
      if (arc.is_empty()) continue;
      std::vector<u32> reached{arc.target};
      std::vector<u64> seen(words_);
      set_bit(seen.data(), arc.target);
      for (std::size_t i = 0; i < reached.size() && work_ <= kMaxWork; ++i) {
        const u32 state = reached[i];
        for (const Graph::Arc& next : graph_.arcs_of(state)) {
          ++work_;
          if (!next.is_empty() || has_bit(seen.data(), next.target)) continue;
          set_bit(seen.data(), next.target);
          reached.push_back(next.target);
        }
        if (!is_member(state)) continue;
        for (u32 column = arc.first; column <= arc.last; ++column) {
          incoming_[state].push_back({source, column});
          work_ += kWorkOfAMove;
        }
      }
      work_ += words_;
      if (work_ > kMaxWork) return false;
    }
    return true;
  }

  void narrow_sources_of(u32 target) {
    // For each column that leads to `target`, the states that it takes to an imitator of `target`.
    std::vector<std::vector<u64>> able(graph_.alphabet.columns);
    for (const Move& move : incoming_[target]) able[move.column].resize(words_);
    work_ += able.size() + members_.size() + 2 * words_ * incoming_[target].size();
    for (const u32 imitator : members_) {
      if (!has_bit(row(target), imitator)) continue;
      work_ += incoming_[imitator].size();
      for (const auto& [source, column] : incoming_[imitator]) {
        if (!able[column].empty()) set_bit(able[column].data(), source);
      }
    }
    for (const auto& [source, column] : incoming_[target]) {
      u64 struck = 0;
      for (std::size_t word = 0; word < words_; ++word) {
        struck |= row(source)[word] & ~able[column][word];
        row(source)[word] &= able[column][word];
      }
      if (struck == 0 || is_pending_[source]) continue;
      is_pending_[source] = true;
      pending_.push_back(source);
    }
  }

  const Graph& graph_;
  std::size_t words_;
  std::vector<u64> rows_;  // for each state, a bit for each state that may still imitate it
  std::vector<u32> members_;
  std::vector<std::vector<Move>> incoming_;  // by target
  std::deque<u32> pending_;                  // the states whose rows have changed
  std::vector<bool> is_pending_;
  u64 work_ = 0;
};

}  // namespace

std::optional<Subsumption> Subsumption::of(const Graph& graph) {
  Imitators imitators(graph);
  if (!imitators.find()) return std::nullopt;
  std::vector<u64> better = imitators.strict_order();
  if (std::ranges::max(better) == 0) return std::nullopt;
  return Subsumption(imitators.words(), std::move(better));
}

void Subsumption::prune(std::vector<u32>& members) {
  std::ranges::fill(present_, 0);
  for (const u32 member : members) set_bit(present_.data(), member);
  std::erase_if(members, [this](u32 member) {
    u64 both = 0;
    for (std::size_t word = 0; word < words_; ++word) {
      both |= better_[member * words_ + word] & present_[word];
    }
    return both != 0;
  });
}

}  // namespace statelane::automata
