// The algorithm `hot`. A DFA's step must wait for the load of the step before it, so one walk
// leaves the processor idle. Here several walks, called lanes, take their steps in turn, and their
// loads overlap. With 8 lanes, a batch is read 8 strings at a time, and one long string as 8
// stretches.

#include <algorithm>
#include <numeric>

#include "recognize/fast/engines.h"

namespace statelane::recognize {
namespace {

class HotEngine final : public DfaEngine {
 public:
  HotEngine(const Materials& materials, std::shared_ptr<const HotTable> table, u32 lanes)
      : DfaEngine(*materials.dfa, materials.coding),
        table_(std::move(table)),
        start_(table_->id_of(dfa().start)),
        lanes_(lanes) {}

  State walk(State from, Bytes units) override {
    return table_->state_of(advance(table_->id_of(from), units));
  }

  bool accepts(Bytes units) override { return table_->verdicts()[advance(start_, units)] != 0; }

  bool observe(Bytes units, Observer& observer) override {
    if (lanes_ != 1) return DfaEngine::observe(units, observer);
    return table_->verdicts()[table_->observe(table_->id_of(dfa().start), units, coding(),
                                              observer)] != 0;
  }

  void classify(Strings strings, u8* verdicts) override {
    if (lanes_ == 1 || strings.size() < HotTable::kFewestLanes) {
      for (const std::string_view units : strings) *verdicts++ = accepts(bytes_of(units)) ? 1 : 0;
      return;
    }
    for (std::size_t at = 0; at < strings.size(); at += kSortedAtOnce) {
      classify_some(strings.subspan(at, std::min(kSortedAtOnce, strings.size() - at)),
                    verdicts + at);
    }
  }

 private:
  static constexpr std::size_t kSortedAtOnce = 2048;
  static constexpr std::size_t kLengths = 128;  // longer strings are not told apart
  // A stretch is compared with the true walk after each leg of this many bytes.
  static constexpr std::size_t kLeg = 64;
  static constexpr std::size_t kFewestLegs = 4;
  static constexpr std::size_t kMostLegs =
      127;  // odd, so that lanes read from different cache sets

  u32 advance(u32 id, Bytes units) {
    if (lanes_ == 1 || units.size() < kLeg * (1 + kFewestLegs * lanes_)) {
      return table_->walk(id, units);
    }
    return advance_far(id, units);
  }

  [[gnu::noinline]] u32 advance_far(u32 id, Bytes units) {
    // Most strings that fail do so early.
    id = table_->walk(id, units.first(kLeg));
    units = units.subspan(kLeg);
    while (id != HotTable::kSink) {
      const std::size_t legs = std::min(kMostLegs, units.size() / (kLeg * lanes_));
      if (legs < kFewestLegs) return table_->walk(id, units);
      id = walk_stretches(id, units.data(), legs);
      units = units.subspan(legs * kLeg * lanes_);
    }
    return id;
  }

  // Each lane but the first guesses the state that its stretch begins in. Most automata soon forget
  // where they began: once the true walk meets a lane's, the rest of that lane is true too.
  u32 walk_stretches(u32 id, const u8* units, std::size_t legs) {
    std::array<Lane, HotTable::kMostLanes> lanes;
    for (u32 i = 0; i < lanes_; ++i) lanes[i] = {units + i * legs * kLeg, 0, id, 0};
    passed_.resize(kMostLegs * lanes_);
    const HotTable::Lockstep lockstep = table_->lockstep(lanes_);
    for (std::size_t leg = 0; leg < legs; ++leg) {
      for (u32 i = 0; i < lanes_; ++i) passed_[leg * lanes_ + i] = lanes[i].id;
      lockstep(*table_, lanes.data(), leg * kLeg, (leg + 1) * kLeg);
    }
    for (u32 i = 0; i < lanes_ && id != HotTable::kSink; ++i) {
      std::size_t leg = 0;
      for (; leg < legs && id != passed_[leg * lanes_ + i]; ++leg) {
        id = table_->walk(id, {lanes[i].at + leg * kLeg, kLeg});
      }
      if (leg < legs) id = lanes[i].id;
    }
    return id;
  }

