#include "scan/pipeline/pipeline.h"

#include "support/heartbeat.h"

namespace statelane::scan {
namespace {

// Windows shrink while one holds more hits or matches than this, to keep their lists in L2.
constexpr std::size_t kMostInWindow = 32768;
constexpr std::size_t kLeastWindow = 64;
// Beyond this size, starting the filters is a small part of the time.
constexpr std::size_t kWorthGating = 4096;

}  // namespace

Pipeline::Pipeline(const Image& image, const Tuning& tuning, std::shared_ptr<SharedPlan> shared)
    : kernels_(choose_kernels(tuning.instruction_set)),
      most_window_(tuning.window != 0 ? std::min(kMaxWindow, tuning.window) : kMaxWindow),
      window_(std::min(most_window_, 4 * kLeastWindow)),
      out_(image),
      learner_(image, kernels_, tuning, std::move(shared), out_.costs),
      programs_(kernels_),
      matcher_(kernels_),
      automata_(kernels_, tuning, out_),
      set_verifier_(tuning, matcher_, trees_, out_),
      verifier_(tuning, programs_, set_verifier_, out_),
      sweeps_(kernels_, tuning, programs_, out_),
      approximations_(Approximations::of(image, kernels_, tuning, automata_, out_)),
      fallback_(automata_, out_),
      carrier_(kernels_, tuning, matcher_, trees_, automata_, out_),
      reporter_(kernels_, out_.ends) {
  tail_.fill(kPastEnd);
  fit_to_plan();
}

void Pipeline::fit_to_plan() {
  fitted_plan_ = 0;
  plan().filters.fit(filtering_);
  verifier_.fit(plan());
  sweeps_.fit(plan().sweeps, plan().sweep_classes.tests());
  fitted_plan_ = plan().id;
}

void Pipeline::prepare(bool streaming) {
  is_filtered_ = false;
  learner_.prepare(streaming);
  if (fitted_plan_ != plan().id) [[unlikely]]
    fit_to_plan();
}

// The first window starts at `from`.
void Pipeline::begin(Pass& pass, std::size_t from, detail::Sink sink) {
  if (programs_.is_spent()) [[unlikely]] {
    fitted_plan_ = 0;
    programs_.clear();
    fit_to_plan();
  }
  trees_.trim();
  automata_.trim();
  pass.subject.serial = ++serial_;
  out_.begin(pass, from);
  programs_.begin(pass);
  verifier_.begin(pass);
  fallback_.begin();
  reporter_.begin(pass, sink);
}

// `readable` is at least the text's size.
inline Window Pipeline::window_of(Bytes text, std::size_t readable, std::size_t from,
                                  std::size_t to) {
  Window window{text.data() + from, std::min(to, text.size()) - from};
  if (from + (window.size + 63) / 64 * 64 + kOverreach <= readable) return window;
  u8* const end = tail_.data() + kPadding;
  if (text.size() >= kPadding) [[likely]] {
    std::memcpy(tail_.data(), text.data() + text.size() - kPadding, kPadding);
  } else {
    std::copy_backward(text.begin(), text.end(), end);
  }
  window.split = less_or_zero(text.size() - from, kOverreach) / 64 * 64;
  window.tail = end - (text.size() - from - window.split);
  return window;
}

// Finds the keys that start in [from, to). Those at the text's end wait for their own window: a
// walker that takes over earlier may stop before them.
void Pipeline::filter(Bytes text, std::size_t readable, std::size_t from, std::size_t to,
                      bool at_start) {
  enter(Stage::filter);
  const Filters& filters = plan().filters;
  Hits& hits = filtering_.hits;
  hits.clear();
  if (at_start && !filters.at_start.empty()) filters.at_start.match_start(kernels_, text, hits);
  if (filters.reads_windows() && from < text.size())
    out_.costs.add(filters.scan(kernels_, window_of(text, readable, from, to), filtering_));
  if (filters.at_end.empty()) return;
  const bool last_newline = !text.empty() && text.back() == '\n';
  for (std::size_t end = std::max(from, text.size() - std::size_t{last_newline}); end < to; ++end)
    filters.at_end.match_end(kernels_, text, end, from, hits);
}

void Pipeline::filter_and_verify(const Pass& pass, std::size_t from, std::size_t to) {
  if (!std::exchange(is_filtered_, false))
    filter(pass.subject.bytes, pass.readable, from, to, pass.base + from == 0);
  if (filtering_.hits.empty()) return;
  enter(Stage::verify);
  verifier_.verify(pass, from, filtering_.hits);
}

// Runs the rules that have no keys over the current window.
void Pipeline::run_keyless(const Pass& pass, bool first_window) {
  for (const u32 rule : first_window ? std::span(plan().walked) : std::span<const u32>()) {
    if (out_.ends.has(rule, Ends::Progress::walked)) {
      fallback_.keep_walking(pass, rule);
    } else if (!out_.ends.is_finished(rule)) {
      out_.add_overrun(rule, pass.size() + 1);
    }
  }
  enter(Stage::sweep);
  sweeps_.begin_window(pass);
  for (std::size_t sweep = 0; sweep < plan().sweeps.size(); ++sweep) {
    const Sweeps::Unverified found = sweeps_.run(pass, sweep);
    if (found.ends.empty()) continue;
    set_verifier_.verify_ends(pass, plan().sweeps[sweep].rule, found.ends, found.certain);
  }
  if (approximations_) approximations_->run(pass, out_.ends.window_start(), out_.ends.window_end());
}

void Pipeline::run_overruns(const Pass& pass) {
  enter(Stage::fallback);
  for (const Overrun& overrun : out_.overruns) fallback_.take_over(pass, overrun);
  out_.overruns.clear();
}

// Reports the window's ends, and learns from it.
inline Next Pipeline::report(const Pass& pass) {
  if (!out_.overruns.empty()) run_overruns(pass);
  enter(Stage::report);
  if (reporter_.report() == Next::stop) return Next::stop;
  enter(Stage::learn);
  const std::size_t from = out_.ends.window_start();
  learner_.observe(
      pass.subject.bytes.subspan(from, std::min(out_.ends.window_end(), pass.size()) - from));
  const bool crowded = std::max(filtering_.hits.all().size(), reporter_.sorted()) > kMostInWindow;
  window_ = std::min(most_window_,
                     crowded ? std::max(kLeastWindow, window_ / 2) : window_ + window_ / 2 + 64);
  // Kernels take whole blocks of 64.
  if (window_ > 64) window_ -= window_ % 64;
  return Next::proceed;
}

// The ends before `done` are reported, but the new sites of later ones may lie anywhere before.
void Pipeline::change_plan(const Pass& pass, std::size_t done) {
  is_filtered_ = false;
  learner_.adopt();
  fit_to_plan();
  verifier_.begin(pass);
  out_.open.hits.clear();
  out_.open.prefix_hits.clear();
  out_.open.has_all_hits = false;
  for (std::size_t from = pass.floor; from < done; from += window())
    filter_and_verify(pass, from, std::min(done, from + window()));
}

// `stream` is null for a block.
Next Pipeline::run(const Pass& pass, std::size_t first, Resumption* stream) {
  // The text's size is an offset too: an empty match or an assertion may be there.
  const std::size_t end =
      std::min<u64>(pass.size(), less_or_zero(pass.image.header().horizon, pass.base)) + 1;
  const bool only_carried = stream != nullptr && stream->only_carried;
  for (std::size_t from = first; from < end;) {
    const std::size_t to = std::min(end, from + window());
    out_.ends.open_window(to);
    if (stream != nullptr && from == first) resume(pass, *stream);
    enter(Stage::fallback);
    fallback_.advance(pass);
    if (!only_carried) {
      // Shared states belong to the plan that the pass began with.
      const bool changes = learner_.has_new_plan() && from > first && from <= end / 8 &&
                           (stream == nullptr || stream->notes.shared.empty());
      if (changes) [[unlikely]]
        change_plan(pass, from);
      filter_and_verify(pass, from, to);
      if (plan().has_keyless()) run_keyless(pass, from == first || changes);
      if (stream != nullptr) continue_rules(pass, stream->notes);
    }
    if (report(pass) == Next::stop) return Next::stop;
    if (only_carried && fallback_.is_idle() && !reporter_.has_later_ends()) break;
    if (to < end) heartbeat();
    from = to;
  }
  reporter_.finish();
  return Next::proceed;
}

// The next call may end before the later stages start, so their long lists are freed now.
Next Pipeline::give_back(Next next) noexcept {
  filtering_.hits.trim();
  out_.ends.trim();
  reporter_.trim();
  enter(Stage::outside);
  return next;
}

// The rest of a block that is one window, once it has been filtered.
Next Pipeline::finish_block(Image image, Bytes block, detail::Sink sink) {
  enter(Stage::verify);
  Pass pass{.image = image, .subject = {block}, .readable = block.size()};
  if (block.size() <= PaddedText::kWorthCopying &&
      (!plan().sites.empty() || plan().has_keyless())) {
    pass.subject.bytes = padded_.join({}, block);
    pass.readable = padded_.readable();
    pass.lead = PaddedText::kLead;
  }
  begin(pass, 0, sink);
  out_.ends.open_window(block.size() + 1);
  verifier_.verify(pass, 0, filtering_.hits);
  if (plan().has_keyless()) run_keyless(pass, true);
  if (give_back(report(pass)) == Next::stop) return Next::stop;
  reporter_.finish();
  return Next::proceed;
}

// Most short blocks have no hit, so the later stages start only after the filters.
Next Pipeline::scan(Image image, Bytes block, detail::Sink sink) {
  prepare(false);
  const bool ruled_out = plan().gate_decides && block.size() <= kWorthGating &&
                         plan().filters.lacks_gate(kernels_, block);
  if (!ruled_out) {
    if (block.size() >= window() || block.size() > image.header().horizon) [[unlikely]] {
      Pass pass{.image = image, .subject = {block}, .readable = block.size()};
      begin(pass, 0, sink);
      return give_back(run(pass, 0, nullptr));
    }
    filter(block, block.size(), 0, block.size() + 1, true);
    if (!filtering_.hits.empty() || plan().has_keyless()) return finish_block(image, block, sink);
  }
  enter(Stage::learn);
  learner_.observe(block);
  enter(Stage::outside);
  return Next::proceed;
}

std::size_t Pipeline::memory() const noexcept {
  return out_.memory() + learner_.memory() + programs_.memory() + trees_.memory() +
         matcher_.stack().memory() + automata_.memory() + set_verifier_.memory() +
         verifier_.memory() + sweeps_.memory() + fallback_.memory() + carrier_.memory() +
         reporter_.memory() + padded_.memory() + filtering_.memory() +
         (approximations_ ? approximations_->memory() : 0);
}

}  // namespace statelane::scan
