// The buffers of HTTP, files, DNS and TLS, in each spelling.
#include <gtest/gtest.h>

#include "harness.h"

namespace statelane::test {
namespace {

constexpr std::string_view kRequest =
    "POST /a/../%61dmin/x.php?q=1+2 HTTP/1.1\r\nHost: WWW.Example.com:8080\r\n"
    "User-Agent:  Probe/1.0\r\nAccept: text/css\r\nAccept-Encoding: br\r\nAccept-Language: nl\r\n"
    "Referer: http://from/\r\nConnection: upgrade\r\nCookie: session=42\r\n"
    "Content-Type: text/plain\r\nContent-Length: 14\r\n\r\nuser=r%6Fot  x";
constexpr std::string_view kResponse =
    "HTTP/1.1 404 Not Found\r\nServer: tiny\r\nLocation: /there\r\nSet-Cookie: id=7\r\n"
    "Transfer-Encoding: chunked\r\n\r\n4\r\nMZpa\r\n5\r\nyload\r\n0\r\n\r\n";

// clang-format off
// Options that hold on the exchange above, and options that just do not.
constexpr std::pair<const char*, const char*> kHttpCases[] = {
    {R"(content:"POST"; http_method;)", R"(content:"admin"; http_method;)"},
    {R"(content:"/admin/x"; http_uri; depth:8;)", R"(content:"%61dmin"; http_uri;)"},
    {R"(uricontent:"q=1 2";)", R"(uricontent:"q=1+2";)"},
    {R"(content:"/../%61"; http_raw_uri;)", R"(content:"/admin"; http_raw_uri;)"},
    {R"(content:"/admin"; http_uri; content:"x"; http_uri; distance:1; within:1;)", R"(content:"/admin"; http_uri; content:"x"; http_uri; within:1;)"},
    {R"(content:"14|0d0a0d0a|"; http_header;)", R"(content:"session"; http_header;)"},
    {R"(content:"Cookie: session"; http_raw_header;)", R"(content:"POST"; http_raw_header;)"},
    {R"(content:"session=42"; http_cookie;)", R"(content:"Cookie"; http_cookie;)"},
    {R"(content:"id=7"; http_raw_cookie;)", R"(flow:to_server; content:"id=7"; http_raw_cookie;)"},
    {R"(content:"user="; http_client_body; depth:5;)", R"(content:"payload"; http_client_body;)"},
    {R"(content:"payload"; http_server_body;)", R"(content:"user="; http_server_body;)"},
    {R"(content:"404"; http_stat_code;)", R"(content:"Not"; http_stat_code;)"},
    {R"(content:"Not Found"; http_stat_msg;)", R"(content:"404"; http_stat_msg;)"},
    {R"(content:"www.example"; http_host;)", R"(content:"8080"; http_host;)"},
    {R"(content:"WWW."; http_raw_host;)", R"(content:"www."; http_raw_host;)"},
    {R"(content:"Probe"; http_user_agent; depth:5;)", R"(content:"Agent"; http_user_agent;)"},
    {R"(content:"POST"; http_method; content:!"Origin"; http_header;)", R"(content:"POST"; http_method; content:!"Referer"; http_header;)"},
    {R"(content:"POST"; http_method; content:"|0d0a0d0a|user";)", R"(content:"POST"; http_method; content:"tiny";)"},
    {R"(content:"x.php"; http_uri; isdataat:5,relative;)", R"(content:"x.php"; http_uri; isdataat:6,relative;)"},
    {R"(urilen:25;)", R"(urilen:25,norm;)"},
    {R"(urilen:10<>25;)", R"(http.method; content:"POST"; urilen:10<>18;)"},
    {R"(pcre:"/^\/admin/U"; pcre:"/%61/I"; pcre:"/^POST$/M"; pcre:"/^user/P"; pcre:"/42$/C";)", R"(pcre:"/^user/U";)"},
    {R"(pcre:"/^Host/H"; pcre:"/session/D"; pcre:"/^Probe/V"; pcre:"/com$/W"; pcre:"/^WWW/Z";)", R"(pcre:"/session/H";)"},
    {R"(pcre:"/^404$/S"; pcre:"/^Not/Y"; pcre:"/^MZ/Q"; pcre:"/^id/K";)", R"(pcre:"/^200$/S";)"},
    {R"(file_data; content:"MZpayload"; within:9;)", R"(file_data; content:"tiny";)"},
    {R"(file_data; content:"MZ"; pkt_data; content:"tiny";)", R"(file_data; content:"MZ"; pkt_data; content:"Probe";)"},
    // Snort 3
    {R"(http_uri; content:"/admin"; content:".php",distance 0;)", R"(http_uri; content:"/admin"; content:"Probe";)"},
    {R"(http_method; content:"POST"; http_client_body; pcre:"/^user/";)", R"(http_method; content:"POST"; http_client_body; content:"POST";)"},
    {R"(http_header:field user-agent; content:"Probe",depth 5;)", R"(http_header:field accept; content:"Probe";)"},
    {R"(http_uri:path; content:"php"; bufferlen:0,relative;)", R"(http_uri:path; content:"q=";)"},
    {R"(http_raw_uri:query; content:"q=1+2",depth 5;)", R"(http_uri:query; content:"php";)"},
    {R"(http_raw_uri; bufferlen:25;)", R"(http_raw_uri; bufferlen:25<>30;)"},
    {R"(http_raw_status; content:"1.1 404"; http_version; content:"HTTP/1.1";)", R"(http_raw_request; content:"Host";)"},
    // Suricata
    {R"(http.uri; content:"q=1+2"; endswith; http.method; content:"POST"; bsize:4;)", R"(http.uri; content:".php"; endswith;)"},
    {R"(http.uri.raw; content:"/a/.."; startswith; http.host.raw; content:"8080";)", R"(http.uri.raw; content:"/admin";)"},
    {R"(http.header; content:"Agent: Probe"; content:"14|0d0a|"; endswith;)", R"(http.header; content:"Cookie";)"},
    {R"(http.header.raw; content:"Agent:  Probe"; http.cookie; content:"42";)", R"(http.header.raw; content:"Agent: Probe";)"},
    {R"(http.header_names; content:"|0d0a|Host|0d0a|User-Agent|0d0a|"; startswith;)", R"(http.header_names; content:"Probe";)"},
    {R"(http.host; dotprefix; content:".www.example.com"; endswith;)", R"(http.host; content:".www.example.com";)"},
    {R"(http.user_agent; to_lowercase; content:"probe"; http.method; to_uppercase; content:"POST";)", R"(http.user_agent; to_lowercase; content:"Probe";)"},
    {R"(http.request_body; url_decode; compress_whitespace; content:"root x";)", R"(http.request_body; content:"root";)"},
    {R"(http.request_body; strip_whitespace; content:"otx";)", R"(http.request_body; strip_whitespace; content:"ot ";)"},
    {R"(http.header; header_lowercase; content:"user-agent: Probe";)", R"(http.header; header_lowercase; content:"User-Agent";)"},
    {R"(http.accept; content:"css"; http.accept_enc; content:"br"; http_accept_lang; content:"nl";)", R"(http.accept; content:"br";)"},
    {R"(http.referer; content:"from"; http.connection; content:"upgrade";)", R"(http.referer; content:"there";)"},
    {R"(http.content_type; content:"plain"; http.content_len; byte_test:0,=,14,0,string,dec;)", R"(http.content_len; byte_test:0,>,14,0,string,dec;)"},
    {R"(http.request_line; content:"POST /a"; http.protocol; content:"1.1";)", R"(http.request_line; content:"|0d|";)"},
    {R"(http.start; content:"1.1|0d0a|Host";)", R"(http.start; content:"user=";)"},
    {R"(http.server; content:"tiny"; http.location; content:"/there"; http.response_line; content:"404";)", R"(http.server; content:"Probe";)"},
    {R"(http.uri; content:"admin"; http.stat_code; content:"404"; http.stat_msg; content:"Not";)", R"(http.uri; content:"other"; http.stat_code; content:"404";)"},
    {R"(http.response_body; content:"load"; file.data; bsize:9;)", R"(flow:to_client; file.data; content:"user=";)"},
};
// clang-format on

TEST(SnortBuffers, HttpBuffersHitAndMissHoweverTheyAreCut) {
  for (const Cut& cut : kCuts) {
    const CaptureWriter capture = exchange(kRequest, kResponse, cut);
    for (const auto& [hit, miss] : kHttpCases) {
      const std::string found = alerts(tcp_rule(hit), capture);
      EXPECT_EQ(std::count(found.begin(), found.end(), '@'), 1) << hit << cut.size;
      EXPECT_EQ(alerts(tcp_rule(miss), capture), "") << miss << cut.size;
    }
  }
}

TEST(SnortBuffers, AMessageIsWholeThoughItsStreamIsNot) {
  CaptureWriter capture;
  TcpTalk talk(capture);
  talk.open().send(Side::client, "GET / HTTP/1.1\nHost: a\n\nPOST / HTTP/1.1\r\nX: inter");
  talk.send(Side::server, "HTTP/1.1 204 No\r\n\r\n").send(Side::client, "rupted\r\n\r\n");
  EXPECT_EQ(alerts(tcp_rule(R"(content:"X: interrupted"; http_header;)", 1) +
                       tcp_rule(R"(urilen:1; content:"1.1|0d0a|Host: a";)", 2),
                   capture),
            "2@4 1@6");
}

TEST(SnortBuffers, OptionsDoNotMixRequests) {
  CaptureWriter capture;
  TcpTalk talk(capture);
  talk.open().send(Side::client, "GET /one HTTP/1.1\r\n\r\nPUT /two HTTP/1.1\r\n\r\n");
  talk.send(Side::client, "GET /two HTTP/1.1\r\n\r\n");
  EXPECT_EQ(alerts(tcp_rule(R"(http.method; content:"GET"; http.uri; content:"/two";)"), capture),
            "1@5");
}

TEST(SnortBuffers, ALongBodyKeepsItsOffsetsAndAlertsOnce) {
  std::string body(600'000, '.');
  for (const std::size_t at : {0, 262'140, 599'994}) body.replace(at, 6, "marker");
  const std::string rules = tcp_rule(R"(file.data; content:"marker"; offset:100;)", 1) +
                            tcp_rule(R"(file.data; content:"marker"; endswith;)", 2) +
                            tcp_rule(R"(file.data; content:"...."; startswith;)", 3) +
                            tcp_rule(R"(file.data; content:"...."; endswith;)", 4) +
                            tcp_rule(R"(file.data; pcre:"/^\.|\.$/";)", 5) +
                            tcp_rule(R"(http.stat_code; content:"200";)", 6);
  const std::string response = "HTTP/1.1 200 OK\r\nContent-Length: 600000\r\n\r\n" + body;
  std::string found = alerts(rules, exchange("GET / HTTP/1.1\r\n\r\n", response));
  std::string sids;
  for (std::size_t at = 0; (at = found.find('@', at + 1)) != std::string::npos;)
    sids += found[at - 1];
  EXPECT_EQ(sids, "612");
}

TEST(SnortBuffers, DnsAndTlsNames) {
  const std::string rules =
      R"(alert dns any any -> any any (dns.query; dotprefix; content:".evil.org"; endswith; sid:1;)
         alert dns any any -> any any (dns_query; content:"EVIL"; nocase; depth:4; sid:2;)
         alert tls any any -> any any (tls.sni; content:"evil.org"; bsize:8; sid:3;)
         alert tls any any -> any any (tls_sni; pcre:"/^not/"; sid:4;))";
  CaptureWriter queries;
  for (const char* name : {"evil.org", "notevil.org", "a.evil.org", "a.evil.org.uk"}) {
    queries.udp({"10.0.0.1", 5000}, {"10.0.0.2", 53}, dns_query(name));
  }
  EXPECT_EQ(alerts(rules, queries), "1@1 2@1 1@3");
  for (const Cut& cut : kCuts) {
    EXPECT_EQ(alerts(rules, exchange(tls_hello("evil.org"), {}, cut)).substr(0, 2), "3@");
    EXPECT_EQ(alerts(rules, exchange(tls_hello("notevil.org"), {}, cut)).substr(0, 2), "4@");
    EXPECT_EQ(alerts(rules, exchange(tls_hello("evil.org.uk"), {}, cut)), "");
  }
}

constexpr std::string_view kFileRules =
    R"(alert tcp any any -> any any (file_data; content:"MZpayload"; depth:9; sid:1;)
       alert tcp any any -> any any (file_data; content:"TVpwYXls"; sid:2;))";

TEST(SnortBuffers, FileDataIsEachDecodedPartOfAMail) {
  const std::string mail =
      "Content-Type: multipart/mixed; boundary=b\r\n\r\n--b\r\n\r\nhello\r\n--b\r\n"
      "Content-Transfer-Encoding: base64\r\n\r\nTVpwYXlsb2Fk\r\n--b--\r\n";
  const std::string size = std::to_string(mail.size());
  const std::tuple<u16, std::string, Side, std::string> talks[] = {
      {25, "220 ESMTP\r\n", Side::client, "EHLO a\r\nDATA\r\n" + mail + ".\r\n"},
      {25, "220 ESMTP\r\n", Side::client, "BDAT " + size + " LAST\r\n" + mail},
      {110, "+OK ready\r\n", Side::server, "+OK\r\n+OK follows\r\n" + mail + ".\r\n"},
      {143, "* OK ready\r\n", Side::server,
       "* 1 FETCH (BODY[] {" + size + "}\r\n" + mail + ")\r\n"},
  };
  for (const auto& [port, greeting, side, text] : talks) {
    for (const Cut& cut : kCuts) {
      CaptureWriter capture;
      TcpTalk talk(capture, {"10.0.0.1", 40000}, {"10.0.0.2", port});
      talk.open().send(Side::server, greeting, cut).send(side, text, cut);
      const std::string found = alerts(std::string(kFileRules), capture);
      EXPECT_TRUE(found.starts_with("1@") && found.find(' ') == std::string::npos) << port << found;
    }
  }
}

TEST(SnortBuffers, FileDataIsATransferThatFtpAnnounced) {
  CaptureWriter capture;
  TcpTalk control(capture, {"10.0.0.1", 40000}, {"10.0.0.2", 21});
  control.open().send(Side::server, "220 FTP\r\n227 Passive (10,0,0,2,4,1)\r\n");
  TcpTalk(capture, {"10.0.0.1", 40001}, {"10.0.0.2", 1025}).open().send(Side::server, "MZpayload");
  TcpTalk(capture, {"10.0.0.1", 40002}, {"10.0.0.2", 1026}).open().send(Side::server, "MZpayload");
  EXPECT_EQ(alerts(std::string(kFileRules), capture), "1@8");
}

}  // namespace
}  // namespace statelane::test
