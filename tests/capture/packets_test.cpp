// Files, link layers, fragments, streams and flows.
#include <map>

#include "capture/decoded.h"
#include "statelane/error.h"
#include "support/random.h"

namespace statelane::test {
namespace {

using namespace std::string_literals;

const Host kClient{"10.0.0.1", 40000}, kServer{"10.0.0.2", 80};
const Host kClient6{"2001:db8::1", 40000}, kServer6{"2001:db8::2", 80};

std::string datagram(std::string payload, bool v6 = false) {
  return ip_bytes({v6 ? kClient6 : kClient, v6 ? kServer6 : kServer, 17, std::move(payload)});
}

std::string random_text(Random& random, std::size_t size) {
  std::string text(size, 0);
  for (char& byte : text) byte = static_cast<char>(random.below(256));
  return text;
}

TEST(CaptureFile, EveryFormGivesTheSamePacketsAndTimes) {
  CaptureWriter writer;
  writer.udp(kClient, kServer, "one")
      .add_frame(std::string(60, 'x'))
      .udp(kClient6, kServer6, "two");
  for (const std::string& file : {writer.pcap(), writer.pcap(true), writer.pcap(false, true),
                                  writer.pcap(true, true), writer.pcapng(), writer.pcapng(true)}) {
    ASSERT_TRUE(capture::is_capture(bytes_of(file).first(12)));
    const Decoded decoded(file);
    ASSERT_EQ(decoded.payloads, (Texts{"one", "two"}));
    EXPECT_EQ(decoded.stamps[1].packet, 3U);
    EXPECT_EQ(decoded.stamps[1].time.seconds, CaptureWriter::kStartSeconds);
    EXPECT_EQ(decoded.stamps[1].time.nanoseconds, 2'000'000U);
    EXPECT_EQ(to_string(decoded.talks[1].flow.client), "[2001:db8::1]:40000");
    EXPECT_EQ(decoded.summary.troubles, Texts{});
  }
  EXPECT_EQ(Decoded(writer.pcapng() + writer.pcapng(true)).payloads.size(), 4U);
  EXPECT_FALSE(capture::is_capture(bytes_of("\n\r\r\nplain text")));
}

TEST(CaptureFile, LinkTypesMayBeMixed) {
  const std::string ip = datagram("hi");
  const std::string type = "\x08\0"s;
  const std::string wireless = "\x08\x01"s + std::string(22, 0) + "\xAA\xAA\x03\0\0\0"s + type + ip;
  const std::vector<std::pair<u16, std::string>> frames{
      {1, ethernet_bytes(ip, {5, 6}) + "padding"},
      {1, std::string(12, 0) + "\x88\x47\0\0\0\x40\0\0\x01\x40"s + ip},
      {1, std::string(12, 0) + "\x88\x64\x11\0\0\x01\0\0\0\x21"s + ip},
      {0, "\x02\0\0\0"s + ip},
      {108, "\0\0\0\x18"s + datagram("hi", true)},
      {12, ip},
      {101, datagram("hi", true)},
      {113, std::string(14, 0) + type + ip},
      {276, type + std::string(18, 0) + ip},
      {9, "\xFF\x03\0\x21"s + ip},
      {104, "\x0F\0"s + type + ip},
      {105, wireless},
      {127, "\0\0\x08\0\0\0\0\0"s + wireless}};
  CaptureWriter writer;
  writer.add_frame("unknown", 147);
  for (const auto& [link_type, bytes] : frames) writer.add_frame(bytes, link_type);
  const Decoded decoded(writer.pcapng());
  EXPECT_EQ(decoded.payloads, Texts(frames.size(), "hi"));
  EXPECT_EQ(decoded.summary.troubles,
            Texts{"link type 147 is not supported, so its packets were skipped (at packet 1)"});
}

TEST(CaptureFile, EachWrappingOfEthernetIsRemoved) {
  const std::string ip = datagram("hi");
  const std::string type = "\x08\0"s;
  const std::string label = "\x88\x47\0\0\x01\x40"s;
  const Texts wrappings{
      label + "\0\0\0\0"s + ethernet_bytes(ip),  // a pseudowire's control word
      label + std::string(12, '\0') + type + ip,
      label + std::string(12, '\x45') + type + ip,  // an address that looks like IP
      "\x88\xE7\0\0\0\x01"s + ethernet_bytes(ip, {7}),
      "\x89\x26\0\0\0\0"s + type + ip,
      "\x89\x3F\0\0\0\0\0\0"s + type + ip,
      "\x88\xE5\0\0\0\0\0\x01"s + type + ip + std::string(16, 'c'),
      "\x88\xE5\x20\0\0\0\0\x01-channel"s + type + ip,
      "\x89\x4F\0\x02\x02\x01path"s + ip,
      "\x89\x4F\0\x06\x01\x03path"s + std::string(16, 0) + ethernet_bytes(ip)};
  for (const std::string& wrapped : wrappings) {
    CaptureWriter writer;
    EXPECT_EQ(Decoded(writer.add_frame(std::string(12, 0) + wrapped)).payloads, Texts{"hi"})
        << testing::PrintToString(wrapped);
  }
}

TEST(CaptureFile, AnAggregateGivesEachOfItsPackets) {
  std::string frame = "\x88\x01"s + std::string(22, 0) + "\x80\0"s;
  for (const char* payload : {"one", "second", "3"}) {
    const std::string body = "\xAA\xAA\x03\0\0\0\x08\0"s + datagram(payload);
    frame += std::string(12, 0) + big_endian(body.size(), 2) + body;
    frame.append((4 - (14 + body.size()) % 4) % 4, '\0');
  }
  CaptureWriter writer;
  EXPECT_EQ(Decoded(writer.add_frame(frame, 105)).payloads, (Texts{"one", "second", "3"}));
}

TEST(CaptureFile, TunnelsGiveTheInnermostPacket) {
  const std::string ip = datagram("hi");
  CaptureWriter writer;
  writer.add({.protocol = 4, .payload = ip}).add({.protocol = 41, .payload = datagram("hi", true)});
  writer.add({.protocol = 47, .payload = "\x20\0\x08\0key!"s + ip});
  writer.add({.protocol = 47, .payload = "\x10\0\x88\xBEseq!-erspan-"s + ethernet_bytes(ip)});
  writer.udp(kClient, {"10.0.0.2", 4789}, "\x08\0\0\0\0\0\x01\0"s + ethernet_bytes(ip));
  writer.udp(kClient, {"10.0.0.2", 6081}, "\0\0\x08\0\0\0\x01\0"s + ip);
  writer.udp(kClient, {"10.0.0.2", 2152}, "\x30\xFF\0\x1Eteid"s + ip);
  writer.udp(kClient, {"10.0.0.2", 4789}, "hi");
  std::string deep = ip;
  for (int depth = 0; depth < 9; ++depth) deep = ip_bytes({.protocol = 4, .payload = deep});
  const Decoded decoded(writer.add_frame(ethernet_bytes(deep)));
  EXPECT_EQ(decoded.payloads, Texts(8, "hi"));
  EXPECT_EQ(decoded.summary.troubles,
            Texts{"a packet lies in more than 8 tunnels, and was skipped (at packet 9)"});
}

TEST(CaptureFile, ATruncatedOneIsReadAsFarAsItGoes) {
  CaptureWriter writer;
  writer.udp(kClient, kServer, "one");
  const std::array<std::size_t, 2> first_ends{writer.pcap().size(), writer.pcapng().size()};
  writer.udp(kClient, kServer, "two");
  const Texts files{writer.pcap(), writer.pcapng()};
  for (std::size_t form = 0; form < 2; ++form) {
    for (std::size_t size = first_ends[form] + 1; size < files[form].size(); ++size) {
      const Decoded decoded(files[form].substr(0, size));
      EXPECT_EQ(decoded.payloads, Texts{"one"});
      EXPECT_EQ(decoded.summary.troubles, Texts{"the capture is truncated after packet 1"});
    }
    EXPECT_EQ(Decoded(files[form].substr(0, 20)).summary.troubles,
              Texts{"the capture is truncated before its first packet"});
  }
  EXPECT_EQ(Decoded(std::string(files[0]).replace(first_ends[0] + 8, 4, "\xFF\xFF\xFF\xFF"))
                .summary.troubles,
            Texts{"the capture is damaged after packet 1: a packet claims 4294967295 bytes"});
  EXPECT_EQ(Decoded(std::string(files[1]).replace(first_ends[1] + 8, 1, "\x07")).summary.troubles,
            Texts{"the capture is damaged after packet 1: a packet names an unknown interface"});
  EXPECT_EQ(Decoded("no capture at all"s).summary.troubles,
            Texts{"it is not a pcap or pcapng capture"});
}

TEST(CaptureFile, PausesAndReadErrorsAreTold) {
  struct Pipe final : inputs::Reader, capture::Listener {
    std::size_t read(std::span<u8> into) override {
      if (at == file.size()) throw Error("the disk failed");
      into[0] = file[at++];
      return 1;
    }
    bool wait(std::chrono::milliseconds /*patience*/) override { return at != file.size(); }
    void on_pause() override { events += "pause "; }
    void on_packet(const capture::Flow* /*flow*/, const capture::Packet& /*packet*/) override {
      events += "packet ";
    }
    std::string file = CaptureWriter().udp(kClient, kServer, "one").pcapng(), events;
    std::size_t at = 0;
  } source;
  EXPECT_EQ(capture::decode(source, source).troubles, Texts{"the disk failed"});
  EXPECT_EQ(source.events, "packet pause ");
}

TEST(Fragments, JoinInAnyOrder) {
  Random random(1);
  const std::string payload = random_text(random, 3001);
  for (const Order order : {Order::forward, Order::reversed, Order::shuffled}) {
    CaptureWriter writer;
    writer.add_fragments({kClient, kServer, 17, payload}, {64, order});
    writer.add_fragments({kClient6, kServer6, 17, payload}, {8, order});
    const Decoded decoded(writer);
    EXPECT_EQ(decoded.payloads, Texts(2, payload));
    EXPECT_EQ(decoded.summary.notes, Texts{});
  }
}

TEST(Fragments, ThoseThatStayIncompleteAreReported) {
  CaptureWriter writer;
  for (u32 id = 0; id < 10; ++id) {
    writer.add_fragments({.protocol = 17, .payload = std::string(1500, 'a'), .id = id}, {1000});
    writer.frames.pop_back();
  }
  EXPECT_EQ(Decoded(writer).summary.notes,
            Texts{"the capture lacks fragments of an IP datagram (10 times, from packet 1)"});
  const Texts troubles = Decoded(writer, {.fragment_buffers = 5000}).summary.troubles;
  ASSERT_EQ(troubles.size(), 1U);
  EXPECT_TRUE(troubles[0].starts_with("the limit of 4.9 KiB of IP fragments")) << troubles[0];
}

TEST(Streams, TheFirstSegmentToArriveWinsEachByte) {
  for (const u64 seed : seeds(200)) {
    Random random(seed);
    CaptureWriter writer;
    TcpTalk talk(writer, kClient, kServer, 0U - static_cast<u32>(random.below(200)));
    SentPacket packet = talk.open().segment(Side::client);
    const u32 start = packet.seq;
    std::map<std::size_t, char> first;
    for (std::size_t left = random.between(1, 30); left > 0; --left) {
      const std::size_t at = random.below(100);
      packet.seq = start + at;
      packet.payload = random_text(random, random.between(1, 20));
      writer.add(packet);
      for (std::size_t i = 0; i < packet.payload.size(); ++i)
        first.emplace(at + i, packet.payload[i]);
    }
    std::string expected;
    std::size_t next = 0;
    for (const auto& [at, byte] : first) {
      if (at != next) expected += '<' + std::to_string(at - next) + '>';
      expected += byte;
      next = at + 1;
    }
    ASSERT_EQ(Decoded(writer).talks.at(0).streams[0], expected) << "seed " << seed;
  }
}

TEST(Streams, AGapIsGivenUpOnceItIsAcknowledged) {
  CaptureWriter writer;
  TcpTalk talk(writer);
  const SentPacket late = talk.open().send(Side::client, "one").segment(Side::client, "two");
  talk.send(Side::client, "three").send(Side::server, "ok");
  const Decoded decoded(writer.add(late).add(late));
  EXPECT_EQ(decoded.talks[0].streams[0], "one<3>three");
  EXPECT_EQ(decoded.late, "two");
  EXPECT_EQ(decoded.summary.notes, Texts{"the capture lacks bytes of a TCP stream (at packet 5)"});
}

TEST(Streams, TheSnapLengthLeavesGaps) {
  CaptureWriter writer;
  TcpTalk talk(writer);
  talk.open().send(Side::client, "0123456789");
  writer.frames.back().bytes.resize(14 + 40 + 7);
  talk.send(Side::client, "next");
  EXPECT_EQ(Decoded(writer).talks[0].streams[0], "0123456<3>next");
}

TEST(Streams, WaitingBytesAreLimited) {
  CaptureWriter writer;
  TcpTalk(writer).open().send(Side::client, std::string(9000, 'a'), {1000, Order::reversed});
  EXPECT_EQ(Decoded(writer).talks[0].streams[0], std::string(9000, 'a'));
  const Decoded one(writer, {.stream_buffer = 6000});
  EXPECT_EQ(one.talks[0].streams[0], "<3000>" + std::string(6000, 'a'));
  EXPECT_EQ(one.late.size(), 3000U);
  EXPECT_EQ(one.summary.troubles,
            Texts{"the limit of 5.9 KiB out of order in one TCP stream was reached (at packet 9)"});
  EXPECT_EQ(
      Decoded(writer, {.stream_buffers = 6000}).summary.troubles,
      Texts{"the limit of 5.9 KiB out of order in all TCP streams was reached (at packet 9)"});
}

TEST(Flows, EndWhenReplacedOrIdle) {
  CaptureWriter writer;
  TcpTalk(writer).open().send(Side::client, "one").close();
  TcpTalk(writer).open().send(Side::client, "two");
  TcpTalk third(writer, kClient, kServer, 77);
  third.open().send(Side::client, "three");
  writer.wait(4000);
  third.send(Side::server, "four");
  const Decoded decoded(writer);
  ASSERT_EQ(decoded.talks.size(), 4U);
  EXPECT_EQ(decoded.talks[1].streams[0], "two");
  EXPECT_EQ(decoded.talks[2].streams[0], "three");
  EXPECT_TRUE(decoded.talks[2].flow.established && !decoded.talks[2].flow.midstream);
  EXPECT_EQ(decoded.talks[3].streams[1], "four");
  EXPECT_TRUE(decoded.talks[3].flow.midstream);
}

TEST(Flows, OnlyOpenOnesCountTowardTheLimit) {
  CaptureWriter closed, open;
  for (u16 port = 2000; port < 2010; ++port) {
    TcpTalk(closed, {"10.0.0.1", port}).open().close();
    TcpTalk(open, {"10.0.0.1", port}).open();
  }
  EXPECT_EQ(Decoded(closed, {.flows = 4}).summary.troubles, Texts{});
  EXPECT_EQ(Decoded(open, {.flows = 4}).summary.troubles,
            Texts{"the limit of 4 open flows was reached, so the oldest was ended (6 times, from "
                  "packet 13)"});
}

TEST(Names, AreFoundHoweverTheyAreCut) {
  const std::string query = dns_query("www.Example.com");
  const std::string framed = big_endian(query.size(), 2) + query;
  const std::string hello = tls_hello("example.org");
  const std::string two_records = hello.substr(0, 3) + big_endian(9, 2) + hello.substr(5, 9) +
                                  hello.substr(0, 3) + big_endian(hello.size() - 14, 2) +
                                  hello.substr(14);
  const Host resolver{"10.0.0.2", 53};
  for (const std::size_t size : {1, 7, 1460}) {
    const Cut cut{size, Order::shuffled};
    CaptureWriter writer;
    writer.udp(kClient, resolver, query).udp(kClient, kServer, query);
    writer.udp(resolver, kClient, std::string(query).replace(2, 1, "\x81"));
    writer.udp(kClient, resolver, query.substr(0, 12) + "\xC0\x0C\0\x01\0\x01"s);  // a loop
    TcpTalk(writer, kClient, resolver).open().send(Side::client, framed + framed, cut);
    TcpTalk(writer).open().send(Side::client, "STARTTLS\r\n").send(Side::client, hello, cut);
    TcpTalk(writer, kClient6, kServer6).open().send(Side::client, two_records, cut);
    Texts expected(3, "dns www.Example.com");
    expected.resize(5, "tls example.org");
    EXPECT_EQ(Decoded(writer).names, expected) << size;
  }
}

}  // namespace
}  // namespace statelane::test
