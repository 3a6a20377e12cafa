#include "search/overlaps.h"

#include <algorithm>

#include "syntax/facts.h"
#include "syntax/parser.h"

namespace statelane::search {
namespace {

bool has_assertion(const syntax::Trees& trees, const syntax::Node& node) {
  return node.kind == syntax::Kind::assertion || node.kind == syntax::Kind::look ||
         std::ranges::any_of(trees.children(node), [&](const syntax::Node& child) {
           return has_assertion(trees, child);
         });
}

}  // namespace

bool Overlaps::admit_overlapping(RuleCursor& state, scan::Span match) {
  if (!policy_of(state.rule).overlaps) return true;
  // After an empty match, the matcher still looks for a longer one at the same start.
  if (match.start != match.end) state.cursor = {match.start + 1};
  if (job_.overlap == Overlap::all) return true;

  const bool is_disjoint = match.start >= state.disjoint_end;
  const bool is_outermost = match.end > state.furthest_end;
  if (is_disjoint) state.disjoint_end = match.end;
  if (is_outermost) state.furthest_end = match.end;
  return is_disjoint || is_outermost;
}

const Overlaps::Policy& Overlaps::policy_of(u32 rule) {
  policies_.resize(job_.rules.size());
  std::optional<Policy>& known = policies_[rule];
  if (known) return *known;

  // With \K a match does not start where its attempt did, and \G ties it to the match before.
  const rules::Traits traits = job_.rules.traits(rule);
  if (traits.first_only || traits.moves_start || traits.chained) return known.emplace();
  const Pattern pattern = job_.rules.pattern(rule);
  forest_.clear_trees();
  const syntax::Parsed parsed = syntax::parse(pattern.text, pattern.flags, forest_);
  const syntax::Facts facts = syntax::facts_of(forest_.trees(), parsed.root);
  // With insertions and deletions each site matches in many overlapping ways, so only the best of
  // them is reported, as without overlaps.
  const bool has_sites = pattern.hamming_distance != 0 && !parsed.utf8 &&
                         facts.min_width == facts.max_width &&
                         !has_assertion(forest_.trees(), parsed.root);
  return known.emplace(
      Policy{!traits.approximate, facts.min_width == 0, has_sites ? facts.min_width : 0});
}

}  // namespace statelane::search
