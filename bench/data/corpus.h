// The workloads and inputs: those of the shared folder and those that bench/extract added or,
// without the shared folder, generated ones.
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

  // The group of the workloads that nobody profiles or tunes on.
  static constexpr std::string_view kHeldOut = "held-out";
  static constexpr std::string_view kShared = "shared";

  Corpus(const Path& shared, const Path& added);

  [[nodiscard]] bool is_generated() const noexcept { return rows_.empty(); }
  [[nodiscard]] std::vector<std::string> names() const;
  [[nodiscard]] std::string group_of(const std::string& name) const;
  [[nodiscard]] Job workload(const std::string& name) const;
  // At most `limit` bytes of one of kKinds.
  [[nodiscard]] std::string input(std::string_view kind, std::size_t limit) const;

 private:
  struct Row {
    std::string name;
    Path patterns, input;
    std::string blocks, report, group;
  };

  void read_list(const Path& folder);

  Path shared_;
  std::vector<Row> rows_;
};

}  // namespace statelane::bench
