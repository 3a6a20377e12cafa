#include "automata/aho_corasick.h"

#include <algorithm>
#include <numeric>

namespace statelane::automata {
namespace {

// A string of its own is followed this far, so that few candidates are false.
constexpr u32 kLeastDepth = 8;

// Sorts by the byte above the low 32 bits, in time linear in a long list.
void sort_by_class(std::span<u64> items) {
  if (items.size() < 256) return std::sort(items.begin(), items.end());
  std::array<u32, 257> firsts{};
  for (const u64 item : items) ++firsts[(item >> 32) + 1];
  std::partial_sum(firsts.begin(), firsts.end(), firsts.begin());
  for (const u64 item : std::vector<u64>(items.begin(), items.end()))
    items[firsts[item >> 32]++] = item;
}

}  // namespace

// `items` has the numbers of the strings, and those below a state are its range of them.
void AhoCorasick::add_children(State state, std::span<const Bytes> strings, std::vector<u64>& items,
                               std::vector<Range>& ranges) {
  const u32 depth = depths_[state];
  const std::span<u64> mine(items.data() + ranges[state].from, items.data() + ranges[state].to);
  const bool alone = mine.size() == 1 && depth >= kLeastDepth;
  for (u64& item : mine) {
    const Bytes string = strings[static_cast<u32>(item)];
    const u64 next = alone || string.size() == depth ? 0 : class_of_[string[depth]];
    item = next << 32 | static_cast<u32>(item);
  }
  sort_by_class(mine);
  first_children_.push_back(static_cast<State>(size()));
  first_strings_.push_back(static_cast<u32>(order_.size()));
  u64 last = 0;
  for (u32 i = ranges[state].from, end = ranges[state].to; i < end; ++i) {
    const u64 next = items[i] >> 32;
    if (next == 0) {
      order_.push_back(static_cast<u32>(items[i]));
    } else if (std::exchange(last, next) == next) {
      ++ranges.back().to;
    } else {
      ranges.push_back({i, i + 1});
      labels_.push_back(static_cast<u8>(next));
      depths_.push_back(static_cast<u8>(depth + 1));
    }
  }
}

Slices AhoCorasick::build(std::span<const Bytes> strings) {
  for (std::size_t i = 0; i < strings.size(); ++i) {
    for (const u8 byte : strings[i]) {
      if (class_of_[byte] != 0) continue;
      class_of_[byte] = class_of_[is_letter(byte) ? byte ^ 0x20 : byte] =
          static_cast<u8>(classes_++);
    }
    if (ends_slice(i)) co_yield {};
  }
  std::vector<u64> items(strings.size());
  std::iota(items.begin(), items.end(), 0);
  std::vector<Range> ranges{{0, static_cast<u32>(strings.size())}};
  labels_ = depths_ = {0};
  for (State state = 0; state < size(); ++state) {
    add_children(state, strings, items, ranges);
    if (ends_slice(state) || ranges[state].to - ranges[state].from > 1024) co_yield {};
  }
  first_children_.push_back(static_cast<State>(size()));
  first_strings_.push_back(static_cast<u32>(order_.size()));
  first_children_.shrink_to_fit();
  first_strings_.shrink_to_fit();
  co_yield {};

  fails_.resize(size());
  outputs_.resize(size());
  for (State state = 0; state < size(); ++state) {
    for (State child = first_children_[state]; child < first_children_[state + 1]; ++child) {
      fails_[child] = state == 0 ? 0 : next(fails_[state], labels_[child]);
      const bool own = first_strings_[child] < first_strings_[child + 1];
      outputs_[child] = own ? child : outputs_[fails_[child]];
    }
    if (ends_slice(state)) co_yield {};
  }
}

}  // namespace statelane::automata
