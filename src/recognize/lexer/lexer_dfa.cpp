// The rules' own DFAs are put side by side in one NFA, which is determinised and minimised. Those
// two steps know only one start state. So the NFA begins in an extra state, with one extra symbol
// leading to each real start, and both are removed afterwards.

#include "recognize/lexer/lexer_dfa.h"

#include <fmt/core.h>

#include <map>
#include <numeric>

#include "automata/minimise.h"
#include "automata/subsets.h"

namespace statelane::recognize {
namespace {

using automata::Graph;
using automata::LabelledDfa;

// Bytes share a column unless some rule tells them apart.
automata::Alphabet common_alphabet(const std::vector<TokenRule>& rules) {
  std::array<u32, 256> class_of{};
  for (const TokenRule& rule : rules) {
    std::map<std::pair<u32, u32>, u32> classes;
    for (u32 byte = 0; byte < 256; ++byte) {
      const std::pair key(class_of[byte], rule.dfa.alphabet.of_byte[byte]);
      class_of[byte] = classes.try_emplace(key, classes.size()).first->second;
    }
  }
  return automata::Alphabet::of_classes(class_of);
}

// Each final state is labelled with its rule's number.
class RuleUnion {
 public:
  RuleUnion(const TokenFile& file, const automata::Alphabet& bytes)
      : graph_{.alphabet = bytes}, example_of_(bytes.columns) {
    for (u32 byte = 0; byte < 256; ++byte) example_of_[bytes.of_byte[byte]] = static_cast<u8>(byte);
    for (const TokenRule& rule : file.rules) add_rule(rule.dfa);
    add_rule({automata::Alphabet::of_classes({}), 0, {1, LexerDfa::kNone}, {0, 1}});
    for (u32 start = 0; start < 2 * file.conditions.size(); ++start) {
      const u32 column = graph_.alphabet.columns++;
      for (u32 rule = 0; rule < file.rules.size(); ++rule) {
        if (file.applies(file.rules[rule], start / 2) &&
            (start % 2 == 1 || !file.rules[rule].at_line_start)) {
          graph_.add_move(column, rule_starts_[rule]);
        }
      }
      graph_.add_move(column, rule_starts_.back());
    }
    graph_.initial = {graph_.states()};
    graph_.close_state(false);
  }

  [[nodiscard]] LabelledDfa determinise(u32 max_states) const {
    return determinised(graph_, labels_, max_states);
  }

 private:
  // An empty match is no token, so the rule begins in a copy of its start that is not final.
  void add_rule(const automata::Dfa& dfa) {
    const u32 base = graph_.states();
    for (u32 state = 0; state <= dfa.states(); ++state) {
      const bool is_copy = state == dfa.states();
      const LexerDfa::State original = is_copy ? dfa.start : static_cast<LexerDfa::State>(state);
      for (u32 column = 0; column < example_of_.size(); ++column) {
        const LexerDfa::State target =
            dfa.step(original, dfa.alphabet.of_byte[example_of_[column]]);
        if (target != LexerDfa::kNone) graph_.add_move(column, base + target);
      }
      graph_.close_state(!is_copy && dfa.accepts_in(original));
    }
    labels_.resize(graph_.states(), static_cast<u32>(rule_starts_.size()));
    rule_starts_.push_back(graph_.states() - 1);
  }

  Graph graph_;
  std::vector<u8> example_of_;  // a byte of each column
  std::vector<u32> labels_;
  std::vector<u32> rule_starts_;
};

void warn_of_hidden_rules(const TokenFile& file, std::vector<u32> winners,
                          const LexerOptions& options) {
  std::ranges::sort(winners);
  for (u32 rule = 0; rule < file.rules.size() && options.on_warning; ++rule) {
    if (std::ranges::binary_search(winners, rule)) continue;
    options.on_warning(
        fmt::format("{}: this rule for {} can never match: earlier rules match all that it does",
                    file.rules[rule].place, file.kinds[file.rules[rule].action.kind]));
  }
}

// Turns labels from rules into actions. Rules that do the same share one, so their states can
// merge.
std::vector<TokenAction> label_by_action(const TokenFile& file, std::vector<u32>& labels) {
  std::vector<TokenAction> actions(1);
  std::map<u32, u32> number_of_rule{{automata::kNoLabel, 0}};
  for (u32& label : labels) {
    const auto [known, fresh] = number_of_rule.try_emplace(label);
    if (fresh) {
      TokenAction action =
          label < file.rules.size() ? file.rules[label].action : TokenAction{TokenFile::kUnmatched};
      if (action.skip) action.kind = 0;
      known->second = static_cast<u32>(std::ranges::find(actions, action) - actions.begin());
      if (known->second == actions.size()) actions.push_back(action);
    }
    label = known->second;
  }
  return actions;
}

}  // namespace

ByteSet LexerDfa::bytes_between(State from, State to) const noexcept {
  ByteSet bytes;
  for (u32 byte = 0; byte < 256; ++byte) {
    if (step(from, static_cast<u8>(byte)) == to) bytes.add(static_cast<u8>(byte));
  }
  return bytes;
}

LexerDfa lexer_dfa_of(const TokenFile& file, const LexerOptions& options) {
  const automata::Alphabet bytes = common_alphabet(file.rules);
  LabelledDfa all;
  try {
    all = RuleUnion(file, bytes).determinise(options.max_states);
  } catch (const Error& error) {
    throw Error(fmt::format("{}: {}", options.file, error.what()));
  }
  warn_of_hidden_rules(file, all.labels, options);
  LexerDfa lexer{.dfa = {.alphabet = bytes}, .actions = label_by_action(file, all.labels)};
  all = minimised(all);

  // The extra state is number 0.
  const auto renumber = [](LexerDfa::State state) { return std::max(state - 1, LexerDfa::kNone); };
  std::ranges::transform(all.dfa.row(0).subspan(bytes.columns), std::back_inserter(lexer.starts),
                         renumber);
  for (u32 state = 1; state < all.dfa.states(); ++state) {
    const auto row = all.dfa.row(static_cast<LexerDfa::State>(state)).first(bytes.columns);
    std::ranges::transform(row, std::back_inserter(lexer.dfa.next), renumber);
  }
  lexer.dfa.is_final.assign(all.dfa.is_final.begin() + 1, all.dfa.is_final.end());
  lexer.action_of.assign(all.labels.begin() + 1, all.labels.end());
  merge_equal_columns(lexer.dfa);
  return lexer;
}

}  // namespace statelane::recognize
