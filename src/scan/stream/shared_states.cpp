#include "scan/stream/shared_states.h"

#include "automata/nfa.h"
#include "syntax/equality.h"

namespace statelane::scan {

const std::vector<u32>& SharedStates::rules_that_begin_like(Image image, u32 rule, u32 nodes) {
  if (const auto found = rules_.find({rule, nodes}); found != rules_.end()) return found->second;
  const syntax::Trees trees = image.trees();
  const auto beginning = trees.children(image.root(rule)).first(nodes);
  std::vector<u32> rules;
  for (u32 other = 0; other < image.size(); ++other) {
    const syntax::Node& root = image.root(other);
    if (root.kind == syntax::Kind::sequence && root.count >= nodes &&
        !image.rules()[other].is(Rule::kUnscanned | Rule::kApproximate | Rule::kStarts) &&
        syntax::are_equal(trees, beginning, trees.children(root).first(nodes))) {
      rules.push_back(other);
    }
  }
  bytes_ += memory_of(rules);
  return rules_[{rule, nodes}] = std::move(rules);
}

void SharedStates::spell_out(Image image, std::span<const Carried> shared,
                             std::vector<Carried>& carried) {
  const syntax::Trees trees = image.trees();
  for (const Carried& one : shared) {
    const auto children = trees.children(image.root(one.rule));
    u32 nodes = 0;
    for (u32 states = 0; states < one.state || nodes == 0;)
      states += automata::count_states(trees, children[nodes++]);
    for (const u32 rule : rules_that_begin_like(image, one.rule, nodes))
      carried.push_back({rule, one.state, 0});
  }
}

}  // namespace statelane::scan
