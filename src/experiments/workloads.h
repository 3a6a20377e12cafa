// Real automata with their inputs, from the user's files. Everything throws Error.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "statelane/recognize/automaton.h"
#include "support/bytes.h"

namespace statelane::experiments {

struct Workload {
  std::string name;
  std::string title;
  std::string description;
  Automaton automaton;
  std::shared_ptr<const std::string> text;
  std::vector<std::string_view> strings;  // in the text
};

// The minimal DFA of a word list, on each word of a text.
[[nodiscard]] Workload dictionary_workload(const std::string& words, const std::string& text);
// The Aho-Corasick automaton of the rules that are fixed strings, on any bytes. Conditional rules,
// such as Snort's, give the fixed strings of their patterns.
[[nodiscard]] Workload intrusion_workload(const std::string& rules, const std::string& traffic);
// The Aho-Corasick automaton of `probes` pieces of a genome, on that genome.
[[nodiscard]] Workload dna_workload(const std::string& fasta, u32 probes, u64 seed);

// The complete DFA of the texts that end with one of the strings. It ignores ASCII case.
[[nodiscard]] Automaton aho_corasick(const std::vector<std::string>& strings);

}  // namespace statelane::experiments
