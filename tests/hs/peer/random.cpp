// Seeded sets of small patterns, with random flags and bounds, in every mode.
#include <array>
#include <random>

#include "transcript.h"

namespace statelane::test {
namespace {

class Dice {
 public:
  explicit Dice(unsigned seed) : random_(seed) {}

  unsigned below(std::size_t limit) { return random_() % limit; }
  bool one_in(unsigned count) { return below(count) == 0; }
  std::string pick(std::initializer_list<const char*> options) {
    return options.begin()[below(options.size())];
  }

 private:
  std::mt19937 random_;
};

std::string random_sequence(Dice& dice, int depth) {
  std::string text;
  for (unsigned atoms = 1 + dice.below(3); atoms > 0; --atoms) {
    if (depth > 0 && dice.one_in(5)) {
      text += "(" + random_sequence(dice, depth - 1);
      text += "|" + random_sequence(dice, depth - 1) + ")";
    } else {
      text += dice.pick({"a", "b", "c", "A", "ab", "bca", ".", "[ab]", "[^a]", "\\w", "\\s", "\\n",
                         "\\d", "(?:\xC3\xA9)"});
    }
    if (dice.one_in(3)) text += dice.pick({"*", "+", "?", "+?", "{2}", "{1,3}", "{2,}"});
  }
  return text;
}

hs_expr_ext_t random_bounds(Dice& dice, bool with_length) {
  return {.flags = dice.below(with_length ? 8 : 4),
          .min_offset = dice.below(20),
          .max_offset = 20 + dice.below(40),
          .min_length = 1 + dice.below(2)};
}

Rule random_regex(Dice& dice, unsigned id) {
  Rule rule{.flags = dice.below(8), .id = id};
  if (dice.one_in(5)) rule.text = dice.pick({"^", "\\A", "\\b"});
  rule.text += random_sequence(dice, 1);
  // Hyperscan gives no start for an empty match.
  const bool may_be_empty = dice.one_in(8);
  if (!may_be_empty) rule.text += dice.pick({"a", "b", "c", "[bc]", "\\w"});
  if (dice.one_in(5)) rule.text += dice.pick({"$", "\\z", "\\Z", "\\b"});
  if (dice.one_in(6)) rule.flags |= HS_FLAG_UTF8;
  if (may_be_empty) {
    rule.flags |= HS_FLAG_ALLOWEMPTY;
  } else if (dice.one_in(4)) {
    rule.flags |= HS_FLAG_SOM_LEFTMOST;
  } else if (dice.one_in(4)) {
    rule.flags |= HS_FLAG_SINGLEMATCH;
  }
  if (!may_be_empty && dice.one_in(5)) rule.ext = random_bounds(dice, true);
  return rule;
}

std::vector<Rule> random_regexes(Dice& dice) {
  std::vector<Rule> rules;
  for (unsigned id = 1 + dice.below(4); id > 0; --id) rules.push_back(random_regex(dice, id));
  if (dice.one_in(4)) {
    for (int i = 0; i < 2; ++i) rules.push_back({random_sequence(dice, 0) + "b", 0, 4'000'000'000});
  }
  return rules;
}

std::vector<Rule> random_literals(Dice& dice) {
  std::vector<Rule> rules;
  for (unsigned id = 1 + dice.below(20); id > 0; --id) {
    constexpr std::array<unsigned, 3> kReports{0, HS_FLAG_SINGLEMATCH, HS_FLAG_SOM_LEFTMOST};
    Rule rule{.flags = kReports[dice.below(3)], .id = id};
    if (dice.one_in(2)) rule.flags |= HS_FLAG_CASELESS;
    rule.text = dice.pick({"a", "b", "c", "A"});
    for (unsigned more = dice.below(4); more > 0; --more) rule.text += "abc.\n\0"[dice.below(6)];
    rules.push_back(rule);
  }
  return rules;
}

std::vector<Rule> random_combinations(Dice& dice) {
  std::vector<Rule> rules;
  for (unsigned id = 1; id <= 3; ++id) {
    rules.push_back({dice.pick({"ab", "ca", "b.c", "1a", "c+A", "\\nb", "aaa"})});
    rules.back().flags = dice.one_in(2) ? HS_FLAG_QUIET : 0;
    rules.back().id = id;
  }
  for (unsigned id = 4; id <= 5; ++id) {
    rules.push_back({dice.pick({"1&2", "1|2&3", "(1|2)&!3", "!1", "!1&!2", "1|!3", "!(2&3)"})});
    rules.back().flags = HS_FLAG_COMBINATION | (dice.one_in(4) ? HS_FLAG_SINGLEMATCH : 0);
    rules.back().id = id;
    if (dice.one_in(4)) rules.back().ext = random_bounds(dice, false);
  }
  return rules;
}

// Valid UTF-8 as a whole, cut anywhere. It is longer than the operands of combinations.
Pieces random_input(Dice& dice) {
  std::string input;
  for (unsigned count = 4 + dice.below(dice.one_in(8) ? 300 : 40); count > 0; --count) {
    input += dice.pick({"a", "a", "b", "b", "c", "ab", "A", "B", " ", "\n", "1", ".", "\xC3\xA9"});
    if (dice.one_in(30)) input += '\0';
  }
  Pieces pieces;
  for (std::size_t at = 0; at < input.size(); at += pieces.back().size()) {
    pieces.push_back(input.substr(at, dice.below(20)));
  }
  return pieces;
}

std::string printable(const std::string& bytes) {
  std::string text;
  for (const unsigned char byte : bytes) {
    std::array<char, 5> shown{};
    std::snprintf(shown.data(), shown.size(), byte >= ' ' && byte < 127 ? "%c" : "\\x%02x", byte);
    text += shown.data();
  }
  return text;
}

std::string label_of(const std::vector<Rule>& rules) {
  std::string label;
  for (const Rule& rule : rules) {
    label += " " + std::to_string(rule.id) + ":/" + printable(rule.text) + "/" +
             std::to_string(rule.flags);
    if (rule.ext.flags == 0) continue;
    for (const auto value :
         {rule.ext.flags, rule.ext.min_offset, rule.ext.max_offset, rule.ext.min_length}) {
      label += "," + std::to_string(value);
    }
  }
  return label;
}

std::string scan_in_mode(unsigned mode, const Db& db, const Scratch& scratch,
                         const Pieces& pieces) {
  if (mode == HS_MODE_VECTORED) return scan_vector(db.get(), scratch.get(), pieces);
  if (mode != HS_MODE_BLOCK) return scan_stream(db.get(), scratch.get(), pieces);
  std::string input;
  for (const std::string& piece : pieces) input += piece;
  return scan_block(db.get(), scratch.get(), input);
}

void print_set(unsigned seed) {
  constexpr std::array<unsigned, 3> kModes{HS_MODE_BLOCK, HS_MODE_VECTORED, kStreamWithStarts};
  Dice dice(seed);
  const unsigned mode = kModes[seed % 3];
  const Syntax syntax = seed % 8 == 0 ? Syntax::literal : Syntax::regex;
  const auto generate = seed % 8 == 1 ? random_combinations : random_regexes;
  const std::vector<Rule> rules =
      syntax == Syntax::literal ? random_literals(dice) : generate(dice);
  const std::string label = "seed " + std::to_string(seed) + label_of(rules);
  const Db db = try_compile(rules, mode, syntax).db;
  if (!db) return note(label, "refused");
  const Scratch scratch = scratch_for(db.get());
  for (int round = 0; round < 8; ++round) {
    const Pieces pieces = random_input(dice);
    std::string shown = label + " on " + std::to_string(round);
    for (const std::string& piece : pieces) shown.append("|").append(printable(piece));
    note(shown, scan_in_mode(mode, db, scratch, pieces));
  }
}

}  // namespace

void print_random() {
  const char* wanted = std::getenv("STATELANE_HS_SETS");
  const unsigned long sets = wanted != nullptr ? std::stoul(wanted) : 400;
  for (unsigned seed = 0; seed < sets; ++seed) print_set(seed);
}

}  // namespace statelane::test
