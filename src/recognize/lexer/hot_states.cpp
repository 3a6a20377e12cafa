#include "recognize/lexer/hot_states.h"

#include <map>
#include <numeric>
#include <unordered_map>

namespace statelane::recognize {
namespace {

// What the lexer did in one state, on the sample. A run is the bytes that it read from entering
// the state until leaving it.
struct StateUse {
  u64 visits = 0;
  std::array<u64, 256> reads{};  // by byte
  u64 runs = 0;
  u64 runs_that_looped = 0;
  // The runs whose length a branch predictor would probably get wrong, and those of which it
  // would even get wrong whether they loop.
  u64 wrong_lengths = 0;
  u64 wrong_loops = 0;
};

using LexerProfile = std::unordered_map<LexerDfa::State, StateUse>;

class LexerProfiler {
 public:
  explicit LexerProfiler(const LexerDfa& lexer) : lexer_(lexer) {}

  LexerProfile profile(Bytes sample) {
    // Going back can take quadratic time, and each visited state takes 2 KiB.
    constexpr u64 kMostSteps = 1 << 26;
    constexpr std::size_t kMostStates = 50'000;
    u32 condition = 0;
    for (std::size_t at = 0;
         at < sample.size() && steps_ < kMostSteps && profile_.size() < kMostStates;) {
      const bool line_start = at == 0 || sample[at - 1] == '\n';
      const auto [length, action] =
          read_token(lexer_.starts[2 * condition + (line_start ? 1 : 0)], sample.subspan(at));
      condition = lexer_.actions[action].condition.value_or(condition);
      at += length;
    }
    return std::move(profile_);
  }

 private:
  // Returns the token's length and its action.
  std::pair<std::size_t, u32> read_token(LexerDfa::State state, Bytes text) {
    std::pair<std::size_t, u32> longest;
    u32 loops = 0;
    for (std::size_t at = 0; at < text.size() && state != LexerDfa::kNone; ++at, ++steps_) {
      const LexerDfa::State next = lexer_.step(state, text[at]);
      StateUse& use = profile_[state];
      ++use.visits;
      ++use.reads[text[at]];
      if (next == state) {
        ++loops;
      } else {
        end_run(state, std::exchange(loops, 0), use);
      }
      state = next;
      if (lexer_.dfa.accepts_in(state)) longest = {at + 1, lexer_.action_of[state]};
    }
    return longest;
  }

  // Like a processor, it expects what happened the last time that the same runs came before.
  void end_run(LexerDfa::State state, u32 loops, StateUse& use) {
    history_ = history_ << kBitsARun ^ static_cast<u64>(state);
    const u32 expected =
        std::exchange(last_loops_[history_ * kGoldenRatio >> (64 - kIndexBits)], loops);
    history_ ^= u64{loops} << 2;
    ++use.runs;
    use.runs_that_looped += loops != 0 ? 1 : 0;
    use.wrong_lengths += loops != expected ? 1 : 0;
    use.wrong_loops += (loops != 0) != (expected != 0) ? 1 : 0;
  }

  static constexpr u32 kBitsARun = 8;
  static constexpr u32 kIndexBits = 14;

  const LexerDfa& lexer_;
  LexerProfile profile_;
  u64 steps_ = 0;
  u64 history_ = 0;
  std::vector<u32> last_loops_ = std::vector<u32>(1 << kIndexBits);
};

class HotStatePlanner {
 public:
  using State = LexerDfa::State;

  HotStatePlanner(const LexerDfa& lexer, const LexerOptions& options)
      : lexer_(lexer), profile_(LexerProfiler(lexer).profile(bytes_of(options.sample))) {
    for (const State state : candidates()) {
      if (plan_.states.size() == options.hot_states) break;
      if (!lexer.has_moves(state)) continue;
      place_of_[state] = plan_.states.size();
      plan_.states.push_back({state});
    }
  }

