#include "scan/report/decisions.h"

#include <fmt/format.h>

#include "scan/decide/pcre2_pattern.h"

namespace statelane::scan {

std::span<const Span> Decisions::decide(const Pass& pass, const Ends::Range& wider, Ends& ends) {
  spans_.clear();
  if (ends.has(wider.rule, Ends::Progress::muted)) return {};
  auto found = deciders_.find(wider.rule);
  if (found == deciders_.end())
    found = deciders_.try_emplace(wider.rule, pass.image.pattern(wider.rule)).first;
  Entry& entry = found->second;
  if (std::exchange(entry.serial, pass.subject.serial) != pass.subject.serial)
    entry.decider.begin(pass.subject.bytes);
  if (!entry.decider.decide(wider.start, wider.ends.last, spans_)) {
    gave_up_ = std::min(gave_up_, wider.rule);
    ends.advance(wider.rule, Ends::Progress::muted);
  }
  return spans_;
}

void Decisions::throw_limit() const {
  throw LimitError(fmt::format("PCRE2 reached its limit of {} steps plus {} for each byte, so "
                               "matches may be missing",
                               kPcre2Steps, kPcre2StepsPerByte),
                   gave_up_);
}

}  // namespace statelane::scan
