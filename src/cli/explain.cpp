#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "cli/console.h"
#include "cli/escape.h"
#include "cli/rule_flags.h"
#include "inputs/sample.h"
#include "rules/conditions/conditions.h"
#include "search/api/rules_parts.h"
#include "search/profile.h"
#include "support/sizes.h"

namespace statelane::cli {
namespace {

using scan::RuleReport;

constexpr std::size_t kRulesRanked = 10;
constexpr std::size_t kStringsShown = 8;

constexpr std::string_view kExplainFooter =
    R"(A rule runs only where one of its strings occurs, so rare strings make it cheap.

Examples:
  statelane explain -e '\bkey-[0-9a-f]{32}\b'
  statelane explain -f rules.txt --sample app.log
)";

std::string counted(u64 count, std::string_view one, std::string_view many) {
  return fmt::format("{} {}", count, count == 1 ? one : many);
}

std::string title(const rules::RuleSet& rules, u32 rule) {
  const Pattern pattern = rules.pattern(rule);
  const std::string_view name = rules.name(rule);
  return printable(name == pattern.text ? pattern.text : fmt::format("{}: {}", name, pattern.text));
}

std::string strings_of(const RuleReport& report) {
  const std::size_t shown = std::min(report.strings.size(), kStringsShown);
  std::string text =
      printable(fmt::format("{}", fmt::join(std::span(report.strings).first(shown), "  ")));
  if (shown < report.strings.size())
    text += fmt::format("  and {} more", report.strings.size() - shown);
  return text;
}

std::string plan_of(const rules::RuleSet& rules, u32 rule, const RuleReport& report) {
  std::string text = fmt::format("\n{}\n  method:  {}\n", title(rules, rule), report.method);
  if (!report.strings.empty()) text += fmt::format("  strings: {}\n", strings_of(report));
  if (rules.traits(rule).inexact) {
    text += "  note:    it cannot stream, so a wider pattern finds the places to try it\n";
  }
  return text;
}

std::string reason(const RuleReport& report) {
  const std::string ends = counted(report.matches, "match end", "match ends");
  if (report.strings.empty())
    return fmt::format("it has no rare string, so it reads every byte; {}", ends);
  std::string text =
      fmt::format("its strings occur {}, for {}", counted(report.hits, "time", "times"), ends);
  if (report.fallback_bytes != 0) {
    text += fmt::format("; {} fell back to an automaton", size_text(report.fallback_bytes));
  }
  return text;
}

std::string ranking(const rules::RuleSet& rules, const search::Profile& profile, u64 sample_size) {
  const auto cost = [&](u32 rule) {
    return std::pair(profile.rules[rule].nanoseconds, profile.rules[rule].hits);
  };
  std::vector<u32> order(rules.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](u32 a, u32 b) { return cost(a) > cost(b); });
  order.resize(std::min(order.size(), kRulesRanked));
  std::erase_if(order, [&](u32 rule) { return cost(rule) == std::pair<u64, u64>(); });

  const auto total = static_cast<double>(std::max<u64>(profile.nanoseconds, 1));
  std::string text = fmt::format(
      "\nThe sample of {} took {:.2f} ms, with timing on. {}\n", size_text(sample_size),
      total / 1e6, order.empty() ? "No rule had to be tried." : "These rules cost most:\n");
  for (const u32 rule : order) {
    const RuleReport& report = profile.rules[rule];
    const auto time = static_cast<double>(report.nanoseconds);
    text += fmt::format("{:5.1f}% {:8.2f} ms  {}\n{:20}{}\n", 100 * time / total, time / 1e6,
                        title(rules, rule), "", reason(report));
  }
  return text;
}

std::string chapter_text(const rules::Rulebook::Chapter& chapter) {
  const rules::Program& program = *chapter.program;
  std::size_t patterns = 0;
  std::size_t bytes = 0;
  for (const rules::Conditions* section : program.sections()) {
    patterns += section->database().size();
    bytes += section->database().bytes().size();
  }
  std::string text = fmt::format("{} {} {} over {} in a database of {}.\n\n", program.size(),
                                 chapter.format->title, program.size() == 1 ? "rule" : "rules",
                                 counted(patterns, "pattern", "patterns"), size_text(bytes));
  for (u32 rule = 0; rule < program.size(); ++rule) {
    text += printable(fmt::format("{}: {}", program.name(rule), program.explain(rule))) + '\n';
  }
  return text;
}

std::string left_out_text(const std::vector<RuleFault>& left_out) {
  std::string text = counted(left_out.size(), "rule is", "rules are") + " left out.\n\n";
  for (const RuleFault& rule : left_out) {
    text += printable(
        fmt::format("{}:{}: {}: left out: {}", rule.file, rule.line, rule.rule, rule.cause));
    text += '\n';
  }
  return text;
}

std::string patterns_text(const rules::RuleSet& rules, const search::Profile& profile) {
  std::string text =
      fmt::format("{} in a database of {}.\n", counted(rules.size(), "rule", "rules"),
                  size_text(rules.database().bytes().size()));
  for (u32 rule = 0; rule < rules.size(); ++rule) text += plan_of(rules, rule, profile.rules[rule]);
  return text;
}

class Explain final : public Command {
 public:
  void declare(Arguments& arguments) override {
    rules_.declare(arguments);
    arguments.section("Input");
    arguments.list({"--sample", "PATH", "Rank the rules by their cost on a file or folder"},
                   samples_);
  }

  Status run() override {
    const Rules loaded = rules_.load(true);
    const rules::Rulebook& book = search::RulesAccess::book(loaded);
    const rules::RuleSet& rules = book.patterns();
    const std::string sample = inputs::read_sample(samples_, inputs::Format::automatic);
    if (!sample.empty() && !book.chapters().empty()) {
      report(Severity::warning, "--sample ranks only patterns, and no conditional rules");
    }
    const search::Profile profile = search::profile(rules, sample);

    std::vector<std::string> sections;
    if (rules.size() != 0) sections.push_back(patterns_text(rules, profile));
    for (const auto& chapter : book.chapters()) sections.push_back(chapter_text(chapter));
    if (!rules_.left_out().empty()) sections.push_back(left_out_text(rules_.left_out()));
    std::string text = fmt::format("{}", fmt::join(sections, "\n"));
    // Last, so that it stays on the screen.
    if (!sample.empty() && rules.size() != 0) text += ranking(rules, profile, sample.size());
    print(text);
    return rules_.had_trouble() ? Status::trouble : Status::found;
  }

 private:
  RuleFlags rules_;
  std::vector<std::string> samples_;
};

const Registered kExplain({"explain", "Show how each rule is run, and which rules cost most",
                           "-f RULES... [--sample PATH]", kExplainFooter,
                           []() -> std::unique_ptr<Command> {
                             return std::make_unique<Explain>();
                           }});

}  // namespace
}  // namespace statelane::cli
