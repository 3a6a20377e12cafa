#include "rules/snort/run/turn.h"

#include <algorithm>

namespace statelane::rules::snort {
namespace {

constexpr std::size_t kEagerSegments = 8;
constexpr std::size_t kSegmentLimit = 2 * Turn::kOverlap;
constexpr std::size_t kKeptCapacity = 2048;  // by a flow that may be idle for long

}  // namespace

void Turn::append(std::string_view bytes, capture::Stamp stamp) {
  if (!segments_.empty() && segments_.back().stamp.packet > stamp.packet) {
    stamp = segments_.back().stamp;
  }
  bytes_ += bytes;
  segments_.push_back({bytes_.size(), stamp});
}

void Turn::slide() {
  const std::size_t count = less_or_zero(bytes_.size(), kOverlap);
  skipped_ += less_or_zero(count, start_);
  start_ = less_or_zero(start_, count);
  carried_ = less_or_zero(carried_, count);
  drop(count);
}

void Turn::close(bool carry) {
  const std::size_t size = bytes_.size();
  const std::string_view tail = bytes().substr(less_or_zero(size, carry ? kCarry : 0));
  const std::size_t line = tail.size() - (tail.rfind('\n') + 1);
  start_ = std::max(line, std::min(size, kScanOverlap));
  carried_ = start_ - line;
  drop(size - start_);
  skipped_ = 0;
  passed = false;
  if (memory() > kKeptCapacity) {
    bytes_.shrink_to_fit();
    segments_.shrink_to_fit();
    atoms.shrink_to_fit();
  }
}

void Turn::drop(std::size_t count) {
  bytes_.erase(0, count);
  std::erase_if(segments_, [&](const Segment& segment) { return segment.end <= count; });
  for (Segment& segment : segments_) segment.end -= count;
  std::erase_if(resumes_, [&](const auto& resume) { return resume.second <= count; });
  for (auto& resume : resumes_) resume.second -= count;
  atoms.clear();
  scanned = 0;
  inspected = segments_.size();
}

bool Turn::is_full() const noexcept {
  return bytes_.size() >= kWindow || segments_.size() >= kSegmentLimit;
}

bool Turn::is_due() const noexcept {
  if (segments_.size() <= kEagerSegments || inspected == 0) return true;
  return 2 * bytes_.size() >= 3 * segments_[inspected - 1].end;
}

std::size_t Turn::memory() const noexcept {
  return bytes_.capacity() + memory_of(segments_, atoms, resumes_);
}

View Turn::view(std::size_t from, bool more) const noexcept {
  return {bytes().substr(from), skipped_ + less_or_zero(from, start_), more};
}

const Turn::Segment& Turn::segment_ending(std::size_t end) const noexcept {
  return *std::partition_point(segments_.begin(), segments_.end() - 1,
                               [&](const Segment& segment) { return segment.end < end; });
}

std::string_view Turn::unscanned() const noexcept {
  return bytes().substr(less_or_zero(scanned, kScanOverlap));
}

std::size_t Turn::resume(u32 rule) const noexcept {
  const auto found = std::lower_bound(resumes_.begin(), resumes_.end(), Resume(rule, 0));
  return found != resumes_.end() && found->first == rule ? found->second : 0;
}

void Turn::set_resume(u32 rule, std::size_t offset) {
  auto found = std::lower_bound(resumes_.begin(), resumes_.end(), Resume(rule, 0));
  if (found == resumes_.end() || found->first != rule) found = resumes_.insert(found, {rule, 0});
  found->second = offset;
}

}  // namespace statelane::rules::snort
