// Plans what a stream must watch besides its keys: the prefixes of the rules whose keys lie far
// into a match. See Prefix.
#pragma once

#include <unordered_map>
#include <vector>

#include "scan/plan/plan.h"

namespace statelane::scan {

class PrefixPlanner {
 public:
  PrefixPlanner(const Image& image, Plan& plan) : image_(image), plan_(plan) {}

  // It is called for every rule before rules_alike() is for any. The result of that is for
  // Circumstances::alike, and lasts until the next call.
  void count_beginnings(u32 rule);
  [[nodiscard]] std::span<const u32> rules_alike(u32 rule);

  // Gives a rule with far keys its prefix. Returns whether that can be shared.
  bool add(u32 rule, const RulePlan& keys);
  // A swept rule has no keys at all.
  void add_swept(u32 rule);
  // Keys near the start of a prefix, one of which every open match of it has passed. If there are
  // none that cost less than asking at each write, it lists the prefix as keyless.
  [[nodiscard]] std::vector<PlannedKey> choose_keys(u32 prefix, SitePlanner sites,
                                                    float block_size);

 private:
  void hash_beginnings(u32 rule);
  [[nodiscard]] u32 shareable_nodes(u32 rule, const RulePlan& keys) const;
  [[nodiscard]] u32 shared_prefix(u32 rule, u32 nodes);

  const Image& image_;
  Plan& plan_;
  std::unordered_map<u64, u32> beginnings_;
  std::vector<u64> hashes_;
  std::vector<u32> alike_;
  std::unordered_multimap<u64, u32> by_hash_;
  std::vector<bool> is_swept_;  // by prefix
};

}  // namespace statelane::scan
