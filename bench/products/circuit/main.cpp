// Generated circuits under Verilator, Yosys and nextpnr, and what generating them costs.
#include <fmt/core.h>
#include <sys/resource.h>

#include <random>
#include <set>
#include <stdexcept>

#include "bench/products/circuit/measurements.h"
#include "bench/support/process.h"
#include "circuit/rule_nfa.h"
#include "rules/id_list.h"

namespace statelane::bench {
namespace {

bool circuit_can_hold(const std::string& rule) {
  const std::vector<Pattern> patterns = read_patterns("1:" + rule);
  try {
    for (const Pattern& pattern : patterns) circuit::check_pattern(pattern);
  } catch (const PatternError&) {
    return false;
  }
  return !patterns.empty();
}

// Each as /regex/flags. Of Snort's flags, only those that PCRE has too are kept.
std::vector<std::string> snort_rules(const Path& shared) {
  std::set<std::string> distinct;
  for (const char* file : {"data/rules/anmlzoo/snort.regex", "workloads/snort-pcre.patterns"}) {
    const std::string text = read_file(shared / file);
    for (std::string_view line : split(text, '\n')) {
      line.remove_prefix(std::min(line.find('/'), line.size()));
      const std::size_t flags = line.rfind('/') + 1;
      std::string rule(line.substr(0, flags));
      for (const char flag : {'i', 'm', 's'}) {
        if (line.find(flag, flags) != std::string_view::npos) rule += flag;
      }
      distinct.insert(rule);
    }
  }
  std::vector<std::string> rules;
  std::ranges::copy_if(distinct, std::back_inserter(rules), circuit_can_hold);
  fmt::print("A circuit can hold {} of {} distinct patterns.\n", rules.size(), distinct.size());
  std::mt19937 random;  // with the default seed: the sample must not vary
  for (std::size_t i = rules.size(); i > 1; --i) std::swap(rules[i - 1], rules[random() % i]);
  return rules;
}

double seconds_of_children() {
  rusage usage{};
  getrusage(RUSAGE_CHILDREN, &usage);
  return static_cast<double>(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
         static_cast<double>(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / kMega;
}

Table generation(const Folders& folders) {
  const TemporaryFolder scratch(folders.build);
  const Path rules = scratch.path() / "rules";
  write_file(rules, snort_list(folders, kSnortRules));
  Table table({{"Circuit", 10}, "Rules", "CPU, s", "Peak memory, MB"});
  for (const auto& [kind, flag] : {std::pair{Kind::decomposed, "decomposed"}, {Kind::nfa, "nfa"}}) {
    const double before = seconds_of_children();
    const Path output = scratch.path() / "output";
    const Exit exit = Process({folders.build / "statelane", "generate", "verilog", "--strict", "-f",
                               rules, "--circuit", flag, "-o", scratch.path()},
                              output)
                          .wait();
    if (exit.status != 0) throw std::runtime_error(read_file(Process::errors_of(output)));
    table.add(
        {title_of(kind), kSnortRules, seconds_of_children() - before, exit.peak_bytes / kMega});
  }
  return table;
}

}  // namespace

const char* title_of(Kind kind) {
  if (kind == Kind::decomposed) return "Decomposed";
  return kind == Kind::nfa ? "NFA" : "DFA";
}

std::vector<Pattern> read_patterns(const std::string& text) {
  rules::RuleList list;
  rules::read_id_list(list.add_source({"rules", text}), {}, list);
  return std::move(list.patterns);
}

std::string snort_list(const Folders& folders, std::size_t count) {
  static const std::vector<std::string> rules = snort_rules(folders.shared);
  std::string list;
  for (std::size_t i = 0; i < count; ++i) list += fmt::format("{}:{}\n", i, rules.at(i));
  return list;
}

std::string run_in(const Path& folder, const std::string& command) {
  const Path output = folder / "output";
  const std::string script = "cd \"$0\" && exec 2>&1 && " + command;
  if (Process({"sh", "-c", script, folder}, output).wait().status != 0) {
    throw std::runtime_error(command + ":\n" + read_file(output));
  }
  return read_file(output);
}

}  // namespace statelane::bench

int main(int argc, char** argv) {
  namespace bench = statelane::bench;
  return bench::run_product(argc, argv,
                            {{"circuit-generation", bench::generation},
                             {"circuit-agreement", bench::agreement},
                             {"circuit-cells", bench::cells},
                             {"circuit-community", bench::community},
                             {"circuit-growth", bench::growth},
                             {"circuit-clock", bench::clock_rates}});
}
