#include "search/forward_limits.h"

#include <map>

#include "scan/access.h"

namespace statelane::search {

void ForwardLimits::write(const Chunk& chunk, const Carry& carry, Candidates& found) {
  if (!scanner_ || !stream_) return;
  std::map<u32, Region> lost;
  const auto add = [&](const Match& match) {
    if (match.start >= carry.dropped || !carry.cut_short.contains(match.id)) return;
    lost.try_emplace(match.id, Region{match.start, 0, match.id}).first->second.end = match.end;
  };
  scanner_->write(*stream_, text_of(chunk.bytes()), add);
  if (chunk.last) scanner_->close(*stream_, add);
  for (const auto& entry : lost) found.regions.push_back(entry.second);
}

void ForwardLimits::update(const Window& window, Carry& carry) {
  if (carry.cut_short.empty()) return;
  const scan::Image image = scan::Access::image(job_.rules.database());
  if (!scanner_) scanner_.emplace(job_.rules.database());
  if (!stream_) {
    const std::size_t before = window.from.offset - window.text.offset;
    scan::Access::state(stream_.emplace(scanner_->database()))
        .start_at(image, window.from.offset, window.text.bytes.first(before));
    scanner_->write(*stream_, text_of(window.text.bytes.subspan(before)), [](const Match&) {});
  }
  if (scan::Access::state(*stream_).earliest_start(image) >= carry.dropped) {
    stream_.reset();
    carry.cut_short.clear();
  }
}

}  // namespace statelane::search
