// Which atoms the buffers of one packet, message or file hold, and so which rules to evaluate.
//
//   hits.clear();
//   hits.scan(kUri, uri);
//   hits.scan(kBody, body);
//   while (const std::optional<u32> rule = hits.next_candidate()) evaluate(*rule);
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "rules/conditions/conditions.h"
#include "scan/greedy/matcher.h"
#include "statelane/scanner.h"

namespace statelane::rules {

// One for each thread. Nothing here takes time for an atom or a rule that was not hit.
class Hits {
 public:
  // The conditions outlive it, and stay where they are.
  explicit Hits(const Conditions& conditions);

  void clear() noexcept;
  // Adds the hits of the atoms of this kind. Returns the atoms that this buffer holds, each once;
  // the result lasts until the next scan.
  std::span<const Atom> scan(BufferKind kind, Bytes buffer);
  // Gives any atom a count, which is not 0: a flag, or a hit that is remembered from before.
  void set(Atom atom, u32 count = 1);

  [[nodiscard]] bool has(Atom atom) const noexcept { return states_[atom].count != 0; }
  // With Want::presence, it only says whether there is a hit.
  [[nodiscard]] u32 count(Atom atom) const noexcept { return states_[atom].count; }

  // The lowest rule that is triggered, and was not given since clear(). Hits may be added between
  // calls, so rules that depend on others come after them if they are numbered so.
  [[nodiscard]] std::optional<u32> next_candidate();

  // The number of the atom's matches as PCRE2 finds them, but no more than `most`. It reads the
  // buffer again, so ask only about atoms that have hit.
  [[nodiscard]] u32 count_matches(Atom atom, Bytes buffer, u32 most);

  // An atom that reached a limit since clear(), so that some of its hits may be missing.
  [[nodiscard]] std::optional<Atom> limited() const noexcept { return limited_; }

 private:
  struct State {
    u32 count = 0;
    u64 scan = 0;  // the last that it was seen in
  };

  [[nodiscard]] Atom atom_of(u32 pattern, BufferKind kind) const noexcept;
  void add(Atom atom);
  void follow_triggers();
  // Returns whether the trigger is done with.
  bool fire(const Conditions::Trigger& trigger);

  const Conditions& conditions_;
  Scanner scanner_;
  scan::Matcher matcher_;
  std::vector<State> states_;
  std::vector<Atom> hit_;
  std::vector<Atom> in_buffer_;
  u64 scans_ = 0;
  std::optional<Atom> limited_;

  std::size_t followed_ = 0;  // of `hit_`
  std::vector<u32> waiting_;  // the triggers whose first atom has hit, but not all others
  std::vector<u32> queue_;    // a heap of rules
  std::vector<u64> queued_;   // for each rule, the last round in which it was
  u64 round_ = 1;             // counts the calls of clear()
  std::size_t next_always_ = 0;
};

}  // namespace statelane::rules
