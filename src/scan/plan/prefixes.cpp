#include "scan/plan/prefixes.h"

#include "automata/nfa.h"
#include "scan/pass/cost_model.h"
#include "syntax/equality.h"

namespace statelane::scan {

// A hash of the root's first child, of its first two, and so on, if they can be shared.
void PrefixPlanner::hash_beginnings(u32 rule) {
  constexpr u32 kMostNodes = 64;
  hashes_.clear();
  const syntax::Node& root = image_.root(rule);
  if (root.kind != syntax::Kind::sequence || image_.rules()[rule].is(Rule::kStarts)) return;
  u64 hash = 0;
  for (const syntax::Node& node :
       image_.trees().children(root).first(std::min(root.count, kMostNodes)))
    hashes_.push_back(hash =
                          (hash ^ syntax::hash_of(image_.trees(), {&node, 1})) * kGoldenRatio + 1);
}

void PrefixPlanner::count_beginnings(u32 rule) {
  hash_beginnings(rule);
  for (const u64 hash : hashes_) ++beginnings_[hash];
}

std::span<const u32> PrefixPlanner::rules_alike(u32 rule) {
  hash_beginnings(rule);
  alike_.assign(1, 1);
  for (const u64 hash : hashes_) alike_.push_back(beginnings_.at(hash));
  return alike_;
}

// The children of the root before the one that holds all keys, or 0 if the rule cannot share them.
u32 PrefixPlanner::shareable_nodes(u32 rule, const RulePlan& keys) const {
  // Shared states have no start.
  if (image_.rules()[rule].is(Rule::kStarts)) return 0;
  const u32 nodes = keys.keys.front().top;
  const auto fits = [&](const PlannedKey& key) {
    return key.top == nodes && key.allows_sharing(image_.header().history);
  };
  return std::all_of(keys.keys.begin(), keys.keys.end(), fits) ? nodes : 0;
}

u32 PrefixPlanner::shared_prefix(u32 rule, u32 nodes) {
  const syntax::Trees trees = image_.trees();
  const auto row = trees.children(image_.root(rule)).first(nodes);
  const u64 hash = syntax::hash_of(trees, row);
  for (auto [same, end] = by_hash_.equal_range(hash); same != end; ++same) {
    const Prefix& known = plan_.prefixes[same->second];
    if (syntax::are_equal(trees, row, trees.children(image_.root(known.rule)).first(known.nodes)))
      return same->second;
  }
  syntax::Facts facts;
  Prefix prefix{rule, nodes};
  for (const syntax::Node& node : row) {
    constexpr u64 kFewBytes = 64;
    const bool endless_run = node.kind == syntax::Kind::repeat && node.max == syntax::kUnbounded &&
                             trees.child(node).kind == syntax::Kind::byte_class;
    const u64 width = facts.max_width + node.count;
    prefix.looping_after = endless_run && width < kFewBytes ? static_cast<u32>(width) + 1 : 0;
    facts.append(syntax::facts_of(trees, node));
    prefix.states += automata::count_states(trees, node);
  }
  prefix.max_width = facts.max_width;
  prefix.bytes = ClassTest::of(facts.alphabet);
  plan_.prefixes.push_back(prefix);
  return by_hash_.emplace(hash, plan_.prefixes.size() - 1)->second;
}

bool PrefixPlanner::add(u32 rule, const RulePlan& keys) {
  const u32 nodes = shareable_nodes(rule, keys);
  if (nodes == 0) {
    plan_.prefixes.push_back(
        {.rule = rule,
         .max_width = syntax::facts_of(image_.trees(), image_.root(rule)).max_width,
         .bytes = ClassTest::of(*keys.far_bytes)});
    return false;
  }
  const u32 number = shared_prefix(rule, nodes);
  for (const PlannedKey& key : keys.keys)
    plan_.prefixes[number].slack = std::max<u32>(plan_.prefixes[number].slack, key.reach);
  plan_.shared_prefix_of.resize(image_.size(), kNone);
  plan_.shared_prefix_of[rule] = number;
  return true;
}

void PrefixPlanner::add_swept(u32 rule) {
  const syntax::Facts facts = syntax::facts_of(image_.trees(), image_.root(rule));
  const u32 delay = image_.extra(image_.rules()[rule]).delay;
  if (facts.max_width + delay <= image_.header().history) return;
  plan_.prefixes.push_back({.rule = rule,
                            .slack = std::max(static_cast<u32>(facts.reach_ahead), delay),
                            .max_width = facts.max_width,
                            .bytes = ClassTest::of(facts.alphabet)});
  is_swept_.resize(plan_.prefixes.size());
  is_swept_.back() = true;
}

std::vector<PlannedKey> PrefixPlanner::choose_keys(u32 prefix, SitePlanner sites,
                                                   float block_size) {
  const Prefix& what = plan_.prefixes[prefix];
  if (prefix >= is_swept_.size() || !is_swept_[prefix]) {
    RulePlan near = sites.plan_near_start(image_.rules()[what.rule].root, what.nodes);
    if (near.cost < sites.cost_of_asking(what.bytes) / block_size) return std::move(near.keys);
  }
  plan_.keyless_prefixes.push_back(prefix);
  return {};
}

}  // namespace statelane::scan
