#include "scan/plan/gate.h"

namespace statelane::scan {

std::optional<BytePair> choose_gate(std::span<const Key> keys, const Columns& columns,
                                    const Sample& sample, float block_size) {
  constexpr std::size_t kMostKeys = 8;
  constexpr float kLongest = 2048;  // in longer blocks, it still skips to the first pair
  constexpr float kMostPassing = 0.5F;
  if (keys.empty() || keys.size() > kMostKeys) return std::nullopt;
  const auto shortest = std::min_element(
      keys.begin(), keys.end(), [](const Key& a, const Key& b) { return a.size < b.size; });
  struct Choice {
    float chance;
    u32 column;
    SharedBits bits;
  };
  std::vector<Choice> choices;
  for (u32 k = 0; k < shortest->size; ++k) {
    ByteSet bytes;
    for (const Key& key : keys) bytes |= columns.set(key.columns[k]);
    Choice& choice = choices.emplace_back(Choice{0, k, SharedBits::of(bytes)});
    for (unsigned byte = 0; byte < 256; ++byte) {
      if (((byte ^ choice.bits.value) & choice.bits.care) == 0)
        choice.chance += sample.shares()[byte];
    }
  }
  if (choices.empty()) return std::nullopt;
  std::stable_sort(choices.begin(), choices.end(),
                   [](const Choice& a, const Choice& b) { return a.chance < b.chance; });
  Choice first = choices[0];
  Choice second = choices.size() > 1 ? choices[1] : Choice{1, first.column, first.bits};
  if (first.chance * second.chance * std::min(block_size, kLongest) > kMostPassing)
    return std::nullopt;
  if (second.column < first.column) std::swap(first, second);
  return BytePair{first.bits.value, first.bits.care, second.bits.value, second.bits.care,
                  second.column - first.column};
}

}  // namespace statelane::scan
