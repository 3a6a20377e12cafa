#include "search/search.h"

#include <fmt/core.h>

#include <array>
#include <chrono>

#include "search/findings.h"
#include "search/pipeline.h"
#include "search/reporter.h"
#include "search/splitter.h"
#include "search/stitcher.h"
#include "search/verdicts.h"
#include "support/sizes.h"

namespace statelane::search {
namespace {

// With this many chunks under way, a thread that is held up does not hold up the others.
constexpr std::size_t kChunksForEachThread = 4;

// One thread's state for the patterns of one job.
struct Worker {
  explicit Worker(const Job& job)
      : matcher(job.matcher()), collector(job, matcher), resolver(job, matcher) {}

  scan::Matcher matcher;
  Collector collector;
  Resolver resolver;
  FindingWriter writer;
};

// A chunk on its way through the pipeline, with the value that each stage makes of it.
struct Slot {
  Chunk chunk;
  ChunkScan scanned;
  Stitcher::Outcome stitched = Stitcher::Outcome::held;
  PendingWindow pending;
  u64 reported = 0;  // the matches that start before it were reported from a preview
  ChunkReport report;
};

}  // namespace

// The memory that is kept from one run to the next.
struct Search::Scratch {
  Scratch(const rules::Rulebook& rules, const Options& options)
      : job(rules, options),
        slots(job.options.threads * (job.needs_blocks ? 1 : kChunksForEachThread)),
        workers(2 * std::size_t{job.options.threads}),
        judges(job.options.threads + 1) {}

  const Job job;
  std::vector<Slot> slots;
  std::vector<std::unique_ptr<Worker>> workers;  // for each thread, one for each job
  std::vector<std::unique_ptr<Judges>> judges;   // the last is the reading stage's
};

class Search::Run final : private Stages {
 public:
  Run(Scratch& scratch, Sources sources, SearchOutput& output)
      : scratch_(scratch),
        job_(scratch.job),
        output_(output),
        range_(sources.inputs.range),
        splitter_(job_, std::move(sources)),
        reporter_(job_, output) {}
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;

  // A run that was stopped leaves documents behind, which may read from the splitter's containers.
  ~Run() override {
    for (Slot& slot : scratch_.slots) {
      slot.chunk.document.reset();
      slot.report.buffer.reset();
    }
  }

  Summary run() {
    // A run that ended with an exception has left its counts behind.
    if (job_.options.goal == Goal::counts) take_counts();
    run_pipeline(*this, job_.options.threads, scratch_.slots.size());
    Summary summary = reporter_.finish();
    if (job_.options.goal == Goal::counts) summary.counts = take_counts();
    if (const u64 count = splitter_.documents().passed_over(); count != 0) {
      summary.stats.skipped_files["a link, pipe or device within a folder"] = count;
    }
    return summary;
  }

 private:
  bool read(std::size_t number, const std::atomic<bool>& stopping) override {
    Slot& slot = scratch_.slots[number];
    if (!splitter_.next(slot.chunk, stopping)) return false;
    if (chunks_read_ == 0) stopping_ = &stopping;
    prepare(slot);
    if (!is_short_record(slot.chunk)) worth_sharing_.store(true, std::memory_order_relaxed);
    // The next document comes from the same pipe or archive, so it has to wait for this one.
    const inputs::Content* content = slot.chunk.document->content.get();
    if (content != nullptr && !content->lasting()) judge(slot, job_.options.threads);
    return true;
  }

  void scan(std::size_t number, unsigned thread) override {
    Slot& slot = scratch_.slots[number];
    Chunk& chunk = slot.chunk;
    if (chunk.document->content) return judge(slot, thread);
    Splitter::load(chunk);
    if (chunk.whole()) return scan_whole(slot, thread);
    if (job_.counts_lines() && !chunk.last) slot.scanned.newlines = count_newlines(chunk.bytes());
    if (job_.splits) {
      slot.report.result.matched =
          worker(chunk, thread).collector.scan_ahead(chunk, slot.scanned) == Next::stop;
    }
  }

