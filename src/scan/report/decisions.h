// Asks PCRE2 about the rules whose tree matches more than their pattern does: those with a
// back-reference, an atomic group or \X.
#pragma once

#include <memory>
#include <unordered_map>

#include "scan/decide/decider.h"
#include "scan/pass/ends.h"

namespace statelane::scan {

class Decisions {
 public:
  void begin() noexcept { gave_up_ = kNone; }

  // The pattern's matches that lie within a match of its tree. The result lasts until the next
  // call. If PCRE2 gives up, the rule is muted.
  [[nodiscard]] std::span<const Span> decide(const Pass& pass, const Ends::Range& wider,
                                             Ends& ends);

  // Throws LimitError if PCRE2 gave up on a rule in this pass.
  void finish() const {
    if (gave_up_ != kNone) [[unlikely]]
      throw_limit();
  }

 private:
  struct Entry {
    explicit Entry(const Pattern& pattern) : decider(pattern) {}

    Decider decider;
    u64 serial = 0;  // of the pass that it has begun
  };

  [[noreturn]] void throw_limit() const;

  std::unordered_map<u32, Entry> deciders_;
  std::vector<Span> spans_;
  u32 gave_up_ = kNone;
};

}  // namespace statelane::scan
