// What rules mean, how they are scored, and what becomes of bad ones.
#include <gtest/gtest.h>

#include <set>

#include "rules/scratch.h"
#include "rules/spamassassin/format.h"
#include "sample.h"
#include "support/random.h"
#include "support/verdicts.h"

namespace statelane::test {
namespace {

using Names = std::vector<std::string>;
using rules::Diagnostic;
using rules::spamassassin::kFormat;

Names sample_hits() {
  std::set<std::string> names;
  for (std::size_t at = 0; (at = kSampleRules.find("YES_", at + 1)) != std::string::npos;) {
    names.emplace(kSampleRules.substr(at, kSampleRules.find_first_of(" \n", at) - at));
  }
  return {names.begin(), names.end()};
}

std::string with_crlf(std::string_view text) {
  std::string result;
  for (const char c : text) result.append(c == '\n', '\r') += c;
  return result;
}

// As "line:column: cause" for a fault, and "rule: cause" for a rule that is left out.
Names told(const Judged& judged) {
  Names lines;
  for (const Diagnostic& one : judged.diagnostics) {
    const std::string place = std::to_string(one.line) + ':' + std::to_string(one.column);
    lines.push_back((one.kind == Diagnostic::Kind::malformed ? place : one.rule) + ": " +
                    one.cause);
  }
  return lines;
}

TEST(SpamAssassin, EvaluatesEveryKindOfRule) {
  Judged judged(kFormat, {std::string(kSampleRules)});
  EXPECT_EQ(told(judged), Names());
  EXPECT_EQ(judged.run(kSampleMessage), sample_hits());
  EXPECT_EQ(judged.troubles, Names());
  // Nothing is left over from one message to the next.
  const Names others = judged.run("To: x\n\ny\n");
  EXPECT_EQ(others, Judged(kFormat, {std::string(kSampleRules)}).run("To: x\n\ny\n"));
  EXPECT_EQ(judged.run(kSampleMessage), sample_hits());
}

TEST(SpamAssassin, ReadsUntidyFilesLikeCleanOnes) {
  Judged judged(kFormat, {"\xEF\xBB\xBF# caf\xE9\\\r\n" + with_crlf(kSampleRules)});
  EXPECT_EQ(told(judged), Names());
  Names hits = sample_hits();
  std::erase(hits, "YES_FULL");  // it sees the message's own line ends
  EXPECT_EQ(judged.run(with_crlf(kSampleMessage)), hits);
  EXPECT_EQ(
      Judged(kFormat, {"rawbody A \\\n  /caf\xE9/\nmeta B A && \\\r\n A"}).run(kSampleMessage),
      (Names{"A", "B"}));
}

// SpamAssassin 4.0.1 fires every such rule.
TEST(SpamAssassin, NegatesAMimeHeaderPartByPart) {
  EXPECT_EQ(Judged(kFormat, {"mimeheader A Content-Type !~ /[a-z]/"}).run(kSampleMessage), Names());
}

TEST(SpamAssassin, AddsUpScores) {
  Judged judged(kFormat, {"body A /a/\nscore A 0.1 9 9 9\ndescribe A No. \\#1 # why\n"
                          "body B /b/\ntflags B multiple\nscore B 2\n"
                          "body T_C /c/\nbody D /d/\ntflags D nice\nmeta E B\nbody __F /a/",
                          "score A (0.2)\nrequired_score 4.31"});
  EXPECT_EQ(judged.run("\nabbcd"), (Names{"A", "B", "D", "E", "T_C"}));
  EXPECT_EQ(judged.verdicts[0].text, "+0.3 No. #1");
  EXPECT_EQ(judged.verdicts[1].text, "+4");
  EXPECT_EQ(std::get<double>(judged.verdicts[1].fields["hits"]), 2);
  EXPECT_EQ(judged.conclusions.at(0).text, "total 4.31 of 4.31: spam");
  EXPECT_EQ(judged.run("\nx"), Names());
  EXPECT_EQ(judged.conclusions.at(0).text, "total 0 of 4.31: ham");
}

TEST(SpamAssassin, FollowsTheNetworkSettings) {
  const auto first_outside = [](const std::string& settings) {
    return Judged(kFormat, {settings + "\nheader A X-Spam-Relays-Untrusted =~ /^. ip=203/\n"
                                       "header B X-Spam-Relays-External =~ /^. ip=198/\n"
                                       "header C X-Spam-Relays-External =~ /^. ip=10/\n"
                                       "header D X-Spam-Relays-External =~ /ip=192.0.2.44/"})
        .run(kSampleMessage);
  };
  EXPECT_EQ(first_outside("trusted_networks 10. 198.51.100/24"), Names{"A"});
  EXPECT_EQ(first_outside("trusted_networks 10/8 198.51.100.1-198.51.100.7\ninternal_networks 10."),
            (Names{"A", "B"}));
  EXPECT_EQ(first_outside("trusted_networks !10.1.2.3 10. [2001:db8::]/32"), Names{"C"});
  EXPECT_EQ(first_outside("trusted_networks 10.\nmsa_networks 10."), Names());
  EXPECT_EQ(first_outside("originating_ip_headers X-Origin"), (Names{"B", "D"}));
}

TEST(SpamAssassin, LeavesOutWhatItCannotDecide) {
  Judged judged(kFormat,
                {"body HTML eval:html_test('html')\nmeta USES !HTML\nmeta AGAIN USES || 1\n"
                 "header RBL eval:check_rbl('a', 'b')\ntflags RBL net\nmeta LOCAL !RBL\n"
                 "ifplugin Mail::SpamAssassin::Plugin::DCC\nfull DCC eval:dcc()\nendif\n"
                 "uri_detail DETAIL text =~ /x/\nbody TAG /%{SCORE}/"});
  EXPECT_EQ(told(judged),
            (Names{"HTML: a plugin's eval function", "USES: a rule that is left out",
                   "AGAIN: a rule that is left out", "RBL: the network", "DCC: the plugin DCC",
                   "DETAIL: a plugin's uri_detail", "TAG: the template tag SCORE"}));
  EXPECT_EQ(judged.run("\nx"), Names{"LOCAL"});
}

TEST(SpamAssassin, NamesEachFaultAndRunsTheRest) {
  const std::pair<std::string, std::string> cases[] = {
      {"body A /x(y/", "1:1"},
      {"  body A /xy", "1:13: the regular expression is not closed"},
      {"body A /x/q", "1:11: this is no flag"},
      {"body A xy", "1:8: a regular expression such as"},
      {"body 1A /x/", "1:6: a rule's name"},
      {"boyd A /x/", "1:1: this is no keyword"},
      {"header A Subject /x/", "1:10: =~ or !~"},
      {"header A To:bogus =~ /x/", "1:10: this is no field"},
      {"meta A (OK &&", "1:14: a name or a number is missing"},
      {"meta A !A", "1:8: this rule depends on a circle"},
      {"score OK 1,5", "1:10: a number is needed"},
      {"score OK 1 2", "1:10: one score or four"},
      {"trusted_networks 10.0.0.0/33", "1:18: this is no address"},
      {"endif", "1:1: this endif closes no if"},
      {"if version > 3", "1:1: this if has no endif"},
      {"if bogus\nendif", "1:4: a condition cannot use bogus"},
      {"body A /<T>/\nreplace_tag T x<T>\nreplace_rules A", "1:9: the rule's tags nest"},
      {"include /no/such/file.cf", "1:9: "}};
  for (const auto& [text, start] : cases) {
    Judged judged(kFormat, {text + "\nbody OK /x/"});
    ASSERT_EQ(judged.diagnostics.size(), 1U) << text;
    EXPECT_TRUE(told(judged)[0].starts_with(start)) << text << '\n' << told(judged)[0];
    EXPECT_EQ(judged.run("\nx"), Names{"OK"}) << text;
  }
}

TEST(SpamAssassin, IncludesFiles) {
  const Scratch files;
  files.write("sub/b.cf", "body B /x/\ninclude ../a.cf");
  Judged judged(kFormat, {"include " + files.write("a.cf", "include sub/b.cf\nmeta A B")});
  EXPECT_EQ(told(judged), Names{"2:9: the file includes itself"});
  EXPECT_EQ(judged.run("\nx"), (Names{"A", "B"}));
}

TEST(SpamAssassin, ReportsLimits) {
  Judged judged(kFormat, {"uri A /./\nbody B /end/\nbody_part_scan_size 10"});
  std::string message = "Content-Type: text/html\n\nsome words and the end";
  for (int i = 0; i <= 100'000; ++i) message.append("<a href=#").append(std::to_string(i)) += '>';
  EXPECT_EQ(judged.run(message), Names{"A"});
  EXPECT_EQ(judged.troubles, Names{"the message has over 100000 URIs; the rest were skipped"});
}

TEST(SpamAssassin, IsDetectedButNoPlainListIs) {
  for (const char* text : {"# c\nbody A /x/", "header A To =~ /x/", "score MY_RULE 2",
                           "ifplugin Mail::SpamAssassin::Plugin::SPF", "required_score 5.0"}) {
    EXPECT_TRUE(kFormat.detect(text)) << text;
  }
  for (const char* text : {"body\nscore\n", "full moon tonight", "score is 10", "1:/body/i", ""}) {
    EXPECT_FALSE(kFormat.detect(text)) << text;
  }
}

TEST(SpamAssassin, ConcludesWhateverIsDamaged) {
  const auto damaged = [](std::string_view whole, Random& random) {
    std::string text(whole);
    for (int i = 0; i < 30; ++i) {
      text.replace(random.below(text.size()), random.below(8),
                   random.pick({"", "\n", "(", "[", "<", "\"", "\\", "@", ":", "%", "\xFF", " "}));
    }
    return text;
  };
  Judged sound(kFormat, {std::string(kSampleRules)});
  for (const u64 seed : seeds(200)) {
    Random random(seed);
    sound.run(damaged(kSampleMessage, random));
    EXPECT_EQ(sound.conclusions.size(), 1U) << seed;
    if (seed % 20 != 0) continue;
    Judged broken(kFormat, {damaged(kSampleRules, random)});
    broken.run(kSampleMessage);
    EXPECT_EQ(broken.conclusions.size(), 1U) << seed;
  }
}

}  // namespace
}  // namespace statelane::test
