// A signature of each kind, with files that it matches and files that it just misses.
#pragma once

#include <string>
#include <vector>

namespace statelane::test {

struct SignatureCase {
  std::string line;  // all after the name
  std::vector<std::string> hits;
  std::vector<std::string> misses;
};

[[nodiscard]] std::vector<SignatureCase> signature_cases();

}  // namespace statelane::test
