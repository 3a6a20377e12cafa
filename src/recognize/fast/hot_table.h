// A DFA's table, stored by column, with its states in order of use and ids as narrow as they can
// be. A cache line then holds one symbol's moves for 16 to 64 hot states, where a row would hold
// one state's moves for symbols that mostly never come.
//
// Id 0 is a sink, and one more column takes symbols outside the alphabet there. So a step is one
// load with no test, and the steps of several lanes overlap in the processor.
#pragma once

#include <cstdlib>
#include <memory>

#include "recognize/engine.h"

namespace statelane::recognize {

// One walk of several that go on together.
struct Lane {
  const u8* at;
  std::size_t left;  // in bytes
  u32 id;
  u32 string;
};

class HotTable {
 public:
  static constexpr u32 kSink = 0;
  static constexpr u32 kFewestLanes = 4;
  static constexpr u32 kMostLanes = 32;

  // Takes each of a fixed number of lanes over its bytes `from` to `to`. Only the ids change.
  using Lockstep = void (*)(const HotTable& table, Lane* lanes, std::size_t from, std::size_t to);

  HotTable(const Dfa& dfa, const Coding& coding, std::span<const u32> order);

  [[nodiscard]] u32 id_of(State state) const noexcept { return ids_[state + 1]; }
  [[nodiscard]] State state_of(u32 id) const noexcept { return states_[id]; }
  // By id, 0 or 1.
  [[nodiscard]] const u8* verdicts() const noexcept { return verdicts_.data(); }
  [[nodiscard]] std::size_t size() const noexcept { return size_; }

  // It stops at the sink.
  [[nodiscard]] u32 walk(u32 id, Bytes units) const noexcept { return walk_(*this, id, units); }
  [[nodiscard]] u32 observe(u32 id, Bytes units, const Coding& coding, Observer& observer) const;
  // For a power of two, from kFewestLanes to kMostLanes.
  [[nodiscard]] Lockstep lockstep(u32 lanes) const noexcept {
    return locksteps_[std::countr_zero(lanes / kFewestLanes)];
  }

 private:
  struct Free {
    void operator()(void* memory) const noexcept { std::free(memory); }
  };

  template <class Id, class Unit>
  struct Kernels;
  template <class Id, class Unit>
  void build(const Dfa& dfa, const Coding& coding);

  std::vector<u32> ids_;  // by state + 1
  std::vector<State> states_;
  std::vector<u8> verdicts_;
  std::size_t size_ = 0;
  std::size_t id_size_ = 0;
  std::size_t stride_ = 0;  // in bytes, from one column to the next
  std::unique_ptr<u8, Free> entries_;
  std::array<const u8*, 256> columns_{};  // by unit of one byte
  u32 (*walk_)(const HotTable&, u32, Bytes) = nullptr;
  std::array<Lockstep, 4> locksteps_{};
};

}  // namespace statelane::recognize
