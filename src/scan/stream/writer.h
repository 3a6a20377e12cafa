// Runs a stream's writes as passes. Each pass scans the stream's history again with the new bytes,
// so a match that starts in the history needs no state; those that start earlier are carried.
#pragma once

#include "scan/pipeline.h"
#include "scan/stream/state.h"

namespace statelane::scan {

// Text with the padding that kernels read.
class PaddedText {
 public:
  // Up to this size, a copy costs less than the extra window that a text without padding needs.
  static constexpr std::size_t kWorthCopying = 4096;

  Bytes join(Bytes first, Bytes second) {
    const std::size_t size = first.size() + second.size();
    if (bytes_.size() < size + kSpare) [[unlikely]]
      bytes_.resize(std::max(2 * bytes_.size(), size + kSpare));
    // Kernels that work in place fetch this far ahead, and input mostly comes in order.
    for (std::size_t at = 0; at < second.size(); at += 64)
      __builtin_prefetch(second.data() + at + kPrefetchDistance);
    std::copy(second.begin(), second.end(), std::copy(first.begin(), first.end(), bytes_.begin()));
    return {bytes_.data(), size};
  }
  [[nodiscard]] std::size_t readable() const noexcept { return bytes_.size(); }
  [[nodiscard]] std::size_t memory() const noexcept { return memory_of(bytes_); }

 private:
  static constexpr std::size_t kSpare = kPadding + 1;

  std::vector<u8> bytes_;
};

class StreamWriter {
 public:
  // How a write fits with its neighbours in one call; see Pass.
  struct Options {
    u32 held = 0;
    u32 hold = 0;
    bool last = false;
    const StreamState* ahead = nullptr;  // see Engine::join
  };

  StreamWriter(const Image& image, Pipeline& pipeline, PaddedText& padded)
      : image_(image), pipeline_(pipeline), padded_(padded) {}

  [[nodiscard]] Next write(StreamState& stream, Bytes piece, Options options, detail::Sink sink);
  [[nodiscard]] u64 earliest_start(StreamState& stream);

  [[nodiscard]] std::size_t memory() const noexcept { return memory_of(carried_, packed_); }

 private:
  [[nodiscard]] Pass pass_over(StreamState& stream, Bytes text, std::size_t readable,
                               Options options) const;
  [[nodiscard]] Next run(StreamState& stream, Pass pass, Options options, detail::Sink sink);
  void save(StreamState& stream, const Pass& pass, const StreamState* ahead);

  const Image& image_;
  Pipeline& pipeline_;
  PaddedText& padded_;
  std::vector<Carried> carried_;
  std::vector<u8> packed_;
};

}  // namespace statelane::scan
