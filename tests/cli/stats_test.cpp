// --stats, overlapping matches, and the columns of -c.
#include <nlohmann/json.hpp>

#include "shell.h"

namespace statelane::test {
namespace {

class Stats : public Shell {
 protected:
  nlohmann::json stats_of(const std::string& line) {
    return nlohmann::json::parse(run(line + " --json --stats 2>&1 >/dev/null | tail -n 1").out)
        .at("stats");
  }
};

TEST_F(Stats, CountWhatWasAndWasNotSearched) {
  files.write("a", "key\n");
  files.write("b", "none\n");
  files.write("d/plain", "a key\n");
  files.write("rules", "key\nb)\nc)\n");
  ASSERT_EQ(run("tar cf d/two.tar a b; gzip <a | head -c 15 >d/cut.gz; ln -s plain d/link").status,
            0);
  const nlohmann::json stats = stats_of("statelane scan -f rules d absent");
  EXPECT_EQ(stats["files"], 3);
  EXPECT_EQ(stats["bytes"], 6 + 15 + files.read("d/two.tar").size());
  EXPECT_EQ(stats["parts_opened"], 4);  // the tar's headers are one
  EXPECT_EQ(stats["parts_skipped"], 1);
  EXPECT_EQ(stats["parts_skipped_by_cause"].size(), 1U);
  EXPECT_EQ(stats["files_skipped_by_cause"],
            (nlohmann::json{{"No such file or directory", 1},
                            {"a link, pipe or device within a folder", 1}}));
  EXPECT_EQ(stats["rules"], 1);
  EXPECT_EQ(stats["rules_left_out_by_cause"], (nlohmann::json{{"this ) closes no group", 2}}));
}

TEST_F(Stats, CountAPartOnceThoughSeveralKindsOfRulesReadIt) {
  files.write("a", "key\n");
  files.write("b", "key\n");
  files.write("my.ndb", "Key:0:*:6b6579\n");
  // The parts are the two files and the tar's headers.
  EXPECT_EQ(stats_of("tar cf - a b | statelane scan -e key -f my.ndb")["parts_opened"], 3);
  EXPECT_EQ(
      stats_of(
          "printf '>a\\nAC\\n>a\\nGT\\n' | statelane scan --both-strands -e A")["parts_opened"],
      2);
  EXPECT_EQ(stats_of("head -c 1000000 /dev/zero | statelane scan -e key")["bytes"], 1000000);
}

TEST_F(Stats, CountAFileThatNoRuleIsFor) {
  files.write("d/notes", "text\n");
  const nlohmann::json stats = stats_of("statelane scan -f " STATELANE_DEMO "/../network/l7 d");
  EXPECT_EQ(stats["files"], 0);
  EXPECT_EQ(stats["files_skipped"], 1);
}

TEST_F(Stats, GoToStandardError) {
  const Outcome outcome = run("echo key | statelane scan --stats -c -e key");
  EXPECT_EQ(outcome.out, "key\t1\n");
  EXPECT_TRUE(outcome.err.starts_with("           1  files searched\n           4  bytes read\n"));
}

class Sites : public Shell {};

TEST_F(Sites, OverlapInSequencesUnlessThatIsTurnedOff) {
  files.write("a.fa", ">s\nACGAC\nGACGA\n");
  EXPECT_EQ(run("statelane scan --bed -e acga a.fa"),
            prints("s\t0\t4\tacga\t0\t+\ns\t3\t7\tacga\t0\t+\ns\t6\t10\tacga\t0\t+\n"));
  EXPECT_EQ(run("statelane scan -c --no-overlapping -e acga a.fa"), prints("acga\t2\n"));
  EXPECT_EQ(run(R"(statelane scan -c -e '\141\143' a.fa)"), prints("\\141\\143\t3\n"));
}

TEST_F(Sites, OverlapInTextOnRequest) {
  EXPECT_EQ(run("echo aaa | statelane scan -c -e aa -e a+"), prints("aa\t1\na+\t1\n"));
  EXPECT_EQ(run("echo aaa | statelane scan -c --overlapping -e aa -e a+"),
            prints("aa\t2\na+\t3\n"));
}

TEST_F(Sites, AreCountedInTwoColumnsWhateverTheRuleIsCalled) {
  EXPECT_EQ(run("printf 'a\\tb' | statelane scan -c -e 'a\tb'"), prints("a\\tb\t1\n"));
}

}  // namespace
}  // namespace statelane::test
