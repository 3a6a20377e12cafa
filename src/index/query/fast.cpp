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

  bool expand(Branch from, std::vector<Branch>& branches) const override {
    Cursor cursor(stream(), from.state);
    const Cursor::State state = cursor.state();
    for (u32 number = 0; number < state.edges; ++number) {
      const Cursor::Edge edge = cursor.edge(cursor.labelled_head(number));
      branches.push_back(edge.to_sink ? Branch{kUnstoredSink, from.depth + edge.target}
                                      : Branch{edge.target, from.depth + edge.length});
    }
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
