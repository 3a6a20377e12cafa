// What the commands say, and how they exit, when something is wrong.

#include "shell.h"

namespace statelane::test {
namespace {

using Trouble = Shell;

TEST_F(Trouble, ABadPatternIsShownWithACaretAndTheRestRuns) {
  files.write("rules", "a\r\n\r\n\t猫é)x\r\n");
  const Outcome outcome = run("echo a | statelane scan -f rules");
  EXPECT_EQ(outcome.status, 2);
  EXPECT_EQ(outcome.out, "-:1:1: a: a\n");
  EXPECT_TRUE(outcome.err.starts_with("rules:3:7: error: ")) << outcome;
  EXPECT_TRUE(outcome.err.ends_with("\n  \\t猫é)x\n       ^\n")) << outcome;
  EXPECT_EQ(run("echo a | statelane scan -q -f rules").status, 0);
  EXPECT_TRUE(refuses("echo a | statelane scan --strict -f rules", "rules:3:7: error: "));
  EXPECT_TRUE(refuses("statelane scan -e a -e 'b)'", "-e:2:2: error: "));
}

TEST_F(Trouble, ALongLineIsShownNearItsFault) {
  files.write("rules", std::string(5000, 'a') + ')' + std::string(5000, 'b'));
  EXPECT_TRUE(refuses("statelane scan -f rules", "\n  ..." + std::string(48, 'a') + ')' +
                                                     std::string(19, 'b') + "...\n" +
                                                     std::string(53, ' ') + "^\n"));
}

TEST_F(Trouble, AnUnsupportedRuleIsAWarningWhileOthersAreLeft) {
  const Outcome outcome = run("echo a | statelane scan -e a -e '(b)(?1)'");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_NE(outcome.err.find(": warning: "), std::string::npos);
  EXPECT_TRUE(refuses("echo a | statelane scan --strict -e a -e '(b)(?1)'", ": error: "));
  EXPECT_TRUE(refuses("echo a | statelane scan -e '(b)(?1)'", "no rule can be used"));
}

TEST_F(Trouble, DeepNestingIsRefused) {
  files.write("rules", std::string(100000, '(') + 'a' + std::string(100000, ')'));
  EXPECT_TRUE(refuses("statelane scan -f rules", "250"));
}

TEST_F(Trouble, ARuleFileMustHoldRules) {
  files.write("blank", "\n\n");
  EXPECT_TRUE(refuses("statelane scan -f blank", "blank: it holds no rule"));
  EXPECT_TRUE(refuses("statelane scan -e a -f absent", "absent: No such file"));
  EXPECT_TRUE(refuses("statelane compile -e a -o db; statelane scan -f db", "db: not a rule file"));
}

TEST_F(Trouble, AnUnreadablePathDoesNotStopTheRest) {
  files.write("b", "x");
  EXPECT_EQ(run("statelane scan -e x a b"),
            (Outcome{2, "b:1:1: x: x\n", "statelane: error: a: No such file or directory\n"}));
  EXPECT_EQ(run("statelane scan -q -e x a b").status, 0);
  EXPECT_EQ(run("statelane scan -q -e y a b").status, 2);
}

TEST_F(Trouble, ADamagedDatabaseIsRefused) {
  ASSERT_EQ(run("statelane compile -e 'ab+c' -o db"), prints(""));
  const std::string good = files.read("db");
  std::string altered = good;
  altered[good.size() / 2] ^= 1;
  for (const std::string& bad : {good.substr(0, good.size() - 8), good.substr(0, 5), altered,
                                 std::string(), std::string(good.size(), 'x')}) {
    files.write("bad.db", bad);
    EXPECT_TRUE(refuses("echo abc | statelane scan -d bad.db", "bad.db: "));
  }
}

TEST_F(Trouble, AFailedCompileLeavesTheOldDatabase) {
  files.write("db", "old");
  EXPECT_TRUE(refuses("statelane compile -e a -e '(' -o db", "nothing was saved"));
  EXPECT_TRUE(refuses("statelane compile -e a --train absent -o db", "absent: No such file"));
  EXPECT_EQ(files.read("db"), "old");
  EXPECT_TRUE(refuses("statelane compile -e a -o absent/db", "absent/db"));
}

TEST_F(Trouble, AClosedPipeEndsTheRunQuietly) {
  EXPECT_EQ(run("yes 2>/dev/null | (statelane scan -e y; echo $? >status) | head -n 1; cat status"),
            prints("-:1:1: y: y\n0\n"));
}

TEST_F(Trouble, AFullDiskIsAnError) {
  for (const std::string flag : {"", "-c", "-l"}) {
    EXPECT_TRUE(refuses("echo a | statelane scan -e a >/dev/full " + flag, "No space left"));
  }
  EXPECT_TRUE(refuses("statelane compile -e a -o /dev/full", "No space left"));
}

TEST_F(Trouble, TheOutputIsNotScanned) {
  files.write("a", "x");
  const Outcome outcome = run("statelane scan -j1 -e x . >out; cat out");
  EXPECT_EQ(outcome.out, "./a:1:1: x: x\n");
  EXPECT_NE(outcome.err.find("./out: not scanned"), std::string::npos);
}

TEST_F(Trouble, AMatchOverTheLimitIsReported) {
  EXPECT_TRUE(
      refuses(R"((echo '<'; head -c 17000000 /dev/zero; echo '>') | statelane scan -e '<[^>]*>')",
              "at byte 0: a match is longer than the limit of 16 MiB"));
}

TEST_F(Trouble, TheWorkLimitIsReported) {
  files.write("in", std::string(60, 'a') + "cb");
  for (const std::string flag : {"", "--all-ends"}) {
    EXPECT_TRUE(refuses(R"(statelane scan -e '^(a|aa)+(c?)\2b\2' in )" + flag, "work limit"));
  }
}

TEST_F(Trouble, AMisuseIsNamed) {
  EXPECT_TRUE(refuses("statelane", "Usage:"));
  EXPECT_TRUE(refuses("statelane skan", "unknown command 'skan'"));
  EXPECT_TRUE(refuses("statelane scan file", "no rules were given"));
  EXPECT_TRUE(refuses("statelane scan -e", "--regexp"));
  EXPECT_TRUE(refuses("statelane scan -e a --jsn", "unknown flag --jsn"));
  EXPECT_TRUE(refuses("statelane scan -e a -j 0", "from 1 to 1024"));
  EXPECT_TRUE(refuses("statelane scan -e a -c -l", "excludes"));
  EXPECT_TRUE(refuses("statelane scan -e a --rules-format x", "hyperscan, plain"));
  EXPECT_TRUE(refuses("statelane scan -i -d db", "when it is compiled"));
  EXPECT_TRUE(refuses("statelane compile -e a", "-o DATABASE"));
  EXPECT_TRUE(refuses("statelane explain -e a file", "unexpected argument 'file'"));
  EXPECT_TRUE(refuses("STATELANE_ISA=abacus statelane scan -e a", "abacus"));
}

}  // namespace
}  // namespace statelane::test
