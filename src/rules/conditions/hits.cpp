#include "rules/conditions/hits.h"

#include <algorithm>
#include <functional>
#include <limits>

namespace statelane::rules {
namespace {

constexpr u64 kEveryRound = std::numeric_limits<u64>::max();

}  // namespace

Hits::Hits(const Conditions& conditions)
    : conditions_(conditions),
      scanner_(conditions.database()),
      matcher_(
          conditions.atoms(), [&conditions](Atom atom) { return conditions.pattern(atom); }, false),
      states_(conditions.atoms()),
      queued_(conditions.rules_.size()) {
  for (const u32 rule : conditions.always_) queued_[rule] = kEveryRound;
}

void Hits::clear() noexcept {
  for (const Atom atom : hit_) states_[atom] = {};
  hit_.clear();
  waiting_.clear();
  queue_.clear();
  limited_.reset();
  followed_ = next_always_ = 0;
  ++round_;
}

inline Atom Hits::atom_of(u32 pattern, BufferKind kind) const noexcept {
  Atom atom = conditions_.first_atoms_[pattern];
  while (atom != Conditions::kNone && conditions_.atoms_[atom].kind != kind) {
    atom = conditions_.atoms_[atom].sibling;
  }
  return atom;
}

inline void Hits::add(Atom atom) {
  State& state = states_[atom];
  if (state.scan != scans_) {
    if (state.count == 0) hit_.push_back(atom);
    in_buffer_.push_back(atom);
    state.scan = scans_;
  }
  state.count += state.count != std::numeric_limits<u32>::max();
}

std::span<const Atom> Hits::scan(BufferKind kind, Bytes buffer) {
  in_buffer_.clear();
  ++scans_;
  try {
    scanner_.scan(text_of(buffer), [&](const Match& match) {
      const Atom atom = atom_of(match.id, kind);
      if (atom != Conditions::kNone) add(atom);
    });
  } catch (const LimitError& error) {
    const Atom atom = atom_of(static_cast<u32>(error.index()), kind);
    if (atom != Conditions::kNone) limited_ = atom;
  }
  return in_buffer_;
}

void Hits::set(Atom atom, u32 count) {
  if (states_[atom].count == 0) hit_.push_back(atom);
  states_[atom].count = std::max(count, 1U);
}

bool Hits::fire(const Conditions::Trigger& trigger) {
  for (u32 member = trigger.begin + 1; member < trigger.end; ++member) {
    if (!has(conditions_.members_[member])) return false;
  }
  if (queued_[trigger.rule] < round_) {
    queued_[trigger.rule] = round_;
    queue_.push_back(trigger.rule);
    std::push_heap(queue_.begin(), queue_.end(), std::greater<>());
  }
  return true;
}

void Hits::follow_triggers() {
  std::erase_if(waiting_, [&](u32 index) { return fire(conditions_.triggers_[index]); });
  for (; followed_ < hit_.size(); ++followed_) {
    const u32* starts = &conditions_.trigger_starts_[hit_[followed_]];
    for (u32 index = starts[0]; index < starts[1]; ++index) {
      if (!fire(conditions_.triggers_[index])) waiting_.push_back(index);
    }
  }
}

std::optional<u32> Hits::next_candidate() {
  if (followed_ < hit_.size()) follow_triggers();
  const std::vector<u32>& always = conditions_.always_;
  if (next_always_ < always.size() && (queue_.empty() || always[next_always_] < queue_.front())) {
    return always[next_always_++];
  }
  if (queue_.empty()) return std::nullopt;
  std::pop_heap(queue_.begin(), queue_.end(), std::greater<>());
  const u32 rule = queue_.back();
  queue_.pop_back();
  return rule;
}

u32 Hits::count_matches(Atom atom, Bytes buffer, u32 most) {
  matcher_.begin();
  scan::Cursor cursor;
  u32 found = 0;
  for (; found < most && cursor.at <= buffer.size(); ++found) {
    const scan::Outcome outcome = matcher_.next(atom, {buffer}, cursor, buffer.size());
    if (outcome == scan::Outcome::match) continue;
    if (outcome != scan::Outcome::none) limited_ = atom;
    break;
  }
  return found;
}

}  // namespace statelane::rules
