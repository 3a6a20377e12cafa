#include "rules/conditions/expression.h"

#include <algorithm>
#include <array>

namespace statelane::rules {
namespace {

template <class Number>
Value compare(Op op, Number a, Number b) noexcept {
  switch (op) {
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
    case Op::unequal:
      return a != b;
    case Op::larger:
      return std::max(a, b);
    default:
      return {};
  }
}

Value combine_reals(Op op, double a, double b) noexcept {
  if (op == Op::add) return a + b;
  if (op == Op::subtract) return a - b;
  if (op == Op::multiply) return a * b;
  if (op == Op::divide) return b == 0 ? 0.0 : a / b;
  return compare(op, a, b);
}

// Unsigned arithmetic wraps round, which signed integers are meant to do here too.
Value combine_integers(Op op, u64 a, u64 b) noexcept {
  switch (op) {
    case Op::add:
      return a + b;
    case Op::subtract:
      return a - b;
    case Op::multiply:
      return a * b;
    case Op::below:
      return a < b;
    case Op::smaller:
      return std::min(a, b);
    case Op::quotient:
      return b == 0 ? Value() : Value(a / b);
    case Op::bit_and:
      return a & b;
    case Op::bit_or:
      return a | b;
    case Op::shift_left:
      return b > 63 ? 0 : a << b;
    case Op::shift_right:
      return b > 63 ? 0 : a >> b;
    default:
      return compare(op, static_cast<i64>(a), static_cast<i64>(b));
  }
}

Value combine(Op op, Value a, Value b) noexcept {
  if (a.is_integer() && b.is_integer() && op != Op::divide) {
    return combine_integers(op, a.integer(), b.integer());
  }
  return a.is_defined() && b.is_defined() ? combine_reals(op, a.real(), b.real()) : Value();
}

Expression lazily(Op skip, Op op, Expression a, const Expression& b) {
  if (a.empty()) return b;
  if (b.empty()) return a;
  a.push({skip, static_cast<u32>(b.terms().size() + 1)});
  return binary(op, std::move(a), b);
}

}  // namespace

Value apply(Op op, const Value* arguments) noexcept {
  const Value a = arguments[0];
  switch (op) {
    case Op::negation:
      return a.is_defined() ? Value(!a.holds()) : a;
    case Op::truth:
      return a.holds();
    case Op::minus:
      return combine(Op::multiply, a, -1);
    case Op::bit_count:
      return a.is_integer() ? Value(std::popcount(static_cast<u64>(a.integer()))) : Value();
    case Op::both:
      return a.holds() && arguments[1].holds() ? arguments[1] : 0;
    case Op::either:
      return a.holds() ? a : arguments[1];
    case Op::within: {
      const Value above = combine(Op::at_least, a, arguments[1]);
      return above.holds() ? combine(Op::at_most, a, arguments[2]) : above;
    }
    case Op::choice:
      return arguments[a.holds() ? 1 : 2];
    default:
      return combine(op, a, arguments[1]);
  }
}

void Expression::push(const Term& term) {
  const std::size_t arity = term.arity();
  if (!term.is_skip()) height_ = height_ + 1 - arity;
  depth_ = std::max(depth_, height_);
  const std::span<const Term> last = terms().last(term.is_pure() ? arity : 0);
  if (last.empty() ||
      std::any_of(last.begin(), last.end(), [](const Term& t) { return t.op != Op::constant; })) {
    return terms_.push_back(term);
  }
  std::array<Value, 3> arguments;
  for (std::size_t i = 0; i < arity; ++i) arguments[i] = last[i].constant;
  terms_.resize(terms_.size() + 1 - arity);
  terms_.back().constant = apply(term.op, arguments.data());
}

void Expression::append(const Expression& other) {
  terms_.insert(terms_.end(), other.terms_.begin(), other.terms_.end());
  depth_ = std::max(depth_, height_ + other.depth_);
  height_ += other.height_;
}

std::vector<u32> Expression::operands(Op op) const {
  std::vector<u32> result;
  for (const Term& term : terms_) {
    if (term.op == op) result.push_back(term.operand);
  }
  std::sort(result.begin(), result.end());
  result.erase(std::unique(result.begin(), result.end()), result.end());
  return result;
}

Expression both(Expression a, const Expression& b) {
  return lazily(Op::skip_if_false, Op::both, std::move(a), b);
}

Expression either(Expression a, const Expression& b) {
  return lazily(Op::skip_if_true, Op::either, std::move(a), b);
}

Expression binary(Op op, Expression a, const Expression& b) {
  a.append(b);
  a.push({op});
  return a;
}

Expression within(const Expression& value, i64 least, i64 most) {
  if (least == most) return value == least;
  return Expression({Op::within}, value, Expression(least), Expression(most));
}

Expression choice(const Expression& test, const Expression& a, const Expression& b) {
  return Expression({Op::choice}, test, a, b);
}

Expression only_if(const Expression& test, const Expression& value) {
  return choice(test, value, Value());
}

Expression hits(Atom atom, double frequency) { return Expression(Term{Op::hits, atom, frequency}); }

Expression read_at(NumberFormat format, const Expression& offset, Op op) {
  return Expression({op, 0, std::bit_cast<i64>(format)}, offset);
}

Expression leaf(Op op, u32 operand) { return Expression(Term{op, operand}); }

Expression operator!(Expression a) {
  a.push({Op::negation});
  return a;
}

Expression operator+(Expression a, const Expression& b) { return binary(Op::add, std::move(a), b); }
Expression operator-(Expression a, const Expression& b) {
  return binary(Op::subtract, std::move(a), b);
}
Expression operator*(Expression a, const Expression& b) {
  return binary(Op::multiply, std::move(a), b);
}
Expression operator&(Expression a, const Expression& b) {
  return binary(Op::bit_and, std::move(a), b);
}
Expression operator|(Expression a, const Expression& b) {
  return binary(Op::bit_or, std::move(a), b);
}
Expression operator<(Expression a, const Expression& b) {
  return binary(Op::less, std::move(a), b);
}
Expression operator>=(Expression a, const Expression& b) {
  return binary(Op::at_least, std::move(a), b);
}
Expression operator==(Expression a, const Expression& b) {
  return binary(Op::equal, std::move(a), b);
}

}  // namespace statelane::rules
