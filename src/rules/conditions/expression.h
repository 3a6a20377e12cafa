// The language that the conditions of every rule format are compiled to.
//
// An expression computes a value from what a scan has found, from bytes of the input, and from
// facts about it. A reader builds one with the functions below, and evaluator.h runs it. This one
// holds for a file of under 1 KiB that has some string twice, and 0x5A4D in its first two bytes:
//
//   both(hits(atom) >= 2, both(buffer_size() < 1024, read_at({2, 0, true}, 0) == 0x5A4D))
//
// A value is an integer of 64 bits, a real number, or undefined. Reading past the end of a buffer
// gives undefined, as does a fact that the input lacks. An operation on undefined gives undefined,
// unless its comment says otherwise. Undefined and 0 are false, and all other values are true.
// Text, such as a path, is not a value: it is a buffer that patterns are searched in.
//
// An expression is stored in postfix order, so evaluating a deeply nested one needs no recursion.
#pragma once

#include <bit>
#include <concepts>
#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "support/bytes.h"

namespace statelane::rules {

using i64 = std::int64_t;

// A pattern in one kind of buffer, or a flag that a format sets by itself. They count from 0.
using Atom = u32;

class Value {
 public:
  Value() = default;
  template <std::integral Integer>
  Value(Integer number) noexcept : bits_(static_cast<i64>(number)), kind_(Kind::integer) {}
  Value(double number) noexcept : bits_(std::bit_cast<i64>(number)), kind_(Kind::real) {}

  [[nodiscard]] bool is_defined() const noexcept { return kind_ != Kind::undefined; }
  [[nodiscard]] bool is_integer() const noexcept { return kind_ == Kind::integer; }
  [[nodiscard]] bool holds() const noexcept {
    return kind_ == Kind::real ? real() != 0 : bits_ != 0;
  }
  // The value is an integer.
  [[nodiscard]] i64 integer() const noexcept { return bits_; }
  [[nodiscard]] double real() const noexcept {
    return kind_ == Kind::real ? std::bit_cast<double>(bits_) : static_cast<double>(bits_);
  }

 private:
  enum class Kind : u8 { undefined, integer, real };

  i64 bits_ = 0;
  Kind kind_ = Kind::undefined;
};

// How a number is written in a buffer. Spaces may come before digits.
struct NumberFormat {
  enum class Digits : u8 {
    loose,    // a plus sign may come first, and a number that is too large wraps round
    checked,  // the number must fit into 63 bits
    whole,    // also, nothing may follow the digits
  };

  u32 size = 0;  // in bytes; 0 reads up to 20 digits
  u8 base = 0;   // of the digits; 0 if the number is binary
  bool little_endian = false;
  bool hex_prefix = false;  // the digits may follow 0x, which makes them hexadecimal
  Digits digits = Digits::loose;
};

enum class Op : u8 {
  // These take no value. The current buffer is that of the step at hand (sequence.h), else the
  // first.
  constant,
  hits,     // how often the scan has found an atom
  rule,     // the value of an earlier rule; 0 unless it holds
  named,    // see Conditions::Builder::name()
  index,    // the counter of an enclosing `how_many`; operand 0 is the innermost
  size,     // how many bytes of the current buffer are at hand
  skipped,  // how many came before those
  more,     // whether more follow
  here,     // the offset at which the step at hand looks
  value_of,
  end_of,
  // It takes as many arguments as its constant says, and asks the Subject.
  fact,
  // These take an offset. They give the number there, and the offset just after it.
  read,
  read_end,
  // These take the most matches to look for, and run a Search. They give the number that was
  // found, and the offsets of the last of them.
  count,
  last_start,
  last_end,
  // These take one value.
  negation,
  truth,  // 1 or 0, also for undefined
  minus,
  bit_count,
  // These take two.
  both,      // the second if both hold, else 0
  either,    // the first if it holds, else the second
  how_many,  // for how many integers from the first to the second a named expression holds
  add,
  subtract,
  multiply,
  divide,  // of real numbers; a division by 0 gives 0
  less,
  at_most,
  greater,
  at_least,
  equal,
  unequal,
  larger,
  // These take two integers, as unsigned.
  below,
  smaller,
  quotient,
  bit_and,
  bit_or,
  shift_left,
  shift_right,
  // These take three.
  within,  // b <= a <= c
  choice,  // a ? b : c, whether or not the other is defined
  // These pass over the next terms if the last value decides the `both` or `either` that ends them.
  skip_if_false,
  skip_if_true,
};

struct Term {
  Op op = Op::constant;
  u32 operand = 0;  // the number of an atom, a rule, a step, a search or a fact
  Value constant;

