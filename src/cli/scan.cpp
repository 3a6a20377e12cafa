#include <unistd.h>

#include "cli/console.h"
#include "cli/findings.h"
#include "cli/formatter.h"
#include "cli/progress.h"
#include "cli/rule_flags.h"
#include "search/search.h"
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

std::vector<std::string> input_formats() {
  std::vector<std::string> names{"auto", "raw", "text"};
  for (const inputs::ContainerFormat& format : inputs::container_formats()) {
    names.emplace_back(format.name);
  }
  return names;
}

class Printer final : public search::Listener {
 public:
  Printer(const rules::RuleSet& rules, const Style& style, search::Goal goal,
          const std::vector<std::string>& paths)
      : style_(style), progress_(paths) {
    if (goal == search::Goal::matches) formatter_.emplace(rules, style);
  }

  void format(const search::Batch& batch, search::TextBuffer& text) const override {
    if (formatter_) formatter_->format(batch, text);
  }

  void format_finding(const search::Finding& finding, search::TextBuffer& text) const override {
    append_finding(finding, style_, text);
  }

  Next write(std::string_view text) override {
    if (!style_.terminal) return print(text);
    const auto hidden = progress_.hide();
    return print(text);
  }

  Next found(const search::Subject& subject) override {
    return write(format_path(subject, style_));
  }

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
  Style style_;
  std::optional<Formatter> formatter_;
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
    arguments.toggle("--alerts", "Print the matches of Snort rules as its one-line alerts",
                     alerts_);
    arguments.toggle("--bed", "Print the matches in FASTA or FASTQ as BED", style_.bed);
    arguments.choice({"--color", "WHEN", "When to colour"}, {"auto", "always", "never"}, colour_);
    arguments.exclusive({"-c", "-l", "--alerts"});
    arguments.exclusive({"--json", "--alerts"});
    arguments.exclusive({"--groups", "--all-ends"});
    for (const char* other : {"-c", "-l", "--json", "--groups", "--all-ends", "--alerts"}) {
      arguments.exclusive({"--bed", other});
    }
    arguments.section("Input");
    arguments.toggle("--both-strands", "Scan the reverse complement of each sequence too",
                     both_strands_);
    arguments.choice({"--input-format", "NAME", "Override detection"}, input_formats(), format_);
    arguments.number(
        {"--max-expansion", "N", "Unpack to 1 GiB and N times the size; 0 for no limit"}, 0,
        kMostExpansion, expansion_);
    arguments.number({"-j,--threads", "N", "Threads; by default one for each core"}, 1,
                     kMostThreads, threads_);
    arguments.operands(paths_);
  }

  Status run() override {
    const rules::Rulebook rules = rules_.load();
    if (paths_.empty()) paths_.emplace_back(inputs::kStandardInput);
    style_.terminal = isatty(STDOUT_FILENO) != 0;
    style_.colour =
        !style_.json && (colour_ == "always" || (colour_ == "auto" && wants_colour(STDOUT_FILENO)));

    search::Summary summary = run_search(rules);
    if (goal() == search::Goal::counts)
      print(format_counts(rules, std::move(summary.counts), style_));
    if (quiet_ && summary.matched) return Status::found;
    if (summary.trouble || rules_.had_trouble()) return Status::trouble;
    return summary.matched ? Status::found : Status::nothing_found;
  }

 private:
  [[nodiscard]] search::Goal goal() const noexcept {
    if (quiet_) return search::Goal::any;
    if (list_) return search::Goal::inputs;
    return count_ ? search::Goal::counts : search::Goal::matches;
  }

  [[nodiscard]] search::Summary run_search(const rules::Rulebook& rules) const {
    search::Options options{
        .goal = goal(),
        .all_ends = style_.all_ends,
        .groups = style_.groups && goal() == search::Goal::matches,
        .expansion = expansion_,
        .alerts = alerts_,
        .threads = threads_,
        .output = STDOUT_FILENO,
    };
    if (format_ == "raw") {
      options.format = inputs::Format::raw;
    } else if (format_ == "text") {
      options.format = inputs::Format::text;
    } else if (format_ != "auto") {
      options.container = &inputs::container_format(format_);
    }
    choose_sequences(rules, options);
    Printer printer(rules.patterns(), style_, goal(), paths_);
    return search::search(rules, paths_, options, printer);
  }

  void choose_sequences(const rules::Rulebook& rules, search::Options& options) const {
    const bool named = options.container != nullptr &&
                       options.container->role == inputs::ContainerFormat::Role::records;
    const bool needed = style_.bed || both_strands_;
    if (needed && !named && format_ != "auto") {
      throw Error("--bed and --both-strands need FASTA or FASTQ, not --input-format " + format_);
    }
    if (needed && !rules.chapters().empty()) {
      throw Error("--bed and --both-strands go only with patterns");
    }
    // They may still be compressed.
    if (named) options.container = nullptr;
    options.only_sequences = named || needed;
    options.both_strands = both_strands_;
  }

  RuleFlags rules_;
  Style style_;
  bool count_ = false;
  bool list_ = false;
  bool quiet_ = false;
  bool alerts_ = false;
  bool both_strands_ = false;
  unsigned expansion_ = inputs::Expansion::kRatio;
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
