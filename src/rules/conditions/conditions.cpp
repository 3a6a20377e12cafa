#include "rules/conditions/conditions.h"

#include <algorithm>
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
  for (Atom atom = first_atoms_[index]; atom != kNone; atom = atoms_[atom].sibling) {
    if (atoms_[atom].kind != kind) continue;
    atoms_[atom].want = std::max(atoms_[atom].want, want);
    return atom;
  }
  atoms_.push_back({index, kind, first_atoms_[index], want});
  return first_atoms_[index] = static_cast<Atom>(atoms_.size() - 1);
}

Atom Conditions::Builder::fact() {
  atoms_.push_back({.want = Want::count});
  return static_cast<Atom>(atoms_.size() - 1);
}

void Conditions::Builder::trigger(u32 rule, std::span<const Atom> all_of) {
  rules_ = std::max(rules_, rule + 1);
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
  const auto refuse = [&](const PatternError& error) {
    for (Atom atom = first_atoms_[error.index()]; atom != kNone; atom = atoms_[atom].sibling) {
      refusals.push_back({atom, error});
    }
  };
  for (u32 index = 0; index < patterns_.size(); ++index) {
    if (!contains(patterns_[index].text, "\\G")) continue;
    if (const std::optional<PatternError> error = check(patterns_[index])) {
      refuse({error->what(), error->position(), error->kind(), index});
      patterns_[index] = {"(?!)"};
    }
  }
  Conditions result(Database::compile(patterns_, {.on_error = refuse}));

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
  result.rules_ = rules_;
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
