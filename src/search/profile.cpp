#include "search/profile.h"

#include <chrono>

#include "scan/access.h"
#include "search/job.h"

namespace statelane::search {

Profile profile(const rules::RuleSet& rules, std::string_view sample) {
  using Clock = std::chrono::steady_clock;
  Scanner scanner(rules.database());
  Stream stream(rules.database());
  scan::Engine& engine = scan::Access::engine(scanner);
  engine.start_profiling();

  const auto ignore = [](const Match&) {};
  const std::size_t step = Options().chunk_size;
  const Clock::time_point start = Clock::now();
  for (std::size_t at = 0; at < sample.size(); at += step) {
    scanner.write(stream, sample.substr(at, step), ignore);
  }
  if (!sample.empty()) scanner.close(stream, ignore);
  const std::chrono::nanoseconds time = Clock::now() - start;
  return {engine.explain(scan::Access::image(rules.database())), static_cast<u64>(time.count())};
}

}  // namespace statelane::search
