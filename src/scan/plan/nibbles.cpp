#include "scan/plan/nibbles.h"

#include <utility>

#include "scan/pass/cost_model.h"

namespace statelane::scan {
namespace {

constexpr std::size_t kBuckets = 8;
constexpr std::size_t kMostInBucket = 64 / kBuckets;
// Merging takes quadratic time, so strings are packed this many at a time.
constexpr std::size_t kMostAtOnce = 80;
// Each column has three probes: of its low nibble, its high nibble, and its letter.
constexpr std::array kColumnKinds{NibbleProbes::Kind::low, NibbleProbes::Kind::high,
                                  NibbleProbes::Kind::letter};
constexpr std::size_t kInColumn = kColumnKinds.size();
constexpr std::size_t kProbes = kInColumn * Key::kShortSize;

// The values that each probe lets through.
using Outline = std::array<u16, kProbes>;

struct Bucket {
  Outline outline{};
  float chance = 0;  // that an offset passes all its probes
  std::size_t size = 0;
  std::array<std::span<const Key>, kMostInBucket> strings{};  // each with all of its keys
};

struct Bank {
  std::span<const Bucket> buckets;
  std::vector<unsigned> probes;
  float cost = 0;
};

// How often a byte of the sample passes probes.
class NibbleChances {
 public:
  explicit NibbleChances(const Sample& sample) : shares_(sample.shares()) {
    std::array<std::array<float, 16>, kInColumn> by_value{};
    for (unsigned byte = 0; byte < 256; ++byte) {
      for (std::size_t kind = 0; kind < kInColumn; ++kind) {
        const u8 value = NibbleProbes::value_of(kColumnKinds[kind], byte);
        by_value[kind][value] += shares_[byte];
        bytes_[kind][value].add(byte);
      }
    }
    for (unsigned table = 0; table < 2 * kInColumn; ++table) {
      for (unsigned values = 1; values < 256; ++values) {
        sums_[table][values] = sums_[table][values & (values - 1)] +
                               by_value[table / 2][table % 2 * 8 + std::countr_zero(values)];
      }
    }
    for (unsigned nibble = 0; nibble < 64; ++nibble) {
      for (unsigned members = 1; members < 16; ++members) {
        set_sums_[nibble][members] = set_sums_[nibble][members & (members - 1)] +
                                     shares_[4 * nibble + std::countr_zero(members)];
      }
    }
  }

  [[nodiscard]] u16 values_of(std::size_t kind, const ByteSet& set) const noexcept {
    unsigned values = 0;
    for (unsigned value = 0; value < 16; ++value)
      values |= unsigned{!(set & bytes_[kind][value]).empty()} << value;
    return static_cast<u16>(values);
  }

  // The bytes that pass a probe.
  [[nodiscard]] ByteSet bytes_of(std::size_t probe, u16 values) const noexcept {
    ByteSet bytes;
    for (unsigned rest = values; rest != 0; rest &= rest - 1)
      bytes |= bytes_[probe % kInColumn][std::countr_zero(rest)];
    return bytes;
  }

  // That a column has one of the bytes. Neighbouring bytes are far from independent.
  [[nodiscard]] float of(const ByteSet& bytes) const noexcept {
    float share = 0;
    for (unsigned word = 0; word < 4; ++word) {
      const auto* sums = &set_sums_[16 * word];
      for (u64 rest = bytes.words[word]; rest != 0; rest >>= 4) share += (*sums++)[rest & 15];
    }
    return share + kDependence * (1 - share);
  }

  // A quick estimate for all probes of a bucket that holds both.
  [[nodiscard]] float of_both(const Outline& a, const Outline& b) const noexcept {
    float chance = 1;
    for (std::size_t probe = 0; probe < kProbes; probe += kInColumn) {
      const auto share = [&](std::size_t kind) {
        const unsigned values = a[probe + kind] | b[probe + kind];
        return sums_[2 * kind][values & 255] + sums_[2 * kind + 1][values >> 8];
      };
      const float all = std::min(share(0) * share(1), share(2));
      chance *= all + kDependence * (1 - all);
    }
    return chance;
  }

 private:
  static constexpr float kDependence = 0.05F;

