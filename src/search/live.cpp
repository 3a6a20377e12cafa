#include "search/live.h"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <condition_variable>
#include <mutex>
#include <set>
#include <thread>

#include "inputs/capture/capture.h"
#include "search/pipe_reader.h"

namespace statelane::search {
namespace {

// The values of Options::only for the kinds of rules that read a capture.
std::vector<std::size_t> capture_consumers(const rules::Rulebook& book) {
  std::vector<std::size_t> consumers;
  for (std::size_t chapter = 0; chapter < book.chapters().size(); ++chapter) {
    if (book.chapters()[chapter].format->scope != rules::Scope::message) {
      consumers.push_back(chapter);
    }
  }
  if (book.patterns().size() != 0) consumers.push_back(Options::kPatterns);
  return consumers;
}

// The consumers have read the same input, so the largest count of each kind is the input's.
void merge_into(SearchStats& total, const SearchStats& more) {
  for (const auto number : {&SearchStats::files, &SearchStats::bytes, &SearchStats::parts}) {
    total.*number = std::max(total.*number, more.*number);
  }
  for (const auto causes :
       {&SearchStats::skipped_files, &SearchStats::skipped_parts, &SearchStats::warnings}) {
    for (const auto& [cause, count] : more.*causes) {
      u64& known = (total.*causes)[cause];
      known = std::max(known, count);
    }
  }
}

bool is_pipe(const std::string& path) {
  struct stat status {};
  const int failure =
      path == inputs::kStandardInput ? fstat(STDIN_FILENO, &status) : stat(path.c_str(), &status);
  return failure == 0 && (S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode));
}

// Reads ahead until it is clear. A capture that ends within a second, without a pause, is only
// being copied through the pipe, and gets the same order of findings as a file.
bool is_live_capture(PipeReader& pipe) {
  using namespace std::chrono_literals;
  using Clock = std::chrono::steady_clock;
  constexpr std::size_t kMagicSize = 12;
  constexpr std::size_t kMostAhead = std::size_t{64} << 20;
  if (!pipe.read_ahead()) return false;
  const Clock::time_point deadline = Clock::now() + 1s;
  while (pipe.ahead().size() < kMagicSize || inputs::capture::is_capture(pipe.ahead())) {
    if (pipe.ahead().size() >= kMostAhead || Clock::now() > deadline || !pipe.wait_ahead(200ms)) {
      return inputs::capture::is_capture(pipe.ahead());
    }
    if (!pipe.read_ahead()) break;
  }
  return false;
}

}  // namespace

// Reports each message once, though every consumer meets the same damage, and falls silent once
// the search has stopped.
class LiveCapture::SharedOutput final : public SearchOutput {
 public:
  explicit SharedOutput(SearchOutput& output) noexcept : output_(output) {}

  std::unique_ptr<Buffer> buffer() override { return std::make_unique<Gate>(*this); }
  void trouble(const std::string& message) override {
    if (stopped || !messages_.insert(message).second) return;
    had_trouble = true;
    output_.trouble(message);
  }
  void warning(const std::string& message) override {
    if (!stopped && messages_.insert(message).second) output_.warning(message);
  }

  bool stopped = false;
  bool had_trouble = false;

 private:
  class Gate final : public Buffer {
   public:
    explicit Gate(SharedOutput& shared) : shared_(shared), buffer_(shared.output_.buffer()) {}

    void begin(const Finding::Place& place) override { buffer_->begin(place); }
    void add(std::span<const Finding> findings) override { buffer_->add(findings); }
    Next flush() override {
      shared_.stopped = shared_.stopped || buffer_->flush() == Next::stop;
      return shared_.stopped ? Next::stop : Next::proceed;
    }

   private:
    SharedOutput& shared_;
    std::unique_ptr<Buffer> buffer_;
  };

  SearchOutput& output_;
  std::set<std::string> messages_;
};

// One kind of rules, searching on a thread of its own.
class LiveCapture::Consumer {
 public:
  Consumer(const rules::Rulebook& rules, const Options& options, const std::string& name,
           SearchOutput& output)
      : search_(rules, options), thread_([this, name, &output] { run(name, output); }) {}
  Consumer(const Consumer&) = delete;
  Consumer& operator=(const Consumer&) = delete;
  ~Consumer() {
    hand_over({});
    thread_.join();
  }

  // Returns once the thread has dealt with the bytes. No bytes mean the end of the input.
  void hand_over(Bytes bytes) {
    std::unique_lock lock(mutex_);
    pending_ = bytes;
    ended_ = ended_ || bytes.empty();
    its_turn_ = true;
    changed_.notify_all();
    changed_.wait(lock, [&] { return !its_turn_ || finished; });
  }

