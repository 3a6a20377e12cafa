// Searches the suffix automaton.
//
// All edges into a state have the same label, so the state holds it. Most states have one edge,
// to the next in the stream, and are nothing but their label; a run of those is a chain.

#include <algorithm>
#include <mutex>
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
    return locus_after(cursor, label, string.size());
  }

  [[nodiscard]] bool search_classes(std::span<const ByteSet> classes, u64& steps,
                                    std::vector<Locus>& loci) const override {
    // A path that has been read up to the label of its last state.
    struct Path {
      u64 position;
      u32 label;
      u32 length;
    };
    std::vector<Path> paths{{stream().flip(header().root), kBranches, 0}};
    for (; !paths.empty() && steps > 0; --steps) {
      const Path path = paths.back();
      paths.pop_back();
      Cursor cursor(stream(), path.position);
      const auto enter = [&](u64 position) {
        Cursor next(stream(), position);
        const u32 label = next.label();
        if (classes[path.length].has(u8(label)))
          paths.push_back({next.position(), label, path.length + 1});
      };
      if (path.length == classes.size()) {
        loci.push_back(locus_after(cursor, path.label, path.length));
      } else if (path.label < kBranches) {
        enter(path.position);
      } else {
        const u32 edges = cursor.state().edges;
        for (u32 number = 0; number < edges; ++number) enter(target(cursor, number));
      }
    }
    return paths.empty();
  }

  void copy_text(u64 start, std::span<u8> into) const override {
    const std::lock_guard lock(text_mutex_);
    if (text_.empty()) text_ = spell_text();
    stream().bits.require(start <= text_.size() && into.size() <= text_.size() - start);
    std::copy_n(text_.begin() + std::ptrdiff_t(start), into.size(), into.begin());
  }

 private:
  // `label` was the last to be read, and `length` labels were.
  [[nodiscard]] Locus locus_after(Cursor& cursor, u32 label, u64 length) const {
    const u64 depth = length + (label >= kBranches ? 0 : finish_chain(cursor));
    const u64 position = cursor.position();
    const Cursor::State state = cursor.state();
    return {state.occurrences, state.final && depth == length, position, depth};
  }

  // A state's first edge goes on with its first occurrence, so first edges spell the whole text.
  [[nodiscard]] std::vector<u8> spell_text() const {
    std::vector<u8> text(header().text_size);
    Cursor cursor(stream(), stream().flip(header().root));
    u32 label = kBranches;
    for (u8& byte : text) {
      if (label >= kBranches) {
        stream().bits.require(cursor.state().edges > 0);
        cursor.move_to(target(cursor, 0));
      }
      label = cursor.label();
      byte = u8(label);
    }
    return text;
  }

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
  mutable std::mutex text_mutex_;
  mutable std::vector<u8> text_;  // empty until it is first asked for
};

}  // namespace

std::unique_ptr<SuffixAutomaton> open_small(const Sections& sections) {
  return std::make_unique<SmallAutomaton>(sections);
}

}  // namespace statelane::indexing
