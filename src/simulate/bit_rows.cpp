// The bit-parallel simulation, after Wu and Manber: row j has a bit for each state that is reached
// with at most j errors. A symbol and each kind of error are a mask and a shift over a row's words;
// only the states with empty moves are followed one by one.
#include <algorithm>
#include <unordered_map>

#include "simulate/methods.h"

namespace statelane::simulate {
namespace {

class BitRows final : public NfaSimulation {
 public:
  BitRows(const SymbolNfa& automaton, Tolerance allowed)
      : NfaSimulation(automaton, allowed),
        words_(automaton.size() / 64 + 2),
        rows_(words_ * (allowed.distance + 2)),
        consuming_(mask_of([&](u32 state) { return automaton.states[state].consumes(); })),
        skipping_(
            mask_of([&](u32 state) { return allowed.edits && automaton.states[state].skips; })),
        branching_(mask_of([&](u32 state) {
          return automaton.states[state].accepts || !automaton.moves_of(state).empty();
        })) {}

  void clear() noexcept override {
    for (u32 errors = 0; errors <= tolerance().distance; ++errors)
      std::fill_n(row(errors), used_, 0);
    used_ = 0;
  }

  void add(Partial partial) override { set(row(partial.errors), partial.state); }

  Closure close(const Subject& subject, std::size_t at) override {
    Closure closure;
    pending_.clear();
    for (u32 errors = 0; errors <= tolerance().distance; ++errors) {
      u64* const bits = row(errors);
      inherit(bits);
      while (!pending_.empty()) {
        const u32 state = pending_.back();
        pending_.pop_back();
        if (nfa().states[state].accepts && !closure.distance) closure.distance = errors;
        for (const u32 target : open_moves(state, subject, at, closure)) {
          if (has(bits, target)) continue;
          set(bits, target);
          if (has(branching_.data(), target)) pending_.push_back(target);
        }
      }
    }
    return closure;
  }

  void consume(u32 symbol) override {
    const u64* const takers = takers_of(symbol).data();
    const u64 wrong = tolerance().allowed_at(symbol) != 0 ? ~u64{0} : 0;
    const std::size_t used = std::min(used_ + 1, words_);
    used_ = 0;
    for (u32 errors = tolerance().distance + 1; errors-- > 0;) {
      u64* const bits = row(errors);
      const u64* const fewer = bits - words_;
      u64 carry = 0;
      for (std::size_t word = 0; word < used; ++word) {
        const u64 erring = fewer[word] & wrong;
        const u64 moving = (bits[word] & takers[word]) | (erring & consuming_[word]);
        bits[word] = moving << 1 | carry | (erring & skipping_[word]);
        carry = moving >> 63;
        if (bits[word] != 0) used_ = std::max(used_, word + 1);
      }
    }
  }

  [[nodiscard]] bool empty() const noexcept override { return used_ == 0; }

  void list(std::vector<Partial>& partials) const override {
    for (u32 word = 0; word < used_; ++word) {
      u64 listed = 0;
      for (u32 errors = 0; errors <= tolerance().distance; ++errors) {
        const u64 bits = rows_[(errors + 1) * words_ + word];
        for (u64 fresh = bits & ~listed; fresh != 0; fresh &= fresh - 1) {
          partials.push_back({0, word * 64 + std::countr_zero(fresh), errors});
        }
        listed |= bits;
      }
    }
  }

  [[nodiscard]] std::size_t memory() const noexcept override {
    return memory_of(rows_, consuming_, skipping_, branching_, pending_) +
           (masks_made_ + wide_takers_.size()) * words_ * sizeof(u64);
  }

 private:
  using Mask = std::vector<u64>;

  // An empty row precedes the first.
  [[nodiscard]] u64* row(u32 errors) noexcept { return &rows_[(errors + 1) * words_]; }
  [[nodiscard]] static bool has(const u64* bits, u32 state) noexcept {
    return ((bits[state / 64] >> (state % 64)) & 1) != 0;
  }
  void set(u64* bits, u32 state) noexcept {
    bits[state / 64] |= u64{1} << (state % 64);
    used_ = std::max<std::size_t>(used_, state / 64 + 1);
  }

  template <class Test>
  [[nodiscard]] Mask mask_of(Test test) const {
    Mask mask(words_);
    for (u32 state = 0; state < nfa().size(); ++state) {
      mask[state / 64] |= u64{test(state)} << (state % 64);
    }
    return mask;
  }

  // Adds the closed row before it, and its deletions. What is new and branches goes to pending_.
  void inherit(u64* bits) {
    const u64* const fewer = bits - words_;
    const u64 deletes = tolerance().edits ? ~u64{0} : 0;
    u64 carry = 0;
    for (u32 word = 0; word < used_ || carry != 0; ++word) {
      const u64 moving = fewer[word] & consuming_[word] & deletes;
      bits[word] |= fewer[word] | moving << 1 | carry;
      carry = moving >> 63;
      used_ = std::max<std::size_t>(used_, word + 1);
      for (u64 fresh = bits[word] & ~fewer[word] & branching_[word]; fresh != 0;
           fresh &= fresh - 1) {
        pending_.push_back(word * 64 + std::countr_zero(fresh));
      }
    }
  }

  const Mask& takers_of(u32 symbol) {
    constexpr std::size_t kMostWideWords = std::size_t{1} << 17;
    if (symbol >= 256 && wide_takers_.size() * (words_ + 8) > kMostWideWords) wide_takers_.clear();
    Mask& mask = symbol < 256 ? takers_[symbol] : wide_takers_[symbol];
    if (!mask.empty()) return mask;
    mask = mask_of([&](u32 state) { return nfa().takes(state, symbol); });
    masks_made_ += symbol < 256 ? 1 : 0;
    return mask;
  }

  std::size_t words_;
  std::size_t used_ = 0;  // no row has a bit in a later word
  std::vector<u64> rows_;
  Mask consuming_;
  Mask skipping_;
  Mask branching_;
  std::array<Mask, 256> takers_;  // by symbol, made on first use
  std::unordered_map<u32, Mask> wide_takers_;
  std::size_t masks_made_ = 0;
  std::vector<u32> pending_;
};

}  // namespace

std::unique_ptr<Simulation> make_bit_rows(const SymbolNfa& nfa, Tolerance tolerance) {
  return std::make_unique<BitRows>(nfa, tolerance);
}

}  // namespace statelane::simulate
