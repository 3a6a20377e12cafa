// HTTP messages, and a capture as a container.
#include <zlib.h>

#include "capture/decoded.h"
#include "inputs/capture/streams.h"
#include "inputs/input.h"
#include "support/random.h"

namespace statelane::test {
namespace {

constexpr int kGzip = 31, kZlib = 15, kBare = -15;
const std::string kOk = "HTTP/1.1 200 OK";

std::string deflated(std::string text, int form = kGzip) {
  z_stream stream{};
  deflateInit2(&stream, 6, Z_DEFLATED, form, 8, Z_DEFAULT_STRATEGY);
  std::string packed(deflateBound(&stream, text.size()), 0);
  stream.next_in = reinterpret_cast<u8*>(text.data());
  stream.avail_in = text.size();
  stream.next_out = reinterpret_cast<u8*>(packed.data());
  stream.avail_out = packed.size();
  deflate(&stream, Z_FINISH);
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  return packed;
}

std::string response(const std::string& body, const std::string& coding = "identity") {
  return kOk + "\r\nContent-Encoding: " + coding +
         "\r\nContent-Length: " + std::to_string(body.size()) + "\r\n\r\n" + body;
}

std::string get_of(const std::string& uri) { return "GET " + uri + " HTTP/1.1\r\n\r\n"; }

CaptureWriter talk_of(const std::string& requests, const std::string& responses,
                      const Cut& cut = {}) {
  CaptureWriter writer;
  TcpTalk(writer)
      .open()
      .send(Side::client, requests, cut)
      .send(Side::server, responses, cut)
      .close();
  return writer;
}

TEST(Http, FieldsAreUnfoldedAndJoined) {
  const std::string fields =
      "Host:  WWW.Example.com:8080 \r\nAccept: a\r\nCookie: k=v\nX: one\r\n\ttwo\r\naccept: "
      "b\r\n\r\n";
  const Decoded decoded(talk_of("GET /a HTTP/1.1\r\n" + fields, ""));
  const Decoded::Message& message = decoded.messages.at(0);
  EXPECT_EQ(message.raw_headers, fields);
  EXPECT_EQ(message.headers,
            "Host: WWW.Example.com:8080\r\nAccept: a, b\r\nCookie: k=v\r\nX: one two\r\n");
  EXPECT_EQ(message.host, "www.example.com");
  EXPECT_EQ(message.cookie, "k=v");
}

TEST(Http, UrisAreNormalised) {
  const std::vector<std::array<std::string, 3>> cases{
      {"/Plain/a.b?c=d+e//f#g", "/Plain/a.b?c=d+e//f#g"},
      {"/%41//b/./c/../d\\e?x=%2e%2E+y", "/A/b/d/e?x=..+y"},
      {"/%u0041%2fb%zz", "/A/b%zz"},
      {"/a b%20c", "/a b c"},
      {"http://Proxy.example:81/p?q", "/p?q", "proxy.example"}};
  for (const auto& [sent, uri, host] : cases) {
    const Decoded decoded(talk_of(get_of(sent), ""));
    EXPECT_EQ(decoded.messages.at(0).uri, uri);
    EXPECT_EQ(decoded.messages.at(0).host, host);
  }
}

TEST(Http, MessagesDoNotDependOnSegments) {
  const std::string requests = "POST /1 HTTP/1.1\r\nContent-Length: 4\r\n\r\nform\r\n" +
                               ("HEAD /2 HTTP/1.1\n\nPROPFIND /3 HTTP/1.1\r\n\r\n" + get_of("/4"));
  const std::string responses =
      "HTTP/1.1 100 Continue\r\n\r\n" + response(deflated("zip") + deflated("ped"), "gzip") + kOk +
      "\r\nContent-Length: 99\r\n\r\n" + kOk +
      "\r\nTransfer-Encoding: Chunked\r\n\r\n3;x=y\r\nchu\r\nA\r\nnks of ten\r\n0\r\nT: v\r\n\r\n" +
      kOk + "\r\n\r\nto the end";
  for (const std::size_t size : {1, 2, 5, 33, 1460}) {
    const Decoded decoded(talk_of(requests, responses, {size, Order::shuffled, size, true}));
    EXPECT_EQ(
        decoded.http(),
        (Texts{"/1|POST /1 HTTP/1.1|form", "/2|HEAD /2 HTTP/1.1|", "/3|PROPFIND /3 HTTP/1.1|",
               "/4|GET /4 HTTP/1.1|", "/1|HTTP/1.1 100 Continue|", "/1|" + kOk + "|zipped",
               "/2|" + kOk + "|", "/3|" + kOk + "|chunks of ten", "/4|" + kOk + "|to the end"}));
    EXPECT_EQ(decoded.bodies, "form.zipped.chunks of ten.to the end.");
    EXPECT_EQ(decoded.summary.notes, Texts{});
  }
}

TEST(Http, CodingsAreKnownByTheirBytes) {
  const std::string text(100'000, 'z');
  for (const int form : {kGzip, kZlib, kBare}) {
    EXPECT_EQ(Decoded(talk_of("", response(deflated(text, form), "deflate"))).bodies, text + '.');
  }
  EXPECT_EQ(Decoded(talk_of("", response("not packed", "gzip"))).bodies, "not packed.");
  EXPECT_EQ(Decoded(talk_of("", response("abc", "br"))).summary.notes,
            Texts{"an HTTP body in the coding 'br' was left as it is (at packet 4)"});
  EXPECT_EQ(Decoded(talk_of("", kOk + "\r\nTransfer-Encoding: chunked\r\n\r\n1\r\na\r\nzz"))
                .summary.notes,
            Texts{"an HTTP body could not be decoded to its end (at packet 4)"});
}

TEST(Http, OtherProtocolsAreLeftAlone) {
  EXPECT_EQ(Decoded(talk_of("USER me\r\n\r\n", "220 ready\r\n\r\n")).http(), Texts{});
  EXPECT_EQ(Decoded(talk_of("OPTIONS rtsp://a RTSP/1.0\r\n\r\n", "RTSP/1.0 200 OK\r\n\r\n")).http(),
            Texts{});
}

TEST(Http, ParsingGoesOnAfterAGap) {
  const std::string whole = response("0123456789");
  CaptureWriter writer;
  TcpTalk talk(writer);
  talk.send(Side::server, "the tail of a body").send(Side::client, get_of("/1"));
  talk.send(Side::server, whole.substr(0, whole.size() - 6)).lose(Side::server, 3);
  talk.send(Side::server, "789").send(Side::client, get_of("/2")).lose(Side::server, 500);
  talk.send(Side::client, get_of("/3")).send(Side::server, response("three"));
  talk.send(Side::client, "GET /cut HTTP/1.1\r\nHo");
  EXPECT_EQ(Decoded(writer).http(),
            (Texts{"/1|GET /1 HTTP/1.1|", "/1|" + kOk + "|0123789", "/2|GET /2 HTTP/1.1|",
                   "/3|GET /3 HTTP/1.1|", "/3|" + kOk + "|three", "/cut|GET /cut HTTP/1.1|"}));
}

TEST(Http, ALongBodyComesInSectionsThatOverlap) {
  std::string body;
  for (int number = 0; body.size() < 600'000; ++number) body += std::to_string(number);
  const Decoded decoded(talk_of("", response(body)));
  ASSERT_EQ(decoded.messages.size(), 3U);
  u64 offset = 0;
  for (const Decoded::Message& section : decoded.messages) {
    EXPECT_EQ(section.offset, offset);
    EXPECT_TRUE(section.body == body.substr(offset, capture::HttpMessage::kBodySection));
    EXPECT_EQ(section.last, &section == &decoded.messages.back());
    offset += section.body.size() - capture::HttpMessage::kBodyOverlap;
  }
}

TEST(Http, LimitsAreReported) {
  const std::string text(50'000, 'z');
  const Decoded bomb(talk_of("", response(deflated(text), "gzip") + response("next")),
                     {.http_expansion = 5});
  EXPECT_EQ(bomb.bodies, "zzzzz.next.");
  EXPECT_EQ(bomb.summary.troubles,
            Texts{"an HTTP body expands past the limit of 5 bytes (at packet 4)"});
  EXPECT_EQ(Decoded(talk_of("", response(text)), {.http_buffers = 9000}).summary.troubles,
            Texts{"the limit of 8.8 KiB of unfinished HTTP messages was reached (at packet 4)"});
  EXPECT_EQ(Decoded(talk_of(get_of('/' + std::string(300'000, 'a')), "")).summary.troubles,
            Texts{"the head of an HTTP message passes the limit of 256 KiB (at packet 183)"});
  std::string lines = "GET / HTTP/1.1\n";
  for (int line = 0; line < 1000; ++line) lines += "a:b\n";
  EXPECT_EQ(Decoded(talk_of(lines, "")).summary.troubles,
            Texts{"the head of an HTTP message passes the limit of 1000 lines (at packet 6)"});
}

// Each member as "location: bytes", then the packet of each byte if they are several.
Texts members_of(const std::string& file, std::size_t memory = capture::kStreamMemory) {
  const auto container =
      capture::open_capture_within(std::make_unique<inputs::StringReader>(file), memory);
  Texts texts;
  while (std::optional<inputs::Member> member = container->next()) {
    texts.insert(texts.end(), member->troubles.begin(), member->troubles.end());
    if (!member->reader) continue;
    std::string bytes;
    inputs::append_from(*member->reader, 1 << 20, bytes);
    std::string text = member->location.text() + ": " + bytes + ' ';
    for (u64 offset = 0; member->packets && offset <= bytes.size(); ++offset) {
      member->packets->locate(offset, member->location);
      text += std::to_string(member->location.packet);
    }
    texts.push_back(text);
  }
  return texts;
}

TEST(CaptureContainer, GivesStreamsPayloadsAndNames) {
  CaptureWriter writer;
  TcpTalk talk(writer);
  talk.open().send(Side::client, "abcde", {2, Order::reversed}).lose(Side::client, 9);
  talk.send(Side::client, "fg").send(Side::server, "ok");
  writer.udp({"10.0.0.1", 5000}, {"10.0.0.9", 53}, dns_query("a.example"));
  talk.close();
  const std::string up = ", 10.0.0.1:40000 > 10.0.0.2:80: ",
                    dns = ", 10.0.0.1:5000 > 10.0.0.9:53: ";
  const Texts expected{"packet 6, TCP stream" + up + "abcde 665544",
                       "packet 9, UDP payload" + dns + dns_query("a.example") + ' ',
                       "packet 9, DNS name" + dns + "a.example ",
                       "packet 7, TCP stream after gap 1" + up + "fg ",
                       "packet 8, TCP stream, 10.0.0.2:80 > 10.0.0.1:40000: ok ",
                       "the capture is truncated after packet 12"};
  EXPECT_EQ(members_of(writer.pcap() + "cut"), expected);
}

TEST(CaptureContainer, GivesOnlyTheBodiesThatTheStreamHides) {
  const Texts members =
      members_of(talk_of("", response("plain") + response(deflated("packed"), "gzip")).pcap());
  ASSERT_EQ(members.size(), 2U);
  EXPECT_EQ(members[0], "packet 4, HTTP body 2, 10.0.0.2:80 > 10.0.0.1:40000: packed ");
}

TEST(CaptureContainer, SpillingChangesNothing) {
  Random random(1);
  CaptureWriter writer;
  std::vector<TcpTalk> talks;
  for (u16 port = 2000; port < 2005; ++port)
    talks.emplace_back(writer, Host{"10.0.0.1", port}).open();
  for (int round = 0; round < 300; ++round) {
    talks[random.below(5)].send(random.one_in(2) ? Side::client : Side::server,
                                std::to_string(random.below(1'000'000'000)), {4, Order::shuffled});
  }
  const Texts expected = members_of(writer.pcap());
  EXPECT_EQ(expected.size(), 10U);
  for (const std::size_t memory : {0, 100, 3000})
    EXPECT_EQ(members_of(writer.pcap(), memory), expected);
}

// Decoded checks the order of events, and the sanitizers the rest.
TEST(CaptureDamage, NoChangeBreaksTheEvents) {
  CaptureWriter writer =
      talk_of("POST /a/../%41 HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nab\r\n0\r\n\r\n",
              response(deflated("some text"), "gzip"), {40, Order::shuffled});
  const Host client{"::1", 4000}, server{"::2", 53};
  writer.add_fragments({client, server, 17, dns_query("a.example")}, {16});
  TcpTalk(writer, client, server).send(Side::client, tls_hello("b.example"));
  const Texts files{writer.pcap(), writer.pcapng()};
  std::size_t troubled = 0;
  for (const u64 seed : seeds(1500)) {
    SCOPED_TRACE(seed);
    Random random(seed);
    std::string file = random.pick(files);
    for (std::size_t left = random.between(1, 12); left > 0; --left) {
      file[random.below(file.size())] = static_cast<char>(random.skewed(0, 255));
    }
    troubled += Decoded(file).summary.troubles.size();
  }
  EXPECT_GT(troubled, 0U);
}

}  // namespace
}  // namespace statelane::test
