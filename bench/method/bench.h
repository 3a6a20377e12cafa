// What all sections share: the settings, the data, the engines, and whether a check has failed.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "bench/contenders/hs_library.h"
#include "bench/data/corpus.h"
#include "bench/method/rounds.h"
#include "bench/support/table.h"

namespace statelane::bench {

struct Settings {
  Path build;  // holds statelane, hs/libhs.so.5 and the added workloads
  Path shared;
  Path hyperscan;
  Path cache;
  Path results;
  Path released;                  // the last release's libhs.so.5
  std::vector<std::string> only;  // workloads or groups of them; empty for all
  std::vector<std::string> engines{"hyperscan", "api", "libhs", "released"};
  unsigned seed = 0;       // the first of the jobs that hunt for cliffs
  std::size_t rounds = 0;  // 0 leaves it to each section
};

class Bench {
 public:
  explicit Bench(Settings settings);

  [[nodiscard]] const Settings& settings() const noexcept { return settings_; }
  [[nodiscard]] const Corpus& corpus() const noexcept { return corpus_; }
  [[nodiscard]] std::string command() const { return settings_.build / "statelane"; }
  // The workloads that were asked for.
  [[nodiscard]] std::vector<std::string> workloads() const;
  // Those of them that the shared folder defines. The slower sections keep to these.
  [[nodiscard]] std::vector<std::string> shared_workloads() const;
  [[nodiscard]] bool wants(const std::string& workload) const;
  [[nodiscard]] bool uses(const std::string& engine) const;
  [[nodiscard]] Effort effort(const Effort& usual) const;

  [[nodiscard]] const HsLibrary& hyperscan();
  [[nodiscard]] const HsLibrary& libhs();

  // Runs the rounds and compares the matches. The result has an entrant for each of `engines`,
  // empty unless the settings name it too. Throws Refusal.
  [[nodiscard]] std::vector<Entrant> contest(const Job& job,
                                             const std::vector<std::string>& engines,
                                             const Effort& usual);
  void compare(const Job& job, const std::vector<Entrant>& entrants);

  // Reports a failed check. The run goes on, and ends with status 1.
  void fail(const std::string& message);
  [[nodiscard]] std::size_t failures() const noexcept { return failures_; }

 private:
  [[nodiscard]] std::unique_ptr<Contender> contender(const std::string& engine, const Job& job);

  Settings settings_;
  Corpus corpus_;
  std::optional<HsLibrary> hyperscan_;
  std::optional<HsLibrary> libhs_;
  std::optional<HsLibrary> released_;
  std::size_t failures_ = 0;
};

}  // namespace statelane::bench
