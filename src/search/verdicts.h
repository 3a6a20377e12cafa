// Runs the programs of conditional rules on one file, message or capture.
#pragma once

#include "search/documents.h"
#include "search/reporter.h"

namespace statelane::search {

// One for each thread.
class Judges {
 public:
  // One document to run the rules on, and where the findings go.
  struct Task {
    Document& document;
    ChunkReport& report;
    Reporter& reporter;  // it takes findings early, so that a long capture needs no more memory
    const std::atomic<bool>& stopping;
    const Documents& documents;
  };

  explicit Judges(const Job& job);

  // The document is no text. Its content is released.
  void judge(const Task& task);
  // With Goal::counts, adds to `counts`, which has a place for each rule of the rulebook, and
  // starts counting again.
  void move_counts_to(std::vector<u64>& counts);

 private:
  class Sink;

  [[nodiscard]] bool applies(std::size_t chapter, rules::Scope scope) const;
  void run(const Task& task, inputs::Content& content);

  const Job& job_;
  std::vector<std::unique_ptr<rules::Judge>> judges_;  // for each chapter, made when first needed
  std::vector<u64> counts_;
  std::vector<u8> buffer_;
};

}  // namespace statelane::search
