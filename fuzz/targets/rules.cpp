// A rule file; then data, which the rules that could be read are run on.
#include <algorithm>
#include <optional>

#include "clamav/cases.h"
#include "conversation.h"
#include "input.h"
#include "rules/formats.h"
#include "rules/program_formats.h"
#include "rules/rulebook.h"
#include "spamassassin/sample.h"
#include "statelane/scanner.h"
#include "support/verdicts.h"
#include "targets.h"

namespace statelane::fuzz {
namespace {

void run_list(std::string_view input) {
  const std::string text(take_part(input));
  const std::string_view data = take_part(input);
  const auto asked = [&](char letter) { return input.find(letter) != std::string_view::npos; };
  const char* const format = asked('p') ? "plain" : asked('h') ? "hyperscan" : "";
  rules::RuleList list;
  const rules::Modifiers modifiers{asked('i'), asked('F'), asked('w')};
  if (!attempt([&] { rules::read_bytes({"list", text}, format, modifiers, list); })) return;
  list.programs.clear();  // they have targets of their own
  const rules::Rulebook book = rules::Rulebook::compile(list, {});
  std::ignore = list.diagnostics();
  std::ignore = book.namesakes();
  if (data.empty()) return;
  Scanner scanner(book.patterns().database());
  attempt<LimitError>([&] {
    scanner.scan(data, [&](const Match& match) {
      require(match.id < book.size() && match.start <= match.end && match.end <= data.size(),
              "a match names a rule and lies within the text");
    });
  });
}

// Nothing if no rule could be read.
std::optional<test::Judged> load(std::string_view name, std::string_view text) {
  const rules::ProgramFormat& format = **std::ranges::find_if(
      rules::program_formats(), [&](const auto* each) { return each->name == name; });
  std::ignore = format.detect(text);
  std::optional<test::Judged> judged(std::in_place, format, std::vector{std::string(text)});
  if (judged->program->size() == 0) return std::nullopt;
  for (u32 rule = 0; rule < judged->program->size(); ++rule) {
    std::ignore = judged->program->explain(rule);
  }
  return judged;
}

void run_on_traffic(std::string_view format, std::string_view input) {
  std::optional<test::Judged> judged = load(format, take_part(input));
  if (judged && !input.empty()) judged->run(conversation(input).pcap());
}

void run_spamassassin(std::string_view input) {
  const std::string_view text = take_part(input);
  // That directive would read whichever file the fuzzer happened to name.
  const auto same = [](u8 a, u8 b) { return to_lower(a) == b; };
  constexpr std::string_view kWord = "include";
  if (std::search(text.begin(), text.end(), kWord.begin(), kWord.end(), same) != text.end()) return;
  std::optional<test::Judged> judged = load("spamassassin", text);
  if (judged) judged->run(input.empty() ? test::kSampleMessage : input);
}

void run_clamav(std::string_view input) {
  std::optional<test::Judged> judged = load("clamav", take_part(input));
  if (judged) judged->run(input, {"zip", "mail"});
}

// The sample's rules, a few at a time.
Seeds spamassassin_seeds() {
  constexpr std::size_t kLines = 6;
  Seeds seeds;
  std::string_view rest = test::kSampleRules;
  for (std::size_t line = 0; !rest.empty(); ++line) {
    if (line % kLines == 0) seeds.emplace_back();
    seeds.back().append(take_part(rest, "\n")) += '\n';
  }
  return seeds;
}

Seeds clamav_seeds() {
  constexpr std::size_t kLargestFile = 4096;
  Seeds seeds;
  for (const test::SignatureCase& one : test::signature_cases()) {
    if (one.hits.empty() || one.hits.front().size() > kLargestFile) continue;
    seeds.push_back(joined("Name" + one.line, one.hits.front()));
  }
  return seeds;
}

}  // namespace

const Target kLists{"lists", run_list};
const Target kSnort{"snort", [](std::string_view input) { run_on_traffic("snort", input); }};
const Target kL7{"l7", [](std::string_view input) { run_on_traffic("l7-filter", input); }};
const Target kSpamAssassin{"spamassassin", run_spamassassin, spamassassin_seeds};
const Target kClamAv{"clamav", run_clamav, clamav_seeds};

}  // namespace statelane::fuzz
