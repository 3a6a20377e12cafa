// The suffix automaton of one shard's text, in either layout. It knows nothing of documents.
//
// Each path from the root to a final state spells a suffix of the text. So the paths that go on
// from where a string ends are its occurrences, and their lengths tell where those start.
#pragma once

#include <functional>
#include <memory>

#include "index/query/cursor.h"
#include "statelane/match.h"
#include "support/byte_set.h"

namespace statelane::indexing {

// The first state that branches or is final, at or after the end of a string.
struct Locus {
  u32 occurrences = 0;
  bool is_suffix = false;
  u64 state = 0;  // its position; kUnstoredSink in the fast layout, which leaves the sink out
  u64 depth = 0;  // the length of the path to it
};
inline constexpr u64 kUnstoredSink = ~u64{0};

using StartHandler = std::function<Next(u64 start)>;

class SuffixAutomaton {
 public:
  explicit SuffixAutomaton(const Sections& sections)
      : header_(sections.header()), stream_(sections) {}
  virtual ~SuffixAutomaton() = default;

  // It only moves forward through the stream.
  [[nodiscard]] virtual Locus search(Bytes string, Trail* trail) const = 0;
  // Appends the locus of each string whose bytes are in these classes, in order. Each state that
  // is visited takes one of `steps`. Returns false if they run out.
  [[nodiscard]] virtual bool search_classes(std::span<const ByteSet> classes, u64& steps,
                                            std::vector<Locus>& loci) const = 0;
  // Copies the text from `start` on.
  virtual void copy_text(u64 start, std::span<u8> into) const = 0;
  // Gives the start of each occurrence, in no order.
  Next for_each_start(const Locus& locus, const StartHandler& handler) const;

 protected:
  struct Branch {
    u64 state;
    u64 depth;
  };

  // Appends where the state's edges lead. Returns whether it is final.
  virtual bool expand(Branch from, std::vector<Branch>& branches) const = 0;

  [[nodiscard]] const ShardHeader& header() const noexcept { return header_; }
  [[nodiscard]] const BitStream& stream() const noexcept { return stream_; }

 private:
  ShardHeader header_;
  BitStream stream_;
};

[[nodiscard]] std::unique_ptr<SuffixAutomaton> open_fast(const Sections& sections);
[[nodiscard]] std::unique_ptr<SuffixAutomaton> open_small(const Sections& sections);

}  // namespace statelane::indexing
