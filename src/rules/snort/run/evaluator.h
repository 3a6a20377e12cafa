// Evaluates the payload options of one rule on a subject.
//
// Each step takes the first place where it holds. When a later step that counts from there fails,
// the search goes back and takes the next place. Taken plainly, that is exponential in the number
// of steps. So a step remembers the stretch of places where it has already failed, which makes a
// chain of contents linear, and a work limit stops what is left.
#pragma once

#include <string>
#include <vector>

#include "rules/snort/rule.h"
#include "rules/snort/run/subject.h"

namespace statelane::rules::snort {

// One for each thread.
class Evaluator {
 public:
  static constexpr i64 kWorkLimit = i64{1} << 26;  // in bytes searched

  struct Result {
    bool holds = false;
    bool gave_up = false;
    std::size_t reach = 0;  // how many bytes of the payload the match needed; 0 if none
  };

  explicit Evaluator(const Rules& rules) : regexes_(rules.regexes) {}

  [[nodiscard]] Result run(const Rule& rule, Subject& subject);

 private:
  // Offsets count in the view's bytes.
  struct State {
    i64 end = 0;    // where the steps that are relative to it count from
    i64 reach = 0;  // just past the last byte that it needed
    i64 value = 0;
    i64 next = 0;                         // the start to try when the search comes back
    i64 failed_from = 0, failed_to = -1;  // starts that are known to lead nowhere
  };

  // A step, about to be tried.
  struct Attempt {
    const Step& step;
    State& state;
    const View& view;
    i64 at;      // its cursor plus its offset; it may lie outside the view
    bool again;  // it has held before, from the same cursor
  };

  [[nodiscard]] bool attempt(const Step& step, State& state, Subject& subject, bool again);
  [[nodiscard]] bool has_contents(std::span<const Step> steps, Subject& subject);
  [[nodiscard]] i64 value_of(const Operand& operand) const noexcept;

  [[nodiscard]] bool holds(const Content& content, const Attempt& attempt);
  [[nodiscard]] bool holds(const Pcre& pcre, const Attempt& attempt);
  [[nodiscard]] bool holds(const ByteTest& test, const Attempt& attempt) const;
  [[nodiscard]] bool holds(const ByteJump& jump, const Attempt& attempt) const;
  [[nodiscard]] bool holds(const ByteMath& math, const Attempt& attempt) const;
  [[nodiscard]] bool holds(const Base64& base64, const Attempt& attempt);
  [[nodiscard]] static bool holds(const DataAt& data, const Attempt& attempt);
  [[nodiscard]] static bool holds(const Length& length, const Attempt& attempt);
  [[nodiscard]] static bool holds(const TlsTraits& traits, const Attempt& attempt);

  RegexRunner regexes_;
  std::vector<State> states_;
  std::string decoded_;
  View decoded_view_;
  bool anchored_ = false;
  i64 work_ = 0;
};

}  // namespace statelane::rules::snort