  const std::array<float, 256>& shares_;
  std::array<std::array<ByteSet, 16>, kInColumn> bytes_{};  // with each value of each kind
  std::array<std::array<float, 256>, 2 * kInColumn> sums_{};
  std::array<std::array<float, 16>, 64> set_sums_{};
};

Outline outline_of(const Key& key, const Columns& columns, const NibbleChances& chances) {
  Outline outline;
  outline.fill(0xFFFF);
  for (std::size_t probe = 0; probe < kInColumn * key.string(Key::kShortSize).size(); ++probe)
    outline[probe] =
        chances.values_of(probe % kInColumn, columns.set(key.columns[probe / kInColumn]));
  return outline;
}

NibbleProbes::Kind kind_of(unsigned probe, std::span<const Bucket> buckets) {
  if (probe % kInColumn != 0) return kColumnKinds[probe % kInColumn];
  const auto is_ascii = [probe](const Bucket& bucket) { return bucket.outline[probe + 1] <= 0xFF; };
  return std::all_of(buckets.begin(), buckets.end(), is_ascii) ? NibbleProbes::Kind::ascii
                                                               : NibbleProbes::Kind::low;
}

class Packer {
 public:
  Packer(const NibbleChances& chances, const Kernels& kernels)
      : chances_(chances), kernels_(kernels) {}

  // Merges the two buckets that lose least by it, again and again, and keeps the cheapest stage.
  std::vector<Bucket> pack(std::vector<Bucket> buckets) {
    const std::size_t count = buckets.size();
    losses_.assign(count * count, kNever);
    partners_.assign(count, count);
    for (std::size_t a = 0; a < count && count > kBuckets; ++a) update_losses(buckets, a, a);
    std::vector<Bucket> best;
    float least = kNever;
    for (std::size_t left = count;; --left) {
      const auto [a, b] = cheapest_pair(count);
      const bool last = left <= kBuckets || losses_[a * count + b] == kNever;
      if ((left % kBuckets == 0 && left <= kMostBanks * kBuckets) || last) {
        std::vector<Bucket> stage = in_order(buckets);
        float cost = 0;
        for (const Bank& bank : banks_of(stage)) cost += bank.cost;
        if (cost < least) {
          least = cost;
          best = std::move(stage);
        }
      }
      if (last) return best;
      merge(buckets, a, b);
    }
  }

  [[nodiscard]] std::vector<Bank> banks_of(std::span<const Bucket> buckets) const {
    std::vector<Bank> banks;
    for (std::size_t i = 0; i < buckets.size(); i += kBuckets) {
      banks.push_back(choose_probes(buckets.subspan(i, std::min(kBuckets, buckets.size() - i))));
    }
    return banks;
  }

 private:
  static constexpr float kNever = 1e30F;
  static constexpr ByteSet kAscii = ByteSet::range(0, 0x7F);
  static constexpr std::size_t kMostBanks = 6;

  std::pair<std::size_t, std::size_t> cheapest_pair(std::size_t count) {
    std::size_t best = 0;
    for (std::size_t a = 0; a < count; ++a) {
      const float* const row = &losses_[a * count];
      if (partners_[a] == count) partners_[a] = std::min_element(row + a, row + count) - row;
      if (row[partners_[a]] < losses_[best * count + partners_[best]]) best = a;
    }
    return {best, partners_[best]};
  }

  // They stay in order of length, so that those that need the same probes go together.
  static std::vector<Bucket> in_order(const std::vector<Bucket>& buckets) {
    std::vector<Bucket> used;
    std::copy_if(buckets.begin(), buckets.end(), std::back_inserter(used),
                 [](const Bucket& bucket) { return bucket.size > 0; });
    return used;
  }

  // Of bucket `a` with each of the first `others`.
  void update_losses(const std::vector<Bucket>& buckets, std::size_t a, std::size_t others) {
    for (std::size_t b = 0; b < others; ++b) {
      const Bucket& x = buckets[a];
      const Bucket& y = buckets[b];
      const bool fits = a != b && x.size > 0 && y.size > 0 && x.size + y.size <= kMostInBucket;
      losses_[std::min(a, b) * buckets.size() + std::max(a, b)] =
          fits ? chances_.of_both(x.outline, y.outline) - std::max(x.chance, y.chance) : kNever;
    }
  }

  void merge(std::vector<Bucket>& buckets, std::size_t a, std::size_t b) {
    Bucket& into = buckets[a];
    Bucket& from = buckets[b];
    into.chance = chances_.of_both(into.outline, from.outline);
    for (std::size_t probe = 0; probe < kProbes; ++probe)
      into.outline[probe] |= from.outline[probe];
    while (from.size > 0) into.strings[into.size++] = from.strings[--from.size];
    update_losses(buckets, a, buckets.size());
    update_losses(buckets, b, buckets.size());
    for (std::size_t i = 0; i < buckets.size(); ++i) {
      if (i == a || i == b || partners_[i] == a || partners_[i] == b) partners_[i] = buckets.size();
    }
  }

