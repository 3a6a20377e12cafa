#include "circuit/emit/examples.h"

#include <random>

namespace statelane::circuit {
namespace {

// Walks back from an accepting state.
class ExampleWalker {
 public:
  explicit ExampleWalker(const Automaton& automaton) : automaton_(automaton) {}

  std::string example(u32 number, std::size_t size) {
    std::string text;
    while (number != Automaton::kNever && text.size() < size) {
      const State& state = automaton_.states()[number];
      if (state.kind == State::Kind::negation) break;
      if (state.kind == State::Kind::string) {
        const auto labels = automaton_.strings[state.label];
        for (std::size_t i = labels.size(); i-- > 0;) text += member(labels[i]);
      } else if (state.consumes()) {
        for (u32 left = rounds(state); left > 0; --left) text += member(state.label);
      }
      number = state.kind == State::Kind::either && below(2) == 0 ? state.other : state.from;
    }
    text.resize(std::min(text.size(), size));
    return {text.rbegin(), text.rend()};
  }

  u32 below(std::size_t limit) { return random_() % limit; }

 private:
  u32 rounds(const State& state) {
    if (state.kind == State::Kind::loop) return 1 + below(3);
    if (state.kind == State::Kind::up_to) return 1 + below(state.count);
    return std::max(state.count, 1U);
  }

  char member(u32 label) {
    std::string members;
    automaton_.sets()[label].for_each([&](u8 byte) { members += static_cast<char>(byte); });
    return members[below(members.size())];
  }

  const Automaton& automaton_;
  std::mt19937 random_;  // with the default seed: the output must not vary
};

}  // namespace

std::vector<std::string> example_packets(const Automaton& automaton, std::size_t size) {
  constexpr std::size_t kLeastPackets = 16;
  ExampleWalker walker(automaton);
  std::vector<u32> states;
  while (states.size() < kLeastPackets) {
    states.insert(states.end(), automaton.accepting.begin(), automaton.accepting.end());
  }
  std::vector<std::string> packets;
  for (std::size_t done = 0; done < states.size() && size > 0; ++done) {
    // There may not be room for all, so they are drawn at random.
    std::swap(states[done], states[done + walker.below(states.size() - done)]);
    std::string packet = walker.example(states[done], size);
    if (packet.empty()) packet = "?";
    size -= packet.size();
    packets.push_back(packet);
    if (walker.below(4) != 0 || packet.size() > size) continue;
    packet[walker.below(packet.size())] ^= 0x20;
    size -= packet.size();
    packets.push_back(packet);
  }
  return packets;
}

}  // namespace statelane::circuit