  HotStates plan() {
    for (HotState& hot : plan_.states) plan_loop(hot);
    for (HotState& hot : plan_.states) plan_branches(hot);
    depths_.resize(plan_.states.size());
    u32 deepest = 0;
    for (std::size_t place = 0; place < depths_.size(); ++place)
      deepest = std::max(deepest, depth_from(place));
    plan_.margin = HotStates::kVectorBytes + deepest;
    return std::move(plan_);
  }

 private:
  // More tests in a row than this are slower than one jump through a table.
  static constexpr std::size_t kMostTests = 4;
  // More ranges than this make a vector's test slower than a short loop.
  static constexpr std::size_t kMostRanges = 6;

  // Rough costs on current x86 processors: of a byte in a plain loop, of a mispredicted branch, and
  // from loading a vector to knowing where its run ends.
  static constexpr u64 kByteCycles = 1;
  static constexpr u64 kMispredictionCycles = 22;
  static constexpr u64 kVectorCycles = 16;

  // The most visited first, and of equally visited ones the nearest to the start.
  [[nodiscard]] std::vector<State> candidates() const {
    std::vector<State> states(lexer_.dfa.states());
    std::iota(states.begin(), states.end(), 0);
    std::ranges::stable_sort(states, std::greater(), [&](State state) {
      return profile_.contains(state) ? profile_.at(state).visits : 0;
    });
    return states;
  }

  // In a state that the sample does not visit, each printable byte counts once.
  [[nodiscard]] u64 reads_of(State state, u8 byte) const {
    if (!profile_.contains(state)) return byte >= ' ' && byte <= '~' ? 1 : 0;
    return profile_.at(state).reads[byte];
  }

  static bool suits_vectors(const ByteSet& loop) {
    return !loop.empty() &&
           std::min(ranges_of(loop).size(), ranges_of(~loop).size()) <= kMostRanges;
  }

  // The identifier is the hottest loop that follows the start and has keywords.
  void plan_keywords(HotState& hot) const {
    if (std::ranges::count(lexer_.starts, hot.state) == 0) return;
    for (const HotState& loop : plan_.states) {
      if (!hot.keywords && std::ranges::count(lexer_.dfa.row(hot.state), loop.state) != 0 &&
          suits_vectors(lexer_.bytes_between(loop.state, loop.state))) {
        hot.keywords = keywords_of(lexer_, hot.state, loop.state);
      }
    }
  }

  void plan_loop(HotState& hot) const {
    const ByteSet loop = lexer_.bytes_between(hot.state, hot.state);
    if (!suits_vectors(loop)) return;
    hot.vector_loop = loop;
    if (!profile_.contains(hot.state)) return;
    const StateUse& use = profile_.at(hot.state);
    const u64 by_bytes = use.visits * kByteCycles + use.wrong_lengths * kMispredictionCycles;
    const u64 by_vectors = use.runs * kVectorCycles;
    const u64 by_peeking = use.runs * kByteCycles + use.runs_that_looped * kVectorCycles +
                           use.wrong_loops * kMispredictionCycles;
    hot.peeks_before_loop = by_peeking < by_vectors;
    if (by_bytes < std::min(by_vectors, by_peeking)) hot.vector_loop = {};
  }

  // The branches for the bytes of `among`, the most taken first.
  [[nodiscard]] std::vector<HotState::Branch> branches_of(State state, const ByteSet& among) const {
    std::vector<HotState::Branch> branches;
    among.for_each([&](u8 byte) {
      const State target = lexer_.step(state, byte);
      auto branch = std::ranges::find(branches, target, &HotState::Branch::target);
      if (branch == branches.end()) branch = branches.insert(branch, {.target = target});
      branch->bytes.add(byte);
      branch->taken += reads_of(state, byte);
    });
    std::ranges::stable_sort(branches, std::greater(), &HotState::Branch::taken);
    return branches;
  }

