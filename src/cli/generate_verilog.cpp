#include <map>

#include "circuit/emit/testbench.h"
#include "circuit/rule_nfa.h"
#include "cli/console.h"
#include "cli/outputs.h"
#include "cli/rule_flags.h"
#include "inputs/input.h"
#include "statelane/circuit/circuit.h"
#include "support/files.h"
#include "support/labels.h"

namespace statelane::cli {
namespace {

constexpr std::string_view kFooterOfVerilog =
    R"(It writes NAME_matcher.v, its memory images, a testbench, the map from outputs to rules and a
report, and prints the report. A Snort or L7-filter rule becomes a prefilter, whose bit is set
whenever the rule may hold.

Examples:
  statelane generate verilog -f rules.txt -o circuit
  statelane generate verilog -f rules.txt --table sram --memory 4096 -o circuit
  cd circuit && iverilog *.v && vvp a.out
)";

// Its bytes as they are. Of a file that is too long, just enough to show that.
std::string read_packet(const std::string& path) {
  std::string packet;
  try {
    inputs::append_from(*inputs::open_input(path, inputs::Format::raw).reader,
                        circuit::kMaxTestBytes + 1, packet);
  } catch (const Error& error) {
    throw Error(path + ": " + error.what());
  }
  if (packet.empty()) throw Error(path + ": it is empty, and a packet has a byte at least");
  return packet;
}

std::string prefilter_table(const std::vector<rules::RulePrefilter>& prefilters) {
  std::string table = "rule\tbuffer\tpattern\n";
  for (const auto& [rule, prefilter] : prefilters) {
    table +=
        fmt::format("{}\t{}\t{}\n", visible(rule), prefilter.buffer, visible(prefilter.pattern));
  }
  return table;
}

// How many rules need each buffer.
std::string prefilter_summary(const std::vector<rules::RulePrefilter>& prefilters) {
  std::map<std::string, std::size_t> counts;
  for (const rules::RulePrefilter& each : prefilters) ++counts[each.prefilter.buffer];
  std::string text = "Conditional rules are prefilters. Each needs to be sent this buffer:\n";
  for (const auto& [buffer, count] : counts) text += fmt::format("  {:<22}{:>10}\n", buffer, count);
  return text;
}

class GenerateVerilog final : public Command {
 public:
  void declare(Arguments& arguments) override {
    rules_.declare(arguments);
    arguments.section("Circuit");
    arguments.text({"-o,--output", "FOLDER", "Where to write it"}, folder_);
    arguments.text({"--name", "NAME", "How the module's and files' names begin; default statelane"},
                   options_.name);
    arguments.choice({"--circuit", "KIND", "The design"}, {"decomposed", "nfa", "dfa"}, kind_);
    arguments.choice({"--table", "PLACE", "Where the large table goes"}, {"chip", "sram", "logic"},
                     table_);
    arguments.number({"--bytes-per-clock", "N", "1, 2 or 4; default 1"}, 1, 4,
                     options_.bytes_per_clock);
    arguments.number({"--memory", "KBITS", "The budget for all tables; default 16384"}, 1, 1U << 22,
                     kbits_);
    arguments.list({"--packet", "FILE", "A packet for the testbench; may be repeated"}, packets_);
  }

  Status run() override {
    if (folder_.empty()) throw Error("no output was named; use -o FOLDER");
    if (kind_ == "nfa") options_.kind = CircuitOptions::Kind::nfa;
    if (kind_ == "dfa") options_.kind = CircuitOptions::Kind::dfa;
    if (table_ == "sram") options_.table = CircuitOptions::Table::sram;
    if (table_ == "logic") options_.table = CircuitOptions::Table::logic;
    options_.memory_bits = u64{kbits_} * 1024;
    std::vector<std::string> packets(packets_.size());
    std::ranges::transform(packets_, packets.begin(), read_packet);
    const Circuit made = Circuit::compile(rules_.patterns(circuit::check_pattern), options_);
    const Circuit::File table{options_.name + "_prefilters.tsv",
                              prefilter_table(rules_.prefilters())};
    std::vector<Circuit::File> files = made.files({"?"});
    if (!rules_.prefilters().empty()) files.push_back(table);
    for (const Circuit::File& file : files) {
      rules_.protect_from(folder_ + '/' + file.name);
      refuse_to_overwrite(folder_ + '/' + file.name, packets_);
    }
    made.save(folder_, packets);
    print(made.report());
    if (!rules_.prefilters().empty()) {
      replace_file(folder_ + '/' + table.name, bytes_of(table.content));
      print(prefilter_summary(rules_.prefilters()));
    }
    return Status::found;
  }

 private:
  RuleFlags rules_;
  CircuitOptions options_;
  std::string folder_;
  std::string kind_;
  std::string table_;
  unsigned kbits_ = CircuitOptions().memory_bits / 1024;
  std::vector<std::string> packets_;
};

const Registered kVerilog({"generate verilog", "Write a circuit that scans 1, 2 or 4 bytes a clock",
                           "(-e PATTERN | -f RULES)... -o FOLDER", kFooterOfVerilog,
                           []() -> std::unique_ptr<Command> {
                             return std::make_unique<GenerateVerilog>();
                           }});

}  // namespace
}  // namespace statelane::cli
