// Expression::parse(), by the shunting-yard method.
#include <algorithm>
#include <array>
#include <charconv>

#include "rules/conditions/expression.h"
#include "statelane/error.h"
#include "support/byte_set.h"

namespace statelane::rules {
namespace {

struct Operator {
  std::string_view text;
  Op op = Op::constant;
  int binding = 0;  // 0 for `(` and `?`, which wait for their other halves
};

constexpr int kChoiceBinding = 1;
constexpr int kPrefixBinding = 8;
// An operator comes before those that are prefixes of it.
constexpr std::array<Operator, 12> kInfixes{{{"||", Op::either, 2},
                                             {"&&", Op::both, 3},
                                             {"==", Op::equal, 4},
                                             {"!=", Op::unequal, 4},
                                             {"<=", Op::at_most, 5},
                                             {">=", Op::at_least, 5},
                                             {"<", Op::less, 5},
                                             {">", Op::greater, 5},
                                             {"+", Op::add, 6},
                                             {"-", Op::subtract, 6},
                                             {"*", Op::multiply, 7},
                                             {"/", Op::divide, 7}}};

class InfixReader {
 public:
  InfixReader(std::string_view text, const std::function<Expression(std::string_view)>& meaning_of)
      : text_(text), meaning_of_(meaning_of) {}

  Expression read() {
    do {
      read_value();
    } while (read_operator());
    unwind(kChoiceBinding);
    if (!pending_.empty()) fail(pending_.back().text == "(" ? "a ) is missing" : "a : is missing");
    return std::move(result_);
  }

 private:
  [[noreturn]] void fail(const char* cause) const { throw PatternError(cause, at_); }

  bool take(std::string_view token) {
    at_ = std::min(text_.find_first_not_of(" \t\r\n", at_), text_.size());
    if (!text_.substr(at_).starts_with(token)) return false;
    at_ += token.size();
    return true;
  }

  void unwind(int binding) {
    for (; !pending_.empty() && pending_.back().binding >= binding; pending_.pop_back()) {
      result_.push({pending_.back().op});
    }
  }

  void close(std::string_view opening, const char* cause) {
    unwind(kChoiceBinding);
    if (pending_.empty() || pending_.back().text != opening) throw PatternError(cause, at_ - 1);
    pending_.pop_back();
  }

  void read_value() {
    while (true) {
      if (take("(")) {
        pending_.push_back({"("});
      } else if (take("!")) {
        pending_.push_back({"!", Op::negation, kPrefixBinding});
      } else if (take("-")) {
        pending_.push_back({"-", Op::minus, kPrefixBinding});
      } else if (!take("+")) {
        return read_word();
      }
    }
  }

  void read_word() {
    std::size_t end = at_;
    while (end < text_.size() && (kWordBytes.has(text_[end]) || text_[end] == '.')) ++end;
    const std::string_view word = text_.substr(at_, end - at_);
    if (word.empty()) fail("a name or a number is missing");
    if (word.find_first_not_of("0123456789.") == std::string_view::npos) {
      double number = 0;
      const auto [stop, error] = std::from_chars(word.data(), word.data() + word.size(), number);
      if (error != std::errc() || stop != word.data() + word.size()) fail("this is no number");
      result_.append(number);
    } else {
      result_.append(meaning_of_(word));
    }
    at_ = end;
  }

  // Returns false at the end of the text.
  bool read_operator() {
    while (take(")")) close("(", "this ) closes no bracket");
    if (at_ == text_.size()) return false;
    if (take("?")) {
      unwind(kChoiceBinding + 1);
      pending_.push_back({"?"});
    } else if (take(":")) {
      close("?", "this : follows no ?");
      pending_.push_back({":", Op::choice, kChoiceBinding});
    } else {
      const auto* infix = std::find_if(kInfixes.begin(), kInfixes.end(),
                                       [&](const Operator& known) { return take(known.text); });
      if (infix == kInfixes.end()) fail("an operator is missing");
      unwind(infix->binding);
      pending_.push_back(*infix);
    }
    return true;
  }

  std::string_view text_;
  const std::function<Expression(std::string_view)>& meaning_of_;
  std::size_t at_ = 0;
  std::vector<Operator> pending_;
  Expression result_;
};

}  // namespace

Expression Expression::parse(std::string_view text,
                             const std::function<Expression(std::string_view)>& meaning_of) {
  return InfixReader(text, meaning_of).read();
}

}  // namespace statelane::rules
