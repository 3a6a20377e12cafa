#include "scan/fallback/automata.h"

namespace statelane::scan {
namespace {

constexpr std::size_t kDfaBudget = std::size_t{512} << 10;

}  // namespace

template <class Use>
auto Automata::with_walker(const Pass& pass, u32 rule, Use use) {
  const auto use_entry = [&](const auto& entry) {
    if (entry.second) bytes_ += entry.first->second.memory();
    return use(entry.first->second);
  };
  if (pass.image.rules()[rule].is(Rule::kApproximate))
    return use_entry(error_walkers_.try_emplace(rule, pass.image, rule));
  return use_entry(walkers_.try_emplace(rule, pass.image, rule, kernels_));
}

std::size_t Automata::states(const Pass& pass, u32 rule) {
  return with_walker(pass, rule, [](auto& walker) { return walker.states(); });
}

u64 Automata::max_width(const Pass& pass, u32 rule) {
  static_cast<void>(states(pass, rule));
  return walkers_.at(rule).max_width();
}

void Automata::walk(const Pass& pass, u32 rule, Walker::Stretch stretch, Threads& threads) {
  const Costs::Timer timer(out_.costs, rule);
  found_.clear();
  with_walker(pass, rule, [&](auto& walker) {
    const std::size_t before = walker.memory();
    stretch.dfa_budget = use_dfa_ && bytes_ <= kBudget ? kDfaBudget : 0;
    walker.advance(pass, stretch, threads, found_);
    bytes_ += walker.memory() - std::min(before, bytes_);
  });
  if (Costs::Profile* profile = out_.costs.profile(rule))
    profile->fallback_bytes += stretch.to - stretch.from;
  for (const End& end : found_) out_.ends.add(rule, end.at, end.start);
}

void Automata::carry(const Pass& pass, u32 rule, std::size_t from, Threads& threads) {
  walk(pass, rule, {from, pass.anchor, pass.anchor, true}, threads);
  out_.costs.add(rule, cost::kWalk * (pass.anchor - from));
  for (const simulate::Thread& thread : threads)
    out_.carried.push_back({rule, thread.state, thread.start});
}

}  // namespace statelane::scan
