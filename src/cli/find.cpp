#include <fmt/core.h>
#include <unistd.h>

#include "cli/find_patterns.h"
#include "cli/find_strings.h"
#include "cli/rule_flags.h"
#include "find/patterns.h"
#include "statelane/error.h"

namespace statelane::cli {
namespace {

constexpr std::string_view kFindFooter =
    R"(A STRING is bytes, and its occurrences may overlap. Each is printed as
path:line:column: text. Put -- before a string that begins with a dash.
The matches of -e and --rules are those of scan, and are printed as scan prints
them. With a flag that changes patterns, or --lines, a STRING is a fixed pattern.
The exit status is 0 if something was found, 1 if nothing was, and 2 for trouble.

Examples:
  statelane find logs.index 'connection reset'
  statelane find -i --lines logs.index -e 'timeout after \d+ ?ms'
  statelane find --errors 2 genome.index -e GATTACAGATTACAGGCCTTAAGC
  statelane find -l -f addresses.txt mail.index
  statelane find -c --hex dumps.index 'de ad be ef'
)";

// Any file may have gained a match, so all are looked at.
void warn_of_changes(const indexing::Catalog& catalog) {
  constexpr std::size_t kMostNamed = 10;
  const std::vector<u64> changed = catalog.changed_files();
  for (const u64 document : std::span(changed).first(std::min(changed.size(), kMostNamed))) {
    report(Severity::warning,
           fmt::format("{} has changed since it was indexed", catalog.name(document)));
  }
  if (changed.size() > kMostNamed)
    report(Severity::warning, fmt::format("{} files have changed in all", changed.size()));
}

class FindCommand final : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.section("Strings");
    arguments.list({"-f,--file", "FILE", "Find each line of a file; - is standard input"}, files_);
    arguments.toggle("--hex", "The strings are pairs of hexadecimal digits", hex_);
    arguments.toggle("--suffix", "Find them only at the ends of documents", suffix_);
    declare_patterns(arguments);
    arguments.section("Output");
    arguments.toggle("-c,--count", "Print the count; for several strings, string<TAB>count",
                     count_);
    arguments.toggle("-l,--files-with-matches", "Print the paths that have a match", list_);
    arguments.toggle("--lines", "Print each line that has a match, as path:line:text", lines_);
    arguments.toggle("-q,--quiet", "Print nothing", quiet_);
    arguments.toggle("--json", "Print one JSON object a line", style_.json);
    arguments.choice({"--color", "WHEN", "When to colour"}, {"auto", "always", "never"}, colour_);
    arguments.exclusive({"-c", "-l", "--lines"});
    arguments.section("Index");
    arguments.toggle("--assume-unchanged", "Do not look whether the files have changed", trust_);
    arguments.toggle("--verify", "Check the whole index first; then no string is needed", verify_);
    arguments.operands(operands_);
  }

  Status run() override {
    const bool has_strings = operands_.size() > 1 || !files_.empty();
    const bool has_patterns = !patterns_.empty() || !rule_files_.empty();
    if (operands_.empty() || (!has_strings && !has_patterns && !verify_))
      throw Error("name an index, and then a string to find, -f FILE, -e PATTERN or --rules FILE");
    if (has_strings && has_patterns) throw Error("give either strings or patterns, not both");
    const bool as_patterns = has_patterns || has_modifiers(modifiers_) || lines_ || disjoint_;
    if (as_patterns && (hex_ || suffix_))
      throw Error("--hex and --suffix go only with plain strings; a pattern has \\xHH and \\z");

    const indexing::Shards shards(operands_.front(), find::kPatternCacheBytes);
    const std::vector<Sought> strings =
        strings_to_find({operands_.begin() + 1, operands_.end()}, files_, hex_);
    if (verify_) shards.catalog().verify();
    if (!trust_) warn_of_changes(shards.catalog());
    if (!has_strings && !has_patterns) return Status::found;

    style_.terminal = isatty(STDOUT_FILENO) != 0;
    style_.colour =
        !style_.json && (colour_ == "always" || (colour_ == "auto" && wants_colour(STDOUT_FILENO)));
    FindOutput output(style_);
    if (as_patterns) return find_patterns(shards, strings, output);
    const StringQuestion question{goal(), suffix_, !files_.empty() || strings.size() > 1};
    const bool found = answer_strings(Index(operands_.front()), strings, question, output);
    output.flush();
    return found ? Status::found : Status::nothing_found;
  }

 private:
  void declare_patterns(Arguments& arguments) {
    arguments.section("Patterns");
    arguments.list({"-e,--regexp", "PATTERN", "A pattern; may be repeated"}, patterns_);
    arguments.list({"--rules", "FILE", "A file or folder of patterns; may be repeated"},
                   rule_files_);
    declare_modifiers(arguments, modifiers_);
    arguments.toggle("--overlapping", "Print a match for every offset where one starts",
                     overlapping_);
    arguments.toggle("--no-overlapping", "Print no matches that overlap, even in sequences",
                     disjoint_);
    arguments.exclusive({"--overlapping", "--no-overlapping"});
  }

  [[nodiscard]] FindGoal goal() const noexcept {
    if (quiet_) return FindGoal::any;
    if (count_) return FindGoal::counts;
    if (lines_) return FindGoal::lines;
    return list_ ? FindGoal::paths : FindGoal::places;
  }

  Status find_patterns(const indexing::Shards& shards, const std::vector<Sought>& strings,
                       FindOutput& output) {
    for (const Sought& string : strings) patterns_.push_back(string.bytes);
    if (patterns_.empty() && rule_files_.empty()) return Status::nothing_found;
    modifiers_.fixed_strings |= !strings.empty();
    RuleFlags flags(patterns_, rule_files_, modifiers_);
    const Rules rules = flags.load();
    if (rules.pattern_count() != rules.size())
      throw Error("find takes only patterns; give rules that have conditions to scan");
    const auto overlapping = overlapping_ || disjoint_ ? std::optional(overlapping_) : std::nullopt;
    const Status status = answer_patterns(shards, rules, overlapping, goal(), output);
    return flags.had_trouble() && !(quiet_ && status == Status::found) ? Status::trouble : status;
  }

  Style style_;
  RuleOptions modifiers_;
  bool hex_ = false;
  bool suffix_ = false;
  bool overlapping_ = false;
  bool disjoint_ = false;
  bool count_ = false;
  bool list_ = false;
  bool lines_ = false;
  bool quiet_ = false;
  bool trust_ = false;
  bool verify_ = false;
  std::string colour_ = "auto";
  std::vector<std::string> files_;
  std::vector<std::string> patterns_;
  std::vector<std::string> rule_files_;
  std::vector<std::string> operands_;
};

const Registered kFind({"find", "Find strings or patterns through an index",
                        "[FLAG]... INDEX (STRING... | -f FILE | -e PATTERN | --rules FILE)...",
                        kFindFooter, []() -> std::unique_ptr<Command> {
                          return std::make_unique<FindCommand>();
                        }});

}  // namespace
}  // namespace statelane::cli
