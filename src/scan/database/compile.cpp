// Patterns to the flat block.
#include <algorithm>
#include <unordered_map>

#include "scan/database/distance.h"
#include "scan/database/image.h"
#include "scan/database/lower.h"
#include "scan/logic/combinations.h"
#include "support/checksum.h"

namespace statelane::scan {
namespace {

// A longer history finds more matches without carrying NFA states, but each stream stores it. So it
// grows by a byte with each rule that it would spare those states.
constexpr u64 kLeastHistory = 24;
constexpr u64 kMostHistory = 255;
// With errors, partial matches are many, so a string is kept in the history up to this length.
constexpr u64 kMostStringHistory = 32768;

// Pieces from all over a sample that is too long to keep.
std::vector<u8> thinned(Bytes sample) {
  if (sample.size() <= kSampleBytes) return {sample.begin(), sample.end()};
  constexpr std::size_t kPiece = 128;
  constexpr std::size_t kPieces = kSampleBytes / kPiece;
  std::vector<u8> kept;
  for (std::size_t i = 0; i < kPieces; ++i) {
    const Bytes piece = sample.subspan(sample.size() / kPieces * i, kPiece);
    kept.insert(kept.end(), piece.begin(), piece.end());
  }
  return kept;
}

class ImageBuilder {
 public:
  ImageBuilder(const std::vector<Pattern>& patterns, const CompileOptions& options)
      : patterns_(patterns), options_(options) {
    if (patterns.size() > kMaxRules) throw Error("there are too many patterns");
    header_.for_streams = options.streams ? 1 : 0;
  }

  std::vector<u8> build() {
    find_leaders();
    rules_.reserve(patterns_.size());
    for (u32 index = 0; index < patterns_.size(); ++index) add_rule(index, lower(index));
    for (u32 index = 0; index < patterns_.size(); ++index) add_extra(index);
    make_room_for_keys();
    if (widest_approximate_ != 0) {
      const u64 needed = std::min(widest_approximate_ + header_.delay, kMaxStreamReach);
      header_.history = std::max(header_.history, static_cast<u32>(needed));
    }
    if (header_.has_logic != 0) {
      const Combinations logic(patterns_, [this](const PatternError& error) { refuse(error); });
      header_.logic_size = static_cast<u32>(logic.state_size());
    }
    return write();
  }

 private:
  [[nodiscard]] u32 id_of(u32 index) const { return patterns_[index].id.value_or(index); }
  [[nodiscard]] u32 leader_of(u32 index) const {
    return leaders_.empty() ? kNone : leaders_[index];
  }

  void find_leaders() {
    delays_.resize(patterns_.size());
    bool ascending = true;
    for (u32 index = 1; index < patterns_.size(); ++index) {
      ascending = ascending && id_of(index - 1) < id_of(index);
    }
    if (ascending) return;
    leaders_.assign(patterns_.size(), kNone);
    std::unordered_map<u32, u32> first_with_id(patterns_.size());
    for (u32 index = 0; index < patterns_.size(); ++index) {
      const u32 first = first_with_id.try_emplace(id_of(index), index).first->second;
      if (first != index) leaders_[first] = leaders_[index] = first;
    }
  }

  void refuse(const PatternError& error) const {
    if (!options_.on_error) throw error;
    options_.on_error(error);
  }

  Lowered lower(u32 index) {
    const Pattern& pattern = patterns_[index];
    try {
      const u32 leader = leader_of(index);
      if (leader != kNone && has(pattern.flags, Flags::first_only) !=
                                 has(patterns_[leader].flags, Flags::first_only)) {
        throw PatternError("of the patterns with this id, only some report just the first match",
                           0);
      }
      const Lowered lowered = lowerer_.lower(pattern);
      if (options_.streams && !lowered.cannot_stream.empty()) {
        throw PatternError(std::string(lowered.cannot_stream), 0, PatternError::Kind::unsupported);
      }
      return lowered;
    } catch (const PatternError& error) {
      refuse(PatternError(error.what(), error.position(), error.kind(), index));
      return {};
    }
  }

  u32 add_source(const std::string& text) {
    if (sources_.size() + text.size() >= kNone) throw Error("the patterns are too large together");
    sources_ += text;
    return static_cast<u32>(sources_.size());
  }

  void add_rule(u32 index, const Lowered& lowered) {
    const Pattern& pattern = patterns_[index];
    rules_.push_back({.id = id_of(index),
                      .root = static_cast<u32>(forest_.add(lowered.root)),
                      .text_end = add_source(pattern.text),
                      .name_end = add_source(pattern.name),
                      .flags = static_cast<u16>(pattern.flags),
                      .traits = lowered.traits});
    if (pattern.hamming_distance != 0) rules_.back().traits |= Rule::kHamming;
    if (has(pattern.flags, Flags::quiet | Flags::combination)) header_.has_logic = 1;
    if (rules_.back().is(Rule::kUnscanned)) return;
    if (rules_.back().is(Rule::kFirstOnly)) header_.has_first_only = 1;
    header_.horizon = std::max(header_.horizon, pattern.max_offset);
    if (lowered.cannot_stream.empty()) return make_room_in_streams(index, lowered.facts);
    header_.cannot_stream = std::min(header_.cannot_stream, index);
  }

