// Compiles patterns to a circuit in Verilog that takes 1, 2 or 4 bytes a clock. See
// docs/circuits.md.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "statelane/error.h"
#include "statelane/export.h"
#include "statelane/pattern.h"

namespace statelane {

namespace circuit {
struct Design;
class Simulator;
}  // namespace circuit

struct CircuitOptions {
  enum class Kind {
    decomposed,  // an Aho-Corasick machine finds strings; shift registers and gates join them
    nfa,         // one flip-flop for each state
    dfa,         // one table
  };
  enum class Table {
    chip,   // in the FPGA's memory
    sram,   // behind a port for a synchronous SRAM
    logic,  // as case statements, like the smaller tables then
  };

  Kind kind = Kind::decomposed;
  Table table = Table::chip;
  // The module is NAME_matcher, and each file's name begins with NAME_.
  std::string name = "statelane";
  // For all tables together, wherever they are.
  std::uint64_t memory_bits = std::uint64_t{16} << 20;
  // If set, a pattern that cannot be used is passed to it and left out, rather than thrown.
  std::function<void(const PatternError&)> on_error;
  // 1, 2 or 4. Over 1, the kind cannot be a DFA, and the table cannot be in an SRAM.
  unsigned bytes_per_clock = 1;
};

class STATELANE_API Circuit {
 public:
  // One bit of the port `match`. Patterns that share an id share it, under the first one's name.
  struct Output {
    std::uint32_t id = 0;
    std::string name;
  };

  struct Figures {
    std::uint64_t characters = 0;  // the literal bytes and classes, as written
    std::uint64_t nfa_states = 0;
    std::uint64_t mnfau_states = 0;
    std::uint64_t strings = 0;         // distinct transition strings
    std::uint64_t machine_states = 0;  // of the Aho-Corasick machine or the DFA
    std::uint64_t on_chip_bits = 0;
    std::uint64_t off_chip_bits = 0;
    std::uint64_t estimated_luts = 0;  // of six inputs, shift registers included
    std::uint64_t estimated_flip_flops = 0;
    unsigned latency = 0;  // in clocks, from a byte to its matches
  };

  struct File {
    std::string name;
    std::string content;
  };

  // Throws PatternError, or Error if the set does not fit or an option is wrong.
  [[nodiscard]] static Circuit compile(const std::vector<Pattern>& patterns,
                                       const CircuitOptions& options = {});

  [[nodiscard]] const std::vector<Output>& outputs() const noexcept;
  [[nodiscard]] Figures figures() const;
  [[nodiscard]] std::string report() const;
  // For Graphviz: the MNFAU, or the NFA of the other kinds.
  [[nodiscard]] std::string dot() const;

  // The module, its memory images, the map of outputs, the report, and a testbench that sends
  // `packets`, by default examples of the patterns. Throws Error if one is empty or all too long.
  [[nodiscard]] std::vector<File> files(const std::vector<std::string>& packets = {}) const;
  // Writes those into a folder, which is made if need be. Throws Error.
  void save(const std::string& folder, const std::vector<std::string>& packets = {}) const;

 private:
  friend class CircuitModel;
  explicit Circuit(std::shared_ptr<const circuit::Design> design);

  std::shared_ptr<const circuit::Design> design_;
};

// The module's ports, clock by clock. It begins as after a reset.
class STATELANE_API CircuitModel {
 public:
  struct Inputs {
    bool valid = false;
    std::uint8_t data = 0;
    bool last = false;
    bool match_ready = true;
    bool reset = false;
    // With several bytes a clock: those after `data`, and how many bytes a packet's last word has.
    std::array<std::uint8_t, 3> more_data{};
    unsigned size = 1;
  };

  struct Outputs {
    bool ready = false;
    bool match_valid = false;
    bool match_last = false;
    // The bits that are set, ascending. With n outputs, a word's second byte has bits n to 2n - 1.
    std::vector<std::uint32_t> match;
  };

  explicit CircuitModel(const Circuit& circuit);
  CircuitModel(CircuitModel&& other) noexcept;
  CircuitModel& operator=(CircuitModel&& other) noexcept;
  ~CircuitModel();

  // One rising edge. Returns what the outputs show just before it.
  Outputs clock(const Inputs& inputs);

 private:
  std::shared_ptr<const circuit::Design> design_;
  std::unique_ptr<circuit::Simulator> simulator_;
};

}  // namespace statelane
