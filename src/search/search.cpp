#include "search/search.h"

#include <fmt/core.h>

#include <array>
#include <chrono>

#include "search/pipeline.h"
#include "search/reporter.h"
#include "search/splitter.h"
#include "search/stitcher.h"
#include "search/verdicts.h"
#include "support/sizes.h"

namespace statelane::search {
namespace {

// Enough parts under way that a thread that is held up does not hold up the others.
constexpr std::size_t kPartsForEachThread = 4;

struct Worker {
  explicit Worker(const Job& job)
      : matcher(job.matcher()), collector(job, matcher), resolver(job, matcher) {}

  scan::Matcher matcher;
  Collector collector;
  Resolver resolver;
};

}  // namespace

// What lasts from one run to the next.
struct Search::Crew {
  Crew(const rules::Rulebook& rules, const Options& options)
      : job(rules, options),
        parts(job.options.threads * (job.needs_blocks ? 1 : kPartsForEachThread)),
        workers(2 * job.options.threads),
        judges(job.options.threads + 1) {}

  const Job job;
  std::vector<Part> parts;
  std::vector<std::unique_ptr<Worker>> workers;  // for each thread, one for each job
  std::vector<std::unique_ptr<Judges>> judges;   // the last is the reading stage's
};

class Search::Run final : private Stages {
 public:
  Run(Crew& crew, Sources sources, Listener& listener)
      : crew_(crew),
        job_(crew.job),
        listener_(listener),
        stretch_(sources.stretch),
        splitter_(job_, std::move(sources)),
        reporter_(job_, listener) {}
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;

  // A run that was stopped leaves documents behind, which may read from the splitter's containers.
  ~Run() override {
    for (Part& part : crew_.parts) part.document.reset();
  }

  Summary run() {
    run_pipeline(*this, job_.options.threads, crew_.parts.size());
    Summary summary = reporter_.summary();
    if (job_.options.goal == Goal::counts) summary.counts = counts();
    return summary;
  }

 private:
  bool read(std::size_t slot, const std::atomic<bool>& stopping) override {
    Part& part = crew_.parts[slot];
    clear_findings(part);
    if (!splitter_.next(part, stopping)) return false;
    part.number = read_++;
    part.stopping = &stopping;
    if (!is_short_record(part)) worth_sharing_.store(true, std::memory_order_relaxed);
    // The next piece comes from the same pipe or archive, so it has to wait for this one.
    const inputs::Content* content = part.document->content.get();
    if (content != nullptr && !content->lasting()) judge(part, job_.options.threads);
    return true;
  }

  void scan(std::size_t slot, unsigned thread) override {
    Part& part = crew_.parts[slot];
    if (part.document->content) return judge(part, thread);
    splitter_.load(part);
    if (part.whole()) return scan_whole(part, thread);
    if (job_.counts_lines() && !part.last) part.newlines = count_newlines(part.bytes());
    if (job_.splits) part.matched = worker(part, thread).collector.scan_ahead(part) == Next::stop;
  }

  // A read of FASTQ is often scanned sooner than a thread is woken, so some are timed.
  void scan_whole(Part& part, unsigned thread) {
    using Clock = std::chrono::steady_clock;
    constexpr u64 kTimedOneIn = 31;
    constexpr std::chrono::microseconds kHandOver{10};
    if (!was_read(part)) return;
    const bool timed = part.number % kTimedOneIn == 0 && is_short_record(part);
    const Clock::time_point start = timed ? Clock::now() : Clock::time_point();
    part.matched = worker(part, thread).collector.scan_block(part) == Next::stop;
    if (timed) worth_sharing_.store(Clock::now() - start > kHandOver, std::memory_order_relaxed);
  }

  [[nodiscard]] bool worth_sharing() const noexcept override {
    return worth_sharing_.load(std::memory_order_relaxed);
  }

  static bool is_short_record(const Part& part) noexcept {
    return part.whole() && !part.document->subject.location.record.empty();
  }

  void stitch(std::size_t slot, unsigned thread) override {
    Part& part = crew_.parts[slot];
    if (part.first) abandoned_ = false;
    if (abandoned_) return;
    if (!part.whole()) {
      std::optional<Stitcher>& stitcher = stitchers_[job_number(part)];
      if (!stitcher) stitcher.emplace(*part.document->job);
      stitcher->stitch(part, worker(part, thread).collector, worker(part, thread).resolver);
    } else if (was_read(part) && !part.matched) {
      part.state = Part::State::to_resolve;
      part.text = {part.bytes()};
      part.from = {};
      part.carry = {};
      part.horizon = scan::kNowhere;
    }
    abandoned_ = part.last || (part.matched && job_.stops_at_first());
  }

