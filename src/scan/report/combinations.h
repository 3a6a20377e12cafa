// Logical combinations and quiet patterns: a stage between the engine and the caller's sink.
#pragma once

#include <functional>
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
  // Takes all of a database's patterns. Each bad combination goes to `on_error`, with its index,
  // and then never matches.
  Combinations(const std::vector<Pattern>& patterns,
               const std::function<void(const PatternError&)>& on_error);
  ~Combinations();

  // The size of what a block or stream remembers. It starts as zeros, and any bytes are valid.
  [[nodiscard]] std::size_t state_size() const noexcept;

  // Starts a scan or a write. Returns the sink for the matches of all other patterns.
  [[nodiscard]] detail::Sink begin(std::span<u8> state, detail::Sink out);
  // Ends a scan or a write that was not stopped.
  [[nodiscard]] Next flush();
  // Follows flush() at the end of the input.
  [[nodiscard]] Next finish(u64 size);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace statelane::scan
