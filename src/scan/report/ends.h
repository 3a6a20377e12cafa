// Takes the ends of a rule's tree to the reporter, by way of PCRE2 if the tree is only an outline.
#pragma once

#include <optional>

#include "scan/report/reporter.h"
#include "scan/rule_states.h"

namespace statelane::scan {

class Ends {
 public:
  Ends(RuleStates& states, Reporter& reporter) : states_(states), reporter_(reporter) {}

  void begin() noexcept { gave_up_ = kNone; }

  // `start` is in the input.
  void add(const Pass& pass, u32 rule, Interval ends, u64 start) {
    if (pass.image.rules()[rule].is(Rule::kDecided)) [[unlikely]] {
      return decide(pass, rule, start, ends.last);
    }
    reporter_.add(rule, ends, start);
  }

  // Throws LimitError if PCRE2 gave up on a rule in this pass.
  void finish() const {
    if (gave_up_ != kNone) [[unlikely]]
      throw_limit();
  }

 private:
  void decide(const Pass& pass, u32 rule, u64 first, u64 last);
  [[noreturn]] void throw_limit() const;

  RuleStates& states_;
  Reporter& reporter_;
  std::vector<Span> spans_;
  u32 gave_up_ = kNone;
};

}  // namespace statelane::scan