  // The bytes on which the two states move differently.
  [[nodiscard]] ByteSet differences(State state, State other) const {
    ByteSet bytes;
    ByteSet::all().for_each([&](u8 byte) {
      if (lexer_.step(state, byte) != lexer_.step(other, byte)) bytes.add(byte);
    });
    return bytes;
  }

  [[nodiscard]] bool loops(State state) const {
    return std::ranges::count(lexer_.dfa.row(state), state) != 0;
  }

  // Lets the state join a loop that it leads to, if that takes two branches fewer.
  bool join_loop(HotState& hot, std::vector<HotState::Branch>& branches) const {
    if (loops(hot.state) || hot.keywords) return false;
    for (const HotState::Branch& branch : branches) {
      if (!place_of_.contains(branch.target) || !loops(branch.target)) continue;
      // A loop with another action would give the wrong token if it read nothing.
      const u32 action = lexer_.action_of[branch.target];
      if (action != 0 && action != lexer_.action_of[hot.state]) continue;
      std::vector<HotState::Branch> exceptions =
          branches_of(hot.state, differences(hot.state, branch.target));
      if (exceptions.size() + 2 > branches.size()) continue;
      hot.otherwise = branch.target;
      hot.joins_loop = true;
      branches = std::move(exceptions);
      return true;
    }
    return false;
  }

  void plan_branches(HotState& hot) const {
    plan_keywords(hot);
    std::vector<HotState::Branch> branches =
        branches_of(hot.state, ~(hot.keywords ? hot.keywords->first : hot.vector_loop));
    if (!join_loop(hot, branches) && !branches.empty()) {
      const auto widest = std::ranges::max_element(
          branches, {}, [](const auto& branch) { return branch.bytes.size(); });
      hot.otherwise = widest->target;
      branches.erase(widest);
    }
    // A conditional branch resolves sooner than a jump through a table, so up to three branches
    // that each take a fifth of what is left are tested before the switch.
    u64 left = 0;
    for (const HotState::Branch& branch : branches) left += branch.taken;
    while (branches.size() > kMostTests && hot.tests.size() < 3 &&
           5 * branches.front().taken > left) {
      left -= branches.front().taken;
      hot.tests.push_back(branches.front());
      branches.erase(branches.begin());
    }
    std::ranges::copy(branches,
                      std::back_inserter(branches.size() <= kMostTests ? hot.tests : hot.cases));
  }

  // The most bytes that are read from this state on, before the margin is checked again. A state
  // that is met again on the way closes a cycle, and is made to check it.
  u32 depth_from(std::size_t place) {
    constexpr u32 kOnThePath = ~u32{0};
    HotState& hot = plan_.states[place];
    if (depths_[place] == kOnThePath) {
      hot.checks_margin = true;
      return 0;
    }
    if (depths_[place] != 0) return depths_[place];
    depths_[place] = kOnThePath;
    u32 deepest = 0;
    for (const State target : lexer_.dfa.row(hot.state)) {
      const auto next = place_of_.find(target);
      if (next == place_of_.end()) continue;
      const u32 depth = depth_from(next->second);
      if (!plan_.states[next->second].checks_margin) deepest = std::max(deepest, depth);
    }
    return depths_[place] = deepest + 1;
  }

  const LexerDfa& lexer_;
  LexerProfile profile_;
  HotStates plan_;
  std::map<State, std::size_t> place_of_;  // in the plan
  std::vector<u32> depths_;                // by place; 0 until it is known
};

}  // namespace

HotStates plan_hot_states(const LexerDfa& lexer, const LexerOptions& options) {
  return HotStatePlanner(lexer, options).plan();
}

std::vector<std::pair<u8, u8>> ranges_of(const ByteSet& set) {
  std::vector<std::pair<u8, u8>> ranges;
  set.for_each([&](u8 byte) {
    if (ranges.empty() || ranges.back().second + 1 != byte) ranges.emplace_back(byte, byte);
    ranges.back().second = byte;
  });
  return ranges;
}

}  // namespace statelane::recognize
