// Headers, the fields of packets, flows, turns, flowbits and thresholds.
#include <gtest/gtest.h>

#include "harness.h"
#include "rules/snort/format.h"

namespace statelane::test {
namespace {

TEST(SnortTraffic, HeadersChooseAddressesPortsAndDirections) {
  CaptureWriter capture;
  capture.add({{"10.0.0.1", 1000}, {"192.168.1.9", 80}});
  capture.add({{"192.168.1.9", 80}, {"10.0.0.1", 1000}});
  capture.add({{"2001:db8::1", 1024}, {"2001:db9::2", 8080}});
  capture.udp({"10.0.0.200", 53}, {"8.8.8.8", 53}, "x");
  capture.add({{"10.0.0.1"}, {"8.8.8.8"}, 1});
  const std::pair<const char*, const char*> cases[] = {
      {"ip any any -> any any", "1@1 1@2 1@3 1@4 1@5"},
      {"icmp any any -> any any", "1@5"},
      {"udp any any -> any any", "1@4"},
      {"ip any any -> any 53", "1@4"},
      {"tcp 10.0.0.0/8 any -> any any", "1@1"},
      {"tcp 10.0.0.1 any <> any 80", "1@1 1@2"},
      {"ip [10.0.0.0/24, !10.0.0.128/25] any -> !8.8.8.8 any", "1@1"},
      {"tcp ![10.0.0.1,[192.168.0.0/255.255.0.0]] any -> any any", "1@3"},
      {"tcp 2001:db8::/32 any -> !2001:db8::/32 any", "1@3"},
      {"tcp any 1001: -> any any", "1@3"},
      {"tcp any :1000 -> any [1:2000,!80]", "1@2"},
      {"tcp $EXTERNAL_NET any -> $HTTP_SERVERS $HTTP_PORTS", "1@1 1@3"},
      {"tcp !$HOME_NET any -> any !$HTTP_PORTS", "1@2"},
  };
  for (const auto& [header, wanted] : cases) {
    EXPECT_EQ(alerts(std::string("alert ") + header + " (sid:1;)", capture), wanted) << header;
  }
  const std::string rules =
      "ipvar HOME_NET 10.0.0.1\nalert tcp any any -> $HTTP_SERVERS any (sid:1;)";
  EXPECT_EQ(alerts(rules, capture), "1@2");
  EXPECT_EQ(alerts(rules, capture, {{"HOME_NET", "192.168.0.0/16,2001:db9::2"}}), "1@1 1@3");
}

TEST(SnortTraffic, FieldsOfPacketsHitAndMiss) {
  const Host v6{"2001:db8::1"};
  const std::tuple<const char*, SentPacket, SentPacket> cases[] = {
      {"ttl:<3", {.ttl = 2}, {.ttl = 3}},
      {"ttl:3-5", {.ttl = 5}, {.ttl = 6}},
      {"tos:!4", {.tos = 8}, {.tos = 4}},
      {"id:31337", {.id = 31337}, {.id = 31338}},
      {"ipopts:lsrr", {.ip_options = "\1\x83\3\4"}, {.ip_options = "\1\x89\3\4"}},
      {"fragbits:D", {.dont_fragment = true}, {.dont_fragment = true, .reserved_bit = true}},
      {"fragbits:R+", {.dont_fragment = true, .reserved_bit = true}, {.dont_fragment = true}},
      {"ip_proto:igmp", {.protocol = 2}, {.protocol = 3}},
      {"ip_proto:>134", {.protocol = 200}, {.protocol = 134}},
      {"sameip", {.destination = {"10.0.0.1", 80}}, {}},
      {"dsize:2<>3", {.payload = "abc"}, {.payload = "abcd"}},
      {"dsize:2<>4; service:http", {.payload = "abc"}, {.payload = "abcd"}},
      {"dsize:4; content:\"abc\"", {.payload = "abcd"}, {.payload = "abc"}},
      {"flags:SF", {.flags = 0x03}, {.flags = 0x13}},
      {"flags:S,12", {.flags = 0xC2}, {.flags = 0x12}},
      {"flags:A+", {.flags = 0x18}, {.flags = 0x08}},
      {"flags:*UR", {.flags = 0x30}, {.flags = 0x10}},
      {"flags:!AP", {.flags = 0x02}, {.flags = 0x12}},
      {"flags:0", {.flags = 0}, {.protocol = 17}},
      {"seq:7; ack:0", {.seq = 7}, {.seq = 7, .ack = 1}},
      {"window:55808", {.window = 55808}, {}},
      {"itype:3; icode:>1",
       {.protocol = 1, .icmp_type = 3, .icmp_code = 2},
       {.protocol = 1, .icmp_type = 3}},
      {"itype:128", {v6, v6, 58, {}, 64, 0, 1, false, false, {}, 0, 0, 0, 0, 128}, {v6, v6, 58}},
      {"icmp_id:666; icmp_seq:0", {.protocol = 1, .icmp_id = 666}, {.protocol = 1, .icmp_id = 667}},
      {"tcp.hdr; content:\"|12 34|\"; offset:14; depth:2", {.window = 0x1234}, {}},
      {"ipv4.hdr; byte_test:1,=,9,8", {.ttl = 9}, {}},
  };
  for (const auto& [options, hit, miss] : cases) {
    CaptureWriter capture;
    capture.add(miss).add(hit);
    const std::string rule = std::string("alert ip any any -> any any (") + options + "; sid:1;)";
    EXPECT_EQ(alerts(rule, capture), "1@2") << options;
  }
}

TEST(SnortTraffic, FragmentsAreSeenAloneAndJoined) {
  CaptureWriter capture;
  capture.add_fragments({.protocol = 17, .payload = "......a needle in it"}, {16});
  EXPECT_EQ(alerts(R"(alert ip any any -> any any (fragbits:M; sid:1;)
                      alert ip any any -> any any (fragoffset:16; sid:2;)
                      alert udp any any -> any 80 (content:"a needle"; flow:only_frag; sid:3;)
                      alert udp any any -> any 80 (content:"a needle"; flow:no_frag; sid:4;))",
                   capture),
            "1@1 2@2 3@2");
}

TEST(SnortTraffic, FlowHasDirectionsAndStates) {
  const CaptureWriter capture = exchange("ping", "pong");
  EXPECT_EQ(alerts(tcp_rule(R"(flow:established,to_server; content:"ng";)"), capture), "1@4");
  EXPECT_EQ(alerts(tcp_rule(R"(flow:from_server; content:"ng";)"), capture), "1@5");
  EXPECT_EQ(alerts(tcp_rule("flow:not_established; flags:S+;"), capture), "1@1 1@2");
  EXPECT_EQ(alerts(tcp_rule("flow:established; flags:S;"), capture), "");
  EXPECT_EQ(alerts(tcp_rule(R"(content:"ng"; stream_size:server,>,1;)"), capture), "1@5");
  const std::string unjoined = tcp_rule(R"(flow:no_stream; content:"ping";)");
  EXPECT_EQ(alerts(unjoined, capture), "1@4");
  EXPECT_EQ(alerts(unjoined, exchange("ping", {}, {2})), "");
}

TEST(SnortTraffic, ServicesAreKnownOnAnyPort) {
  const std::string rules = R"(alert http any any -> any any (content:"x"; sid:1;)
      alert ssh any any -> any any (content:"x"; sid:2;)
      alert tcp any any -> any 81 (content:"x"; service:http; sid:3;)
      alert tcp any any -> any any (content:"x"; app-layer-protocol:!http; sid:4;))";
  EXPECT_EQ(alerts(rules, exchange("GET /x HTTP/1.1\r\n\r\n")), "1@4 3@4");
  EXPECT_EQ(alerts(rules, exchange("SSH-2.0-x\r\n")), "2@4 4@4");
  EXPECT_EQ(alerts(rules, exchange("x")), "");
}

