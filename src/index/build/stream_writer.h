// Writes a bit stream from its end to its beginning, so that an edge's target is always in place.
//
// The codes depend on the distances, and those on the codes. So a writer first rehearses: it only
// counts tokens, for a sample of the states at estimated places.
#pragma once

#include <algorithm>
#include <array>

#include "index/build/graph.h"
#include "index/build/prefix_code.h"
#include "index/build/shard_image.h"

namespace statelane::indexing {

class StreamWriter {
 public:
  // `labels` counts those that the rehearsal will not.
  StreamWriter(std::size_t text_size, Histogram labels)
      : capacity_(text_size * kMostWordsPerSymbol + 64), words_(capacity_), next_(capacity_) {
    histograms_.fill(Histogram(kTokenCount));
    histograms_[std::size_t(Section::label_code)] = std::move(labels);
  }

  // The bits so far.
  [[nodiscard]] u32 place() const noexcept { return place_; }

  // What follows stands for `weight` states.
  void rehearse_at(u32 place, u32 weight) noexcept {
    place_ = place;
    weight_ = weight;
  }

  void end_rehearsal() {
    for (std::size_t code = 0; code < kCodes; ++code) codes_[code] = PrefixCode(histograms_[code]);
    rehearse_at(0, 0);
    bases_.clear();
    block_ = ~0U;
    // A number of no bits may come last, and it too needs a byte to start in.
    put(0, 8);
  }

  void label(u32 token) { put_token(Section::label_code, token); }

  void state(const Graph::State& state) {
    const auto degree = u32(state.degree);
    if (degree >= kManyEdges) put(degree, kManyEdgesBits);
    const u32 width = put_number(u32(state.occurrences) - degree + 1);
    put_token(Section::state_code, width | std::min(degree, kManyEdges) << kWidthBits |
                                       (state.final ? kFinal : 0) | (state.detour ? kDetour : 0));
  }

  void inner_edge(std::size_t number, u32 target, u32 length) {
    put_edge(number, EdgeKind::inner, place_ - target, length);
  }

  // `near` is what `left` would be for the state's first edge, and much the same for its
  // neighbours.
  void sink_edge(std::size_t number, u32 left, u32 near) {
    if (place_ >> kBaseBlockBits != block_) {
      block_ = place_ >> kBaseBlockBits;
      bases_.resize(block_ + 1, near);
    }
    const u32 base = bases_.back();
    const bool above = left >= base;
    put_edge(number, above ? EdgeKind::above_base : EdgeKind::below_base,
             above ? left - base : base - left, 1);
  }

  // The root was written last.
  void finish(ShardImage& image) {
    image.header.root = place_;
    put(0, (32 - pending_bits_) % 32);
    image.set(Section::stream,
              stored_bytes(std::span<const u32>(&words_[next_], capacity_ - next_)));
    image.set(Section::bases, stored_bytes(bases_));
    for (std::size_t code = 0; code < kCodes; ++code)
      image.set(Section(code), stored_bytes(codes_[code].table()));
  }

 private:
  // A symbol brings at most one state, two edges and two more labels, even if all are escaped.
  static constexpr std::size_t kMostWordsPerSymbol = 8;
  static constexpr u32 kUsualTokenBits = 4;

  void put(u32 value, u32 bits) noexcept {
    place_ += bits;
    if (weight_ != 0) return;
    pending_ = pending_ << bits | value;
    pending_bits_ += bits;
    // Storing each time spares a branch that could not be predicted.
    const u32 full = pending_bits_ / 32;
    pending_bits_ %= 32;
    words_[next_ - 1] = u32(pending_ >> pending_bits_);
    next_ -= full;
  }

  // Returns its width.
  u32 put_number(u32 number) noexcept {
    const u32 width = std::bit_width(number | 1) - 1;
    put(number ^ 1U << width, width);
    return width;
  }

  void put_token(Section code, u32 token) {
    if (weight_ != 0) {
      histograms_[std::size_t(code)][token] += weight_;
      place_ += kUsualTokenBits;
      return;
    }
    const PrefixCode::Word word = codes_[std::size_t(code)][token];
    put(word.value, word.bits);
  }

  void put_edge(std::size_t number, EdgeKind kind, u32 distance, u32 length) {
    const u32 length_width = put_number(length);
    const u32 distance_width = put_number(distance + 1);
    put_token(number == 0 ? Section::first_edge_code : Section::other_edge_code,
              distance_width | length_width << kWidthBits | u32(kind) << kEdgeKindShift);
  }

  std::size_t capacity_;
  Scratch<u32> words_;
  std::size_t next_;  // the first of the words that are written
  u64 pending_ = 0;
  u32 pending_bits_ = 0;
  u32 place_ = 0;
  u32 weight_ = 0;  // not 0 in the rehearsal
  u32 block_ = ~0U;
  std::vector<u32> bases_;
  std::array<Histogram, kCodes> histograms_;
  std::array<PrefixCode, kCodes> codes_;
};

}  // namespace statelane::indexing
