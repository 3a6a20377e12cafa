// Searches the suffix automaton.
//
// All edges into a state have the same label, so the state holds it. Most states have one edge,
// to the next in the stream, and are nothing but their label; a run of those is a chain.

#include <algorithm>
#include <optional>

#include "index/query/automaton.h"

namespace statelane::indexing {
namespace {

class SmallAutomaton final : public SuffixAutomaton {
 public:
  explicit SmallAutomaton(const Sections& sections)
      : SuffixAutomaton(sections), milestones_(sections[Section::milestones]) {}

  [[nodiscard]] Locus search(Bytes string, Trail* trail) const override {
    Cursor cursor(stream(), stream().flip(header().root), trail);
    u32 label = kBranches;
    for (const u8 byte : string) {
      const std::optional<u32> next = label >= kBranches ? choose(cursor, byte) : cursor.label();
      if (!next || u8(*next) != byte) return {};
      label = *next;
    }
    const u64 depth = string.size() + (label >= kBranches ? 0 : finish_chain(cursor));
    const u64 position = cursor.position();
    const Cursor::State state = cursor.state();
    return {state.occurrences, state.final && depth == string.size(), position, depth};
  }

 private:
  [[nodiscard]] u64 target(Cursor& cursor, u32 number) const {
    const Cursor::Edge edge = cursor.edge(cursor.head(number));
    return edge.to_sink ? stream().flip(edge.target) : edge.target;
  }

  // Visits the state's targets in the order of the stream, until one has the label.
  [[nodiscard]] std::optional<u32> choose(Cursor& cursor, u8 byte) const {
    std::array<u64, 1U << kManyEdgesBits> room;
    const std::span<u64> targets(room.data(), cursor.state().edges);
    for (u32 number = 0; number < targets.size(); ++number)
      targets[number] = target(cursor, number);
    std::ranges::sort(targets);
    for (const u64 position : targets) {
      cursor.move_to(position);
      const u32 label = cursor.label();
      if (u8(label) == byte) return label;
    }
    return std::nullopt;
  }

  // Reads labels up to that of a state that is on no chain, and returns how many.
  [[nodiscard]] u64 finish_chain(Cursor& cursor) const {
    // Most chains end before a search for their milestone would.
    constexpr u64 kPatience = 16;
    std::optional<Milestone> milestone;
    u64 steps = 1;
    for (; cursor.label() < kBranches; ++steps) {
      const u64 place = stream().flip(cursor.position());
      if (steps == kPatience) milestone = next_milestone(place);
      if (milestone && milestone->place == place) {
        steps += milestone->steps;
        cursor.move_to(stream().flip(milestone->end));
      }
    }
    return steps;
  }

  [[nodiscard]] std::optional<Milestone> next_milestone(u64 place) const {
    const u64 ahead = milestones_.partition_point<Milestone>(
        0, milestones_.count<Milestone>(),
        [&](const Milestone& milestone) { return milestone.place <= place; });
    if (ahead == 0) return std::nullopt;
    return milestones_.at<Milestone>(ahead - 1);
  }

  bool expand(Branch from, std::vector<Branch>& branches) const override {
    Cursor cursor(stream(), from.state);
    const Cursor::State state = cursor.state();
    for (u32 number = 0; number < state.edges; ++number) {
      Cursor chain(stream(), target(cursor, number));
      const u64 steps = finish_chain(chain);
      branches.push_back({chain.position(), from.depth + steps});
    }
    return state.final;
  }

  Slice milestones_;
};

}  // namespace

std::unique_ptr<SuffixAutomaton> open_small(const Sections& sections) {
  return std::make_unique<SmallAutomaton>(sections);
}

}  // namespace statelane::indexing
