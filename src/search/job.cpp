#include "search/job.h"

#include <algorithm>

#include "scan/access.h"
#include "scan/database/distance.h"

namespace statelane::search {
namespace {

// All ends, and the operands of combinations, come from the engine alone, so it has to be exact.
std::optional<u32> rule_that_needs_blocks(const rules::RuleSet& rules, const Options& options) {
  if (!rules.any().inexact || !(options.all_ends || rules.any().combination)) return std::nullopt;
  u32 rule = 0;
  while (!rules.traits(rule).inexact) ++rule;
  return rule;
}

// Nothing if the rules will do as they are. With all ends, the start of a match is known only if
// its length is fixed, and that of a UTF-8 word may depend on its case.
std::optional<rules::RuleSet> exact_rules_for(const rules::RuleSet& rules, const Options& options,
                                              bool needs_blocks) {
  if (options.all_ends && rules.any().whole_words && rules.any().utf8) {
    return needs_blocks ? rules.with_exact_words().exact() : rules.with_exact_words();
  }
  return needs_blocks ? std::optional(rules.exact()) : std::nullopt;
}

inputs::Wanted wanted_by(const rules::Rulebook& book, const Options& options) {
  inputs::Wanted wanted{.texts = book.patterns().size() != 0 && options.runs(Options::kPatterns)};
  for (std::size_t chapter = 0; chapter < book.chapters().size(); ++chapter) {
    if (!options.runs(chapter)) continue;
    const rules::Scope scope = book.chapters()[chapter].format->scope;
    wanted.files |= scope == rules::Scope::file;
    wanted.messages |= scope == rules::Scope::message;
    wanted.captures |= scope == rules::Scope::capture;
  }
  return wanted;
}

Overlap overlap_of(const Options& options, bool sequences) {
  if (options.overlapping) return *options.overlapping ? Overlap::all : Overlap::none;
  return sequences ? Overlap::outermost : Overlap::none;
}

// A forward search finds only matches that do not overlap. Where one match is enough, the engine's
// first report ends the search anyway.
scan::ForwardRules forward_rules_of(const Job& job) {
  if (job.options.all_ends || job.options.circular || job.overlap != Overlap::none ||
      job.stops_at_first()) {
    return {.others = job.rules.database()};
  }
  scan::ForwardRules forward = scan::choose_forward_rules(
      job.rules.database(), [&](u32 rule) { return job.rules.traits(rule).first_only; });
  // Whether a first-only rule has matched depends on all the text before.
  for (const u32 rule : forward.ids) {
    if (job.rules.traits(rule).first_only) forward.separators = {};
  }
  return forward;
}

// How far past the origin of a circle a match that starts before it may read.
u64 circle_overlap_of(const rules::RuleSet& rules, const Options& options) {
  u64 overlap = 0;
  syntax::Forest forest;
  for (u32 rule = 0; options.circular && rule < rules.size(); ++rule) {
    if (rules.traits(rule).combination) continue;
    const Pattern pattern = rules.pattern(rule);
    forest.clear_trees();
    const syntax::Parsed parsed = syntax::parse(pattern.text, pattern.flags, forest);
    const syntax::Facts facts = scan::facts_of(pattern, forest.trees(), parsed);
    overlap = std::max(overlap, facts.max_width + facts.overhang + 1);
  }
  return overlap;
}

}  // namespace

Job::Job(const rules::Rulebook& given_rules, const Options& given_options, bool sequences)
    : options(given_options),
      book(given_rules),
      unpacking{wanted_by(book, options), options.format,         options.container,
                options.expansion,        options.only_sequences, options.both_strands},
      overlap(overlap_of(options, sequences)),
      needs_blocks(rule_that_needs_blocks(book.patterns(), options)),
      exact_rules(exact_rules_for(book.patterns(), options, needs_blocks.has_value())),
      rules(exact_rules ? *exact_rules : book.patterns()),
      forward(forward_rules_of(*this)) {
  unpacking.circle_overlap = circle_overlap_of(rules, options);
  options.threads = std::max(options.threads, 1U);
  if (options.all_ends) namesakes = rules.namesakes();
  if (needs_blocks) return;

  unpacking.previews = options.goal != Goal::counts;
  splits = options.threads > 1 && !rules.any().combination;
  if (splits) lead_in = scan::StreamState::context_for(scan::Access::image(forward.others));
  look_behind = 8;  // a Unicode word boundary looks at one character
  if (!forward.ids.empty()) {
    // A stream of all rules may have to start at a window; see forward_limits.h.
    look_behind = std::max(look_behind,
                           scan::StreamState::context_for(scan::Access::image(rules.database())));
  }
  scan::Matcher measurer = matcher();
  for (u32 rule = 0; rules.any().looks_behind && rule < rules.size(); ++rule) {
    if (!rules.traits(rule).looks_behind) continue;
    look_behind = std::max<std::size_t>(look_behind, measurer.history(rule));
  }
  for (u32 rule = 0; options.all_ends && rules.any().whole_words && rule < rules.size(); ++rule) {
    look_behind = std::max<std::size_t>(look_behind, measurer.fixed_length(rule) + 4);
  }
}

const Job& Job::for_sequences() const {
  if (!sequence_job_) {
    std::optional<rules::RuleSet> caseless = book.patterns().caseless();
    if (caseless) caseless_book_.emplace(std::move(*caseless));
    sequence_job_ = std::make_unique<Job>(caseless_book_ ? *caseless_book_ : book, options, true);
  }
  return *sequence_job_;
}

scan::Matcher Job::matcher() const {
  return {rules.size(), [this](u32 rule) { return rules.pattern(rule); }, options.groups,
          forward.ids};
}

}  // namespace statelane::search
