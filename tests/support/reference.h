// The slow, obvious matcher that judges the others.
#pragma once

#include <memory>
#include <ostream>
#include <string_view>
#include <vector>

#include "statelane/match.h"
#include "statelane/pattern.h"

namespace statelane {

std::ostream& operator<<(std::ostream& out, const Match& match);

namespace test {

using Matches = std::vector<Match>;

// By end, then by id.
[[nodiscard]] Matches sorted(Matches matches);

class Reference {
 public:
  // Throws PatternError. It writes counted repeats out, so nested ones must be small.
  explicit Reference(const std::vector<Pattern>& patterns);
  ~Reference();

  // What a scan of `input` reports, sorted. Combinations are left out.
  [[nodiscard]] Matches matches(std::string_view input) const;

 private:
  struct Rule;
  std::vector<Rule> rules_;
};

}  // namespace test
}  // namespace statelane
