// A rule with no rare string, as operations on bitmaps of offsets. It is the matcher's idea with
// one bit an offset in place of intervals, so it costs the same however many offsets are alive.
#pragma once

#include <unordered_map>
#include <vector>

#include "scan/kernels/kernels.h"
#include "syntax/tree.h"

namespace statelane::scan {

// The byte classes of all sweeps. Each is tested once a window, for all the rules that use it.
class SweepClasses {
 public:
  // These come first, for assertions.
  static constexpr u32 kWord = 0;
  static constexpr u32 kNewline = 1;
  static constexpr u32 kReturn = 2;
  static constexpr u32 kContinuation = 3;

  [[nodiscard]] u32 number_of(const ByteSet& set);
  [[nodiscard]] std::span<const ClassTest> tests() const noexcept { return tests_; }
  [[nodiscard]] std::size_t memory() const noexcept { return 3 * memory_of(tests_); }

 private:
  std::vector<ClassTest> tests_;
  std::unordered_map<ByteSet, u32, ByteSet::Hash> numbers_;
};

struct Sweep {
  // A tree in prefix order.
  struct Op {
    enum class Kind : u8 { run, assertion, sequence, choice, loop };

    Kind kind = Kind::sequence;
    u32 value = 0;  // a class, or an Assertion
    u32 min = 1;
    u32 max = 1;
    u32 size = 1;  // of its subtree
  };

  Sweep(const syntax::Trees& trees, const syntax::Node& root, u32 rule_index,
        SweepClasses& classes);

  // About how many passes over a bitmap the tree takes, its classes included.
  [[nodiscard]] static float passes(const syntax::Trees& trees, const syntax::Node& node);

  u32 rule;
  std::vector<Op> ops;
  // Look-around and UTF-8 classes are only outlined, and then the ends need verifying.
  bool exact = true;
  u32 usual_passes = 0;
  u64 min_width = 0;
  u64 max_width = 0;
  ClassTest alphabet{};
};

}  // namespace statelane::scan
