#include "experiments/workloads.h"

#include <fmt/core.h>

#include <random>

#include "inputs/sample.h"
#include "recognize/automaton_parts.h"
#include "rules/conditions/conditions.h"
#include "rules/conditions/regex.h"
#include "rules/formats.h"
#include "rules/lines.h"
#include "rules/rulebook.h"
#include "syntax/parser.h"

namespace statelane::experiments {
namespace {

using automata::Dfa;

std::vector<std::string_view> blocks_of(std::string_view text) {
  constexpr std::size_t kBlock = 16 << 10;
  std::vector<std::string_view> blocks;
  for (std::size_t at = 0; at < text.size(); at += kBlock)
    blocks.push_back(text.substr(at, kBlock));
  return blocks;
}

std::vector<std::string_view> words_in(std::string_view text) {
  std::vector<std::string_view> words;
  for (const char* at = text.begin();
       (at = std::find_if(at, text.end(), is_letter)) != text.end();) {
    words.emplace_back(at, std::find_if_not(at, text.end(), is_letter));
    at += words.back().size();
  }
  return words;
}

// Empty unless the pattern is one fixed string.
std::string fixed_string_of(const Pattern& pattern) {
  syntax::Forest forest;
  try {
    const syntax::Node root = syntax::parse(pattern.text, pattern.flags, forest).root;
    if (root.kind == syntax::Kind::text) return std::string(text_of(forest.trees().text_of(root)));
  } catch (const PatternError&) {
    return {};
  }
  return {};
}

// The longest fixed string of each pattern that conditional rules scan for. Returns their number.
std::size_t add_strings_of_conditions(rules::RuleList& list, std::vector<std::string>& strings) {
  const rules::Rulebook book = rules::Rulebook::compile(list, {});
  std::size_t patterns = 0;
  for (const rules::Rulebook::Chapter& chapter : book.chapters()) {
    for (const rules::Conditions* conditions : chapter.program->sections()) {
      const Database& database = conditions->database();
      for (std::size_t i = 0; i < database.size(); ++i, ++patterns) {
        const Pattern pattern = database.pattern(i);
        std::string string = has(pattern.flags, Flags::literal)
                                 ? pattern.text
                                 : rules::Regex{pattern.text}.required_text();
        if (!string.empty()) strings.push_back(std::move(string));
      }
    }
  }
  return patterns;
}

Dfa trie_of(const std::vector<std::string>& strings) {
  std::array<u32, 256> class_of{};
  u32 classes = 1;
  for (const std::string& string : strings) {
    for (const u8 byte : bytes_of(string)) {
      if (class_of[to_lower(byte)] == 0) class_of[to_lower(byte)] = classes++;
    }
  }
  for (u8 byte = 'A'; byte <= 'Z'; ++byte) class_of[byte] = class_of[to_lower(byte)];
  Dfa dfa{automata::Alphabet::of_classes(class_of), 0, std::vector(classes, Dfa::kNone), {0}};
  for (const std::string& string : strings) {
    std::size_t state = 0;
    for (const u8 byte : bytes_of(string)) {
      const std::size_t entry = state * classes + class_of[byte];
      if (dfa.next[entry] == Dfa::kNone) {
        automata::check_table_size(dfa.states() + 1, classes);
        dfa.next[entry] = static_cast<Dfa::State>(dfa.states());
        dfa.next.resize(dfa.next.size() + classes, Dfa::kNone);
        dfa.is_final.push_back(0);
      }
      state = dfa.next[entry];
    }
    dfa.is_final[state] = 1;
  }
  return dfa;
}

}  // namespace

Automaton aho_corasick(const std::vector<std::string>& strings) {
  Dfa dfa = trie_of(strings);
  std::vector<Dfa::State> fallback(dfa.states());
  for (const Dfa::State state : breadth_first(dfa)) {
    dfa.is_final[state] |= dfa.is_final[fallback[state]];
    for (u32 column = 0; column < dfa.columns(); ++column) {
      const Dfa::State shorter = state == 0 ? 0 : dfa.step(fallback[state], column);
      Dfa::State& target = dfa.next[static_cast<std::size_t>(state) * dfa.columns() + column];
      (target == Dfa::kNone ? target : fallback[target]) = shorter;
    }
  }
  merge_equal_columns(dfa);
  return recognize::automaton_of(std::move(dfa));
}

Workload dictionary_workload(const std::string& words, const std::string& text) {
  const std::string list = inputs::read_sample({words}, inputs::Format::text);
  std::vector<std::string_view> entries;
  for (rules::Lines lines(list); const auto line = lines.next();) entries.push_back(line->text);
  if (entries.empty()) throw Error(words + ": it holds no word");
  auto content =
      std::make_shared<const std::string>(inputs::read_sample({text}, inputs::Format::text));
  std::vector<std::string_view> strings = words_in(*content);
  if (strings.empty()) throw Error(text + ": it holds no word of ASCII letters");
  return {"dictionary",
          fmt::format("A dictionary of {} words", entries.size()),
          fmt::format("The minimal DFA of {}, on the {} words of {} in batches.", words,
                      strings.size(), text),
          Automaton::from_words(entries),
          std::move(content),
          std::move(strings)};
}

Workload intrusion_workload(const std::string& rules, const std::string& traffic) {
  rules::RuleList list;
  rules::read_file(rules, {}, {}, list);
  std::vector<std::string> strings;
  for (const Pattern& pattern : list.patterns) {
    if (std::string string = fixed_string_of(pattern); !string.empty())
      strings.push_back(std::move(string));
  }
  std::size_t patterns = list.patterns.size();
  if (!list.programs.empty()) patterns += add_strings_of_conditions(list, strings);
  if (strings.empty()) throw Error(rules + ": none of its rules is a fixed string");
  auto content =
      std::make_shared<const std::string>(inputs::read_sample({traffic}, inputs::Format::raw));
  if (content->empty()) throw Error(traffic + ": it is empty");
  return {
      "intrusion",
      fmt::format("{} intrusion strings", strings.size()),
      fmt::format("The Aho-Corasick automaton of the {} fixed strings among the {} patterns of {}, "
                  "ignoring case, on {} in blocks of 16 KiB.",
                  strings.size(), patterns, rules, traffic),
      aho_corasick(strings),
      content,
      blocks_of(*content)};
}

Workload dna_workload(const std::string& fasta, u32 probes, u64 seed) {
  constexpr std::size_t kProbe = 24;
  const std::string file = inputs::read_sample({fasta}, inputs::Format::text);
  auto bases = std::make_shared<std::string>();
  rules::Lines lines(file);
  if (const auto head = lines.next(); !head || !head->text.starts_with('>')) {
    throw Error(fasta + ": it is not FASTA, which begins with >");
  }
  while (const auto line = lines.next()) {
    if (!line->text.starts_with('>')) *bases += line->text;
  }
  if (bases->size() < kProbe)
    throw Error(fmt::format("{}: it has fewer than {} bases", fasta, kProbe));
  std::mt19937_64 random(seed);
  std::vector<std::string> strings(probes);
  for (std::string& probe : strings)
    probe = bases->substr(random() % (bases->size() - kProbe + 1), kProbe);
  return {
      fmt::format("dna-{}", probes),
      fmt::format("{} DNA probes", probes),
      fmt::format("The Aho-Corasick automaton of random pieces of {}, of {} bases each, on all its "
                  "bases in blocks of 16 KiB.",
                  fasta, kProbe),
      aho_corasick(strings),
      bases,
      blocks_of(*bases)};
}

}  // namespace statelane::experiments
