#include "trial.h"

#include "statelane/scanner.h"
#include "support/generator.h"

namespace statelane::test {
namespace {

bool suits(const Pattern& pattern, Kind kind) {
  try {
    const u64 states = Circuit::compile({pattern}, {Kind::nfa}).figures().nfa_states;
    return kind == Kind::dfa ? states <= 14 : states <= 400;
  } catch (const PatternError& error) {
    if (error.kind() != PatternError::Kind::unsupported) throw;
    return false;
  }
}

}  // namespace

std::string Trial::text() const {
  std::string all;
  for (const Pattern& pattern : patterns) all += describe(pattern) + '\n';
  return all;
}

Trial random_trial(u64 seed, Kind kind) {
  Generator generator(seed);
  Random& random = generator.random();
  Trial trial;
  const std::size_t wanted = random.between(1, kind == Kind::dfa ? 3 : 12);
  while (trial.patterns.empty()) {
    const bool strings = random.one_in(4);
    for (Pattern& pattern : strings ? generator.strings(12, 2) : generator.patterns(24)) {
      if (trial.patterns.size() == wanted || !suits(pattern, kind)) continue;
      // Its id must not depend on which others are kept.
      if (!pattern.id) pattern.id = 100 + trial.patterns.size();
      trial.patterns.push_back(pattern);
    }
  }
  while (trial.packets.size() < 16) {
    std::string packet = random.one_in(2) ? generator.example(random.pick(trial.patterns))
                                          : generator.input(trial.patterns, random.skewed(1, 150));
    if (random.one_in(8)) packet += '\n';
    if (!packet.empty()) trial.packets.push_back(packet.substr(0, 300));
  }
  return trial;
}

Found scanned(const Trial& trial) {
  Scanner scanner(Database::compile(trial.patterns));
  Found found;
  for (std::size_t packet = 0; packet < trial.packets.size(); ++packet) {
    scanner.scan(trial.packets[packet],
                 [&](const Match& match) { found.emplace(packet, match.id, match.end); });
  }
  return found;
}

Found modelled(const Circuit& circuit, const std::vector<std::string>& packets,
               u32 bytes_per_clock) {
  CircuitModel model(circuit);
  Found found;
  u64 done = 0;
  u64 end = 0;
  const auto clock = [&](const CircuitModel::Inputs& inputs) {
    const CircuitModel::Outputs outputs = model.clock(inputs);
    const std::size_t count = circuit.outputs().size();
    for (const u32 bit : outputs.match)
      found.emplace(done, circuit.outputs()[bit % count].id, end + bit / count + 1);
    end += outputs.match_valid ? bytes_per_clock : 0;
    done += outputs.match_last;
    if (outputs.match_last) end = 0;
  };
  for (const std::string& packet : packets) {
    for (std::size_t at = 0; at < packet.size(); at += bytes_per_clock) {
      const std::string word = packet.substr(at, bytes_per_clock);
      CircuitModel::Inputs inputs{true, static_cast<u8>(word[0]),
                                  at + word.size() == packet.size()};
      std::ranges::copy(word.substr(1), inputs.more_data.begin());
      inputs.size = word.size();
      clock(inputs);
    }
  }
  for (unsigned left = circuit.figures().latency; left > 0; --left) clock({});
  return found;
}

}  // namespace statelane::test
