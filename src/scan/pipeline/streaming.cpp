// The pipeline's part in a stream: from the notes of the last write to those for the next.
#include "scan/pipeline/pipeline.h"

namespace statelane::scan {

// Returns the offset from which the text is filtered.
std::size_t Pipeline::load(const Pass& pass, Resumption& stream) {
  Notes& notes = stream.notes;
  const bool same_plan = stream.plan == plan().id && !stream.only_carried;
  if (!same_plan) carrier_.stop_sharing(pass.image, notes);
  if (!stream.only_carried) carrier_.share(plan(), notes);
  reporter_.recent().swap(notes.recent);
  out_.open.clear();
  out_.carried.clear();
  if (!same_plan || !stream.has_all_hits || approximations_) {
    notes.hits.clear();
    notes.prefix_hits.clear();
    return pass.floor;
  }
  for (OpenHit& hit : notes.hits) hit.at -= pass.base;
  for (const OpenHit& hit : notes.prefix_hits)
    out_.open.prefix_hits.push_back({hit.what, hit.at - pass.base});
  // The last write saw every key that ends before its text did.
  const u64 again =
      std::max({u64{kMaxKeySize - 1}, u64{pass.held}, u64{pass.image.header().delay}});
  return std::max<u64>(pass.floor, less_or_zero(pass.seen, again));
}

// It comes at the start of the first window.
void Pipeline::resume(const Pass& pass, Resumption& stream) {
  enter(Stage::carry);
  if (!stream.notes.carried.empty()) fallback_.resume(pass, carrier_.resume(pass, stream.notes));
  if (!stream.notes.hits.empty()) verifier_.verify_again(pass, stream.notes.hits);
}

void Pipeline::continue_rules(const Pass& pass, const Notes& notes) {
  // The hits of a rule that goes to an automaton are skipped from now on.
  for (const Overrun& overrun : out_.overruns) {
    if (overrun.until <= pass.size() || !std::ranges::binary_search(plan().walked, overrun.rule))
      out_.open.has_all_hits = false;
    if (!plan().shared_prefix_of.empty() && plan().shared_prefix_of[overrun.rule] != kNone)
      out_.open.continued.push_back(overrun.rule);
  }
  if (out_.open.continued.empty()) return;
  enter(Stage::carry);
  fallback_.resume(pass, carrier_.continue_rules(pass, plan(), notes));
}

void Pipeline::save(const Pass& pass, Resumption& stream) {
  enter(Stage::carry);
  Notes& notes = stream.notes;
  // Only the last hit of each prefix's keys counts.
  std::vector<OpenHit>& prefix_hits = out_.open.prefix_hits;
  if (prefix_hits.size() > 1) {
    std::sort(prefix_hits.begin(), prefix_hits.end(), std::greater());
    const auto repeats = std::ranges::unique(prefix_hits, {}, &OpenHit::what);
    prefix_hits.erase(repeats.begin(), repeats.end());
  }
  if (pass.carries()) {
    if (!stream.only_carried) {
      if (approximations_) approximations_->carry(pass);
      carrier_.carry(pass, plan(), reporter_.withheld(), notes);
    }
    tidy(out_.carried);
    notes.carried.swap(out_.carried);
  }
  notes.recent.swap(reporter_.recent());

  const auto keep = [&](std::vector<OpenHit>& found, std::vector<OpenHit>& kept) {
    kept.clear();
    if (found.size() > 1) std::sort(found.begin(), found.end());
    for (const OpenHit& hit : found) {
      const OpenHit in_input{hit.what, pass.base + hit.at};
      if (hit.at >= pass.anchor && (kept.empty() || kept.back() != in_input))
        kept.push_back(in_input);
    }
  };
  keep(out_.open.hits, notes.hits);
  keep(prefix_hits, notes.prefix_hits);
  stream.plan = stream.only_carried ? 0 : plan().id;
  stream.has_all_hits = out_.open.has_all_hits && reporter_.withheld().empty();
}

Next Pipeline::write(Pass& pass, Resumption& stream, detail::Sink sink) {
  prepare(true);
  enter(Stage::carry);
  const std::size_t first = load(pass, stream);
  begin(pass, first, sink);
  const Next next = run(pass, first, &stream);
  if (next == Next::proceed && pass.subject.open) save(pass, stream);
  return give_back(next);
}

std::size_t Pipeline::first_open_start(Pass& pass) {
  pass.subject.serial = ++serial_;
  const std::size_t first = carrier_.first_open_start(pass);
  return approximations_ ? std::min(first, approximations_->first_open_start(pass)) : first;
}

}  // namespace statelane::scan
