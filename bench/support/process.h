// Runs another program and times it from start to end.
#pragma once

#include <sys/types.h>

#include <string>
#include <vector>

#include "bench/support/clock.h"
#include "bench/support/files.h"

namespace statelane::bench {

using Command = std::vector<std::string>;

struct Exit {
  double seconds = 0;  // by the wall clock
  int status = 0;      // 128 plus the signal, if one ended it
  bool timed_out = false;
  double peak_bytes = 0;  // resident; no less than ours was when it started
};

class Process {
 public:
  // Standard output goes to `output` and standard error to errors_of(output); with no `output`,
  // both are shared with us. A `time_limit` in seconds ends the program when it passes.
  explicit Process(Command command, const Path& output = {}, unsigned time_limit = 0);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  Exit wait();
  [[nodiscard]] static Path errors_of(const Path& output) { return output.string() + ".errors"; }

 private:
  Stopwatch watch_{CLOCK_MONOTONIC};
  pid_t id_ = 0;
};

}  // namespace statelane::bench
