#include "rules/snort/run/evaluator.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "rules/snort/run/search.h"
#include "rules/snort/run/tls_records.h"
#include "rules/snort/run/transforms.h"
#include "rules/snort/text.h"

namespace statelane::rules::snort {
namespace {

constexpr i64 kStepCost = 16;
// No buffer is so large, and sums of a few of these cannot overflow.
constexpr i64 kFar = i64{1} << 48;

i64 as_distance(i64 value) { return static_cast<i64>(std::min<u64>(value, kFar)); }

struct Number {
  u64 value = 0;
  i64 size = 0;  // the bytes that it took up
};

std::optional<Number> read_digits(std::string_view text, unsigned base) {
  std::size_t at = 0;
  while (at < text.size() && is_space(text[at])) ++at;
  if (text.substr(at).starts_with('+')) ++at;
  if (base == 16 && same(text.substr(at, 2), "0x") && text.size() > at + 2) at += 2;
  const std::size_t first = at;
  u64 value = 0;
  for (; at < text.size() && digit_value(text[at]) < base; ++at) {
    value = value * base + digit_value(text[at]);
  }
  if (at == first) return std::nullopt;
  return Number{value, static_cast<i64>(at)};
}

std::optional<Number> read(const Encoding& encoding, std::string_view text, i64 at) {
  constexpr std::size_t kMostDigits = 20;
  if (at < 0 || at + encoding.size > std::ssize(text)) return std::nullopt;
  std::optional<Number> number = Number{0, encoding.size};
  if (encoding.base != 0) {
    number = read_digits(text.substr(at, encoding.size == 0 ? kMostDigits : encoding.size),
                         encoding.base);
    if (!number) return std::nullopt;
  } else {
    for (i64 i = 0; i < encoding.size; ++i) {
      const u8 byte = text[at + (encoding.little_endian ? encoding.size - 1 - i : i)];
      number->value = number->value << 8 | byte;
    }
  }
  u64& value = number->value;
  if (encoding.mask != 0) value = (value & encoding.mask) >> std::countr_zero(encoding.mask);
  value *= encoding.multiplier;
  if (encoding.alignment > 1) value += encoding.alignment - 1 - (value - 1) % encoding.alignment;
  return number;
}

bool compare(ByteTest::Test test, u64 left, u64 right) {
  using Test = ByteTest::Test;
  switch (test) {
    case Test::less:
      return left < right;
    case Test::less_or_equal:
      return left <= right;
    case Test::equal:
      return left == right;
    case Test::greater_or_equal:
      return left >= right;
    case Test::greater:
      return left > right;
    case Test::any_bit:
      return (left & right) != 0;
    case Test::differs:
      break;
  }
  return left != right;
}

std::optional<u64> calculate(char operation, u64 left, u64 right) {
  switch (operation) {
    case '+':
      return left + right;
    case '-':
      return left < right ? std::nullopt : std::optional(left - right);
    case '*':
      return left * right;
    case '/':
      return right == 0 ? std::nullopt : std::optional(left / right);
    default:
      return right > 63 ? 0 : operation == '<' ? left << right : left >> right;
  }
}

}  // namespace

Evaluator::Result Evaluator::run(const Rule& rule, Subject& subject) {
  const int count = static_cast<int>(rule.steps.size());
  if (states_.size() < rule.steps.size()) states_.resize(count);
  decoded_view_ = {};
  anchored_ = rule.anchored;
  work_ = 0;
  bool again = false, looked_ahead = false;
  for (int at = 0, fresh = 0; at < count;) {
    if (at == fresh) states_[fresh++] = {};
    const Step& step = rule.steps[at];
    // An expression can cost far more than the contents after it, so look for those first.
    if (std::holds_alternative<Pcre>(step.what) && !std::exchange(looked_ahead, true) &&
        !has_contents(std::span(rule.steps).subspan(at), subject)) {
      return {};
    }
    again = !attempt(step, states_[at], subject, again);
    work_ += kStepCost;
    if (work_ > kWorkLimit) return {.gave_up = true};
    if (again && step.back == kNoStep) return {};
    at = again ? step.back : at + 1;
  }
  i64 reach = 0;
  for (int at = 0; at < count; ++at) {
    if (rule.steps[at].buffer == kPayload) reach = std::max(reach, states_[at].reach);
  }
  return {.holds = true, .reach = static_cast<std::size_t>(reach)};
}

bool Evaluator::attempt(const Step& step, State& state, Subject& subject, bool again) {
  const bool searches =
      std::holds_alternative<Content>(step.what) || std::holds_alternative<Pcre>(step.what);
  if (again && !searches) return false;
  const View* view = step.buffer == kBase64 ? &decoded_view_ : subject.get(step.buffer);
  if (view == nullptr || (step.buffer == kBase64 && view->bytes.empty())) return false;
  const i64 cursor = step.after == kNoStep ? -as_distance(view->skipped) : states_[step.after].end;
  const Attempt here{step, state, *view, cursor + value_of(step.offset), again};
  return std::visit([&](const auto& what) { return this->holds(what, here); }, step.what);
}

bool Evaluator::has_contents(std::span<const Step> steps, Subject& subject) {
  return std::all_of(steps.begin(), steps.end(), [&](const Step& step) {
    const auto* content = std::get_if<Content>(&step.what);
    if (content == nullptr || step.negated || step.buffer == kBase64) return true;
    const View* view = subject.get(step.buffer);
    if (view == nullptr) return false;
    const i64 last = std::ssize(view->bytes) - std::ssize(content->bytes);
    return search(*content, view->bytes, 0, last, work_) >= 0;
  });
}

i64 Evaluator::value_of(const Operand& operand) const noexcept {
  return operand.number + (operand.step == kNoStep ? 0 : as_distance(states_[operand.step].value));
}

bool Evaluator::holds(const Content& content, const Attempt& attempt) {
  const auto& [step, state, view, at, again] = attempt;
  const i64 size = std::ssize(view.bytes), length = std::ssize(content.bytes);
  const i64 limit = content.depth ? at + value_of(*content.depth) : size;
  const i64 last = std::min(limit, size) - length;
  i64 first = std::max<i64>(at, 0);
  if (content.at_end) first = view.more ? size : std::max(first, size - length);
  const std::string_view bytes = view.bytes;
  const auto find = [&](i64 from) { return search(content, bytes, from, last, work_); };

  if (step.negated) {
    // It cannot be known to be absent from bytes that are not at hand.
    if (content.depth && ((at < 0 && view.skipped != 0) || (limit > size && view.more)))
      return false;
    return !(content.needs_data && at >= size) && find(first) < 0;
  }
  const bool joins_failed = state.failed_from <= first && first <= state.failed_to + 1;
  const i64 found = find(again ? state.next : joins_failed ? state.failed_to + 1 : first);
  if (found >= 0) {
    state.next = found + 1;
    state.end = state.reach = found + length;
    return true;
  }
  if (step.remembers) {
    if (!joins_failed) state.failed_from = first;
    state.failed_to = joins_failed ? std::max(state.failed_to, last) : last;
  }
  return false;
}

bool Evaluator::holds(const Pcre& pcre, const Attempt& attempt) {
  const auto& [step, state, view, at, again] = attempt;
  const i64 base = std::max<i64>(at, 0);
  const i64 from = again ? state.next : base;
  if (from > std::ssize(view.bytes) || (step.negated && at < 0 && anchored_)) return false;
  const RegexRunner::Found found =
      regexes_.find(pcre.regex, {view.bytes.substr(base), at >= 0, !view.more}, from - base);
  work_ += found.gave_up ? kWorkLimit : 4 * kStepCost + found.end - found.start;
  if (step.negated || !found.matched) return step.negated != found.matched;
  state.next = std::max<i64>(base + found.start, from) + 1;
  state.end = state.reach = base + found.end;
  return true;
}

bool Evaluator::holds(const ByteTest& test, const Attempt& attempt) const {
  const std::optional<Number> number = read(test.encoding, attempt.view.bytes, attempt.at);
  if (!number) return false;
  attempt.state.reach = attempt.at + test.encoding.size;
  const i64 value = test.value.step == kNoStep ? test.value.number : states_[test.value.step].value;
  return compare(test.test, number->value, value) != attempt.step.negated;
}

bool Evaluator::holds(const ByteJump& jump, const Attempt& attempt) const {
  const auto& [step, state, view, at, again] = attempt;
  const std::optional<Number> number = read(jump.encoding, view.bytes, at);
  if (!number) return false;
  i64 from = at + number->size;
  if (jump.from == ByteJump::From::beginning) from = -as_distance(view.skipped);
  if (jump.from == ByteJump::From::end) from = view.more ? kFar : std::ssize(view.bytes);
  state.end = from + as_distance(number->value) + value_of(jump.post_offset);
  state.reach = std::max(state.end, at + jump.encoding.size);
  return state.end >= 0 && state.end <= std::ssize(view.bytes);
}

bool Evaluator::holds(const ByteMath& math, const Attempt& attempt) const {
  const std::optional<Number> number = read(math.encoding, attempt.view.bytes, attempt.at);
  if (!number) return false;
  const i64 right = math.value.step == kNoStep ? math.value.number : states_[math.value.step].value;
  const std::optional<u64> result = calculate(math.operation, number->value, right);
  attempt.state.value = static_cast<i64>(result.value_or(0));
  attempt.state.end = attempt.state.reach = attempt.at + number->size;
  return result.has_value();
}

bool Evaluator::holds(const Base64& base64, const Attempt& attempt) {
  const std::string_view text = attempt.view.bytes;
  if (attempt.at < 0 || attempt.at >= std::ssize(text)) return false;
  decode_base64(text.substr(attempt.at, base64.size == 0 ? text.size() : base64.size), decoded_);
  work_ += std::ssize(decoded_);
  decoded_view_ = {decoded_};
  attempt.state.reach = attempt.at + std::ssize(decoded_) * 4 / 3;
  return !decoded_.empty();
}

bool Evaluator::holds(const DataAt& /*data*/, const Attempt& attempt) {
  const bool present = attempt.at < std::ssize(attempt.view.bytes);
  if (attempt.step.negated) return !present && !attempt.view.more;
  attempt.state.reach = attempt.at + 1;
  return present;
}

bool Evaluator::holds(const Length& length, const Attempt& attempt) {
  // While more follows, only a least length is certain.
  const Range& range = length.range;
  if (attempt.view.more && (range.high != Range().high || range.negated)) return false;
  attempt.state.reach = std::ssize(attempt.view.bytes);
  return range.holds(std::ssize(attempt.view.bytes) - attempt.at);
}

bool Evaluator::holds(const TlsTraits& traits, const Attempt& attempt) {
  const u32 found = attempt.view.skipped == 0 ? tls_traits_of(attempt.view.bytes) : 0;
  return found != 0 && (found & traits.none_of) == 0 &&
         (traits.any_of == 0 || (found & traits.any_of) != 0);
}

}  // namespace statelane::rules::snort
