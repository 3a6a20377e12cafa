#include "inputs/capture/http_head.h"

#include <htp/htp.h>

#include <algorithm>
#include <new>

namespace statelane::inputs::capture {
namespace {

constexpr std::size_t kLongestMethod = 24;

std::string_view view(const bstr* text) noexcept {
  return text == nullptr ? std::string_view() : text_of({bstr_ptr(text), bstr_len(text)});
}

bool is_common_method(std::string_view method) noexcept {
  return method == "GET" || method == "POST" || method == "HEAD" || method == "PUT";
}

// Appends to a head's text, which was reserved so that nothing moves.
Bytes keep(OwnedHead& head, std::string_view text) {
  head.text += text;
  return bytes_of(head.text).last(text.size());
}

const htp_header_t& field_at(const htp_table_t* table, std::size_t index) noexcept {
  return *static_cast<const htp_header_t*>(htp_table_get_index(table, index, nullptr));
}

// The text then has room for `extra` more bytes.
void keep_fields(OwnedHead& head, const htp_table_t* table, std::size_t extra) {
  const std::size_t count = htp_table_size(table);
  std::size_t size = extra;
  for (std::size_t index = 0; index < count; ++index) {
    size +=
        view(field_at(table, index).name).size() + view(field_at(table, index).value).size() + 4;
  }
  head.text.reserve(size);
  head.field_list.resize(count);
  for (std::size_t index = 0; index < count; ++index) {
    head.field_list[index].name = keep(head, view(field_at(table, index).name));
    head.text += ": ";
    head.field_list[index].value = keep(head, view(field_at(table, index).value));
    head.text += "\r\n";
  }
  head.headers = bytes_of(head.text);
  head.fields = head.field_list;
}

std::string normal_uri(htp_tx_t& tx) {
  if (tx.parsed_uri == nullptr) return std::string(view(tx.request_uri));
  std::string uri(view(tx.parsed_uri->path));
  if (bstr* query = tx.parsed_uri->query) {
    htp_urldecode_inplace(tx.cfg, HTP_DECODER_URLENCODED, query, &tx.flags);
    uri.append("?").append(view(query));
  }
  if (const bstr* fragment = tx.parsed_uri->fragment) uri.append("#").append(view(fragment));
  return uri;
}

void keep_request(OwnedHead& head, htp_tx_t& tx) {
  const std::string uri = normal_uri(tx);
  std::string host(view(tx.request_hostname));
  std::transform(host.begin(), host.end(), host.begin(), to_lower);
  keep_fields(head, tx.request_headers, view(tx.request_line).size() + uri.size() + host.size());
  head.method = keep(head, view(tx.request_method));
  head.raw_uri = keep(head, view(tx.request_uri));
  head.version = keep(head, view(tx.request_protocol));
  head.uri = keep(head, uri);
  head.host = keep(head, host);
  head.cookie = head.field("cookie").value_or(Bytes{});
  head.user_agent = head.field("user-agent").value_or(Bytes{});
}

void keep_response(OwnedHead& head, const htp_tx_t& tx) {
  keep_fields(head, tx.response_headers, view(tx.response_line).size());
  head.version = keep(head, view(tx.response_protocol));
  head.status_code = keep(head, view(tx.response_status));
  head.status_message = keep(head, view(tx.response_message));
  head.cookie = head.field("set-cookie").value_or(Bytes{});
}

}  // namespace

std::optional<Bytes> HttpHead::field(std::string_view name) const noexcept {
  const auto same = [](u8 sent, char lower) { return to_lower(sent) == static_cast<u8>(lower); };
  for (const HttpField& entry : fields) {
    if (std::equal(entry.name.begin(), entry.name.end(), name.begin(), name.end(), same)) {
      return entry.value;
    }
  }
  return std::nullopt;
}

HttpStart http_start(Bytes bytes) noexcept {
  const std::string_view text = text_of(bytes);
  if (text.starts_with("HTTP/")) return HttpStart::response;
  std::size_t size = 0;
  while (size < text.size() && (is_letter(bytes[size]) || text[size] == '-' || text[size] == '_')) {
    if (++size > kLongestMethod) return HttpStart::none;
  }
  if (size == text.size()) return HttpStart::possible;
  if (size < 3 || (text[size] != ' ' && text[size] != '\t')) return HttpStart::none;
  if (is_common_method(text.substr(0, size)) && text.substr(size).starts_with(" /")) {
    return HttpStart::request;
  }
  // FTP, SMTP, SIP and RTSP begin in the same way, so the version has to tell.
  const std::size_t end = text.find('\n');
  const std::string_view line = text.substr(0, end);
  const std::size_t version = line.rfind("HTTP/");
  if (version != std::string_view::npos && version > size &&
      (line[version - 1] == ' ' || line[version - 1] == '\t')) {
    return HttpStart::request;
  }
  return end == std::string_view::npos ? HttpStart::possible : HttpStart::none;
}

HeadParser::HeadParser() : config_(htp_config_create(), htp_config_destroy) {
  htp_cfg_t* config = config_.get();
  if (config == nullptr) throw std::bad_alloc();
  htp_config_set_server_personality(config, HTP_SERVER_IDS);
  htp_config_set_convert_lowercase(config, HTP_DECODER_URL_PATH, 0);
  htp_config_set_plusspace_decode(config, HTP_DECODER_URLENCODED, 0);
  htp_config_set_u_encoding_decode(config, HTP_DECODER_URLENCODED, 1);
  htp_config_set_utf8_convert_bestfit(config, HTP_DECODER_URL_PATH, 0);
  htp_config_set_allow_space_uri(config, 1);
  htp_config_set_parse_request_auth(config, 0);
  htp_config_set_parse_request_cookies(config, 0);
  htp_config_set_response_decompression(config, 0);
  htp_config_set_log_level(config, HTP_LOG_NONE);
}

std::shared_ptr<const OwnedHead> HeadParser::parse(std::string raw, bool is_request) const {
  auto head = std::make_shared<OwnedHead>();
  head->raw = std::move(raw);
  const std::size_t size = head->raw.size();
  if (!head->raw.ends_with("\n\r\n") && !head->raw.ends_with("\n\n")) {
    head->raw += head->raw.ends_with('\n') ? "\r\n" : "\r\n\r\n";
  }
  const std::string_view sent = std::string_view(head->raw).substr(0, size);
  std::string_view line = sent.substr(0, sent.find('\n'));
  head->raw_headers = bytes_of(sent.substr(std::min(line.size() + 1, size)));
  if (line.ends_with('\r')) line.remove_suffix(1);
  head->line = bytes_of(line);

  // A parser for each head: one that is kept for a connection grows with every message.
  const std::unique_ptr<htp_connp_t, void (*)(htp_connp_t*)> parser(htp_connp_create(config_.get()),
                                                                    htp_connp_destroy_all);
  if (!parser) throw std::bad_alloc();
  htp_connp_open(parser.get(), nullptr, 0, nullptr, 0, nullptr);
  (is_request ? htp_connp_req_data : htp_connp_res_data)(parser.get(), nullptr, head->raw.data(),
                                                         head->raw.size());
  auto* tx =
      static_cast<htp_tx_t*>(htp_list_get(htp_connp_get_connection(parser.get())->transactions, 0));
  if (tx == nullptr) throw std::bad_alloc();
  if (is_request) {
    keep_request(*head, *tx);
  } else {
    keep_response(*head, *tx);
  }
  return head;
}

}  // namespace statelane::inputs::capture
