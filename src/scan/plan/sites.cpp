#include "scan/plan/sites.h"

#include <cmath>

#include "scan/pass/cost_model.h"

namespace statelane::scan {
namespace {

using syntax::Assertion;
using syntax::Kind;
using syntax::Node;

// No other site could save enough to pay for the search.
constexpr float kGoodEnough = 5e-5F;
// Of a long row of nodes, or of a long text.
constexpr std::size_t kMostPlaces = 64;
// A text this long holds a good key by itself.
constexpr u32 kLongText = 12;

bool is_assertion(const Node& node, Assertion assertion) {
  return node.kind == Kind::assertion && node.mode == static_cast<u8>(assertion);
}

Key key_at(const Path& path, std::size_t offset) {
  Key key(std::span(path.columns).subspan(offset, path.size - offset));
  if (key.literal < 4) key.size = std::min<u8>(key.size, Key::kShortSize);
  return key;
}

}  // namespace

KeyPlace best_place(Bytes text, std::size_t end, const Rates& rates,
                    const Circumstances& circumstances) {
  const std::size_t least = std::min<std::size_t>(
      {text.size(), end, std::clamp(circumstances.shortest_literal, 6U, 15U)});
  end = std::min(text.size(), end);
  KeyPlace best{0, kNoPlan};
  const auto try_offset = [&](std::size_t offset) {
    const Bytes key = text.subspan(offset, std::min(Key::kMaxSize, end - offset));
    const std::size_t sure = std::min(least, key.size());
    const std::size_t gram = sure >= 11 ? 8 : 4;
    // A stride of 4 looks up the grams at the first 4 offsets.
    float early = rates.of_gram(key.data(), gram) * cost::kCandidate;
    if (sure >= 7) early += rates.of_gram(key.data() + 3, gram) * cost::kCandidate;
    // A key that is the whole text needs no verifying.
    if (key.size() == text.size()) early /= 4;
    if (early >= best.cost) return;
    const float all = early + rates.of_text(key) * cost::kHit + cost::holding(key.size());
    if (all < best.cost) best = {static_cast<u32>(offset), all};
  };
  const std::size_t last = end - least;
  for (std::size_t offset = 0; offset <= last && best.cost > 2e-5F; offset += 1 + last / 12)
    try_offset(offset);
  // If all those are very common, as in a run of zeros, only the last bytes may tell it apart.
  constexpr float kVeryCommon = 0.25F;
  if (best.cost > kVeryCommon) {
    for (std::size_t offset = last; offset + 4 <= end; ++offset) try_offset(offset);
  }
  return best;
}

float SitePlanner::cost_of(const Key& key, float ceiling) {
  float sum = cost::holding(key.literal);
  if (sum >= ceiling) return kNoPlan;
  if (key.literal >= 4) {
    std::array<u8, 4> gram{};
    std::copy_n(key.columns.begin(), gram.size(), gram.begin());
    sum += rates_.of_gram(gram.data(), gram.size()) * cost::kCandidate;
  }
  return sum + rates_.of(key) * hit_cost_;
}

// `shift` leads from the key to the site.
void SitePlanner::add_key(const Place& place, Key key, int shift, Method method,
                          RulePlan& plan) const {
  key.target = {static_cast<u32>(&place.node() - trees_.nodes.data()), shift};
  const u64 reach = std::min<u64>(place.into_top + key.size - shift, 0xFFFF);
  plan.keys.push_back(
      {key, method, place.has_prefix(), static_cast<u16>(reach), static_cast<u32>(place.top())});
}

// The question ends quickly unless the last bytes of the text could all belong to the prefix.
float SitePlanner::cost_of_asking(const ByteSet& bytes) const {
  const float share = rates_.share(bytes);
  const float chance = std::pow(share, static_cast<float>(circumstances_.history) / 4);
  return cost::kPrefixGlance + chance * cost::kPrefixRun;
}

float SitePlanner::cost_of_asking(const ClassTest& bytes) const {
  ByteSet set;
  for (unsigned byte = 0; byte < 256; ++byte) {
    if (bytes.has(byte)) set.add(byte);
  }
  return cost_of_asking(set);
}

// In a stream, a key that can end more than the history past a match's start leaves a Prefix to
// watch.
void SitePlanner::offer(const Place& place, RulePlan& plan, RulePlan& best) const {
  if (plan.cost >= best.cost) return;
  if (circumstances_.streaming) {
    ByteSet bytes = place.before.alphabet;
    bool far = false;
    for (const PlannedKey& planned : plan.keys) {
      const int past_site = planned.key.size - planned.key.target.shift;
      far = far || place.before.max_width + past_site > circumstances_.history + 1;
      for (const Column column : planned.key.string()) bytes |= columns_.set(column);
      if (planned.key.target.shift < 0) bytes |= syntax::facts_of(trees_, place.node()).alphabet;
    }
    if (far && only_near_) return;
    if (far) {
      const auto& alike = circumstances_.alike;
      const bool shared = place.top() < alike.size() &&
                          std::ranges::all_of(plan.keys, [&](const PlannedKey& planned) {
                            return planned.allows_sharing(circumstances_.history);
                          });
      const auto sharers = static_cast<float>(shared ? alike[place.top()] : 1);
      plan.cost += cost_of_asking(bytes) / circumstances_.block_size / sharers;
      plan.far_bytes = bytes;
    }
  }
  if (plan.cost < best.cost) best = std::move(plan);
}

Paths SitePlanner::paths_from(const Place& place, const Path& start, bool skip_node) {
  Paths paths{start};
  for (const Place* level = &place; level != nullptr && any_open(paths); level = level->outer) {
    const std::size_t first = level->at + (level != &place || skip_node ? 1 : 0);
    for (std::size_t i = first; i < level->row.size() && any_open(paths); ++i) {
      finder_.extend(paths, level->row[i]);
    }
    if (const Node* loop = level->loop) {
      const u32 max = loop->max == syntax::kUnbounded ? loop->max : loop->max - 1;
      finder_.repeat(paths, trees_.child(*loop), loop->count - 1, max);
    }
  }
  return paths;
}

// One key for each path, from the best of its first `windows` offsets.
void SitePlanner::try_keys(const Place& place, std::span<const Path> paths, int shift,
                           std::size_t windows, RulePlan& best) {
  RulePlan plan;
  for (const Path& path : paths) {
    KeyPlace window{0, kNoPlan};
    for (u32 offset = 0; offset < std::min<std::size_t>(windows, path.size); ++offset) {
      const float cost = cost_of(key_at(path, offset), std::min(window.cost, best.cost));
      if (cost < 0.9F * window.cost) window = {offset, cost};
    }
    if (window.cost >= best.cost) return;
    const Key key = key_at(path, window.offset);
    const int key_shift = shift - static_cast<int>(window.offset);
    const auto repeats = [&](const PlannedKey& other) {
      return other.key.columns == key.columns && other.key.size == key.size &&
             other.key.target.shift == key_shift;
    };
    if (std::any_of(plan.keys.begin(), plan.keys.end(), repeats)) continue;
    add_key(place, key, key_shift, Method::filter, plan);
    plan.cost += window.cost;
    if (plan.cost >= best.cost) return;
  }
  offer(place, plan, best);
}

// `start` holds the columns before the place's node, or if `shift` is not its size, the last of
// that node's own.
void SitePlanner::try_paths(const Place& place, const Path& start, int shift, std::size_t windows,
                            RulePlan& best) {
  finder_.set_enough(windows + Key::kShortSize - 1);
  const Paths paths = paths_from(place, start, shift != start.size);
  try_keys(place, paths, shift, windows, best);
  if (paths.size() == 1) return;
  const Path all = finder_.merged(paths);
  try_keys(place, {&all, 1}, shift, windows, best);
}

void SitePlanner::try_text(const Place& place, RulePlan& best) {
  const Bytes text = trees_.text_of(place.node());
  const bool caseless = place.node().mode == syntax::kCaseless;
  const auto path_of = [caseless](Bytes bytes) {
    Path path;
    for (const u8 byte : bytes) path.append(column_of(byte, caseless));
    return path;
  };
  std::size_t end = text.size();
  if (circumstances_.streaming && place.before.max_width + kLongText <= circumstances_.history) {
    end = circumstances_.history + 1 - place.before.max_width;
  }
  const KeyPlace window = best_place(text, end, rates_, circumstances_);
  const Path path = path_of(text.subspan(
      window.offset, std::min({Key::kMaxSize, text.size() - window.offset, end - window.offset})));
  try_keys(place, {&path, 1}, -static_cast<int>(window.offset), 1, best);
  if (best.cost < kGoodEnough) return;
  constexpr std::size_t kLast = Key::kShortSize - 1;
  try_paths(place, path_of(text.last(kLast)), -static_cast<int>(text.size() - kLast), kLast, best);
}

void SitePlanner::try_anchored(const Place& place, std::span<const Path> paths, Method method,
                               RulePlan& best) {
  RulePlan plan{.cost = anchor_cost_};
  for (Path path : paths) {
    path.size = std::min<u8>(path.size, Key::kShortSize);
    const float for_block = rates_.of(key_at(path, 0)) * hit_cost_;
    plan.cost +=
        (for_block + (plan.keys.empty() ? 0 : cost::kAnchoredKey)) / circumstances_.block_size;
    if (method == Method::at_end) {
      // Its filter takes the last 8 bytes, so the key must have all 8 columns.
      const auto missing = static_cast<std::ptrdiff_t>(Key::kShortSize - path.size);
      std::copy_backward(path.columns.begin(), path.columns.begin() + path.size,
                         path.columns.begin() + Key::kShortSize);
      std::fill_n(path.columns.begin(), missing, columns_.of(ByteSet::all()));
      path.size = Key::kShortSize;
    }
    add_key(place, key_at(path, 0), 0, method, plan);
  }
  if (plan.cost < best.cost) best = std::move(plan);
}

void SitePlanner::try_anchor(const Place& place, RulePlan& best) {
  const bool at_start = is_assertion(place.node(), Assertion::text_start);
  const bool at_end = is_assertion(place.node(), Assertion::text_end) ||
                      is_assertion(place.node(), Assertion::last_line_end);
  if (!at_start && (!at_end || circumstances_.streaming)) return;
  finder_.set_enough(Key::kShortSize);
  if (at_end) {
    const Path path = finder_.ending(place.row.first(place.at), Key::kShortSize);
    return try_anchored(place, {&path, 1}, Method::at_end, best);
  }
  const Paths paths = paths_from(place, {}, false);
  const Path all = finder_.merged(paths);
  try_anchored(place, {&all, 1}, Method::at_start, best);
  if (paths.size() > 1) try_anchored(place, paths, Method::at_start, best);
}

// `(?m)^x` has a newline before its x, or else is at the start of the input. A stream's filters do
// not see the byte before its floor, so this is for blocks.
void SitePlanner::try_line_start(const Place& place, RulePlan& best) {
  if (circumstances_.streaming || !is_assertion(place.node(), Assertion::line_start)) return;
  RulePlan at_start{.cost = kNoPlan};
  finder_.set_enough(Key::kShortSize);
  const Path all = finder_.merged(paths_from(place, {}, false));
  try_anchored(place, {&all, 1}, Method::at_start, at_start);
  // The keys must begin with the newline. Later ones are tried at the places that follow.
  RulePlan plan{.cost = best.cost - at_start.cost};
  Path newline;
  newline.append('\n');
  try_paths(place, newline, 1, 1, plan);
  if (plan.keys.empty()) return;
  plan.keys.insert(plan.keys.end(), at_start.keys.begin(), at_start.keys.end());
  plan.cost += at_start.cost;
  best = std::move(plan);
}

void SitePlanner::try_branches(const Place& place, RulePlan& best) {
  RulePlan sum;
  for (const Node& branch : trees_.children(place.node())) {
    const RulePlan plan = plan_node(branch, nullptr, &place);
    sum.cost += plan.cost;
    if (sum.cost >= best.cost) return;
    sum.keys.insert(sum.keys.end(), plan.keys.begin(), plan.keys.end());
    if (plan.far_bytes) sum.far_bytes = sum.far_bytes.value_or(ByteSet{}) | *plan.far_bytes;
  }
  best = std::move(sum);
}

void SitePlanner::try_place(const Place& place, RulePlan& best) {
  const Node& node = place.node();
  if (node.kind == Kind::assertion || node.kind == Kind::look) {
    try_line_start(place, best);
    if (place.at + 1 < place.row.size()) return;
  } else if (node.kind == Kind::choice) {
    try_branches(place, best);
  } else if (node.kind == Kind::repeat && node.count > 0) {
    const Node& body = trees_.child(node);
    if (body.kind != Kind::byte_class && body.kind != Kind::char_class) {
      RulePlan plan = plan_node(body, &node, &place);
      if (plan.cost < best.cost) best = std::move(plan);
      return;
    }
  } else if (node.kind == Kind::text && node.count >= kLongText) {
    return try_text(place, best);
  }
  if (best.cost < kGoodEnough || (node.kind == Kind::choice && best.cost < cost::kClassKey)) return;
  // Keys that begin in the node before were tried there, unless it is a long or variable repeat.
  const bool after_repeat = place.at > 0 && place.row[place.at - 1].kind == Kind::repeat;
  const Path start = after_repeat
                         ? finder_.ending(place.row.subspan(place.at - 1, 1), Key::kShortSize - 1)
                         : Path{};
  try_paths(place, start, start.size, start.size + (node.kind == Kind::text ? node.count : 1),
            best);
}

RulePlan SitePlanner::plan_row(Place place) {
  RulePlan best{.cost = kNoPlan};
  for (; place.at < place.row.size(); ++place.at) try_anchor(place, best);
  if (place.outer != nullptr) {
    place.before = place.outer->before;
    place.into_top = place.outer->into_top;
  }
  const std::size_t places = std::min(place.row.size(), kMostPlaces);
  for (place.at = 0; place.at < places && best.cost > kGoodEnough; ++place.at) {
    try_place(place, best);
    if (!circumstances_.streaming) continue;
    const syntax::Facts facts = syntax::facts_of(trees_, place.node());
    place.before.append(facts);
    if (place.outer != nullptr)
      place.into_top = std::min(place.into_top + facts.max_width, syntax::kEndless);
    if (only_near_ && place.before.max_width > circumstances_.history) break;
  }
  return best;
}

RulePlan SitePlanner::plan_node(const Node& node, const Node* loop, const Place* outer) {
  const bool many = node.kind == Kind::sequence && node.count > 0;
  return plan_row({many ? trees_.children(node) : std::span(&node, 1), 0, loop, outer});
}

RulePlan SitePlanner::plan_near_start(u32 root, u32 nodes) {
  hit_cost_ = 2 * cost::kLiteralHit;
  only_near_ = true;
  if (nodes == 0) return plan_node(trees_.nodes[root], nullptr, nullptr);
  return plan_row({trees_.children(trees_.nodes[root]).first(nodes)});
}

RulePlan SitePlanner::plan(u32 root, float hit_cost, float anchor_cost) {
  hit_cost_ = hit_cost;
  anchor_cost_ = anchor_cost;
  return plan_node(trees_.nodes[root], nullptr, nullptr);
}

}  // namespace statelane::scan
