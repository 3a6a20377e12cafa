// Logic and arithmetic over the counts of atoms or of other rules. Nothing here recurses.
//
// Values are numbers, and all but 0 are true. As in Perl, `a && b` and `a || b` give the operand
// that decides.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "support/bytes.h"

namespace statelane::rules {

class Expression {
 public:
  // clang-format off
  enum class Op : u8 {
    number, operand,                                    // take no value
    negation, minus,                                    // take one
    both, either, add, subtract, multiply, divide,      // take two; a division by 0 gives 0
    less, at_most, greater, at_least, equal, unequal,
    choice,                                             // takes three: a ? b : c
  };
  // clang-format on

  // Reads names, numbers, brackets and `! - * / + - < <= > >= == != && || ?:`, which bind as in
  // C. `operand_of` numbers each name. Throws PatternError, with the position of the fault.
  [[nodiscard]] static Expression parse(std::string_view text,
                                        const std::function<u32(std::string_view)>& operand_of);

  // These build one in postfix order, for formats with another syntax.
  void push_number(double number) { terms_.push_back({Op::number, 0, number}); }
  void push_operand(u32 operand) { terms_.push_back({Op::operand, operand}); }
  void push(Op op) { terms_.push_back({op}); }

  // `value_of` takes an operand. `stack` is scratch memory.
  template <class ValueOf>
  [[nodiscard]] double evaluate(ValueOf value_of, std::vector<double>& stack) const {
    if (stack.size() < terms_.size()) stack.resize(terms_.size());
    double* top = stack.data();
    for (const Term& term : terms_) {
      if (term.op == Op::operand) {
        *top++ = static_cast<double>(value_of(term.operand));
      } else {
        top = apply(term, top);
      }
    }
    return stack[0];
  }

  // Each once, ascending.
  [[nodiscard]] std::vector<u32> operands() const;
  // Some operands, of which one is not 0 whenever the expression is true; nothing if it is true
  // with all of them 0. Where there is a choice, it takes those that cost least in all.
  [[nodiscard]] std::optional<std::vector<u32>> triggers(const std::function<double(u32)>& cost_of =
                                                             [](u32) { return 1.0; }) const;

 private:
  struct Term {
    Op op = Op::number;
    u32 operand = 0;
    double number = 0;
  };

  // `top` is just past the last value, before and after.
  [[nodiscard]] static double* apply(const Term& term, double* top) noexcept;

  std::vector<Term> terms_;
};

}  // namespace statelane::rules
