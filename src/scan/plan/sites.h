// Chooses a rule's sites: points in its tree, one of which every match passes, each with the keys
// that the text must have there. The cheapest choice wins, by the rates of the keys.
#pragma once

#include <optional>
#include <vector>

#include "scan/plan/paths.h"
#include "scan/plan/rates.h"
#include "syntax/facts.h"

namespace statelane::scan {

// How a key is looked for.
enum class Method : u8 { filter, at_start, at_end };

struct PlannedKey {
  Key key;  // its target is the site's node
  Method method = Method::filter;
  bool has_prefix = false;
  // For streams: the child of the root that holds the site, and the most bytes from the start of
  // that child to the end of the key.
  u16 reach = 0;
  u32 top = 0;

  // Whether a match that has passed the children before `top` at a pass's anchor has shown the
  // whole key in that pass, and no earlier one. Other rules can then share those children as a
  // Prefix.
  [[nodiscard]] bool allows_sharing(u32 history) const noexcept {
    return method == Method::filter && key.target.shift <= 0 && reach <= history;
  }
};

inline constexpr float kNoPlan = 1e9F;

struct RulePlan {
  float cost = 0;                // cycles for each byte of input
  std::vector<PlannedKey> keys;  // a site's are neighbours
  bool walked = false;           // if it has no keys; else it is swept
  float hit_cost = 0;            // the most that its hits have been seen to cost
  // If a key can end further into a match than a stream's history is long: the bytes that a match
  // has up to there. See Prefix.
  std::optional<ByteSet> far_bytes;
};

// What is known of the input, besides the sample.
struct Circumstances {
  float block_size = 1000;
  bool streaming = false;
  u32 history = 0;
  // In a stream, for each count of the root's first children, the rules that begin with the same.
  std::span<const u32> alike;
  // The shortest of the literal rules. Keys of this length cost the filters nothing more.
  u32 shortest_literal = Key::kMaxSize;
};

struct KeyPlace {
  u32 offset = 0;
  float cost = 0;
};

// The best place for a key in a text of 4 bytes or more, ending no later than `end`.
[[nodiscard]] KeyPlace best_place(Bytes text, std::size_t end, const Rates& rates,
                                  const Circumstances& circumstances);

class SitePlanner {
 public:
  SitePlanner(const syntax::Trees& trees, Columns& columns, Rates& rates,
              const Circumstances& circumstances)
      : trees_(trees),
        columns_(columns),
        rates_(rates),
        circumstances_(circumstances),
        finder_(trees_, columns) {}

  // Its cost is kNoPlan if the rule has no keys. `anchor_cost` is the least that a site at the
  // input's start or end is known to cost.
  [[nodiscard]] RulePlan plan(u32 root, float hit_cost, float anchor_cost);
  // Keys for a Prefix, which lie within a stream's history of a match's start. They come from the
  // first `nodes` children of the root, or with 0 from the whole tree.
  [[nodiscard]] RulePlan plan_near_start(u32 root, u32 nodes);
  // The cycles that it takes to ask, at the end of a write, whether a prefix of these bytes is
  // open.
  [[nodiscard]] float cost_of_asking(const ClassTest& bytes) const;

 private:
  // A place among the nodes of a sequence, or at a node that stands alone.
  struct Place {
    std::span<const syntax::Node> row;
    std::size_t at = 0;
    const syntax::Node* loop = nullptr;  // the repeat whose first round the row is
    const Place* outer = nullptr;
    syntax::Facts before;  // of all that precedes; only in a stream
    u64 into_top = 0;      // likewise, the most bytes since the root's child began

    [[nodiscard]] std::size_t top() const { return outer == nullptr ? at : outer->top(); }
    [[nodiscard]] const syntax::Node& node() const { return row[at]; }
    [[nodiscard]] bool has_prefix() const {
      return at > 0 || (outer != nullptr && outer->has_prefix());
    }
  };

  [[nodiscard]] RulePlan plan_node(const syntax::Node& node, const syntax::Node* loop,
                                   const Place* outer);
  [[nodiscard]] RulePlan plan_row(Place place);
  [[nodiscard]] float cost_of_asking(const ByteSet& bytes) const;
  void try_place(const Place& place, RulePlan& best);
  void try_line_start(const Place& place, RulePlan& best);
  void try_branches(const Place& place, RulePlan& best);
  void try_anchor(const Place& place, RulePlan& best);
  void try_anchored(const Place& place, std::span<const Path> paths, Method method, RulePlan& best);
  void try_text(const Place& place, RulePlan& best);
  void try_paths(const Place& place, const Path& start, int shift, std::size_t windows,
                 RulePlan& best);
  void try_keys(const Place& place, std::span<const Path> paths, int shift, std::size_t windows,
                RulePlan& best);
  [[nodiscard]] Paths paths_from(const Place& place, const Path& start, bool skip_node);
  [[nodiscard]] float cost_of(const Key& key, float ceiling);
  void add_key(const Place& place, Key key, int shift, Method method, RulePlan& plan) const;
  void offer(const Place& place, RulePlan& plan, RulePlan& best) const;

  syntax::Trees trees_;
  Columns& columns_;
  Rates& rates_;
  const Circumstances& circumstances_;
  PathFinder finder_;
  float hit_cost_ = 0;
  float anchor_cost_ = 0;
  bool only_near_ = false;
};

}  // namespace statelane::scan
