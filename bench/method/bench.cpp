#include "bench/method/bench.h"

#include <fmt/core.h>

#include <algorithm>

#include "bench/contenders/hs_contender.h"

namespace statelane::bench {
namespace {

bool contains(const std::vector<std::string>& names, const std::string& name) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

}  // namespace

Bench::Bench(Settings settings)
    : settings_(std::move(settings)), corpus_(settings_.shared, settings_.build / "workloads") {
  const std::vector<std::string> names = corpus_.names();
  for (const std::string& wanted : settings_.only) {
    const auto is_meant = [&](const std::string& name) {
      return name == wanted || corpus_.group_of(name) == wanted;
    };
    if (std::ranges::none_of(names, is_meant))
      throw std::runtime_error("there is no workload called " + wanted);
  }
  if (!std::filesystem::exists(settings_.released)) std::erase(settings_.engines, "released");
}

std::vector<std::string> Bench::workloads() const {
  std::vector<std::string> names = corpus_.names();
  std::erase_if(names, [this](const std::string& name) {
    return !settings_.only.empty() && !contains(settings_.only, name) &&
           !contains(settings_.only, corpus_.group_of(name));
  });
  return names;
}

std::vector<std::string> Bench::shared_workloads() const {
  std::vector<std::string> names = workloads();
  std::erase_if(
      names, [this](const std::string& name) { return corpus_.group_of(name) != Corpus::kShared; });
  return names;
}

bool Bench::wants(const std::string& workload) const { return contains(workloads(), workload); }

bool Bench::uses(const std::string& engine) const { return contains(settings_.engines, engine); }

Effort Bench::effort(const Effort& usual) const {
  return settings_.rounds == 0 ? usual : Effort{settings_.rounds, settings_.rounds};
}

const HsLibrary& Bench::hyperscan() {
  return hyperscan_ ? *hyperscan_ : hyperscan_.emplace(settings_.hyperscan);
}

const HsLibrary& Bench::libhs() {
  return libhs_ ? *libhs_ : libhs_.emplace(settings_.build / "hs/libhs.so.5");
}

std::unique_ptr<Contender> Bench::contender(const std::string& engine, const Job& job) {
  if (!uses(engine)) return nullptr;
  if (engine == "api") return api_contender(job);
  if (engine == "libhs") return std::make_unique<HsContender>(libhs(), job);
  if (engine == "released") {
    if (!released_) released_.emplace(settings_.released);
    return std::make_unique<HsContender>(*released_, job);
  }
  return std::make_unique<HsContender>(hyperscan(), job, settings_.cache);
}

std::vector<Entrant> Bench::contest(const Job& job, const std::vector<std::string>& engines,
                                    const Effort& usual) {
  std::vector<Entrant> entrants;
  entrants.reserve(engines.size());
  for (const std::string& engine : engines) entrants.push_back({engine, contender(engine, job)});
  run_rounds(job, entrants, effort(usual));
  compare(job, entrants);
  return entrants;
}

void Bench::compare(const Job& job, const std::vector<Entrant>& entrants) {
  const std::string difference = disagreement(job, entrants);
  if (!difference.empty()) fail(job.name + ": " + difference);
}

void Bench::fail(const std::string& message) {
  fmt::print(stderr, "FAILED: {}\n", message);
  ++failures_;
}

}  // namespace statelane::bench
