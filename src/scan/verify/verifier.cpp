#include "scan/verify/verifier.h"

namespace statelane::scan {
namespace {

using Goal = Programs::Goal;

// So much fuel is free for each hit, since it does not grow with the text.
constexpr std::int64_t kFreeFuel = 24;
// A site that runs out of fuel every few passes leaves most of its hits to the set verifier.
constexpr u8 kFailureWeight = 32;
constexpr u8 kMostFailures = 128;

}  // namespace

void Verifier::fit(const Plan& plan) {
  sites_.assign(plan.sites.size(), {});
  for (std::size_t i = 0; i < sites_.size(); ++i) sites_[i].rule = plan.sites[i].rule;
  site_count_ = static_cast<u32>(sites_.size());
  plan_ = &plan;
  sets_.fit(plan);
}

void Verifier::compile(const Pass& pass, u32 number) {
  const Site& site = plan_->sites[number];
  const Rule& rule = pass.image.rules()[site.rule];
  const Programs::Halves halves = method_ == Tuning::Verify::offset_sets
                                      ? Programs::Halves{}
                                      : programs_.around(pass.image, site.rule, site.node);
  SiteState& state = sites_[number];
  state.forward = halves.forward;
  state.backward = halves.backward;
  state.least_after = halves.least_after;
  state.has_memos = halves.has_memos;
  state.has_shared_prefix = site.has_shared_prefix;
  state.one_end = rule.is(Rule::kOneEnd);
  state.starts = rule.is(Rule::kStarts);
  state.is_compiled = true;
}

// Returns false if the hit is not for the programs.
bool Verifier::prepare(const Pass& pass, u32 number, std::size_t at) {
  SiteState& site = sites_[number];
  if (out_.ends.is_finished(site.rule)) {
    out_.ends.advance(site.rule, Ends::Progress::muted);
    return false;
  }
  if (site.is_usual) return true;
  if (!site.is_compiled) compile(pass, number);
  if (site.forward == kNone || site.failures > kMostFailures) {
    site.failures -= site.failures > 0 ? 1 : 0;
    sets_.add(number, {at, at});
    return false;
  }
  site.is_usual = (out_.ends.status(site.rule).traits & Ends::Status::kChecked) == 0;
  return true;
}

void Verifier::give_up(u32 number, std::size_t at) {
  SiteState& site = sites_[number];
  // The run left its memos unfinished.
  ++site.voids;
  ++backward_epoch_;
  if (programs_.make_room()) {
    site.work = 0;
  } else {
    site.work = allowance_;
    site.failures += kFailureWeight;
    site.is_usual = false;
  }
  sets_.add(number, {at, at});
}

// Runs the backward program. If starts are needed, it finds the leftmost.
inline bool Verifier::find_start(SiteState& site, std::size_t at, u64& start) noexcept {
  ProgramRun& run = programs_.run();
  // Memos do not keep the furthest result, so they last for one hit only.
  backward_epoch_ += u64{site.starts};
  run.epoch = backward_epoch_;
  const bool found =
      programs_.run_backward(site.backward, at, site.starts ? Goal::furthest : Goal::any);
  if (run.touched_end) [[unlikely]]
    run.fuel = -1;
  start = static_cast<u64>(-run.result);
  return found && run.fuel >= 0;
}

// Returns whether the forward program's ends, which are still in the run, were added.
template <bool kStreamed>
inline bool Verifier::attempt(const Pass& pass, u32 number, std::size_t at) {
  SiteState& site = sites_[number];
  ProgramRun& run = programs_.run();
  const bool shares_prefix = kStreamed && site.has_shared_prefix;
  // A memo hides the ends that an earlier hit has found. That is right only if this hit's start is
  // no further left, so the start must be known first.
  const bool orders_starts = site.starts && site.has_memos;
  u64 start = at;
  bool has_start = site.backward == kNone;
  if (!has_start && ((site.back_first && !shares_prefix) || orders_starts)) {
    if (!find_start(site, at, start)) return false;
    has_start = true;
  }
  if (orders_starts) site.voids += u32{start < std::exchange(site.last_start, start)};

  run.epoch = epochs_ + site.voids;
  run.bound = static_cast<std::int64_t>(out_.ends.first_end_or(site.rule, ProgramRun::kNoBound));
  const bool accepted =
      programs_.run_forward(site.forward, at, site.one_end ? Goal::nearest : Goal::all);
  // A memo also hides that an earlier hit's path reached the end of the text.
  const bool is_open =
      kStreamed && (run.touched_end || (site.has_memos && site.open_pass == site.pass));
  if ((!accepted && !is_open) || run.fuel < 0) {
    site.back_first = false;
    return false;
  }
  const auto first_end = static_cast<u64>(run.result);
  if (is_open) site.open_pass = site.pass;
  if (shares_prefix) out_.open.continued.push_back(site.rule);
  const bool is_match = has_start || find_start(site, at, start);
  if (is_open && (is_match || shares_prefix) && at >= pass.anchor)
    out_.open.hits.push_back({number, at});
  if (!is_match) {
    site.back_first = true;
    ++site.voids;
    return false;
  }
  if (is_open) out_.open.add(pass, site.rule, {start, start});
  if (accepted && site.one_end) out_.ends.add(site.rule, first_end, pass.base + start);
  for (const ProgramRun::Stretch& ends : run.found.first(run.count))
    out_.ends.add(site.rule, Interval{ends.first, ends.last}, pass.base + start);
  return run.count != 0;
}

template <bool kStreamed>
inline void Verifier::verify_site(const Pass& pass, u32 number, std::size_t at) {
  SiteState& site = sites_[number];
  if (out_.ends.is_past(site.rule, at) || at - pass.floor > pass.size() - pass.floor) return;
  if ((kStreamed || !site.is_usual) && !prepare(pass, number, at)) return;
  if (pass.size() - at < site.least_after && !(kStreamed && pass.subject.open)) return;
  const auto this_pass = static_cast<u32>(epochs_ >> 32);
  site.work = std::exchange(site.pass, this_pass) == this_pass ? site.work : 0;
  if (site.work >= allowance_) [[unlikely]]
    return sets_.add(number, {at, at});

  const Costs::Timer timer(out_.costs, site.rule);
  ProgramRun& run = programs_.run();
  const std::int64_t fuel = run.fuel = allowance_ - site.work + kFreeFuel;
  const bool added_many = attempt<kStreamed>(pass, number, at);
  const std::int64_t used = fuel - run.fuel;
  site.work += static_cast<u32>(std::max<std::int64_t>(0, used - kFreeFuel));
  out_.costs.add(site.rule, cost::kAttempt + cost::kInstruction * static_cast<float>(used));
  if (run.fuel < 0) [[unlikely]] {
    give_up(number, at);
  } else if (added_many && out_.ends.is_crowded()) [[unlikely]] {
    out_.add_overrun(site.rule, 2 * out_.ends.window_end());
  }
}

void Verifier::verify_literal(const Pass& pass, u32 what, std::ptrdiff_t start) {
  const u32 rule = what & Target::kNumber;
  if (out_.ends.has(rule, Ends::Progress::walked)) return;
  if (start < static_cast<std::ptrdiff_t>(pass.floor)) return;
  const syntax::Node& node = pass.image.root(rule);
  const auto at = static_cast<u64>(start);
  if (out_.ends.is_past(rule, at + node.count)) return;
  const std::size_t count = std::min<u64>(node.count, less_or_zero(pass.size(), at));
  if (count < node.count && !pass.subject.open) return;
  const Bytes text = pass.image.section<u8>(Section::text).subspan(node.first, count);
  if (!same_text(pass.text() + at, text, node.mode == syntax::kCaseless)) {
    out_.costs.add(rule, cost::kLiteralMiss);
  } else if (count == node.count) {
    out_.ends.add(rule, at + count, pass.base + at);
  } else if (at >= pass.anchor) {
    out_.open.hits.push_back({what, at});
  } else {
    out_.open.add(pass, rule, {at, at});
  }
}

template <bool kStreamed>
inline void Verifier::verify_hit(const Pass& pass, u32 what, std::size_t at) {
  if (what < site_count_) return verify_site<kStreamed>(pass, what, at);
  if ((what & Target::kWhole) != 0) {
    const u32 rule = what & Target::kNumber;
    if (out_.ends.is_past(rule, at)) return;
    const bool starts =
        (out_.ends.status(rule).traits & (Ends::Status::kStarts | Ends::Status::kChecked)) != 0;
    return out_.ends.add(rule, at, starts ? pass.base + at - pass.image.root(rule).count : 0);
  }
  if ((what & Target::kPart) != 0)
    return verify_literal(pass, what, static_cast<std::ptrdiff_t>(at));
  if (!kStreamed || at - pass.floor > pass.size() - pass.floor) return;
  out_.open.add_prefix_hit(what - site_count_, at);
  out_.costs.add(plan_->prefixes[what - site_count_].rule, cost::kLiteralHit);
}

// A flood's hits are as many as its bytes, so they go to the set verifier as one interval.
void Verifier::verify_flood(const Pass& pass, std::size_t window, FloodHit flood) {
  const u32 what = flood.hit.what;
  const u32 number = what & Target::kNumber;
  const std::ptrdiff_t first = static_cast<std::ptrdiff_t>(window) + flood.hit.shift;
  const std::ptrdiff_t end = first + flood.count;
  if (what == number) {
    const Interval all{std::max<u64>(pass.floor, std::max<std::ptrdiff_t>(first, 0)),
                       std::min<u64>(pass.size(), end - 1)};
    if (end <= 0 || all.first > all.last) return;
    if (what < site_count_) return sets_.add(what, all);
    if (pass.is_streamed()) verify_hit<true>(pass, what, all.last);
    return;
  }
  const std::ptrdiff_t to_end = (what & Target::kWhole) != 0 ? 0 : pass.image.root(number).count;
  for (std::ptrdiff_t at = first; at < end && !out_.ends.is_past(number, at + to_end); ++at)
    verify_hit<false>(pass, what, at);
}

void Verifier::count_hits(const Hits& hits) {
  const auto count = [this](const Hit& hit, u32 times) {
    if (hit.what < site_count_) out_.costs.profile(sites_[hit.what].rule)->hits += times;
    if (hit.what > Target::kNumber) out_.costs.profile(hit.what & Target::kNumber)->hits += times;
  };
  for (const Hit& hit : hits.all()) count(hit, 1);
  for (const FloodHit& flood : hits.floods()) count(flood.hit, flood.count);
}

void Verifier::verify(const Pass& pass, std::size_t window, const Hits& hits) {
  if (out_.costs.is_profiling()) [[unlikely]]
    count_hits(hits);
  for (const FloodHit& flood : hits.floods()) verify_flood(pass, window, flood);
  if (pass.is_streamed()) {
    for (const Hit& hit : hits.all())
      verify_hit<true>(pass, hit.what, window + static_cast<std::ptrdiff_t>(hit.shift));
  } else {
    for (const Hit& hit : hits.all())
      verify_hit<false>(pass, hit.what, window + static_cast<std::ptrdiff_t>(hit.shift));
  }
  sets_.verify(pass);
}

void Verifier::verify_again(const Pass& pass, std::span<const OpenHit> hits) {
  for (const OpenHit& hit : hits) {
    const u32 rule = hit.what < site_count_ ? sites_[hit.what].rule : hit.what & Target::kNumber;
    if (pass.can_complete(rule)) verify_hit<true>(pass, hit.what, hit.at);
  }
  sets_.verify(pass);
}

}  // namespace statelane::scan
