#include "scan/engine.h"

#include <unordered_map>

#include "scan/logic/combinations.h"
#include "scan/pipeline/stream_writer.h"

namespace statelane::scan {
namespace {

std::unique_ptr<Combinations> combinations_of(Image image) {
  if (image.header().has_logic == 0) return nullptr;
  std::vector<Pattern> patterns;
  patterns.reserve(image.size());
  for (u32 index = 0; index < image.size(); ++index) patterns.push_back(image.pattern(index));
  auto logic = std::make_unique<Combinations>(patterns, [](const PatternError& /*error*/) {});
  if (logic->state_size() != image.header().logic_size) {
    throw FormatError("the database is damaged: its parts do not fit together");
  }
  return logic;
}

// Counts the matches of each id on their way to a sink.
struct Tally {
  std::unordered_map<u32, u64> counts;
  Sink next;

  static int add(unsigned id, unsigned long long start, unsigned long long end, unsigned flags,
                 void* context) {
    auto& tally = *static_cast<Tally*>(context);
    ++tally.counts[id];
    return tally.next.function(id, start, end, flags, tally.next.context);
  }
};

}  // namespace

struct Engine::Parts {
  Parts(Image first, const Tuning& tuning, std::shared_ptr<SharedPlan> shared)
      : image(first),
        logic(combinations_of(first)),
        block_logic(first.header().logic_size),
        pipeline(image, tuning, std::move(shared)) {}

  // Runs `work`, which takes a sink, behind the stages that some databases need. `size` is the
  // input's so far.
  template <class Work>
  Next through_stages(std::span<u8> state, u64 size, bool last, Sink sink, Work work) {
    if (tally) [[unlikely]] {
      tally->next = sink;
      sink = {Tally::add, tally.get()};
    }
    if (!logic) [[likely]]
      return work(sink);
    std::exception_ptr limit;
    try {
      if (work(last ? logic->begin(state, sink) : logic->begin(state, sink, size)) == Next::stop)
        return Next::stop;
    } catch (const LimitError&) {
      limit = std::current_exception();
    }
    if (logic->flush() == Next::stop || (last && logic->finish(size) == Next::stop))
      return Next::stop;
    if (limit) std::rethrow_exception(limit);
    return Next::proceed;
  }

  Next scan(Bytes block, Sink sink) {
    std::fill(block_logic.begin(), block_logic.end(), 0);
    return through_stages(block_logic, block.size(), true, sink,
                          [&](Sink to) { return pipeline.scan(image, block, to); });
  }

  Next write(StreamState& stream, Bytes piece, const StreamWriter::Options& options, Sink sink) {
    if (stream.stopped()) return Next::stop;
    if (piece.empty() && !options.last) return Next::proceed;
    // It stays so if anything throws.
    stream.set_stopped(true);
    const Next next =
        through_stages(stream.logic(image), stream.offset() + piece.size(), options.last, sink,
                       [&](Sink to) { return writer.write(stream, piece, options, to); });
    stream.set_stopped(next == Next::stop);
    return next;
  }

  Image image;
  std::unique_ptr<Combinations> logic;
  std::vector<u8> block_logic;
  std::unique_ptr<Tally> tally;
  Pipeline pipeline;
  StreamWriter writer{image, pipeline};
};

Engine::Engine(Image image, const Tuning& tuning, std::shared_ptr<SharedPlan> shared)
    : parts_(std::make_unique<Parts>(image, tuning, std::move(shared))) {}

Engine::~Engine() = default;

Next Engine::scan(Image image, Bytes block, Sink sink) {
  parts_->image = image;
  return parts_->scan(block, sink);
}

Next Engine::scan_vectored(Image image, std::span<const Bytes> pieces, Sink sink) {
  // Up to this size, a copy costs less than a pass for each piece.
  constexpr std::size_t kWorthJoining = std::size_t{256} << 10;
  if (pieces.size() == 1) return scan(image, pieces.front(), sink);
  std::size_t size = 0;
  for (const Bytes piece : pieces) size += piece.size();
  if (size <= kWorthJoining || !image.can_stream()) {
    std::vector<u8> whole;
    whole.reserve(size);
    for (const Bytes piece : pieces) whole.insert(whole.end(), piece.begin(), piece.end());
    return scan(image, whole, sink);
  }
  parts_->image = image;
  std::vector<u64> memory((StreamState::size_for(image) + 7) / 8);
  const std::unique_ptr<StreamState, void (*)(StreamState*)> stream(
      StreamState::create(image, memory.data()),
      [](StreamState* state) { std::destroy_at(state); });
  const u32 delay = image.header().delay;
  for (const Bytes piece : pieces) {
    if (parts_->write(*stream, piece, {delay, delay}, sink) == Next::stop) return Next::stop;
  }
  return parts_->write(*stream, {}, {.held = delay, .last = true}, sink);
}

Next Engine::write(Image image, StreamState& stream, Bytes piece, Sink sink) {
  parts_->image = image;
  return parts_->write(stream, piece, {}, sink);
}

Next Engine::close(Image image, StreamState& stream, Sink sink) {
  parts_->image = image;
  const Next next = parts_->write(stream, {}, {.last = true}, sink);
  stream.reset(image);
  return next;
}

Next Engine::join(Image image, StreamState& stream, Bytes piece, const StreamState& ahead,
                  Sink sink) {
  parts_->image = image;
  return parts_->write(stream, piece, {.ahead = &ahead}, sink);
}

u64 Engine::earliest_start(Image image, StreamState& stream) {
  parts_->image = image;
  return parts_->writer.earliest_start(stream);
}

const std::atomic<Stage>& Engine::stage() const noexcept { return parts_->pipeline.stage(); }

u64 Engine::plan() const noexcept { return parts_->pipeline.plan().id; }

void Engine::start_profiling() {
  parts_->pipeline.costs().start_profiling();
  parts_->tally = std::make_unique<Tally>();
}

std::vector<RuleReport> Engine::explain(Image image) {
  parts_->image = image;
  const Choices& choices = parts_->pipeline.plan().choices;
  Approximations* const approximations = parts_->pipeline.approximations();
  std::vector<RuleReport> reports;
  for (u32 rule = 0; rule < image.size(); ++rule) {
    RuleReport& report = reports.emplace_back(
        image.rules()[rule].is(Rule::kApproximate)
            ? RuleReport{approximations->method_of(rule), approximations->strings_of(rule)}
            : RuleReport{choices.method_of(image, rule), choices.strings_of(image, rule)});
    if (const Costs::Profile* profile = parts_->pipeline.costs().profile(rule)) {
      report.hits = profile->hits;
      report.matches = parts_->tally->counts[image.rules()[rule].id];
      report.nanoseconds = profile->nanoseconds;
      report.fallback_bytes = profile->fallback_bytes;
    }
  }
  return reports;
}

std::size_t Engine::memory() const noexcept {
  return sizeof(Parts) + parts_->pipeline.memory() + parts_->writer.memory();
}

std::vector<std::string_view> instruction_sets() {
  std::vector<std::string_view> names;
  for (const Kernels* kernels : available_kernels()) names.push_back(kernels->name);
  return names;
}

}  // namespace statelane::scan
