#include "search/lines.h"

#include <algorithm>

namespace statelane::search {
namespace {

Bytes between(const scan::Excerpt& text, u64 start, u64 end) noexcept {
  return text.bytes.subspan(start - text.offset, end - start);
}

}  // namespace

// Every CPU that we run on has 16-byte vectors, and with those the count keeps up with the cache.
u64 count_newlines(Bytes text) noexcept {
  using Vector = signed char __attribute__((vector_size(16)));
  constexpr std::size_t kStep = 4 * sizeof(Vector);
  constexpr std::size_t kStepsBeforeOverflow = 31;
  const auto newlines = [](const u8* at) { return load<Vector>(at) == '\n'; };

  u64 count = 0;
  while (text.size() >= kStep) {
    const std::size_t size = std::min(text.size() / kStep, kStepsBeforeOverflow) * kStep;
    Vector sums{};
    for (const u8* at = text.data(); at != text.data() + size; at += kStep) {
      sums -= (newlines(at) + newlines(at + 16)) + (newlines(at + 32) + newlines(at + 48));
    }
    for (std::size_t lane = 0; lane < sizeof(Vector); ++lane) count += sums[lane];
    text = text.subspan(size);
  }
  return count + std::count(text.begin(), text.end(), '\n');
}

u64 line_start(const scan::Excerpt& text, const LinePosition& before, u64 offset) noexcept {
  const Bytes gap = between(text, before.offset, offset);
  const auto* newline = static_cast<const u8*>(memrchr(gap.data(), '\n', gap.size()));
  return newline == nullptr ? before.line_start : before.offset + (newline - gap.data()) + 1;
}

LineTracker::Line LineTracker::line_of(u64 offset) noexcept {
  if (offset < line_end_) return {known_.line, known_.line_start, line_end_};
  if (line_end_ != 0) known_ = {line_end_, known_.line + 1, line_end_};
  const u64 start = line_start(text_, known_, offset);
  if (start > known_.offset) known_.line += count_newlines(between(text_, known_.offset, start));
  known_.line_start = start;
  const std::size_t rest = text_of(between(text_, offset, text_.end())).find('\n');
  line_end_ = rest == std::string_view::npos ? scan::kNowhere : offset + rest + 1;
  return {known_.line, start, line_end_};
}

}  // namespace statelane::search
