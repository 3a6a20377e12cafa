// All that some .cf files say, before their rules are tied together.
#pragma once

#include <limits>
#include <map>
#include <optional>
#include <span>
#include <string>

#include "rules/rule_list.h"
#include "rules/spamassassin/headers.h"
#include "rules/spamassassin/regex.h"
#include "rules/spamassassin/settings.h"

namespace statelane::rules::spamassassin {

enum class Kind { body, rawbody, full, uri, header, mimeheader, exists, meta };

// Other rules only serve meta rules.
[[nodiscard]] constexpr bool is_reported(std::string_view name) noexcept {
  return !name.starts_with("__");
}

struct Test {
  enum class State {
    usable,
    broken,    // it was complained about
    lacking,   // it needs `need`
    unloaded,  // its plugin is not loaded, so SpamAssassin would not know it either
  };

  Kind kind = Kind::body;
  State state = State::usable;
  std::string need;
  Origin origin;    // of the pattern's text
  Pattern pattern;  // of a meta rule, its expression
  Selector selector;
  bool negated = false;
  std::optional<std::string> if_unset;
};

struct TestFlags {
  static constexpr u32 kAny = std::numeric_limits<u32>::max();

  bool multiple = false;
  u32 max_hits = kAny;
  bool no_subject = false;
  bool net = false;
  bool learn = false;
  bool nice = false;
  // Of a mimeheader rule.
  u32 first_part = 1;
  u32 last_part = kAny;
  bool concat = false;
};

// Lines about one name may stand in any order and in any file. The last of each kind counts.
struct Entry {
  std::optional<Test> test;
  std::optional<double> score;
  std::string description;
  TestFlags flags;
  bool has_tags = false;
};

struct Config {
  std::map<std::string, Entry, std::less<>> entries;
  std::vector<Pattern> redirectors;
  Replacements replacements;
  Settings settings;
};

// Bad lines go to the list.
[[nodiscard]] Config read_config(std::span<const u32> sources, RuleList& list);

}  // namespace statelane::rules::spamassassin
