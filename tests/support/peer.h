// Runs the program that a test compares us with.
#pragma once

#include <gtest/gtest.h>

#include <cstdlib>
#include <string>

#include "rules/scratch.h"

namespace statelane::test {

// Returns what the shell command prints, on both streams. The folder is its home too.
[[nodiscard]] inline std::string run_peer(const Scratch& folder, const std::string& command) {
  const std::string line = "cd '" + folder.folder() + "' && HOME=\"$PWD\" " + command;
  std::ignore = std::system((line + " </dev/null >peer-output 2>&1").c_str());
  return folder.read("peer-output");
}

[[nodiscard]] inline bool is_installed(const std::string& program) {
  return std::system(("command -v " + program + " >/dev/null").c_str()) == 0;
}

}  // namespace statelane::test

#define SKIP_WITHOUT_PEER(program) \
  if (!::statelane::test::is_installed(program)) GTEST_SKIP() << (program) << " is not installed"
