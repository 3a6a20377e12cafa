#include "scan/filter/key.h"

#include <limits>

namespace statelane::scan {

SharedBits SharedBits::of(const ByteSet& set) noexcept {
  u8 in_all = 0xFF;
  u8 in_any = 0;
  set.for_each([&](u8 byte) {
    in_all &= byte;
    in_any |= byte;
  });
  return {in_all, static_cast<u8>(~(in_all ^ in_any))};
}

Column Columns::of(const ByteSet& set) {
  if (const auto found = numbers_.find(set); found != numbers_.end()) return found->second;
  if (set.size() == 1) return set.front();
  if (kFirstClass + sets_.size() > std::numeric_limits<Column>::max()) return kFirstClass;
  bits_.resize(sets_.size() + 1);
  bits_.back() = SharedBits::of(set);
  sets_.push_back(set);
  return numbers_[set] = static_cast<Column>(kFirstClass + sets_.size() - 1);
}

MaskedKey::MaskedKey(const Key& key, const Columns& columns) : target(key.target) {
  std::array<u8, Key::kMaxSize> values{};
  std::array<u8, Key::kMaxSize> cares{};
  for (std::size_t i = 0; i < Key::kMaxSize; ++i) {
    values[i] = static_cast<u8>(key.columns[i]);
    const u8 bits = key.columns[i] < kEitherCase ? 0xFF : 0xDF;
    cares[i] = static_cast<u8>(i) < key.size ? bits : 0;
  }
  for (std::size_t i = key.literal; i < key.size; ++i) {
    const Column column = key.columns[i];
    if (column < kFirstClass) continue;
    values[i] = columns.bits_of_class(column).value;
    cares[i] = columns.bits_of_class(column).care;
  }
  std::memcpy(bytes.data(), values.data(), sizeof bytes);
  std::memcpy(care.data(), cares.data(), sizeof care);
}

}  // namespace statelane::scan
