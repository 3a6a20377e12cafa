#include "scan/plan/planner.h"

#include <atomic>
#include <numeric>

#include "scan/pass/cost_model.h"
#include "scan/plan/arrange.h"
#include "scan/plan/crowds.h"
#include "scan/plan/gate.h"
#include "scan/sweep/sweeper.h"

namespace statelane::scan {
namespace {

// Planning a tree takes some 30,000 cycles. That must come back within a few times the input so
// far.
constexpr float kWorthPlanning = 10'000;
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
std::size_t safe_window(const Plan& plan, std::size_t others) {
  constexpr std::size_t kMostPairs = std::size_t{1} << 27;
  std::size_t at_once = 1 + others + plan.sweeps.size() + plan.walked.size();
  for (const GramFilter& filter : plan.filters.grams) at_once += filter.most_hits_at_once();
  return std::min(kMaxWindow, 64 + kMostPairs / at_once / 64 * 64);
}

}  // namespace

Planner::Planner(const Image& image, const Kernels& kernels, const Tuning& tuning,
                 const Evidence& evidence, Plan& plan)
    : image_(image),
      kernels_(kernels),
      tuning_(tuning),
      evidence_(evidence),
      plan_(plan),
      choices_(plan.choices),
      rates_(*evidence.sample, evidence.weight, plan.choices.columns, kernels),
      circumstances_{evidence.block_size, evidence.streaming, image.header().history},
      prefixes_(image, plan) {
  static std::atomic<u64> last_id = 0;
  plan.id = ++last_id;
  plan.streaming = evidence.streaming;
  // Nor is a rule worth planning whose part in the waste nobody would notice.
  const float all = std::accumulate(evidence.waste.begin(), evidence.waste.end(), 0.0F);
  least_waste_ = std::max(kWorthPlanning / (evidence.bytes + 1), all / 1500);
  if (tuning.learn_eagerly) least_waste_ = 0;
}

void Planner::start_choices() {
  if (evidence_.last != nullptr) choices_ = evidence_.last->choices;
  choices_.by_rule.resize(image_.size());
  u32 trees = 0;
  for (u32 rule = 0; rule < image_.size(); ++rule) {
    const bool literal = image_.rules()[rule].is(Rule::kLiteral);
    if (!literal) choices_.by_rule[rule] = trees++;
    const u32 shortest = literal ? image_.root(rule).count : 4;
    circumstances_.shortest_literal = std::min(circumstances_.shortest_literal, shortest);
  }
  choices_.trees.resize(trees);
  filtered_.reserve(image_.size());
}

// The part of a literal that its key can come from.
Bytes Planner::keyable(u32 rule) const {
  const Bytes text = image_.trees().text_of(image_.root(rule));
  const std::size_t most =
      circumstances_.streaming ? circumstances_.history + 1 : Key::kMaxSize << 20;
  return text.first(std::min(text.size(), most));
}

void Planner::set_cut(u32 rule, std::size_t offset) {
  const std::size_t size = std::min(Key::kMaxSize, keyable(rule).size() - offset);
  choices_.by_rule[rule] =
      std::bit_cast<u32>(Choices::Cut{static_cast<u32>(offset), static_cast<u32>(size)});
}

void Planner::plan_literal(u32 rule) {
  const Bytes text = image_.trees().text_of(image_.root(rule));
  const std::size_t end = keyable(rule).size();
  const std::size_t whole_up_to = evidence_.last == nullptr ? 6 : 4;
  set_cut(rule, end > whole_up_to ? best_place(text, end, rates_, circumstances_).offset : 0);
}

// Each literal first takes its rarest place. Where many took the same bytes, they move to places
// that differ.
Slices Planner::plan_literals() {
  const std::size_t size = std::clamp(circumstances_.shortest_literal, 8U, 15U);
  KeyCrowds chosen(image_.size() - choices_.trees.size(), size);
  std::vector<u32> movable;
  for (u32 rule = 0; rule < image_.size(); ++rule) {
    if (ends_slice(rule)) co_yield {};
    const Rule what = image_.rules()[rule];
    if (!what.is(Rule::kLiteral) || what.is(Rule::kUnscanned | Rule::kApproximate)) continue;
    if (evidence_.last == nullptr || waste_of(rule) > 0 || is_common(rule)) plan_literal(rule);
    if (keyable(rule).size() <= size) continue;
    chosen.add(keyable(rule), choices_.cut_of(rule).offset);
    movable.push_back(rule);
  }
  std::erase_if(movable, [&](u32 rule) {
    return !chosen.is_crowded(keyable(rule), choices_.cut_of(rule).offset);
  });
  KeyCrowds possible(movable.size() * KeyCrowds::kMostPlaces, size);
  for (std::size_t i = 0; i < movable.size(); ++i) {
    possible.add_all_places(keyable(movable[i]));
    if (ends_slice(i)) co_yield {};
  }
  for (std::size_t i = 0; i < movable.size(); ++i) {
    set_cut(movable[i], possible.best_place(keyable(movable[i])));
    if (ends_slice(i)) co_yield {};
  }
}

// Whether the sample has the first bytes of a literal's key.
bool Planner::is_common(u32 rule) const {
  const Choices::Cut cut = choices_.cut_of(rule);
  const Bytes text = image_.trees().text_of(image_.root(rule));
  return cut.size >= 4 && rates_.sample().count4(load<u32>(&text[cut.offset])) > 0;
}

// A short literal that is common, and wanted only once, would go on giving hits.
bool Planner::is_better_swept(u32 rule, const Key& key) {
  if (tuning_.verify == Tuning::Verify::bitmaps) return true;
  return key.size < 4 && image_.rules()[rule].is(Rule::kFirstOnly) &&
         tuning_.filter == Tuning::Filter::automatic &&
         rates_.of(key) * (cost::kCandidate + cost::kLiteralHit) > sweep_cost(rule);
}

void Planner::add_literal(u32 rule) {
  const Key key = choices_.key_of_literal(image_, rule);
  is_better_swept(rule, key) ? add_sweep(rule) : filtered_.push_back(key);
}

float Planner::waste_of(u32 rule) const {
  return evidence_.waste.empty() ? 0 : evidence_.waste[rule];
}

bool Planner::is_worth_planning(u32 rule) {
  if (evidence_.last == nullptr || waste_of(rule) > least_waste_) return true;
  // What a gram filter's first stage lets through is charged to no rule.
  const auto& keys = choices_.tree_of(rule).keys;
  return std::any_of(keys.begin(), keys.end(), [&](const PlannedKey& planned) {
    if (planned.method != Method::filter || planned.key.literal < 4) return false;
    std::array<u8, 4> gram{};
    std::copy_n(planned.key.columns.begin(), gram.size(), gram.begin());
    return rates_.of_gram(gram.data(), gram.size()) * cost::kCandidate > least_waste_;
  });
}

float Planner::sweep_cost(u32 rule) const {
  const float passes = 4 + Sweep::passes(image_.trees(), image_.root(rule));
  const auto window =
      static_cast<std::size_t>(std::min<float>(circumstances_.block_size, kMaxWindow));
  return Sweeper::cycles_of(static_cast<u64>(passes), window, kernels_) /
         static_cast<float>(window + 1);
}

// Threads, which find starts, are slow, and so is a DFA that never finishes building itself.
float Planner::walk_cost(u32 rule) const {
  constexpr u64 kSmallNfa = 48;
  const bool quick = !image_.rules()[rule].is(Rule::kStarts) &&
                     syntax::facts_of(image_.trees(), image_.root(rule)).states <= kSmallNfa;
  return quick ? cost::kWalk + cost::kWalkStart / circumstances_.block_size : kNoPlan;
}

// What the last plan's hits took, where that is known.
float Planner::hit_cost(u32 rule) {
  const RulePlan& last = choices_.tree_of(rule);
  const float guess = std::max(last.hit_cost, guess_hit_cost(image_, rule));
  float rate = 0;
  for (const PlannedKey& planned : last.keys) {
    if (planned.method == Method::filter) rate += rates_.of(planned.key);
  }
  if (rate == 0) return guess;
  return std::clamp(waste_of(rule) / rate, guess, std::max(guess, 16 * cost::kHit));
}

void Planner::plan_tree(u32 rule) {
  RulePlan& plan = choices_.trees[choices_.by_rule[rule]];
  const Rule& what = image_.rules()[rule];
  const float waste = waste_of(rule);
  const auto was_anchored = std::count_if(plan.keys.begin(), plan.keys.end(), is_anchored);
  // The sample says little about the edges of blocks, or about sweeps, but the waste does.
  float anchor_cost = was_anchored > 0 ? waste : 0;
  if (choices_.anchored - was_anchored >= kMostAnchored) anchor_cost += cost::kClassKey;
  if (plan_.streaming) circumstances_.alike = prefixes_.rules_alike(rule);
  const float each_hit = hit_cost(rule);
  RulePlan next = SitePlanner(image_.trees(), choices_.columns, rates_, circumstances_)
                      .plan(what.root, each_hit, anchor_cost);
  const bool forced = tuning_.verify == Tuning::Verify::bitmaps;
  if (next.cost > cost::kClassKey || forced) {
    const bool was_swept = plan.keys.empty() && !plan.walked && waste > 0;
    // A sweep finds no starts, so each of its ends is verified as well.
    const bool all_starts = what.is(Rule::kStarts) && !what.is(Rule::kFirstOnly);
    const float sweep = was_swept ? waste : sweep_cost(rule) * (all_starts ? 3.0F : 1.0F);
    const bool free = tuning_.verify == Tuning::Verify::automatic;
    if (forced || next.cost >= kNoPlan || (free && sweep < next.cost)) next = {.cost = sweep};
    if (free && next.cost > walk_cost(rule)) next = {.walked = true};
  }
  plan.hit_cost = next.hit_cost = each_hit;
  // What a sweep or an anchor costs is known, and what keys would cost only estimated.
  const bool known = waste > 0 && (plan.keys.empty() || was_anchored > 0);
  if (known && next.cost > waste / 3 && !next.keys.empty()) return;
  choices_.anchored +=
      std::count_if(next.keys.begin(), next.keys.end(), is_anchored) - was_anchored;
  plan = std::move(next);
}

void Planner::add_sweep(u32 rule) {
  plan_.sweeps.emplace_back(image_.trees(), image_.root(rule), rule, plan_.sweep_classes);
  if (plan_.streaming) prefixes_.add_swept(rule);
}

void Planner::add_key(Key key, Method method, u32 what) {
  key.target.what = what;
  (method == Method::filter     ? filtered_
   : method == Method::at_start ? at_start_
                                : at_end_)
      .push_back(key);
}

void Planner::add_tree(u32 rule) {
  const RulePlan& tree = choices_.tree_of(rule);
  if (tree.walked) return plan_.walked.push_back(rule);
  if (tree.keys.empty()) return add_sweep(rule);
  const bool shared = tree.far_bytes && prefixes_.add(rule, tree);
  for (const PlannedKey& planned : tree.keys) {
    const u32 node = planned.key.target.what;
    if (plan_.sites.empty() || plan_.sites.back().node != node)
      plan_.sites.push_back({rule, node, planned.has_prefix, shared});
    add_key(planned.key, planned.method, static_cast<u32>(plan_.sites.size() - 1));
  }
}

Slices Planner::run() {
  start_choices();
  for (Slices literals = plan_literals(); literals.advance();) co_yield {};
  co_yield {};
  for (u32 rule = 0; rule < image_.size() && plan_.streaming; ++rule) {
    prefixes_.count_beginnings(rule);
    if (ends_slice(rule)) co_yield {};
  }
  for (u32 rule = 0; rule < image_.size(); ++rule) {
    const Rule what = image_.rules()[rule];
    plan_.has_approximate |= what.is(Rule::kApproximate);
    if (what.is(Rule::kUnscanned | Rule::kApproximate)) continue;
    if (tuning_.walks_all()) {
      plan_.walked.push_back(rule);
    } else if (what.is(Rule::kLiteral)) {
      add_literal(rule);
    } else {
      if (is_worth_planning(rule)) {
        plan_tree(rule);
        co_yield {};
      }
      add_tree(rule);
    }
    if (ends_slice(rule)) co_yield {};
  }
  std::vector<Key> anchored;
  for (u32 prefix = 0; prefix < plan_.prefixes.size(); ++prefix) {
    const SitePlanner sites(image_.trees(), choices_.columns, rates_, circumstances_);
    for (PlannedKey& planned : prefixes_.choose_keys(prefix, sites, evidence_.block_size)) {
      const bool filtered = planned.method == Method::filter;
      planned.key.target.what = prefix + (filtered ? static_cast<u32>(plan_.sites.size()) : 0);
      (filtered ? filtered_ : anchored).push_back(planned.key);
    }
    co_yield {};
  }
  sort_by_short_string(anchored);
  plan_.anchored_prefixes = ColumnTable(anchored, choices_.columns);

  Filters& filters = plan_.filters;
  for (std::vector<Key>* keys : {&at_start_, &at_end_}) {
    sort_by_short_string(*keys);
    (keys == &at_start_ ? filters.at_start : filters.at_end) = ColumnTable(*keys, choices_.columns);
    co_yield {};
  }
  for (const Key& key : filtered_) plan_.longest_key = std::max<u32>(plan_.longest_key, key.size);
  filters.gate = choose_gate(filtered_, choices_.columns, rates_.sample(), evidence_.block_size);
  plan_.gate_decides =
      filters.gate && !plan_.has_keyless() && filters.at_start.empty() && filters.at_end.empty();
  Slices arranging =
      arrange_filters(filtered_, choices_.columns, rates_, kernels_, tuning_.filter, filters);
  while (arranging.advance()) co_yield {};
  plan_.most_window = safe_window(plan_, choices_.trees.size() + filtered_.size());
}

}  // namespace statelane::scan
