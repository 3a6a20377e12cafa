#include "scan/plan/arrange.h"

#include <cmath>
#include <memory>
#include <numeric>

#include "scan/pass/cost_model.h"
#include "scan/plan/nibbles.h"
#include "scan/plan/spelling.h"

namespace statelane::scan {
namespace {

using Shape = GramFilter::Shape;

constexpr u32 kLengths = Key::kMaxSize + 1;
constexpr float kNever = 1e9F;

// Each gram filter takes a band of lengths; the nibble filters take all below the lowest.
class Arranger {
 public:
  Arranger(const Columns& columns, const Rates& rates, const Kernels& kernels, bool forced)
      : columns_(columns), rates_(rates), kernels_(kernels), forced_(forced) {}

  // Of very many keys, a part stands for all in the trials. Those that were spelled out are alike,
  // so no part could.
  Slices count(std::span<const Key> keys, std::span<const Key> spelled) {
    constexpr std::size_t kMostTried = 2048;
    step_ = std::bit_ceil(1 + keys.size() / kMostTried);
    for (std::size_t i = 0; i < keys.size(); ++i) {
      add(keys[i], (i & (step_ - 1)) == 0);
      if (ends_slice(i)) co_yield {};
    }
    for (const Key& key : spelled) add(key, true);
  }

  // The cheapest bands, longest first. least[end] is the cost of the keys shorter than `end`.
  [[nodiscard]] std::vector<Shape> choose() {
    std::array<float, kLengths + 1> least{};
    std::array<Shape, kLengths + 1> top{};
    for (u32 end = 1; end <= kLengths; ++end) {
      least[end] = nibble_cost(end);
      for (u32 shortest = forced_ ? 1 : 2; shortest < end; ++shortest) {
        for (u32 stride = 1; stride <= 8 && census_[shortest] > 0; stride *= 2) {
          const Shape shape{shortest, stride, caseless_, is_mostly_longer(shortest)};
          const float fixed =
              least[shortest] + cost::kGramLookUp / static_cast<float>(stride) + cost::kGramTest;
          if (stride > shape.widest_stride() || fixed >= least[end]) continue;
          const float all = fixed + candidate_cost(shape, end);
          if (all >= least[end]) continue;
          least[end] = all;
          top[end] = shape;
        }
      }
    }
    cost_ = least[kLengths];
    std::vector<Shape> shapes;
    for (u32 end = kLengths; top[end].shortest > 0; end = top[end].shortest)
      shapes.push_back(top[end]);
    return shapes;
  }

  // After choose().
  [[nodiscard]] float cost() const noexcept { return cost_; }

 private:
  void add(const Key& key, bool tried) {
    ++census_[key.literal];
    if (!caseless_) {
      const auto string = key.string(key.literal);
      caseless_ =
          std::any_of(string.begin(), string.end(), [](Column c) { return c >= kEitherCase; });
    }
    if (tried) tried_.emplace_back(MaskedKey(key, columns_), key.literal);
  }

  [[nodiscard]] float keys_between(u32 first, u32 end) const {
    return static_cast<float>(
        std::accumulate(census_.data() + first, census_.data() + end, std::size_t{0}));
  }

  // Each key that ends there lets through all starts that hash to its cell.
  [[nodiscard]] bool is_mostly_longer(u32 shortest) const {
    return keys_between(shortest, shortest + 1) <=
           std::min(2048.0F, 128 + keys_between(shortest, kLengths) / 4);
  }

  [[nodiscard]] float nibble_cost(u32 end) {
    if (forced_ && keys_between(1, end) > 0) return kNever;
    const float count = keys_between(0, end);
    const float probes = count == 0 ? 0 : kernels_.probe_cost * (5 + 0.4F * count) + 0.004F * count;
    // Crowded buckets let through more than grams of the same literals would.
    constexpr float kCrowd = 32;
    if (keys_between(4, std::max(4U, end)) < kCrowd) return probes;
    u32 shortest = 4;
    while (census_[shortest] == 0) ++shortest;
    return probes + 2 * candidate_cost({shortest, 1, caseless_, is_mostly_longer(shortest)}, end);
  }