// Each text is one packet: of the server if it begins with `<`, and lost if it is "?".
CaptureWriter dialogue(std::initializer_list<std::string_view> texts) {
  CaptureWriter capture;
  TcpTalk talk(capture);
  talk.open();
  for (const std::string_view text : texts) {
    const bool is_reply = text.starts_with('<');
    if (text == "?") {
      talk.lose(Side::client, 1);
    } else {
      talk.send(is_reply ? Side::server : Side::client, text.substr(is_reply));
    }
  }
  return capture;
}

TEST(SnortTraffic, AStreamIsSeenInTurns) {
  const std::string plain = tcp_rule(R"(content:"root";)");
  EXPECT_EQ(alerts(plain, dialogue({"ro", "ot", "...", "root root"})), "1@5 1@7");
  EXPECT_EQ(alerts(plain, dialogue({"ro", "<ro", "ot", "<ot", "x"})), "1@6 1@7");
  EXPECT_EQ(alerts(plain, dialogue({"ro", "?", "ot"})), "");
  const std::string anchored = tcp_rule(R"(content:"root"; depth:4;)");
  EXPECT_EQ(alerts(anchored, dialogue({"hi", "<ok", "ro", "ot", ".root", "root"})), "1@7 1@9");
  const std::string both = tcp_rule(R"(content:"USER"; content:"root";)");
  EXPECT_EQ(alerts(both, dialogue({"USER a\n", "<ok", "root\n"})), "");
}

