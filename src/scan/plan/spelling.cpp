#include "scan/plan/spelling.h"

namespace statelane::scan {
namespace {

// One unknown byte. Each spelling takes some 100 cycles to build, and 40 bytes.
constexpr std::size_t kMostForOne = 256;
constexpr std::size_t kMostSpellings = 4096;

ByteSet allowed_at(const Key& key, u32 column, const Columns& columns) {
  return column < key.size ? columns.set(key.columns[column]) : ByteSet::all();
}

bool needs_spelling(const Key& key, u32 column) {
  return column >= key.size || key.columns[column] >= kFirstClass;
}

std::size_t spellings_of(const Key& key, u32 wanted, const Columns& columns) {
  std::size_t count = 1;
  for (u32 column = key.literal; column < wanted && count <= kMostForOne; ++column) {
    if (needs_spelling(key, column)) count *= allowed_at(key, column, columns).size();
  }
  return count;
}

void spell(const Key& key, u32 wanted, const Columns& columns, std::vector<Key>& keys) {
  if (key.literal >= wanted) return keys.push_back(key);
  allowed_at(key, key.literal, columns).for_each([&](u8 byte) {
    auto string = key.columns;
    string[key.literal] = byte;
    Key longer({string.data(), std::max<std::size_t>(key.size, key.literal + 1)});
    longer.target = key.target;
    spell(longer, wanted, columns, keys);
  });
}

}  // namespace

Spelled spell_out(std::vector<Key>& keys, u32 wanted, const Columns& columns) {
  const auto count_of = [&](const Key& key) { return spellings_of(key, wanted, columns); };
  const auto first = std::partition(keys.begin(), keys.end(), [&](const Key& key) {
    return key.literal >= wanted || count_of(key) > kMostForOne;
  });
  std::sort(first, keys.end(),
            [&](const Key& a, const Key& b) { return count_of(a) > count_of(b); });
  Spelled spelled;
  for (auto key = keys.end(); key != first; ++spelled.replaced) {
    if (spelled.keys.size() + count_of(*--key) > kMostSpellings) break;
    spell(*key, wanted, columns, spelled.keys);
  }
  return spelled;
}

}  // namespace statelane::scan
