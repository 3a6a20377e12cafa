// A whole circuit, which both the Verilog and the model are made from.
//
// A byte passes these stages, a clock each:
//   0  waits for the next byte, if a rule looks at that
//   1  its column is read from `bytes`      } only with tables
//   2  its move is read                     }
//   3  the decoder and its classes are read
//   4  the netlist takes a step, and the matches are registered
//
// With several bytes a clock, a whole word passes them. Stage 2 is then one stage for each level of
// the tables, and each byte of the word has its own copy of every memory.
#pragma once

#include <optional>

#include "circuit/automaton.h"
#include "circuit/netlist.h"
#include "circuit/tables.h"
#include "statelane/circuit/circuit.h"

namespace statelane::circuit {

struct Design {
  CircuitOptions options;
  std::vector<Circuit::Output> outputs;
  u64 characters = 0;
  u64 nfa_states = 0;
  Automaton automaton;  // the MNFAU, or for the other kinds the NFA
  bool folds_case = false;

  FollowerKinds followers;
  std::optional<Tables> tables;
  Memory classes;  // by byte, a bit for each of the netlist's; it may have none
  Netlist netlist;

  // The registers that a byte passes between stage 0 and the netlist.
  [[nodiscard]] u32 stages() const noexcept {
    return tables ? 2 + std::max<u32>(1, tables->levels.size()) : 1;
  }
  [[nodiscard]] u32 width() const noexcept { return options.bytes_per_clock; }
  [[nodiscard]] u32 latency() const noexcept {
    return u32{followers.needs_next_byte()} + stages() + 1;
  }
  [[nodiscard]] u64 bits() const noexcept {
    return width() * (classes.bits() + (tables ? tables->bits() : 0));
  }
};

// Throws as Circuit::compile() does.
[[nodiscard]] Design design_of(const std::vector<Pattern>& patterns, const CircuitOptions& options);

}  // namespace statelane::circuit
