// Finds any number of keys that begin with literal bytes, in three stages of rising cost:
//
// 1. A Bloom filter of the keys' first bytes, with one look-up for every `stride` starts.
// 2. At each start that remains, a bit of a hash of as many bytes as the keys have, for each of a
//    few lengths.
// 3. A masked compare with each key of that hash's bucket.
//
// Each stage runs over a batch and sifts it without a branch.
//
// A wide stride means short grams, which suit compressed data but are common in text. So there are
// first stages of two strides, and the wide one rests for a while each time it lets too much
// through.
#pragma once

#include "scan/filter/skipper.h"
#include "scan/kernels/kernels.h"
#include "support/slices.h"

namespace statelane::scan {

class GramFilter {
 public:
  // Every key has `shortest` literal columns or more.
  struct Shape {
    u32 shortest = 0;
    u32 stride = 1;
    bool caseless = false;
    bool mostly_longer = false;  // few keys have no more

    // With grams of 2 bytes or more.
    [[nodiscard]] u32 widest_stride() const noexcept {
      return shortest < 3 ? 1 : std::min(8U, std::bit_floor(shortest - 1));
    }
  };

  // What one thread has seen of the filter's success.
  struct State {
    Skipper::State skipper;
    struct Choice {
      u64 pause = 0;  // the bytes until the wide stage is tried again
      u64 next_pause = 0;
      float narrow_share = 0;  // of the offsets that the narrow stage has lately let through
    };
    // The second is for short windows of binary data, which captured traffic mixes with text.
    std::array<Choice, 2> choices;
  };

  // The first stage alone, empty, with room for `keys`.
  [[nodiscard]] static GramTable table_for(Shape shape, std::size_t keys);
  static void add_grams(const MaskedKey& key, u32 literal, GramTable& table) noexcept;

  // The arguments outlive the slices.
  Slices build(Shape shape, std::span<const Key> keys, const Columns& columns);

  // Returns the number of starts that the first stage let through.
  std::size_t find(const Kernels& kernels, const Window& window, State& state,
                   Candidates& candidates) const;
  void check(const Window& window, std::span<const u16> offsets, Hits& hits) const;

  [[nodiscard]] std::size_t most_hits_at_once() const noexcept { return fullest_ * length_count_; }
  [[nodiscard]] std::size_t memory() const noexcept {
    return memory_of(narrow_.cells, wide_.cells, present_, firsts_, keys_);
  }

 private:
  static constexpr std::size_t kMaxLengths = 4;

  // The bits of two 8-byte loads that make a key's first bytes.
  struct Length {
    u32 size = 0;
    std::array<u64, 2> care{};
  };
  struct Probe {
    u32 at;
    u32 next;  // a bucket, and then the next key of it
    u32 end;
  };

  void choose_lengths(Shape shape, std::span<const Key> keys);
  [[nodiscard]] u32 slot_of(const MaskedKey& key, u32 literal) const noexcept;
  template <std::size_t kLengths, bool kLong>
  std::size_t probe(const Window& given, std::span<const u16> offsets,
                    Probe* probes) const noexcept;
  std::size_t first_stage(const Kernels& kernels, const Window& window, State& state,
                          Candidates& candidates) const;
  void compare(const Window& given, std::span<Probe> probes, Hits& hits) const;

  Skipper skipper_;
  GramTable narrow_;
  GramTable wide_;  // no cells if the keys allow only one stride
  std::array<Length, kMaxLengths> lengths_{};
  std::size_t length_count_ = 0;
  u64 fold_ = 0;              // the bits that tell cases apart, if keys ignore them
  u32 shift_ = 0;             // from a hash to a slot; 32 slots make a bucket
  std::vector<u32> present_;  // by bucket, the slots that hold a key
  std::vector<u32> firsts_;   // by bucket
  u32 fullest_ = 0;           // the most keys in a bucket
  std::vector<MaskedKey> keys_;
};

}  // namespace statelane::scan
