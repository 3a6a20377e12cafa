#include "statelane/repeats/repeats.h"

#include <fmt/core.h>

#include "cli/command.h"
#include "cli/sequence_inputs.h"
#include "cli/style.h"
#include "statelane/error.h"

namespace statelane::cli {
namespace {

constexpr unsigned kMaxPeriodWithIndels = 500;
constexpr unsigned kLongestRepeat = 1'000'000'000;

constexpr std::string_view kRepeatsFooter =
    R"(The input is FASTA or FASTQ, compressed or not. With no PATH, or for -, standard
input is read. Each line is record, start, end, period, copies and unit, with tabs
between them. As in BED, the start counts from 0 and the end is exclusive.
The exit status is 0 if a repeat was found, 1 if none was, and 2 for trouble.

Examples:
  statelane repeats genome.fa.gz
  statelane repeats --indels genome.fa
  statelane repeats --period 3 --min-copies 10 genome.fa
  statelane repeats --min-period 10 --max-period 100 --mismatches 2 genome.fa
)";

class Repeats final : public Command {
 public:
  void declare(Arguments& arguments) override {
    constexpr unsigned kMost = RepeatFinder::kLongestPeriod;
    arguments.section("Repeats");
    arguments.number({"--min-period", "N", "The shortest unit; default 1"}, 1, kMost,
                     options_.min_period);
    arguments.number({"--max-period", "N", "The longest unit; default 6, or 500 with --indels"}, 1,
                     kMost, max_period_);
    arguments.number({"--period", "N", "Only units of this length"}, 1, kMost, period_);
    arguments.exclusive({"--period", "--min-period"});
    arguments.exclusive({"--period", "--max-period"});
    arguments.number({"--min-length", "N", "The fewest bases in a repeat; default 12"}, 0,
                     kLongestRepeat, options_.min_length);
    arguments.number({"--min-copies", "N", "The fewest copies; default 2"}, 2, kLongestRepeat,
                     options_.min_copies);
    arguments.number({"--mismatches", "K", "Neighbouring copies may differ in K places"}, 0,
                     kLongestRepeat, options_.mismatches);
    arguments.toggle("--indels", "Copies may differ by insertions and deletions too",
                     options_.indels);
    arguments.exclusive({"--indels", "--mismatches"});
    arguments.number({"--min-score", "N", "The least alignment score with --indels; default 50"}, 1,
                     kLongestRepeat, min_score_);
    arguments.toggle("--protein", "N is asparagine, and X is the unknown letter", protein_);
    arguments.section("Output");
    arguments.toggle("--json", "Print one JSON object a line", json_);
    arguments.operands(paths_);
  }

  Status run() override {
    if (min_score_ != 0 && !options_.indels) throw Error("--min-score needs --indels");
    if (min_score_ != 0) options_.min_score = min_score_;
    if (options_.indels) options_.max_period = kMaxPeriodWithIndels;
    if (max_period_ != 0) options_.max_period = max_period_;
    if (period_ != 0) options_.min_period = options_.max_period = period_;
    if (protein_) options_.unknown = 'X';
    RepeatFinder finder(options_, [this](const Repeat& repeat) { add_line(repeat); });
    return inputs_.read(
        paths_, [&](std::string_view bases) { finder.write(bases); }, [&] { finder.finish(); });
  }

 private:
  // The unit is letters, gaps and stops, which need no escaping.
  void add_line(const Repeat& repeat) {
    if (json_) {
      inputs_.add_line(
          fmt::format(R"({},"start":{},"end":{},"period":{},"copies":{:.1f},"unit":"{}"}})",
                      heading(inputs_.path(), inputs_.location(), {.json = true}), repeat.start,
                      repeat.end, repeat.period(), repeat.copies(), repeat.unit));
    } else {
      inputs_.add_line(fmt::format("{}\t{}\t{}\t{}\t{:.1f}\t{}",
                                   printable(inputs_.location().record), repeat.start, repeat.end,
                                   repeat.period(), repeat.copies(), repeat.unit));
    }
  }

  RepeatOptions options_;
  // These three are 0 unless they are given.
  unsigned period_ = 0;
  unsigned max_period_ = 0;
  unsigned min_score_ = 0;
  bool protein_ = false;
  bool json_ = false;
  std::vector<std::string> paths_;
  SequenceInputs inputs_;
};

const Registered kRepeats(
    {"repeats", "Print the tandem repeats of sequences, as BED",
     "[--max-period N] [--min-length N] [--mismatches K | --indels] [PATH]...", kRepeatsFooter,
     []() -> std::unique_ptr<Command> { return std::make_unique<Repeats>(); }});

}  // namespace
}  // namespace statelane::cli
