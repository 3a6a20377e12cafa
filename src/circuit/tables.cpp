#include "circuit/tables.h"

#include <numeric>

namespace statelane::circuit {
namespace {

// The paper's decoder has a bit for each string. But few strings can end together, so those that
// never do share a field, and are numbered within it.
struct Coding {
  explicit Coding(const Machine& machine) : codes(machine.signals) {
    std::vector<std::vector<u32>> announced_in(machine.signals);
    for (u32 number = 0; number < machine.announcements.size(); ++number) {
      for (const u32 signal : machine.announcements[number]) announced_in[signal].push_back(number);
    }
    std::vector<u32> order(machine.signals);
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](u32 signal) { return announced_in[signal].size(); });

    std::vector<std::vector<u32>> members;  // by field
    std::vector<std::vector<u32>> taken(machine.announcements.size());
    for (const u32 signal : order) {
      std::vector<bool> clashes(members.size() + 1);
      for (const u32 number : announced_in[signal]) {
        for (const u32 field : taken[number]) clashes[field] = true;
      }
      const std::size_t field = std::find(clashes.begin(), clashes.end(), false) - clashes.begin();
      if (field == members.size()) members.emplace_back();
      members[field].push_back(signal);
      for (const u32 number : announced_in[signal]) taken[number].push_back(field);
    }
    for (const std::vector<u32>& signals : members) {
      const Field field{width, bits_for(signals.size() + 1)};
      for (u32 i = 0; i < signals.size(); ++i) codes[signals[i]] = {field, i + 1};
      width = field.end();
    }
    width = std::max(width, 1U);
  }

  void write(std::span<const u32> signals, u32 address, Memory& decoder) const {
    for (const u32 signal : signals)
      decoder.write(address, codes[signal].field, codes[signal].value);
  }

  std::vector<Code> codes;
  u32 width = 0;
};

// The moves to states of some depths, as rows that are laid over each other.
class Overlay {
 public:
  // It has the moves from the depths `least` to `most` that lead to the depth `deep` or beyond.
  Overlay(const Machine& machine, u32 column_bits, u32 least, u32 most, u32 deep)
      : block_(1U << column_bits) {
    rows_.number_of({});
    std::vector<u32> moves;
    for (u32 state = 0; state < machine.dfa.states(); ++state) {
      moves.clear();
      if (machine.depth_of[state] >= least && machine.depth_of[state] <= most) {
        const auto row = machine.dfa.row(state);
        for (u32 column = 0; column < row.size(); ++column) {
          if (row[column] == automata::Dfa::kNone || machine.depth_of[row[column]] < deep) continue;
          moves.insert(moves.end(), {column, static_cast<u32>(row[column])});
        }
      }
      row_of_.push_back(rows_.number_of(moves));
    }
    place_rows();
  }

  [[nodiscard]] u32 words() const noexcept { return static_cast<u32>(full_.size()); }
  [[nodiscard]] u32 place_of(u32 state) const noexcept { return places_[row_of_[state]]; }

  template <class MoveTo>
  [[nodiscard]] Memory memory(const Tables& tables, MoveTo move_to) const {
    Memory result(words(), tables.tag().end());
    for (u32 row = 0; row < rows_.size(); ++row) {
      const auto moves = rows_[row];
      for (std::size_t at = 0; at < moves.size(); at += 2) {
        result.write(places_[row] ^ moves[at], tables.tag(), block_ | moves[at]);
        result.write(places_[row] ^ moves[at], tables.move(), move_to(moves[at + 1]));
      }
    }
    return result;
  }

 private:
  // First fit, the fullest rows first. Rows of one size go on from where the last one went, which
  // keeps the time linear.
  void place_rows() {
    std::vector<u32> order(rows_.size() - 1);
    std::iota(order.begin(), order.end(), 1);
    std::ranges::stable_sort(order, std::greater(), [&](u32 row) { return rows_[row].size(); });
    places_.resize(rows_.size());
    grow();
    grow();
    used_[0] = 1;
    std::size_t size = 0;
    u32 word = 0;
    for (const u32 row : order) {
      const auto moves = rows_[row];
      word = std::exchange(size, moves.size()) == moves.size() ? word & ~(block_ - 1) : 0;
      while (!fits(moves, word ^ moves.front())) {
        if (++word == words()) grow();
      }
      places_[row] = word ^ moves.front();
      used_[places_[row]] = 1;
      for (std::size_t at = 0; at < size; at += 2) full_[places_[row] ^ moves[at]] = 1;
    }
  }

  // No two rows have one place, so a word's tag tells whose it is.
  [[nodiscard]] bool fits(std::span<const u32> moves, u32 place) const {
    for (std::size_t at = 0; at < moves.size(); at += 2) {
      if (full_[place ^ moves[at]] != 0) return false;
    }
    return used_[place] == 0;
  }

