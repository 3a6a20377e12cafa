// Runs one thread's engine, and stores what it reports as hits and regions.
#pragma once

#include "scan/access.h"
#include "search/candidates.h"
#include "search/chunk.h"
#include "search/matches.h"
#include "statelane/stream.h"

namespace statelane::search {

// What the scan stage learns about a chunk.
struct ChunkScan {
  std::optional<Stream> ahead;  // the state after the chunk, of a stream that started at the chunk
  const Job* job = nullptr;     // that `ahead` was made for
  Candidates found;
  u64 newlines = 0;
};

// A call returns Next::stop if the job wants only one match, and one is certain.
class Collector {
 public:
  Collector(const Job& job, scan::Matcher& matcher);

  // The chunk is a whole document. If one match is enough and is certain, `result` says so.
  void scan_block(const Chunk& chunk, ChunkScan& scanned, ChunkResult& result);
  // Finds the candidates that start in the chunk, without knowing the chunks before it.
  Next scan_ahead(const Chunk& chunk, ChunkScan& scanned);
  // Takes `stream` past the chunk. If the chunk was scanned ahead, only the candidates that cross
  // its edge are left to find, and those go to `earlier`.
  Next continue_stream(Stream& stream, const Chunk& chunk, ChunkScan& scanned, Candidates& earlier);

  // No match that is still to come starts before it. The tight bound costs time for each rule.
  [[nodiscard]] u64 earliest_start(Stream& stream, bool tight);

 private:
  // A fixed rule gives hits, and the others regions. Those of an in_order rule allow no gap.
  enum class Kind : u8 { unknown, fixed, varying, in_order };

  [[nodiscard]] scan::Sink sink(Candidates& into);
  template <bool (Collector::*kAdd)(u32, u64, u64)>
  static int receive(unsigned id, unsigned long long start, unsigned long long end, unsigned flags,
                     void* context);
  // These return whether to stop.
  bool add_match(u32 rule, u64 start, u64 end);
  bool add_end(u32 rule, u64 start, u64 end);
  bool add_first(u32 rule, u64 start, u64 end);
  bool add_slowly(u32 rule, u64 start, u64 end);
  [[nodiscard]] Kind classify(u32 rule);

  const Job& job_;
  scan::Matcher& matcher_;
  Scanner scanner_;
  scan::Engine& engine_;
  scan::Image image_;
  std::vector<Kind> kinds_;
  std::vector<u32> last_regions_;  // the index of each rule's last region, which may be stale
  Candidates* into_ = nullptr;
};

}  // namespace statelane::search