  // Keys share grams, so half of them let through more than half as much.
  [[nodiscard]] float candidate_cost(Shape shape, u32 end) {
    float& rate = pass_rates_[shape.shortest][std::countr_zero(shape.stride)];
    if (rate == 0) rate = try_first_stage(shape);
    const float share = keys_between(shape.shortest, end) / keys_between(shape.shortest, kLengths);
    const auto lengths =
        static_cast<float>(std::min(end - shape.shortest, shape.shortest < 8 ? 4U : 3U));
    const float each = cost::kGramCandidate + cost::kGramProbe * lengths;
    return rate * std::sqrt(share) * each;
  }

  // The candidates for each byte of the sample, with all keys that are long enough.
  [[nodiscard]] float try_first_stage(Shape shape) {
    constexpr std::size_t kTrialBytes = 8192;
    const auto step = static_cast<float>(step_);
    GramTable table = GramFilter::table_for(
        shape, static_cast<std::size_t>(keys_between(shape.shortest, kLengths)));
    for (const auto& [key, literal] : tried_) {
      if (literal >= shape.shortest) GramFilter::add_grams(key, literal, table);
    }
    const Bytes text = rates_.sample().text();
    const std::size_t size = std::min(text.size(), kTrialBytes);
    const auto passed =
        static_cast<float>(kernels_.grams(table, {text.data(), size}, *candidates_));
    const float rate = (passed + 0.5F) / static_cast<float>(size) * std::pow(step, 0.8F);
    return std::min(rate, 1.0F) * rates_.weight();
  }

  const Columns& columns_;
  const Rates& rates_;
  const Kernels& kernels_;
  bool forced_;
  float cost_ = 0;
  std::array<std::size_t, kLengths> census_{};  // the keys with each number of literal columns
  bool caseless_ = false;
  std::vector<std::pair<MaskedKey, u32>> tried_;
  std::size_t step_ = 1;
  std::array<std::array<float, 4>, kLengths> pass_rates_{};
  std::unique_ptr<Candidates> candidates_ = std::make_unique_for_overwrite<Candidates>();
};

// Nibble filters see only so much of a key.
void shorten(Key& key) {
  if (key.size > Key::kShortSize && (key.target.what & Target::kWhole) != 0) {
    key.target = {key.target.what ^ Target::kWhole ^ Target::kPart, 0};
  }
}

}  // namespace

Slices arrange_filters(std::vector<Key>& keys, const Columns& columns, const Rates& rates,
                       const Kernels& kernels, Tuning::Filter forced, Filters& filters) {
  const bool only_grams = forced == Tuning::Filter::grams;
  Arranger arranger(columns, rates, kernels, only_grams);
  std::vector<Shape> shapes;
  if (forced != Tuning::Filter::nibbles) {
    for (Slices counting = arranger.count(keys, {}); counting.advance();) co_yield {};
    shapes = arranger.choose();
    co_yield {};
    // Spelling out the classes of a few short keys may save their whole pass.
    const u32 wanted = shapes.empty() ? 4 : std::clamp(shapes.back().shortest, 3U, 6U);
    const bool tempting =
        only_grams || !shapes.empty() || arranger.cost() > cost::kGramLookUp / 2 + cost::kGramTest;
    const Spelled spelled = tempting ? spell_out(keys, wanted, columns) : Spelled{};
    if (!spelled.keys.empty()) {
      Arranger other(columns, rates, kernels, only_grams);
      const auto kept = std::span(keys).first(keys.size() - spelled.replaced);
      for (Slices counting = other.count(kept, spelled.keys); counting.advance();) co_yield {};
      std::vector<Shape> others = other.choose();
      const bool taken = !others.empty() && others.back().shortest <= wanted;
      if (taken && (only_grams || other.cost() < arranger.cost())) {
        shapes = std::move(others);
        keys.resize(kept.size());
        keys.insert(keys.end(), spelled.keys.begin(), spelled.keys.end());
      }
    }
  }
  const auto take = [&keys](u32 shortest) {
    return std::partition(keys.begin(), keys.end(),
                          [&](const Key& key) { return key.literal < shortest; });
  };
  for (const Shape& shape : shapes) {
    co_yield {};
    const auto taken = take(shape.shortest);
    Slices building = filters.grams.emplace_back().build(shape, {taken, keys.end()}, columns);
    while (building.advance()) co_yield {};
    keys.erase(taken, keys.end());
  }
  std::for_each(keys.begin(), keys.end(), shorten);
  Slices designing = design_nibble_filters(keys, columns, rates, kernels, filters.nibbles);
  while (designing.advance()) co_yield {};
}

}  // namespace statelane::scan
