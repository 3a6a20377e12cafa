#include <unistd.h>

#include "cli/console.h"
#include "cli/formatter.h"
#include "cli/interrupts.h"
#include "cli/progress.h"
#include "cli/rule_flags.h"
#include "cli/stats.h"
#include "statelane/search/searcher.h"
#include "support/machine.h"

namespace statelane::cli {
namespace {

constexpr unsigned kMostThreads = 1024;
constexpr unsigned kMostExpansion = 1'000'000;

constexpr std::string_view kScanFooter =
    R"(A rule file has one pattern a line, or lines of ID:/regex/flags, or the rules of
Snort, Suricata, SpamAssassin, ClamAV or L7-filter. Archives, captures, mail, FASTA
and FASTQ are told by their content. With no PATH, or for -, standard input is read.
Matches are printed as path:line:column: rule: text.
The exit status is 0 if something matched, 1 if nothing did, and 2 for trouble.

Examples:
  statelane scan -e 'AKIA[0-9A-Z]{16}' -e 'ghp_\w{36}' src
  statelane scan -c -F -w -f words.txt book.txt
  statelane scan --json --groups -e 'user=(?<name>\w+)' app.log
  statelane scan -f community.rules traffic.pcap
  statelane scan --iupac --both-strands --bed -e GTYRAC genome.fa.gz
  tail -f app.log | statelane scan -f rules.txt
)";

class Printer final : public SearchOutput {
 public:
  Printer(const Rules& rules, const Style& style, const std::vector<std::string>& paths)
      : rules_(rules), style_(style), labels_(rules, style), progress_(paths) {}

  std::unique_ptr<Buffer> buffer() override { return std::make_unique<Lines>(*this); }

  void trouble(const std::string& message) override {
    const auto hidden = progress_.hide();
    report(Severity::error, message);
  }

  void warning(const std::string& message) override {
    const auto hidden = progress_.hide();
    report(Severity::warning, message);
  }

  void advance(u64 bytes) override { progress_.advance(bytes); }

 private:
  class Lines final : public Buffer {
   public:
    explicit Lines(Printer& printer) noexcept
        : printer_(printer), formatter_(printer.rules_, printer.labels_, printer.style_) {}

    void begin(const Finding::Place& place) override { formatter_.begin(place); }
    void add(std::span<const Finding> findings) override { formatter_.add(findings, text_); }
    Next flush() override {
      const Next next = printer_.write(text_.view());
      text_.clear();
      return next;
    }

   private:
    Printer& printer_;
    Formatter formatter_;
    TextBuffer text_;
  };

  Next write(std::string_view text) {
    if (!style_.terminal) return print(text);
    const auto hidden = progress_.hide();
    return print(text);
  }

  const Rules& rules_;
  Style style_;
  RuleLabels labels_;
  Progress progress_;
};

class Scan final : public Command {
 public:
  void declare(Arguments& arguments) override {
    rules_.declare(arguments);
    arguments.section("Output");
    arguments.toggle("-c,--count", "Print rule<TAB>count for each rule that matched", count_);
    arguments.toggle("-l,--files-with-matches", "Print the paths that have a match", list_);
    arguments.toggle("-q,--quiet", "Print nothing, and stop at the first match", quiet_);
    arguments.toggle("--json", "Print one JSON object a line", style_.json);
    arguments.toggle("--groups", "Print capture groups too", style_.groups);
    arguments.toggle("--all-ends", "Print every offset where a match ends", style_.all_ends);
    arguments.toggle("--overlapping", "Print a match for every offset where one starts",
                     overlapping_);
    arguments.toggle("--no-overlapping", "Print no matches that overlap, even in sequences",
                     disjoint_);
    arguments.toggle("--stats", "End with what was and was not searched, on standard error",
                     stats_);
    arguments.toggle("--alerts", "Print the matches of Snort rules as its one-line alerts",
                     alerts_);
    arguments.toggle("--bed", "Print the matches in FASTA or FASTQ as BED", style_.bed);
    arguments.choice({"--color", "WHEN", "When to colour"}, {"auto", "always", "never"}, colour_);
    arguments.exclusive({"-c", "-l", "--alerts"});
    arguments.exclusive({"--json", "--alerts"});
    arguments.exclusive({"--groups", "--all-ends"});
    arguments.exclusive({"--overlapping", "--no-overlapping", "--all-ends"});
    for (const char* other : {"-c", "-l", "--json", "--groups", "--all-ends", "--alerts"}) {
      arguments.exclusive({"--bed", other});
    }
    arguments.section("Input");
    arguments.toggle("--both-strands", "Scan the reverse complement of each sequence too",
                     both_strands_);
    arguments.toggle("--circular", "Let matches wrap round from the end of a sequence", circular_);
    arguments.exclusive({"--circular", "--all-ends"});
    arguments.choice({"--input-format", "NAME", "Override detection"}, Searcher::input_formats(),
                     format_);
    arguments.number(
        {"--max-expansion", "N", "Unpack to 1 GiB and N times the size; 0 for no limit"}, 0,
        kMostExpansion, expansion_);
    arguments.number({"-j,--threads", "N", "Threads; by default one for each core"}, 1,
                     kMostThreads, threads_);
    arguments.operands(paths_);
  }

