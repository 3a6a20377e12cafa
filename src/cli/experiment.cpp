#include <limits>

#include "cli/command.h"
#include "cli/step_bar.h"
#include "experiments/experiments.h"
#include "experiments/machine.h"
#include "statelane/recognize/recognizer.h"

namespace statelane::cli {
namespace {

using experiments::Experiment;
using experiments::kExperiments;

constexpr std::string_view kExperimentFooter = R"(NAME is one of:
  first-visits  How many states each segment of a string is the first to visit
  reordering    State reordering against the plain table
  table-driven  The table with DSA, SpO, AVC and their combinations
  hard-coded    Machine code with DSA, SpO and AVC
  mixed         The table, machine code, and both together
  real          A dictionary, intrusion strings and DNA, from your files
  all           All of them

It writes a CSV file and an SVG plot for each figure, and index.html, which shows them all.

Examples:
  statelane experiment all --quick -o results
  statelane experiment real --words /usr/share/dict/words --text book.txt -o results
)";

class RunExperiment final : public Command {
 public:
  void declare(Arguments& arguments) override {
    experiments::RealFiles& files = settings_.files;
    arguments.section("Experiment");
    arguments.text({"-o,--output", "FOLDER", "Where to write the results"}, folder_);
    arguments.toggle("--quick", "Fewer sizes and runs: under a minute for all", settings_.quick);
    arguments.number({"--seed", "N", "Of the automata and strings; default 1"}, 0,
                     std::numeric_limits<unsigned>::max(), seed_);
    arguments.number({"--largest", "STATES", "The largest that is timed; default 2048000"}, 125,
                     32'768'000, settings_.largest);
    arguments.section("Real automata");
    arguments.text({"--words", "FILE", "A dictionary, one word a line"}, files.words);
    arguments.text({"--text", "FILE", "A text to look up in it"}, files.text);
    arguments.text({"--strings", "RULES", "Intrusion rules that are fixed strings"}, files.strings);
    arguments.text({"--traffic", "FILE", "Bytes to run them over"}, files.traffic);
    arguments.text({"--fasta", "FILE", "A genome"}, files.fasta);
    arguments.operands(names_);
  }

  Status run() override {
    settings_.seed = seed_;
    const std::vector<Experiment> chosen = choose();
    if (folder_.empty()) throw Error("no output was named; use -o FOLDER");
    experiments::make_folder(folder_);
    // The last reads the user's files, whose faults should show at once.
    std::vector<experiments::Section> sections;
    for (std::size_t i = chosen.size(); i-- > 0;) {
      try {
        sections.insert(sections.begin(), run_one(chosen[i]));
      } catch (const MachineCodeError& error) {
        report(Severity::error, fmt::format("{} is left out: {}", chosen[i].name, error.what()));
      }
    }
    if (sections.empty()) return Status::trouble;
    const std::string conditions = fmt::format("{} Seed {}{}.", experiments::describe_machine(),
                                               seed_, settings_.quick ? ", quick mode" : "");
    print(printable(write_report(folder_, conditions, sections)) + '\n');
    return sections.size() == chosen.size() ? Status::found : Status::trouble;
  }

 private:
  [[nodiscard]] std::vector<Experiment> choose() const {
    const experiments::RealFiles& files = settings_.files;
    if (names_.size() != 1) throw Error("name one experiment; see 'statelane experiment --help'");
    const std::string& name = names_.front();
    std::vector<Experiment> chosen;
    for (const Experiment& experiment : kExperiments) {
      if (name == "all" || name == experiment.name) chosen.push_back(experiment);
    }
    if (chosen.empty()) {
      throw Error(fmt::format("unknown experiment '{}'; see 'statelane experiment --help'", name));
    }
    if (files.words.empty() != files.text.empty()) throw Error("--words and --text go together");
    if (files.strings.empty() != files.traffic.empty()) {
      throw Error("--strings and --traffic go together");
    }
    if (chosen.back().run != experiments::real) {
      if (files.any()) throw Error("only the experiments real and all read files");
    } else if (!files.any()) {
      const std::string needs = "--words and --text, --strings and --traffic, or --fasta";
      if (name != "all") throw Error("real needs " + needs);
      report(Severity::warning, "real is left out, since it needs " + needs);
      chosen.pop_back();
    }
    return chosen;
  }

  [[nodiscard]] experiments::Section run_one(const Experiment& experiment) const {
    const StepBar bar;
    experiments::Settings settings = settings_;
    settings.on_step = [&](double share, std::string_view step) {
      bar.show(share, fmt::format("{}: {}", experiment.name, step));
    };
    return experiment.run(settings);
  }

  experiments::Settings settings_;
  std::vector<std::string> names_;
  std::string folder_;
  unsigned seed_ = 1;
};

const Registered kExperiment({"experiment", "Rerun a published experiment on recognizers",
                              "NAME -o FOLDER", kExperimentFooter,
                              []() -> std::unique_ptr<Command> {
                                return std::make_unique<RunExperiment>();
                              }});

}  // namespace
}  // namespace statelane::cli
