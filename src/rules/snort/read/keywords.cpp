#include "rules/snort/read/keywords.h"

#include <algorithm>

namespace statelane::rules::snort {
namespace {

// Suricata's sticky buffers have the names that protocols register. These are Snort's own names for
// some of them. Outside Snort 3, those of the first table modify the content before them.
constexpr std::pair<std::string_view, std::string_view> kModifiers[] = {
    {"http_method", "http.method"},
    {"http_uri", "http.uri"},
    {"http_raw_uri", "http.uri.raw"},
    {"http_header", "http.header"},
    {"http_raw_header", "http.header.raw"},
    {"http_cookie", "http.cookie"},
    {"http_raw_cookie", "http.cookie"},
    {"http_client_body", "http.request_body"},
    {"http_server_body", "http.response_body"},
    {"http_stat_code", "http.stat_code"},
    {"http_stat_msg", "http.stat_msg"},
    {"http_host", "http.host"},
    {"http_raw_host", "http.host.raw"},
    {"http_user_agent", "http.user_agent"},
};
constexpr std::pair<std::string_view, std::string_view> kSnort3Buffers[] = {
    {"http_raw_request", "http.request_line"},
    {"http_raw_status", "http.response_line"},
    {"http_version", "http.protocol"},
};

// Suricata has an older name with `_` for many of those that it now writes with a dot.
bool is_older_suricata_name(std::string_view name) {
  const BufferType* type = capture::buffer_named(name);
  return type != nullptr && type->layer != BufferType::Layer::file && contains(type->names, ".");
}

bool is_suricata_option(std::string_view name) {
  static constexpr std::string_view kNames[] = {
      "bsize", "startswith", "endswith",      "app-layer-protocol", "noalert",
      "xbits", "http_host",  "http_raw_host", "http_server_body",   "http_user_agent"};
  return name.find('.') != std::string_view::npos || transform_named(name) ||
         is_older_suricata_name(name) ||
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
  if (const BufferType* type = capture::buffer_named(name)) return BufferKeyword{type};
  if (name == kBase64Data.names) return BufferKeyword{&kBase64Data};
  if (!name.starts_with("http_")) return std::nullopt;
  const std::optional<std::string_view> modified = look_up(kModifiers, name);
  const std::optional<std::string_view> own = modified ? modified : look_up(kSnort3Buffers, name);
  if (!own) return std::nullopt;
  return BufferKeyword{capture::buffer_named(*own), modified.has_value()};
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

DialectVotes DialectVotes::of(const RuleText& rule) {
  DialectVotes found;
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

DialectVotes& DialectVotes::operator+=(const DialectVotes& other) noexcept {
  snort3 += other.snort3;
  modifiers += other.modifiers;
  suricata += other.suricata;
  return *this;
}

Dialect DialectVotes::dialect(const DialectVotes& file) const noexcept {
  if (snort3 != 0) return Dialect::snort3;
  if (modifiers == 0 && file.snort3 > file.modifiers + file.suricata && suricata == 0) {
    return Dialect::snort3;
  }
  return suricata != 0 || file.suricata != 0 ? Dialect::suricata : Dialect::snort2;
}

}  // namespace statelane::rules::snort
