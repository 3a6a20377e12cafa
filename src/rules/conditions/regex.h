// The regular expressions of steps. They have PCRE2's flags, as Snort's `pcre` options do.
//
// Our own matcher runs those that are anchored, and the others on short texts. It needs no machine
// code, and its backtracking takes polynomial time. PCRE2 runs the rest: searches through long
// texts, back-references, spellings that only it accepts, and `^` or `$` on a section of a buffer.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "support/bytes.h"

namespace statelane::rules {

struct Regex {
  std::string text;
  u32 options = 0;
  bool starts_once = false;  // a match can start only where the search does; check() sets it

  // Takes one of the flags `ismxAEG`. Returns whether the letter is one.
  bool set_flag(char letter) noexcept;
  // Throws PatternError.
  void check();

  // Whether it may care where its subject begins, or where it ends.
  [[nodiscard]] bool sees_start() const noexcept;
  [[nodiscard]] bool sees_end() const noexcept;
  // The longest string that every match holds, in either case. It is empty if none is known.
  [[nodiscard]] std::string required_text() const;
  // Its text with its flags written in it, if a match in a part of a buffer is always one in the
  // whole buffer too. That is so unless it has an assertion or look-around.
  [[nodiscard]] std::optional<std::string> context_free_text() const;
};

// One for each thread. An expression is compiled when it is first needed, since most never are.
class RegexRunner {
 public:
  static constexpr u32 kStepLimit = 10'000'000;

  struct Text {
    std::string_view bytes;
    bool begins = true, ends = true;  // `^` and `$` hold at its edges
  };
  struct Found {
    std::size_t start = 0, end = 0;
    bool matched = false;
    bool gave_up = false;
  };

  // The expressions were checked, and outlive it.
  explicit RegexRunner(std::span<const Regex> regexes);
  ~RegexRunner();

  [[nodiscard]] Found find(u32 regex, const Text& subject, std::size_t from);

 private:
  struct State;

  [[nodiscard]] Found find_with_pcre2(u32 regex, const Text& subject, std::size_t from);

  std::span<const Regex> regexes_;
  std::unique_ptr<State> state_;
};

}  // namespace statelane::rules
