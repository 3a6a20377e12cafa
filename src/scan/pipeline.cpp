#include "scan/pipeline.h"

#include "support/heartbeat.h"

namespace statelane::scan {
namespace {

// Windows shrink while one holds more hits or matches than this, to keep their lists in L2.
constexpr std::size_t kMostInWindow = 32768;
constexpr std::size_t kLeastWindow = 64;
// Up to this size, a padded copy costs less than confirming loses near the end of a block.
constexpr std::size_t kWorthPadding = 4096;
// Beyond this size, starting the filters is a small part of the time.
constexpr std::size_t kWorthGating = 4096;

}  // namespace

Pipeline::Pipeline(const Image& image, const Tuning& tuning)
    : kernels_(choose_kernels(tuning.instruction_set)),
      most_window_(tuning.window != 0 ? std::min(kMaxWindow, tuning.window) : kMaxWindow),
      window_(std::min(most_window_, 4 * kLeastWindow)),
      costs_(image.size()),
      states_(image.size()),
      reporter_(image.size()),
      fallback_(kernels_, tuning, states_, reporter_, ends_, costs_),
      confirmer_(kernels_, tuning, states_, reporter_, ends_, fallback_, costs_),
      sweeps_(kernels_, states_, reporter_, ends_, fallback_, confirmer_, costs_),
      learner_(image, kernels_, tuning, costs_),
      approximations_(Approximations::of(image, kernels_, tuning, reporter_, fallback_, costs_)) {
  tail_.fill(kPastEnd);
}

void Pipeline::start_stages(Pass& pass, detail::Sink sink) {
  pass.subject.serial = ++serial_;
  states_.trim();
  reporter_.begin(pass, sink);
  ends_.begin();
  fallback_.begin();
  confirmer_.begin();
}

void Pipeline::begin(Pass& pass, bool streaming, std::span<const Carried> carried,
                     detail::Sink sink) {
  hits_.trim();
  learner_.prepare(streaming);
  start_stages(pass, sink);
  if (!carried.empty()) fallback_.resume(pass, carried);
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
inline void Pipeline::filter(Bytes text, std::size_t readable, std::size_t from, std::size_t to,
                             bool at_start) {
  Filters& filters = learner_.filters();
  hits_.clear();
  if (at_start && !filters.at_start.empty()) filters.scan_start(text, hits_);
  if (filters.reads_windows() && from < text.size())
    costs_.add(filters.scan(kernels_, window_of(text, readable, from, to), candidates_, hits_));
  if (filters.at_end.empty()) return;
  const bool last_newline = !text.empty() && text.back() == '\n';
  for (std::size_t end = std::max(from, text.size() - std::size_t{last_newline}); end < to; ++end)
    filters.scan_end(text, end, from, hits_);
}

void Pipeline::count_hits() {
  const auto count = [this](const Hit& hit, u32 times) {
    const u32 number = hit.what & Target::kNumber;
    costs_.profile(hit.what == number ? learner_.filters().sites[number].rule : number)->hits +=
        times;
  };
  for (const Hit& hit : hits_.all()) count(hit, 1);
  for (const FloodHit& flood : hits_.floods()) count(flood.hit, flood.count);
}

// Takes the hits of the window that starts at `from`.
void Pipeline::confirm(const Pass& pass, std::size_t from) {
  Filters& filters = learner_.filters();
  if (from == pass.floor) {
    for (const u32 rule : filters.walked) fallback_.take_over(pass, rule, pass.size() + 1);
  }
  if (hits_.empty()) return;
  if (costs_.is_profiling()) [[unlikely]]
    count_hits();
  confirmer_.confirm(pass, filters.sites, from, hits_);
}

void Pipeline::find(const Pass& pass, std::size_t from, std::size_t to) {
  filter(pass.subject.bytes, pass.readable, from, to, pass.base + from == 0);
  confirm(pass, from);
}

void Pipeline::finish_window(const Pass& pass, std::size_t from, std::size_t to) {
  if (!learner_.filters().sweeps.empty()) sweeps_.run(pass, learner_.filters(), from, to);
  if (approximations_) approximations_->run(pass, from, to);
  learner_.observe(pass.subject.bytes.subspan(from, std::min(to, pass.size()) - from));
  const bool crowded = std::max(hits_.all().size(), reporter_.found()) > kMostInWindow;
  window_ = std::min(most_window_,
                     crowded ? std::max(kLeastWindow, window_ / 2) : window_ + window_ / 2 + 64);
  // Kernels take whole blocks of 64.
  if (window_ > 64) window_ -= window_ % 64;
}

// The ends before `done` are reported, but the new sites of later ones may lie anywhere before.
void Pipeline::change_plan(const Pass& pass, std::size_t done) {
  learner_.adopt();
  for (std::size_t from = pass.floor; from < done; from += window())
    find(pass, from, std::min(done, from + window()));
}

Next Pipeline::run(const Pass& pass, bool only_carried) {
  // The text's size is an offset too: an empty match or an assertion may be there.
  const std::size_t end =
      std::min<u64>(pass.size(), less_or_zero(pass.image.header().horizon, pass.base)) + 1;
  for (std::size_t from = pass.floor; from < end;) {
    const std::size_t to = std::min(end, from + window());
    reporter_.open_window(to);
    fallback_.advance(pass);
    if (!only_carried) {
      if (learner_.is_ready() && from > pass.floor && from <= end / 8) [[unlikely]]
        change_plan(pass, from);
      find(pass, from, to);
      finish_window(pass, from, to);
    }
    if (reporter_.flush() == Next::stop) return Next::stop;
    if (only_carried && fallback_.is_idle()) break;
    if (to < end) heartbeat();
    from = to;
  }
  ends_.finish();
  return Next::proceed;
}

// The next call may end before the later stages start, so their long lists are freed now.
Next Pipeline::give_back(Next next) noexcept {
  hits_.trim();
  reporter_.trim();
  return next;
}

// The rest of a block that is one window, once it has been filtered.
Next Pipeline::finish_block(Image image, Bytes block, detail::Sink sink) {
  Pass pass{.image = image, .subject = {block}, .readable = block.size()};
  const Filters& filters = learner_.filters();
  if (block.size() <= kWorthPadding && (!filters.sites.empty() || filters.has_keyless())) {
    padded_.resize(kWorthPadding + kPadding);
    std::copy(block.begin(), block.end(), padded_.begin());
    pass.subject.bytes = {padded_.data(), block.size()};
    pass.readable = padded_.size();
  }
  start_stages(pass, sink);
  reporter_.open_window(block.size() + 1);
  confirm(pass, 0);
  finish_window(pass, 0, block.size() + 1);
  if (give_back(reporter_.flush()) == Next::stop) return Next::stop;
  ends_.finish();
  return Next::proceed;
}

// Most short blocks have no hit, so the later stages start only after the filters.
Next Pipeline::scan(Image image, Bytes block, detail::Sink sink) {
  learner_.prepare(false);
  if (block.size() <= kWorthGating && learner_.filters().rules_out(kernels_, block)) {
    learner_.observe(block);
    return Next::proceed;
  }
  if (block.size() >= window() || block.size() > image.header().horizon) [[unlikely]] {
    Pass pass{.image = image, .subject = {block}, .readable = block.size()};
    start_stages(pass, sink);
    return give_back(run(pass));
  }
  filter(block, block.size(), 0, block.size() + 1, true);
  if (!hits_.empty() || learner_.filters().has_keyless()) return finish_block(image, block, sink);
  learner_.observe(block);
  return Next::proceed;
}

std::size_t Pipeline::memory() const noexcept {
  return costs_.memory() + states_.memory() + reporter_.memory() + fallback_.memory() +
         confirmer_.memory() + sweeps_.memory() + learner_.memory() + hits_.memory() +
         memory_of(padded_) + (approximations_ ? approximations_->memory() : 0);
}

}  // namespace statelane::scan
