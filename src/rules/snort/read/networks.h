// The addresses and ports of rule headers, and the variables that stand for them.
#pragma once

#include <deque>
#include <map>
#include <set>
#include <string>
#include <string_view>

#include "rules/snort/intervals.h"

namespace statelane::rules::snort {

class Networks {
 public:
  static constexpr int kDepthLimit = 32;  // of lists and variables within each other

  using Variables = std::map<std::string, std::string, std::less<>>;

  // The results go to `sets`. Throws Error if a given value is neither addresses nor ports.
  Networks(const Variables& given, std::deque<Intervals>& sets);

  // From a rule file. What the user gave wins over it.
  void define(std::string_view name, std::string_view value);

  // These return null for `any`, and throw Fault.
  [[nodiscard]] const Intervals* addresses(std::string_view text) { return read(text, false, 0); }
  [[nodiscard]] const Intervals* ports(std::string_view text) { return read(text, true, 0); }
  // The variables that those two have met.
  [[nodiscard]] const std::set<std::string>& used() const noexcept { return used_; }

 private:
  void check_given(const std::string& name, const std::string& value);
  const Intervals* read(std::string_view text, bool ports, int depth);
  const Intervals* read_variable(std::string_view text, bool ports, int depth);
  const Intervals* read_list(std::string_view text, bool ports, int depth);

  const Variables& given_;
  Variables values_;
  std::set<std::string> used_;
  std::deque<Intervals>& sets_;
  std::map<std::string, const Intervals*, std::less<>> known_[2];  // addresses, then ports
};

}  // namespace statelane::rules::snort