TEST(SnortTraffic, AMatchIsFoundAtEveryOffsetAroundTheEdgeOfAWindow) {
  const std::string rule = tcp_rule(R"(content:"left"; content:"right"; distance:100;)");
  for (std::size_t at = 65'880; at < 66'020; at += 9) {
    const std::string text =
        std::string(at, '.') + "left" + std::string(100, '.') + "right" + std::string(9000, '.');
    EXPECT_EQ(alerts(rule, exchange(text, {}, {1000})),
              "1@" + std::to_string(4 + (at + 108) / 1000));
  }
}

TEST(SnortTraffic, FlowbitsFollowTheOrderOfPackets) {
  const std::string rules = tcp_rule(R"(content:"get"; flowbits:isset,in;)", 1) +
                            tcp_rule(R"(content:"login"; flowbits:set,in; flowbits:noalert;)", 2) +
                            tcp_rule(R"(content:"quit"; flowbits:unset,in; noalert;)", 3) +
                            tcp_rule(R"(content:"get"; flowbits:isnotset,in;)", 4) +
                            tcp_rule(R"(content:"flip"; flowbits:toggle,in; noalert;)", 5) +
                            tcp_rule(R"(dsize:1; flowbits:isset,other|in;)", 6) +
                            tcp_rule(R"(dsize:1; flowbits:isset,other&in;)", 7);
  EXPECT_EQ(alerts(rules, dialogue({"get", "login", "get", "<!", "quit", "get"})),
            "4@4 1@6 6@7 4@9");
  EXPECT_EQ(alerts(rules, dialogue({"login get"})), "1@4");
  EXPECT_EQ(alerts(rules, dialogue({"flip", "<get", "flip", "<get"})), "1@5 4@7");
  CaptureWriter capture = dialogue({"login"});
  TcpTalk(capture, {"10.0.0.1", 40001}).open().send(Side::client, "get");
  EXPECT_EQ(alerts(rules, capture), "4@8");
}

TEST(SnortTraffic, AFlowbitJoinsARequestToItsResponse) {
  const std::string rules =
      tcp_rule(R"(flowbits:isset,exe; file_data; content:"MZ";)", 1) +
      tcp_rule(R"(uricontent:".exe"; flowbits:set,exe; flowbits:noalert;)", 2);
  const std::string_view response = "HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nMZ";
  for (const Cut& cut : kCuts) {
    EXPECT_NE(alerts(rules, exchange("GET /a.exe HTTP/1.1\r\n\r\n", response, cut)), "");
    EXPECT_EQ(alerts(rules, exchange("GET /a.txt HTTP/1.1\r\n\r\n", response, cut)), "");
  }
}

