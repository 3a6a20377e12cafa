// The logical expression of a signature, over the counts of its sub-signatures.
//
// `&` and `|` bind alike, and group as in clamscan: to the right, except that the last operator
// within brackets applies last. So 0&1|2 is 0&(1|2), and (0&1|2) is (0&1)|2. A part that holds has
// the count of its parts that hold, and any other has the count 0.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "rules/conditions/conditions.h"

namespace statelane::rules::clamav {

inline constexpr u32 kSubsignatureLimit = 64;

class Logic {
 public:
  // It may name the first `operands` sub-signatures. Throws Fault.
  [[nodiscard]] static Logic parse(std::string_view text, u32 operands);

  // `counts` has an expression for the count of each sub-signature.
  [[nodiscard]] Expression compile(std::span<const Expression> counts,
                                   Conditions::Builder& builder) const {
    return compile(static_cast<u32>(nodes_.size() - 1), false, counts, builder).holds;
  }

  // One bit for each operand whose exact count matters.
  [[nodiscard]] u64 counted() const noexcept { return counted_; }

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

  struct Compiled {
    Expression holds;
    Expression count;
    Expression operands;  // a bit for each that matched
  };

  [[nodiscard]] Compiled compile(u32 index, bool counting, std::span<const Expression> counts,
                                 Conditions::Builder& builder) const;

  std::vector<Node> nodes_;
  u64 counted_ = 0;
};

}  // namespace statelane::rules::clamav
