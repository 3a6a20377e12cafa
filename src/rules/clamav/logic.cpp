#include "rules/clamav/logic.h"

#include <utility>

#include "rules/clamav/text.h"

namespace statelane::rules::clamav {

// Parsing and compiling recurse, but no deeper than the limit.
class Logic::Parser {
 public:
  Parser(std::string_view text, u32 operands) : rest_(text), operands_(operands) {}

  Logic run() && {
    read_chain(0);
    if (!rest_.empty()) throw Fault{"& or | is missing", rest_};
    return std::move(logic_);
  }

 private:
  static constexpr int kDepthLimit = 500;

  [[nodiscard]] u32 last() const { return static_cast<u32>(logic_.nodes_.size() - 1); }

  // Returns the byte that was taken, or 0.
  char take_one_of(std::string_view bytes) {
    rest_.remove_prefix(leading(rest_, is_space).size());
    if (rest_.empty() || bytes.find(rest_[0]) == kNowhere) return '\0';
    return std::exchange(rest_, rest_.substr(1))[0];
  }

  u64 take_number() {
    take_one_of("");
    const std::string_view digits = leading(rest_, is_digit);
    rest_.remove_prefix(digits.size());
    return decimal(digits);
  }

  // It returns a bit for each operand that was read, as does read_term().
  u64 read_chain(int depth) {
    const bool in_brackets = depth > 0;
    u64 operands = 0;
    std::vector<Node> waiting;  // each operator, with the term before it
    while (true) {
      if (depth > kDepthLimit) throw Fault{"the expression nests over 500 deep", rest_};
      operands |= read_term(depth++);
      const char op = take_one_of("&|");
      if (op == '\0') break;
      waiting.push_back({op, last()});
    }
    if (!in_brackets || waiting.empty()) {
      join(waiting, last());
      return operands;
    }
    const u32 last_term = last();
    const Node final = waiting.back();
    waiting.pop_back();
    logic_.nodes_.push_back({final.op, join(waiting, final.first), last_term});
    return operands;
  }

  // Groups to the right, and returns the node of the whole.
  u32 join(const std::vector<Node>& waiting, u32 rightmost) {
    for (std::size_t i = waiting.size(); i-- > 0;) {
      logic_.nodes_.push_back({waiting[i].op, waiting[i].first, rightmost});
      rightmost = last();
    }
    return rightmost;
  }

  u64 read_term(int depth) {
    u64 operands = 0;
    if (take_one_of("(") != 0) {
      operands = read_chain(depth + 1);
      if (take_one_of(")") == 0) throw Fault{"a ) is missing", rest_};
    } else {
      const std::string_view start = rest_;
      const u64 operand = take_number();
      if (operand >= operands_) throw Fault{"no such sub-signature can be used here", start};
      logic_.nodes_.push_back({'\0', static_cast<u32>(operand)});
      operands = u64{1} << operand;
    }
    if (const char op = take_one_of("=<>")) {
      const bool is_single = logic_.nodes_.back().op == '\0';
      Node node{op, last(), 0, take_number()};
      if (take_one_of(",") != 0) node.kinds = take_number();
      if (is_single) node.kinds = 0;
      if (node.count != 0) logic_.counted_ |= operands;
      logic_.nodes_.push_back(node);
    }
    return operands;
  }

  std::string_view rest_;
  u32 operands_;
  Logic logic_;
};

Logic Logic::parse(std::string_view text, u32 operands) { return Parser(text, operands).run(); }

// The count and the set of operands are made only within a comparison, which needs them.
Logic::Compiled Logic::compile(u32 index, bool counting, std::span<const Expression> counts,
                               Conditions::Builder& builder) const {
  const Node& node = nodes_[index];
  const auto bit_of = [](u32 operand) { return Expression(u64{1} << operand); };
  if (node.op == '\0') {
    const Expression& count = counts[node.first];
    if (!counting) return {count};
    return {count, count, both(count, bit_of(node.first))};
  }
  const bool compares = node.op != '&' && node.op != '|';
  Compiled result = compile(node.first, counting || compares, counts, builder);
  if (compares) {
    const Op op = node.op == '=' ? Op::equal : node.op == '<' ? Op::less : Op::greater;
    if (counting) result.count = builder.name(std::move(result.count));
    result.holds = binary(op, result.count, node.count);
    if (node.kinds != 0) {
      const Expression kinds({Op::bit_count}, result.operands);
      result.holds = both(std::move(result.holds), kinds >= node.kinds);
    }
    const Node& inner = nodes_[node.first];
    result.operands = inner.op == '\0' ? bit_of(inner.first) : Expression(0);
  } else {
    const Compiled second = compile(node.second, counting, counts, builder);
    result.holds = (node.op == '&' ? both : either)(std::move(result.holds), second.holds);
    if (!counting) return result;
    result.count = std::move(result.count) + second.count;
    result.operands = std::move(result.operands) | second.operands;
  }
  if (!counting || node.op == '|') return result;
  const Expression holds = builder.name(std::move(result.holds));
  return {holds, both(holds, result.count), both(holds, result.operands)};
}

}  // namespace statelane::rules::clamav
