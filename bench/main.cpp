#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <cstdlib>

#include "bench/sections/sections.h"
#include "bench/support/process.h"
#include "statelane/version.h"

namespace statelane::bench {
namespace {

struct Request {
  Settings settings{BUILD_FOLDER,
                    SOURCE_FOLDER "/../shared",
                    HYPERSCAN_LIBRARY,
                    BUILD_FOLDER "/hs-cache",
                    BUILD_FOLDER "/results",
                    BUILD_FOLDER "/released/build/hs/libhs.so.5"};
  std::vector<std::string> sections;
  std::string isa;
};

void declare_options(CLI::App& app, Request& request) {
  std::vector<std::string> names{"sweeps"};
  std::string footer = "Sections (`sweeps` stands for all five):\n";
  for (const Section& section : kSections) {
    names.emplace_back(section.name);
    footer += fmt::format("  {:<14}{}\n", section.name, section.summary);
  }
  app.footer(footer + "\nTo profile one workload:\n" +
             "  perf record statelane-bench workloads --only clamav --engines api --rounds 100");

  Settings& settings = request.settings;
  app.option_defaults()->always_capture_default();
  app.add_option("sections", request.sections, "What to measure; by default everything")
      ->check(CLI::IsMember(names).description(""));
  app.add_option("--only", settings.only,
                 "These workloads or groups (shared, added, held-out) alone")
      ->delimiter(',');
  app.add_option("--engines", settings.engines, "These engines alone; api and libhs are ours")
      ->delimiter(',')
      ->check(CLI::IsMember(settings.engines).description(""));
  app.add_option("--rounds", settings.rounds,
                 "Rounds for each figure; 0 decides by the time taken");
  app.add_option("--seed", settings.seed, "The first seed of the section `cliffs`");
  app.add_option("--isa", request.isa, "Our instruction set")->envname("STATELANE_ISA");
  app.add_option("--shared", settings.shared, "The folder of workloads and data")
      ->envname("STATELANE_SHARED");
  app.add_option("--cache", settings.cache, "Where Hyperscan's databases are kept");
  app.add_option("--results", settings.results, "Where the CSV files go");
  app.add_option("--released", settings.released, "The last release's libhs, a second peer");
  app.add_option("--hyperscan", settings.hyperscan, "The library to compare with");
}

bool is_requested(const Section& section, const Request& request) {
  for (const std::string& name : request.sections) {
    if (name == section.name || (name == "sweeps" && section.name.starts_with("sweep")))
      return true;
  }
  return request.sections.empty();
}

// Results that are partial or wrong are not kept, so they cannot be published.
void run_section(const Section& section, Bench& bench) {
  const Settings& settings = bench.settings();
  const std::string_view isa = bench.uses("api") || bench.uses("libhs") ? instruction_set() : "";
  const Path file = settings.results / isa / fmt::format("{}.csv", section.name);
  const bool whole =
      settings.only.empty() && bench.uses("hyperscan") && bench.uses("api") && bench.uses("libhs");
  const std::size_t failures = bench.failures();
  const Stopwatch watch(CLOCK_MONOTONIC);
  fmt::print("== {} [{}]: {}\n", section.name, isa, section.summary);
  try {
    if (whole) std::filesystem::remove(file);
    const Table table = section.measure(bench);
    if (whole && bench.failures() == failures) write_file(file, table.csv());
  } catch (const std::exception& error) {
    bench.fail(fmt::format("{}: {}", section.name, error.what()));
  }
  fmt::print("({:.0f} s)\n\n", watch.seconds());
}

// A library reads STATELANE_ISA once, so another instruction set takes another process.
int repeat_with_avx2(Command command) {
  command.insert(command.begin() + 1, {"--isa", "avx2"});
  for (const Section& section : kSections) {
    if (section.for_each_isa) command.emplace(command.begin() + 1, section.name);
  }
  return Process(command).wait().status;
}

int run(const Request& request, const Command& command) {
  if (!request.isa.empty()) setenv("STATELANE_ISA", request.isa.c_str(), 1);
  Bench bench(request.settings);
  if (bench.corpus().is_generated()) {
    fmt::print("{} has no workloads, so generated ones are used.\n\n",
               request.settings.shared.string());
  }
  for (const Section& section : kSections) {
    if (is_requested(section, request)) run_section(section, bench);
  }
  if (request.sections.empty() && request.isa.empty() && instruction_set() == "avx512" &&
      repeat_with_avx2(command) != 0) {
    bench.fail("the run with AVX2");
  }
  return bench.failures() == 0 ? 0 : 1;
}

}  // namespace
}  // namespace statelane::bench

int main(int argc, char** argv) {
  try {
    CLI::App app("Measures Statelane beside its peers, and fails if their matches differ.");
    statelane::bench::Request request;
    statelane::bench::declare_options(app, request);
    CLI11_PARSE(app, argc, argv);
    return statelane::bench::run(request, {argv, argv + argc});
  } catch (const std::exception& error) {
    std::fprintf(stderr, "statelane-bench: %s\n", error.what());
    return 2;
  }
}
