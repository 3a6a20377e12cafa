#include "scan/plan/arrange.h"

#include <memory>
#include <numeric>
#include <optional>

#include "scan/plan/cost_model.h"
#include "scan/plan/nibbles.h"

namespace statelane::scan {
namespace {

using Shape = GramFilter::Shape;

// How many keys have each number of literal columns.
using Census = std::array<std::size_t, Key::kMaxSize + 1>;

std::size_t count_between(const Census& census, std::size_t first, std::size_t end) {
  return std::accumulate(census.data() + first, census.data() + end, std::size_t{0});
}

float gram_base_cost(u32 stride) {
  return cost::kGramLookUp / static_cast<float>(stride) + cost::kGramTest;
}

class Arranger {
 public:
  Arranger(const Columns& columns, const Rates& rates, const Kernels& kernels)
      : columns_(columns), rates_(rates), kernels_(kernels) {}

  // The gram filter that leaves the least cost in all, if any beats having none.
  [[nodiscard]] std::optional<Shape> choose(std::span<const Key> keys, bool forced) {
    Census census{};
    bool caseless = false;
    for (const Key& key : keys) {
      ++census[key.literal];
      for (std::size_t k = 0; k < key.literal && !caseless; ++k)
        caseless = key.columns[k] >= kEitherCase;
    }
    std::optional<Shape> best;
    float least = forced ? 1e9F : nibble_cost(census, census.size());
    for (u32 shortest = Key::kMaxSize; shortest > 0; --shortest) {
      if (census[shortest] == 0) continue;
      const float rest = cost_of_rest(census, shortest);
      for (u32 stride = 8; stride > 0; stride /= 2) {
        const bool holds = stride == 1 || shortest >= stride + 2;
        if (!holds || rest + gram_base_cost(stride) >= least) continue;
        const Shape shape{shortest, stride, caseless};
        const float cost = rest + gram_base_cost(stride) + candidate_cost(keys, census, shape);
        if (cost >= least) continue;
        least = cost;
        best = shape;
      }
    }
    return best;
  }

 private:
  // Of the keys with fewer literal columns than `end`.
  [[nodiscard]] float nibble_cost(const Census& census, std::size_t end) const {
    const auto count = static_cast<float>(count_between(census, 0, end));
    return count == 0 ? 0 : kernels_.probe_cost * (5 + 0.4F * count);
  }

  // The same, where some of them may have a gram filter of their own.
  [[nodiscard]] float cost_of_rest(const Census& census, std::size_t end) const {
    float least = nibble_cost(census, end);
    for (u32 shortest = 2; shortest < end; ++shortest) {
      const float second = gram_base_cost(shortest >= 7 ? 4 : 1 + u32{shortest >= 5});
      least = std::min(least, nibble_cost(census, shortest) + 1.2F * second);
    }
    return least;
  }

  // Runs the first stage over some of the sample. Of very many keys it takes a part, and scales up.
  [[nodiscard]] float candidate_cost(std::span<const Key> keys, const Census& census, Shape shape) {
    constexpr std::size_t kMostKeys = 4096;
    const std::size_t count = count_between(census, shape.shortest, census.size());
    const std::size_t step = 1 + count / kMostKeys;
    if (masked_.empty() || step != step_) {
      masked_.clear();
      step_ = step;
      for (std::size_t i = 0; i < keys.size(); i += step) masked_.emplace_back(keys[i], columns_);
    }
    GramTable table = GramFilter::table_for(shape, count / step);
    for (std::size_t i = 0; i < masked_.size(); ++i) {
      if (keys[i * step].literal >= shape.shortest) GramFilter::add_grams(masked_[i], table);
    }
    const Bytes text = rates_.sample().text();
    const std::size_t size = std::min(text.size(), kMaxWindow);
    const auto passed =
        static_cast<float>(kernels_.grams(table, text.data(), size, *candidates_) * shape.stride);
    const float rate = std::min(1.0F, passed / static_cast<float>(size) * static_cast<float>(step));
    return rate * rates_.weight() * cost::kCandidate;
  }

  const Columns& columns_;
  const Rates& rates_;
  const Kernels& kernels_;
  std::unique_ptr<Candidates> candidates_ = std::make_unique<Candidates>();
  std::vector<MaskedKey> masked_;
  std::size_t step_ = 0;
};

}  // namespace

Slices arrange_filters(std::vector<Key>& keys, const Columns& columns, const Rates& rates,
                       const Kernels& kernels, Tuning::Filter forced, Filters& filters) {
  while (forced != Tuning::Filter::nibbles && !keys.empty()) {
    const std::optional<Shape> shape =
        Arranger(columns, rates, kernels).choose(keys, forced != Tuning::Filter::automatic);
    if (!shape) break;
    co_yield {};
    const auto taken = std::partition(
        keys.begin(), keys.end(), [&](const Key& key) { return key.literal < shape->shortest; });
    Slices building = filters.grams.emplace_back().build(*shape, {taken, keys.end()}, columns);
    while (building.advance()) co_yield {};
    keys.erase(taken, keys.end());
  }
  for (Key& key : keys) {
    // Nibble filters see only so much of a key.
    if (key.size > Key::kShortSize && (key.target.what & Target::kWhole) != 0) {
      key.target = {key.target.what ^ Target::kWhole ^ Target::kPart, 0};
    }
  }
  Slices designing = design_nibble_filters(keys, columns, rates, kernels, filters.nibbles);
  while (designing.advance()) co_yield {};
}

}  // namespace statelane::scan
