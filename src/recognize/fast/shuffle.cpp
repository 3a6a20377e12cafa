// The algorithm `shuffle`, for at most 16 states. A symbol's column of the table fits in one
// vector, and one byte shuffle by that vector moves all 16 states a step on. Starting from the
// vector (0, 1, ..., 15), a stretch of input thus yields the end state for every possible start.
// Stretches can therefore be walked at the same time, and their results composed afterwards.

#include <fmt/core.h>

#include "recognize/fast/engines.h"
#include "recognize/fast/pair_offsets.h"
#include "recognize/fast/shuffle_kernel.h"

namespace statelane::recognize {
namespace {

class ShuffleEngine final : public DfaEngine {
 public:
  explicit ShuffleEngine(const Materials& materials) : DfaEngine(*materials.dfa, materials.coding) {
    for (u32 unit = 0; unit < 256; ++unit) {
      table_.columns[unit].fill(ShuffleTable::kDead);
      for (u32 state = 0; state < dfa().states(); ++state) {
        const State target = dfa().step(static_cast<State>(state), coding().column_of()[unit]);
        if (target != Dfa::kNone) table_.columns[unit][state] = static_cast<u8>(target);
      }
    }
    std::ranges::copy(dfa().is_final, verdicts_.begin());
    if (PairOffsets::table_size(dfa(), ShuffleTable::kStates) <= PairOffsets::kMostBytes)
      add_pairs();
  }

  State walk(State from, Bytes units) override {
    const u32 state = walk_(table_, from, units);
    return (state & ShuffleTable::kDead) != 0 ? Dfa::kNone : static_cast<State>(state);
  }
  bool accepts(Bytes units) override { return verdicts_[walk_(table_, dfa().start, units)] != 0; }
  void classify(Strings strings, u8* verdicts) override {
    for (const std::string_view units : strings) *verdicts++ = accepts(bytes_of(units)) ? 1 : 0;
  }

 private:
  void add_pairs() {
    constexpr u32 kStride = ShuffleTable::kStates;
    table_.pair_offsets = offsets_.emplace(dfa(), coding(), kStride).data();
    pairs_.resize(PairOffsets::table_size(dfa(), kStride), ShuffleTable::kDead);
    PairOffsets::for_each_move(dfa(), kStride, [this](u32 offset, u32 state, State target) {
      if (target != Dfa::kNone) pairs_[offset + state] = static_cast<u8>(target);
    });
    table_.pairs = pairs_.data();
  }

  std::optional<PairOffsets> offsets_;
  std::vector<u8> pairs_;
  ShuffleWalk walk_ = best_shuffle_walk();
  std::array<u8, 256> verdicts_{};
  ShuffleTable table_;
};

}  // namespace

bool fits_shuffle(const Dfa& dfa) noexcept {
  return dfa.states() <= ShuffleTable::kStates && dfa.columns() <= 256;
}

std::unique_ptr<DfaEngine> make_shuffle(const Materials& materials, Parameters& parameters) {
  if (!fits_shuffle(*materials.dfa)) {
    parameters.refuse(
        fmt::format("it takes at most {} states and 256 kinds of symbol, and there are {} and {}",
                    ShuffleTable::kStates, materials.dfa->states(), materials.dfa->columns()));
  }
  return std::make_unique<ShuffleEngine>(materials);
}

}  // namespace statelane::recognize