TEST(SnortTraffic, ThresholdsCountByHostAndTime) {
  CaptureWriter capture;
  for (int i = 1; i <= 8; ++i) {
    if (i == 7) capture.wait(60);
    capture.udp({i == 3 ? "10.0.0.3" : "10.0.0.1", 1000}, {"10.0.0.2", 2000}, "x");
  }
  const auto run = [&](const std::string& options, const std::string& lines = "") {
    return alerts("alert udp any any -> any any (" + options + " sid:1;)\n" + lines, capture);
  };
  EXPECT_EQ(run("threshold:type limit, track by_src, count 1, seconds 60;"), "1@1 1@3 1@7");
  EXPECT_EQ(run("threshold:type threshold, track by_dst, count 3, seconds 60;"), "1@3 1@6");
  EXPECT_EQ(run("threshold:type both, track by_both, count 2, seconds 60;"), "1@2 1@8");
  EXPECT_EQ(run("detection_filter:track by_src, count 3, seconds 60;"), "1@5 1@6");
  EXPECT_EQ(run("", "suppress gen_id 1, sig_id 1, track by_src, ip [10.0.0.1,10.0.0.9]"), "1@3");
  EXPECT_EQ(
      run("", "event_filter gen_id 1, sig_id 1, type limit, track by_rule, count 1, seconds 99"),
      "1@1");
  EXPECT_EQ(run("", "pass udp 10.0.0.1 any -> any any (sid:2;)"), "1@3");
}

TEST(SnortTraffic, AnAlertHasSnortsLine) {
  Judged judged(rules::snort::kFormat,
                {tcp_rule(R"(msg:"a\; b"; content:"ping"; classtype:misc-attack; rev:3;)", 77)});
  ASSERT_EQ(judged.run(exchange("ping").pcap()), std::vector<std::string>{"77"});
  const KeptVerdict& verdict = judged.verdicts[0];
  EXPECT_EQ(verdict.alert,
            "11/14-22:13:20.003000  [**] [1:77:3] a; b [**] [Classification: Misc Attack] "
            "[Priority: 2] {TCP} 10.0.0.1:40000 -> 10.0.0.2:80");
  EXPECT_EQ(verdict.text, "a; b");
  EXPECT_EQ(verdict.location.source, "10.0.0.1:40000");
}

TEST(SnortTraffic, ATruncatedCaptureIsScannedAsFarAsItGoes) {
  Judged judged(rules::snort::kFormat, {tcp_rule(R"(content:"ping"; endswith;)")});
  const std::string file = dialogue({"ping", "<pong"}).pcap();
  EXPECT_EQ(judged.run(file.substr(0, file.size() - 2)).size(), 1);
  EXPECT_EQ(judged.troubles.size(), 1);
}

TEST(SnortTraffic, AnExplodingExpressionThatCannotMatchIsNoTrouble) {
  EXPECT_EQ(alerts(tcp_rule(R"(pcre:"/(a+)+\d/";)"), exchange(std::string(60, 'a') + " 1")), "");
}

TEST(SnortTraffic, ARuleThatGivesUpIsReported) {
  Judged judged(rules::snort::kFormat,
                {tcp_rule(R"(pcre:"/(a+)+\1b/";)", 9) + tcp_rule("dsize:>9;")});
  EXPECT_EQ(judged.run(exchange(std::string(60, 'a') + "cb aab").pcap()),
            std::vector<std::string>{"1"});
  ASSERT_EQ(judged.troubles.size(), 1);
  EXPECT_TRUE(judged.troubles[0].starts_with("rule 9 reached its work limit"));
}

}  // namespace
}  // namespace statelane::test
