// The compact suffix automaton is the suffix tree with equal subtrees merged. Its states are the
// nodes whose occurrences do not all follow the same byte; any other node is merged with the state
// that ends at the same offsets, which its first end and its number of occurrences identify. The
// tree is never built: one pass over the suffix array closes its nodes bottom-up.

#include "index/build/graph.h"

#include <divsufsort.h>

#include <algorithm>

namespace statelane::indexing {
namespace {

// The empty suffix comes first.
Scratch<u32> sort_suffixes(Bytes text) {
  Scratch<u32> suffixes(text.size() + 1);
  suffixes[0] = u32(text.size());
  if (divsufsort(text.data(), reinterpret_cast<saidx_t*>(&suffixes[1]), saidx_t(text.size())) != 0)
    throw std::bad_alloc();
  return suffixes;
}

u32 extend_match(Bytes text, u32 one, u32 other, u32 length) noexcept {
  const std::size_t most = text.size() - std::max(one, other);
  for (; length + 8 <= most; length += 8) {
    const u64 difference = load<u64>(&text[one + length]) ^ load<u64>(&text[other + length]);
    if (difference != 0) return length + std::countr_zero(difference) / 8;
  }
  while (length < most && text[one + length] == text[other + length]) ++length;
  return length;
}

// For every kSampleStep-th offset, what its suffix shares with the one that sorts before it. In the
// order of the text that falls by at most one a step, so the samples bound all the others, and
// they are few enough to stay in the cache.
constexpr u32 kSampleStep = 64;

Scratch<u32> sample_prefixes(Bytes text, const Scratch<u32>& suffixes) {
  Scratch<u32> samples(text.size() / kSampleStep + 1);
  for (u32 rank = 1; rank <= text.size(); ++rank) {
    if (suffixes[rank] % kSampleStep == 0)
      samples[suffixes[rank] / kSampleStep] = suffixes[rank - 1];
  }
  u32 length = 0;
  for (u32 at = 0; at < text.size(); at += kSampleStep) {
    u32& sample = samples[at / kSampleStep];
    length = extend_match(text, at, sample, u32(less_or_zero(length, kSampleStep)));
    sample = length;
  }
  return samples;
}

// Lists the states in the order of the tree. An edge's target is for now its occurrences.
class TreeWalk {
 public:
  TreeWalk(Bytes text, Graph& graph)
      : text_(text), graph_(graph), children_(text.size() + 1), open_(text.size() + 1) {}

  void run() {
    const Scratch<u32> suffixes = sort_suffixes(text_);
    const Scratch<u32> samples = sample_prefixes(text_, suffixes);
    const auto least_shared = [&](u32 start) {
      return u32(less_or_zero(samples[start / kSampleStep], start % kSampleStep));
    };
    const auto size = u32(text_.size());
    u32 top = 0;
    for (u32 rank = 0; rank <= size; ++rank) {
      samples.prefetch(suffixes[rank + 2 * kAhead] / kSampleStep);
      const u32 ahead = suffixes[rank + kAhead];
      prefetch_memory(text_.data() + ahead);
      prefetch_memory(text_.data() + std::min(ahead + least_shared(ahead) + 24, size));

      const u32 start = suffixes[rank];
      const u32 next = suffixes[rank + 1];
      const u32 depth = rank == size ? 0 : extend_match(text_, start, next, least_shared(next));
      children_[child_count_++] = {start, 1, size - start,
                                   start == 0 ? kMixed : u16{text_[start - 1]}};
      for (; open_[top].depth > depth; --top) {
        label_last_child(start + open_[top].depth);
        close(open_[top]);
      }
      label_last_child(start + depth);
      open_[top + 1] = {depth, child_count_ - 1};
      top += u32{open_[top].depth < depth};
    }
    close(open_[0]);
  }

 private:
  static constexpr u16 kMixed = 256;

  struct Node {
    u32 start;  // of its first occurrence
    u32 occurrences;
    u32 depth;
    u16 before;  // the byte before all its occurrences, or kMixed
    u8 label;
  };

  struct Open {
    u32 depth;
    u32 first_child;
  };

  // Any occurrence would do, but the text of the latest is in the cache.
  void label_last_child(std::size_t offset) noexcept {
    children_[child_count_ - 1].label = text_[std::min(offset, text_.size() - 1)];
  }

  void close(Open open) {
    const std::span<const Node> children(&children_[open.first_child], &children_[child_count_]);
    Node node{children[0].start, 0, open.depth, children[0].before};
    u32 differences = 0;
    for (const Node& child : children) {
      node.start = std::min(node.start, child.start);
      node.occurrences += child.occurrences;
      differences |= child.before ^ node.before;
    }
    if (differences != 0 || node.before == kMixed) {
      node.before = kMixed;
      add_state(node, children);
    }
    children_[open.first_child] = node;
    child_count_ = open.first_child + 1;
  }

