#include "scan/approximate/probe_finder.h"

#include <algorithm>

#include "scan/approximate/pieces.h"
#include "scan/pass/cost_model.h"
#include "scan/plan/arrange.h"
#include "scan/plan/plan.h"

namespace statelane::scan {

ProbeFinder::ProbeFinder(const Kernels& kernels, const Tuning& tuning, Bytes sample)
    : kernels_(kernels), tuning_(tuning), sample_(sample.begin(), sample.end()) {}

void ProbeFinder::add(const Probe& probe, bool edits) {
  Entry& entry = entries_.emplace_back();
  entry.pieces = pieces_of(probe, static_cast<u32>(tests_.size()), columns_);
  for (const ByteSet& set : probe.classes) {
    const auto [found, fresh] = class_numbers_.try_emplace(set, classes_.size());
    if (fresh) classes_.push_back(ClassTest::of(set));
    entry.classes.push_back(found->second);
  }
  tests_.emplace_back(probe);
  edits_.push_back(edits && probe.distance != 0 ? 1 : 0);
  keys_ += entry.pieces.size();
  longest_ = std::max<std::size_t>(longest_, probe.classes.size() + (edits ? probe.distance : 0));
}

// In cycles for each byte.
float ProbeFinder::lane_cost(u32 probe) const noexcept {
  if (edits_[probe] != 0) return cost::kEditLanes + cost::kEditProbes * kernels_.probe_cost;
  const u32 compared = std::min(tests_[probe].size(), 2 * tests_[probe].distance() + 8);
  return cost::kMismatchProbes * kernels_.probe_cost * static_cast<float>(compared);
}

float ProbeFinder::hit_cost(u32 probe) const noexcept {
  const u32 steps = edits_[probe] != 0 ? tests_[probe].size() + 2 * tests_[probe].distance() : 0;
  return cost::kPieceHit + cost::kEditStep * static_cast<float>(steps);
}

bool ProbeFinder::suits_filters(u32 probe, Rates& rates) const {
  if (tuning_.verify == Tuning::Verify::bitmaps) return false;
  if (tuning_.filter != Tuning::Filter::automatic) return true;
  float cycles = 0;
  for (const Key& key : entries_[probe].pieces) {
    cycles += rates.of(key) * hit_cost(probe) + cost::holding(key.literal);
  }
  return cycles < lane_cost(probe);
}

void ProbeFinder::make_plan() {
  std::optional<Sample> own;
  if (!sample_.empty()) own.emplace(sample_);
  Rates rates(own ? *own : Sample::typical(), 1, columns_, kernels_);
  auto plan = std::make_unique<ProbePlan>();
  std::vector<Key> keys;
  for (u32 probe = 0; probe < size(); ++probe) {
    if (suits_filters(probe, rates)) {
      keys.insert(keys.end(), entries_[probe].pieces.begin(), entries_[probe].pieces.end());
    } else {
      plan->in_lanes.push_back(probe);
    }
  }
  arrange_filters(keys, columns_, rates, kernels_, tuning_.filter, plan->filters).finish();
  plan_.reset();
  plan->filters.fit(*scratch_);
  plan_ = std::move(plan);
  spent_ = 0;
}

// Once the work has cost more than a plan does, the next text is the sample for a new one.
void ProbeFinder::learn(Bytes text, float cycles) {
  constexpr std::size_t kSampleSize = std::size_t{16} << 10;
  constexpr float kMostBackoff = 256;
  if (!tuning_.learn) return;
  spent_ += cycles;
  const float price = 60 * kSampleSize + 1000 * static_cast<float>(keys_);
  if (!sampling_ && spent_ < price * backoff_ && !tuning_.learn_eagerly) return;
  if (!std::exchange(sampling_, true)) sample_.clear();
  sample_.insert(sample_.end(), text.begin(), text.end());
  if (sample_.size() < kSampleSize && !tuning_.learn_eagerly) return;
  sampling_ = false;
  backoff_ = std::min(16 * backoff_, kMostBackoff);
  make_plan();
}

inline void ProbeFinder::test_at(u32 probe, std::ptrdiff_t start, Bytes text,
                                 std::vector<Sighting>& sightings) const {
  const ProbeCheck& test = tests_[probe];
  const std::ptrdiff_t end = start + test.size();
  if (edits_[probe] == 0) {
    if (start >= 0 && end <= std::ssize(text) && test.has_few_mismatches(text.data() + start)) {
      sightings.push_back({probe, static_cast<u32>(end)});
    }
    return;
  }
  const std::ptrdiff_t slack = test.distance();
  test.for_each_edit_end(text.data(), std::max<std::ptrdiff_t>(0, start - slack),
                         std::min(std::ssize(text), end + slack), [&](std::size_t at) {
                           sightings.push_back({probe, static_cast<u32>(at)});
                         });
}

// Returns the cycles that it took, roughly.
float ProbeFinder::run_filters(Bytes text, std::vector<Sighting>& sightings) {
  Hits& hits = scratch_->hits;
  hits.trim();
  float cycles = plan_->filters.scan(kernels_, {text.data(), text.size()}, *scratch_);
  for (const Hit& hit : hits.all()) test_at(hit.what, hit.shift, text, sightings);
  if (!hits.all().empty()) {
    cycles += hit_cost(hits.all().front().what) * static_cast<float>(hits.all().size());
  }
  for (const auto& [hit, count] : hits.floods()) {
    for (std::ptrdiff_t i = 0; i < count; ++i) test_at(hit.what, hit.shift + i, text, sightings);
    cycles += hit_cost(hit.what) * static_cast<float>(count);
  }
  return cycles;
}

void ProbeFinder::run_lanes(u32 probe, Bytes text, std::vector<Sighting>& sightings) {
  // Below this size, the lanes' early starts and the table of masks cost more than they save.
  constexpr std::size_t kWorthLanes = 192;
  const ProbeCheck& test = tests_[probe];
  const auto note = [&](std::size_t end) { sightings.push_back({probe, static_cast<u32>(end)}); };
  u16* const offsets = scratch_->candidates.offsets.data();
  if (edits_[probe] == 0) {
    string_.clear();
    for (const u32 number : entries_[probe].classes) string_.push_back(classes_[number]);
    const std::size_t count = kernels_.mismatch_starts(
        string_, test.distance(), text.data(), less_or_zero(text.size() + 1, test.size()), offsets);
    for (const u16 start : std::span(offsets, count)) note(start + test.size());
  } else if (text.size() < kWorthLanes) {
    test.for_each_edit_end(text.data(), 0, text.size(), note);
  } else {
    EditMasks masks;
    for (unsigned byte = 0; byte < masks.size(); ++byte) masks[byte] = test.mask_of(byte);
    const std::size_t count =
        kernels_.edit_ends(masks, test.size(), test.distance(), text.data(), text.size(), offsets);
    for (const u16 end : std::span(offsets, count)) note(end);
  }
}

void ProbeFinder::find(Bytes text, std::vector<Sighting>& sightings) {
  if (text.empty()) return;
  if (!plan_) make_plan();
  float cycles = plan_->filters.reads_windows() ? run_filters(text, sightings) : 0;
  for (const u32 probe : plan_->in_lanes) {
    run_lanes(probe, text, sightings);
    cycles += lane_cost(probe) * static_cast<float>(text.size());
  }
  learn(text, cycles);
}

std::vector<std::string> ProbeFinder::strings_of(u32 probe) {
  if (!plan_) make_plan();
  std::vector<std::string> strings;
  if (std::ranges::binary_search(plan_->in_lanes, probe)) return strings;
  for (const Key& key : entries_[probe].pieces) strings.push_back(spell_key(key, columns_));
  return strings;
}

std::size_t ProbeFinder::memory() const noexcept {
  std::size_t bytes = memory_of(tests_, edits_, entries_, classes_, sample_) + columns_.memory() +
                      scratch_->memory() + sizeof(FilterScratch);
  for (const Entry& entry : entries_) bytes += memory_of(entry.classes, entry.pieces);
  return bytes + (plan_ ? plan_->filters.memory() + memory_of(plan_->in_lanes) : 0);
}

}  // namespace statelane::scan
