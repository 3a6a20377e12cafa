// Runs the programs of conditional rules on one file, message or capture.
#pragma once

#include <functional>

#include "search/job.h"
#include "search/part.h"

namespace statelane::search {

// One for each thread.
class Judges {
 public:
  // How a piece's output leaves it before its end, so that a long capture needs no more memory.
  struct Outlet {
    const Listener& listener;
    // Writes and clears the part's output, once all before it has been written.
    std::function<Next(Part&)> drain;
    const std::atomic<bool>& stopping;
  };

  explicit Judges(const Job& job);

  // The part is a whole piece that is no text. Its content is let go.
  void judge(Part& part, const Outlet& outlet);
  // With Goal::counts. `counts` has a place for each rule of the rulebook.
  void add_counts(std::vector<u64>& counts) const;

 private:
  class Sink;

  void run(Part& part, inputs::Content& content, const Outlet& outlet);

  const Job& job_;
  std::vector<std::unique_ptr<rules::Judge>> judges_;  // for each chapter, made when first needed
  std::vector<u64> counts_;
  std::vector<u8> buffer_;
};

}  // namespace statelane::search
