// What a search is asked to do, and what follows from that. None of it changes during a search.
#pragma once

#include <algorithm>
#include <atomic>

#include "inputs/unpacker.h"
#include "rules/rulebook.h"
#include "scan/greedy/forward_rules.h"
#include "scan/greedy/matcher.h"
#include "statelane/search/searcher.h"

namespace statelane::search {

using Goal = SearchGoal;

// SearchOptions with its names looked up, and the limits, which tests make small.
struct Options {
  static constexpr std::size_t kPatterns = ~std::size_t{0};

  Goal goal = Goal::matches;
  bool all_ends = false;
  bool groups = false;
  std::optional<bool> overlapping;
  inputs::Format format = inputs::Format::automatic;
  const inputs::ContainerFormat* container = nullptr;  // of every input, in place of detection
  u64 expansion = inputs::Expansion::kRatio;
  bool only_sequences = false;
  bool both_strands = false;
  bool circular = false;
  bool alerts = false;
  unsigned threads = 1;
  int output = -1;  // a descriptor whose file is not to be scanned
  // If it is set, only that chapter of the rulebook is run; or with kPatterns, only the patterns.
  std::optional<std::size_t> only;

  // A chunk stays in the L2 cache from reading to formatting, and takes far longer to scan than to
  // hand to another thread.
  std::size_t chunk_size = std::size_t{256} << 10;
  // The longest match. Up to one and a half times as much text is held.
  std::size_t span_limit = std::size_t{16} << 20;
  // The largest input, where a rule that cannot stream forces each input to be scanned whole.
  std::size_t block_limit = std::size_t{256} << 20;
  // The most that conditional rules see of one file, which each thread holds whole.
  std::size_t file_limit = std::size_t{1} << 30;

  [[nodiscard]] bool runs(std::size_t chapter) const noexcept { return !only || *only == chapter; }
};

struct Sources {
  SearchInputs inputs;
  // If it is set, this is read in place of the only path.
  std::unique_ptr<inputs::Reader> pipe;
  const std::atomic<bool>* interrupted = nullptr;  // see Searcher::interrupt()
};

// Which matches of one rule may overlap; see overlaps.h.
enum class Overlap { none, outermost, all };

struct Job {
  Job(const rules::Rulebook& given_rules, const Options& given_options, bool sequences = false);
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;

  [[nodiscard]] scan::Matcher matcher() const;
  // The job for FASTA and FASTQ records. They come in upper case, so a rule in lower case has to
  // ignore case, and their matches overlap. Only the reading stage may call it.
  [[nodiscard]] const Job& for_sequences() const;
  [[nodiscard]] bool stops_at_first() const noexcept {
    return options.goal == Goal::inputs || options.goal == Goal::any;
  }
  [[nodiscard]] bool is_forward(u32 rule) const noexcept {
    return std::ranges::binary_search(forward.ids, rule);
  }
  // Whether a match of the rule can depend on text after the end that the engine reports for it.
  [[nodiscard]] bool may_read_past_end(u32 rule) const noexcept {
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
  Overlap overlap;
  // If it is set, each input is scanned as one block, because this rule cannot stream.
  std::optional<u32> needs_blocks;
  std::optional<rules::RuleSet> exact_rules;
  const rules::RuleSet& rules;  // the patterns
  // The patterns that are searched without the engine, and the database of all the others.
  scan::ForwardRules forward;
  bool splits = false;          // threads scan chunks without knowing the chunks before
  std::size_t lead_in = 0;      // the bytes that a stream needs to start in the middle of an input
  std::size_t look_behind = 0;  // the bytes that resolving needs before a start
  std::vector<u32> namesakes;   // with all ends: for each rule, the first of the same name

 private:
  mutable std::optional<rules::Rulebook> caseless_book_;
  mutable std::unique_ptr<Job> sequence_job_;
};

}  // namespace statelane::search
