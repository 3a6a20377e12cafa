// Random patterns, and inputs that they often match.
#pragma once

#include <string>
#include <vector>

#include "statelane/pattern.h"
#include "support/random.h"

namespace statelane::test {

// What the patterns and inputs may hold.
struct Features {
  bool utf8 = true;
  bool invalid_utf8 = true;    // in inputs
  bool look_around = true;     // \R and Unicode \b too
  bool block_only = false;     // atomic groups, back-references and unbounded look-ahead
  bool own_flags = true;       // literal and crlf, which Hyperscan's patterns lack
  bool report_options = true;  // starts, first_only, bounds and shared ids
};

// The seed also chooses an alphabet, which all that it makes shares.
class Generator {
 public:
  explicit Generator(u64 seed, const Features& features = {});

  // Always valid.
  [[nodiscard]] Pattern pattern();
  [[nodiscard]] std::vector<Pattern> patterns(std::size_t count);
  // Literals and strings of classes, of at least `shortest` characters.
  [[nodiscard]] std::vector<Pattern> strings(std::size_t count, std::size_t shortest);

  // Usually a match; assertions are ignored.
  [[nodiscard]] std::string example(const Pattern& pattern);
  // About `size` bytes of matches, near misses, runs and noise.
  [[nodiscard]] std::string input(const std::vector<Pattern>& patterns, std::size_t size);

  [[nodiscard]] Random& random() noexcept { return random_; }

 private:
  void begin_pattern();
  void add_report_options(std::vector<Pattern>& patterns);
  std::string character();
  std::string literal(std::size_t size);
  std::string set();
  std::string assertion();
  std::string quantifier(bool of_group);
  std::string fixed_string();
  std::string look_around(unsigned depth);
  std::string group(unsigned depth);
  std::string item(unsigned depth);
  std::string branches(unsigned depth);
  std::string noise();

  Random random_;
  Features features_;
  std::u32string alphabet_;
  // Of the pattern under way.
  Flags flags_ = Flags::none;
  unsigned groups_ = 0;
  bool bounded_ = false;
};

// The pattern as C++ would spell it, for a failure's message.
[[nodiscard]] std::string describe(const Pattern& pattern);

}  // namespace statelane::test
