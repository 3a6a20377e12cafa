#include "scan/pipeline.h"

namespace statelane::scan {
namespace {

// Windows shrink while one holds more hits or matches than this, to keep their lists in L2.
constexpr std::size_t kMostInWindow = 32768;
constexpr std::size_t kLeastWindow = 64;
// Of a rule and an offset in one window, should every rule begin to match everywhere.
constexpr std::size_t kMostPairs = std::size_t{1} << 27;

}  // namespace

Pipeline::Pipeline(const Image& image, const Tuning& tuning)
    : kernels_(choose_kernels(tuning.instruction_set)),
      most_window_(std::min(kMaxWindow, tuning.window != 0
                                            ? tuning.window
                                            : kLeastWindow + kMostPairs / (image.size() + 1))),
      window_(std::min(most_window_, 4 * kLeastWindow)),
      costs_(image.size()),
      states_(image.size()),
      reporter_(image.size()),
      fallback_(kernels_, tuning, states_, reporter_, ends_, costs_),
      confirmer_(kernels_, tuning, states_, reporter_, ends_, fallback_, costs_),
      sweeps_(kernels_, states_, reporter_, ends_, fallback_, confirmer_, costs_),
      learner_(image, kernels_, tuning, costs_),
      padded_(4 * kPadding) {}

void Pipeline::begin(Pass& pass, bool streaming, std::span<const Carried> carried,
                     detail::Sink sink) {
  pass.subject.serial = ++serial_;
  states_.trim();
  hits_.trim();
  learner_.prepare(streaming);
  reporter_.begin(pass, sink);
  ends_.begin();
  fallback_.begin();
  confirmer_.begin();
  if (!carried.empty()) fallback_.resume(pass, carried);
}

Next Pipeline::scan(Image image, Bytes block, detail::Sink sink) {
  Pass pass{.image = image, .subject = {block}, .readable = block.size()};
  begin(pass, false, {}, sink);
  return run(pass);
}

// Kernels read past a window, so the last few bytes of a text without padding make one of their
// own.
std::size_t Pipeline::window_end(const Pass& pass, std::size_t from,
                                 std::size_t end) const noexcept {
  const std::size_t to = std::min(end, from + window_);
  const std::size_t safe = less_or_zero(pass.readable, kPadding);
  return to > safe && from < safe ? safe : to;
}

void Pipeline::confirm_hits(const Pass& pass, std::size_t window, std::size_t repeats) {
  if (hits_.all().empty()) return;
  const std::span<Site> sites = learner_.filters().sites;
  if (costs_.is_profiling()) [[unlikely]] {
    for (const Hit& hit : hits_.all()) {
      const u32 number = hit.what & Target::kNumber;
      costs_.profile(hit.what == number ? sites[number].rule : number)->hits += repeats;
    }
  }
  repeats == 1 ? confirmer_.confirm(pass, sites, window, hits_.all())
               : confirmer_.confirm_flood(pass, sites, window, repeats, hits_.all());
}

void Pipeline::find_at_start(const Pass& pass) {
  const Filters& filters = learner_.filters();
  for (const u32 rule : filters.walked) fallback_.take_over(pass, rule, pass.size() + 1);
  if (!filters.at_start.empty() && pass.base + pass.floor == 0) {
    hits_.clear();
    filters.scan_start(pass.subject.bytes, hits_);
    confirm_hits(pass, 0);
  }
}

// Each hit waits for its own window: a walker that takes over earlier may stop before it.
void Pipeline::find_at_end(const Pass& pass, std::size_t from, std::size_t to) {
  const bool last_newline = pass.size() > 0 && pass.subject.bytes.back() == '\n';
  for (std::size_t end = std::max(from, pass.size() - std::size_t{last_newline}); end < to; ++end) {
    hits_.clear();
    learner_.filters().scan_end(pass.subject.bytes, end, hits_);
    confirm_hits(pass, end);
  }
}

void Pipeline::filter(const Pass& pass, Bytes text, std::size_t at, std::size_t repeats) {
  hits_.clear();
  const u64 waste = learner_.filters().scan(kernels_, text, candidates_, hits_);
  costs_.add(waste);
  floods_.note(text.size(), 4 * repeats * hits_.all().size() + waste * repeats);
  confirm_hits(pass, at, repeats);
}

// Takes the keys that start in [from, to).
void Pipeline::find(const Pass& pass, std::size_t from, std::size_t to) {
  const Filters& filters = learner_.filters();
  if (!filters.reads_windows()) return;
  Bytes window(pass.text() + from, std::min(to, pass.size()) - from);
  if (to + kPadding > pass.readable) {
    std::copy(pass.text() + from, pass.text() + pass.size(), padded_.begin());
    window = {padded_.data(), window.size()};
  }
  for (std::size_t at = 0; at < window.size();) {
    const Flood flood = floods_.next(kernels_, window, at);
    if (at < flood.from) filter(pass, window.subspan(at, flood.from - at), from + at, 1);
    if (flood.from < flood.to)
      filter(pass, window.subspan(flood.from, 1), from + flood.from, flood.to - flood.from);
    at = flood.to;
  }
}

// The ends before `done` are reported, but the new sites of later ones may lie anywhere before.
void Pipeline::change_plan(const Pass& pass, std::size_t done) {
  learner_.adopt();
  find_at_start(pass);
  for (std::size_t from = pass.floor; from < done;) {
    const std::size_t to = window_end(pass, from, done);
    find(pass, std::exchange(from, to), to);
  }
}

Next Pipeline::run(const Pass& pass, bool only_carried) {
  // The text's size is an offset too: an empty match or an assertion may be there.
  const std::size_t end =
      std::min<u64>(pass.size(), less_or_zero(pass.image.header().horizon, pass.base)) + 1;
  for (std::size_t from = pass.floor; from < end;) {
    const std::size_t to = window_end(pass, from, end);
    reporter_.open_window(to);
    fallback_.advance(pass);
    if (!only_carried) {
      if (from == pass.floor) {
        find_at_start(pass);
      } else if (learner_.is_ready() && from <= end / 8) [[unlikely]] {
        change_plan(pass, from);
      }
      find(pass, from, to);
      if (!learner_.filters().at_end.empty()) find_at_end(pass, from, to);
      if (!learner_.filters().sweeps.empty()) sweeps_.run(pass, learner_.filters(), from, to);
      learner_.observe(pass.subject.bytes.subspan(from, std::min(to, pass.size()) - from));
      const bool crowded = std::max(hits_.all().size(), reporter_.found()) > kMostInWindow;
      window_ = std::min(most_window_,
                         crowded ? std::max(kLeastWindow, window_ / 2) : window_ + window_ / 2 + 1);
    }
    if (reporter_.flush() == Next::stop) return Next::stop;
    if (only_carried && fallback_.is_idle()) break;
    from = to;
  }
  ends_.finish();
  return Next::proceed;
}

// A match that is still open has consumed all but the last few bytes, and is no longer than its
// rule allows.
std::size_t Pipeline::first_possible_start(const Pass& pass, u32 rule) {
  const syntax::Facts& facts = states_.of(pass, rule).facts;
  const u64 unsure = std::max(
      {facts.reach_ahead, u64{pass.hold}, u64{pass.image.extra(pass.image.rules()[rule]).delay}});
  const std::size_t end = std::max<u64>(pass.floor, less_or_zero(pass.size(), unsure));
  const std::size_t most = std::min<u64>(end - pass.floor, facts.max_width);
  return end - kernels_.span_back(ClassTest::of(facts.alphabet), pass.text() + end, most, end);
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
  for (const u32 rule : reporter_.withheld()) confirmer_.mark_open(pass, rule, pass.floor);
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
  std::size_t first = pass.size();
  for (u32 rule = 0; rule < pass.image.size() && first > pass.floor; ++rule) {
    const Rule& what = pass.image.rules()[rule];
    if (what.is(Rule::kUnscanned)) continue;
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

std::size_t Pipeline::memory() const noexcept {
  return costs_.memory() + states_.memory() + reporter_.memory() + fallback_.memory() +
         confirmer_.memory() + sweeps_.memory() + learner_.memory() + hits_.memory() +
         memory_of(padded_);
}

}  // namespace statelane::scan
