// Runs searches and keeps what they report.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "search/search.h"

namespace statelane::test {

struct Recorder final : SearchOutput {
  std::unique_ptr<Buffer> buffer() override;
  void trouble(const std::string& message) override { troubles.push_back(message); }
  void warning(const std::string& message) override { warnings.push_back(message); }
  void advance(u64 count) override { bytes += count; }

  bool with_text = true;  // a match is "rule start-end line:column text", or just "rule start-end"
  std::function<Next()> on_write;
  std::string output;
  std::vector<std::string> troubles;
  std::vector<std::string> warnings;
  u64 bytes = 0;
};

inline search::Summary run_search(const rules::Rulebook& rules, std::vector<std::string> paths,
                                  const search::Options& options, SearchOutput& output) {
  return search::Search(rules, options).run({{.paths = std::move(paths)}}, output);
}

[[nodiscard]] rules::RuleSet rule_set(const std::vector<Pattern>& patterns);

// What a Recorder should get, by the real PCRE2 and by counting. Nothing if PCRE2 gives up.
[[nodiscard]] std::optional<std::string> expected_output(
    const std::vector<Pattern>& patterns, std::string_view input, bool groups = false,
    search::Overlap overlap = search::Overlap::none);

// A pipe that a search can open by its path.
class Pipe {
 public:
  Pipe();
  Pipe(const Pipe&) = delete;
  Pipe& operator=(const Pipe&) = delete;
  ~Pipe();

  [[nodiscard]] std::string path() const { return "/dev/fd/" + std::to_string(reading_); }
  void write(std::string_view text) const;
  void close();

 private:
  int reading_ = -1;
  int writing_ = -1;
};

}  // namespace statelane::test
