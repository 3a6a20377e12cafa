#include "scan/report/ends.h"

#include <fmt/format.h>

#include "scan/decide/pcre2_pattern.h"

namespace statelane::scan {

void Ends::decide(const Pass& pass, u32 rule, u64 first, u64 last) {
  RuleState& state = states_.of(pass, rule);
  if (!state.decider) state.decider = std::make_unique<Decider>(pass.image.pattern(rule));
  if (!std::exchange(state.now.deciding, true)) state.decider->begin(pass.subject.bytes);
  spans_.clear();
  if (!state.decider->decide(first, last, spans_)) {
    gave_up_ = std::min(gave_up_, rule);
    reporter_.mute(rule);
  }
  for (const Span& span : spans_) reporter_.add(rule, {span.end, span.end}, span.start);
}

void Ends::throw_limit() const {
  throw LimitError(fmt::format("PCRE2 reached its limit of {} steps plus {} for each byte, so "
                               "matches may be missing",
                               kPcre2Steps, kPcre2StepsPerByte),
                   gave_up_);
}

}  // namespace statelane::scan