  void stitch(std::size_t number, unsigned thread) override {
    Slot& slot = scratch_.slots[number];
    Chunk& chunk = slot.chunk;
    ChunkResult& result = slot.report.result;
    if (chunk.first) document_closed_ = false;
    if (document_closed_) return;
    if (!chunk.whole()) {
      std::optional<Stitcher>& stitcher = stitchers_[job_number(chunk)];
      if (!stitcher) stitcher.emplace(*chunk.document->job);
      Worker& own = worker(chunk, thread);
      slot.stitched =
          stitcher->stitch(chunk, slot.scanned, own.collector, own.resolver, slot.pending, result);
    } else if (was_read(chunk) && !result.matched) {
      make_whole_window(slot);
    }
    slot.reported = follow_previews(chunk);
    document_closed_ = chunk.last || (result.matched && job_.stops_at_first());
  }

  void render(std::size_t number, unsigned thread) override {
    Slot& slot = scratch_.slots[number];
    Document& document = *slot.chunk.document;
    Window& window = slot.pending.window;
    ChunkResult& result = slot.report.result;
    if (slot.stitched == Stitcher::Outcome::pending) {
      window.circle_length = document.location.circle_length;
      worker(slot.chunk, thread).resolver.resolve(window, slot.pending.carry, result);
    }
    if (result.matched && job_.stops_at_first()) {
      document.finished = true;
      document.input->finished = true;
    }
    if (slot.reported != 0) {
      std::erase_if(result.matches.found,
                    [&](const Found& found) { return found.start < slot.reported; });
    }
    if (!result.matches.found.empty()) {
      result.matched = true;
      slot.report.buffered += result.matches.found.size();
      worker(slot.chunk, thread)
          .writer.write(document, window, result.matches, *slot.report.buffer);
    }
    window.long_text = std::vector<u8>();
  }

  Next write(std::size_t number) override {
    Slot& slot = scratch_.slots[number];
    if (range_ && is_beyond(slot, range_->end)) return Next::stop;
    const Next next = reporter_.write(slot.chunk, slot.report);
    slot.chunk.document.reset();
    return next;
  }

  [[nodiscard]] bool worth_sharing() const noexcept override {
    return worth_sharing_.load(std::memory_order_relaxed);
  }

  // Clears what the slot's last chunk left, and keeps the memory.
  void prepare(Slot& slot) {
    slot.scanned.found.clear();
    slot.scanned.newlines = 0;
    slot.stitched = Stitcher::Outcome::held;
    ChunkReport& report = slot.report;
    report.number = chunks_read_++;
    report.result.clear();
    if (!report.buffer || report.buffered != 0) report.buffer = output_.buffer();
    report.buffered = 0;
  }

  // A read of FASTQ is often scanned in less time than it takes to wake a thread. So some are
  // timed, and the pipeline is told whether other threads would help.
  void scan_whole(Slot& slot, unsigned thread) {
    using Clock = std::chrono::steady_clock;
    constexpr u64 kTimedOneIn = 31;
    constexpr std::chrono::microseconds kHandOver{10};
    if (!was_read(slot.chunk)) return;
    const bool timed = slot.report.number % kTimedOneIn == 0 && is_short_record(slot.chunk);
    const Clock::time_point start = timed ? Clock::now() : Clock::time_point();
    worker(slot.chunk, thread).collector.scan_block(slot.chunk, slot.scanned, slot.report.result);
    if (timed) worth_sharing_.store(Clock::now() - start > kHandOver, std::memory_order_relaxed);
  }

  // Returns how far the chunk's stream has been reported, and notes how far the chunk takes that.
  u64 follow_previews(const Chunk& chunk) {
    const inputs::Growth& growth = chunk.document->growth;
    if (growth.stream == 0) return 0;
    const u64 reported = previewed_[growth.stream];
    const std::optional<Stitcher>& stitcher = stitchers_[job_number(chunk)];
    if (growth.is_preview && stitcher) {
      previewed_[growth.stream] = std::max(reported, stitcher->cut());
    } else if (chunk.last) {
      previewed_.erase(growth.stream);
    }
    return reported;
  }

