// Circuits from Snort and L7-filter rules may report too much, but never too little.
#include <iterator>
#include <sstream>

#include "../cli/shell.h"
#include "support/shared.h"
#include "trial.h"

namespace statelane::test {
namespace {

class CircuitPrefilter : public Shell {
 protected:
  struct Row {
    std::string rule;
    std::string buffer;
    std::string pattern;
  };

  std::vector<Row> prefilters_of(const std::string& rules) {
    const Outcome outcome = run("statelane generate verilog -o out -f " + rules);
    EXPECT_EQ(outcome.status, 0) << outcome;
    std::istringstream lines(files.read("out/statelane_prefilters.tsv"));
    std::vector<Row> rows;
    for (Row row;
         getline(getline(getline(lines, row.rule, '\t'), row.buffer, '\t'), row.pattern);) {
      if (row.rule != "rule") rows.push_back(row);
    }
    return rows;
  }

  // The names of the rules that `scan` reports on the shared captures.
  std::set<std::string> reported_by(const std::string& rules) {
    std::istringstream names(run("statelane scan --json -f " + rules + ' ' +
                                 shared_path("data/corpus/pcap").string() +
                                 R"( | grep -o '"rule": *"[^"]*"' | cut -d'"' -f4 | uniq)")
                                 .out);
    return {std::istream_iterator<std::string>(names), {}};
  }
};

TEST_F(CircuitPrefilter, TakesWhatASnortRuleCannotHoldWithout) {
  const std::vector<std::array<std::string, 3>> cases{
      {R"(content:"ab"; content:"longer|00|"; nocase;)", "payload", R"((?i)longer\x00)"},
      {R"(content:"ab"; fast_pattern; content:"longer";)", "payload", "ab"},
      {R"(content:"ab"; content:!"forbidden";)", "payload", "ab"},
      {R"(content:"/admin"; http_uri;)", "http.uri", R"(\x2Fadmin)"},
      {R"(pcre:"/\d{9}/s";)", "payload", R"((?s)\d{9})"},
      {R"(content:"a"; pcre:"/^\d{9}/R";)", "payload", "a"},
      {R"(pcre:"/(\d)\1/";)", "any", "(?s)."},
      {R"(pcre:!"/forbidden/";)", "any", "(?s)."},
      {"flags:S;", "any", "(?s)."}};
  std::string rules;
  for (std::size_t i = 0; i < cases.size(); ++i) {
    rules +=
        "alert tcp any any -> any any (" + cases[i][0] + " sid:" + std::to_string(i + 1) + ";)\n";
  }
  files.write("my.rules", rules);
  const std::vector<Row> rows = prefilters_of("my.rules");
  ASSERT_EQ(rows.size(), cases.size());
  for (std::size_t i = 0; i < cases.size(); ++i) {
    EXPECT_EQ(rows[i].buffer, cases[i][1]) << cases[i][0];
    EXPECT_EQ(rows[i].pattern, cases[i][2]) << cases[i][0];
  }
}

TEST_F(CircuitPrefilter, AnL7PatternIgnoresCaseZerosAndWhereAPacketEnds) {
  files.write("greet.pat", "# Pattern attributes: good\ngreet\n^hi[^ -`]+(x|yz)?!$\n");
  const std::vector<Row> rows = prefilters_of("greet.pat");
  ASSERT_EQ(rows.size(), 1);
  EXPECT_EQ(modelled(Circuit::compile({rows[0].pattern}),
                     {std::string("\0H\0\0iAb\0YZ!more", 15), " hia!", "hi1!"}),
            (Found{{0, 0, 11}}));
}

TEST_F(CircuitPrefilter, MissesNoAlertOfRealRulesOnRealCaptures) {
  SKIP_WITHOUT_SHARED("data/corpus/pcap");
  std::size_t checked = 0;
  for (const char* name : {"snort3-community.rules", "et-open-2024-sample.rules"}) {
    const std::string rules = (shared_path("data/rules") / name).string();
    const std::set<std::string> alerts = reported_by(rules);
    std::string list;
    std::set<std::string> expected;
    for (const auto& [rule, buffer, pattern] : prefilters_of(rules)) {
      if (buffer != "payload" || !alerts.contains(rule)) continue;
      list.append(rule).append(":/").append(pattern) += "/H\n";
      expected.insert(rule);
    }
    if (expected.empty()) continue;
    EXPECT_EQ(reported_by(files.write("list", list)), expected) << name;
    checked += expected.size();
  }
  EXPECT_GE(checked, 5);
}

TEST_F(CircuitPrefilter, TheRealExperimentTakesTheSameFiles) {
  files.write("my.rules", "alert tcp any any -> any any (content:\"attack\"; sid:1;)\n");
  files.write("ssh.pat", "# Pattern attributes: good\nssh\n^ssh-[12]\n");
  for (const std::string rules : {"my.rules", "ssh.pat"}) {
    EXPECT_EQ(
        run("statelane experiment real --quick --traffic my.rules -o out --strings " + rules +
            " && grep -o '[0-9]* intrusion strings: [0-9]* states' out/real-intrusion.svg | uniq"),
        prints(std::string("out/index.html\n1 intrusion strings: ") +
               (rules == "ssh.pat" ? "5" : "7") + " states\n"));
  }
}

}  // namespace
}  // namespace statelane::test
