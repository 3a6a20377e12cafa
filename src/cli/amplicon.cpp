#include <fmt/core.h>

#include "amplicons/amplicons.h"
#include "cli/primer_lists.h"
#include "cli/sequence_inputs.h"
#include "cli/style.h"
#include "simulate/simulation.h"

namespace statelane::cli {
namespace {

constexpr std::string_view kAmpliconFooter =
    R"(The input is FASTA or FASTQ, compressed or not. Primers read from 5' to 3', and may
hold IUPAC codes. A line of a primer file is a name, a forward and a reverse primer.
Each result is record, start, end, name, mismatches, strand and bases, as in BED.
Without --max-length, only the longest amplicon of each pair and strand is printed.
The exit status is 0 if an amplicon was found, 1 if none was, and 2 for trouble.

Examples:
  statelane amplicon -F AGAGTTTGATCMTGGCTCAG -R TACGGYTACCTTGTTACGACTT --max-length 2000 genome.fa
  statelane amplicon -p primers.tsv --mismatches 2 --circular plasmids.fa
)";

class AmpliconCommand final : public Command {
 public:
  void declare(Arguments& arguments) override {
    constexpr unsigned kLongest = 1'000'000'000;
    arguments.section("Primers");
    arguments.text({"-F,--forward", "PRIMER", "The forward primer"}, given_.forward);
    arguments.text({"-R,--reverse", "PRIMER", "The reverse primer"}, given_.reverse);
    arguments.list({"-p,--primers", "FILE", "A list of primer pairs; may be repeated"}, lists_);
    arguments.number({"--mismatches", "K", "Allow K substitutions in each primer"}, 0,
                     simulate::kMaxDistance, options_.mismatches);
    arguments.section("Amplicons");
    arguments.number({"--max-length", "N", "Print every amplicon of at most N bases"}, 1, kLongest,
                     max_length_);
    arguments.toggle("--circular", "Each sequence is a circle", options_.circular);
    arguments.toggle("--json", "Print one JSON object a line", json_);
    arguments.operands(paths_);
  }

  Status run() override {
    if (max_length_ != 0) options_.max_length = max_length_;
    const std::vector<amplicons::PrimerPair> pairs = primer_pairs();
    amplicons::AmpliconFinder finder(pairs, options_);
    std::string sequence;
    const auto finish = [&] {
      finder.find(sequence, [&](const amplicons::Amplicon& found) {
        add_line(found, pairs[found.pair].name);
      });
      sequence.clear();
    };
    return inputs_.read(
        paths_, [&](std::string_view bases) { sequence += bases; }, finish);
  }

 private:
  [[nodiscard]] std::vector<amplicons::PrimerPair> primer_pairs() const {
    if (given_.forward.empty() != given_.reverse.empty() ||
        (given_.forward.empty() && lists_.empty()))
      throw Error("give a pair of primers with -F and -R, or a list of pairs with -p FILE");
    std::vector<amplicons::PrimerPair> pairs;
    if (!given_.forward.empty()) {
      amplicons::check_primer(given_.forward, options_.mismatches);
      amplicons::check_primer(given_.reverse, options_.mismatches);
      pairs.push_back(given_);
    }
    for (const std::string& list : lists_) read_primer_list(list, options_.mismatches, pairs);
    return pairs;
  }

  // The bases are letters, gaps and stops, which need no escaping.
  void add_line(const amplicons::Amplicon& found, std::string_view name) {
    if (json_) {
      inputs_.add_line(fmt::format(
          R"({},"name":"{}","start":{},"end":{},"strand":"{}","mismatches":{},"text":"{}"}})",
          heading(inputs_.path(), inputs_.location(), {.json = true}), escaped(name, Escape::json),
          found.start, found.end, found.strand, found.mismatches, found.bases));
    } else {
      inputs_.add_line(fmt::format("{}\t{}\t{}\t{}\t{}\t{}\t{}",
                                   printable(inputs_.location().record), found.start, found.end,
                                   printable(name), found.mismatches, found.strand, found.bases));
    }
  }

  amplicons::PrimerPair given_{"."};
  amplicons::AmpliconOptions options_;
  unsigned max_length_ = 0;
  bool json_ = false;
  std::vector<std::string> lists_;
  std::vector<std::string> paths_;
  SequenceInputs inputs_;
};

const Registered kAmplicon({"amplicon", "Print what pairs of primers would amplify (in-silico PCR)",
                            "(-F PRIMER -R PRIMER | -p FILE) [--mismatches K] [PATH]...",
                            kAmpliconFooter, []() -> std::unique_ptr<Command> {
                              return std::make_unique<AmpliconCommand>();
                            }});

}  // namespace
}  // namespace statelane::cli
