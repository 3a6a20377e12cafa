// A stretch of one input, and all that the stages of a search learn about it.
#pragma once

#include <atomic>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "inputs/unpacker.h"
#include "scan/greedy/matcher.h"
#include "search/results.h"
#include "statelane/stream.h"

namespace statelane::search {

struct Job;

// What the pieces of one input share.
struct Origin {
  std::string path;
  std::atomic<bool> finished = false;  // no more pieces are needed
};

// What the parts of one piece share.
struct Document {
  Subject subject;
  const Job* job = nullptr;  // the search's own, or its job for sequences
  std::shared_ptr<Origin> origin;
  inputs::Piece::Kind kind = inputs::Piece::Kind::none;
  std::optional<inputs::Range> range;        // of a text that any thread can read
  std::shared_ptr<inputs::Content> content;  // of the other kinds, until it is judged
  std::vector<std::string> containers;
  std::vector<std::string> troubles;
  std::vector<std::string> notes;
  std::atomic<bool> finished = false;  // no more parts are needed
};

// A match of a rule whose matches all have one length, unless it overlaps the match before it.
struct Hit {
  u64 end = 0;
  u32 length = 0;
  u32 rule = 0;

  [[nodiscard]] u64 start() const noexcept { return end - length; }
};

// Ends that wait on `$` or `\b` are reported up to this many bytes late.
inline constexpr u64 kDisorder = 8;

// The index from which on `hits`, which ascend by end, can reach `offset`.
[[nodiscard]] inline std::size_t first_reaching(const std::vector<Hit>& hits, u64 offset) noexcept {
  std::size_t index = hits.size();
  while (index > 0 && hits[index - 1].end + kDisorder >= offset) --index;
  return index;
}

// Matches of any other rule start in its regions, at either end or between them.
struct Region {
  u64 start = 0;
  u64 end = 0;
  u32 rule = 0;
};

// What the engine has reported.
struct Candidates {
  std::vector<Hit> hits;  // those of one rule ascend
  std::vector<Region> regions;
  bool in_order = false;  // some cannot be resolved unless all before them have been

  void clear() noexcept {
    hits.clear();
    regions.clear();
    in_order = false;
  }
};

struct Matches {
  std::vector<Found> found;
  std::vector<std::vector<Group>> groups;
};

// A limit may have hidden a match.
struct Doubt {
  enum class Cause { span_limit, work_limit };

  Cause cause = Cause::span_limit;
  u32 rule = 0;
  u64 offset = 0;  // kNowhere if it is not known
};

// Whether a rule's search still depends on its cursor once all before `offset` is resolved.
[[nodiscard]] inline bool outlasts(const scan::Cursor& cursor, u64 offset) noexcept {
  return cursor > scan::Cursor{offset} || cursor.previous_end != 0;
}

// What resolving one stretch of an input leaves to the next.
struct Carry {
  u64 resolved = 0;  // all matches that start before it are known, but for those of `regions`
  u64 lost = 0;      // the text before it was let go while a match could still start there
  std::vector<std::pair<u32, scan::Cursor>> cursors;  // of the rules that are past `resolved`
  std::vector<Region> regions;
  Matches held;  // they come after a match that is still undecided
  std::map<u32, u64>
      followed;  // the rules that were searched all through lost text, and from where
};

struct Part {
  // From the splitter. The bytes lie in `buffer` after `headroom` bytes, which end with the text
  // before them, and are followed by kPadding more.
  std::shared_ptr<Document> document;
  u64 offset = 0;
  std::size_t size = 0;
  std::size_t headroom = 0;
  std::vector<u8> buffer;
  bool first = false;
  bool last = false;
  bool idle = false;  // the input has paused, so nothing that is certain should wait
  std::string error;
  u64 reached = 0;  // in the input's own bytes
  u64 number = 0;   // among all parts of the run
  const std::atomic<bool>* stopping = nullptr;

  // From the scan.
  std::optional<Stream> ahead;
  Candidates own;  // hits by ascending end, give or take kDisorder
  u64 newlines = 0;
  bool matched = false;

  // From the stitcher.
  enum class State { nothing_to_do, to_resolve, resolved };
  State state = State::nothing_to_do;
  Candidates earlier;  // they start before the part
  u64 horizon = 0;     // the matches that start before it are to be resolved now
  u64 floor = 0;       // if not 0, the text before it is about to be let go
  Carry carry;
  scan::Excerpt text;
  std::vector<u8> long_text;  // holds `text` if `buffer` cannot
  Place from;

  // From the resolver.
  Matches matches;
  std::vector<Doubt> doubts;
  TextBuffer output;

  [[nodiscard]] u8* data() noexcept { return buffer.data() + headroom; }
  [[nodiscard]] Bytes bytes() const noexcept { return {buffer.data() + headroom, size}; }
  [[nodiscard]] u64 end() const noexcept { return offset + size; }
  [[nodiscard]] bool whole() const noexcept { return first && last; }
};

}  // namespace statelane::search
