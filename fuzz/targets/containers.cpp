// Files that hold other things. Each is taken apart as for patterns, and judged by fixed rules.
#include <array>

#include "conversation.h"
#include "input.h"
#include "inputs/memory.h"
#include "inputs/unpacker.h"
#include "rules/l7/format.h"
#include "rules/snort/format.h"
#include "rules/spamassassin/format.h"
#include "spamassassin/sample.h"
#include "support/verdicts.h"
#include "targets.h"

namespace statelane::fuzz {
namespace {

// Gives a few bytes at a time, as a pipe may.
class Trickle final : public inputs::BytesReader {
 public:
  Trickle(std::string_view text, std::size_t step) : BytesReader(bytes_of(text)), step_(step) {}

  [[nodiscard]] std::size_t read(std::span<u8> into) override {
    return BytesReader::read(into.first(std::min(into.size(), step_)));
  }

 private:
  std::size_t step_;
};

// The place and text of each piece, up to a size that keeps compressed input cheap.
std::string unpack(std::string_view input, std::size_t step) {
  constexpr std::size_t kEnough = std::size_t{1} << 18;
  inputs::Unpacker unpacker(
      std::make_shared<inputs::Content>(std::make_unique<Trickle>(input, step)), "input",
      {.wanted = {.texts = true}});
  std::string all;
  std::array<u8, 1024> buffer{};
  while (all.size() < kEnough) {
    std::optional<inputs::Piece> piece = unpacker.next();
    if (!piece) break;
    if (piece->packets) piece->packets->locate(1, piece->location);
    all += piece->location.text() + piece->location.time();
    if (!piece->input.reader) continue;
    attempt([&] {
      for (std::size_t count = 1; count != 0 && all.size() < kEnough;) {
        count = piece->input.reader->read(buffer);
        all += text_of(Bytes(buffer).first(count));
      }
    });
  }
  return all;
}

void run_archive(std::string_view input) { unpack(input, input.size() + 1); }

void run_fasta(std::string_view input) {
  require(unpack(input, input.size() + 1) == unpack(input, 1 + input.size() % 7),
          "the records are the same however the bytes come");
}

void run_mail(std::string_view input) {
  static test::Judged spam(rules::spamassassin::kFormat, {std::string(test::kSampleRules)});
  unpack(input, 1 + input.size() % 512);
  spam.run(input);
}

// Between them, they ask for every kind of buffer.
constexpr std::string_view kTrafficRules = R"(
alert tcp any any -> any any (content:"GET"; depth:4; pcre:"/\/\w+/R"; flowbits:set,a; sid:1;)
alert tcp any any -> any any (flow:to_client,established; flowbits:isset,a; content:!"x"; sid:2;)
alert http any any -> any any (http.uri; content:"/"; http.header; content:":"; sid:3;)
alert http any any -> any any (http.host; content:"a"; http.cookie; content:"="; sid:4;)
alert http any any -> any any (http.request_body; content:"a"; http.header_names; bsize:>2; sid:5;)
alert tcp any any -> any any (file_data; content:"secret"; sid:6;)
alert dns any any -> any any (dns.query; content:"example"; sid:7;)
alert tls any any -> any any (tls.sni; content:"example"; sid:8;)
alert tcp any any -> any any (ssl_state:client_hello; ssl_version:tls1.2; sid:9;)
alert udp any any -> any any (sip_header; content:"Via"; sip_body; content:"v="; sid:10;)
alert ip any any -> any any (ipopts:rr; fragbits:M; sid:11;)
alert icmp any any -> any any (itype:8; threshold:type both,track by_src,count 2,seconds 1; sid:12;)
alert tcp any any -> any any (tcp.hdr; content:"|02|"; sid:13;)
alert ip any any -> any any (ipv6.hdr; content:"|60|"; sid:14;)
)";

void run_capture(std::string_view input) {
  static test::Judged snort(rules::snort::kFormat, {std::string(kTrafficRules)});
  static test::Judged l7(rules::l7::kFormat, {"web\n^get .*http/1\\.[01]\n"});
  require(snort.diagnostics.empty() && l7.diagnostics.empty(), "the fixed rules are sound");
  unpack(input, input.size() + 1);
  snort.run(input);
  l7.run(input);
}

constexpr std::string_view kScripts[] = {
    ("80\n%%\nPOST /a/../%41?b=c+d HTTP/1.1\r\nHost: a\r\nCookie: a=b\r\n"
     "Content-Length: 3\r\n\r\na=1"
     "\n%%\nHTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n6\r\nsecret\r\n0\r\nA: b\r\n\r\n"),
    ("80\n%%\nGET / HTTP/1.0\r\n\r\n\n%%\nHTTP/1.0 200 OK\r\nContent-Encoding: deflate\r\n\r\n"
     "\x78\x9c\x2b\x4e\x4d\x2e\x4a\x2d\x01\x04\x08\xd1\x02\x87"),
    ("25\n%%\nEHLO a\r\nDATA\r\n\n%%\n354 go\r\n\n%%\nSubject: a\r\n"
     "Content-Transfer-Encoding: base64\r\n\r\nc2VjcmV0\r\n.\r\nBDAT 2 LAST\r\nab"),
    "143\n%%\na FETCH 1 BODY[]\r\n\n%%\n* 1 FETCH (BODY[] {14}\r\nA: b\r\n\r\nsecret)\r\n",
    "110\n%%\nRETR 1\r\n\n%%\n+OK\r\nA: b\r\n\r\nsecret\r\n.\r\n",
    "21\n%%\nPORT 10,0,0,1,4,1\r\nPASV\r\n\n%%\n227 Entering Passive Mode (10,0,0,2,4,2)\r\n",
    "5060\n%%\nINVITE sip:a@b SIP/2.0\r\nVia: c\r\n\r\nv=0\r\n"};

Seeds capture_seeds() {
  Seeds seeds;
  for (const std::string_view script : kScripts) seeds.push_back(conversation(script).pcap());
  seeds.push_back(conversation(joined("443", test::tls_hello("example.org"))).pcapng());
  seeds.push_back(conversation(joined("53", test::dns_query("example.org"))).pcap(true, true));

  const test::SentPacket six{{"2001:db8::1", 1}, {"2001:db8::2", 53}, 17, test::dns_query("a.b")};
  const test::SentPacket four{.payload = "GET /in/fragments", .ip_options = "\7\3\4"};
  for (const test::SentPacket& packet : {four, six}) {
    const std::string ip = test::ip_bytes(packet);
    test::CaptureWriter fragments;
    seeds.push_back(fragments.add_fragments(packet, {16, test::Order::reversed}).pcap());
    test::CaptureWriter links;
    links.add_frame(test::ethernet_bytes(ip, {1, 2})).add_frame(ip, 101);
    links.add({.protocol = 47, .payload = test::big_endian(0x0800, 4) + ip});
    seeds.push_back(links.add({.protocol = 41, .payload = ip}).pcapng(true));
  }
  test::CaptureWriter disorder;
  test::TcpTalk(disorder)
      .send(test::Side::client, "GET / HTTP/1.0\r\n\r\n", {6, test::Order::shuffled, 1, true})
      .lose(test::Side::client, 9)
      .send(test::Side::client, "GET");
  seeds.push_back(disorder.pcap());
  return seeds;
}

}  // namespace

const Target kFasta{"fasta", run_fasta};
const Target kCapture{"capture", run_capture, capture_seeds};
const Target kMail{"mail", run_mail, [] { return Seeds{std::string(test::kSampleMessage)}; }};
const Target kArchive{"archive", run_archive};

}  // namespace statelane::fuzz
