// The scanner behind both the C++ and the C API.
#pragma once

#include <atomic>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "scan/database/image.h"
#include "scan/pass/stage.h"
#include "scan/pass/tuning.h"
#include "scan/stream/state.h"
#include "statelane/match.h"

namespace statelane::scan {

using detail::Sink;

class SharedPlan;

// How a rule is run now, and what it has cost since profiling began.
struct RuleReport {
  std::string method;
  std::vector<std::string> strings;  // what the filters look for, in pattern syntax
  u64 hits = 0;                      // of those strings
  u64 matches = 0;
  u64 nanoseconds = 0;  // verifying and falling back
  u64 fallback_bytes = 0;
};

// Belongs to one thread and one database's content. It keeps no address of the database between
// calls, so each call takes an image of that content, wherever it lies now. After any exception
// the engine is usable, and a stream that it was writing is stopped.
class Engine {
 public:
  // Engines that are given one SharedPlan make each plan only once between them.
  explicit Engine(Image image, const Tuning& tuning = {}, std::shared_ptr<SharedPlan> shared = {});
  ~Engine();

  // Throws LimitError, after all other matches.
  Next scan(Image image, Bytes block, Sink sink);
  Next scan_vectored(Image image, std::span<const Bytes> pieces, Sink sink);
  Next write(Image image, StreamState& stream, Bytes piece, Sink sink);
  // Resets the stream too.
  Next close(Image image, StreamState& stream, Sink sink);

  // Lets threads share one input. `ahead` was started at the offset of `stream`, and then written
  // `piece`. This reports the matches that `ahead` could not know, which start before `piece`, and
  // leaves `stream` as if it had been written `piece`. Both may report one (id, end). It takes time
  // only while such a match is under way. First-only patterns and combinations are not joined.
  Next join(Image image, StreamState& stream, Bytes piece, const StreamState& ahead, Sink sink);

  // No match that is still to come starts before this offset, and it is as late as can be known.
  // It covers the patterns with Flags::starts, and takes time for each pattern.
  [[nodiscard]] u64 earliest_start(Image image, StreamState& stream);

  [[nodiscard]] const std::atomic<Stage>& stage() const noexcept;
  // The id of the plan in use.
  [[nodiscard]] u64 plan() const noexcept;
  void start_profiling();
  // One for each pattern.
  [[nodiscard]] std::vector<RuleReport> explain(Image image);
  [[nodiscard]] std::size_t memory() const noexcept;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

// Those that this machine has, best first.
[[nodiscard]] std::vector<std::string_view> instruction_sets();

}  // namespace statelane::scan
