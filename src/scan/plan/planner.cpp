#include "scan/plan/planner.h"

#include <numeric>

#include "scan/plan/arrange.h"
#include "scan/plan/cost_model.h"
#include "scan/plan/gate.h"

namespace statelane::scan {
namespace {

// Planning a tree takes some 20,000 cycles, which this waste repays within 10 MB.
constexpr float kWorthPlanning = 0.002F;
// The table of anchored keys takes 256 bytes for each, and time for each in every block.
constexpr std::size_t kMostAnchored = 4096;

bool is_anchored(const PlannedKey& planned) {
  return planned.method == Method::at_start || planned.method == Method::at_end;
}

// A long repeat of most bytes leaves many offsets for the next step to search.
float guess_hit_cost(Image image, u32 rule) {
  constexpr float kEachNode = 4;
  const syntax::Trees trees = image.trees();
  float sum = cost::kHit;
  const auto add = [&](const syntax::Node& node, const auto& again) -> void {
    const auto children = trees.children(node);
    const bool wide = node.kind == syntax::Kind::repeat && node.max - node.count >= 64 &&
                      children.front().kind == syntax::Kind::byte_class &&
                      trees.sets[children.front().first].size() > 128;
    sum += wide ? cost::kHit : kEachNode;
    // Few of a long choice's branches are tried.
    for (const syntax::Node& child : children.first(std::min<std::size_t>(children.size(), 24)))
      again(child, again);
  };
  add(image.root(rule), add);
  return std::min(sum, 12 * cost::kHit);
}

// Bounds the pairs of a rule and an offset in a window, should all rules that can match together
// begin to match everywhere. `others` counts the trees, and the keys outside gram filters.
std::size_t safe_window(const Filters& filters, std::size_t others) {
  constexpr std::size_t kMostPairs = std::size_t{1} << 27;
  std::size_t at_once = 1 + others + filters.sweeps.size() + filters.walked.size();
  for (const GramFilter& filter : filters.grams) at_once += filter.most_hits_at_once();
  return std::min(kMaxWindow, 64 + kMostPairs / at_once / 64 * 64);
}

}  // namespace

Planner::Planner(const Image& image, const Kernels& kernels, const Tuning& tuning)
    : image_(image), kernels_(kernels), tuning_(tuning), places_(image.size()) {
  circumstances_.history = image.header().history;
  u32 literals = 0;
  u32 trees = 0;
  for (u32 rule = 0; rule < image.size(); ++rule) {
    const bool literal = image.rules()[rule].is(Rule::kLiteral);
    places_[rule] = literal ? literals++ : trees++;
    const u32 shortest = literal ? image.root(rule).count : 4;
    circumstances_.shortest_literal = std::min(circumstances_.shortest_literal, shortest);
  }
  cuts_.resize(literals);
  plans_.resize(trees);
}

Key Planner::key_of_literal(u32 rule) const {
  const syntax::Node& node = image_.root(rule);
  const Cut cut = cuts_[places_[rule]];
  const u8* const text = image_.section<u8>(Section::text).data() + node.first + cut.offset;
  Key key;
  key.size = key.literal = cut.size;
  for (u32 k = 0; k < cut.size; ++k)
    key.columns[k] = column_of(text[k], node.mode == syntax::kCaseless);
  key.target = cut.size == node.count ? Target{rule | Target::kWhole, static_cast<int>(cut.size)}
                                      : Target{rule | Target::kPart, -static_cast<int>(cut.offset)};
  return key;
}

// `crowds` counts the keys by a hash of their first 8 bytes. Those that share them are compared
// one by one, so a crowded place gives way to the end of the text, where lists mostly differ.
void Planner::plan_literal(u32 rule, const Rates& rates, std::vector<u8>& crowds) {
  constexpr u8 kCrowd = 8;
  const Bytes text = image_.trees().text_of(image_.root(rule));
  const std::size_t end = std::min<std::size_t>(
      text.size(), circumstances_.streaming ? circumstances_.history + 1 : Key::kMaxSize << 20);
  std::size_t offset = end > 6 ? best_place(text, end, rates, circumstances_).offset : 0;
  const std::size_t least = std::clamp(circumstances_.shortest_literal, 8U, 15U);
  if (offset + least < end) {
    u8& crowd = crowds[(load<u64>(&text[offset]) * kGoldenRatio >> 32) % crowds.size()];
    if (crowd < kCrowd) {
      ++crowd;
    } else {
      offset = end - least;
    }
  }
  cuts_[places_[rule]] = {static_cast<u32>(offset),
                          static_cast<u32>(std::min(Key::kMaxSize, end - offset))};
}

// Whether the sample has the first bytes of a literal's key.
bool Planner::is_common(u32 rule, const Sample& sample) const {
  const Cut cut = cuts_[places_[rule]];
  const Bytes text = image_.trees().text_of(image_.root(rule));
  return cut.size >= 4 && sample.count4(load<u32>(&text[cut.offset])) > 0;
}

bool Planner::is_worth_planning(u32 rule, const Evidence& evidence, Rates& rates) const {
  if (evidence.waste.empty() || evidence.waste[rule] > least_waste_) return true;
  // What a gram filter's first stage lets through is charged to no rule.
  const auto& keys = plan_of(rule).keys;
  return std::any_of(keys.begin(), keys.end(), [&](const PlannedKey& planned) {
    if (planned.method != Method::filter || planned.key.literal < 4) return false;
    std::array<u8, 4> gram{};
    std::copy_n(planned.key.columns.begin(), gram.size(), gram.begin());
    return rates.of_gram(gram.data(), gram.size()) * cost::kCandidate > least_waste_;
  });
}

float Planner::sweep_cost(u32 rule) const {
  const float passes = 4 + Sweep::passes(image_.trees(), image_.root(rule));
  return passes * (cost::kSweepPass + cost::kSweepPassStart / circumstances_.block_size);
}

// Threads, which find starts, are slow, and so is a DFA that never finishes building itself.
float Planner::walk_cost(u32 rule) const {
  constexpr u64 kSmallNfa = 48;
  const bool quick = !image_.rules()[rule].is(Rule::kStarts) &&
                     syntax::facts_of(image_.trees(), image_.root(rule)).states <= kSmallNfa;
  return quick ? cost::kWalk + cost::kWalkStart / circumstances_.block_size : kNoPlan;
}

// What the last plan's hits took, where that is known.
float Planner::hit_cost(u32 rule, const Evidence& evidence, Rates& rates) const {
  const float guess = std::max(plan_of(rule).hit_cost, guess_hit_cost(image_, rule));
  float rate = 0;
  for (const PlannedKey& planned : plan_of(rule).keys) {
    if (planned.method == Method::filter) rate += rates.of(planned.key);
  }
  if (evidence.waste.empty() || rate == 0) return guess;
  return std::clamp(evidence.waste[rule] / rate, guess, std::max(guess, 16 * cost::kHit));
}

void Planner::plan_tree(u32 rule, const Evidence& evidence, Rates& rates) {
  RulePlan& plan = plans_[places_[rule]];
  const Rule& what = image_.rules()[rule];
  const float waste = evidence.waste.empty() ? 0 : evidence.waste[rule];
  const auto was_anchored = std::count_if(plan.keys.begin(), plan.keys.end(), is_anchored);
  // The sample says little about the edges of blocks, or about sweeps, but the waste does.
  float anchor_cost = was_anchored > 0 ? waste : 0;
  if (anchored_ - was_anchored >= kMostAnchored) anchor_cost += cost::kClassKey;
  const float each_hit = hit_cost(rule, evidence, rates);
  RulePlan next = SitePlanner(image_.trees(), columns_, rates, circumstances_)
                      .plan(what.root, each_hit, anchor_cost);
  const bool forced = tuning_.confirm == Tuning::Confirm::bitmaps;
  if (next.cost > cost::kClassKey || forced) {
    const bool was_swept = plan.keys.empty() && !plan.walked && waste > 0;
    // A sweep finds no starts, so each of its ends is confirmed as well.
    const bool all_starts = what.is(Rule::kStarts) && !what.is(Rule::kFirstOnly);
    const float sweep = was_swept ? waste : sweep_cost(rule) * (all_starts ? 3.0F : 1.0F);
    const bool free = tuning_.confirm == Tuning::Confirm::automatic;
    if (forced || next.cost >= kNoPlan || (free && sweep < next.cost)) next = {.cost = sweep};
    if (free && next.cost > walk_cost(rule)) next = {.walked = true};
  }
  plan.hit_cost = next.hit_cost = each_hit;
  // What a sweep or an anchor costs is known, and what keys would cost only estimated.
  const bool known = waste > 0 && (plan.keys.empty() || was_anchored > 0);
  if (known && next.cost > waste / 3 && !next.keys.empty()) return;
  anchored_ += std::count_if(next.keys.begin(), next.keys.end(), is_anchored) - was_anchored;
  plan = std::move(next);
}

// A short literal that is common, and wanted only once, would go on giving hits.
bool Planner::is_better_swept(u32 rule, const Key& key, Rates& rates) const {
  if (tuning_.confirm == Tuning::Confirm::bitmaps) return true;
  return key.size < 4 && image_.rules()[rule].is(Rule::kFirstOnly) &&
         tuning_.filter == Tuning::Filter::automatic &&
         rates.of(key) * (cost::kCandidate + cost::kLiteralHit) > sweep_cost(rule);
}

void Planner::add_sweep(u32 rule, Filters& filters) const {
  filters.sweeps.emplace_back(image_.trees(), image_.root(rule), rule, filters.sweep_classes);
}

void Planner::collect(u32 rule, Collected& collected, Filters& filters) const {
  const RulePlan& plan = plan_of(rule);
  if (plan.walked) return filters.walked.push_back(rule);
  if (plan.keys.empty()) return add_sweep(rule, filters);
  for (const PlannedKey& planned : plan.keys) {
    Key key = planned.key;
    if (filters.sites.empty() || filters.sites.back().node != key.target.what) {
      filters.sites.push_back({rule, key.target.what, planned.has_prefix});
    }
    key.target.what = static_cast<u32>(filters.sites.size() - 1);
    if (planned.method == Method::filter) collected.filtered.push_back(key);
    if (planned.method == Method::at_start) collected.at_start.push_back(key);
    if (planned.method == Method::at_end) collected.at_end.push_back(key);
  }
  if (!plan.tail) return;
  const auto [place, fresh] = collected.tails.try_emplace(*plan.tail, filters.tails.size());
  if (fresh) filters.tails.push_back({ClassTest::of(*plan.tail), {}});
  filters.tails[place->second].rules.push_back(rule);
}

Slices Planner::plan(const Evidence& evidence, Filters& filters) {
  circumstances_.block_size = evidence.block_size;
  circumstances_.streaming = evidence.streaming;
  // Nor is a rule worth it whose part in the waste nobody would notice.
  least_waste_ = std::max(
      kWorthPlanning, std::accumulate(evidence.waste.begin(), evidence.waste.end(), 0.0F) / 1500);
  Rates rates(*evidence.sample, evidence.weight, columns_, kernels_);
  const bool walk_all =
      tuning_.confirm == Tuning::Confirm::dfa || tuning_.confirm == Tuning::Confirm::nfa;
  Collected collected;
  collected.filtered.reserve(places_.size());
  std::vector<u8> crowds(2 * cuts_.size() + 1);
  for (u32 rule = 0; rule < places_.size(); ++rule) {
    const Rule what = image_.rules()[rule];
    filters.has_approximate |= what.is(Rule::kApproximate);
    if (what.is(Rule::kUnscanned | Rule::kApproximate)) continue;
    if (walk_all) {
      filters.walked.push_back(rule);
    } else if (what.is(Rule::kLiteral)) {
      if (evidence.waste.empty() || evidence.waste[rule] > 0 || is_common(rule, rates.sample()))
        plan_literal(rule, rates, crowds);
      const Key key = key_of_literal(rule);
      is_better_swept(rule, key, rates) ? add_sweep(rule, filters)
                                        : collected.filtered.push_back(key);
    } else {
      if (is_worth_planning(rule, evidence, rates)) {
        plan_tree(rule, evidence, rates);
        co_yield {};
      }
      collect(rule, collected, filters);
    }
    if (ends_slice(rule)) co_yield {};
  }
  for (auto* keys : {&collected.at_start, &collected.at_end}) {
    sort_by_short_string(*keys);
    (keys == &collected.at_start ? filters.at_start : filters.at_end) =
        ColumnTable(*keys, columns_);
    co_yield {};
  }
  filters.gate = choose_gate(collected.filtered, columns_, rates.sample(), evidence.block_size);
  filters.gate_decides =
      filters.gate && !filters.has_keyless() && filters.at_start.empty() && filters.at_end.empty();
  Slices arranging =
      arrange_filters(collected.filtered, columns_, rates, kernels_, tuning_.filter, filters);
  while (arranging.advance()) co_yield {};
  filters.most_window = safe_window(filters, plans_.size() + collected.filtered.size());
}

std::size_t Planner::memory() const noexcept {
  std::size_t bytes = columns_.memory() + memory_of(places_, cuts_, plans_);
  for (const RulePlan& plan : plans_) bytes += memory_of(plan.keys);
  return bytes;
}

}  // namespace statelane::scan
