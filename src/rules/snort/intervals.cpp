#include "rules/snort/intervals.h"

namespace statelane::rules::snort {

Intervals::Intervals(std::vector<Interval> intervals) {
  std::sort(intervals.begin(), intervals.end(),
            [](const Interval& a, const Interval& b) { return a.first < b.first; });
  for (const Interval& next : intervals) {
    if (list_.empty() || next.first > list_.back().last) list_.push_back(next);
    if (next.last > list_.back().last) list_.back().last = next.last;
  }
}

Intervals Intervals::without(const Intervals& other) const {
  Intervals rest;
  auto hole = other.list_.begin();
  for (Interval left : list_) {
    while (hole != other.list_.end() && hole->last < left.first) ++hole;
    bool covered = false;
    for (; hole != other.list_.end() && hole->first <= left.last; ++hole) {
      if (hole->first > left.first) rest.list_.push_back({left.first, hole->first - 1});
      covered = hole->last >= left.last;
      if (covered) break;
      left.first = hole->last + 1;
    }
    if (!covered) rest.list_.push_back(left);
  }
  return rest;
}

}  // namespace statelane::rules::snort
