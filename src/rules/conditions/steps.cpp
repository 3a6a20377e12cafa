// The part of the evaluator that runs a sequence of steps; sequence.h has the method.
#include <algorithm>
#include <utility>

#include "rules/conditions/evaluator.h"
#include "support/ascii.h"

namespace statelane::rules {
namespace {

constexpr i64 kStepCost = 16;

i64 as_distance(u64 value) { return static_cast<i64>(std::min<u64>(value, kFar)); }

// Passes over white space, and stops at any other byte that is not a digit of base 64.
void decode_base64(std::string_view text, std::string& result) {
  constexpr std::string_view kDigits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  result.clear();
  u32 bits = 0, count = 0;
  for (const char byte : text) {
    if (is_space(byte)) continue;
    const std::size_t digit = kDigits.find(byte);
    if (digit == std::string_view::npos) break;
    bits = bits << 6 | digit;
    count += 6;
    if (count < 8) continue;
    count -= 8;
    result += static_cast<char>(bits >> count);
  }
}

}  // namespace

Evaluator::Match Evaluator::match(const Sequence& sequence) {
  const std::vector<Step>& steps = sequence.steps;
  const int count = static_cast<int>(steps.size());
  if (states_.size() < steps.size()) states_.resize(count);
  decoded_view_ = {};
  anchored_ = sequence.anchored;
  work_ = 0;
  bool again = false, looked_ahead = false;
  for (int at = 0, fresh = 0; at < count;) {
    if (at == fresh) states_[fresh++] = {};
    const Step& step = steps[at];
    // A regular expression can cost far more than the literals after it, so those are sought first.
    if (std::holds_alternative<RegexMatch>(step.what) && !std::exchange(looked_ahead, true) &&
        !has_literals(std::span(steps).subspan(at))) {
      return {};
    }
    again = !attempt(step, states_[at], again);
    work_ += kStepCost;
    if (work_ > kWorkLimit) return {.gave_up = true};
    if (again && step.back == kNoStep) return {};
    at = again ? step.back : at + 1;
  }
  i64 reach = 0;
  for (int at = 0; at < count; ++at) {
    if (steps[at].buffer == 0) reach = std::max(reach, states_[at].reach);
  }
  return {.holds = true, .reach = static_cast<std::size_t>(reach)};
}

bool Evaluator::attempt(const Step& step, StepState& state, bool again) {
  const bool searches =
      std::holds_alternative<Literal>(step.what) || std::holds_alternative<RegexMatch>(step.what);
  if (again && !searches) return false;
  const View* view = step.buffer == kDecoded ? &decoded_view_ : subject_->buffer(step.buffer);
  if (view == nullptr || (step.buffer == kDecoded && view->bytes.empty())) return false;
  const i64 cursor = step.after == kNoStep ? -as_distance(view->skipped) : states_[step.after].end;
  const Attempt here{step, state, *view, cursor + bytes_in(step.offset), again};
  return std::visit([&](const auto& what) { return this->holds(what, here); }, step.what);
}

bool Evaluator::has_literals(std::span<const Step> steps) {
  return std::all_of(steps.begin(), steps.end(), [&](const Step& step) {
    const auto* literal = std::get_if<Literal>(&step.what);
    if (literal == nullptr || step.negated || step.buffer == kDecoded) return true;
    const View* view = subject_->buffer(step.buffer);
    if (view == nullptr) return false;
    const i64 last = std::ssize(view->bytes) - std::ssize(literal->bytes);
    return find_literal(*literal, view->bytes, 0, last, work_) >= 0;
  });
}

i64 Evaluator::bytes_in(const Distance& distance) const noexcept {
  const int step = distance.step;
  return distance.number + (step == kNoStep ? 0 : as_distance(states_[step].value));
}

bool Evaluator::holds(const Literal& literal, const Attempt& attempt) {
  const auto& [step, state, view, at, again] = attempt;
  const i64 size = std::ssize(view.bytes), length = std::ssize(literal.bytes);
  const i64 limit = literal.depth ? at + bytes_in(*literal.depth) : size;
  const i64 last = std::min(limit, size) - length;
  i64 first = std::max<i64>(at, 0);
  if (literal.at_end) first = view.more ? size : std::max(first, size - length);
  const std::string_view bytes = view.bytes;
  const auto find = [&](i64 from) { return find_literal(literal, bytes, from, last, work_); };

  if (step.negated) {
    // It cannot be known to be absent from bytes that are not at hand.
    if (literal.depth && ((at < 0 && view.skipped != 0) || (limit > size && view.more))) {
      return false;
    }
    return !(literal.needs_data && at >= size) && find(first) < 0;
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

bool Evaluator::holds(const RegexMatch& regex, const Attempt& attempt) {
  const auto& [step, state, view, at, again] = attempt;
  const i64 base = std::max<i64>(at, 0);
  const i64 from = again ? state.next : base;
  if (from > std::ssize(view.bytes) || (step.negated && at < 0 && anchored_)) return false;
  const RegexRunner::Found found =
      regexes_.find(regex.regex, {view.bytes.substr(base), at >= 0, !view.more}, from - base);
  work_ += found.gave_up ? kWorkLimit : 4 * kStepCost + found.end - found.start;
  if (step.negated || !found.matched) return step.negated != found.matched;
  state.next = std::max<i64>(base + found.start, from) + 1;
  state.end = state.reach = base + found.end;
  return true;
}

bool Evaluator::holds(const Formula& formula, const Attempt& attempt) {
  const auto compute = [&](const Expression& expression, i64& result) {
    if (expression.empty()) return true;
    const Value value = evaluate(expression);
    result = value.integer();
    return value.is_integer();
  };
  StepState& state = attempt.state;
  attempt_ = &attempt;
  const bool result = compute(formula.value, state.value) && compute(formula.end, state.end) &&
                      holds(formula.test) && compute(formula.reach, state.reach);
  attempt_ = nullptr;
  return result;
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

}  // namespace statelane::rules
