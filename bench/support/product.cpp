#include "bench/support/product.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "bench/support/clock.h"

namespace statelane::bench {
namespace {

// A result that is partial or wrong is not kept, so it cannot be published.
bool take(const Measurement& measurement, const Folders& folders) {
  const Path file = folders.build / "results" / fmt::format("{}.csv", measurement.name);
  const Stopwatch watch(CLOCK_MONOTONIC);
  fmt::print("== {}\n", measurement.name);
  try {
    std::filesystem::remove(file);
    write_file(file, measurement.measure(folders).csv());
  } catch (const std::exception& error) {
    fmt::print(stderr, "{} failed: {}\n", measurement.name, error.what());
    return false;
  }
  fmt::print("({:.0f} s)\n\n", watch.seconds());
  return true;
}

}  // namespace

int run_product(int argc, char** argv, const std::vector<Measurement>& measurements) {
  const std::vector<std::string_view> names(argv + 1, argv + argc);
  for (const std::string_view name : names) {
    if (std::ranges::count(measurements, name, &Measurement::name) != 0) continue;
    fmt::print(stderr, "Usage: {} [MEASUREMENT]...\n", argv[0]);
    for (const Measurement& known : measurements) fmt::print(stderr, "  {}\n", known.name);
    return 2;
  }
  const char* shared = std::getenv("STATELANE_SHARED");
  const Folders folders{BUILD_FOLDER, shared != nullptr ? shared : SOURCE_FOLDER "/../shared"};
  if (!std::filesystem::exists(folders.shared / "data")) {
    fmt::print("{} is skipped: {} has no data.\n", argv[0], folders.shared.string());
    return 0;
  }
  bool passed = true;
  for (const Measurement& measurement : measurements) {
    if (names.empty() || std::ranges::count(names, measurement.name) != 0)
      passed &= take(measurement, folders);
  }
  return passed ? 0 : 1;
}

}  // namespace statelane::bench
