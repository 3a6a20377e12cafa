#include "rules/conditions/conditions.h"

#include <algorithm>
#include <array>
#include <map>
#include <numeric>
#include <tuple>

#include "rules/rule_list.h"
#include "scan/greedy/matcher.h"
#include "support/ascii.h"

namespace statelane::rules {
namespace {

auto identity_of(const Pattern& pattern) {
  return std::tie(pattern.text, pattern.flags, pattern.min_offset, pattern.max_offset,
                  pattern.min_length);
}

// A string in quotes, or a regular expression between slashes.
std::string shown(const Pattern& pattern) {
  constexpr std::size_t kShown = 60;
  constexpr std::string_view kDigits = "0123456789abcdef";
  const char quote = has(pattern.flags, Flags::literal) ? '"' : '/';
  std::string text(1, quote);
  for (const u8 byte : bytes_of(std::string_view(pattern.text).substr(0, kShown))) {
    if (byte >= ' ' && byte < 0x7F) {
      text += static_cast<char>(byte);
    } else {
      text += {'\\', 'x', kDigits[byte >> 4], kDigits[byte & 15]};
    }
  }
  if (pattern.text.size() > kShown) text += "...";
  return text + quote + (has(pattern.flags, Flags::caseless) ? "i" : "");
}

}  // namespace

Pattern Conditions::pattern(Atom atom) const {
  Pattern pattern = database_.pattern(atoms_[atom].pattern);
  pattern.flags = without(pattern.flags, Flags::first_only);
  return pattern;
}

std::string Conditions::describe(u32 rule) const {
  constexpr std::ptrdiff_t kTriggersShown = 4;
  if (std::binary_search(always_.begin(), always_.end(), rule)) return "always evaluated";
  const auto first = std::partition_point(by_rule_.begin(), by_rule_.end(),
                                          [&](u32 index) { return triggers_[index].rule < rule; });
  const auto last = std::partition_point(first, by_rule_.end(),
                                         [&](u32 index) { return triggers_[index].rule == rule; });
  if (first == last) return "no pattern triggers it";
  std::string text = "evaluated after ";
  for (auto at = first; at != last; ++at) {
    if (at - first == kTriggersShown) return text + ", or " + std::to_string(last - at) + " more";
    if (at != first) text += ", or ";
    const Trigger& trigger = triggers_[*at];
    for (u32 member = trigger.begin; member < trigger.end; ++member) {
      const Atom atom = members_[member];
      if (member != trigger.begin) text += " and ";
      text += atoms_[atom].pattern == kNone ? "another condition" : shown(pattern(atom));
    }
  }
  return text;
}

Atom Conditions::Builder::atom(Pattern pattern, BufferKind kind, Want want) {
  pattern.id.reset();
  pattern.name.clear();
  pattern.flags = without(pattern.flags, Flags::first_only | Flags::starts);
  const std::size_t hash =
      std::hash<std::string>()(pattern.text) + pattern.min_offset * 31 + pattern.max_offset;
  const auto [first, last] = by_hash_.equal_range(hash);
  const auto known = std::find_if(first, last, [&](const auto& entry) {
    return identity_of(patterns_[entry.second]) == identity_of(pattern);
  });
  const u32 index = known == last ? static_cast<u32>(patterns_.size()) : known->second;
  if (known == last) {
    by_hash_.emplace(hash, index);
    patterns_.push_back(std::move(pattern));
    first_atoms_.push_back(kNone);
  }
  Atom atom = first_atoms_[index];
  while (atom != kNone && atoms_[atom].kind != kind) atom = atoms_[atom].sibling;
  if (atom == kNone) {
    atoms_.push_back({index, kind, first_atoms_[index]});
    atom = first_atoms_[index] = static_cast<Atom>(atoms_.size() - 1);
  }
  atoms_[atom].want = std::max(atoms_[atom].want, want);
  uses_.emplace_back(atom, rules_.size());
  return atom;
}

Atom Conditions::Builder::flag() {
  atoms_.push_back({.want = Want::count});
  return static_cast<Atom>(atoms_.size() - 1);
}

u32 Conditions::Builder::search(Search search) {
  searches_.push_back(std::move(search));
  return static_cast<u32>(searches_.size() - 1);
}

Expression Conditions::Builder::name(Expression expression) {
  if (expression.terms().size() == 1) return expression;
  named_idle_.push_back(idle_of(expression));
  named_.push_back(std::move(expression));
  return leaf(Op::named, static_cast<u32>(named_.size() - 1));
}

Expression Conditions::Builder::how_many(const Expression& first, const Expression& last,
                                         Expression body) {
  named_idle_.emplace_back();
  named_.push_back(std::move(body));
  return Expression({Op::how_many, static_cast<u32>(named_.size() - 1)}, first, last);
}

Conditions::Builder::Idle Conditions::Builder::idle_of(const Term& term,
                                                       std::span<Idle> arguments) {
  const u32 operand = term.operand;
  if (term.op == Op::constant) return {term.constant};
  if (term.op == Op::hits) return {0, {operand}, term.constant.real()};
  if (term.op == Op::named) return named_idle_[operand];
  if (term.op == Op::rule) {
    if (operand >= rules_.size() || rules_[operand].condition.empty()) return {0};
    if (!rules_[operand].result) rules_[operand].result = flag();
    return {0, {*rules_[operand].result}, 1};
  }
  if (term.op >= Op::count && term.op <= Op::last_end && searches_[operand].atom) {
    return {term.op == Op::count ? 0 : Value(), {*searches_[operand].atom}, 1};
  }
  if (term.op == Op::both && (arguments[0].is_false() || arguments[1].is_false())) {
    // One side that stays false is enough, so the rarer one is taken.
    const bool left = arguments[0].is_false() && (!arguments[1].is_false() ||
                                                  arguments[0].frequency <= arguments[1].frequency);
    Idle& side = arguments[left ? 0 : 1];
    return {0, std::move(side.atoms), side.frequency};
  }
  if (!term.is_pure()) return {};
  Idle result;
  std::array<Value, 3> values;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    Idle& part = arguments[i];
    if (!part.value) return {};
    values[i] = *part.value;
    if (result.atoms.size() < part.atoms.size()) result.atoms.swap(part.atoms);
    result.atoms.insert(result.atoms.end(), part.atoms.begin(), part.atoms.end());
    result.frequency += part.frequency;
  }
  result.value = apply(term.op, values.data());
  return result;
}

