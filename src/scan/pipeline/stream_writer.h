// Runs a stream's writes as passes. The text of a pass is the stream's history and the new bytes,
// so a match that starts in the history needs no state. Those that start earlier are carried.
#pragma once

#include "scan/pipeline/pipeline.h"
#include "scan/stream/state.h"

namespace statelane::scan {

class StreamWriter {
 public:
  // How a write fits with its neighbours in one call; see Pass.
  struct Options {
    u32 held = 0;
    u32 hold = 0;
    bool last = false;
    const StreamState* ahead = nullptr;  // see Engine::join
  };

  StreamWriter(const Image& image, Pipeline& pipeline) : image_(image), pipeline_(pipeline) {}

  [[nodiscard]] Next write(StreamState& stream, Bytes piece, const Options& options,
                           detail::Sink sink);
  [[nodiscard]] u64 earliest_start(StreamState& stream);

  [[nodiscard]] std::size_t memory() const noexcept { return notes_.memory() + memory_of(packed_); }

 private:
  [[nodiscard]] Pass pass_over(StreamState& stream, Bytes text, const Options& options) const;
  [[nodiscard]] Pass pass_over_copy(StreamState& stream, Bytes piece, const Options& options);
  [[nodiscard]] Next run(StreamState& stream, Pass& pass, const Options& options,
                         detail::Sink sink);

  const Image& image_;
  Pipeline& pipeline_;
  Notes notes_;
  std::vector<u8> packed_;
};

}  // namespace statelane::scan
