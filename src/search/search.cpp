#include "search/search.h"

#include <fmt/core.h>

#include <set>

#include "search/pipeline.h"
#include "search/sizes.h"
#include "search/splitter.h"
#include "search/stitcher.h"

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

class Search final : private Stages {
 public:
  Search(const Job& job, std::vector<std::string> paths, Listener& listener)
      : job_(job),
        listener_(listener),
        splitter_(job, std::move(paths)),
        stitcher_(job),
        parts_(job.options.threads * (job.needs_blocks ? 1 : kPartsForEachThread)),
        workers_(job.options.threads) {}

  Summary run() {
    run_pipeline(*this, job_.options.threads, parts_.size());
    if (job_.options.goal == Goal::counts) add_up_counts();
    return std::move(summary_);
  }

 private:
  bool read(std::size_t slot, const std::atomic<bool>& stopping) override {
    return splitter_.next(parts_[slot], stopping);
  }

  void scan(std::size_t slot, unsigned thread) override {
    Part& part = parts_[slot];
    clear_findings(part);
    splitter_.load(part);
    if (part.whole()) {
      if (was_read(part)) part.matched = worker(thread).collector.scan_block(part) == Next::stop;
      return;
    }
    if (job_.counts_lines() && !part.last) part.newlines = count_newlines(part.bytes());
    if (job_.splits) part.matched = worker(thread).collector.scan_ahead(part) == Next::stop;
  }

  void stitch(std::size_t slot, unsigned thread) override {
    Part& part = parts_[slot];
    if (part.first) abandoned_ = false;
    if (abandoned_) return;
    if (!part.whole()) {
      stitcher_.stitch(part, worker(thread).collector, worker(thread).resolver);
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
    Part& part = parts_[slot];
    if (part.state == Part::State::to_resolve) worker(thread).resolver.resolve(part, part.carry);
    if (part.matched && job_.stops_at_first()) part.document->finished = true;
    if (!part.matches.found.empty()) {
      part.matched = true;
      listener_.format(
          {part.document->subject, part.matches.found, part.matches.groups, part.text, part.from},
          part.output);
    }
    part.long_text = std::vector<u8>();
  }

  Next write(std::size_t slot) override {
    Part& part = parts_[slot];
    const std::shared_ptr<Document> document = std::move(part.document);
    const Subject& subject = document->subject;
    listener_.advance(part.size);
    if (part.first) {
      closed_ = false;
      doubted_.clear();
    }
    if (closed_) return Next::proceed;
    closed_ = part.last || (part.matched && job_.stops_at_first());
    summary_.matched |= part.matched;

    if (!part.warning.empty()) listener_.warning(subject.path + ": " + part.warning);
    const std::string_view output = part.output.view();
    if (!output.empty() && listener_.write(output) == Next::stop) return Next::stop;
    report_trouble(part, subject);
    if (!part.matched || !job_.stops_at_first()) return Next::proceed;
    return job_.options.goal == Goal::any ? Next::stop : listener_.found(subject);
  }

  static bool was_read(const Part& part) noexcept {
    return part.document->input.reader && (part.error.empty() || part.size != 0);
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

  void report_trouble(const Part& part, const Subject& subject) {
    const auto report = [&](const std::string& cause) {
      summary_.trouble = true;
      listener_.trouble(subject.path + ": " + cause);
    };
    for (const Doubt& doubt : part.doubts) {
      if (doubted_.insert(doubt.rule).second) report(describe(doubt, subject));
    }
    if (!part.error.empty()) report(part.error);
  }

  [[nodiscard]] std::string describe(const Doubt& doubt, const Subject& subject) const {
    const std::string cause =
        doubt.cause == Doubt::Cause::work_limit
            ? scan::limit_message()
            : fmt::format("a match is longer than the limit of {}, or may be, and is not shown",
                          size_text(job_.options.span_limit));
    const std::string place = doubt.offset == scan::kNowhere
                                  ? ""
                                  : fmt::format(", at byte {}", doubt.offset + subject.skipped);
    return fmt::format("rule {}{}: {}", job_.rules.name(doubt.rule), place, cause);
  }

  void add_up_counts() {
    summary_.counts.resize(job_.rules.size());
    for (const std::unique_ptr<Worker>& worker : workers_) {
      if (!worker) continue;
      for (u32 rule = 0; rule < job_.rules.size(); ++rule) {
        summary_.counts[rule] += worker->resolver.count(rule);
      }
    }
  }

  Worker& worker(unsigned thread) {
    if (!workers_[thread]) workers_[thread] = std::make_unique<Worker>(job_);
    return *workers_[thread];
  }

  const Job& job_;
  Listener& listener_;
  Splitter splitter_;
  Stitcher stitcher_;
  std::vector<Part> parts_;
  std::vector<std::unique_ptr<Worker>> workers_;
  // Parts may be under way beyond the one that ends an input, for stitching and for writing.
  bool abandoned_ = false;
  bool closed_ = false;
  std::set<u32> doubted_;  // the rules whose limits were reported for this input
  Summary summary_;
};

}  // namespace

Summary search(const rules::RuleSet& rules, std::vector<std::string> paths, const Options& options,
               Listener& listener) {
  const Job job(rules, options);
  return Search(job, std::move(paths), listener).run();
}

}  // namespace statelane::search
