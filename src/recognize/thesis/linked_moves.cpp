// The algorithms `list` and `tree`. A state keeps only the moves that it has, each for a range of
// columns, so a sparse automaton takes far less memory than its table. The price is a search at
// every step. A state with the moves a->1, b-d->2 and x->3 is:
//
//     list:  a -> b-d -> x            tree:     b-d
//                                              |   |
//                                             a     x
//
// A list is a tree in which every node has one child, so one search serves both.

#include "recognize/thesis/engines.h"

namespace statelane::recognize {
namespace {

template <bool kTree>
class LinkedMoves final : public DfaEngine {
 public:
  explicit LinkedMoves(const Materials& materials)
      : DfaEngine(*materials.dfa, materials.coding), nodes_(1) {
    const automata::Graph graph = graph_from(dfa());
    nodes_.reserve(graph.arcs.size() + 1);
    for (u32 state = 0; state < graph.states(); ++state)
      roots_.push_back(link(graph.arcs_of(state)));
  }

  State walk(State from, Bytes units) override {
    return coding().wide() ? loop<u32>(from, units) : loop<u8>(from, units);
  }

  bool observe(Bytes units, Observer& observer) override {
    State state = dfa().start;
    for (std::size_t at = 0; at < units.size() && state != Dfa::kNone; at += coding().unit_size()) {
      observer.read_item(roots_, state);
      state = find(state, observer.read_column(coding(), &units[at]), [&](u32 node, bool found) {
        observer.read_item(nodes_, node);
        observer.branch(Observer::Site::hit, found);
      });
    }
    return dfa().accepts_in(state);
  }

 private:
  // Node 0 stands for "none".
  struct Node {
    u32 first = 0;
    u32 last = 0;
    State target = Dfa::kNone;
    std::array<u32, kTree ? 2 : 1> children{};  // the higher one is last
  };

  // Returns the root. A state's nodes are neighbours, so a search stays within a few cache lines.
  u32 link(std::span<const automata::Graph::Arc> arcs) {
    const auto root = static_cast<u32>(arcs.empty() ? 0 : nodes_.size());
    if constexpr (kTree) {
      if (arcs.empty()) return root;
      const std::size_t middle = arcs.size() / 2;
      add_node(arcs[middle]);
      const std::array children{link(arcs.first(middle)), link(arcs.subspan(middle + 1))};
      nodes_[root].children = children;
    } else {
      for (const automata::Graph::Arc& arc : arcs) {
        add_node(arc);
        if (&arc != &arcs.back()) nodes_.back().children = {static_cast<u32>(nodes_.size())};
      }
    }
    return root;
  }

  void add_node(const automata::Graph::Arc& arc) {
    nodes_.push_back({arc.first, arc.last, static_cast<State>(arc.target)});
  }

  // `visit` hears of each node, and whether it has the column.
  template <class Visit>
  [[nodiscard]] State find(State state, u32 column, Visit visit) const {
    for (u32 at = roots_[state]; at != 0;) {
      const Node& node = nodes_[at];
      const bool found = column - node.first <= node.last - node.first;
      visit(at, found);
      if (found) return node.target;
      at = node.children[kTree && column > node.last ? 1 : 0];
    }
    return Dfa::kNone;
  }

  template <class Unit>
  [[nodiscard]] State loop(State state, Bytes units) const {
    for (std::size_t at = 0; at < units.size() && state != Dfa::kNone; at += sizeof(Unit)) {
      state = find(state, coding().template column_at<Unit>(&units[at]), [](u32, bool) {});
    }
    return state;
  }

  std::vector<u32> roots_;  // by state
  std::vector<Node> nodes_;
};

}  // namespace

std::unique_ptr<DfaEngine> make_lists(const Materials& materials, Parameters& /*parameters*/) {
  return std::make_unique<LinkedMoves<false>>(materials);
}

std::unique_ptr<DfaEngine> make_trees(const Materials& materials, Parameters& /*parameters*/) {
  return std::make_unique<LinkedMoves<true>>(materials);
}

}  // namespace statelane::recognize
