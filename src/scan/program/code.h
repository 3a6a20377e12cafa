// The arrays that hold a scanner's flat programs. Programs are appended as the input first needs
// them, so those that it uses most lie together.
#pragma once

#include <unordered_map>
#include <vector>

#include "scan/kernels/instructions.h"

namespace statelane::scan {

struct Code {
  std::vector<Instruction> instructions{Instruction{}};  // number 0 fails
  std::vector<ByteClass> classes{{ClassTest::of(ByteSet::all()), ByteSet::all()}};
  std::vector<u32> tables;
  std::vector<Search> searches;
  std::unordered_map<ByteSet, u32, ByteSet::Hash> class_numbers{{ByteSet::all(), ByteClass::kAll}};

  // Equal classes are stored once.
  [[nodiscard]] u32 class_of(const ByteSet& set) {
    if (const auto found = class_numbers.find(set); found != class_numbers.end())
      return found->second;
    classes.push_back({ClassTest::of(set), set});
    return class_numbers[set] = static_cast<u32>(classes.size() - 1);
  }

  [[nodiscard]] std::size_t memory() const noexcept {
    return memory_of(instructions, classes, tables, searches) +
           class_numbers.size() * sizeof(ByteClass);
  }
};

}  // namespace statelane::scan
