// Numbers sets of bytes from 0, in the order in which they are first seen.
#pragma once

#include <unordered_map>
#include <vector>

#include "support/byte_set.h"

namespace statelane::automata {

class SetNumbers {
 public:
  u32 number_of(const ByteSet& set) {
    const auto [found, fresh] = numbers_.try_emplace(set, sets_.size());
    if (fresh) sets_.push_back(set);
    return found->second;
  }

  [[nodiscard]] const std::vector<ByteSet>& sets() const noexcept { return sets_; }

 private:
  std::vector<ByteSet> sets_;
  std::unordered_map<ByteSet, u32, ByteSet::Hash> numbers_;
};

}  // namespace statelane::automata
