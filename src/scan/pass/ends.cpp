#include "scan/pass/ends.h"

namespace statelane::scan {

Ends::Ends(Image image) {
  status_.reserve(image.size());
  for (const Rule& rule : image.rules()) {
    Status status{.id = rule.id};
    if (rule.asks(Flags::first_only)) status.traits |= Status::kFirstOnly;
    if (rule.asks(Flags::starts)) status.traits |= Status::kStarts;
    if (rule.is(Rule::kDecided)) status.traits |= Status::kChecked;
    if (rule.extra != 0) {
      const Extra& extra = image.extra(rule);
      const bool only_delayed = extra == Extra{.delay = extra.delay, .distance = extra.distance};
      status.traits |= only_delayed ? Status::kDelayed : Status::kChecked;
    }
    status_.push_back(status);
  }
}

void Ends::restart_stamps() noexcept {
  for (Status& status : status_) status.stamp = 0;
  stamp_ = kStampStep;
}

bool Ends::is_checked_rule_finished(u32 rule) const noexcept {
  const Extra& extra = pass_->image.extra(pass_->image.rules()[rule]);
  // A match that waits on later bytes may end before the window.
  if (extra.max_offset < less_or_zero(pass_->base + from_, u64{extra.delay} + pass_->held))
    return true;
  const u32 leader = std::min(rule, extra.leader);
  return has(leader, Progress::reported) || is_latched(leader);
}

}  // namespace statelane::scan