  // A document of one chunk needs no stitching.
  static void make_whole_window(Slot& slot) {
    Window& window = slot.pending.window;
    window.text = {slot.chunk.bytes()};
    window.from = {};
    window.earlier.clear();
    std::swap(window.own, slot.scanned.found);
    window.horizon = scan::kNowhere;
    window.floor = 0;
    slot.pending.carry = {};
    slot.stitched = Stitcher::Outcome::pending;
  }

  // Whether the chunks before this one had all the matches that start before `until`.
  bool is_beyond(const Slot& slot, u64 until) {
    if (slot.stitched == Stitcher::Outcome::held) return false;
    const Document& document = *slot.chunk.document;
    const Window& window = slot.pending.window;
    if (document.skipped + window.from.offset < until) {
      dropped_text_ |= window.floor != 0;
      return false;
    }
    if (dropped_text_) {
      output_.warning(fmt::format("{}: a match of more than {} across byte {} is not ruled out",
                                  document.input->path, size_text(job_.options.span_limit), until));
    }
    return true;
  }

  void judge(Slot& slot, unsigned thread) {
    std::unique_ptr<Judges>& judges = scratch_.judges[thread];
    if (!judges) judges = std::make_unique<Judges>(job_);
    judges->judge(
        {*slot.chunk.document, slot.report, reporter_, *stopping_, splitter_.documents()});
  }

  static bool is_short_record(const Chunk& chunk) noexcept {
    return chunk.whole() && !chunk.document->location.record.empty();
  }

  static bool was_read(const Chunk& chunk) noexcept {
    return chunk.document->kind == inputs::Piece::Kind::text &&
           (chunk.error.empty() || chunk.size != 0);
  }

  std::vector<u64> take_counts() {
    std::vector<u64> counts(job_.book.size());
    for (const std::unique_ptr<Worker>& worker : scratch_.workers) {
      for (u32 rule = 0; worker && rule < job_.rules.size(); ++rule) {
        counts[rule] += worker->resolver.take_count(rule);
      }
    }
    for (const std::unique_ptr<Judges>& judges : scratch_.judges) {
      if (judges) judges->move_counts_to(counts);
    }
    return counts;
  }

  [[nodiscard]] unsigned job_number(const Chunk& chunk) const noexcept {
    return chunk.document->job == &job_ ? 0 : 1;
  }

  Worker& worker(const Chunk& chunk, unsigned thread) {
    std::unique_ptr<Worker>& worker = scratch_.workers[2 * thread + job_number(chunk)];
    if (!worker) worker = std::make_unique<Worker>(*chunk.document->job);
    return *worker;
  }

  Scratch& scratch_;
  const Job& job_;
  SearchOutput& output_;
  std::optional<TextRange> range_;
  Splitter splitter_;
  std::array<std::optional<Stitcher>, 2> stitchers_;  // for each job
  std::map<u64, u64> previewed_;  // for each open stream of a live capture, how far it is reported
  Reporter reporter_;
  const std::atomic<bool>* stopping_ = nullptr;  // the pipeline's
  u64 chunks_read_ = 0;
  std::atomic<bool> worth_sharing_ = true;
  bool dropped_text_ = false;     // some was dropped while a match could still start in it
  bool document_closed_ = false;  // chunks may be under way beyond the one that ends a document
};

Search::Search(const rules::Rulebook& rules, const Options& options)
    : scratch_(std::make_unique<Scratch>(rules, options)) {}

Search::~Search() = default;

Summary Search::run(Sources sources, SearchOutput& output) {
  return Run(*scratch_, std::move(sources), output).run();
}

const Job& Search::job() const noexcept { return scratch_->job; }

}  // namespace statelane::search
