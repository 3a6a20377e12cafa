// Logical combinations and quiet patterns: a stage between the engine and the caller's sink.
//
// An operand is true from its first match on. A combination matches at each offset where one of
// its operands matches and its formula is then true, judged once all the matches at that offset
// are in. One that is true although none of its operands matched matches at the end of the input.
#pragma once

#include <functional>
#include <limits>
#include <memory>
#include <span>
#include <vector>

#include "statelane/error.h"
#include "statelane/match.h"
#include "statelane/pattern.h"
#include "support/bytes.h"

namespace statelane::scan {

class Combinations {
 public:
  static constexpr u64 kWholeInput = std::numeric_limits<u64>::max();

  // Takes all of a database's patterns. Each bad combination goes to `on_error`, with its index,
  // and then never matches. So does a pattern that shares an id, but not Flags::quiet, with an
  // earlier one.
  Combinations(const std::vector<Pattern>& patterns,
               const std::function<void(const PatternError&)>& on_error);
  ~Combinations();

  // The size of what a block or stream remembers. It starts as zeros, and any bytes are valid.
  [[nodiscard]] std::size_t state_size() const noexcept;

  // Starts a scan, a write or a close. Returns the sink for the matches of all other patterns.
  // For a write, `written` is the stream's offset after it: an operand such as `a$` may yet match
  // just before that offset, so the judgement there waits for a later call.
  [[nodiscard]] detail::Sink begin(std::span<u8> state, detail::Sink out,
                                   u64 written = kWholeInput);
  // Ends a scan or a write that was not stopped.
  [[nodiscard]] Next flush();
  // Follows flush() at the end of the input.
  [[nodiscard]] Next finish(u64 size);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace statelane::scan
