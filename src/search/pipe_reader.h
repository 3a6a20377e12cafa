// Reads a pipe or a device in such a way that the search can be interrupted while it waits.
#pragma once

#include <atomic>
#include <memory>
#include <string>

#include "inputs/reader.h"

namespace statelane::search {

class PipeReader final : public inputs::Reader {
 public:
  // Once `interrupted` is set, the input ends after the bytes that are already in the pipe. It may
  // be null.
  PipeReader(std::unique_ptr<inputs::Reader> source, const std::atomic<bool>* interrupted) noexcept
      : source_(std::move(source)), interrupted_(interrupted) {}

  [[nodiscard]] std::size_t read(std::span<u8> into) override;
  [[nodiscard]] bool wait(std::chrono::milliseconds timeout) override;

  // Reads some more bytes into ahead(), which read() gives first. Returns false at the end.
  bool read_ahead();
  // Whether read_ahead() has something to go on with, now or within `timeout`.
  [[nodiscard]] bool wait_ahead(std::chrono::milliseconds timeout);
  [[nodiscard]] Bytes ahead() const noexcept { return bytes_of(ahead_).subspan(given_); }

 private:
  [[nodiscard]] bool is_interrupted() const noexcept {
    return interrupted_ != nullptr && *interrupted_;
  }
  [[nodiscard]] std::size_t read_source(std::span<u8> into);

  std::unique_ptr<inputs::Reader> source_;
  const std::atomic<bool>* interrupted_;
  std::string ahead_;
  std::size_t given_ = 0;  // of `ahead_`
  std::size_t read_since_interrupt_ = 0;
  bool ended_ = false;
};

}  // namespace statelane::search
