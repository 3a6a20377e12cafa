// The usable rules, tied to their atoms and to each other.
//
// Each kind of buffer has a database of its own. A pattern that is written for a short field can be
// very slow on a paragraph or a whole header, and one database for all ran several times slower.
//
// Invariant: a meta rule comes after all the rules that it uses.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "rules/conditions/conditions.h"
#include "rules/program.h"
#include "rules/spamassassin/config.h"

namespace statelane::rules::spamassassin {

// The kinds of buffer. That of a view is kFirstView plus its index.
inline constexpr BufferKind kBody = 0, kRawBody = 1, kFull = 2, kUri = 3, kFirstView = 4;

// One way in which rules look at headers.
struct View {
  Selector selector;
  std::optional<std::string> if_unset;
  bool of_parts = false;  // for mimeheader rules, as are the next three
  u32 first_part = 0;
  u32 last_part = 0;
  bool concat = false;

  friend bool operator==(const View&, const View&) = default;
};

struct Rule {
  std::string name;
  std::string description;
  double score = 0;
  Kind kind = Kind::body;
  bool enabled = true;
  bool negated = false;
  bool no_subject = false;
  bool captures = false;   // it has named groups
  bool templated = false;  // it uses them, and its atom only tells where it may match
  u32 max_hits = 1;
  Pattern pattern;
  BufferKind buffer = 0;
  Atom atom = 0;  // in that buffer's section
  Atom seen = 0;  // a flag that counts its pattern's matches, or is set if its field is there
};

// The patterns for one kind of buffer.
struct Section {
  Conditions conditions;
  std::vector<std::vector<u32>> users;  // for each atom, the rules that count its matches
};

struct Rulebook {
  // Rules that cannot be used go to the list.
  [[nodiscard]] static Rulebook compile(Config config, RuleList& list);

  std::vector<Rule> rules;
  std::vector<View> views;
  std::vector<std::vector<u32>> present;  // for each view, the exists: rules
  std::vector<Section> sections;          // for each kind of buffer
  std::vector<Atom> redirectors;          // in the section for URIs
  Settings settings;
  Conditions conditions;  // of all rules, over their flags
};

// The rulebook outlives the judge.
[[nodiscard]] std::unique_ptr<Judge> make_judge(const Rulebook& book);

}  // namespace statelane::rules::spamassassin
