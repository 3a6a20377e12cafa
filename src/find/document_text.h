// The text of one indexed document, read a window at a time.
#pragma once

#include "index/query/shards.h"
#include "scan/decide/excerpt.h"

namespace statelane::find {

// As in a scan, the text begins after any byte-order mark, and offsets count from there.
class DocumentText {
 public:
  explicit DocumentText(const indexing::Shards& shards) noexcept : shards_(shards) {}

  void open(u64 document) {
    document_ = document;
    mark_size_ = shards_.catalog().document(document).mark_size;
    size_ = less_or_zero(shards_.catalog().part(document).size, mark_size_);
    window_.clear();
    start_ = 0;
  }

  [[nodiscard]] u64 size() const noexcept { return size_; }
  [[nodiscard]] indexing::Hit hit_at(u64 offset) const noexcept {
    return {document_, offset + mark_size_};
  }
  [[nodiscard]] u64 offset_of(const indexing::Hit& hit) const noexcept {
    return std::min(less_or_zero(hit.offset, mark_size_), size_);
  }

  // An excerpt that covers [from, to) as far as the text does. It lasts until the next call.
  [[nodiscard]] scan::Excerpt around(u64 from, u64 to) {
    to = std::min(to, size_);
    from = std::min(from, to);
    if (from < start_ || to > start_ + window_.size()) {
      // Callers move forward, so as much again is read ahead.
      start_ = from;
      window_.resize(std::min(2 * (to - from), size_ - from));
      shards_.copy_text(hit_at(from), window_);
    }
    return {window_, start_, start_ + window_.size() == size_};
  }

  // It lasts until the next call.
  [[nodiscard]] std::string_view between(u64 from, u64 to) {
    const scan::Excerpt excerpt = around(from, to);
    return text_of(excerpt.bytes).substr(from - excerpt.offset, to - from);
  }

 private:
  const indexing::Shards& shards_;
  u64 document_ = 0;
  u64 mark_size_ = 0;
  u64 size_ = 0;
  u64 start_ = 0;  // of the window
  std::vector<u8> window_;
};

}  // namespace statelane::find