  Status run() override {
    const Rules rules = rules_.load();
    check_sequence_flags(rules);
    if (paths_.empty()) paths_.emplace_back("-");
    style_.lists_matches = goal() == SearchGoal::matches;
    style_.terminal = isatty(STDOUT_FILENO) != 0;
    style_.colour =
        !style_.json && (colour_ == "always" || (colour_ == "auto" && wants_colour(STDOUT_FILENO)));

    Searcher searcher(rules, options());
    const Interrupts interrupts(searcher);
    const SearchSummary summary = print_findings(searcher, rules);
    print(format_counts(summary.counts, style_));
    if (stats_) write_to_standard_error(format_stats(summary.stats, rules, style_.json));
    if (quiet_ && summary.matched) return Status::found;
    if (summary.had_trouble || rules_.had_trouble()) return Status::trouble;
    return summary.matched ? Status::found : Status::nothing_found;
  }

 private:
  [[nodiscard]] SearchGoal goal() const noexcept {
    if (quiet_) return SearchGoal::any;
    if (list_) return SearchGoal::inputs;
    return count_ ? SearchGoal::counts : SearchGoal::matches;
  }

  [[nodiscard]] SearchOptions options() const {
    return {.threads = threads_,
            .both_strands = both_strands_,
            .goal = goal(),
            .all_ends = style_.all_ends,
            .groups = style_.groups,
            .alerts = alerts_,
            .overlapping = overlapping_ || disjoint_ ? std::optional(overlapping_) : std::nullopt,
            .sequences = style_.bed,
            .input_format = format_,
            .max_expansion = expansion_,
            .output_descriptor = STDOUT_FILENO,
            .circular = circular_};
  }

  // The progress bar is gone when this returns.
  [[nodiscard]] SearchSummary print_findings(Searcher& searcher, const Rules& rules) const {
    Printer printer(rules, style_, paths_);
    return searcher.search({.paths = paths_}, printer);
  }

  void check_sequence_flags(const Rules& rules) const {
    if (!style_.bed && !both_strands_ && !circular_) return;
    if (format_ != "auto" && format_ != "fasta" && format_ != "fastq") {
      throw Error("--bed, --both-strands and --circular need FASTA or FASTQ, not --input-format " +
                  format_);
    }
    if (rules.pattern_count() != rules.size()) {
      throw Error("--bed, --both-strands and --circular go only with patterns");
    }
  }

  RuleFlags rules_;
  Style style_;
  bool count_ = false;
  bool list_ = false;
  bool quiet_ = false;
  bool alerts_ = false;
  bool overlapping_ = false;
  bool disjoint_ = false;
  bool stats_ = false;
  bool both_strands_ = false;
  bool circular_ = false;
  unsigned expansion_ = SearchOptions::kUsualExpansion;
  std::string colour_ = "auto";
  std::string format_ = "auto";
  unsigned threads_ = usable_cores();
  std::vector<std::string> paths_;
};

const Registered kScan({"scan", "Find every rule's matches in files, folders or standard input",
                        "[-e PATTERN]... [-f RULES]... [-d DATABASE] [PATH]...", kScanFooter,
                        []() -> std::unique_ptr<Command> { return std::make_unique<Scan>(); }});

}  // namespace
}  // namespace statelane::cli
