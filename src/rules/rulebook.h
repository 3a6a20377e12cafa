// All the rules of one run: its patterns, and a program for each format of conditional rules.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "rules/program.h"
#include "rules/rule_set.h"

namespace statelane::rules {

// Immutable, and shared by threads. Rules are numbered through: the patterns, then each program's.
class Rulebook {
 public:
  struct Chapter {
    const ProgramFormat* format = nullptr;
    std::shared_ptr<const Program> program;
    u32 first = 0;  // the number of its first rule
  };

  Rulebook(RuleSet patterns) : patterns_(std::move(patterns)), size_(patterns_.size()) {}
  // Compiles what can be used, which may be nothing, and records in the list why the rest cannot.
  // Throws Error for a bad variable.
  [[nodiscard]] static Rulebook compile(RuleList& list, const Variables& variables);

  [[nodiscard]] const RuleSet& patterns() const noexcept { return patterns_; }
  [[nodiscard]] const std::vector<Chapter>& chapters() const noexcept { return chapters_; }
  [[nodiscard]] bool has(Scope scope) const noexcept;

  [[nodiscard]] u32 size() const noexcept { return size_; }
  [[nodiscard]] std::string_view name(u32 rule) const;
  // For each rule, the first rule of the same name.
  [[nodiscard]] std::vector<u32> namesakes() const;

 private:
  RuleSet patterns_;
  std::vector<Chapter> chapters_;
  u32 size_;
};

}  // namespace statelane::rules
