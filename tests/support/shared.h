// Finds the folder of test data that is not part of the project.
#pragma once

#include <gtest/gtest.h>

#include <filesystem>
#include <string_view>

namespace statelane::test {

// `relative` in $STATELANE_SHARED, or else in `shared` beside the checkout. It may not exist.
[[nodiscard]] std::filesystem::path shared_path(std::string_view relative);

// `relative` in the checkout.
[[nodiscard]] std::filesystem::path checkout_path(std::string_view relative);

}  // namespace statelane::test

#define SKIP_WITHOUT_SHARED(relative)                                     \
  if (!std::filesystem::exists(::statelane::test::shared_path(relative))) \
  GTEST_SKIP() << ::statelane::test::shared_path(relative) << " is absent; set STATELANE_SHARED"
