// The parts of a shard, gathered to be stored.
#pragma once

#include "index/format/records.h"

namespace statelane::indexing {

class ShardImage {
 public:
  void set(Section section, Bytes bytes) {
    sections_[std::size_t(section)].assign(bytes.begin(), bytes.end());
  }

  // The header, and then the sections in order.
  [[nodiscard]] std::vector<u8> join() && {
    std::size_t size = sizeof header;
    for (std::size_t section = 0; section < kSections; ++section) {
      header.sections[section] = {u32(size), u32(sections_[section].size())};
      size += sections_[section].size();
    }
    std::vector<u8> bytes;
    // With room for the checksums.
    bytes.reserve(size + size / 256 + 64);
    bytes.resize(sizeof header);
    std::memcpy(bytes.data(), &header, sizeof header);
    for (std::vector<u8>& section : sections_) {
      bytes.insert(bytes.end(), section.begin(), section.end());
      section = std::vector<u8>();
    }
    return bytes;
  }

  ShardHeader header;

 private:
  std::array<std::vector<u8>, kSections> sections_;
};

}  // namespace statelane::indexing
