#include "scan/plan/plan.h"

namespace statelane::scan {

Key Choices::key_of_literal(Image image, u32 rule) const {
  const syntax::Node& node = image.root(rule);
  const Cut cut = cut_of(rule);
  const u8* const text = image.section<u8>(Section::text).data() + node.first + cut.offset;
  Key key;
  key.size = key.literal = cut.size;
  for (u32 k = 0; k < cut.size; ++k)
    key.columns[k] = column_of(text[k], node.mode == syntax::kCaseless);
  key.target = cut.size == node.count ? Target{rule | Target::kWhole, static_cast<int>(cut.size)}
                                      : Target{rule | Target::kPart, -static_cast<int>(cut.offset)};
  return key;
}

std::size_t Plan::memory() const noexcept {
  std::size_t bytes = sizeof(Plan) + filters.memory() + anchored_prefixes.memory() +
                      sweep_classes.memory() + choices.columns.memory() +
                      memory_of(sites, sweeps, walked, prefixes, keyless_prefixes, shared_prefix_of,
                                choices.by_rule, choices.trees);
  for (const Sweep& sweep : sweeps) bytes += memory_of(sweep.ops);
  for (const RulePlan& tree : choices.trees) bytes += memory_of(tree.keys);
  return bytes;
}

}  // namespace statelane::scan
