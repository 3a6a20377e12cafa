#include "rules/conditions/evaluator.h"

#include <algorithm>
#include <array>
#include <limits>
#include <utility>

#include "support/ascii.h"

namespace statelane::rules {
namespace {

struct Number {
  u64 value = 0;
  i64 size = 0;  // the bytes that it took up
};

std::optional<Number> read_digits(std::string_view text, const NumberFormat& format) {
  const bool loose = format.digits == NumberFormat::Digits::loose;
  std::size_t at = std::find_if_not(text.begin(), text.end(), is_space) - text.begin();
  if (loose && text.substr(at).starts_with('+')) ++at;
  const bool has_prefix =
      format.hex_prefix && begins(text.substr(at), "0x") && (!loose || text.size() > at + 2);
  if (has_prefix) at += 2;
  const unsigned base = has_prefix ? 16 : format.base;
  const std::size_t first = at;
  while (at < text.size() && digit_value(text[at]) < base) ++at;
  if (at == first || (format.digits == NumberFormat::Digits::whole && at != text.size())) {
    return std::nullopt;
  }
  std::string digits(text.substr(first, at - first));
  if (format.little_endian && base == 16) {
    // The pairs of digits are in reverse order.
    digits.insert(0, digits.size() % 2, '0');
    std::reverse(digits.begin(), digits.end());
    for (std::size_t i = 0; i < digits.size(); i += 2) std::swap(digits[i], digits[i + 1]);
  }
  constexpr u64 kLargest = std::numeric_limits<i64>::max();
  u64 value = 0;
  for (const char digit : digits) {
    if (!loose && value > (kLargest - digit_value(digit)) / base) return std::nullopt;
    value = value * base + digit_value(digit);
  }
  return Number{value, static_cast<i64>(at)};
}

std::optional<Number> read_number(const NumberFormat& format, std::string_view text, i64 at) {
  constexpr std::size_t kMostDigits = 20;
  if (at < 0 || at > std::ssize(text) - format.size) return std::nullopt;
  if (format.base != 0) {
    return read_digits(text.substr(at, format.size == 0 ? kMostDigits : format.size), format);
  }
  Number number{0, format.size};
  for (i64 i = 0; i < number.size; ++i) {
    const u8 byte = text[at + (format.little_endian ? number.size - 1 - i : i)];
    number.value = number.value << 8 | byte;
  }
  return number;
}

}  // namespace

Evaluator::Evaluator(const Conditions& conditions, std::span<const Regex> regexes)
    : conditions_(conditions),
      hits_(conditions),
      matcher_(
          conditions.searches_.size(),
          [&conditions](u32 search) { return conditions.searches_[search].pattern; }, false),
      regexes_(regexes),
      named_(conditions.named_.size()),
      results_(conditions.rules_.size(), 0) {}

void Evaluator::begin(Subject& subject) {
  subject_ = &subject;
  hits_.clear();
  for (const u32 rule : held_) results_[rule] = 0;
  held_.clear();
  indices_.clear();
  limited_ = false;
  ++round_;
}

std::optional<u32> Evaluator::next() {
  while (const std::optional<u32> number = hits_.next_candidate()) {
    const Conditions::Rule& rule = conditions_.rules_[*number];
    work_ = 0;
    const Value value = evaluate(rule.condition);
    if (!value.holds()) continue;
    results_[*number] = value;
    held_.push_back(*number);
    if (rule.result) hits_.set(*rule.result);
    return number;
  }
  return std::nullopt;
}

Value Evaluator::evaluate(const Expression& expression) {
  constexpr std::size_t kUsualDepth = 6;
  if (expression.depth() > kUsualDepth) {
    return run(expression.terms(), std::vector<Value>(expression.depth()).data());
  }
  std::array<Value, kUsualDepth> stack;
  return run(expression.terms(), stack.data());
}

Value Evaluator::run(std::span<const Term> terms, Value* stack) {
  Value* top = stack;  // just past the last value
  for (const Term *term = terms.data(), *end = term + terms.size(); term != end; ++term) {
    if (term->op == Op::constant) {
      *top++ = term->constant;
    } else if (term->is_skip()) {
      const bool holds = top[-1].holds();
      if (holds != (term->op == Op::skip_if_true)) continue;
      if (!holds) top[-1] = 0;
      term += term->operand;
    } else {
      top -= term->arity();
      *top = term->is_pure() ? apply(term->op, top) : ask(*term, top);
      ++top;
    }
  }
  return *stack;
}

Value Evaluator::ask(const Term& term, const Value* arguments) {
  const u32 operand = term.operand;
  switch (term.op) {
    case Op::hits:
      return hits_.count(operand);
    case Op::rule:
      return operand < results_.size() ? results_[operand] : 0;
    case Op::named:
      return named(operand);
    case Op::index:
      return indices_[indices_.size() - 1 - operand];
    case Op::how_many:
      return how_many(conditions_.named_[operand], arguments[0], arguments[1]);
    case Op::here:
      return attempt_->at;
    case Op::value_of:
      return states_[operand].value;
    case Op::end_of:
      return states_[operand].end;
    case Op::fact:
      return subject_->fact(operand, {arguments, static_cast<std::size_t>(term.arity())});
    case Op::count:
      return search(operand, arguments[0]).count;
    case Op::last_start:
    case Op::last_end: {
      const Found found = search(operand, arguments[0]);
      if (found.count == 0) return {};
      return term.op == Op::last_start ? found.last.start : found.last.end;
    }
    default:
      return ask_buffer(term, arguments);
  }
}

Value Evaluator::ask_buffer(const Term& term, const Value* arguments) {
  const View* view = attempt_ != nullptr ? &attempt_->view : subject_->buffer(0);
  if (view == nullptr) return {};
  if (term.op == Op::size) return view->bytes.size();
  if (term.op == Op::skipped) return view->skipped;
  if (term.op == Op::more) return view->more;
  if (!arguments[0].is_integer()) return {};
  const i64 at = arguments[0].integer();
  const std::optional<Number> number =
      read_number(std::bit_cast<NumberFormat>(term.constant.integer()), view->bytes, at);
  if (!number) return {};
  return term.op == Op::read ? Value(number->value) : Value(at + number->size);
}

Value Evaluator::named(u32 number) {
  Remembered& known = named_[number];
  if (known.round != round_) known = {evaluate(conditions_.named_[number]), round_};
  return known.value;
}

Value Evaluator::how_many(const Expression& body, Value first, Value last) {
  if (!first.is_integer() || !last.is_integer()) return {};
  u64 count = 0;
  for (i64 index = first.integer(); index <= last.integer(); ++index) {
    work_ += std::ssize(body.terms());
    if (work_ > kWorkLimit) {
      limited_ = true;
      return {};
    }
    indices_.push_back(index);
    count += evaluate(body).holds();
    indices_.pop_back();
    if (index == last.integer()) break;  // it may be the largest integer
  }
  return count;
}

Evaluator::Found Evaluator::search(u32 number, Value most) {
  const Search& search = conditions_.searches_[number];
  if (search.atom && !hits_.has(*search.atom)) return {};
  const View* view = subject_->buffer(search.buffer);
  if (view == nullptr || !most.is_integer()) return {};
  const i64 size = std::ssize(view->bytes);
  // An offset that is undefined leaves no place for a match, as a negative one does.
  const auto offset = [&](const Expression& expression, i64 otherwise) {
    const Value value = expression.empty() ? otherwise : evaluate(expression);
    return value.is_integer() ? value.integer() : -1;
  };
  const i64 first = offset(search.first, 0);
  if (first < 0 || first > size) return {};
  const i64 end = std::min(offset(search.end, size), size);
  const i64 last = std::min(offset(search.last, size), end);
  if (last < first) return {};
  const u64 base = search.end.empty() ? 0 : first;
  const scan::Excerpt text{bytes_of(view->bytes.substr(base, end - base))};

  Found found;
  matcher_.begin();
  scan::Cursor cursor{first - base};
  while (found.count < static_cast<u64>(most.integer()) && cursor.at <= last - base) {
    const scan::Outcome outcome = matcher_.next(number, text, cursor, last - base);
    limited_ |= outcome == scan::Outcome::limit;
    if (outcome != scan::Outcome::match) break;
    const scan::Span span = matcher_.spans(number).front();
    found = {found.count + 1, {base + span.start, base + span.end}};
    if (search.overlapping) cursor = {span.start + 1};
  }
  return found;
}

std::optional<scan::Span> Evaluator::first_match(u32 search) {
  const bool was_limited = limited_;
  const Found found = this->search(search, 1);
  limited_ = was_limited;
  return found.count == 0 ? std::nullopt : std::optional(found.last);
}

}  // namespace statelane::rules
