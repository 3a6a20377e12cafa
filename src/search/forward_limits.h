// Tells whether a forward rule has lost a match to the limit on a match's length.
//
// After a BEGIN, a forward search for `(?s)BEGIN.*END` waits for more text. If that goes on until
// the BEGIN has to be dropped, the attempt is cut short, and only later text shows whether this hid
// a match. So from then on the engine runs the rule as well. If it reports a match that starts in
// dropped text, dropped_text.h reports the limit.
#pragma once

#include "search/chunk.h"
#include "search/window.h"
#include "statelane/scanner.h"

namespace statelane::search {

class ForwardLimits {
 public:
  explicit ForwardLimits(const Job& job) : job_(job) {}

  // For a new document.
  void reset() noexcept { stream_.reset(); }
  // Takes each chunk. Adds a region for each rule that has lost a match in it.
  void write(const Chunk& chunk, const Carry& carry, Candidates& found);
  // Takes each window that the stitcher has resolved, and starts or stops the engine.
  void update(const Window& window, Carry& carry);

 private:
  const Job& job_;
  std::optional<Scanner> scanner_;
  std::optional<Stream> stream_;  // only while a match may start in dropped text
};

}  // namespace statelane::search
