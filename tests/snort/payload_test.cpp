// Each payload option, on bytes that it must match and on bytes that it just misses.
#include <gtest/gtest.h>

#include <random>

#include "harness.h"

namespace statelane::test {
namespace {

using namespace std::string_view_literals;

struct PayloadCase {
  const char* options;
  std::string_view hit, miss;
};

// clang-format off
constexpr PayloadCase kPayloadCases[] = {
    {R"(content:"needle";)", "a needle here", "a Needle here"},
    {R"(content:"NeeDle"; nocase;)", "a nEEdLE here", "a needl here"},
    {R"(content:"a|00 FF|b|3b0d|";)", "xa\0\xFF" "b;\r"sv, "xa\0\xFE" "b;\r"sv},
    {R"(content:"a\;\"\\b";)", R"(a;"\b)", R"(a;"b)"},
    {R"(content:"abcdefghijklmnopqrstuvwxyz0123456789";)", "abcdefghijklmnopqrstuvwxyz0123456789", "Abcdefghijklmnopqrstuvwxyz0123456789"},
    {R"(content:"abcd"; offset:2;)", "..abcd", ".abcd."},
    {R"(content:"abcd"; depth:5;)", ".abcd.", "..abcd"},
    {R"(content:"abcd"; offset:2; depth:5;)", "...abcd", "....abcd"},
    {R"(content:"ab"; content:"cd"; distance:2;)", "ab..cd", "cdab.cd"},
    {R"(content:"ab"; content:"cd"; within:3;)", "ab.cd", "ab..cd"},
    {R"(content:"ab"; content:"cd"; distance:2; within:3;)", "ab...cd", "ab....cd"},
    {R"(content:"cd"; content:"ab"; distance:-5; within:2;)", "ab.cd", "ab..cd"},
    {R"(content:"a"; content:"b"; within:1; content:"c"; within:1;)", "a.ab.abc", "a.ab.ab.c"},
    {R"(content:"abcd"; content:!"evil";)", "abcd and good", "abcd and evil"},
    {R"(content:"ab"; content:!"cd"; within:3;)", "abcd ab..cd", "abcd ab.cd"},
    {R"(content:"ab"; content:!"x"; within:1; content:"cd"; within:3;)", "ab.cd", "abxcd"},
    {R"(content:"ab"; content:!"x"; distance:0;)", "ab.", "ab"},
    {R"(content:"ab"; startswith; content:!"x"; distance:0;)", "ab", "abx"},
    {R"(content:"abcd"; fast_pattern:only;)", "ABCD", "ABC"},
    {R"(content:"abcdefgh"; fast_pattern:2,4; rawbytes;)", "abcdefgh", ".bcdefgh"},
    {R"(content:"abcd"; startswith;)", "abcd.", ".abcd"},
    {R"(content:"abcd"; endswith;)", "abcd.abcd", "abcd."},
    {R"(content:"AB",nocase,offset 1,depth 2; content:"cd",distance 1,within 2;)", ".ab.cd", ".ab..cd"},
    {R"(content:"a;b",fast_pattern,fast_pattern_offset 1,fast_pattern_length 2;)", "a;b", "a:b"},

    {R"(pcre:"/id=\d{3}x/";)", "id=123x", "id=12x"},
    {R"(pcre:"/ab.cd/is";)", "AB\nCD", "AB\n\nCD"},
    {R"(pcre:"/^second line$/m";)", "1\nsecond line\n3", "1 second line\n3"},
    {R"(pcre:"/one \s two/x";)", "one two", "onetwo"},
    {R"(pcre:"/abcd/A";)", "abcd", ".abcd"},
    {R"(pcre:"/abc$/E";)", "abc", "abc\n"},
    {R"(pcre:"/a.+b/G"; content:"1"; within:1;)", "a.b1b2", "a.b2b1"},
    {R"(content:"k="; pcre:"/^\d+!/R";)", "k=a k=12!", "k=a12!"},
    {R"(content:"abc"; pcre:!"/x\d/";)", "abc xy", "abc x1"},
    {R"(pcre:"/(\w\w)-\1/BO";)", "ab-ab", "ab-ba"},
    {R"(pcre:"/\d\d/"; content:"x"; within:1;)", "12.34x", "12.34.x"},
    {R"(pcre:"m#a/[\w-.]\;#";)", "a/-;", "a/+;"},
    {R"(pcre:"/(long prefix)?end|other/";)", "end", "long prefix"},
    {R"(content:"k"; regex:"/^v+w/",relative,nocase;)", "kVVw", "k.vw"},

    {R"(content:"n"; byte_test:2,>,255,0,relative;)", "n\1\0"sv, "n\0\xFF"sv},
    {R"(content:"n"; byte_test:2,=,0x0201,1,relative,little;)", "n.\1\2", "n.\2\1"},
    {R"(content:"n"; byte_test:1,!&,0x80,0,relative;)", "n\x7F", "n\x80"},
    {R"(content:"n"; byte_test:1,!=,65,0,relative;)", "nB", "n"},
    {R"(content:"n"; byte_test:1,^,65,0,relative;)", "nB", "nA"},
    {R"(content:"n"; byte_test:1,<=,65,-2,relative;)", "An", "Bn"},
    {R"(content:"n"; byte_test:4,>=,1000,0,relative,string,dec;)", "n1000", "n999 "},
    {R"(content:"n"; byte_test:2,<,0x1f,0,relative,string,hex;)", "n1e", "n1F"},
    {R"(content:"n"; byte_test:2,=,8,0,relative,string,oct;)", "n10", "n08"},
    {R"(content:"n"; byte_test:1,=,5,0,relative,bitmask 0xF0;)", "n\x5A", "n\x6A"},
    {R"(byte_test:8,=,0x6162636465666768,1;)", ".abcdefgh", "abcdefgh."},
    {R"(content:"n"; byte_jump:1,0,relative; content:"x"; within:1;)", "n\2..x", "n\2.x."},
    {R"(content:"n"; byte_jump:1,0,relative,multiplier 3,align; content:"x"; within:1;)", "n\1....x", "n\1...x."},
    {R"(content:"n"; byte_jump:1,0,relative,from_beginning,post_offset -1; content:"x"; within:1;)", "n\5..x.", "n\5...x"},
    {R"(content:"n"; byte_jump:0,0,from_end,post_offset -2; content:"x"; within:1;)", "n..x.", "n...x"},
    {R"(content:"n"; byte_jump:2,0,relative,string,dec;)", "n03...", "n03.."},
    {R"(content:"n"; byte_extract:1,0,d,relative; content:"x"; distance:d; within:1;)", "n\1..n\2..x", "n\2.x."},
    {R"(content:"n"; byte_extract:1,0,v,relative; content:"m"; byte_test:1,=,v,0,relative;)", "nAnB mCmB", "nAnB mCmD"},
    {R"(content:"n"; byte_extract:1,0,s,relative,multiplier 2; isdataat:s,relative;)", "n\1...", "n\1.."},
    {R"(content:"n"; byte_math:bytes 1,offset 0,oper +,rvalue 2,result r,relative; byte_test:1,=,r,1,relative;)", "nAC", "nAB"},

    {R"(content:"ab"; isdataat:9;)", "ab34567890", "ab3456789"},
    {R"(content:"ab"; isdataat:2,relative;)", "ab123", "ab12"},
    {R"(content:"ab"; isdataat:!1,relative;)", "ab1", "ab12"},
    {R"(content:"ab"; startswith; isdataat:!1,relative;)", "ab", "ab1"},
    {R"(content:"abcd"; bsize:6;)", "abcd..", "abcd....."},
    {R"(content:"abcd"; bufferlen:2<=>3,relative;)", "abcd...", "abcd."},
    {R"(content:"abcd"; flow:only_stream; dsize:>5;)", "abcd..", "abcd."},
    {R"(content:"b="; base64_decode:relative; base64_data; content:"secret"; depth:6;)", "b=AA b=c2VjcmV0", "b=c2VjcmV1"},
    {R"(sip_method:invite,bye; sip_header; content:"To";)", "BYE a SIP/2.0\r\nTo: b\r\n\r\n", "ACK a SIP/2.0\r\nTo: b\r\n\r\n"},
    {R"(sip_stat_code:4; sip_body; content:"v=";)", "SIP/2.0 404 No\r\n\r\nv=0", "SIP/2.0 200 OK\r\n\r\nv=0"},
    {R"(ssl_state:client_hello; ssl_version:tls1.2;)", "\x16\3\1\0\6\1\0\0\2\3\3"sv, "\x16\3\1\0\6\2\0\0\2\3\3"sv},
};
// clang-format on

TEST(SnortPayload, OptionsHitAndMissInStreamsHoweverTheyAreCut) {
  for (const auto& [options, hit, miss] : kPayloadCases) {
    for (const Cut& cut : kCuts) {
      SCOPED_TRACE(std::string(options) + " in pieces of " + std::to_string(cut.size));
      const std::string found = alerts(tcp_rule(options), exchange(hit, {}, cut));
      EXPECT_EQ(std::count(found.begin(), found.end(), '@'), 1) << found;
      EXPECT_EQ(alerts(tcp_rule(options), exchange(miss, {}, cut)), "");
    }
  }
}

TEST(SnortPayload, OptionsHitAndMissInDatagrams) {
  for (const auto& [options, hit, miss] : kPayloadCases) {
    CaptureWriter capture;
    capture.udp({"10.0.0.1", 1000}, {"10.0.0.2", 2000}, std::string(miss));
    capture.udp({"10.0.0.1", 1000}, {"10.0.0.2", 2000}, std::string(hit));
    const std::string rule = "alert udp any any -> any any (" + std::string(options) + " sid:1;)";
    EXPECT_EQ(alerts(rule, capture), "1@2") << options;
  }
}

struct Link {
  std::string text;
  bool negated = false, relative = false;
  int offset = 0, depth = 0;  // a depth of 0 is none
};

// Tries every place for every content.
bool chain_holds(std::span<const Link> links, const std::string& text, int cursor) {
  if (links.empty()) return true;
  const Link& link = links[0];
  const int size = static_cast<int>(link.text.size());
  const int first = (link.relative ? cursor : 0) + link.offset;
  for (int at = std::max(first, 0); at + size <= std::ssize(text); ++at) {
    if (link.depth != 0 && at + size > first + link.depth) break;
    if (text.compare(at, size, link.text) != 0) continue;
    if (link.negated) return false;
    if (chain_holds(links.subspan(1), text, at + size)) return true;
  }
  return link.negated && chain_holds(links.subspan(1), text, cursor);
}

TEST(SnortPayload, ChainsOfContentsAgreeWithPlainBacktracking) {
  std::mt19937 random(7);
  const auto below = [&](int limit) { return static_cast<int>(random() % limit); };
  const auto letters = [&](int count) {
    std::string text;
    while (count-- > 0) text += static_cast<char>('a' + below(3));
    return text;
  };
  std::vector<std::vector<Link>> chains(300);
  std::string rules;
  for (std::size_t i = 0; i < chains.size(); ++i) {
    // `bsize` makes it Suricata's dialect, where a negation has no special case.
    std::string options = "bsize:>0;";
    for (int count = 1 + below(5); count > 0; --count) {
      const Link& link =
          chains[i].emplace_back(Link{letters(1 + below(3)), below(5) == 0, below(4) != 0,
                                      below(7) - 2, below(2) * (3 + below(4))});
      options += std::string(" content:") + (link.negated ? "!\"" : "\"") + link.text + "\"; " +
                 (link.relative ? "distance:" : "offset:") + std::to_string(link.offset) + ";";
      if (link.depth == 0) continue;
      options += (link.relative ? " within:" : " depth:") + std::to_string(link.depth) + ";";
    }
    rules += "alert udp any any -> any any (" + options + " sid:" + std::to_string(i + 1) + ";)\n";
  }
  CaptureWriter capture;
  std::string wanted;
  for (int packet = 1; packet <= 60; ++packet) {
    const std::string text = letters(1 + below(40));
    capture.udp({"10.0.0.1", 1000}, {"10.0.0.2", 2000}, text);
    for (std::size_t i = 0; i < chains.size(); ++i) {
      if (!chain_holds(chains[i], text, 0)) continue;
      wanted += (wanted.empty() ? "" : " ") + std::to_string(i + 1) + "@" + std::to_string(packet);
    }
  }
  EXPECT_GT(wanted.size(), 10000);
  EXPECT_EQ(alerts(rules, capture), wanted);
}

TEST(SnortPayload, ALongChainOnRepeatedBytesStaysWithinTheWorkLimit) {
  std::string options = R"(content:"a";)";
  for (int i = 0; i < 10; ++i) options += R"( content:"a"; distance:0;)";
  options += R"( content:"b"; distance:0;)";
  EXPECT_EQ(alerts(tcp_rule(options), exchange("b" + std::string(20000, 'a'))), "");
}

}  // namespace
}  // namespace statelane::test
