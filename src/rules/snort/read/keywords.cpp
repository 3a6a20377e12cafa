#include "rules/snort/read/keywords.h"

#include <algorithm>
#include <unordered_map>

#include "rules/snort/text.h"

namespace statelane::rules::snort {
namespace {

constexpr BufferKeyword modifier(Field field, std::string_view name = {}) {
  return {field, true, name};
}
constexpr BufferKeyword sticky(Field field, std::string_view name = {}) {
  return {field, false, name};
}

// Each dialect has its own header buffer; the reader turns snort2_header into that.
constexpr std::pair<std::string_view, BufferKeyword> kBuffers[] = {
    {"pkt_data", sticky(Field::payload)},
    {"raw_data", sticky(Field::payload)},
    {"base64_data", sticky(Field::base64)},
    {"file_data", sticky(Field::file)},
    {"file.data", sticky(Field::file)},
    {"dns_query", sticky(Field::dns_query)},
    {"dns.query", sticky(Field::dns_query)},
    {"dns.query.name", sticky(Field::dns_query)},
    {"dns.queries.rrname", sticky(Field::dns_query)},
    {"tls_sni", sticky(Field::tls_name)},
    {"tls.sni", sticky(Field::tls_name)},
    {"sip_header", sticky(Field::sip_header)},
    {"sip_body", sticky(Field::sip_body)},
    {"sip.method", sticky(Field::sip_method)},
    {"sip.uri", sticky(Field::sip_uri)},
    {"sip.stat_code", sticky(Field::sip_status)},
    {"ipv4.hdr", sticky(Field::ipv4_header)},
    {"ipv6.hdr", sticky(Field::ipv6_header)},
    {"tcp.hdr", sticky(Field::tcp_header)},
    {"udp.hdr", sticky(Field::udp_header)},
    {"icmpv4.hdr", sticky(Field::icmp_header)},

    {"http_method", modifier(Field::method)},
    {"http_uri", modifier(Field::uri)},
    {"http_raw_uri", modifier(Field::raw_uri)},
    {"http_header", modifier(Field::snort2_header)},
    {"http_raw_header", modifier(Field::raw_header)},
    {"http_cookie", modifier(Field::cookie)},
    {"http_raw_cookie", modifier(Field::cookie)},
    {"http_client_body", modifier(Field::request_body)},
    {"http_server_body", modifier(Field::response_body)},
    {"http_stat_code", modifier(Field::status_code)},
    {"http_stat_msg", modifier(Field::status_message)},
    {"http_host", modifier(Field::host)},
    {"http_raw_host", modifier(Field::raw_host)},
    {"http_user_agent", modifier(Field::request_field, "user-agent")},

    {"http_raw_request", sticky(Field::request_line)},
    {"http_raw_status", sticky(Field::status_line)},
    {"http_version", sticky(Field::version)},

    {"http.method", sticky(Field::method)},
    {"http.uri", sticky(Field::uri)},
    {"http.uri.raw", sticky(Field::raw_uri)},
    {"http.header", sticky(Field::suricata_header)},
    {"http.header.raw", sticky(Field::raw_header)},
    {"http.cookie", sticky(Field::cookie)},
    {"http.request_body", sticky(Field::request_body)},
    {"http.response_body", sticky(Field::response_body)},
    {"http.stat_code", sticky(Field::status_code)},
    {"http.stat_msg", sticky(Field::status_message)},
    {"http.host", sticky(Field::host)},
    {"http.host.raw", sticky(Field::raw_host)},
    {"http.user_agent", sticky(Field::request_field, "user-agent")},
    {"http.server", sticky(Field::response_field, "server")},
    {"http.location", sticky(Field::response_field, "location")},
};

// Suricata writes these after `http.` and after `http_`.
constexpr std::pair<std::string_view, BufferKeyword> kSuricataHttp[] = {
    {"request_line", sticky(Field::request_line)},
    {"response_line", sticky(Field::status_line)},
    {"protocol", sticky(Field::version)},
    {"start", sticky(Field::start)},
    {"header_names", sticky(Field::header_names)},
    {"accept", sticky(Field::request_field, "accept")},
    {"accept_enc", sticky(Field::request_field, "accept-encoding")},
    {"accept_lang", sticky(Field::request_field, "accept-language")},
    {"referer", sticky(Field::request_field, "referer")},
    {"connection", sticky(Field::header_field, "connection")},
    {"content_len", sticky(Field::header_field, "content-length")},
    {"content_type", sticky(Field::header_field, "content-type")},
};

std::optional<BufferKeyword> suricata_http(std::string_view name) {
  if (!name.starts_with("http.") && !name.starts_with("http_")) return std::nullopt;
  return look_up(kSuricataHttp, name.substr(5));
}

bool is_suricata_option(std::string_view name) {
  static constexpr std::string_view kNames[] = {
      "bsize",     "startswith",         "endswith",         "dns_query",
      "tls_sni",   "app-layer-protocol", "noalert",          "xbits",
      "http_host", "http_raw_host",      "http_server_body", "http_user_agent"};
  return name.find('.') != std::string_view::npos || transform_named(name) || suricata_http(name) ||
         std::find(std::begin(kNames), std::end(kNames), name) != std::end(kNames);
}

bool is_snort3_option(const Option& option) {
  const std::string_view name = option.name;
  if (name == "content") return !option.value.ends_with('"');
  if (name.starts_with("http_") && name != "http_encode" && !option.value.empty()) return true;
  return name == "service" || name == "bufferlen" || name == "raw_data" || name == "rem" ||
         name == "regex" || name == "http_raw_request" || name == "http_raw_status" ||
         name == "http_version";
}

bool reads_buffer(std::string_view name) {
  return name == "content" || name == "pcre" || name == "isdataat" || name.starts_with("byte_") ||
         name == "bufferlen" || name == "regex" || name == "base64_decode";
}

bool has_buffer_flag(std::string_view pcre) {
  const std::string_view flags = pcre.substr(std::min(pcre.rfind('/'), pcre.size()));
  return std::any_of(flags.begin(), flags.end(),
                     [](char letter) { return !keyword_of_flag(letter).empty(); });
}

}  // namespace

std::optional<BufferKeyword> buffer_keyword(std::string_view name) {
  static const std::unordered_map<std::string_view, BufferKeyword> by_name(std::begin(kBuffers),
                                                                           std::end(kBuffers));
  const auto found = by_name.find(name);
  return found == by_name.end() ? suricata_http(name) : found->second;
}

std::string_view keyword_of_flag(char letter) noexcept {
  constexpr std::pair<std::string_view, std::string_view> kFlags[] = {
      {"U", "http_uri"},         {"I", "http_raw_uri"},     {"H", "http_header"},
      {"D", "http_raw_header"},  {"M", "http_method"},      {"C", "http_cookie"},
      {"K", "http_raw_cookie"},  {"S", "http_stat_code"},   {"Y", "http_stat_msg"},
      {"P", "http_client_body"}, {"Q", "http_server_body"}, {"V", "http_user_agent"},
      {"W", "http_host"},        {"Z", "http_raw_host"},    {"B", "raw_data"},
  };
  return look_up(kFlags, {&letter, 1}).value_or("");
}

std::optional<Transform> transform_named(std::string_view name) noexcept {
  constexpr std::pair<std::string_view, Transform> kTransforms[] = {
      {"dotprefix", Transform::dot_prefix},
      {"strip_whitespace", Transform::strip_whitespace},
      {"compress_whitespace", Transform::compress_whitespace},
      {"to_lowercase", Transform::lower_case},
      {"to_uppercase", Transform::upper_case},
      {"url_decode", Transform::url_decode},
      {"header_lowercase", Transform::lower_case_names},
  };
  return look_up(kTransforms, name);
}

bool is_content_modifier(std::string_view name) noexcept {
  return name == "nocase" || name == "depth" || name == "offset" || name == "distance" ||
         name == "within" || name == "fast_pattern" || name == "rawbytes" || name == "startswith" ||
         name == "endswith";
}

bool is_foreign_option(std::string_view name) noexcept {
  constexpr std::string_view kFamilies =
      "http http2 tls ssl ssh dns mdns smb smtp email ftp ftpdata file dce dcerpc sip gtp modbus "
      "dnp3 enip cip iec104 mms s7commplus opcua krb5 ike ldap mqtt nfs nfs3 snmp rfb quic dhcp "
      "ntp pop3 pgsql websocket sdp ja3 ja3s ja4 flow tcp udp ip ipv4 ipv6 icmp icmpv4 icmpv6 vlan "
      "ether js vba ber sd app to from stream decode engine tcpv4 tcpv6 udpv4 udpv6";
  constexpr std::string_view kOthers =
      "asn1 cvs rpc ftpbounce protected_content hash length md5 sha256 sha512 appid appids soid "
      "so activates activated_by count flowint flowvar pktvar xbits hostbits iprep geoip dataset "
      "datarep lua luajit filename fileext filemagic filemd5 filesha1 filesha256 filesize frame "
      "pcrexform xor absent entropy bypass config requires strip_pseudo_headers domain tld "
      "luaxform cipservice enable";
  const std::size_t joint = name.find_first_of("._-");
  const bool is_word = std::all_of(name.begin(), name.end(), [](char byte) {
    return digit_value(byte) < 36 || byte == '.' || byte == '_' || byte == '-';
  });
  return among(name, kOthers) ||
         (is_word && joint != std::string_view::npos && among(name.substr(0, joint), kFamilies));
}

Spelling Spelling::of(const RuleText& rule) {
  Spelling found;
  if (rule.header.size() <= 2) found.snort3 = 1;
  bool has_content = false;
  bool unread = false;  // as a sticky buffer, the last HTTP keyword would have had no effect so far
  for (const Option& option : rule.options) {
    const std::string_view name = option.name;
    if (name == "msg" || name == "reference") continue;
    if (const std::optional<BufferKeyword> buffer = buffer_keyword(name)) {
      if (buffer->modifies && !has_content) found.snort3 = 1;
      found.modifiers |= unread;
      unread = buffer->modifies;
    }
    if (reads_buffer(name)) unread = false;
    has_content |= name == "content" || name == "uricontent";
    found.snort3 |= is_snort3_option(option);
    found.suricata |= is_suricata_option(name);
    found.modifiers |= is_content_modifier(name) || name == "uricontent" || name == "urilen" ||
                       (name == "pcre" && has_buffer_flag(option.value));
  }
  found.modifiers = found.snort3 == 0 && (found.modifiers != 0 || unread);
  if (rule.header.size() > 2 && found.snort3 == 0) {
    found.suricata |= !among(rule.header[1], "tcp udp icmp ip");
  }
  return found;
}

Spelling& Spelling::operator+=(const Spelling& other) noexcept {
  snort3 += other.snort3;
  modifiers += other.modifiers;
  suricata += other.suricata;
  return *this;
}

Dialect Spelling::dialect(const Spelling& file) const noexcept {
  if (snort3 != 0) return Dialect::snort3;
  if (modifiers == 0 && file.snort3 > file.modifiers + file.suricata && suricata == 0) {
    return Dialect::snort3;
  }
  return suricata != 0 || file.suricata != 0 ? Dialect::suricata : Dialect::snort2;
}

}  // namespace statelane::rules::snort