  void render(std::size_t slot, unsigned thread) override {
    Part& part = crew_.parts[slot];
    if (part.state == Part::State::to_resolve)
      worker(part, thread).resolver.resolve(part, part.carry);
    if (part.matched && job_.stops_at_first()) {
      part.document->finished = true;
      part.document->origin->finished = true;
    }
    if (!part.matches.found.empty()) {
      part.matched = true;
      listener_.format(
          {part.document->subject, part.matches.found, part.matches.groups, part.text, part.from},
          part.output);
    }
    part.long_text = std::vector<u8>();
  }

  Next write(std::size_t slot) override {
    Part& part = crew_.parts[slot];
    return stretch_ && is_beyond(part, stretch_->until) ? Next::stop : reporter_.write(part);
  }

  // Whether the parts before this one had all the matches that start before `until`.
  bool is_beyond(const Part& part, u64 until) {
    if (part.state == Part::State::nothing_to_do) return false;
    const Subject& subject = part.document->subject;
    if (subject.skipped + part.from.offset < until) {
      lost_text_ |= part.floor != 0;
      return false;
    }
    if (lost_text_) {
      listener_.warning(fmt::format("{}: a match of more than {} across byte {} is not ruled out",
                                    subject.path, size_text(job_.options.span_limit), until));
    }
    return true;
  }

  void judge(Part& part, unsigned thread) {
    std::unique_ptr<Judges>& judges = crew_.judges[thread];
    if (!judges) judges = std::make_unique<Judges>(job_);
    const auto drain = [this](Part& full) { return reporter_.drain(full, *full.stopping); };
    judges->judge(part, {listener_, drain, *part.stopping});
  }

  static bool was_read(const Part& part) noexcept {
    return part.document->kind == inputs::Piece::Kind::text &&
           (part.error.empty() || part.size != 0);
  }

  static void clear_findings(Part& part) noexcept {
    part.own.clear();
    part.earlier.clear();
    part.newlines = part.floor = 0;
    part.matched = false;
    part.state = Part::State::nothing_to_do;
    part.matches.found.clear();
    part.matches.groups.clear();
    part.doubts.clear();
    part.output.clear();
  }

  [[nodiscard]] std::vector<u64> counts() const {
    std::vector<u64> counts(job_.book.size());
    for (const std::unique_ptr<Worker>& worker : crew_.workers) {
      for (u32 rule = 0; worker && rule < job_.rules.size(); ++rule) {
        counts[rule] += worker->resolver.count(rule);
      }
    }
    for (const std::unique_ptr<Judges>& judges : crew_.judges) {
      if (judges) judges->add_counts(counts);
    }
    return counts;
  }

  [[nodiscard]] unsigned job_number(const Part& part) const noexcept {
    return part.document->job == &job_ ? 0 : 1;
  }

  Worker& worker(const Part& part, unsigned thread) {
    std::unique_ptr<Worker>& worker = crew_.workers[2 * thread + job_number(part)];
    if (!worker) worker = std::make_unique<Worker>(*part.document->job);
    return *worker;
  }

  Crew& crew_;
  const Job& job_;
  Listener& listener_;
  std::optional<Stretch> stretch_;
  Splitter splitter_;
  std::array<std::optional<Stitcher>, 2> stitchers_;  // for each job
  Reporter reporter_;
  u64 read_ = 0;
  std::atomic<bool> worth_sharing_ = true;
  bool lost_text_ = false;  // some was let go while a match could still start in it
  bool abandoned_ = false;  // parts may be under way beyond the one that ends a piece
};

Search::Search(const rules::Rulebook& rules, const Options& options)
    : crew_(std::make_unique<Crew>(rules, options)) {}

Search::~Search() = default;

Summary Search::run(Sources sources, Listener& listener) {
  return Run(*crew_, std::move(sources), listener).run();
}

const Job& Search::job() const noexcept { return crew_->job; }

Summary search(const rules::Rulebook& rules, std::vector<std::string> paths, const Options& options,
               Listener& listener) {
  return Search(rules, options).run({std::move(paths)}, listener);
}

}  // namespace statelane::search
