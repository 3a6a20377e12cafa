// What all the stages of one search know, and never change.
#pragma once

#include "scan/greedy/matcher.h"
#include "search/search.h"

namespace statelane::search {

struct Job {
  Job(const rules::Rulebook& given_rules, const Options& given_options);
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;

  [[nodiscard]] scan::Matcher matcher() const;
  // Sequences come in upper case, so for them a rule in lower case has to ignore case. The job is
  // made when the first is met. Only the reading stage may ask.
  [[nodiscard]] const Job& for_sequences() const;
  [[nodiscard]] bool stops_at_first() const noexcept {
    return options.goal == Goal::inputs || options.goal == Goal::any;
  }
  // Whether a match can depend on text that the engine did not wait for.
  [[nodiscard]] bool may_outrun_text(u32 rule) const noexcept {
    const rules::Traits traits = rules.traits(rule);
    return traits.inexact || traits.chained || traits.approximate ||
           (options.groups && traits.looks_ahead);
  }
  [[nodiscard]] bool counts_lines() const noexcept {
    return options.goal == Goal::matches && !options.all_ends;
  }

  Options options;
  const rules::Rulebook& book;
  inputs::UnpackOptions unpacking;
  // If set, each input is scanned as one block, for the sake of this rule that cannot stream.
  std::optional<u32> needs_blocks;
  std::optional<rules::RuleSet> exact_rules;
  const rules::RuleSet& rules;  // the patterns
  bool splits = false;          // threads scan parts without knowing the parts before
  std::size_t lead_in = 0;      // the bytes that a stream needs to start in the middle of an input
  std::size_t look_behind = 0;  // the bytes that resolving needs before a start
  std::vector<u32> namesakes;   // with all ends

 private:
  mutable std::optional<rules::Rulebook> caseless_book_;
  mutable std::unique_ptr<Job> caseless_job_;
  mutable const Job* sequence_job_ = nullptr;
};

}  // namespace statelane::search
