#include "index/build/layouts.h"

#include <algorithm>

#include "index/build/stream_writer.h"
#include "index/build/text_tables.h"

namespace statelane::indexing {
namespace {

constexpr u32 kUsualEdgeBits = 26;

// Asks for what the states ahead of this one will need.
template <class Layout>
void look_ahead(const Graph& graph, const Layout& layout, u32 state) noexcept {
  if (state < kAhead) return;
  const u32 first = graph.states[state - kAhead].first_edge;
  graph.edges.prefetch(first);
  graph.edges.prefetch(first + 3);
  for (const Graph::Edge& edge : graph.edges_of(state - kAhead / 2)) layout.prefetch(edge);
}

// Rehearses on runs of states, which keeps the bases true to life.
template <class Layout>
void rehearse(const Graph& graph, Layout& layout, StreamWriter& writer) {
  constexpr u32 kRun = 256;
  const u32 weight = std::clamp(graph.state_count >> 15, 1U, 32U);
  u32 place = 0;
  for (u32 state = graph.state_count; state-- > 0;) {
    if (state / kRun % weight == 0) {
      writer.rehearse_at(place, weight);
      layout.write_branching(state, writer);
    }
    place = layout.estimate(state, place + u32(graph.states[state].degree) * kUsualEdgeBits);
  }
  writer.end_rehearsal();
}

// A state is followed by its edges, each with its label. The sink is left out.
class FastLayout {
 public:
  FastLayout(const Graph& graph, Bytes text)
      : graph_(graph), text_(text), places_(graph.state_count) {}

  void write(ShardImage& image) {
    StreamWriter writer(text_.size(), Histogram(kTokenCount));
    rehearse(graph_, *this, writer);
    for (u32 state = graph_.sink(); state-- > 0;) {
      look_ahead(graph_, *this, state);
      write_branching(state, writer);
      places_[state] = writer.place();
    }
    writer.finish(image);
    image.header.states = graph_.state_count;
    image.header.transitions = graph_.edge_count;
    const Alphabet alphabet(text_);
    write_text(text_, alphabet, image);
    write_shortcuts(graph_, text_, alphabet, places_, image);
  }

  void prefetch(const Graph::Edge& edge) const noexcept { places_.prefetch(edge.target); }

  u32 estimate(u32 state, u32 place) noexcept { return places_[state] = place; }

  void write_branching(u32 state, StreamWriter& writer) const {
    const std::span<const Graph::Edge> edges = graph_.edges_of(state);
    for (std::size_t number = edges.size(); number-- > 0;) {
      const Graph::Edge& edge = edges[number];
      if (edge.target == graph_.sink()) {
        writer.sink_edge(number, edge.length, u32(text_.size() - edges[0].start));
      } else {
        writer.inner_edge(number, places_[edge.target], edge.length);
      }
      writer.label(edge.label);
    }
    writer.state(graph_.states[state]);
  }

 private:
  const Graph& graph_;
  Bytes text_;
  Scratch<u32> places_;
};

// The suffix automaton has each state of the compact one, and before it a chain that spells the
// longest edge into it. A shorter edge joins that chain on the way.
class SmallLayout {
 public:
  SmallLayout(const Graph& graph, Bytes text)
      : graph_(graph), text_(text), places_(graph.state_count), chain_bits_(text.size() + 1) {}

  void write(ShardImage& image) {
    const Histogram labels = count_labels();
    const PrefixCode code(labels);
    for (std::size_t at = 0; at < text_.size(); ++at)
      chain_bits_[at + 1] = chain_bits_[at] + code[text_[at]].bits;
    StreamWriter writer(text_.size(), labels);
    rehearse(graph_, *this, writer);
    for (u32 state = graph_.state_count; state-- > 0;) {
      look_ahead(graph_, *this, state);
      write_branching(state, writer);
      if (state != 0) write_chain(state, writer);
    }
    writer.finish(image);
    image.header.states = graph_.state_count + chain_states_;
    image.header.transitions = graph_.edge_count + chain_states_;
    image.set(Section::milestones, stored_bytes(milestones_));
  }

  void prefetch(const Graph::Edge& edge) const noexcept {
    places_.prefetch(edge.target);
    chain_bits_.prefetch(edge.start);
  }

  u32 estimate(u32 state, u32 place) noexcept {
    places_[state] = place;
    const Graph::State& own = graph_.states[state];
    return state == 0 ? place : entry(state, u32(own.end) - own.reach, own.reach);
  }

  void write_branching(u32 state, StreamWriter& writer) const {
    const std::span<const Graph::Edge> edges = graph_.edges_of(state);
    for (std::size_t number = edges.size(); number-- > 0;) {
      const Graph::Edge& edge = edges[number];
      const u32 target = entry(edge.target, edge.start, edge.length);
      if (edge.target == graph_.sink()) {
        const u32 start = edges[0].start;
        writer.sink_edge(number, target, entry(edge.target, start, u32(text_.size() - start)));
      } else {
        writer.inner_edge(number, target, 1);
      }
    }
    Graph::State own = graph_.states[state];
    own.detour = false;
    writer.state(own);
  }

 private:
  // The place of the state in which an edge of the compact automaton begins.
  [[nodiscard]] u32 entry(u32 target, u32 start, u32 length) const noexcept {
    return places_[target] + chain_bits_[start + length - 1] - chain_bits_[start];
  }

  [[nodiscard]] Histogram count_labels() const {
    Histogram labels(kTokenCount);
    for (u32 state = 1; state < graph_.state_count; ++state) {
      const Graph::State& own = graph_.states[state];
      ++labels[text_[own.end - 1] | kBranches];
      for (const u8 byte : text_.subspan(own.end - own.reach, own.reach - 1)) ++labels[byte];
    }
    return labels;
  }

  void write_chain(u32 state, StreamWriter& writer) {
    const Graph::State& own = graph_.states[state];
    writer.label(text_[own.end - 1] | kBranches);
    places_[state] = writer.place();
    for (u32 steps = 1; steps < own.reach; ++steps) {
      writer.label(text_[own.end - 1 - steps]);
      if (steps % kMilestoneSteps == 0)
        milestones_.push_back({writer.place(), steps, places_[state]});
    }
    chain_states_ += own.reach - 1;
  }

  const Graph& graph_;
  Bytes text_;
  Scratch<u32> places_;
  Scratch<u32> chain_bits_;  // of a chain that spells the text up to each offset
  std::vector<Milestone> milestones_;
  u32 chain_states_ = 0;
};

}  // namespace

void write_fast(const Graph& graph, Bytes text, ShardImage& image) {
  FastLayout(graph, text).write(image);
}

void write_small(const Graph& graph, Bytes text, ShardImage& image) {
  SmallLayout(graph, text).write(image);
}

}  // namespace statelane::indexing
