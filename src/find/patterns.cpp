#include "find/patterns.h"

#include <algorithm>
#include <atomic>

#include "index/pattern/candidates.h"
#include "scan/database/distance.h"
#include "support/machine.h"
#include "support/sorted.h"
#include "support/thread_pool.h"

namespace statelane::find {
namespace {

using indexing::Candidate;
using indexing::Candidates;
using indexing::Hit;

// A thread is worth starting for so many shards.
constexpr u64 kShardsPerThread = 8;

// What the index says about a rule set.
struct Lookup {
  std::vector<Candidate> places;  // in order
  // For each shard, a rule for which it must be scanned.
  std::vector<std::optional<u32>> scanned_for;
};

// Calls `work` with each number below `count`.
void in_parallel(u64 count, const std::function<void(u64)>& work) {
  std::atomic<u64> next = 0;
  const auto take_turns = [&](unsigned /*thread*/) {
    for (u64 number = next++; number < count; number = next++) work(number);
  };
  const auto threads = unsigned(std::clamp<u64>(count / kShardsPerThread, 1, usable_cores()));
  ThreadPool(threads, take_turns, [&] { next = count; }).run(threads);
}

Lookup look_up(const indexing::Shards& shards, const rules::RuleSet& rules) {
  Lookup lookup{.scanned_for = std::vector<std::optional<u32>>(shards.size())};
  std::vector<indexing::Requirement> requirements;
  syntax::Forest forest;
  for (u32 rule = 0; rule < rules.size(); ++rule) {
    const Pattern pattern = rules.pattern(rule);
    std::optional<indexing::Requirement> requirement;
    if (!has(pattern.flags, Flags::combination | Flags::quiet)) {
      forest.clear_trees();
      const syntax::Parsed parsed = syntax::parse(pattern.text, pattern.flags, forest);
      requirement = indexing::requirement_of(forest.trees(), parsed.root,
                                             scan::distance_of(pattern), parsed.utf8);
    }
    if (!requirement) {
      std::ranges::fill(lookup.scanned_for, rule);
      return lookup;
    }
    requirements.push_back(std::move(*requirement));
  }

  std::vector<Candidates> found(shards.size());
  in_parallel(shards.size(), [&](u64 number) {
    found[number] = find_candidates(indexing::Shard(shards.catalog(), number), requirements);
  });
  for (u64 number = 0; number < shards.size(); ++number) {
    lookup.scanned_for[number] = found[number].too_common;
    lookup.places.insert(lookup.places.end(), found[number].places.begin(),
                         found[number].places.end());
    // No shard knows of a match that crosses the cut in a document, so each rule is tried there.
    const Hit first = shards.beginning(number);
    for (u32 rule = 0; rule < rules.size() && first.offset != 0; ++rule)
      lookup.places.push_back({first, rule});
  }
  std::ranges::sort(lookup.places);
  return lookup;
}

// Searches the documents of one kind: the sequences, or the others.
class KindSearch {
 public:
  KindSearch(const indexing::Shards& shards, const search::Job& job, DocumentText& text)
      : shards_(shards), text_(text), lookup_(look_up(shards, job.rules)), verifier_(job, text) {}

  // A rule for which the document must be scanned.
  [[nodiscard]] std::optional<u32> scanned_for(u64 document) const {
    for (u64 shard = shards_.shard_of({document, 0});
         shard < shards_.size() && shards_.beginning(shard).document <= document; ++shard) {
      if (lookup_.scanned_for[shard]) return lookup_.scanned_for[shard];
    }
    return std::nullopt;
  }

  Next search(u64 document, PatternListener& listener) {
    const auto places =
        equal_span(lookup_.places, document, [](const Candidate& c) { return c.hit.document; });
    const bool scanned = scanned_for(document).has_value();
    if ((places.empty() && !scanned) || listener.can_skip(document)) return Next::proceed;
    text_.open(document);
    if (scanned) {
      verifier_.scan_all();
    } else {
      for (const Candidate& place : places)
        verifier_.add_candidate(place.pattern, text_.offset_of(place.hit));
    }
    Next next = Next::proceed;
    verifier_.report(
        [&](const PatternMatch& match) {
          next = listener.found(match, text_);
          return listener.can_skip(document) ? Next::stop : next;
        },
        [&](u32 rule) { listener.limited(rule, document); });
    return next;
  }

 private:
  const indexing::Shards& shards_;
  DocumentText& text_;
  Lookup lookup_;
  Verifier verifier_;
};

}  // namespace

void find_patterns(const indexing::Shards& shards, const rules::Rulebook& rules,
                   std::optional<bool> overlapping, PatternListener& listener) {
  const search::Job job(rules, {.overlapping = overlapping});
  if (job.needs_blocks)
    throw Error("find cannot run combinations beside patterns that cannot stream; use scan");
  const indexing::Catalog& catalog = shards.catalog();
  DocumentText text(shards);
  KindSearch texts(shards, job, text);
  std::optional<KindSearch> sequences;
  if (catalog.has_parts()) sequences.emplace(shards, job.for_sequences(), text);
  const auto search_of = [&](u64 document) -> KindSearch& {
    return catalog.part(document).kind == indexing::DocumentKind::sequence ? *sequences : texts;
  };

  std::optional<u32> cause;
  u64 scanned_bytes = 0;
  for (u64 document = 0; document < catalog.counts().documents; ++document) {
    const std::optional<u32> rule = search_of(document).scanned_for(document);
    if (rule) scanned_bytes += catalog.part(document).size;
    if (!cause) cause = rule;
  }
  if (cause) listener.must_scan(*cause, scanned_bytes);
  for (u64 document = 0; document < catalog.counts().documents; ++document) {
    if (search_of(document).search(document, listener) == Next::stop) return;
  }
}

}  // namespace statelane::find
