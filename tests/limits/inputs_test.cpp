// The limits on files, archives, mail and captures.

#include "capped.h"
#include "support/capture_writer.h"

namespace statelane::test {
namespace {

const char* const kMailHeader = "From: a@example.org\nTo: b@example.org\n";
const char* const kBodyRule = "alert tcp any any -> any any (file_data; content:\"key\"; sid:1;)";

Host host(u32 number) {
  return {fmt::format("11.{}.{}.{}", number >> 16, number >> 8 & 255, number & 255), 40000};
}

std::string exchange(std::string_view request, std::string_view response = {}) {
  CaptureWriter capture;
  TcpTalk(capture).open().send(Side::client, request).send(Side::server, response);
  return capture.pcap();
}

// Connections that each lack their first byte, and then have `size` more.
std::string streams_with_gaps(u32 count, std::size_t size) {
  CaptureWriter capture;
  for (u32 i = 0; i < count; ++i) {
    TcpTalk talk(capture, host(i));
    talk.open().lose(Side::client, 1).send(Side::client, std::string(size, 'a'), {60'000});
  }
  return capture.pcap();
}

TEST_F(Limits, OfAFile) {
  EXPECT_TRUE(stops("(echo '<'; head -c 16M /dev/zero; echo '>') | statelane scan -j1 -e '<[^>]*>'",
                    "longer than the limit of 16 MiB"));
  EXPECT_TRUE(stops(R"(truncate -s 268435457 a; statelane scan -j1 --all-ends -e '(a)\1' a)",
                    "at most 256 MiB"));
  files.write("rules", "A:1:*:616263");
  EXPECT_TRUE(
      stops("truncate -s 1073741825 a; statelane scan -j1 -f rules a", "first 1 GiB", 1536));
}

TEST_F(Limits, OfArchives) {
  EXPECT_TRUE(
      stops("echo > a; for i in $(seq 17); do gzip -c a > b; mv b a; done; "
            "statelane scan -j1 -e key a",
            "within 16 containers"));
  EXPECT_TRUE(
      stops("head -c 16M /dev/zero | zstd > a; for i in $(seq 65); do cat a; done > b; "
            "statelane scan -j1 -e key b",
            "limit of 1 GiB and 200 times"));
  // The headers of an xz stream and of a block with a dictionary of 1.5 GiB.
  const std::string xz(
      "\xFD\x37\x7A\x58\x5A\x00\x00\x00\xFF\x12\xD9\x41\x02\x00\x21\x01\x25\x00\x00\x00\x3B\x78\x7B"
      "\x41",
      24);
  EXPECT_TRUE(stops_scan("key", xz, "the limit is 1 GiB"));
}

TEST_F(Limits, OfMail) {
  const std::string header = kMailHeader;
  const std::string parts = header + "Content-Type: multipart/mixed; boundary=a\n\n";
  EXPECT_TRUE(stops_scan("key", header + numbered("Content-Type: message/rfc822\n\n", 65) + header,
                         "nest over 64 deep"));
  EXPECT_TRUE(stops_scan("key", parts + numbered("--a\n\nx\n", 10'000) + "--a--\n", "10000 parts"));
  EXPECT_TRUE(stops_scan("key", header + numbered("A: b\n", 99'999) + "\nx\n", "100000 fields"));
  const std::string fields = "--a\n" + numbered("A: b\n", 90'000) + "\n";
  EXPECT_TRUE(stops_scan("key", parts + numbered(fields, 13) + "--a--\n", "1000000 fields"));
}

TEST_F(Limits, OfAMessagesSize) {
  files.write("a", std::string(kMailHeader) + "\nx\n");
  EXPECT_TRUE(stops("truncate -s 268435457 a; statelane scan -j1 -e key a", "than 256 MiB", 2048));
}

TEST_F(Limits, OfACapturesFrames) {
  CaptureWriter large;
  large.add_frame(std::string((16 << 20) + 1, 'a'));
  EXPECT_TRUE(stops_scan("key", large.pcap(), "claims 16777217 bytes"));

  CaptureWriter one;
  std::string interfaces = one.add({}).pcapng();
  const std::size_t at = load<u32>(&interfaces[4]);
  const std::string block = interfaces.substr(at, load<u32>(&interfaces[at + 4]));
  for (int i = 0; i < 65'536; ++i) interfaces += block;
  EXPECT_TRUE(stops_scan("key", interfaces, "more than 65536 interfaces"));

  std::string ip = ip_bytes({});
  for (int depth = 0; depth < 9; ++depth) ip = ip_bytes({.protocol = 4, .payload = ip});
  EXPECT_TRUE(stops_scan("key", CaptureWriter().add_frame(ethernet_bytes(ip)).pcap(), "8 tunnels"));
}

TEST_F(Limits, OfReassembly) {
  CaptureWriter flows;
  for (u32 i = 0; i <= 65'536; ++i) flows.add({.source = host(i), .flags = 2});
  EXPECT_TRUE(stops_scan("key", flows.pcap(), "65536 open flows"));
  EXPECT_TRUE(stops_scan("key", streams_with_gaps(1, (4 << 20) + 1), "4 MiB out of order in one"));
  EXPECT_TRUE(stops_scan("key", streams_with_gaps(33, 2 << 20), "64 MiB out of order in all"));

  CaptureWriter fragments;
  for (u32 id = 0; id <= 512; ++id) {
    fragments.add_fragments({.payload = std::string(40'000, 'a'), .id = id}, {32'768});
    fragments.frames.pop_back();
  }
  EXPECT_TRUE(stops_scan("key", fragments.pcap(), "16 MiB of IP fragments"));
}

TEST_F(Limits, OfHttp) {
  const std::string request = "GET / HTTP/1.1\r\n";
  EXPECT_TRUE(stops_scan(kBodyRule, exchange(request + "A: " + std::string(256 << 10, 'b')),
                         "limit of 256 KiB"));
  EXPECT_TRUE(stops_scan(kBodyRule, exchange(request + numbered("A: b\r\n", 1000)), "1000 lines"));

  ASSERT_EQ(run("head -c 268435457 /dev/zero | gzip -1 > body").status, 0);
  const std::string response = "HTTP/1.1 200 OK\r\nContent-Encoding: gzip\r\n\r\n";
  EXPECT_TRUE(stops_scan(kBodyRule, exchange(request + "\r\n", response + files.read("body")),
                         "expands past the limit of 256 MiB"));
}

TEST_F(Limits, OfUnfinishedHttpMessages) {
  const std::string head = "GET / HTTP/1.1\r\nA: " + std::string(250 << 10, 'b');
  CaptureWriter capture;
  for (u32 i = 0; i < 525; ++i) TcpTalk(capture, host(i)).open().send(Side::client, head, {60'000});
  EXPECT_TRUE(stops_scan(kBodyRule, capture.pcap(), "128 MiB of unfinished HTTP"));
}

TEST_F(Limits, OfSnortsSensor) {
  EXPECT_TRUE(stops_scan(R"(alert tcp any any -> any any (pcre:"/(a+)+\1b/"; sid:1;))",
                         exchange(std::string(60, 'a') + "cb aab"), "work limit"));

  CaptureWriter mail;
  TcpTalk talk(mail, host(1), {"10.0.0.2", 25});
  talk.open().send(Side::client, "EHLO a\r\nDATA\r\n").send(Side::server, "354 go\r\n");
  const std::string line = std::string(1022, 'a') + "\r\n";
  for (int i = 0; i <= 32 << 10; ++i) talk.send(Side::client, line);
  EXPECT_TRUE(stops_scan(kBodyRule, mail.pcap(), "larger than 32 MiB"));

  CaptureWriter hosts;
  for (u32 i = 0; i <= 262'144; ++i) hosts.udp(host(i), {"10.0.0.2", 7}, "a");
  EXPECT_TRUE(
      stops_scan("alert udp any any -> any any "
                 "(detection_filter:track by_src, count 2, seconds 9999; sid:1;)",
                 hosts.pcap(), "more than 262,144 hosts"));
}

}  // namespace
}  // namespace statelane::test
