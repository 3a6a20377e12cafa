// The pipeline's part in a stream: from the notes of the last write to those for the next.
#include "scan/pipeline/pipeline.h"

namespace statelane::scan {

// Returns the offset from which the text is filtered.
std::size_t Pipeline::load(const Pass& pass, Resumption& stream) {
  Notes& notes = stream.notes;
  if (pass.base + pass.seen == 0) {
    stream.plan = plan().id;
    stream.has_all_hits = true;
  }
  const bool same_plan = stream.plan == plan().id && !stream.only_carried;
  if (!same_plan) carrier_.stop_sharing(pass.image, notes);
  if (!stream.only_carried && !notes.carried.empty()) carrier_.share(plan(), notes);
  out_.open.clear();
  out_.carried.clear();
  if (!same_plan || !stream.has_all_hits || approximations_) {
    notes.hits.clear();
    notes.prefix_hits.clear();
    stream.has_all_hits = false;
    return pass.floor;
  }
  for (OpenHit& hit : notes.hits) hit.at -= pass.base;
  for (const OpenHit& hit : notes.prefix_hits)
    out_.open.add_prefix_hit(hit.what, hit.at - pass.base);
  // The last write saw every key that ends before its text did.
  if (pass.only_closes()) {
    filtering_.hits.clear();
    is_filtered_ = true;
  }
  const u64 again =
      std::max({u64{plan().longest_key - 1}, u64{pass.held}, u64{pass.image.header().delay}});
  return std::max<u64>(pass.floor, less_or_zero(pass.seen, again));
}

// Most short writes have no hit and nothing under way, and then no other stage needs to start.
bool Pipeline::finds_nothing(const Pass& pass, std::size_t first, const Notes& notes) {
  if (plan().has_keyless() || !notes.empty() || pass.size() - first >= window()) return false;
  if (!is_filtered_)
    filter(pass.subject.bytes, pass.readable, first, pass.size() + 1, pass.base + first == 0);
  is_filtered_ = true;
  const bool asks = !plan().keyless_prefixes.empty() ||
                    (pass.base + pass.floor == 0 && !plan().anchored_prefixes.empty());
  if (!filtering_.hits.empty() || (asks && pass.carries())) return false;
  learner_.observe(pass.subject.bytes.subspan(first));
  enter(Stage::outside);
  return true;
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
  if (pass.carries()) {
    if (!stream.only_carried) {
      if (approximations_) approximations_->carry(pass);
      carrier_.carry(pass, plan(), reporter_.withheld(), notes);
    }
    tidy(out_.carried);
    notes.carried.swap(out_.carried);
  }
  notes.recent.swap(reporter_.recent());

  const auto keep = [&](const std::vector<OpenHit>& found, std::vector<OpenHit>& kept) {
    kept.clear();
    for (const OpenHit& hit : found) {
      if (hit.at >= pass.anchor) kept.push_back({hit.what, pass.base + hit.at});
    }
  };
  // A hit near the end of the last text is both replayed and found again.
  std::vector<OpenHit>& hits = out_.open.hits;
  if (!notes.hits.empty() && hits.size() > 1) {
    std::sort(hits.begin(), hits.end());
    hits.erase(std::unique(hits.begin(), hits.end()), hits.end());
  }
  keep(hits, notes.hits);
  keep(out_.open.prefix_hits, notes.prefix_hits);
  stream.plan = stream.only_carried ? 0 : plan().id;
  stream.has_all_hits = out_.open.has_all_hits && reporter_.withheld().empty();
}

Next Pipeline::write(Pass& pass, Resumption& stream, detail::Sink sink) {
  prepare(true);
  enter(Stage::carry);
  const std::size_t first = load(pass, stream);
  if (stream.has_all_hits && finds_nothing(pass, first, stream.notes)) return Next::proceed;
  reporter_.recent().swap(stream.notes.recent);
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
