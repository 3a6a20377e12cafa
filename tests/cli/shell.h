// Runs the command as a user does: from a shell, in a folder of its own.
#pragma once

#include <gtest/gtest.h>
#include <sys/wait.h>

#include <ostream>
#include <string>

#include "../rules/scratch.h"

namespace statelane::test {

struct Outcome {
  int status = 0;
  std::string out;
  std::string err;

  friend bool operator==(const Outcome&, const Outcome&) = default;
  friend std::ostream& operator<<(std::ostream& stream, const Outcome& outcome) {
    return stream << "status " << outcome.status << "\nout: " << outcome.out
                  << "\nerr: " << outcome.err;
  }
};

class Shell : public testing::Test {
 protected:
  // In `line`, the command is called `statelane`.
  Outcome run(const std::string& line) {
    const std::string script = "cd '" + files.folder() +
                               "'; PATH=\"$(dirname '" STATELANE_COMMAND "'):$PATH\"\n" + line +
                               '\n';
    const std::string command = "sh " + streams_.write("script", script) + " </dev/null >" +
                                streams_.path("out") + " 2>" + streams_.path("err");
    const int status = std::system(command.c_str());
    return {WEXITSTATUS(status), streams_.read("out"), streams_.read("err")};
  }

  // Status 2, no results, and a message that holds `cause`.
  testing::AssertionResult refuses(const std::string& line, std::string_view cause) {
    const Outcome outcome = run(line);
    if (outcome.status == 2 && outcome.out.empty() &&
        outcome.err.find(cause) != std::string::npos) {
      return testing::AssertionSuccess();
    }
    return testing::AssertionFailure() << outcome;
  }

  Scratch files;

 private:
  Scratch streams_;
};

[[nodiscard]] inline Outcome prints(std::string out) { return {0, std::move(out), ""}; }

}  // namespace statelane::test
