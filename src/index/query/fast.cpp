// Searches the compact suffix automaton.
//
// An edge stands for a whole string but holds only its first byte and its length. The search takes
// the rest on trust, so that a step touches nothing but its state, and at the end it compares the
// string once with the text, at one occurrence of the path that it took.

#include <optional>

#include "index/query/automaton.h"
#include "index/query/stored_text.h"

namespace statelane::indexing {
namespace {

class FastAutomaton final : public SuffixAutomaton {
 public:
  explicit FastAutomaton(const Sections& sections)
      : SuffixAutomaton(sections), text_(sections), shortcuts_(sections[Section::shortcuts]) {
    shortcuts_.require(header().shortcut_bits <= 8);
  }

  [[nodiscard, gnu::flatten]] Locus search(Bytes string, Trail* trail) const override {
    const Branch first = entrance(string);
    Cursor cursor(stream(), first.state, trail);
    u64 depth = first.depth;
    while (depth < string.size()) {
      const std::optional<Cursor::Edge> edge = choose(cursor, string[depth]);
      if (!edge) return {};
      if (edge->to_sink) {
        depth += edge->target;
        if (!is_prefix(string, depth)) return {};
        return {1, depth == string.size(), kUnstoredSink, depth};
      }
      depth += edge->length;
      cursor.move_to(edge->target);
    }
    const u64 position = cursor.position();
    const Cursor::State state = cursor.state();
    if (!is_prefix(string, depth + way_out(cursor, state))) return {};
    return {state.occurrences, state.final && depth == string.size(), position, depth};
  }

  // Only the first byte of each edge is tested on the way, as in search().
  [[nodiscard]] bool search_classes(std::span<const ByteSet> classes, u64& steps,
                                    std::vector<Locus>& loci) const override {
    std::vector<Branch> branches{{stream().flip(header().root), 0}};
    for (; !branches.empty() && steps > 0; --steps) {
      const Branch branch = branches.back();
      branches.pop_back();
      if (branch.state == kUnstoredSink) {
        if (begins_with(classes, branch.depth))
          loci.push_back({1, false, branch.state, branch.depth});
        continue;
      }
      Cursor cursor(stream(), branch.state);
      const Cursor::State state = cursor.state();
      if (branch.depth < classes.size()) {
        follow_edges(cursor, state, branch.depth, classes[branch.depth], branches);
      } else if (begins_with(classes, branch.depth + way_out(cursor, state))) {
        loci.push_back({state.occurrences, false, branch.state, branch.depth});
      }
    }
    return branches.empty();
  }

  void copy_text(u64 start, std::span<u8> into) const override { text_.copy(start, into); }

 private:
  // The first few states branch the most, and a table leads past them.
  [[nodiscard]] Branch entrance(Bytes string) const {
    const Branch root{stream().flip(header().root), 0};
    const u32 length = header().shortcut_length;
    if (length == 0 || string.size() < length) return root;
    u64 key = 0;
    u32 all_ranks = 0;
    for (const u8 byte : string.first(length)) {
      key = key << header().shortcut_bits | text_.rank(byte);
      all_ranks |= text_.rank(byte);
    }
    if (all_ranks >> header().shortcut_bits != 0) return root;
    const u32 place = shortcuts_.at<u32>(key);
    return place == 0 ? root : Branch{stream().flip(place), length};
  }

  [[nodiscard]] static std::optional<Cursor::Edge> choose(Cursor& cursor, u8 byte) {
    const u32 edges = cursor.state().edges;
    for (u32 edge = 0; edge < edges; ++edge) {
      const Cursor::Head head = cursor.labelled_head(edge);
      if (head.label == byte) return cursor.edge(head);
      cursor.skip(head);
    }
    return std::nullopt;
  }

  // The length of some path to a final state. First edges lead to near neighbours in the stream.
  [[nodiscard]] static u64 way_out(Cursor& cursor, Cursor::State state) {
    u64 length = 0;
    while (!state.final) {
      Cursor::Edge chosen{};
      for (u32 edge = 0; edge < state.edges; ++edge) {
        const Cursor::Head head = cursor.labelled_head(edge);
        if (Cursor::leads_to_sink(head)) return length + cursor.edge(head).target;
        if (edge == (state.detour ? state.edges - 1 : 0)) {
          chosen = cursor.edge(head);
        } else {
          cursor.skip(head);
        }
      }
      length += chosen.length;
      cursor.move_to(chosen.target);
      state = cursor.state();
    }
    return length;
  }

  // Whether the text's suffix of this length begins with the string.
  [[nodiscard]] bool is_prefix(Bytes string, u64 suffix) const {
    stream().bits.require(suffix <= header().text_size);
    return suffix >= string.size() && text_.holds(header().text_size - suffix, string);
  }

  [[nodiscard]] bool begins_with(std::span<const ByteSet> classes, u64 suffix) const {
    stream().bits.require(suffix <= header().text_size);
    if (suffix < classes.size()) return false;
    std::vector<u8> bytes(classes.size());
    text_.copy(header().text_size - suffix, bytes);
    return std::ranges::equal(classes, bytes, &ByteSet::has);
  }

  // Appends where those edges of the state lead whose first byte is in `labels`.
  static void follow_edges(Cursor& cursor, Cursor::State state, u64 depth, const ByteSet& labels,
                           std::vector<Branch>& branches) {
    for (u32 number = 0; number < state.edges; ++number) {
      const Cursor::Head head = cursor.labelled_head(number);
      if (!labels.has(u8(head.label))) {
        cursor.skip(head);
        continue;
      }
      const Cursor::Edge edge = cursor.edge(head);
      branches.push_back(edge.to_sink ? Branch{kUnstoredSink, depth + edge.target}
                                      : Branch{edge.target, depth + edge.length});
    }
  }

  bool expand(Branch from, std::vector<Branch>& branches) const override {
    Cursor cursor(stream(), from.state);
    const Cursor::State state = cursor.state();
    follow_edges(cursor, state, from.depth, ByteSet::all(), branches);
    return state.final;
  }

  StoredText text_;
  Slice shortcuts_;
};

}  // namespace

std::unique_ptr<SuffixAutomaton> open_fast(const Sections& sections) {
  return std::make_unique<FastAutomaton>(sections);
}

}  // namespace statelane::indexing
