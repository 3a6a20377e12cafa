// Runs a set of rules over files, folders and pipes, on several threads and in bounded memory.
//
// The idea: cut each input into chunks, let threads scan the chunks side by side, and put their
// findings back in order. What makes it harder is that a match may cross the edge of a chunk.
//
// Each input is first taken apart into documents, such as the members of an archive (documents.h).
// A document of text is cut into chunks, and each chunk goes through five stages (pipeline.h):
//
//   read     in order   splitter.h     decides which bytes make the chunk
//   scan     parallel   collector.h    finds the candidates that start in the chunk
//   stitch   in order   stitcher.h     adds those that cross its edge, and picks a window of text
//   render   parallel   resolver.h     turns the window's candidates into matches, and
//                       findings.h     gives those to a buffer of the output
//   write    in order   reporter.h     flushes the buffer, and reports troubles
//
// A document for conditional rules is one chunk, and its scan stage evaluates them (verdicts.h).
// The chunks depend on the input alone, so the results do not depend on the number of threads.
#pragma once

#include <atomic>
#include <string>
#include <vector>

#include "search/job.h"

namespace statelane::search {

struct Summary {
  bool matched = false;
  bool trouble = false;     // an input was not read whole, or a limit may have hidden a match
  std::vector<u64> counts;  // for each rule, with Goal::counts
  SearchStats stats;
};

// Keeps what its threads have built and learned from one run to the next.
class Search {
 public:
  // The rules outlive it.
  Search(const rules::Rulebook& rules, const Options& options);
  ~Search();

  [[nodiscard]] Summary run(Sources sources, SearchOutput& output);
  [[nodiscard]] const Job& job() const noexcept;

 private:
  struct Scratch;
  class Run;

  std::unique_ptr<Scratch> scratch_;
};

}  // namespace statelane::search
