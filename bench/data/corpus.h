// The workloads and inputs: those of the shared folder or, without it, generated ones.
#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "bench/data/job.h"
#include "bench/support/files.h"

namespace statelane::bench {

class Corpus {
 public:
  static constexpr std::array kKinds{"text",    "mail",  "captures", "dna",
                                     "russian", "zeros", "random"};

  explicit Corpus(const Path& shared);

  [[nodiscard]] bool is_generated() const noexcept { return rows_.empty(); }
  [[nodiscard]] std::vector<std::string> names() const;
  [[nodiscard]] Job workload(const std::string& name) const;
  // At most `limit` bytes of one of kKinds.
  [[nodiscard]] std::string input(std::string_view kind, std::size_t limit) const;

 private:
  struct Row {
    std::string name, patterns, input, blocks, report;
  };

  Path shared_;
  std::vector<Row> rows_;
};

}  // namespace statelane::bench
