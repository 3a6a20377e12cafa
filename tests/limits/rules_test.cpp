// The limits on patterns, rules and automata.

#include "capped.h"
#include "clamav/files.h"

namespace statelane::test {
namespace {

std::string nested(std::size_t depth, char open, const std::string& core, char close) {
  return std::string(depth, open) + core + std::string(depth, close);
}

std::string snort_rule(const std::string& options) {
  return "alert tcp any any -> any any (" + options + "sid:1;)\n";
}

TEST_F(Limits, OfAPattern) {
  EXPECT_TRUE(stops_scan(std::string((1 << 24) + 1, 'a'), "", "longer than 16777216 bytes"));
  EXPECT_TRUE(stops_scan(nested(251, '(', "a", ')'), "", "more than 250 deep"));
  EXPECT_TRUE(stops_scan("a{65536}", "", "above 65535"));
  EXPECT_TRUE(stops_scan(numbered("(a)", 65536), "", "more than 65535 groups"));
  EXPECT_TRUE(stops_scan("(?<=a{65535}b)c", "", "longer than 65535 characters"));
  EXPECT_TRUE(stops_scan("(?:[ab]{4095}c){4097}", "", "more than 16777216 states"));
  EXPECT_TRUE(stops_scan("(a)\\1" + std::string(33'000, 'b'), "", "too large"));
  EXPECT_TRUE(stops_scan("1:/a/\n4294967296:/b/", "", "above 4294967295"));
}

TEST_F(Limits, OfPcre2LeaveTheOtherRulesRunning) {
  const std::string tail(9000, 'b');
  files.write("rules", "(a)\\1" + tail + "\n\\Gaa" + tail + "\naab\n");
  files.write("input", "aa" + tail);
  const Outcome outcome = capped("statelane scan -c -f rules input");
  EXPECT_EQ(outcome.out, "aab\t1\n");
  EXPECT_NE(outcome.err.find("too large"), std::string::npos) << outcome.err;
}

TEST_F(Limits, OfBacktracking) {
  const std::string input = std::string(60, 'a') + "cb";
  EXPECT_TRUE(stops_scan(R"(^(a|aa)+(c?)\2b\2)", input, "work limit"));
  EXPECT_TRUE(
      stops_scan("(?:a|ab)*?(?:b|ba|c)*(?=d).", std::string(5'000'000, 'b') + 'd', "limit"));
}

TEST_F(Limits, OfTheCommands) {
  EXPECT_TRUE(stops(kMakeHugeFile + std::string("statelane scan -f huge"), "at most 1 GiB"));
  EXPECT_TRUE(stops("statelane scan -e a -j 1025", "1024"));
  EXPECT_TRUE(stops("statelane scan -e a --max-expansion 1000001", "1000000"));
  EXPECT_TRUE(stops("statelane index -o index -j 1025 .", "1024"));
  EXPECT_TRUE(stops("statelane index -o index --memory 16777217 .", "16777216"));
}

TEST_F(Limits, OfSnortRules) {
  EXPECT_TRUE(stops_scan(snort_rule(numbered("content:\"{}\"; ", 1001)), "", "1,000 payload"));
  EXPECT_TRUE(
      stops_scan("alert tcp " + nested(33, '[', "10.0.0.1", ']') + " any -> any any (sid:1;)", "",
                 "more than 32 deep"));
  files.write("rules", numbered(snort_rule("http_header:field f{0}; content:\"a\"; "), 1001));
  EXPECT_NE(capped("statelane explain -f rules 2>&1").out.find("more than 1,000 different buffers"),
            std::string::npos);
}

TEST_F(Limits, OfSpamAssassinRules) {
  const std::string user = "body A /<T0>/\nreplace_rules A\n";
  EXPECT_TRUE(stops_scan(user + numbered("replace_tag T{0} <T{1}>\n", 17), "", "over 16 deep"));
  EXPECT_TRUE(stops_scan(user + "replace_tag T0 " + std::string((1 << 20) + 1, 'a'), "", "1 MiB"));
  files.write("other.cf", "body B /b/\n");
  EXPECT_TRUE(stops_scan("body A /a/\n" + numbered("include other.cf\n", 1001), "", "1000 files"));

  const std::string header = "From: a@example.org\nTo: b@example.org\nContent-Type: text/html\n\n";
  EXPECT_TRUE(stops_scan("uri A /./", header + numbered("<a href=#{}>", 100'001), "100000 URIs"));
  EXPECT_TRUE(stops_scan("body A /w(?<N>\\d+)/\ntflags A multiple\nbody B /x%{N}/",
                         header + numbered("w{} ", 257), "rule A reached a limit"));
}

TEST_F(Limits, OfClamAvSignatures) {
  const std::string start = "A;Target:0;";
  EXPECT_TRUE(stops_scan(start + "0" + numbered(";616263", 65), "", "at most 64 sub-signatures"));
  EXPECT_TRUE(stops_scan(start + nested(501, '(', "0", ')') + ";616263", "", "over 500 deep"));
  files.write("rules", "A:0:*:616263{8388609}646566\nB:0:*:616263");
  EXPECT_NE(capped("statelane explain -f rules 2>&1").out.find("a gap of over 8 MiB"),
            std::string::npos);

  EXPECT_TRUE(stops_scan("A:7:*:616263", std::string((20 << 20) + 1, 'x'), "over 20 MiB"));
  EXPECT_TRUE(stops_scan("A:3:*:616263", "<html>" + std::string((40 << 20) - 5, 'x'), "over 40"));
  std::string document = "abc";
  for (int i = 0; i < 9; ++i) document = ole2_file(document);
  EXPECT_TRUE(stops_scan("A:0:*:616263", document, "nest over 8 deep"));
}

TEST_F(Limits, OfL7Settings) {
  files.write("a.pat", "# Pattern attributes: good\nweb\n^get");
  EXPECT_TRUE(stops("statelane scan -f a.pat --var L7_PACKETS=100", "from 1 to 99"));
  EXPECT_TRUE(stops("statelane scan -f a.pat --var L7_BYTES=65537", "from 2 to 65536"));
}

TEST_F(Limits, OfALineThatIsKept) {
  EXPECT_TRUE(stops("truncate -s 1073741825 a; statelane recognize -e a --only accepted a",
                    "at most 1 GiB", 4096));
}

TEST_F(Limits, OfAutomata) {
  const std::string recognize = "statelane recognize --algorithm ";
  EXPECT_TRUE(stops(recognize + "t -e '[ab]*a[ab]{19}'", "limit of 1000000 states"));
  EXPECT_TRUE(stops(recognize + "t -e '(?:a?){9000}a{9000}' --max-states 20000", "all the work"));
  EXPECT_TRUE(stops(recognize + "t -e '(?:a{2000}b){2000}'", "4000000 states"));
  EXPECT_TRUE(stops("echo 0 2147483648 1 > a; " + recognize + "t -a a", "0 to 2147483647"));
  EXPECT_TRUE(stops(kMakeHugeFile + recognize + "t -a huge", "limit of 1 GiB"));
  EXPECT_TRUE(stops(recognize + "shuffle -e 'a{16}'", "at most 16 states"));
  EXPECT_TRUE(stops(recognize + "pairs -e 'a{255}'", "at most 255 states"));
  // Each state has a symbol of its own, and 23,171 is the square root of 2 GiB / 4.
  files.write("wide", numbered("{0} {1} {1}\n", 23'171) + "23171\n");
  EXPECT_TRUE(stops(recognize + "t -a wide", "limit of 2 GiB"));
}

}  // namespace
}  // namespace statelane::test
