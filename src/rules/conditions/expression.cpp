#include "rules/conditions/expression.h"

#include <algorithm>
#include <array>

namespace statelane::rules {
namespace {

using Op = Expression::Op;

constexpr int arity_of(Op op) noexcept {
  if (op <= Op::operand) return 0;
  if (op <= Op::minus) return 1;
  return op == Op::choice ? 3 : 2;
}

double combine(Op op, double a, double b) noexcept {
  switch (op) {
    case Op::both:
      return a != 0 ? b : a;
    case Op::either:
      return a != 0 ? a : b;
    case Op::add:
      return a + b;
    case Op::subtract:
      return a - b;
    case Op::multiply:
      return a * b;
    case Op::divide:
      return b == 0 ? 0 : a / b;
    case Op::less:
      return a < b;
    case Op::at_most:
      return a <= b;
    case Op::greater:
      return a > b;
    case Op::at_least:
      return a >= b;
    case Op::equal:
      return a == b;
    default:
      return a != b;
  }
}

void sort_out(std::vector<u32>& operands) {
  std::sort(operands.begin(), operands.end());
  operands.erase(std::unique(operands.begin(), operands.end()), operands.end());
}

// A part of an expression has this value while all these operands are 0.
struct Rest {
  double value = 0;
  std::vector<u32> operands;
  double cost = 0;

  void absorb(Rest& other) {
    if (operands.size() < other.operands.size()) operands.swap(other.operands);
    operands.insert(operands.end(), other.operands.begin(), other.operands.end());
    cost += other.cost;
  }
};

}  // namespace

double* Expression::apply(const Term& term, double* top) noexcept {
  double* first = top - arity_of(term.op);
  switch (term.op) {
    case Op::number:
      *first = term.number;
      break;
    case Op::negation:
      *first = *first == 0;
      break;
    case Op::minus:
      *first = -*first;
      break;
    case Op::choice:
      *first = *first != 0 ? first[1] : first[2];
      break;
    default:
      *first = combine(term.op, first[0], first[1]);
  }
  return first + 1;
}

std::vector<u32> Expression::operands() const {
  std::vector<u32> result;
  for (const Term& term : terms_) {
    if (term.op == Op::operand) result.push_back(term.operand);
  }
  sort_out(result);
  return result;
}

std::optional<std::vector<u32>> Expression::triggers(
    const std::function<double(u32)>& cost_of) const {
  std::vector<Rest> stack;
  for (const Term& term : terms_) {
    if (term.op == Op::operand) {
      stack.push_back({0, {term.operand}, cost_of(term.operand)});
      continue;
    }
    const int arity = arity_of(term.op);
    const std::span<Rest> parts = std::span(stack).last(arity);
    Rest result;
    if ((term.op == Op::both || term.op == Op::multiply) &&
        (parts[0].value == 0 || parts[1].value == 0)) {
      // One side that stays 0 is enough.
      const bool left =
          parts[0].value == 0 && (parts[1].value != 0 || parts[0].cost <= parts[1].cost);
      result = std::move(parts[left ? 0 : 1]);
    } else {
      std::array<double, 3> values{};
      for (int i = 0; i < arity; ++i) {
        values[i] = parts[i].value;
        result.absorb(parts[i]);
      }
      result.value = apply(term, values.data() + arity)[-1];
    }
    stack.resize(stack.size() - arity);
    stack.push_back(std::move(result));
  }
  if (stack.back().value != 0) return std::nullopt;
  sort_out(stack.back().operands);
  return std::move(stack.back().operands);
}

}  // namespace statelane::rules
