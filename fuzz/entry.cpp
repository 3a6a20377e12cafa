// libFuzzer's way in. It passes over flags with two dashes, so those are ours:
//
//   statelane-fuzz --list                        names the targets
//   statelane-fuzz --target=NAME --seed=FOLDER   writes the seeds that the target makes
//   statelane-fuzz --target=NAME CORPUS...       fuzzes it
#include <fmt/core.h>

#include <cstdlib>
#include <span>

#include "support/files.h"
#include "targets.h"

namespace statelane::fuzz {
namespace {

const Target* chosen = nullptr;

[[noreturn]] void list_targets(std::FILE* to, int status) {
  for (const Target* target : kTargets) fmt::print(to, "{}\n", target->name);
  std::exit(status);
}

[[noreturn]] void write_seeds(std::string_view folder) {
  std::size_t number = 0;
  for (const std::string& seed : chosen->make_seeds()) {
    replace_file(fmt::format("{}/made-{}", folder, ++number), bytes_of(seed));
  }
  std::exit(0);
}

void read_flags(std::span<char*> arguments) {
  constexpr std::string_view kSeedFlag = "--seed=";
  std::string_view folder;
  for (const std::string_view argument : arguments) {
    if (argument == "--list") list_targets(stdout, 0);
    if (argument.starts_with(kSeedFlag)) folder = argument.substr(kSeedFlag.size());
    for (const Target* target : kTargets) {
      if (argument == fmt::format("--target={}", target->name)) chosen = target;
    }
  }
  if (chosen == nullptr) {
    fmt::print(stderr, "give --target=NAME, with one of these names:\n");
    list_targets(stderr, 2);
  }
  if (!folder.empty()) write_seeds(folder);
}

}  // namespace
}  // namespace statelane::fuzz

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerInitialize(int* count, char*** arguments) {
  statelane::fuzz::read_flags({*arguments, static_cast<std::size_t>(*count)});
  return 0;
}

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const statelane::u8* data, std::size_t size) {
  statelane::fuzz::chosen->run(statelane::text_of({data, size}));
  return 0;
}
