#include "syntax/char_set.h"

#include <algorithm>

#include "syntax/unicode/properties.h"

namespace statelane::syntax {
namespace {

constexpr u32 kFirstHigh = 256;
constexpr CodeRange kSurrogates{0xD800, 0xDFFF};

// `range` starts no earlier than the last of `ranges`.
void append(std::vector<CodeRange>& ranges, CodeRange range) {
  if (range.first > range.last) return;
  if (ranges.empty() || range.first > ranges.back().last + 1) {
    ranges.push_back(range);
  } else {
    ranges.back().last = std::max(ranges.back().last, range.last);
  }
}

}  // namespace

CharSet& CharSet::add(CodeRange range) {
  if (range.first < kFirstHigh) low_.add(range.first, std::min(range.last, kFirstHigh - 1));
  if (utf8_ && range.last >= kFirstHigh) {
    high_.push_back({std::max(range.first, kFirstHigh), range.last});
    // A class that names one property again and again must not grow with each.
    if (high_.size() > 2 * merged_size_ + 4096) merge_high();
  }
  return *this;
}

CharSet& CharSet::add(std::span<const CodeRange> ranges) {
  for (const CodeRange range : ranges) add(range);
  return *this;
}

CharSet& CharSet::add(const CharSet& other) {
  low_ |= other.low_;
  return add(other.high_);
}

CharSet& CharSet::add_caseless(CodeRange range) {
  add(range);
  if (!utf8_) {
    for (u32 code = range.first; code <= std::min<u32>(range.last, 'z'); ++code) {
      if (is_letter(code)) low_.add(code ^ 0x20);
    }
    return *this;
  }
  for (const unicode::CaseLink link : unicode::case_links(range)) {
    for (u32 code = link.next; code < range.first || code > range.last;) {
      add({code, code});
      code = unicode::next_case(code);
    }
  }
  return *this;
}

CharSet& CharSet::invert() {
  low_ = ~low_;
  if (!utf8_) return *this;
  merge_high();
  std::vector<CodeRange> gaps;
  u32 next = kFirstHigh;
  for (const CodeRange range : high_) {
    append(gaps, {next, range.first - 1});
    next = range.last + 1;
  }
  append(gaps, {next, utf8::kLastCodePoint});
  high_ = std::move(gaps);
  return *this;
}

std::optional<u32> CharSet::only() const {
  if (!high_.empty() || low_.size() != 1) return std::nullopt;
  return low_.front();
}

Node CharSet::node(Forest& forest) {
  if (!utf8_) return forest.byte_class(low_);
  merge_high();
  std::vector<CodeRange> ranges;
  low_.for_each([&](u8 code) { append(ranges, {code, code}); });
  for (const CodeRange range : high_) {
    append(ranges, {range.first, std::min(range.last, kSurrogates.first - 1)});
    append(ranges, {std::max(range.first, kSurrogates.last + 1), range.last});
  }
  if (ranges.empty() || ranges.back().last < 0x80) return forest.byte_class(low_);
  return forest.char_class(ranges);
}

void CharSet::merge_high() {
  if (!std::is_sorted(high_.begin(), high_.end())) std::sort(high_.begin(), high_.end());
  std::vector<CodeRange> merged;
  merged.reserve(high_.size());
  for (const CodeRange range : high_) append(merged, range);
  high_ = std::move(merged);
  merged_size_ = high_.size();
}

}  // namespace statelane::syntax