  // Adds the probe that saves most, while one saves more than it costs.
  [[nodiscard]] Bank choose_probes(std::span<const Bucket> buckets) const {
    std::array<float, kProbes> costs{};
    // For each probe and bucket: the bytes that would pass it and the chosen probes of its column,
    // and the share of the bucket's candidates that would remain.
    std::array<std::array<ByteSet, kBuckets>, kProbes> bytes;
    std::array<std::array<float, kBuckets>, kProbes> chances{};
    for (unsigned probe = 0; probe < kProbes; ++probe) {
      const NibbleProbes::Kind kind = kind_of(probe, buckets);
      costs[probe] = kernels_.probe_cost * cost::kProbeKinds[static_cast<u8>(kind)];
      for (std::size_t i = 0; i < buckets.size(); ++i) {
        const u16 values = buckets[i].outline[probe];
        bytes[probe][i] = values == 0xFFFF ? ByteSet::all() : chances_.bytes_of(probe, values);
        if (kind == NibbleProbes::Kind::ascii) bytes[probe][i] &= kAscii;
        chances[probe][i] = bytes[probe][i].full() ? 1 : chances_.of(bytes[probe][i]);
      }
    }
    std::array<float, kBuckets> passing{};
    std::fill_n(passing.begin(), buckets.size(), cost::kNibbleCandidate);
    Bank bank{buckets, {}, kNever};
    for (float fixed = 2 * kernels_.probe_cost; bank.probes.size() < NibbleProbes::kMost;) {
      unsigned best = kProbes;
      for (unsigned probe = 0; probe < kProbes; ++probe) {
        float cost = fixed + costs[probe];
        for (std::size_t i = 0; i < kBuckets; ++i) cost += passing[i] * chances[probe][i];
        if (cost >= bank.cost) continue;
        best = probe;
        bank.cost = cost;
      }
      if (best == kProbes) break;
      bank.probes.push_back(best);
      fixed += std::exchange(costs[best], kNever);
      for (std::size_t i = 0; i < buckets.size(); ++i) {
        passing[i] *= chances[best][i];
        const float before = chances_.of(bytes[best][i]);
        for (unsigned other = best - best % kInColumn; other / kInColumn == best / kInColumn;
             ++other) {
          if (costs[other] == kNever) continue;
          chances[other][i] = chances_.of(bytes[other][i] &= bytes[best][i]) / before;
        }
      }
    }
    return bank;
  }

  const NibbleChances& chances_;
  const Kernels& kernels_;
  std::vector<std::size_t>
      partners_;               // the best later one for each bucket, or their count if unknown
  std::vector<float> losses_;  // of each pair of buckets
};

NibbleProbes::Probe probe_of(unsigned number, std::span<const Bucket> buckets) {
  NibbleProbes::Probe probe{{}, number / kInColumn};
  for (std::size_t i = 0; i < buckets.size(); ++i) {
    for (unsigned value = 0; value < 16; ++value) {
      probe.buckets[value] |= ((buckets[i].outline[number] >> value) & 1) << i;
    }
  }
  return probe;
}

NibbleFilter filter_of(const Bank& bank, const Columns& columns) {
  NibbleProbes probes{};
  u32 count = 0;
  for (std::size_t kind = 0; kind < probes.ends.size(); ++kind) {
    for (const unsigned number : bank.probes) {
      if (kind_of(number, bank.buckets) == static_cast<NibbleProbes::Kind>(kind))
        probes.probes[count++] = probe_of(number, bank.buckets);
    }
    probes.ends[kind] = count;
  }
  std::vector<Key> keys;
  for (const Bucket& bucket : bank.buckets) {
    for (const auto& string : bucket.strings) keys.insert(keys.end(), string.begin(), string.end());
  }
  return {probes, keys, columns};
}

}  // namespace

Slices design_nibble_filters(std::vector<Key>& keys, const Columns& columns, const Rates& rates,
                             const Kernels& kernels, std::vector<NibbleFilter>& filters) {
  if (keys.empty()) co_return;
  sort_by_short_string(keys);
  const NibbleChances chances(rates.sample());
  Packer packer(chances, kernels);
  for (auto next = keys.begin(); next != keys.end();) {
    std::vector<Bucket> buckets;
    while (next != keys.end() && buckets.size() < kMostAtOnce) {
      const auto first = next;
      next = std::find_if_not(first, keys.end(),
                              [&](const Key& key) { return same_short_string(key, *first); });
      const Outline outline = outline_of(*first, columns, chances);
      buckets.push_back(
          {outline, chances.of_both(outline, outline), 1, {std::span<const Key>(first, next)}});
    }
    buckets = packer.pack(std::move(buckets));
    for (const Bank& bank : packer.banks_of(buckets)) filters.push_back(filter_of(bank, columns));
    co_yield {};
  }
}

}  // namespace statelane::scan
