// How often strings are expected to occur in each byte of input.
//
// A rate is what the sample shows, plus a guess from the string's columns for what it is too small
// to show. The guess is well above the product of the columns' shares, since text repeats itself.
#pragma once

#include <unordered_map>
#include <vector>

#include "scan/filter/key.h"
#include "scan/kernels/kernels.h"
#include "scan/plan/sample.h"

namespace statelane::scan {

class Rates {
 public:
  // The sample's counts are multiplied by `weight`.
  Rates(const Sample& sample, float weight, const Columns& columns, const Kernels& kernels);

  [[nodiscard]] const Sample& sample() const noexcept { return sample_; }
  [[nodiscard]] float weight() const noexcept { return weight_; }
  [[nodiscard]] float share(const ByteSet& set) const noexcept;

  // Of the first 4 or 8 of `bytes`.
  [[nodiscard]] float of_gram(const u8* bytes, std::size_t size) const noexcept;
  // Of 4 bytes or more.
  [[nodiscard]] float of_text(Bytes text) const noexcept;
  [[nodiscard]] float of(const Key& key);

 private:
  [[nodiscard]] float chance(Column column);
  [[nodiscard]] float guess(float product) const noexcept;
  [[nodiscard]] const u64* map_of(Column column);
  [[nodiscard]] float of_classes(std::span<const Column> string);

  const Sample& sample_;
  float weight_;
  float per_count_;
  const Columns& columns_;
  const Kernels& kernels_;
  std::array<float, 256> byte_chances_{};
  std::vector<float> class_chances_;
  std::vector<std::vector<u64>> maps_;  // for each column, one bit for each byte of the sample
};

}  // namespace statelane::scan
