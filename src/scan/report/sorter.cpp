#include "scan/report/sorter.h"

#include <algorithm>
#include <numeric>

namespace statelane::scan {
namespace {

using Found = Ends::Found;

bool has_lower_key(const Found& a, const Found& b) { return a.key < b.key; }

// Returns false if it would take more than so many moves.
bool insertion_sort(std::span<Found> found, std::size_t moves) noexcept {
  for (std::size_t i = 1; i < found.size(); ++i) {
    if (found[i - 1].key <= found[i].key) continue;
    const Found moving = found[i];
    std::size_t to = i;
    for (; to > 0 && found[to - 1].key > moving.key; --to) found[to] = found[to - 1];
    found[to] = moving;
    if (i - to > moves) return false;
    moves -= i - to;
  }
  return true;
}

}  // namespace

// Sorts into spare_ by counting, for each end, those that come before it. That takes no branch that
// depends on the order. Returns false if the keys do not fit in 31 bits beside their positions.
bool Sorter::sort_by_rank(std::span<const Found> found) noexcept {
  constexpr unsigned kPositionBits = std::bit_width(kMostRanked - 1);
  u64 all = 0;
  for (const Found& one : found) all |= one.key;
  const unsigned rule_bits = std::bit_width(static_cast<u32>(all));
  if (std::bit_width(all >> 32) + rule_bits + kPositionBits > 31) return false;
  alignas(64) std::array<std::int32_t, kMostRanked> keys;
  alignas(64) std::array<std::int32_t, kMostRanked> ranks;
  keys.fill(0);
  for (std::size_t i = 0; i < found.size(); ++i) {
    const u64 key = found[i].key >> 32 << rule_bits | static_cast<u32>(found[i].key);
    keys[i] = static_cast<std::int32_t>(key << kPositionBits | i);
  }
  kernels_.rank(keys.data(), found.size(), ranks.data());
  for (std::size_t i = 0; i < found.size(); ++i) spare_[ranks[i]] = found[i];
  return true;
}

// Each filter and each run of equal bytes adds its ends in order. Returns false if there are many
// such sorted runs.
bool Sorter::merge_runs(std::span<Found> found) noexcept {
  constexpr std::size_t kMostRuns = 4;
  std::array<Found*, kMostRuns + 1> bounds{found.data()};
  Found* const end = found.data() + found.size();
  std::size_t runs = 0;
  for (; bounds[runs] != end; ++runs) {
    if (runs == kMostRuns) return false;
    bounds[runs + 1] = std::is_sorted_until(bounds[runs], end, has_lower_key);
  }
  for (std::size_t run = 1; run < runs; ++run) {
    Found* const merged = std::merge(found.data(), bounds[run], bounds[run], bounds[run + 1],
                                     spare_.data(), has_lower_key);
    std::copy(spare_.data(), merged, found.data());
  }
  return true;
}

// A radix sort, 7 bits at a time. It leaves the rules at one end in the order that they came.
void Sorter::sort_by_end(std::span<Found> found) noexcept {
  static_assert(kMaxWindow <= 1U << 14);
  std::array<std::array<u32, 129>, 2> firsts{};
  for (const Found& one : found) {
    ++firsts[0][((one.key >> 32) & 127) + 1];
    ++firsts[1][(one.key >> 39) + 1];
  }
  for (auto& digit : firsts) std::partial_sum(digit.begin(), digit.end(), digit.begin());
  for (const Found& one : found) spare_[firsts[0][(one.key >> 32) & 127]++] = one;
  for (const Found& one : std::span(spare_).first(found.size()))
    found[firsts[1][one.key >> 39]++] = one;
}

std::span<const Found> Sorter::sort(std::span<Found> found) {
  constexpr std::size_t kFew = 4;
  if (found.size() <= kFew) {
    static_cast<void>(insertion_sort(found, kFew * kFew));
    return found;
  }
  if (spare_.size() < found.size()) spare_.resize(2 * found.size());
  if (found.size() <= kMostRanked && sort_by_rank(found)) return {spare_.data(), found.size()};
  const std::size_t moves = found.size() <= kMostRanked ? kMostRanked * kMostRanked : kMostRanked;
  if (insertion_sort(found, moves) || merge_runs(found)) return found;
  sort_by_end(found);
  if (!insertion_sort(found, 8 * found.size()))
    std::sort(found.begin(), found.end(), has_lower_key);
  return found;
}

}  // namespace statelane::scan
