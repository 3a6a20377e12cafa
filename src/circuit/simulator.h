// A design's registers, clock by clock. It reads the same memories as the Verilog, and has the same
// stages; see design.h.
#pragma once

#include <array>
#include <deque>

#include "circuit/design.h"

namespace statelane::circuit {

// The state-transition part.
class NetlistState {
 public:
  explicit NetlistState(const Design& design);

  struct Byte {
    u8 data = 0;
    u32 follower_kind = 0;
    u32 decoder_address = 0;
  };
  struct Word {
    std::array<Byte, 4> bytes{};
    bool first = false;
  };

  // Returns the outputs that are set.
  std::vector<u32> step(const Word& word);
  void clear();

 private:
  // A shift register, which all taps of its source share.
  struct Ring {
    u32 source = 0;
    std::vector<bool> bits;
  };

  [[nodiscard]] bool value_of(u32 number, const Word& word) const;
  void remember(u32 number);

  const Design& design_;
  std::vector<u8> values_;
  std::vector<u32> registers_;  // the gates that remember, other than taps
  std::vector<u32> held_;       // by gate: a bit, a count, or a tap's ring
  std::vector<Ring> rings_;
  u64 steps_ = 0;
};

class Simulator {
 public:
  explicit Simulator(const Design& design)
      : design_(design), netlist_(design), stages_(design.stages()) {}

  CircuitModel::Outputs clock(const CircuitModel::Inputs& inputs);

 private:
  struct Stage : NetlistState::Word {
    u32 size = 0;
    bool valid = false;
    bool last = false;
  };

  [[nodiscard]] Stage admit(const CircuitModel::Inputs& inputs);
  void move_machine(Stage& stage);
  void look_up_levels(Stage& stage);

  const Design& design_;
  NetlistState netlist_;
  CircuitModel::Inputs waiting_;
  bool between_packets_ = true;
  std::vector<Stage> stages_;
  u32 state_ = 0;
  u32 pair_row_ = 0;
  std::deque<u32> columns_;  // of the last bytes, the newest first
  CircuitModel::Outputs shown_;
};

}  // namespace statelane::circuit