  [[nodiscard]] int arity() const noexcept {
    if (op <= Op::fact) return op == Op::fact ? static_cast<int>(constant.integer()) : 0;
    if (op <= Op::bit_count) return 1;
    return op < Op::within ? 2 : op <= Op::choice ? 3 : 0;
  }
  [[nodiscard]] bool is_skip() const noexcept { return op >= Op::skip_if_false; }
  // Whether its value depends on nothing but the values that it takes.
  [[nodiscard]] bool is_pure() const noexcept {
    return op >= Op::negation && op <= Op::choice && op != Op::how_many;
  }
};

// The result of a pure operation.
[[nodiscard]] Value apply(Op op, const Value* arguments) noexcept;

class Expression {
 public:
  // An empty expression stands for none, and cannot be evaluated.
  Expression() = default;
  Expression(Value constant) { push({Op::constant, 0, constant}); }
  template <class Number>
  requires std::is_arithmetic_v<Number> Expression(Number constant) : Expression(Value(constant)) {}
  template <class... Arguments>
  explicit Expression(const Term& term, const Arguments&... arguments) {
    terms_.reserve((arguments.terms().size() + ... + 1));
    (append(arguments), ...);
    push(term);
  }

  // Reads names, real numbers, brackets and `! - * / + - < <= > >= == != && || ?:`, which bind as
  // in C. Throws PatternError, with the position of the fault.
  [[nodiscard]] static Expression parse(
      std::string_view text, const std::function<Expression(std::string_view)>& meaning_of);

  // These two build one in postfix order. An operation on constants is replaced by its result.
  void push(const Term& term);
  void append(const Expression& other);

  [[nodiscard]] bool empty() const noexcept { return terms_.empty(); }
  [[nodiscard]] std::span<const Term> terms() const noexcept { return terms_; }
  // The most values that wait at once while it is evaluated.
  [[nodiscard]] u32 depth() const noexcept { return depth_; }
  // The operands of the terms with this operation, each once and ascending.
  [[nodiscard]] std::vector<u32> operands(Op op) const;

 private:
  std::vector<Term> terms_;
  u32 height_ = 0;
  u32 depth_ = 0;
};

// The second is evaluated only if the first does not decide. An empty expression is left out.
[[nodiscard]] Expression both(Expression a, const Expression& b);
[[nodiscard]] Expression either(Expression a, const Expression& b);

[[nodiscard]] Expression binary(Op op, Expression a, const Expression& b);
[[nodiscard]] Expression within(const Expression& value, i64 least, i64 most);
[[nodiscard]] Expression choice(const Expression& test, const Expression& a, const Expression& b);
// Undefined unless the test holds.
[[nodiscard]] Expression only_if(const Expression& test, const Expression& value);

// `frequency` tells how often the atom is expected to hit, relative to the rule's other atoms.
[[nodiscard]] Expression hits(Atom atom, double frequency = 1);
[[nodiscard]] Expression read_at(NumberFormat format, const Expression& offset, Op op = Op::read);
[[nodiscard]] Expression leaf(Op op, u32 operand = 0);
[[nodiscard]] inline Expression buffer_size() { return leaf(Op::size); }

// `number` is the format's own enumerator, which its Subject knows.
template <class Number, class... Arguments>
[[nodiscard]] Expression fact(Number number, const Arguments&... arguments) {
  return Expression({Op::fact, static_cast<u32>(number), sizeof...(arguments)},
                    Expression(arguments)...);
}

[[nodiscard]] Expression operator!(Expression a);
[[nodiscard]] Expression operator+(Expression a, const Expression& b);
[[nodiscard]] Expression operator-(Expression a, const Expression& b);
[[nodiscard]] Expression operator*(Expression a, const Expression& b);
[[nodiscard]] Expression operator&(Expression a, const Expression& b);
[[nodiscard]] Expression operator|(Expression a, const Expression& b);
[[nodiscard]] Expression operator<(Expression a, const Expression& b);
[[nodiscard]] Expression operator>=(Expression a, const Expression& b);
[[nodiscard]] Expression operator==(Expression a, const Expression& b);

}  // namespace statelane::rules
