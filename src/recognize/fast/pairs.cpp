// The algorithm `pairs`, for small automata. Its table has a column for each pair of symbols, so
// `abcd` takes two steps, `ab` and `cd`. A short string is walked with no test of its state. The
// only branch is then the loop's, and the processor starts on the next string before this one ends.

#include <fmt/core.h>

#include "recognize/fast/engines.h"
#include "recognize/fast/pair_offsets.h"

namespace statelane::recognize {
namespace {

// An id is a state plus 1, so that 0 is the sink.
class PairEngine final : public DfaEngine {
 public:
  explicit PairEngine(const Materials& materials)
      : DfaEngine(*materials.dfa, materials.coding),
        ids_(dfa().states() + 1),
        start_(dfa().start + 1),
        offsets_(dfa(), coding(), ids_),
        pairs_(PairOffsets::table_size(dfa(), ids_)),
        singles_(std::size_t{dfa().columns() + 2} * ids_) {
    PairOffsets::for_each_move(dfa(), ids_, [this](u32 offset, u32 state, State target) {
      pairs_[offset + state + 1] = static_cast<u8>(target + 1);
    });
    for (u32 id = 1; id < ids_; ++id) {
      verdicts_[id] = dfa().is_final[id - 1];
      singles_[id] = static_cast<u8>(id);
      for (u32 column = 0; column < dfa().columns(); ++column) {
        singles_[(column + 1) * ids_ + id] = dfa().step(static_cast<State>(id - 1), column) + 1;
      }
    }
    for (u32 unit = 0; unit < 256; ++unit)
      single_of_[unit] = (coding().column_of()[unit] + 1) * ids_;
  }

  State walk(State from, Bytes units) override {
    return static_cast<State>(advance(from + 1, units)) - 1;
  }
  bool accepts(Bytes units) override { return verdicts_[advance(start_, units)] != 0; }
  void classify(Strings strings, u8* verdicts) override {
    for (const std::string_view units : strings)
      *verdicts++ = verdicts_[advance(start_, bytes_of(units))];
  }

 private:
  static constexpr std::ptrdiff_t kUnchecked = 128;
  static constexpr std::ptrdiff_t kBetweenChecks = 16;

  [[nodiscard, gnu::always_inline]] std::size_t advance(std::size_t id, Bytes units) const {
    if (units.empty()) return id;
    const u8* const pairs = pairs_.data();
    const u16* const offsets = offsets_.data();
    const auto step = [&](const u8* at) {
      const u8* column = pairs + offsets[load<u16>(at)];
      // Keeps the compiler from adding the offset to the id, which would lengthen the chain.
      asm("" : "+r"(column));
      id = column[id];
    };
    const u8* const end = units.data() + units.size();
    // An odd symbol goes first. Without one, the first column of `singles_` changes nothing.
    const std::size_t odd = units.size() % 2;
    id = singles_[(single_of_[units.front()] & -odd) + id];
    std::ptrdiff_t at = -static_cast<std::ptrdiff_t>(units.size() - odd);
    for (; at < -kUnchecked; at += kBetweenChecks) {
#pragma GCC unroll 8
      for (std::ptrdiff_t i = 0; i < kBetweenChecks; i += 2) step(end + at + i);
      if (id == 0) return id;
    }
    for (; at != 0; at += 2) step(end + at);
    return id;
  }

  u32 ids_;
  u32 start_;
  PairOffsets offsets_;
  std::vector<u8> pairs_;
  std::vector<u8> singles_;
  std::array<u16, 256> single_of_{};  // by unit
  std::array<u8, 256> verdicts_{};
};

}  // namespace

bool fits_pairs(const Dfa& dfa) noexcept {
  return dfa.states() < 256 &&
         PairOffsets::table_size(dfa, dfa.states() + 1) <= PairOffsets::kMostBytes;
}

std::unique_ptr<DfaEngine> make_pairs(const Materials& materials, Parameters& parameters) {
  if (!fits_pairs(*materials.dfa)) {
    parameters.refuse(fmt::format(
        "it takes at most 255 states, with (states + 1) * (kinds of symbol + 1)^2 at most 65536, "
        "and there are {} and {}",
        materials.dfa->states(), materials.dfa->columns()));
  }
  return std::make_unique<PairEngine>(materials);
}

}  // namespace statelane::recognize
