// The decomposed circuit under Verilator, beside the scanner, on real payloads.
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <stdexcept>

#include "bench/data/job.h"
#include "bench/products/circuit/measurements.h"
#include "statelane/scanner.h"

namespace statelane::bench {
namespace {

constexpr std::size_t kPayloadBytes = std::size_t{1} << 20;

// It sends records back to back, and prints each match's packet, end and bit.
constexpr std::string_view kDriver = R"(#include <cstdint>
#include <cstdio>
#include "Vstatelane_matcher.h"

int main() {
  Vstatelane_matcher top;
  unsigned packet = 0, end = 0;
  const auto clock = [&] {
    top.aclk = 0;
    top.eval();
    top.aclk = 1;
    top.eval();
    if (!top.match_valid) return;
    ++end;
    const auto* bytes = reinterpret_cast<const unsigned char*>(&top.match);
    for (unsigned at = 0; at < sizeof top.match; ++at)
      for (unsigned bits = bytes[at]; bits != 0; bits &= bits - 1)
        std::printf("%u %u %u\n", packet, end, 8 * at + __builtin_ctz(bits));
    if (top.match_last) ++packet, end = 0;
  };
  top.match_ready = 1;
  top.aresetn = 0;
  clock();
  top.aresetn = top.s_axis_tvalid = 1;
  for (std::uint32_t size; std::fread(&size, 4, 1, stdin) == 1;) {
    while (size-- > 0) {
      top.s_axis_tdata = std::getchar();
      top.s_axis_tlast = size == 0;
      clock();
    }
  }
  top.s_axis_tvalid = 0;
  for (int i = 0; i < 8; ++i) clock();
}
)";

// With its data-flow optimiser, Verilator 5.006 loses matches of one rule of l7-filter.
constexpr const char* kBuild =
    "verilator -Wall -fno-dfg --cc --exe --build --output-split 0 --output-split-cfuncs 500 "
    "-MAKEFLAGS 'OPT_FAST=-O1 OPT_GLOBAL=-O0' statelane_matcher.v driver.cpp";

// What the driver should print.
std::string scanner_lines(const std::vector<Pattern>& patterns, const Circuit& circuit,
                          const Input& input) {
  std::map<std::uint32_t, std::size_t> bit_of;
  for (const Circuit::Output& output : circuit.outputs()) bit_of.emplace(output.id, bit_of.size());
  Scanner scanner(Database::compile(patterns));
  std::string lines;
  for (std::size_t packet = 0; packet < input.blocks.size(); ++packet) {
    std::set<std::pair<std::uint64_t, std::size_t>> found;
    scanner.scan(input.blocks[packet],
                 [&](const Match& match) { found.emplace(match.end, bit_of.at(match.id)); });
    for (const auto& [end, bit] : found) lines += fmt::format("{} {} {}\n", packet, end, bit);
  }
  return lines;
}

std::size_t rules_in(std::string_view lines) {
  std::set<std::string_view> bits;
  for (const std::string_view line : split(lines, '\n')) bits.insert(line.substr(line.rfind(' ')));
  return bits.size();
}

}  // namespace

Table agreement(const Folders& folders) {
  const Path workloads = folders.shared / "workloads";
  const Input input =
      cut(read_file(workloads / "payloads.records"), "records").first(kPayloadBytes);
  const std::string_view records(input.bytes->data(),
                                 input.blocks.back().data() + input.blocks.back().size());
  Table table({{"Rule set", 10},
               "Rules",
               "Packets",
               "Bytes",
               "Rules that match",
               "Scanner's matches",
               "Circuit's matches"});
  for (const std::string name : {"snort-pcre", "l7-filter"}) {
    const TemporaryFolder scratch(folders.build);
    const std::vector<Pattern> patterns =
        read_patterns(read_file(workloads / (name + ".patterns")));
    const Circuit circuit = Circuit::compile(patterns);
    circuit.save(scratch.path());
    write_file(scratch.path() / "driver.cpp", kDriver);
    write_file(scratch.path() / "records", records);
    run_in(scratch.path(), kBuild);
    const std::string found = run_in(scratch.path(), "obj_dir/Vstatelane_matcher <records");
    const std::string expected = scanner_lines(patterns, circuit, input);
    if (found != expected) throw std::runtime_error(name + ": the circuit's matches differ");
    table.add({name, patterns.size(), input.blocks.size(), input.size(), rules_in(expected),
               std::ranges::count(expected, '\n'), std::ranges::count(found, '\n')});
  }
  return table;
}

}  // namespace statelane::bench
