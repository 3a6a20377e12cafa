// Rule files as users save them, bad rules, and the published sets on real captures.
#include <gtest/gtest.h>

#include <fstream>
#include <random>
#include <sstream>

#include "harness.h"
#include "rules/snort/format.h"
#include "statelane/error.h"
#include "support/shared.h"

namespace statelane::test {
namespace {

using Kind = rules::Diagnostic::Kind;
using rules::snort::kFormat;

TEST(SnortFiles, AFileLoadsHoweverItWasSaved) {
  for (const char* text : {
           "alert tcp any any -> any 80 (content:\"ping\"; sid:1;)",
           "\r\n# note\r\n\r\n\talert  tcp any any -> any 80(content: \"ping\" ;sid: 1) \r\n",
           "# note\ralert tcp any any -> any 80 (content:\"ping\"; sid:1;)\r",
           "\xEF\xBB\xBF"
           "alert tcp any any -> any 80 (content:\"ping\"; sid:1;) # why",
           "# caf\xE9\nalert tcp any any -> any 80 (msg:\"caf\xE9 (1)\"; content:\"ping\"; sid:1;)",
           "alert tcp any any -> \\\r\n any 80 (content:\"pi\\\r\nng\"; \\ \r\n sid:1;)\r\n",
           "alert tcp any any -> any 80\n(\n  # why\n  content:\"ping\"; /* so */\n  sid:1; # "
           "id\n)\n",
           "/* drop ip any any -> any any (sid:2;)\n*/\nalert tcp (content:\"ping\"; sid:1;)",
           "portvar P [80, 81]\ndrop tcp any any -> any $P (content:\"ping\"; sid:1;)\n",
       }) {
    EXPECT_TRUE(kFormat.detect(text)) << text;
    EXPECT_EQ(alerts(text, exchange("ping")), "1@4") << text;
  }
}

TEST(SnortFiles, ListsOfPatternsAreNotTakenForRules) {
  for (const char* text : {"", "alert\nlog\npass\n", "alert (tcp|udp)\n", "drop table (\\w+)\n",
                           "# alert tcp any any -> any any (sid:1;)\nword\n", "1:/alert tcp/\n"}) {
    EXPECT_FALSE(kFormat.detect(text)) << text;
  }
}

TEST(SnortFiles, ARuleTakesItsFilesDialectUnlessItShowsItsOwn) {
  const CaptureWriter capture = exchange("GET /one HTTP/1.1\r\nA: two\r\n\r\n");
  const std::string open = tcp_rule(R"(content:"/one"; http_uri; content:"two";)");
  const std::string snort3 = tcp_rule(R"(content:"none",nocase;)", 2);
  EXPECT_EQ(alerts(open, capture), "1@4");
  EXPECT_EQ(alerts(open + snort3, capture), "");
  EXPECT_EQ(alerts(tcp_rule(R"(content:"/one"; http_uri;)") + snort3 + snort3, capture), "1@4");
}

TEST(SnortFiles, ABadRuleNamesItsPlaceAndCauseAndTheRestRun) {
  // The fault is at the `@`.
  const std::pair<std::string, const char*> cases[] = {
      {"@alret tcp any any -> any any (sid:1;)", "expected an action"},
      {"@alert\xC2\xA0tcp any any -> any any (sid:1;)", "no-break space"},
      {"alert @tpc any any -> any any (sid:1;)", "expected a protocol"},
      {"@alert tcp any -> any any (sid:1;)", "expected a header"},
      {"alert tcp any any @<- any any (sid:1;)", "'->' or '<>'"},
      {"alert tcp @10.0.0.256 any -> any any (sid:1;)", "an IP address"},
      {"alert tcp any [80,@70000] -> any any (sid:1;)", "from 0 to 65535"},
      {"alert tcp any !@any -> any any (sid:1;)", "matches nothing"},
      {"alert tcp @$NONE any -> any any (sid:1;)", "--var NONE="},
      {"@alert tcp any any -> any any (rev:1;)", "no sid"},
      {"alert tcp any any -> any any (sid:1;@", "expected ')'"},
      {tcp_rule(R"(msg:@"open; content:"a";)"), "never closed"},
      {tcp_rule(R"(@contnet:"a";)"), "no option 'contnet'"},
      {tcp_rule(R"(content:"a" @nocase;)"), "expected ';'"},
      {tcp_rule(R"(content:"|0a 0@g|";)"), "hexadecimal"},
      {tcp_rule(R"(content:"a@|0a";)"), "never closed"},
      {tcp_rule(R"(content:"@";)"), "empty"},
      {tcp_rule(R"(@nocase;)"), "needs a content"},
      {tcp_rule(R"(content:"abc"; depth:@2;)"), "less than"},
      {tcp_rule(R"(content:"a"; within:@n;)"), "byte_extract"},
      {tcp_rule(R"(pcre:"/a(b@/";)"), "parenthesis"},
      {tcp_rule(R"(pcre:"/a/i@q";)"), "a flag"},
      {tcp_rule("byte_test:@9,=,1,0;"), "from 1 to 8"},
      {tcp_rule("flow:to_server,@to_client;"), "contradicts"},
      {tcp_rule("threshold:@type limit, count 1;"), "needs"},
  };
  for (auto [text, cause] : cases) {
    const std::size_t at = text.find('@');
    text.erase(at, 1);
    const Judged judged(kFormat, {tcp_rule("", 2) + text + "\n" + tcp_rule("", 3)});
    EXPECT_EQ(judged.program->size(), 2) << text;
    ASSERT_EQ(judged.diagnostics.size(), 1) << text;
    const rules::Diagnostic& fault = judged.diagnostics[0];
    EXPECT_TRUE(fault.kind == Kind::malformed && fault.line == 2) << text;
    EXPECT_EQ(fault.column, at + 1) << text;
    EXPECT_NE(fault.cause.find(cause), std::string::npos) << fault.cause;
  }
  const Judged continued(kFormat, {"alert tcp any any -> any any ( \\\n  sid:1; \\\n  ttl:x;)"});
  EXPECT_EQ(continued.diagnostics.at(0).line, 3);
  EXPECT_EQ(continued.diagnostics.at(0).column, 7);
  EXPECT_THROW(Judged(kFormat, {tcp_rule("")}, {{"HOME_NET", "80"}}), Error);
  EXPECT_THROW(Judged(kFormat, {tcp_rule("")}, {{"A", "[$A]"}}), Error);
}

TEST(SnortFiles, ARuleThatNeedsWhatWeLackIsLeftOutWithThoseThatDependOnIt) {
  const Judged judged(
      kFormat, {tcp_rule("dce_opnum:1; flowbits:set,a;", 1) + tcp_rule("flowbits:isnotset,a;", 2) +
                tcp_rule("", 3) + "alert modbus any any -> any any (sid:4;)"});
  std::string causes;
  for (const rules::Diagnostic& lack : judged.diagnostics) {
    EXPECT_TRUE(lack.kind == Kind::unsupported);
    causes += lack.rule + ": " + lack.cause + "\n";
  }
  EXPECT_EQ(causes,
            "1: the option dce_opnum\n2: a flowbit of a rule that is left out\n"
            "4: the protocol modbus\n");
  EXPECT_EQ(judged.program->size(), 1);
}

TEST(SnortFiles, EachDamagedRuleRunsOrIsReported) {
  const std::string whole = tcp_rule(
      R"(msg:"m"; flow:to_server; content:"p|69|"; depth:9; byte_extract:1,0,n,relative; )"
      R"(byte_jump:1,-1,relative,align; pcre:"/n[a-z]?/Ri"; isdataat:!n,relative; flags:A+; )"
      R"(content:"g",within 5; http_uri; flowbits:set,a; base64_decode:bytes 4; ttl:1<>99;)");
  const std::string file = exchange("GET /ping HTTP/1.1\r\n\r\n").pcap();
  std::mt19937 random(3);
  for (int round = 0; round < 1000; ++round) {
    std::string text = whole;
    const std::size_t at = random() % (text.size() - 1);
    if (round % 2 == 0) text.erase(at, 1 + random() % 9);
    if (round % 2 == 1) text[at] = "\"\\|;:,()[]!$- 09\xFF"[random() % 18];
    Judged judged(kFormat, {text});
    EXPECT_EQ(judged.program->size() + judged.diagnostics.size(), 1) << text;
    judged.run(file);
  }
}

std::string contents_of(const std::filesystem::path& path) {
  std::ostringstream text;
  text << std::ifstream(path, std::ios::binary).rdbuf();
  return text.str();
}

class SnortSets : public testing::TestWithParam<const char*> {};

TEST_P(SnortSets, NearlyAllRulesRunAndTriggersHideNoAlert) {
  SKIP_WITHOUT_SHARED("data/rules");
  SKIP_WITHOUT_SHARED("data/corpus/pcap");
  const std::string text = contents_of(shared_path("data/rules") / GetParam());
  ASSERT_TRUE(kFormat.detect(text));
  const Judged judged(kFormat, {text});
  for (const rules::Diagnostic& fault : judged.diagnostics) {
    EXPECT_TRUE(fault.kind == Kind::unsupported) << fault.line << ": " << fault.cause;
  }
  const rules::Program& program = *judged.program;
  EXPECT_GE(program.size(), 0.97 * (program.size() + judged.diagnostics.size()));

  const auto fast = program.judge(), slow = rules::snort::exhaustive_judge(program);
  std::ptrdiff_t count = 0;
  for (const auto& entry : std::filesystem::directory_iterator(shared_path("data/corpus/pcap"))) {
    // The time grows with both sizes. The benchmark compares them on the large captures too.
    if (entry.file_size() * program.size() > 2'400'000'000) continue;
    const std::string capture = contents_of(entry);
    const std::string found = alerts_of(program, *fast, capture);
    EXPECT_EQ(found, alerts_of(program, *slow, capture)) << entry;
    count += std::count(found.begin(), found.end(), '@');
  }
  EXPECT_GT(count, 0);
}

INSTANTIATE_TEST_SUITE_P(Shared, SnortSets,
                         testing::Values("snort2-community.rules", "snort3-community.rules",
                                         "et-open.rules"));

}  // namespace
}  // namespace statelane::test
