#include "../cli/shell.h"
#include "support/peer.h"

namespace statelane::test {
namespace {

using CircuitCommand = Shell;

TEST_F(CircuitCommand, WritesAFolderAndPrintsTheReport) {
  files.write("rules", "7:/^GET \\/admin\\b/\n9:/union\\s+select/i\n7:/passwd/\n");
  const Outcome outcome = run("statelane generate verilog -f rules --name ids -o out/deep");
  EXPECT_EQ(outcome, prints(files.read("out/deep/ids_report.txt")));
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "Aho-Corasick states", outcome.out);
  EXPECT_EQ(files.read("out/deep/ids_rules.tsv"), "bit\trule\n0\t7\n1\t9\n");
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "module ids_matcher",
                      files.read("out/deep/ids_matcher.v"));
}

TEST_F(CircuitCommand, TheTestbenchSendsTheUsersPackets) {
  SKIP_WITHOUT_PEER("iverilog");
  files.write("one", "a cat");
  files.write("two", "catalog CAT");
  const std::string line =
      "statelane generate verilog -iwe cat --packet one --packet two --table sram -o . >log && "
      "iverilog *.v && vvp -n a.out +trace | grep -v reset | sort -u | cut -c-21";
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "packet 0 bit 0 end 5\npacket 1 bit 0 end 11\n",
                      run(line).out);
}

TEST_F(CircuitCommand, RulesMayBeSavedInAnyWay) {
  files.write("plain", "cat\ndog$\n");
  files.write("wide", encoded(u"\uFEFFcat\r\n\r\ndog$"));
  EXPECT_EQ(run("for f in plain wide; do statelane generate verilog -f $f -o $f.d >log; done; "
                "diff -r plain.d wide.d"),
            prints(""));
}

TEST_F(CircuitCommand, NamesARuleThatItLeavesOut) {
  files.write("rules", "cat\n(a+)b\\1\n");
  const Outcome outcome = run("statelane generate verilog -f rules -o out");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "rules:2", outcome.err);
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "cannot hold a back-reference", outcome.err);
  EXPECT_EQ(files.read("out/statelane_rules.tsv"), "bit\trule\n0\tcat\n");
  EXPECT_TRUE(refuses("statelane generate verilog -f rules --strict -o strict", "back-reference"));
}

TEST_F(CircuitCommand, RefusesBadInputAndWritesNothing) {
  files.write("empty", "");
  files.write("my.ndb", "Name:0:*:6162636465\n");
  for (const auto& [flags, cause] : {std::pair{"-e cat -e 'a('", "malformed"},
                                     {"-e abcdefgh --memory 1", "Kbit"},
                                     {"-e a --name 'a;b'", "name"},
                                     {"-e a --name ../a", "name"},
                                     {"-e a --circuit nfa --table sram", "no table"},
                                     {"-e a --bytes-per-clock 3", "1, 2 or 4"},
                                     {"-e a --bytes-per-clock 2 --circuit dfa", "one byte a clock"},
                                     {"-e a --bytes-per-clock 2 --table sram", "one port"},
                                     {"-e a --packet empty", "empty: it is empty"},
                                     {"-e a --packet absent", "absent"},
                                     {"-f my.ndb", "list of patterns"}}) {
    EXPECT_TRUE(refuses(std::string("statelane generate verilog -o out ") + flags, cause)) << flags;
  }
  EXPECT_FALSE(std::filesystem::exists(files.path("out")));
  EXPECT_TRUE(refuses("statelane generate verilog -e a", "-o FOLDER"));
  EXPECT_TRUE(refuses("statelane generate verilog -e a -o empty", "cannot make the folder"));
}

TEST_F(CircuitCommand, NamesStayOutOfTheVerilog) {
  files.write("name", "*/ \"hostile\"\n\t`include");
  EXPECT_EQ(run("statelane generate verilog -Fe \"$(cat name)\" -o . >log; grep -l hostile *.*"),
            prints("statelane_rules.tsv\n"));
  EXPECT_EQ(files.read("statelane_rules.tsv"), "bit\trule\n0\t*/ \"hostile\"\\x0A\\x09`include\n");
}

TEST_F(CircuitCommand, DrawsTheMnfau) {
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "[label=\"[AB][AB][AB]D\"]",
                      run("statelane generate dot --mnfau -e 'A+[AB]{3}D'").out);
  SKIP_WITHOUT_PEER("dot");
  files.write("rules", "^\"a\\\\(bc|&d)+\\b.{9}x{0,7}(?!y)\n");
  EXPECT_EQ(run("statelane generate dot --mnfau -f rules | dot -Tsvg -o out.svg"), prints(""));
}

}  // namespace
}  // namespace statelane::test
