// Runs the command past a limit of docs/limits.md, with its memory and CPU time capped.
#pragma once

#include <fmt/core.h>

#include "cli/shell.h"

namespace statelane::test {

class Limits : public Shell {
 protected:
  // Status 2, and a message that holds `cause`. Reaching a cap gives another status or message.
  testing::AssertionResult stops(const std::string& line, std::string_view cause,
                                 unsigned mebibytes = 512) {
    const Outcome outcome = capped(line, mebibytes);
    if (outcome.status == 2 && outcome.err.find(cause) != std::string::npos) {
      return testing::AssertionSuccess();
    }
    return testing::AssertionFailure()
           << "status " << outcome.status << ": " << outcome.err.substr(0, 600);
  }

  // The same for a scan of `input` by a rule file.
  testing::AssertionResult stops_scan(std::string_view rules, std::string_view input,
                                      std::string_view cause) {
    files.write("rules", rules);
    files.write("input", input);
    return stops("statelane scan -j1 -c -f rules input", cause);
  }

  Outcome capped(const std::string& line, [[maybe_unused]] unsigned mebibytes = 512) {
#ifdef __SANITIZE_ADDRESS__
    // The sanitizer reserves terabytes, and is several times slower.
    return run("ulimit -t 200; " + line);
#else
    return run(fmt::format("ulimit -t 20; ulimit -d {}; {}", mebibytes << 10, line));
#endif
  }
};

// It begins as text, and the rest takes no room on the disk.
inline constexpr const char* kMakeHugeFile =
    "yes 0 | head -c 2M > huge; truncate -s 1073741825 huge; ";

// `form` once for each number below `count`, which stands for `{0}`; `{1}` is the next number.
[[nodiscard]] inline std::string numbered(std::string_view form, std::size_t count) {
  std::string text;
  for (std::size_t i = 0; i < count; ++i) text += fmt::format(fmt::runtime(form), i, i + 1);
  return text;
}

}  // namespace statelane::test
