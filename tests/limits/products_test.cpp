// The limits on errors, sequences, spelling and circuits.

#include "capped.h"

namespace statelane::test {
namespace {

TEST_F(Limits, OfADistance) {
  const auto within = [](std::size_t size, unsigned errors) {
    return fmt::format("1:/{}/{{edit_distance={}}}", std::string(size, 'a'), errors);
  };
  EXPECT_TRUE(stops_scan(within(3, 3), "", "everything matches"));
  EXPECT_TRUE(stops_scan(within(2000, 1001), "", "above 1000"));
  EXPECT_TRUE(stops_scan(within(16'385, 511), "", "more than 8388608 states"));
  EXPECT_TRUE(stops_scan("1:/hello|h.*farewell/s{hamming_distance=1}", numbered("hello ", 5000),
                         "work limit"));
}

TEST_F(Limits, OfSequences) {
  files.write("a.fa", '>' + std::string((64 << 10) + 1, 'n') + "\nACGT\n");
  EXPECT_TRUE(stops("statelane scan --input-format fasta -e A a.fa", "limit of 64 KiB"));
  EXPECT_TRUE(stops("statelane repeats --max-period 2001 a.fa", "from 1 to 2000"));
}

TEST_F(Limits, OfSpelling) {
  files.write("words", "one\n" + std::string(1025, 'a'));
  EXPECT_TRUE(stops("statelane suggest -f words a", "at most 1024"));
  EXPECT_TRUE(stops("echo something > w; statelane suggest -f w --errors 8 a", "at most 7"));
  EXPECT_TRUE(stops(kMakeHugeFile + std::string("statelane suggest -f huge a"), "1 GiB"));
}

TEST_F(Limits, OfCircuits) {
  const std::string generate = "statelane generate verilog --strict -o out ";
  EXPECT_TRUE(stops(generate + "-e abcdefgh --memory 1", "the budget is 1 Kbit"));
  EXPECT_TRUE(stops(generate + "-e '(?:a{1000}){501}'", "500000 states"));
  files.write("many", numbered("{}x{{65000}}\n", 31));
  EXPECT_TRUE(stops(generate + "-f many", "2000000 states"));
  // With case folded, the machine has 230 columns.
  files.write("wide", numbered("{0}:/\\x{{{0:02x}}}Z/\n", 256) + "256:/(?:abcdefghij){29200}/\n");
  EXPECT_TRUE(stops(generate + "-f wide", "67108864 moves", 1024));
  EXPECT_TRUE(stops(generate + "--circuit dfa -e 'a.{30}'", "too large to build"));
  files.write("far", "1:/a/{min_offset=65536}");
  EXPECT_TRUE(stops(generate + "-f far", "at most 65535"));
  EXPECT_TRUE(stops(generate + "-e a --name " + std::string(101, 'n'), "at most 100"));
  files.write("packet", std::string((64 << 10) + 1, 'a'));
  EXPECT_TRUE(stops(generate + "-e a --packet packet", "65536 bytes"));
}

TEST_F(Limits, LeaveRoomForALongStringWhoseCaseIsChecked) {
  files.write("rules", "1:/(?:abcdefghij){6000}/\n2:/(?:klmnopqrst){1000}/i\n");
  EXPECT_EQ(capped("statelane generate verilog -f rules -o out", 160).status, 0);
}

}  // namespace
}  // namespace statelane::test
