// What the commands print when all is well.

#include <fcntl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <sstream>

#include "shell.h"

namespace statelane::test {
namespace {

using Scan = Shell;
using Compile = Shell;
using Explain = Shell;
using Help = Shell;

bool holds(std::string_view text, std::string_view piece) {
  return text.find(piece) != std::string_view::npos;
}

TEST_F(Scan, PrintsPathLineColumnRuleAndText) {
  files.write("b.txt", "one cat\nno\ncats, 12 dogs");
  files.write("a/x", "7");
  EXPECT_EQ(run(R"(statelane scan -e 'cats?' -e '\d+' -e at b.txt a)"),
            prints("a/x:1:1: \\d+: 7\nb.txt:1:5: cats?: cat\nb.txt:1:6: at: at\n"
                   "b.txt:3:1: cats?: cats\nb.txt:3:2: at: at\nb.txt:3:7: \\d+: 12\n"));
  EXPECT_EQ(run("statelane scan -e bird ."), (Outcome{1, "", ""}));
}

TEST_F(Scan, ReadsStandardInput) {
  EXPECT_EQ(run("echo ab | statelane scan -e b"), prints("-:1:2: b: b\n"));
  files.write("in", "skipped b\n" + std::string(9000, '\n') + "b");
  EXPECT_EQ(run("(read line; statelane scan -e b -) <in"), prints("-:9001:1: b: b\n"));
}

TEST_F(Scan, TakesArgumentsAsTheyAre) {
  files.write("[a,b]", "-x,");
  files.write("-n", "a");
  EXPECT_EQ(run("statelane scan -e '[a,b]' '[a,b]' -e -x -- -n"),
            prints("-n:1:1: [a,b]: a\n[a,b]:1:1: -x: -x\n[a,b]:1:3: [a,b]: ,\n"));
}

TEST_F(Scan, ModifiesPatterns) {
  EXPECT_EQ(run("echo 'A.B axb a.bc' | statelane scan -iFw -e a.b"), prints("-:1:1: a.b: A.B\n"));
}

TEST_F(Scan, CountsListsOrKeepsQuiet) {
  files.write("rules", "2:/a+/\n1:/z/\n2:/b/\n3:/b/H\n");
  files.write("d/1", "aa b b");
  files.write("d/2", "c");
  files.write("d/3", "b");
  EXPECT_EQ(run("statelane scan -c -f rules d"), prints("2\t4\n3\t2\n"));
  EXPECT_EQ(run("statelane scan -c --json -e c d"), prints("{\"rule\":\"c\",\"count\":1}\n"));
  EXPECT_EQ(run("statelane scan -l -f rules d"), prints("d/1\nd/3\n"));
  EXPECT_EQ(run("statelane scan -q -f rules d"), prints(""));
  EXPECT_EQ(run("statelane scan -q -f rules d/2"), (Outcome{1, "", ""}));
  EXPECT_EQ(run("yes | statelane scan -q -e y"), prints(""));
}

TEST_F(Scan, PrintsJson) {
  EXPECT_EQ(
      run(R"(printf 'x\nk="é"' | statelane scan --json --groups -e '(?<key>k)(;)?=".*"')"),
      prints(R"({"path":"-","rule":"(?<key>k)(;)?=\".*\"","start":2,"end":8,"line":2,"column":1,)"
             R"("text":"k=\"é\"","groups":[{"start":2,"end":3,"text":"k","name":"key"},null]})"
             "\n"));
}