  // Strings of like length share a lockstep, so that its loop is full and its end is predicted.
  // What is left of the longer ones is sorted again.
  void classify_some(Strings strings, u8* verdicts) {
    sorted_.resize(std::max(sorted_.size(), strings.size()));
    unfinished_.resize(sorted_.size());
    std::size_t count = strings.size();
    sort_by_length(count, [&, start = start_](u32 i) {
      return Lane{bytes_of(strings[i]).data(), strings[i].size(), start, i};
    });
    // Rejected strings drop out between passes, so the first passes are short.
    for (std::size_t reach = kLengths;; reach = std::min<std::size_t>(4 * reach, 1 << 16)) {
      count = run_pass(count, reach, verdicts);
      if (count < HotTable::kFewestLanes) break;
      sort_by_length(count, [lanes = unfinished_.data()](u32 i) { return lanes[i]; });
    }
    for (const Lane& lane : std::span(unfinished_).first(count)) {
      verdicts[lane.string] = table_->verdicts()[advance(lane.id, {lane.at, lane.left})];
    }
  }

  template <class LaneOf>
  void sort_by_length(std::size_t count, LaneOf lane_of) {
    std::array<u32, kLengths + 1> places{};
    for (u32 i = 0; i < count; ++i) ++places[std::min(lane_of(i).left, kLengths)];
    std::exclusive_scan(places.begin(), places.end(), places.begin(), u32{0});
    Lane* const sorted = sorted_.data();
    for (u32 i = 0; i < count; ++i) {
      const Lane lane = lane_of(i);
      // In their new order, the processor cannot foresee the strings' addresses.
      __builtin_prefetch(lane.at);
      sorted[places[std::min(lane.left, kLengths)]++] = lane;
    }
  }

  // Takes the sorted lanes up to `reach` bytes on. Returns the number that are unfinished.
  std::size_t run_pass(std::size_t count, std::size_t reach, u8* verdicts) {
    const u8* const verdict_of = table_->verdicts();
    Lane* group = sorted_.data();
    Lane* const end = group + count;
    Lane* kept = unfinished_.data();
    for (u32 width = lanes_; width >= HotTable::kFewestLanes; width /= 2) {
      const HotTable::Lockstep lockstep = table_->lockstep(width);
      for (; end - group >= width; group += width) {
        std::size_t bytes = std::min(reach, group->left);
        if (bytes > kLengths) {
          for (const Lane& lane : std::span(group, width)) bytes = std::min(bytes, lane.left);
        }
        lockstep(*table_, group, 0, bytes);
        for (const Lane& lane : std::span(group, width))
          verdicts[lane.string] = verdict_of[lane.id];
        if (bytes < kLengths && group[width - 1].left == bytes) continue;
        for (const Lane& lane : std::span(group, width)) {
          *kept = {lane.at + bytes, lane.left - bytes, lane.id, lane.string};
          kept +=
              static_cast<int>(lane.left != bytes) & static_cast<int>(lane.id != HotTable::kSink);
        }
      }
    }
    return std::copy(group, end, kept) - unfinished_.data();
  }

  std::shared_ptr<const HotTable> table_;
  u32 start_;
  u32 lanes_;
  std::vector<Lane> sorted_;
  std::vector<Lane> unfinished_;
  std::vector<u32> passed_;  // each lane's id before each leg
};

}  // namespace

std::shared_ptr<const HotTable> make_hot_table(const Materials& materials) {
  return std::make_shared<const HotTable>(*materials.dfa, materials.coding,
                                          materials.order_or_usual().states());
}

// The longer a load takes, the more of them must overlap. Eight lanes' ids fit in registers.
u32 usual_lanes(const HotTable& table) noexcept {
  return table.size() <= 64 << 10 ? 8 : table.size() <= 1 << 20 ? 16 : 32;
}

std::unique_ptr<DfaEngine> hot_engine(const Materials& materials,
                                      std::shared_ptr<const HotTable> table, u32 lanes) {
  return std::make_unique<HotEngine>(materials, std::move(table), lanes);
}

std::unique_ptr<DfaEngine> make_hot(const Materials& materials, Parameters& parameters) {
  constexpr std::array<std::string_view, 5> kNames{"1", "4", "8", "16", "32"};
  constexpr std::array<u32, 5> kLanes{1, 4, 8, 16, 32};
  auto table = make_hot_table(materials);
  const std::size_t usual = std::ranges::find(kLanes, usual_lanes(*table)) - kLanes.begin();
  return hot_engine(materials, std::move(table), kLanes[parameters.choice("lanes", kNames, usual)]);
}

}  // namespace statelane::recognize
