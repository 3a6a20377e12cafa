// Bytes that wait for the end of their stream: in memory, or else in a temporary file.
#pragma once

#include <memory>
#include <vector>

#include "support/bytes.h"

namespace statelane::inputs::capture {

// A file without a name in $TMPDIR, shared by many spools. Its methods throw Error.
class SpillFile {
 public:
  SpillFile();
  SpillFile(const SpillFile&) = delete;
  SpillFile& operator=(const SpillFile&) = delete;
  ~SpillFile();

  // Returns where the bytes lie.
  [[nodiscard]] u64 append(Bytes bytes);
  // Any thread may call these two.
  void read(u64 place, std::span<u8> into) const;
  void release(u64 place, u64 size) const noexcept;

 private:
  int descriptor_ = -1;
  u64 size_ = 0;
};

class Spool {
 public:
  Spool() = default;
  Spool(Spool&&) noexcept = default;
  Spool& operator=(Spool&&) = delete;
  ~Spool();

  void append(Bytes bytes) { tail_.insert(tail_.end(), bytes.begin(), bytes.end()); }
  // Moves what is in memory to the file, which is the same each time.
  void spill(const std::shared_ptr<SpillFile>& file);
  // Fills `into`, which ends within the spool.
  void read(u64 offset, std::span<u8> into) const;

  // The copy lies in memory.
  [[nodiscard]] Spool copy() const {
    Spool result;
    result.tail_.resize(size());
    read(0, result.tail_);
    return result;
  }

  [[nodiscard]] u64 size() const noexcept { return spilled_ + tail_.size(); }
  [[nodiscard]] std::size_t memory() const noexcept { return tail_.size(); }

 private:
  struct Extent {
    u64 offset = 0;  // in the spool
    u64 place = 0;   // in the file
    u64 size = 0;
  };

  std::shared_ptr<SpillFile> file_;
  std::vector<Extent> extents_;
  u64 spilled_ = 0;
  std::vector<u8> tail_;
};

}  // namespace statelane::inputs::capture
