#include "circuit/mnfau.h"

#include <cmath>

namespace statelane::circuit {
namespace {

// A wider class overlaps so many other strings that the machine multiplies.
constexpr u32 kWidestClass = 16;
// From this length on, a counter and a shift register are smaller than a gate for each byte.
constexpr std::size_t kShortestRun = 5;
// From this length on, even one plain byte is counted rather than spelled out.
constexpr std::size_t kLongRun = 32;

class ChainMerger {
 public:
  ChainMerger(const Automaton& nfa, const StringPolicy& policy)
      : nfa_(nfa), policy_(policy), merged_(nfa.states().size(), Automaton::kNever) {
    for (const ByteSet& set : nfa.sets()) mnfau_.number_of(set);
  }

  Automaton merge() {
    const std::vector<State>& states = nfa_.states();
    find_kept();
    for (u32 number = 0; number < states.size(); ++number) {
      if (kept_[number]) merged_[number] = copy(number);
    }
    for (u32 number = 0; number < states.size(); ++number) {
      if (kept_[number] && states[number].kind == State::Kind::feedback) {
        mnfau_.close_feedback(merged_[number], merged_[states[number].from]);
      }
    }
    for (const u32 state : nfa_.accepting) mnfau_.accepting.push_back(merged_[state]);
    return std::move(mnfau_);
  }

 private:
  // A state that leads only to plain bytes is not kept, even if it leads to several. Each of their
  // strings then begins with it, which costs the machine nothing.
  void find_kept() {
    const std::vector<bool> live = nfa_.live();
    kept_.resize(live.size());
    for (const u32 state : nfa_.accepting) kept_[state] = true;
    for (std::size_t number = 0; number < live.size(); ++number) {
      const State& state = nfa_.states()[number];
      if (!live[number] || state.kind == State::Kind::byte) continue;
      kept_[number] = true;
      kept_[state.from] = true;
      kept_[state.other] = true;
    }
  }

  u32 copy(u32 number) {
    State state = nfa_.states()[number];
    if (state.kind == State::Kind::feedback) return mnfau_.open_feedback();
    if (state.kind != State::Kind::byte) {
      state.from = merged_[state.from];
      state.other = merged_[state.other];
      return mnfau_.add(state);
    }
    std::vector<u32> chain;
    do {
      chain.push_back(nfa_.states()[number].label);
      number = nfa_.states()[number].from;
    } while (!kept_[number]);
    std::ranges::reverse(chain);
    u32 from = merged_[number];
    for (std::span<const u32> rest = chain; !rest.empty();) from = add_piece(from, rest);
    return from;
  }

  // Takes a run, a string or a byte off the chain's front.
  u32 add_piece(u32 from, std::span<const u32>& chain) {
    State state{.kind = State::Kind::byte, .from = from, .label = chain.front()};
    std::size_t size = run_at(chain);
    if (size != 0) {
      state.kind = State::Kind::run;
      state.count = size;
    } else if (size = string_at(chain); size > 1) {
      state.kind = State::Kind::string;
      state.label = mnfau_.strings.number_of(chain.first(size));
    }
    chain = chain.subspan(std::max<std::size_t>(size, 1));
    return mnfau_.add(state);
  }

  // The length of the run of one class that begins the chain, if a counter should take it.
  [[nodiscard]] std::size_t run_at(std::span<const u32> chain) const {
    std::size_t size = 1;
    while (size < chain.size() && chain[size] == chain.front()) ++size;
    const bool too_many =
        size >= kShortestRun && std::pow(width(chain.front()), size) > policy_.spellings;
    return too_many || size >= kLongRun ? size : 0;
  }

  [[nodiscard]] std::size_t string_at(std::span<const u32> chain) const {
    std::size_t size = 0;
    for (u32 spellings = 1; size < std::min<std::size_t>(chain.size(), policy_.longest); ++size) {
      spellings *= width(chain[size]);
      if (width(chain[size]) > kWidestClass || spellings > policy_.spellings) break;
      if (run_at(chain.subspan(size)) != 0) break;
    }
    return size;
  }

  // The two cases of a letter count as one.
  [[nodiscard]] u32 width(u32 label) const {
    const ByteSet& set = nfa_.sets()[label];
    const bool caseless = policy_.fold_case || folded(set) == set;
    return caseless ? (folded(set) & ~kUpperCase).size() : set.size();
  }

  const Automaton& nfa_;
  StringPolicy policy_;
  Automaton mnfau_;
  std::vector<bool> kept_;
  std::vector<u32> merged_;
};

// Caseless strings among exact ones multiply a machine that tells cases apart. That is borne only
// while they are few, since checking the case of the others takes logic.
bool has_many_caseless_letters(const Automaton& nfa) {
  u64 caseless = 0;
  u64 exact = 0;
  for (const State& state : nfa.states()) {
    if (state.kind != State::Kind::byte) continue;
    const ByteSet& set = nfa.sets()[state.label];
    if (folded(set).size() == 2 && is_letter(set.front())) ++(set.size() == 2 ? caseless : exact);
  }
  return 8 * caseless > exact;
}

}  // namespace

std::vector<StringPolicy> policies_for(const Automaton& nfa) {
  const bool fold_case = has_many_caseless_letters(nfa);
  std::vector<StringPolicy> policies{{256, fold_case}, {16, fold_case}, {1, fold_case}};
  if (!fold_case) policies.push_back({1, true});
  return policies;
}

Automaton mnfau_of(const Automaton& nfa, const StringPolicy& policy) {
  return ChainMerger(nfa, policy).merge();
}

}  // namespace statelane::circuit
