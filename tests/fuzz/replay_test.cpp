// Runs each fuzz target on its seeds, and on each input that once showed a fault.
#include <gtest/gtest.h>

#include <filesystem>

#include "support/files.h"
#include "targets.h"

namespace statelane::test {
namespace {

class Replay : public testing::TestWithParam<std::size_t> {};

TEST_P(Replay, FindsNoFault) {
  const fuzz::Target& target = *fuzz::kTargets[GetParam()];
  std::size_t inputs = 0;
  for (const std::string& seed : target.make_seeds()) {
    ++inputs;
    EXPECT_NO_THROW(target.run(seed)) << "made-" << inputs;
  }
  for (const char* kind : {"seeds", "faults"}) {
    const auto folder = std::filesystem::path(STATELANE_FUZZ_FOLDER) / kind / target.name;
    if (!exists(folder)) continue;
    for (const auto& file : std::filesystem::directory_iterator(folder)) {
      ++inputs;
      EXPECT_NO_THROW(target.run(text_of(MappedFile(file).bytes()))) << file.path();
    }
  }
  EXPECT_GT(inputs, 0);
}

INSTANTIATE_TEST_SUITE_P(Fuzz, Replay, testing::Range<std::size_t>(0, std::size(fuzz::kTargets)),
                         [](const auto& each) {
                           return std::string(fuzz::kTargets[each.param]->name);
                         });

}  // namespace
}  // namespace statelane::test
