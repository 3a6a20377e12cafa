#include "scan/filter/column_table.h"

namespace statelane::scan {

ColumnTable::ColumnTable(std::span<const Key> keys, const Columns& columns) {
  for (std::size_t i = 0; i < keys.size(); ++i) {
    if (i == 0 || !same_short_string(keys[i - 1], keys[i])) firsts_.push_back(static_cast<u32>(i));
    targets_.push_back(keys[i].target);
  }
  const std::size_t strings = firsts_.size();
  firsts_.push_back(static_cast<u32>(keys.size()));
  words_ = (strings + 63) / 64;
  allowed_.resize(Key::kShortSize * 256 * words_ + kBitmapWords);

  std::vector<u64> ended(words_);
  for (std::size_t k = 0; k < Key::kShortSize; ++k) {
    u64* const rows = allowed_.data() + k * 256 * words_;
    for (std::size_t string = 0; string < strings; ++string) {
      const Key& key = keys[firsts_[string]];
      const u64 bit = u64{1} << (string % 64);
      if (k >= key.size) {
        ended[string / 64] |= bit;
        continue;
      }
      columns.set(key.columns[k]).for_each([&](u8 byte) {
        rows[byte * words_ + string / 64] |= bit;
      });
    }
    for (std::size_t word = 0; word < words_; ++word) {
      if (ended[word] == 0) continue;
      for (std::size_t byte = 0; byte < 256; ++byte) rows[byte * words_ + word] |= ended[word];
    }
  }
}

void ColumnTable::match(const Kernels& kernels, const u8* text, std::size_t at, Hits& hits) const {
  if (words_ == 1) return add_hits(strings_at(text), 0, at, hits);
  std::array<u64, 64> strings;
  for (std::size_t first = 0; first < words_; first += strings.size()) {
    std::array<const u64*, Key::kShortSize> rows;
    for (std::size_t k = 0; k < rows.size(); ++k)
      rows[k] = &allowed_[(k * 256 + text[k]) * words_ + first];
    u64 used = kernels.intersect(rows, std::min(strings.size(), words_ - first), strings.data());
    for (; used != 0; used &= used - 1) {
      const std::size_t word = std::countr_zero(used);
      add_hits(strings[word], 64 * (first + word), at, hits);
    }
  }
}

void ColumnTable::match_start(const Kernels& kernels, Bytes text, Hits& hits) const {
  if (text.size() >= Key::kShortSize) return match(kernels, text.data(), 0, hits);
  std::array<u8, Key::kShortSize> bytes;
  bytes.fill(kPastEnd);
  std::copy(text.begin(), text.end(), bytes.begin());
  match(kernels, bytes.data(), 0, hits);
}

void ColumnTable::match_end(const Kernels& kernels, Bytes text, std::size_t end, std::size_t window,
                            Hits& hits) const {
  if (end >= Key::kShortSize)
    return match(kernels, text.data() + end - Key::kShortSize, end - window, hits);
  std::array<u8, Key::kShortSize> bytes{};
  std::copy_n(text.begin(), end, bytes.end() - static_cast<std::ptrdiff_t>(end));
  match(kernels, bytes.data(), end - window, hits);
}

void sort_by_short_string(std::vector<Key>& keys) {
  std::sort(keys.begin(), keys.end(), [](const Key& a, const Key& b) {
    const auto x = a.string(Key::kShortSize);
    const auto y = b.string(Key::kShortSize);
    if (x.size() != y.size()) return x.size() < y.size();
    return std::lexicographical_compare(x.begin(), x.end(), y.begin(), y.end());
  });
}

}  // namespace statelane::scan