TEST_F(Scan, PrintsValidJsonForAnyBytes) {
  std::string bytes;
  for (int byte = 0; byte < 256; ++byte)
    bytes += std::string(byte % 11, 'a') + static_cast<char>(byte);
  files.write("d/\xFF\"\n", bytes + "\xED\xA0\x80\xC3");
  const Outcome outcome = run(R"(statelane scan --json --groups -e '(?s)a*(.)' -e '\p{L}+' d)");
  ASSERT_EQ(outcome.status, 0);
  std::istringstream lines(outcome.out);
  std::string joined;
  for (std::string line; std::getline(lines, line);) {
    const nlohmann::json match = nlohmann::json::parse(line);
    EXPECT_EQ(match["path"], "d/\uFFFD\"\n");
    if (match["rule"] == "(?s)a*(.)") joined += match["text"].get<std::string>();
  }
  const std::size_t ascii = bytes.find('\x80');
  EXPECT_EQ(joined.substr(0, ascii + 3), bytes.substr(0, ascii) + "\uFFFD");
}

TEST_F(Scan, PrintsGroupsBelowTheirMatch) {
  EXPECT_EQ(run(R"(echo a=1 | statelane scan --groups -e '(a)(;)?=(?<n>\d)')"),
            prints("-:1:1: (a)(;)?=(?<n>\\d): a=1\n  1: a\n  n: 1\n"));
}

TEST_F(Scan, PrintsAllEnds) {
  files.write("rules", "1:/a+/\n1:/aa/\n2:/(a)\\1/\n");
  EXPECT_EQ(run("echo baa | statelane scan --all-ends -f rules"),
            prints("-:2: 1\n-:3: 1\n-:3: 2\n"));
  EXPECT_EQ(run("echo ba | statelane scan --all-ends --json -e a"),
            prints("{\"path\":\"-\",\"rule\":\"a\",\"end\":2}\n"));
}

TEST_F(Scan, KeepsEachMatchOnOneLine) {
  EXPECT_EQ(run(R"(printf 'a\r\n\tb' | statelane scan -e 'a\s+b')"),
            prints("-:1:1: a\\s+b: a\\r\\n\tb\n"));
}

TEST_F(Scan, ColoursAndEscapesOnATerminal) {
  const int terminal = posix_openpt(O_RDWR | O_NOCTTY);
  if (terminal < 0 || unlockpt(terminal) != 0) GTEST_SKIP() << "there are no pseudo-terminals";
  files.write("in", "a\x1b[2J\xC2\x9B\xFF\xC3\xA9");
  ASSERT_EQ(run(std::string("TERM=xterm NO_COLOR= statelane scan -e a.+ in >") + ptsname(terminal)),
            prints(""));
  std::string shown;
  for (char byte = 0; byte != '\n' && read(terminal, &byte, 1) == 1;) shown += byte;
  close(terminal);
  EXPECT_EQ(shown,
            "\x1b[35min\x1b[0m:\x1b[32m1\x1b[0m:1: \x1b[36ma.+\x1b[0m: \x1b[1;31m"
            "a\\x1b[2J\\u009b\\xffé\x1b[0m\r\n");
}

TEST_F(Scan, GivesTheSameLinesAndTextsHoweverFilesWereSaved) {
  files.write("rules", encoded(u"\uFEFF^é.*$\r\n"));
  files.write("d/crlf", "éa\r\néb\r\n");
  files.write("d/mark", "\xEF\xBB\xBFéa\néb");
  files.write("d/wide", encoded(u"\uFEFFéa\r\néb\r\n"));
  std::string expected;
  for (const std::string path : {"d/crlf", "d/mark", "d/wide[UTF-16]"}) {
    expected.append(path).append(":1:1: ^é.*$: éa\n").append(path).append(":2:1: ^é.*$: éb\n");
  }
  EXPECT_EQ(run("statelane scan -f rules d"), prints(expected));
  EXPECT_EQ(run("statelane scan --json --all-ends -e a d/mark d/wide"),
            prints("{\"path\":\"d/mark\",\"rule\":\"a\",\"end\":6}\n"
                   "{\"path\":\"d/wide\",\"part\":\"UTF-16\",\"rule\":\"a\",\"end\":3}\n"));
  EXPECT_EQ(run(R"(statelane scan -l --input-format raw -e 'a\x00' d)"), prints("d/wide\n"));
}

