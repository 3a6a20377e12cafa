// Runs sweeps over a stretch of text. Bit p of a bitmap stands for the offset p past the stretch's
// start; in a class's map it says that the byte before that offset is a member. So consuming a
// byte is a shift and a mask, `x{n}` takes log n of them, and `x*` is one long addition.
#pragma once

#include <vector>

#include "scan/pass/cost_model.h"
#include "scan/pass/offsets.h"
#include "scan/pass/pass.h"
#include "scan/sweep/sweep.h"

namespace statelane::scan {

class Sweeper {
 public:
  // A stretch is a window, and up to this many bytes before it.
  static constexpr std::size_t kMostBefore = 4096;

  explicit Sweeper(const Kernels& kernels) : kernels_(kernels) {}

  // The stretch has the offsets in [from, to).
  void begin(const Pass& pass, std::span<const ClassTest> classes, std::size_t from,
             std::size_t to);

  // Appends the ends, from `first` on and at most `most` intervals of them, of the matches that
  // start in the stretch. Returns false if a loop took too many rounds to finish.
  [[nodiscard]] bool run(const Sweep& sweep, std::size_t first, std::size_t most,
                         std::vector<Interval>& ends);

  // The passes over a bitmap that the last run made, and roughly their cycles.
  [[nodiscard]] u64 passes() const noexcept { return passes_; }
  [[nodiscard]] float cycles() const noexcept { return cycles_of(passes_, size_, kernels_); }
  [[nodiscard]] static float cycles_of(u64 passes, std::size_t bytes,
                                       const Kernels& /*kernels*/) noexcept {
    return static_cast<float>(passes) *
           (cost::kSweepPassStart + cost::kSweepPass * static_cast<float>(bytes));
  }
  [[nodiscard]] std::size_t memory() const noexcept;

 private:
  // Null is the empty set.
  using Bits = const u64*;

  // Zeros come before its words, for shifts to read.
  class Bitmap {
   public:
    [[nodiscard]] u64* words(std::size_t count) {
      if (store_.size() < count + 2 * kMargin) [[unlikely]]
        store_.resize(count + 2 * kMargin);
      return store_.data() + kMargin;
    }
    [[nodiscard]] std::size_t memory() const noexcept { return memory_of(store_); }

    u64 stretch = 0;  // the one that it was made for

   private:
    static constexpr std::size_t kMargin = 8;
    std::vector<u64> store_;
  };

  // A place in `scratch_`. A step may write the bitmaps from its own on, and its result is one of
  // the first two, or its input.
  [[nodiscard]] u64* scratch(std::size_t place);
  [[nodiscard]] u64* other_than(Bits in, std::size_t place) {
    u64* const first = scratch(place);
    return first != in ? first : scratch(place + 1);
  }
  Bits class_map(u32 number);
  Bits assertion_map(u32 number);
  Bits shifted(u64* out, Bits in, std::size_t distance, Bits mask, Bits also);

  Bits step(const Sweep::Op& op, Bits in, std::size_t place);
  Bits run(const Sweep::Op& op, Bits in, std::size_t place);
  Bits star(Bits in, Bits members, u64* out);
  Bits choice(const Sweep::Op& op, Bits in, std::size_t place);
  Bits loop(const Sweep::Op& op, Bits in, std::size_t place);
  Bits copy(Bits in, u64* out) const;

  const Kernels& kernels_;
  const Pass* pass_ = nullptr;
  std::span<const ClassTest> classes_;
  std::size_t from_ = 0;
  std::size_t size_ = 0;
  std::size_t words_ = 0;
  bool flooded_ = false;  // all its bytes are the same
  u64 stretch_ = 0;
  u64 passes_ = 0;
  Bitmap everywhere_;
  std::vector<Bitmap> class_maps_;
  std::array<Bitmap, syntax::kAssertions> assertion_maps_;
  std::vector<Bitmap> scratch_;
};

}  // namespace statelane::scan