  void add_state(const Node& node, std::span<const Node> children) {
    // A suffix that ends here sorts first.
    const bool final = children[0].depth == node.depth;
    if (final) children = children.subspan(1);
    // Writes to the fresh memory of both lists would else wait for it.
    graph_.edges.prefetch(graph_.edge_count + 2 * kAhead);
    graph_.states.prefetch(graph_.state_count + kAhead);
    Graph::Edge* edges = &graph_.edges[graph_.edge_count];
    u32 others = 1;
    for (const Node& child : children) {
      const u32 start = child.start + node.depth;
      u32 at = 0;
      if (child.start != node.start) {
        for (at = others++; at > 1 && edges[at - 1].target < child.occurrences; --at)
          edges[at] = edges[at - 1];
      }
      edges[at] = {start, child.label, child.depth - node.depth, child.occurrences};
    }
    // The way to the sink sheds an eighth of the occurrences a step, so it is short.
    const bool detour =
        !final && edges[others - 1].target > 1 && edges[0].target > node.occurrences / 8 * 7 + 7;
    graph_.states[graph_.state_count++] = {
        node.start + node.depth, node.occurrences, others, final, detour, graph_.edge_count, 0};
    graph_.edge_count += others;
  }

  Bytes text_;
  Graph& graph_;
  Scratch<Node> children_;  // of the open nodes
  Scratch<Open> open_;
  u32 child_count_ = 0;
};

// States are looked up in buckets of this many ends. Near the start of a text up to a dozen states
// share each end, and a larger bucket would reach past the lines that are prefetched.
constexpr u32 kBucketEnds = 2;

u64 order_of(u64 end, u64 occurrences) noexcept { return end << 32 | occurrences; }
u64 order_of(const Graph::State& state) noexcept { return order_of(state.end, state.occurrences); }

// Returns the first state of each bucket.
Scratch<u32> sort_states(Graph& graph, u32 text_size) {
  const Scratch<Graph::State> unsorted = std::move(graph.states);
  graph.states = Scratch<Graph::State>(graph.state_count);
  const u32 buckets = text_size / kBucketEnds + 1;
  const auto bucket_of = [&](u32 state) { return u32(unsorted[state].end) / kBucketEnds; };
  Scratch<u32> firsts(buckets + 1);
  for (u32 state = 0; state < graph.state_count; ++state) {
    firsts.prefetch(bucket_of(state + kAhead));
    ++firsts[bucket_of(state)];
  }
  for (u32 bucket = 1; bucket <= buckets; ++bucket) firsts[bucket] += firsts[bucket - 1];
  for (u32 state = 0; state < graph.state_count; ++state) {
    firsts.prefetch(bucket_of(state + 2 * kAhead));
    graph.states.prefetch(less_or_zero(firsts[bucket_of(state + kAhead)], 1));
    graph.states[--firsts[bucket_of(state)]] = unsorted[state];
  }
  for (u32 bucket = 0; bucket < buckets; ++bucket) {
    std::sort(&graph.states[firsts[bucket]], &graph.states[firsts[bucket + 1]],
              [](const auto& one, const auto& other) { return order_of(one) < order_of(other); });
  }
  return firsts;
}

void find_targets(Graph& graph, const Scratch<u32>& firsts) {
  const auto end_of = [&](u32 edge) { return graph.edges[edge].start + graph.edges[edge].length; };
  for (u32 number = 0; number < graph.edge_count; ++number) {
    firsts.prefetch(end_of(number + 2 * kAhead) / kBucketEnds);
    const u32 ahead = firsts[end_of(number + kAhead) / kBucketEnds];
    graph.states.prefetch(ahead);
    graph.states.prefetch(ahead + 4);

    Graph::Edge& edge = graph.edges[number];
    const u32 bucket = end_of(number) / kBucketEnds;
    const u64 wanted = order_of(end_of(number), edge.target);
    u32 target = firsts[bucket];
    for (u32 left = firsts[bucket + 1] - target; left > 1; left -= left / 2)
      target += order_of(graph.states[target + left / 2]) <= wanted ? left / 2 : 0;
    graph.states[target].reach = std::max(graph.states[target].reach, edge.length);
    edge.target = target;
  }
}

}  // namespace

Graph build_graph(Bytes text) {
  const auto size = u32(text.size());
  Graph graph{Scratch<Graph::State>(size + 1), Scratch<Graph::Edge>(2 * size)};
  TreeWalk(text, graph).run();
  graph.states[graph.state_count++] = {.end = size, .occurrences = 1, .final = true};
  find_targets(graph, sort_states(graph, size));
  return graph;
}

}  // namespace statelane::indexing