TEST_F(Scan, GivesOneOutputForAnyThreadsAndForAPipe) {
  std::string text;
  for (int i = 0; i < 150000; ++i) text += std::to_string(i * 7919) + (i % 9 == 0 ? "\n" : " ");
  files.write("in", text);
  const std::string scan = R"(statelane scan -e 12 -e '\b3\d+' -e '7\s\d+\s8' )";
  const Outcome one = run(scan + "-j1 <in");
  EXPECT_GT(std::count(one.out.begin(), one.out.end(), '\n'), 20000);
  EXPECT_TRUE(one == run(scan + "-j4 <in"));
  EXPECT_TRUE(one == run("cat in | " + scan + "-j3"));
}

TEST_F(Scan, HoldsLittleOfALongPipe) {
#ifdef __SANITIZE_ADDRESS__
  GTEST_SKIP() << "the sanitizer holds on to freed memory";
#endif
  EXPECT_EQ(
      run(R"((echo begin; head -c 250000000 /dev/zero; echo last) | statelane scan -c -j2 -e '(?s)begin.*never' -e last)"),
      prints("last\t1\n"));
  rusage usage{};
  getrusage(RUSAGE_CHILDREN, &usage);
  EXPECT_LT(usage.ru_maxrss, 150 << 10);
}

TEST_F(Scan, FindsSomethingForEveryRuleOfTheDemo) {
  const Outcome outcome =
      run("cd '" STATELANE_DEMO
          "'; statelane scan -c -f rules.txt app.log | cut -f1 | cmp - rules.txt");
  EXPECT_EQ(outcome, prints(""));
}

TEST_F(Compile, SavesRulesThatScanTheSame) {
  files.write("in", "The cat sat sat on\r\nthe café mat");
  files.write("plain", "the\ncaf.\n(\\w+) \\1\non$\né\n");
  files.write("ids", "9:/.at/H\n8:/the/iQ\n7:/on/\n6:/8&7/C\n5:/at/{min_offset=10}\n");
  for (const std::string rules : {"-f plain", "-iw -f plain", "-F -e a -e .", "-f ids"}) {
    ASSERT_EQ(run("statelane compile -o db --train in " + rules), prints(""));
    for (const std::string scan : {"statelane scan in ", "statelane scan in --json --all-ends "}) {
      const Outcome direct = run(scan + rules);
      EXPECT_EQ(direct.status, 0) << direct;
      EXPECT_EQ(run(scan + "-d db"), direct) << rules;
    }
  }
  EXPECT_EQ(run("statelane scan -c -d db -e mat in"), prints("mat\t1\n9\t1\n7\t1\n6\t1\n5\t3\n"));
}

TEST_F(Explain, RanksTheCostlyRuleFirst) {
  std::string text;
  for (int i = 0; i < 5000; ++i) text += "GET /index " + std::to_string(i) + '\n';
  files.write("in", text);
  files.write("rules", "1:/rarestring\\d+/\n2:/GET [a-z\\/]+ \\d+/\n");
  const Outcome plans = run("statelane explain -f rules");
  EXPECT_TRUE(holds(plans.out, "1: rarestring\\d+\n  method:  ")) << plans;
  EXPECT_FALSE(holds(plans.out, "cost most"));
  const std::string costs = run("statelane explain -f rules --sample in").out;
  EXPECT_TRUE(costs.substr(costs.find(" ms  ")).starts_with(" ms  2: GET")) << costs;
}

TEST_F(Help, HasExamplesForEveryCommand) {
  for (const std::string command : {"", "scan", "compile", "explain"}) {
    const Outcome outcome = run("statelane " + command + " --help");
    EXPECT_EQ(outcome.status, 0);
    EXPECT_TRUE(holds(outcome.out, "Examples:\n  statelane " + command)) << outcome;
  }
}

TEST_F(Help, NamesTheInstructionSet) {
  EXPECT_TRUE(run("STATELANE_ISA=portable statelane --version").out.ends_with(" (portable)\n"));
}

}  // namespace
}  // namespace statelane::test
