#include "rules/snort/run/thresholds.h"

#include <algorithm>

namespace statelane::rules::snort {
namespace {

using Track = Filter::Track;

u128 number_of(const capture::Endpoint& endpoint) {
  return big_endian_128(endpoint.address.bytes.data());
}

bool suppresses(const Filter& filter, const Event& event) {
  if (filter.addresses == nullptr) return true;
  return (filter.track != Track::destination &&
          filter.addresses->contains(number_of(event.source))) ||
         (filter.track != Track::source &&
          filter.addresses->contains(number_of(event.destination)));
}

std::pair<u128, u128> key_of(Track track, const Event& event) {
  const u128 source = number_of(event.source), destination = number_of(event.destination);
  switch (track) {
    case Track::source:
      return {source, 0};
    case Track::destination:
      return {destination, 0};
    case Track::flow:
      return {event.flow, 0};
    case Track::rule:
      return {0, 0};
    default:
      return std::minmax(source, destination);
  }
}

}  // namespace

bool Thresholds::admit(const Rule& rule, const Event& event) {
  // A threshold counts only what the others let through, wherever the rule has written it.
  for (const Filter::Kind kind :
       {Filter::Kind::detection, Filter::Kind::suppress, Filter::Kind::limit,
        Filter::Kind::threshold, Filter::Kind::both}) {
    for (const Filter& filter : rule.filters) {
      if (filter.kind == kind && !admit(filter, event)) return false;
    }
  }
  return true;
}

bool Thresholds::admit(const Filter& filter, const Event& event) {
  if (filter.kind == Filter::Kind::suppress) return !suppresses(filter, event);
  if (filter.count < 0) return true;
  const double now =
      static_cast<double>(event.stamp.time.seconds) + event.stamp.time.nanoseconds / 1e9;
  if (counters_.size() >= next_sweep_) make_room(now);
  const auto [first, second] = key_of(filter.track, event);
  Counter& counter = counters_[{&filter, first, second}];
  if (counter.count == 0 || now >= counter.until) {
    counter = {now + static_cast<double>(filter.seconds), 0};
  }
  const i64 count = ++counter.count;
  if (filter.kind == Filter::Kind::limit) return count <= filter.count;
  if (filter.kind == Filter::Kind::detection) return count > filter.count;
  if (filter.kind == Filter::Kind::threshold && count == filter.count) counter.count = 0;
  return count == filter.count;
}

void Thresholds::make_room(double now) {
  std::erase_if(counters_, [&](const auto& entry) { return entry.second.until <= now; });
  if (counters_.size() >= kCounterLimit) {
    counters_.clear();
    overflowed_ = true;
  }
  next_sweep_ = std::max<std::size_t>(2 * counters_.size(), 1024);
}

}  // namespace statelane::rules::snort
