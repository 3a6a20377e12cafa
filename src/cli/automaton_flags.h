// The flags that name one automaton: -a, -e or -f, and those that say how to read it.
#pragma once

#include <string>
#include <vector>

#include "cli/command.h"
#include "cli/rule_flags.h"
#include "statelane/recognize/automaton.h"

namespace statelane::cli {

class AutomatonFlags {
 public:
  // Declares -a, -e, -f, -i, --symbols, --tokens, --initial, --minimise and --max-states.
  void declare(Arguments& arguments);

  // A deterministic file keeps its states; see Automaton. Throws Error.
  [[nodiscard]] Automaton load(bool determinise = true) const;
  // Throws Error if `output` is one of the files that the flags name.
  void protect_from(const std::string& output) const;
  // Takes -e and -f for rules to scan with instead. Throws Error.
  [[nodiscard]] RuleFlags as_rules() const;

 private:
  [[nodiscard]] Automaton from_pattern(const AutomatonOptions& options) const;
  [[nodiscard]] Automaton from_file(const AutomatonOptions& options) const;
  [[nodiscard]] Automaton from_words() const;

  // Lists, since an empty pattern is a pattern.
  std::vector<std::string> files_;
  std::vector<std::string> patterns_;
  std::vector<std::string> word_lists_;
  std::vector<std::string> initials_;
  std::string symbols_;
  std::string tokens_;
  unsigned max_states_ = AutomatonOptions{}.max_states;
  bool caseless_ = false;
  bool minimise_ = false;
};

}  // namespace statelane::cli
