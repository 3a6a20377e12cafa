// Looks for cliffs: each sweep varies one thing about the workloads, step by step.
#include <fmt/core.h>

#include <algorithm>

#include "bench/data/generate.h"
#include "bench/sections/sections.h"
#include "bench/support/clock.h"

namespace statelane::bench {
namespace {

constexpr std::size_t kSweepBytes = 2 << 20;
constexpr Effort kSweepEffort{1, 7, 0.04};

class Sweep {
 public:
  explicit Sweep(Bench& bench) : bench_(bench) {}

  void measure(const std::string& series, const Cell& point, Job& job) {
    job.name = series + " at " + point.shown;
    const char* engine = bench_.uses("api") ? "api" : "libhs";
    const auto entrants = bench_.contest(job, {"hyperscan", engine}, kSweepEffort);
    const Entrant& hs = entrants[0];
    const Entrant& ours = entrants[1];
    ratios_.push_back(ours.ratio_to(hs, &Round::unseen_speed));
    table_.add({series, point, ours.median_of(&Round::unseen_speed),
                hs.median_of(&Round::unseen_speed), ratios_.back(),
                ours.ratio_to(hs, &Round::cold_speed)});
  }

  Table finish() {
    if (!ratios_.empty()) {
      table_.show({"geometric mean", "", "", "", geometric_mean(ratios_)});
      table_.show({"worst", "", "", "", *std::min_element(ratios_.begin(), ratios_.end())});
    }
    return table_;
  }

 private:
  Bench& bench_;
  Table table_{{"series", 16}, {"point", 13}, "MB/s", "hs_MB/s", "unseen", "cold"};
  std::vector<double> ratios_;
};

Job short_workload(const Bench& bench, const std::string& name) {
  Job job = bench.corpus().workload(name);
  job.input = job.input.first(kSweepBytes);
  return job;
}

// 1, 2, 5, 10, 20 and so on, up to `limit`.
std::vector<std::size_t> steps_up_to(std::size_t limit) {
  std::vector<std::size_t> steps;
  for (std::size_t power = 1; power <= limit; power *= 10) {
    for (const std::size_t digit : {1, 2, 5}) {
      if (digit * power <= limit) steps.push_back(digit * power);
    }
  }
  return steps;
}

std::string short_literal(Dice& dice) { return dice.string(kLetters, 3 + dice.below(2)); }

std::string class_string(Dice& dice) {
  constexpr std::array kClasses{"\\d", "[A-Z]", "[a-f0-9]", "[aeiou]", "[-_.]", "\\s", "[k-p]"};
  std::string text;
  for (std::size_t size = 4 + dice.below(3); size > 0; --size) text += dice.pick(kClasses);
  return text;
}

std::string either_string(Dice& dice) {
  return dice.below(2) == 0 ? short_literal(dice) : class_string(dice);
}

Job long_literals(const Bench& bench) {
  constexpr std::size_t kCount = 1000;
  constexpr std::size_t kLeastSize = 10;
  Job job = short_workload(bench, "words-100k");
  std::erase_if(job.patterns, [](const Pattern& word) { return word.text.size() < kLeastSize; });
  Dice(5).shuffle(job.patterns);
  job.patterns.resize(std::min(kCount, job.patterns.size()));
  return job;
}

}  // namespace

Table sweep_count(Bench& bench) {
  Sweep sweep(bench);
  for (const std::string& name : bench.shared_workloads()) {
    // The smaller word lists are points of the largest one's series.
    if (name == "words-100" || name == "words-10k") continue;
    Job job = short_workload(bench, name);
    std::vector<Pattern> all = job.patterns;
    Dice(6).shuffle(all);
    for (const std::size_t count : steps_up_to(all.size())) {
      job.patterns.assign(all.begin(), all.begin() + static_cast<std::ptrdiff_t>(count));
      sweep.measure(name, count, job);
    }
  }
  return sweep.finish();
}

Table sweep_mixed(Bench& bench) {
  const std::array kMixes{std::pair{"short literals", &short_literal},
                          std::pair{"class strings", &class_string},
                          std::pair{"both", &either_string}};
  const Job base = long_literals(bench);
  Sweep sweep(bench);
  for (const auto& [series, make] : kMixes) {
    Job job = base;
    Dice dice(7);
    for (const std::size_t count : {0, 1, 2, 4, 8, 16, 32, 64, 128, 200}) {
      while (job.patterns.size() < base.patterns.size() + count) {
        job.patterns.emplace_back(make(dice), Flags::none, 1'000'000 + job.patterns.size());
      }
      sweep.measure(series, count, job);
    }
  }
  return sweep.finish();
}

Table sweep_blocks(Bench& bench) {
  Sweep sweep(bench);
  for (const std::string& name : bench.shared_workloads()) {
    Job job = short_workload(bench, name);
    const std::string bytes = job.input.joined().substr(0, kSweepBytes);
    for (const std::size_t size : {20, 50, 128, 512, 4096, 65536, 1 << 20}) {
      job.input = cut_evenly(bytes, size);
      sweep.measure(name, size, job);
    }
  }
  return sweep.finish();
}

Table sweep_inputs(Bench& bench) {
  std::vector<Input> inputs;
  inputs.reserve(Corpus::kKinds.size());
  for (const char* kind : Corpus::kKinds) {
    inputs.push_back(cut_evenly(bench.corpus().input(kind, kSweepBytes)));
  }
  Sweep sweep(bench);
  for (const std::string& name : bench.shared_workloads()) {
    Job job = bench.corpus().workload(name);
    for (std::size_t i = 0; i < inputs.size(); ++i) {
      job.input = inputs[i];
      sweep.measure(name, Corpus::kKinds[i], job);
    }
  }
  return sweep.finish();
}

Table sweep_change(Bench& bench) {
  const std::string text = bench.corpus().input("text", kSweepBytes / 2);
  const std::string captures = bench.corpus().input("captures", kSweepBytes / 2);
  Sweep sweep(bench);
  for (const std::string& name : bench.shared_workloads()) {
    Job job = bench.corpus().workload(name);
    job.input = cut_evenly(text + captures);
    sweep.measure(name, "text>captures", job);
    job.input = cut_evenly(captures + text);
    sweep.measure(name, "captures>text", job);
  }
  return sweep.finish();
}

}  // namespace statelane::bench
