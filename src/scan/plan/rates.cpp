#include "scan/plan/rates.h"

#include <cmath>

namespace statelane::scan {
namespace {

// A power of a positive number, to within a few percent: a float's bits are nearly its logarithm.
float rough_power(float base, float exponent) {
  constexpr float kOne = 0x3F800000;
  const float bits = (static_cast<float>(std::bit_cast<u32>(base)) - kOne) * exponent + kOne;
  return std::bit_cast<float>(static_cast<u32>(bits));
}

float flattened(float share) { return std::min(1.0F, rough_power(share, 0.8F)); }

}  // namespace

Rates::Rates(const Sample& sample, float weight, const Columns& columns, const Kernels& kernels)
    : sample_(sample),
      weight_(weight),
      per_count_(weight / static_cast<float>(sample.text().size())),
      columns_(columns),
      kernels_(kernels) {
  for (unsigned byte = 0; byte < 256; ++byte) {
    byte_chances_[byte] = flattened(share(ByteSet::of(byte).add(to_lower(byte))));
  }
}

float Rates::share(const ByteSet& set) const noexcept {
  float sum = 1e-9F;
  set.for_each([&](u8 byte) { sum += sample_.shares()[byte]; });
  return std::min(1.0F, sum);
}

float Rates::chance(Column column) {
  if (column < kFirstClass) return byte_chances_[static_cast<u8>(column)];
  const std::size_t index = column - kFirstClass;
  if (index >= class_chances_.size()) class_chances_.resize(index + 1);
  if (class_chances_[index] == 0) class_chances_[index] = flattened(share(columns_.set(column)));
  return class_chances_[index];
}

// Had the string been common, the sample would show it.
float Rates::guess(float product) const noexcept {
  return std::min(product, 4 * per_count_ * rough_power(product, 0.25F));
}

float Rates::of_gram(const u8* bytes, std::size_t size) const noexcept {
  float product = 1;
  for (std::size_t i = 0; i < size; ++i) product *= byte_chances_[bytes[i]];
  const u32 count = size == 8 ? sample_.count8(load<u64>(bytes)) : sample_.count4(load<u32>(bytes));
  return static_cast<float>(count) * per_count_ + guess(product);
}

float Rates::of_text(Bytes text) const noexcept {
  const std::size_t gram = text.size() >= 8 ? 8 : 4;
  const float first = of_gram(text.data(), gram);
  if (text.size() == gram) return first;
  const float fewer = 1.0F / static_cast<float>(text.size() - gram + 1);
  return std::min(first, of_gram(text.data() + text.size() - gram, gram)) * fewer;
}

const u64* Rates::map_of(Column column) {
  if (column >= maps_.size()) maps_.resize(column + 1);
  std::vector<u64>& map = maps_[column];
  if (map.empty()) {
    const ClassTest test = ClassTest::of(columns_.set(column));
    map.resize(sample_.text().size() / 64);
    kernels_.class_map(test, sample_.text().data(), sample_.text().size(), map.size(), map.data());
  }
  return map.data();
}

float Rates::of_classes(std::span<const Column> string) {
  if (string.empty()) return 1;
  std::array<const u64*, Key::kShortSize> maps{};
  float product = 1;
  for (std::size_t k = 0; k < string.size(); ++k) {
    maps[k] = map_of(string[k]);
    product *= chance(string[k]);
  }
  const std::size_t count =
      kernels_.count_string({maps.data(), string.size()}, sample_.text().size() / 64);
  // Occurrences that cross a word of the maps are not counted.
  const float all = static_cast<float>(count * 64) / static_cast<float>(65 - string.size());
  return std::min(1.0F, std::max(all * per_count_, product / 16) + guess(product));
}

float Rates::of(const Key& key) {
  if (key.literal < 4) return of_classes(key.string(Key::kShortSize));
  std::array<u8, Key::kMaxSize> bytes{};
  for (std::size_t k = 0; k < key.literal; ++k) bytes[k] = static_cast<u8>(key.columns[k]);
  return of_text({bytes.data(), key.literal});
}

}  // namespace statelane::scan