  void make_room_in_streams(u32 index, const syntax::Facts& facts) {
    const u64 useful = less_or_zero(facts.max_width + facts.overhang, 1);
    if (rules_[index].is(Rule::kApproximate)) {
      const bool string = facts.max_width <= std::min(kMostStringHistory, 4 * facts.min_width);
      if (string || facts.max_width <= kMostHistory) {
        widest_approximate_ = std::max(widest_approximate_, facts.max_width);
      }
    }
    useful_history_ = std::max(useful_history_, useful);
    if (useful > kLeastHistory && !rules_[index].is(Rule::kLiteral)) ++long_rules_;
    const u64 usual = std::min({useful_history_, kLeastHistory + long_rules_, kMostHistory});
    header_.history = static_cast<u32>(std::max({u64{header_.history}, usual, facts.reach_ahead}));
    header_.context = std::max(header_.context, static_cast<u32>(facts.reach_behind));
    header_.delay = std::max(header_.delay, static_cast<u32>(facts.overhang));
    Delay& delay = delay_of(index);
    delay.bytes = std::max(delay.bytes, static_cast<u32>(facts.overhang));
    // A later byte may yet give an earlier start, or an earlier first match.
    delay.waits = delay.waits || rules_[index].is(Rule::kStarts | Rule::kFirstOnly);
  }

  // In a stream, a literal's key lies within the history of its start. If many literals begin
  // alike, the history must reach to where they differ, or they would all have the same key.
  void make_room_for_keys() {
    constexpr std::size_t kCrowd = 16;
    constexpr std::size_t kEnoughToDiffer = 12;
    const syntax::Trees trees = forest_.trees();
    const std::size_t shared = less_or_zero(header_.history, kEnoughToDiffer / 2);
    std::vector<std::pair<u64, std::string_view>> texts;
    for (const Rule& rule : rules_) {
      const syntax::Node& root = trees.nodes[rule.root];
      if (!rule.is(Rule::kLiteral) || root.count <= header_.history + 1) continue;
      texts.emplace_back(checksum(trees.text_of(root).first(shared)), text_of(trees.text_of(root)));
    }
    std::sort(texts.begin(), texts.end());
    for (std::size_t i = kCrowd; i < texts.size(); ++i) {
      const auto& [hash, text] = texts[i];
      if (hash != texts[i - kCrowd].first) continue;
      const std::size_t alike =
          std::ranges::mismatch(text, texts[i - kCrowd].second).in1 - text.begin();
      const u64 needed =
          std::min<u64>({alike + kEnoughToDiffer, text.size() - 1, kMostStringHistory});
      header_.history = std::max(header_.history, static_cast<u32>(needed));
    }
  }

  void add_extra(u32 index) {
    const Pattern& pattern = patterns_[index];
    const Delay delay = delay_of(index);
    if (delay.waits && delay.bytes > 0) rules_[index].traits |= Rule::kWaits;
    const u32 distance = pattern.edit_distance != 0 && pattern.hamming_distance != 0
                             ? Extra::kBadDistance
                             : std::min(distance_of(pattern), Extra::kBadDistance);
    const Extra extra{pattern.min_offset, pattern.max_offset, pattern.min_length,
                      leader_of(index),   delay.bytes,        distance};
    if (extra == extras_.front()) return;
    if (extra != extras_.back()) extras_.push_back(extra);
    rules_[index].extra = static_cast<u32>(extras_.size() - 1);
  }

  std::vector<u8> write() {
    const syntax::Trees trees = forest_.trees();
    const std::vector<u8> sample = thinned(bytes_of(options_.sample));
    const std::array<std::span<const std::byte>, kSections> parts = {
        std::as_bytes(std::span(rules_)),   std::as_bytes(std::span(extras_)),
        std::as_bytes(std::span(sources_)), std::as_bytes(trees.nodes),
        std::as_bytes(trees.text),          std::as_bytes(trees.sets),
        std::as_bytes(trees.ranges),        std::as_bytes(std::span(sample))};
    header_.size = sizeof(Header);
    for (std::size_t i = 0; i < kSections; ++i) {
      header_.sections[i] = {header_.size, parts[i].size()};
      header_.size += (parts[i].size() + 7) / 8 * 8;
    }
    std::vector<u8> block(header_.size);
    for (std::size_t i = 0; i < kSections; ++i) {
      if (parts[i].empty()) continue;
      std::memcpy(&block[header_.sections[i].at], parts[i].data(), parts[i].size());
    }
    std::memcpy(block.data(), &header_, sizeof header_);
    header_.hash = checksum(Bytes(block).subspan(kHashedFrom));
    std::memcpy(block.data(), &header_, sizeof header_);
    return block;
  }

  // Shared by the rules with one id, so that a stream reports each of its ends once.
  struct Delay {
    u32 bytes = 0;
    bool waits = false;
  };
  Delay& delay_of(u32 index) { return delays_[std::min(index, leader_of(index))]; }

  const std::vector<Pattern>& patterns_;
  const CompileOptions& options_;
  syntax::Forest forest_;
  Lowerer lowerer_{forest_};
  Header header_;
  std::vector<Rule> rules_;
  std::vector<Extra> extras_{Extra{}};
  std::string sources_;
  std::vector<u32> leaders_;  // empty if no id is shared
  std::vector<Delay> delays_;
  u64 useful_history_ = 0;
  u64 long_rules_ = 0;
  u64 widest_approximate_ = 0;  // of those that the history is to hold whole
};

}  // namespace

std::vector<u8> compile_image(const std::vector<Pattern>& patterns, const CompileOptions& options) {
  return ImageBuilder(patterns, options).build();
}

}  // namespace statelane::scan