  void grow() {
    full_.resize(full_.size() + block_);
    used_.resize(full_.size());
  }

  u32 block_;
  automata::ListNumbers<u32> rows_;  // each as columns and targets in turn
  std::vector<u32> row_of_;          // by state
  std::vector<u32> places_;          // by row
  std::vector<u8> full_;             // by word
  std::vector<u8> used_;             // by place
};

// Packed tables that have only their decoder so far.
Tables with_decoder(const Machine& machine, const Coding& coding) {
  Tables tables{true, machine.dfa.states(), bits_for(machine.dfa.columns())};
  tables.codes = coding.codes;
  tables.decoder = Memory(machine.announcements.size(), coding.width);
  for (u32 number = 0; number < machine.announcements.size(); ++number) {
    coding.write(machine.announcements[number], number, tables.decoder);
  }
  return tables;
}

Tables packed_tables(const Machine& machine, const Coding& coding) {
  Tables tables = with_decoder(machine, coding);
  const Overlay deep(machine, tables.column_bits, 2, ~u32{0}, 3);
  const Overlay pairs(machine, tables.column_bits, 1, 1, 2);
  tables.state_bits = bits_for(deep.words());
  const auto move_to = [&](u32 state) {
    return u64{machine.announcement_of[state]} << tables.state_bits | deep.place_of(state);
  };
  tables.moves = deep.memory(tables, move_to);
  tables.pairs = pairs.memory(tables, move_to);
  tables.bytes = Memory(256, tables.pair_row().end());
  for (u32 byte = 0; byte < 256; ++byte) {
    const u32 state = machine.dfa.row(0)[machine.column_of[byte]];
    tables.bytes.write(byte, tables.column(), machine.column_of[byte]);
    tables.bytes.write(byte, tables.single_move(), move_to(state));
    tables.bytes.write(byte, tables.pair_row(), pairs.place_of(state));
  }
  return tables;
}

u64 plain_bits(const Machine& machine, const Coding& coding) {
  const u32 column_bits = bits_for(machine.dfa.columns());
  const u64 states = machine.dfa.states();
  return machine.column_of.size() * column_bits +
         states * ((u64{bits_for(states)} << column_bits) + coding.width);
}

Tables plain_tables(const Machine& machine, const Coding& coding) {
  const automata::Dfa& dfa = machine.dfa;
  Tables tables{false, dfa.states(), bits_for(dfa.columns()), bits_for(dfa.states())};
  tables.codes = coding.codes;
  tables.decoder = Memory(dfa.states(), coding.width);
  tables.moves = Memory(tables.decoder.words() << tables.column_bits, tables.state_bits);
  for (u32 state = 0; state < dfa.states(); ++state) {
    coding.write(machine.announcements[machine.announcement_of[state]], state, tables.decoder);
    for (u32 column = 0; column < dfa.columns(); ++column) {
      tables.moves.write(state << tables.column_bits | column, tables.move(),
                         dfa.row(state)[column]);
    }
  }
  tables.bytes = Memory(machine.column_of.size(), tables.column_bits);
  for (u32 index = 0; index < machine.column_of.size(); ++index) {
    tables.bytes.write(index, tables.column(), machine.column_of[index]);
  }
  return tables;
}

}  // namespace

Tables tables_of(const Machine& machine) {
  const Coding coding(machine);
  if (!machine.depth_of.empty()) {
    Tables packed = packed_tables(machine, coding);
    if (packed.bits() < plain_bits(machine, coding)) return packed;
  }
  return plain_tables(machine, coding);
}

Tables levels_of(const Machine& machine) {
  Tables tables = with_decoder(machine, Coding(machine));
  const u32 levels = std::max(std::ranges::max(machine.depth_of), 1U);
  std::vector<Overlay> overlays;
  for (u32 depth = 0; depth <= levels; ++depth) {
    overlays.emplace_back(machine, tables.column_bits, depth, depth, 0);
    tables.state_bits = std::max(tables.state_bits, bits_for(overlays.back().words()));
  }
  tables.first_row = overlays.front().place_of(0);
  for (u32 depth = 0; depth < levels; ++depth) {
    tables.levels.push_back(overlays[depth].memory(tables, [&](u32 state) {
      return u64{machine.announcement_of[state]} << tables.state_bits |
             overlays[depth + 1].place_of(state);
    }));
  }
  tables.bytes = Memory(256, tables.column_bits);
  for (u32 byte = 0; byte < 256; ++byte)
    tables.bytes.write(byte, tables.column(), machine.column_of[byte]);
  return tables;
}

}  // namespace statelane::circuit
