// The logical expression of a signature, over the counts of its sub-signatures.
//
// `&` and `|` bind alike, and group as in clamscan: to the right, except that the last operator
// within brackets applies last. So 0&1|2 is 0&(1|2), and (0&1|2) is (0&1)|2. A part that holds has
// the count of its parts that hold, and any other has the count 0.
#pragma once

#include <functional>
#include <optional>
#include <string_view>
#include <vector>

#include "rules/conditions/expression.h"

namespace statelane::rules::clamav {

inline constexpr u32 kSubsignatureLimit = 64;

class Logic {
 public:
  // It may name the first `operands` sub-signatures. Throws Fault.
  [[nodiscard]] static Logic parse(std::string_view text, u32 operands);

  // `count_of` is asked only where the answer may matter.
  [[nodiscard]] bool holds(const std::function<u64(u32)>& count_of) const {
    return value_of(static_cast<u32>(nodes_.size() - 1), false, count_of).holds;
  }

  // One bit for each operand whose exact count matters.
  [[nodiscard]] u64 counted() const noexcept { return counted_; }
  // Some operands, of which one matches whenever it holds; nothing if it can hold without any.
  [[nodiscard]] std::optional<std::vector<u32>> triggers(
      const std::function<double(u32)>& cost_of) const;

 private:
  class Parser;

  // A node comes after its parts.
  struct Node {
    char op = '\0';  // one of &|=<> or else an operand
    u32 first = 0;   // the operand, or the node of the first part
    u32 second = 0;
    u64 count = 0;  // what a comparison is with
    u64 kinds = 0;  // how many different operands it wants
  };

  struct Value {
    bool holds = false;
    u64 count = 0;
    u64 operands = 0;  // a bit for each that matched
  };

  [[nodiscard]] Value value_of(u32 index, bool counting,
                               const std::function<u64(u32)>& count_of) const;

  // Adds what is true wherever the node may be.
  void add_bound(u32 index, Expression& bound) const;

  std::vector<Node> nodes_;
  u64 counted_ = 0;
};

}  // namespace statelane::rules::clamav
