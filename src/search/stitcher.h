// Takes the chunks of a document in order, and decides how much text each one settles.
//
// An offset is settled once the engine can report no more candidates that start before it. The
// candidates and the text after that offset wait here for a later chunk. Nearly always there is a
// *gap* near the chunk's end: a settled offset that no candidate covers. What comes before a gap
// cannot affect what comes after it, so any thread can resolve it later. Without a gap, as when
// `aa` runs over a long row of a's, the next window depends on where this one's matches end, and
// the stitcher resolves it at once. Forward rules have no candidates; for them, a gap follows a
// byte that none of their matches can contain.
#pragma once

#include "search/collector.h"
#include "search/forward_limits.h"
#include "search/resolver.h"

namespace statelane::search {

// A window that is still to be resolved, and the state to start from.
struct PendingWindow {
  Window window;
  Carry carry;
};

class Stitcher {
 public:
  enum class Outcome {
    held,      // there is no window; the chunk waits for a later one
    pending,   // the window is to be resolved
    resolved,  // the window's matches are in the result
  };

  explicit Stitcher(const Job& job)
      : job_(job), stream_(job.forward.others), forward_limits_(job) {}

  // The chunk is not a whole document. Its text and candidates move to the window, or stay here.
  [[nodiscard]] Outcome stitch(Chunk& chunk, ChunkScan& scanned, Collector& collector,
                               Resolver& resolver, PendingWindow& next, ChunkResult& result);
  // All matches that start before it have been passed on.
  [[nodiscard]] u64 cut() const noexcept { return cut_.offset; }

 private:
  void begin();
  void hold(const Chunk& chunk, const Candidates& found);
  void lend_text(Chunk& chunk, Window& window);
  void keep_text(Window& window, u64 cut, bool is_needed);
  [[nodiscard]] u64 settled(const Chunk& chunk, u64 floor, Collector& collector);
  [[nodiscard]] std::optional<u64> find_gap(const Window& window) const;
  void take_back(Window& window);

  const Job& job_;
  Stream stream_;
  ForwardLimits forward_limits_;
  Candidates waiting_;
  Carry carry_;
  LinePosition cut_;      // all matches that start before it have been passed on
  std::vector<u8> text_;  // from some way before the cut, up to the next chunk
  u64 line_ = 1;          // in which the next chunk starts
  u64 release_at_ = 0;    // chunks are held until one reaches this offset
};

}  // namespace statelane::search
