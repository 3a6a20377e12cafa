// The strings that `find` is asked for.
#pragma once

#include <string>
#include <vector>

namespace statelane::cli {

struct Sought {
  std::string given;
  std::string bytes;
};

// The operands, then the lines of the files that are not empty. With `hex`, each is pairs of
// hexadecimal digits. Throws Error.
[[nodiscard]] std::vector<Sought> strings_to_find(const std::vector<std::string>& operands,
                                                  const std::vector<std::string>& files, bool hex);

}  // namespace statelane::cli
