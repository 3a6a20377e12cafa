#include "statelane/recognize/state_order.h"

#include <fmt/core.h>

#include <algorithm>

#include "recognize/automaton_parts.h"
#include "recognize/formats/fields.h"
#include "support/checksum.h"
#include "support/envelope.h"
#include "support/files.h"

namespace statelane {
namespace {

// A stored order is this, and then 4 bytes for each state.
struct OrderHeader {
  static constexpr std::array<char, 8> kMagic{'\x89', 'S', 'L', 'S', 'O', '\r', '\n', 0x1A};
  static constexpr u32 kVersion = 1;

  std::array<char, 8> magic = kMagic;
  u32 version = kVersion;
  u32 zero = 0;
  u64 checksum = 0;
  u64 fingerprint = 0;
};

constexpr Envelope kOrderEnvelope{"state order",
                                  "this is not a saved state order",
                                  {OrderHeader::kMagic.data(), OrderHeader::kMagic.size()},
                                  OrderHeader::kVersion,
                                  sizeof(OrderHeader)};

u64 fingerprint_of(const automata::Dfa& dfa) {
  const Bytes table(reinterpret_cast<const u8*>(dfa.next.data()), dfa.next.size() * sizeof(u32));
  return checksum(table, u64{dfa.columns()} << 32 | static_cast<u32>(dfa.start));
}

// The states that the sample visits, the most visited first.
template <class String, class ColumnOf>
std::vector<u32> by_visits(const automata::Dfa& dfa, std::span<const String> sample,
                           ColumnOf column_of) {
  std::vector<u64> visits(dfa.states());
  std::vector<u32> visited;
  for (const String& string : sample) {
    automata::Dfa::State state = dfa.start;
    for (std::size_t at = 0; at < string.size() && state != automata::Dfa::kNone; ++at) {
      if (visits[state]++ == 0) visited.push_back(state);
      state = dfa.step(state, column_of(string[at]));
    }
  }
  std::ranges::stable_sort(visited, [&](u32 a, u32 b) { return visits[a] > visits[b]; });
  return visited;
}

}  // namespace

StateOrder::StateOrder(const Automaton& automaton, std::span<const std::uint32_t> first) {
  const automata::Dfa& dfa = recognize::dfa_of(automaton);
  fingerprint_ = fingerprint_of(dfa);
  std::vector<bool> placed(dfa.states());
  states_.reserve(dfa.states());
  const auto place = [&](u32 state) {
    if (!placed[state]) states_.push_back(state);
    placed[state] = true;
  };
  for (const u32 state : first) {
    if (state >= dfa.states()) {
      throw Error(fmt::format("the order names state {}, but the states are 0 to {}", state,
                              dfa.states() - 1));
    }
    if (placed[state]) throw Error(fmt::format("the order names state {} twice", state));
    place(state);
  }
  if (states_.size() == dfa.states()) return;
  for (const u32 state : breadth_first(dfa)) place(state);
  for (u32 state = 0; state < dfa.states(); ++state) place(state);
}

StateOrder StateOrder::learn(const Automaton& automaton, std::span<const std::string_view> sample) {
  const automata::Dfa& dfa = recognize::dfa_of(automaton);
  const auto column_of = [&](char byte) { return dfa.alphabet.of_byte[static_cast<u8>(byte)]; };
  return StateOrder(automaton, by_visits(dfa, sample, column_of));
}

StateOrder StateOrder::learn(const Automaton& automaton,
                             std::span<const std::vector<std::uint32_t>> sample) {
  const automata::Dfa& dfa = recognize::dfa_of(automaton);
  const auto column_of = [&](u32 symbol) { return dfa.alphabet.of_symbol(symbol); };
  return StateOrder(automaton, by_visits(dfa, sample, column_of));
}

StateOrder StateOrder::parse(const Automaton& automaton, std::string_view text,
                             std::string_view file) {
  std::string spaced(text);
  std::ranges::replace(spaced, ',', ' ');
  std::vector<bool> named(recognize::dfa_of(automaton).states());
  std::vector<u32> states;
  for (recognize::FieldReader line(spaced, file); line.next();) {
    for (std::size_t field = 0; field < line.size() && !line[field].starts_with('#'); ++field) {
      const std::optional<u32> state = recognize::number_in(line[field]);
      if (!state)
        line.refuse(field, "this is not a saved state order, and {} is no state's number");
      if (*state >= named.size()) {
        line.refuse(
            field, fmt::format("there is no state {{}}; the states are 0 to {}", named.size() - 1));
      }
      if (named[*state]) line.refuse(field, "the order names state {} twice");
      named[*state] = true;
      states.push_back(*state);
    }
  }
  if (states.empty()) throw Error(fmt::format("{}: it names no state", file));
  return StateOrder(automaton, states);
}

StateOrder StateOrder::load(const Automaton& automaton, const std::string& path) {
  const std::vector<u8> bytes = read_whole_file(path);
  const auto fault = [&](std::string_view cause) {
    return FormatError(fmt::format("{}: {}", path, cause));
  };
  kOrderEnvelope.open(bytes, path);
  kOrderEnvelope.check_seal(bytes, path);
  const auto header = statelane::load<OrderHeader>(bytes.data());
  const automata::Dfa& dfa = recognize::dfa_of(automaton);
  if (header.fingerprint != fingerprint_of(dfa) ||
      bytes.size() - sizeof header != dfa.states() * sizeof(u32)) {
    throw fault("the state order is another automaton's");
  }
  std::vector<u32> states(dfa.states());
  std::memcpy(states.data(), bytes.data() + sizeof header, bytes.size() - sizeof header);
  try {
    return StateOrder(automaton, states);
  } catch (const Error& error) {
    throw fault(error.what());
  }
}

void StateOrder::save(const std::string& path) const {
  const OrderHeader header{.fingerprint = fingerprint_};
  std::vector<u8> bytes(sizeof header + states_.size() * sizeof(u32));
  std::memcpy(bytes.data(), &header, sizeof header);
  std::memcpy(bytes.data() + sizeof header, states_.data(), bytes.size() - sizeof header);
  Envelope::seal(bytes);
  replace_file(path, bytes);
}

bool StateOrder::fits(const Automaton& automaton) const {
  const std::optional<automata::Dfa>& dfa = automaton.parts().dfa;
  return dfa && dfa->states() == states_.size() && fingerprint_of(*dfa) == fingerprint_;
}

}  // namespace statelane
