// The expressions of `pcre` options. PCRE2 runs them, as it does in Snort and Suricata.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "support/bytes.h"

namespace statelane::rules::snort {

struct Regex {
  std::string text;
  u32 options = 0;

  // Takes one of the flags `ismxAEG`. Returns whether the letter is one.
  bool set_flag(char letter) noexcept;
  // Throws PatternError.
  void check() const;

  // Whether it may care where its subject begins, or where it ends.
  [[nodiscard]] bool sees_start() const noexcept;
  [[nodiscard]] bool sees_end() const noexcept;
  // The longest string that every match holds, in either case. It is empty if none is known.
  [[nodiscard]] std::string required_text() const;
};

// One for each thread. An expression is compiled when it is first needed, since most never are.
class RegexRunner {
 public:
  static constexpr u32 kStepLimit = 10'000'000;

  struct Subject {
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

  [[nodiscard]] Found find(u32 regex, const Subject& subject, std::size_t from);

 private:
  struct State;
  std::span<const Regex> regexes_;
  std::unique_ptr<State> state_;
};

}  // namespace statelane::rules::snort
