#include "support/shared.h"

#include <cstdlib>

namespace statelane::test {

std::filesystem::path shared_path(std::string_view relative) {
  const char* folder = std::getenv("STATELANE_SHARED");
  if (folder != nullptr && *folder != '\0') return std::filesystem::path(folder) / relative;
  return std::filesystem::path(STATELANE_CHECKOUT).parent_path() / "shared" / relative;
}

std::filesystem::path checkout_path(std::string_view relative) {
  return std::filesystem::path(STATELANE_CHECKOUT) / relative;
}

}  // namespace statelane::test
