// Reads states and edges from a shard's bit stream.
#pragma once

#include <array>
#include <vector>

#include "index/format/region.h"
#include "index/format/tokens.h"

namespace statelane::indexing {

// A shard's header, and the sections that it lists.
class Sections {
 public:
  explicit Sections(const Region& region) : whole_(region), header_(whole_.at<ShardHeader>(0)) {}

  [[nodiscard]] const ShardHeader& header() const noexcept { return header_; }
  [[nodiscard]] Slice operator[](Section section) const {
    const ShardHeader::Span span = header_.sections[std::size_t(section)];
    return whole_.slice(span.offset, span.size);
  }

 private:
  Slice whole_;
  ShardHeader header_;
};

// A prefix code, decoded by the table that is stored.
class Decoder {
 public:
  struct Token {
    u32 value;
    u32 bits;
  };

  explicit Decoder(const Slice& table)
      : table_(table.bytes(0, table.size())), mask_(table.count<u16>() - 1) {
    table.require(std::has_single_bit(table.count<u16>()));
  }

  [[nodiscard]] Token operator()(u64 word) const noexcept {
    const u32 entry = load<u16>(table_.data() + (word & mask_) * sizeof(u16));
    const Token token{entry >> kCodeLengthBits, u32(low_bits(entry, kCodeLengthBits))};
    if (token.value != kEscapeToken) [[likely]]
      return token;
    return {u32(low_bits(word >> token.bits, kTokenBits)), token.bits + kTokenBits};
  }

 private:
  std::vector<u8> table_;
  u64 mask_;
};

struct BitStream {
  explicit BitStream(const Sections& sections)
      : bits(sections[Section::stream]),
        bases(sections[Section::bases]),
        labels(sections[Section::label_code]),
        states(sections[Section::state_code]),
        edges{Decoder(sections[Section::first_edge_code]),
              Decoder(sections[Section::other_edge_code])} {}

  // Turns a place, which counts from the end, into a position, and back.
  [[nodiscard]] u64 flip(u64 place) const noexcept { return bits.size() * 8 - place; }

  Slice bits;
  Slice bases;
  Decoder labels;
  Decoder states;
  std::array<Decoder, 2> edges;
};

// The positions at which the stream was read, for those who want to see them.
using Trail = std::vector<u64>;

// It has no way to move back, so every walk ends.
class Cursor {
 public:
  struct State {
    u32 edges;
    u32 occurrences;
    bool final;
    bool detour;
  };

  // An edge whose numbers are yet to be read.
  struct Head {
    u32 label;
    u32 token;
  };

  struct Edge {
    bool to_sink;
    u64 length;
    // A position; or for the sink, the symbols (fast) or the bits (small) that are left.
    u64 target;
  };

  Cursor(const BitStream& stream, u64 position, Trail* trail = nullptr) noexcept
      : stream_(stream), position_(position), trail_(trail) {}

  [[nodiscard]] u64 position() const noexcept { return position_; }

  void move_to(u64 position) {
    stream_.bits.require(position >= position_);
    position_ = position;
  }

  [[nodiscard]] u32 label() { return advance(stream_.labels(peek())); }

  [[nodiscard]] State state() {
    u64 word = peek();
    const Decoder::Token token = stream_.states(word);
    advance(token);
    u32 edges = token.value >> kWidthBits & kManyEdges;
    const u32 width = token.value & kWidthMask;
    word >>= token.bits;
    const auto surplus = u32(number(word, width) - 1);
    position_ += width;
    if (edges == kManyEdges) {
      edges = u32(low_bits(word >> width, kManyEdgesBits));
      position_ += kManyEdgesBits;
    }
    return {edges, edges + surplus, (token.value & kFinal) != 0, (token.value & kDetour) != 0};
  }

  // Of a state's edge with this number, in the fast layout.
  [[nodiscard]] Head labelled_head(u32 edge) {
    const u64 word = peek();
    const Decoder::Token label = stream_.labels(word);
    position_ += label.bits;
    return {label.value, advance(edge_code(edge)(word >> label.bits))};
  }

  // The same in the small layout.
  [[nodiscard]] Head head(u32 edge) { return {0, advance(edge_code(edge)(peek()))}; }

  void skip(Head head) noexcept { position_ += distance_width(head) + length_width(head); }

  [[nodiscard]] static bool leads_to_sink(Head head) noexcept {
    return kind(head) != EdgeKind::inner;
  }

  [[nodiscard]] Edge edge(Head head) {
    const u64 word = peek();
    const u64 distance = number(word, distance_width(head)) - 1;
    skip(head);
    if (!leads_to_sink(head))
      return {false, number(word >> distance_width(head), length_width(head)),
              position_ + distance};
    const u64 base = stream_.bases.at<u32>(stream_.flip(position_) >> kBaseBlockBits);
    return {true, 0, kind(head) == EdgeKind::above_base ? base + distance : base - distance};
  }

 private:
  [[nodiscard]] static u64 number(u64 word, u32 width) noexcept {
    return u64{1} << width | low_bits(word, width);
  }
  [[nodiscard]] static u32 distance_width(Head head) noexcept { return head.token & kWidthMask; }
  [[nodiscard]] static u32 length_width(Head head) noexcept {
    return head.token >> kWidthBits & kWidthMask;
  }
  [[nodiscard]] static EdgeKind kind(Head head) noexcept {
    return EdgeKind(head.token >> kEdgeKindShift);
  }
  [[nodiscard]] const Decoder& edge_code(u32 edge) const noexcept {
    return stream_.edges[edge == 0 ? 0 : 1];
  }

  [[nodiscard]] u64 peek() const {
    if (trail_ != nullptr) [[unlikely]]
      trail_->push_back(u64{position_});
    return stream_.bits.bits(position_);
  }

  u32 advance(Decoder::Token token) {
    stream_.bits.require(token.bits != 0);
    position_ += token.bits;
    return token.value;
  }

  const BitStream& stream_;
  u64 position_;
  Trail* trail_;
};

}  // namespace statelane::indexing
