#include <unistd.h>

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
  structures    The table, linked lists and search trees
  real          A dictionary, intrusion strings and DNA, from your files
  all           All of them

It writes a CSV file and an SVG plot for each figure, and a page that ends with the papers' claims
and whether they hold. index.html joins the pages of all experiments that were run into FOLDER.

Examples:
  statelane experiment all --quick -o results
  statelane experiment real --words /usr/share/dict/words --text book.txt -o results
)";

// Only to a terminal, since scripts expect just the page's path.
void show_verdicts(const experiments::Section& section) {
  if (isatty(STDERR_FILENO) == 0) return;
  std::string text = section.title + '\n';
  for (const auto& [claim, result, evidence] : section.verdicts) {
    text += fmt::format("  {:<14} {}.\n  {:<14} {}\n", result, claim, "", evidence);
  }
  write_to_standard_error(text);
}

class RunExperiment final : public Command {
 public:
  void declare(Arguments& arguments) override {
    experiments::RealFiles& files = settings_.files;
    arguments.section("Experiment");
    arguments.text({"-o,--output", "FOLDER", "Where to write the results"}, folder_);
    arguments.toggle("--quick", "Fewer sizes and runs: under two minutes for all", settings_.quick);
    arguments.number({"--seed", "N", "Of the automata and strings; default 1"}, 0,
                     std::numeric_limits<unsigned>::max(), seed_);
    arguments.number({"--largest", "STATES", "The largest that is timed; default 2048000"}, 125,
                     32'768'000, settings_.largest);
    arguments.choice({"--model", "PROCESSOR", "Whose cache misses to count"}, {"this", "pentium4"},
                     model_);
    arguments.section("Real automata");
    arguments.text({"--words", "FILE", "A dictionary, one word a line"}, files.words);
    arguments.text({"--text", "FILE", "A text to look up in it"}, files.text);
    arguments.text({"--strings", "RULES", "Fixed strings, or Snort or L7-filter rules"},
                   files.strings);
    arguments.text({"--traffic", "FILE", "Bytes to run them over"}, files.traffic);
    arguments.text({"--fasta", "FILE", "A genome"}, files.fasta);
    arguments.operands(names_);
  }

  Status run() override {
    settings_.seed = seed_;
    if (model_ == "pentium4") settings_.model = experiments::pentium4();
    const std::vector<Experiment> chosen = choose();
    if (folder_.empty()) throw Error("no output was named; use -o FOLDER");
    experiments::make_folder(folder_);
    const std::string conditions =
        fmt::format("Timed on: {}. Modelled: {}. Seed {}{}.", describe(experiments::this_machine()),
                    describe(settings_.model), seed_, settings_.quick ? ", quick mode" : "");
    // The last reads the user's files, whose faults should show at once.
    std::size_t done = 0;
    for (std::size_t i = chosen.size(); i-- > 0;) {
      try {
        const experiments::Section section = run_one(chosen[i]);
        write_section(folder_, chosen[i].name, conditions, section);
        show_verdicts(section);
        ++done;
      } catch (const MachineCodeError& error) {
        report(Severity::error, fmt::format("{} is left out: {}", chosen[i].name, error.what()));
      }
    }
    if (done == 0) return Status::trouble;
    std::vector<std::string_view> pages(kExperiments.size());
    std::ranges::transform(kExperiments, pages.begin(), &Experiment::name);
    print(printable(experiments::write_index(folder_, pages)) + '\n');
    return done == chosen.size() ? Status::found : Status::trouble;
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
  std::string model_;
  unsigned seed_ = 1;
};

const Registered kExperiment({"experiment", "Rerun a published experiment on recognizers",
                              "NAME -o FOLDER", kExperimentFooter,
                              []() -> std::unique_ptr<Command> {
                                return std::make_unique<RunExperiment>();
                              }});

}  // namespace
}  // namespace statelane::cli