Conditions::Builder::Idle Conditions::Builder::idle_of(const Expression& expression) {
  std::vector<Idle> stack;
  stack.reserve(expression.depth());
  for (const Term& term : expression.terms()) {
    if (term.is_skip()) continue;
    Idle result = idle_of(term, std::span(stack).last(term.arity()));
    stack.resize(stack.size() - term.arity());
    stack.push_back(std::move(result));
  }
  std::vector<Atom>& atoms = stack.back().atoms;
  std::sort(atoms.begin(), atoms.end());
  atoms.erase(std::unique(atoms.begin(), atoms.end()), atoms.end());
  return std::move(stack.back());
}

void Conditions::Builder::add_rule(Expression condition) {
  const Idle idle = condition.empty() ? Idle{0} : idle_of(condition);
  const auto rule = static_cast<u32>(rules_.size());
  rules_.push_back({std::move(condition)});
  if (!idle.is_false()) return trigger(rule, {});
  for (const Atom& atom : idle.atoms) trigger(rule, {&atom, 1});
}

void Conditions::Builder::trigger(u32 rule, std::span<const Atom> all_of) {
  if (rule >= rules_.size()) rules_.resize(rule + 1);
  if (all_of.empty()) return always_.push_back(rule);
  const auto begin = static_cast<u32>(members_.size());
  members_.insert(members_.end(), all_of.begin(), all_of.end());
  triggers_.push_back({rule, begin, static_cast<u32>(members_.size())});
}

Conditions Conditions::Builder::compile(std::vector<Refusal>& refusals) && {
  for (Pattern& pattern : patterns_) pattern.flags |= Flags::first_only;
  for (const AtomEntry& atom : atoms_) {
    if (atom.pattern == kNone || atom.want == Want::presence) continue;
    patterns_[atom.pattern].flags = without(patterns_[atom.pattern].flags, Flags::first_only);
  }
  std::map<std::size_t, PatternError> errors;  // by pattern
  const auto refuse = [&](const PatternError& error) { errors.emplace(error.index(), error); };
  for (u32 index = 0; index < patterns_.size(); ++index) {
    if (!contains(patterns_[index].text, "\\G")) continue;
    if (const std::optional<PatternError> error = check(patterns_[index])) {
      refuse({error->what(), error->position(), error->kind(), index});
      patterns_[index] = {"(?!)"};
    }
  }
  Conditions result(Database::compile(patterns_, {.on_error = refuse}));
  for (const auto& [atom, rule] : uses_) {
    const auto error = errors.find(atoms_[atom].pattern);
    if (error != errors.end()) refusals.push_back({atom, rule, error->second});
  }

  std::stable_sort(triggers_.begin(), triggers_.end(), [&](const Trigger& a, const Trigger& b) {
    return members_[a.begin] < members_[b.begin];
  });
  result.trigger_starts_.assign(atoms_.size() + 1, 0);
  for (const Trigger& trigger : triggers_) ++result.trigger_starts_[members_[trigger.begin] + 1];
  std::partial_sum(result.trigger_starts_.begin(), result.trigger_starts_.end(),
                   result.trigger_starts_.begin());
  result.by_rule_.resize(triggers_.size());
  std::iota(result.by_rule_.begin(), result.by_rule_.end(), 0);
  std::stable_sort(result.by_rule_.begin(), result.by_rule_.end(),
                   [&](u32 a, u32 b) { return triggers_[a].rule < triggers_[b].rule; });
  std::sort(always_.begin(), always_.end());
  always_.erase(std::unique(always_.begin(), always_.end()), always_.end());

  result.atoms_ = std::move(atoms_);
  result.first_atoms_ = std::move(first_atoms_);
  result.triggers_ = std::move(triggers_);
  result.members_ = std::move(members_);
  result.always_ = std::move(always_);
  result.rules_ = std::move(rules_);
  result.named_ = std::move(named_);
  result.searches_ = std::move(searches_);
  return result;
}

std::optional<PatternError> check(const Pattern& pattern) {
  if (has(pattern.flags, Flags::literal)) return std::nullopt;
  try {
    scan::check_matchable(pattern);
  } catch (const PatternError& error) {
    return error;
  }
  return std::nullopt;
}

}  // namespace statelane::rules
