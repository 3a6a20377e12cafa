// The pipeline's part in a stream: which matches are still open at the end of a pass.
#include "scan/pipeline.h"

namespace statelane::scan {

// A match that is still open has consumed all but the last few bytes, and is no longer than its
// rule allows.
std::size_t Pipeline::first_possible_start(const Pass& pass, u32 rule) {
  const RuleState& state = states_.of(pass, rule);
  const syntax::Facts& facts = state.facts;
  const u64 unsure = std::max(
      {facts.reach_ahead, u64{pass.hold}, u64{pass.image.extra(pass.image.rules()[rule]).delay}});
  const std::size_t end = std::max<u64>(pass.floor, less_or_zero(pass.size(), unsure));
  const std::size_t most = std::min<u64>(end - pass.floor, facts.max_width);
  return end - kernels_.span_back(state.alphabet, pass.text() + end, most, end);
}

void Pipeline::check_starts(const Pass& pass, u32 rule, std::size_t from) {
  if (from < pass.anchor && confirmer_.stays_open(pass, rule, {from, pass.anchor - 1})) {
    confirmer_.mark_open(pass, rule, from);
  }
}

// Sets of offsets rule out the early starts far faster than an automaton walks over them.
std::size_t Pipeline::skip_closed_starts(const Pass& pass, u32 rule, std::size_t from) {
  const u32 wait = std::max(pass.hold, pass.image.extra(pass.image.rules()[rule]).delay);
  for (std::size_t kept = 128; from + 2 * kept < pass.anchor; kept *= 4) {
    if (!confirmer_.stays_open(pass, rule, {from, pass.anchor - kept - 1}, wait))
      return pass.anchor - kept;
  }
  return from;
}

void Pipeline::check_tails(const Pass& pass) {
  for (const Tail& tail : learner_.filters().tails) {
    const std::size_t from =
        pass.size() - kernels_.span_back(tail.bytes, pass.text() + pass.size(),
                                         pass.size() - pass.floor, pass.size());
    if (from >= pass.anchor) continue;
    for (const u32 rule : tail.rules) {
      if (reporter_.is_finished(rule)) continue;
      const u64 most = states_.of(pass, rule).facts.max_width;
      check_starts(pass, rule, std::max<u64>(from, less_or_zero(pass.size(), most)));
    }
  }
}

std::vector<Carried>& Pipeline::carry(const Pass& pass, bool all) {
  if (!all) return fallback_.carried();
  if (approximations_) approximations_->carry(pass);
  for (const u32 rule : reporter_.withheld()) {
    if (!pass.image.rules()[rule].is(Rule::kApproximate))
      confirmer_.mark_open(pass, rule, pass.floor);
  }
  check_tails(pass);
  for (const Sweep& sweep : learner_.filters().sweeps) {
    if (reporter_.is_finished(sweep.rule)) continue;
    check_starts(pass, sweep.rule, first_possible_start(pass, sweep.rule));
  }
  for (const Confirmer::Open& open : confirmer_.open()) {
    if (reporter_.is_finished(open.rule)) continue;
    const std::size_t from = std::max(open.from, first_possible_start(pass, open.rule));
    if (from < pass.anchor)
      fallback_.carry(pass, open.rule, skip_closed_starts(pass, open.rule, from));
  }
  return fallback_.carried();
}

std::size_t Pipeline::first_open_start(const Pass& pass) {
  std::size_t first = approximations_ ? approximations_->first_open_start(pass) : pass.size();
  for (u32 rule = 0; rule < pass.image.size() && first > pass.floor; ++rule) {
    const Rule& what = pass.image.rules()[rule];
    if (what.is(Rule::kUnscanned | Rule::kApproximate)) continue;
    if (what.is(Rule::kLiteral) && !what.is(Rule::kWaits)) {
      const syntax::Node& node = pass.image.root(rule);
      const Bytes text = pass.image.trees().text_of(node);
      for (std::size_t at = std::max<u64>(pass.floor, less_or_zero(pass.size() + 1, text.size()));
           at < first; ++at) {
        if (same_text(pass.text() + at, text.first(pass.size() - at),
                      node.mode == syntax::kCaseless))
          first = at;
      }
      continue;
    }
    const u32 wait = what.is(Rule::kWaits) ? pass.image.extra(what).delay : 0;
    for (std::size_t at = first_possible_start(pass, rule); at < first; ++at) {
      if (confirmer_.stays_open(pass, rule, {at, at}, wait)) first = at;
    }
  }
  return first;
}

}  // namespace statelane::scan