  bool finished = false;
  Summary summary;
  std::exception_ptr failure;

 private:
  class Feed final : public inputs::Reader {
   public:
    explicit Feed(Consumer& consumer) noexcept : consumer_(consumer) {}

    std::size_t read(std::span<u8> into) override {
      consumer_.await_bytes();
      Bytes& pending = consumer_.pending_;
      const std::size_t count = std::min(into.size(), pending.size());
      std::copy_n(pending.data(), count, into.data());
      pending = pending.subspan(count);
      return count;
    }

    // Time stands still for the thread while it is not its turn, so waiting would bring nothing.
    bool wait(std::chrono::milliseconds /*timeout*/) override {
      return !consumer_.pending_.empty() || consumer_.ended_;
    }

   private:
    Consumer& consumer_;
  };

  void await_bytes() {
    if (!pending_.empty() || ended_) return;
    std::unique_lock lock(mutex_);
    its_turn_ = false;
    changed_.notify_all();
    changed_.wait(lock, [&] { return its_turn_; });
  }

  void run(const std::string& name, SearchOutput& output) noexcept {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return its_turn_; });
    lock.unlock();
    try {
      summary = search_.run({{.paths = {name}}, std::make_unique<Feed>(*this)}, output);
    } catch (...) {
      failure = std::current_exception();
    }
    lock.lock();
    finished = true;
    changed_.notify_all();
  }

  Search search_;
  std::mutex mutex_;
  std::condition_variable changed_;
  bool its_turn_ = false;
  Bytes pending_;
  bool ended_ = false;
  std::thread thread_;
};

LiveCapture::LiveCapture(const rules::Rulebook& rules, const Options& options,
                         const std::string& name, SearchOutput& output)
    : output_(std::make_unique<SharedOutput>(output)),
      stops_at_first_(options.goal == Goal::inputs || options.goal == Goal::any) {
  Options each = options;
  each.threads = 1;
  each.format = inputs::Format::automatic;
  each.container = nullptr;
  each.only_sequences = false;
  for (const std::size_t only : capture_consumers(rules)) {
    each.only = only;
    consumers_.push_back(std::make_unique<Consumer>(rules, each, name, *output_));
  }
  if (consumers_.empty()) throw Error("the rules are for mail, and not for packets");
}

LiveCapture::~LiveCapture() { output_->stopped = true; }

Next LiveCapture::write(Bytes bytes) {
  bool all_finished = true;
  for (const std::unique_ptr<Consumer>& consumer : consumers_) {
    consumer->hand_over(bytes);
    all_finished = all_finished && consumer->finished;
    if (consumer->failure) {
      output_->stopped = true;
      std::rethrow_exception(std::exchange(consumer->failure, nullptr));
    }
    // If one match is enough, the consumer that has found it ends early.
    if (consumer->finished && consumer->summary.matched && stops_at_first_) output_->stopped = true;
  }
  return output_->stopped || all_finished ? Next::stop : Next::proceed;
}

Summary LiveCapture::close() {
  write({});
  Summary total{.trouble = output_->had_trouble};
  for (const std::unique_ptr<Consumer>& consumer : consumers_) {
    const Summary& summary = consumer->summary;
    total.matched |= summary.matched;
    total.counts.resize(std::max(total.counts.size(), summary.counts.size()));
    for (std::size_t rule = 0; rule < summary.counts.size(); ++rule) {
      total.counts[rule] += summary.counts[rule];
    }
    merge_into(total.stats, summary.stats);
  }
  return total;
}

Summary run_live_or_in_turn(Search& search, Sources sources, SearchOutput& output) {
  const Job& job = search.job();
  const SearchInputs& inputs = sources.inputs;
  if (inputs.paths.size() != 1 || inputs.bytes || job.options.format != inputs::Format::automatic ||
      job.options.container != nullptr || capture_consumers(job.book).size() < 2 ||
      !is_pipe(inputs.paths.front())) {
    return search.run(std::move(sources), output);
  }
  const std::string& path = inputs.paths.front();
  std::unique_ptr<PipeReader> pipe;
  try {
    pipe = std::make_unique<PipeReader>(std::make_unique<inputs::File>(path), sources.interrupted);
  } catch (const Error&) {
    return search.run(std::move(sources), output);  // it reports the cause
  }
  if (!is_live_capture(*pipe)) {
    sources.pipe = std::move(pipe);
    return search.run(std::move(sources), output);
  }

  LiveCapture live(job.book, job.options, path, output);
  std::vector<u8> block(job.options.chunk_size);
  while (const std::size_t count = pipe->read(block)) {
    output.advance(count);
    if (live.write({block.data(), count}) == Next::stop) break;
  }
  return live.close();
}

}  // namespace statelane::search
