// Patterns, and the blocks to scan for them.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "statelane/pattern.h"

namespace statelane::bench {

struct Input {
  std::shared_ptr<const std::string> bytes;
  std::vector<std::string_view> blocks;  // of `bytes`

  [[nodiscard]] std::size_t size() const noexcept;
  // The index of the first block of the second half, by bytes.
  [[nodiscard]] std::size_t middle() const noexcept;
  // The leading blocks that hold about `limit` bytes.
  [[nodiscard]] Input first(std::size_t limit) const;
  [[nodiscard]] std::string joined() const;
};

inline constexpr std::size_t kUsualBlock = 65536;

[[nodiscard]] Input cut_evenly(std::string bytes, std::size_t block_size = kUsualBlock);
// `how` is 64k, lines, messages or records.
[[nodiscard]] Input cut(std::string bytes, std::string_view how);

struct Job {
  std::string name;
  std::vector<Pattern> patterns;  // each has an id
  Input input;
  // Each pattern is reported at most once a block, and it does not matter where.
  bool first_only = false;
  // If not 0, each block is a stream, written in pieces of this size.
  std::size_t write_size = 0;
  // If not 0, each block is instead one write to the next of so many streams, which end with the
  // input.
  std::size_t streams = 0;
};

}  // namespace statelane::bench
