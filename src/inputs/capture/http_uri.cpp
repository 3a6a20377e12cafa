#include "inputs/capture/http_uri.h"

#include <htp/htp.h>

#include <new>

#include "inputs/shared_library.h"
#include "support/bytes.h"

namespace statelane::inputs::capture {
namespace {

struct Libhtp : SharedLibrary {
  Libhtp() : SharedLibrary(STATELANE_SONAME_HTP) {}
  STATELANE_FUNCTION(htp_urldecode_inplace);
  STATELANE_FUNCTION(htp_config_create);
  STATELANE_FUNCTION(htp_config_destroy);
  STATELANE_FUNCTION(htp_config_set_server_personality);
  STATELANE_FUNCTION(htp_config_set_convert_lowercase);
  STATELANE_FUNCTION(htp_config_set_plusspace_decode);
  STATELANE_FUNCTION(htp_config_set_u_encoding_decode);
  STATELANE_FUNCTION(htp_config_set_utf8_convert_bestfit);
  STATELANE_FUNCTION(htp_config_set_allow_space_uri);
  STATELANE_FUNCTION(htp_config_set_log_level);
  STATELANE_FUNCTION(htp_connp_create);
  STATELANE_FUNCTION(htp_connp_destroy_all);
  STATELANE_FUNCTION(htp_connp_tx_create);
  STATELANE_FUNCTION(htp_tx_req_set_line);
  STATELANE_FUNCTION(htp_tx_state_request_line);
};

std::string_view view(const bstr* text) noexcept {
  return text == nullptr ? std::string_view() : text_of({bstr_ptr(text), bstr_len(text)});
}

Uri uri_of(htp_tx_t& tx) {
  if (tx.parsed_uri == nullptr) return {std::string(view(tx.request_uri))};
  const htp_uri_t& parsed = *tx.parsed_uri;
  std::string text(view(parsed.path));
  if (parsed.query != nullptr) {
    loaded<Libhtp>().htp_urldecode_inplace(tx.cfg, HTP_DECODER_URLENCODED, parsed.query, &tx.flags);
    text.append("?").append(view(parsed.query));
  }
  if (parsed.fragment != nullptr) text.append("#").append(view(parsed.fragment));
  return {std::move(text), std::string(view(parsed.hostname))};
}

htp_cfg_t* make_config(const Libhtp& htp) {
  htp_cfg_t* config = htp.htp_config_create();
  if (config == nullptr) throw std::bad_alloc();
  htp.htp_config_set_server_personality(config, HTP_SERVER_IDS);
  htp.htp_config_set_convert_lowercase(config, HTP_DECODER_URL_PATH, 0);
  htp.htp_config_set_plusspace_decode(config, HTP_DECODER_URLENCODED, 0);
  htp.htp_config_set_u_encoding_decode(config, HTP_DECODER_URLENCODED, 1);
  htp.htp_config_set_utf8_convert_bestfit(config, HTP_DECODER_URL_PATH, 0);
  htp.htp_config_set_allow_space_uri(config, 1);
  htp.htp_config_set_log_level(config, HTP_LOG_NONE);
  return config;
}

}  // namespace

bool UriNormalizer::is_normal(std::string_view target) noexcept {
  const auto lacks = [](std::string_view text, auto part) {
    return text.find(part) == std::string_view::npos;
  };
  const std::string_view path = target.substr(0, target.find('?'));
  return target.starts_with('/') && lacks(target, '%') && lacks(path, '\\') && lacks(path, "//") &&
         lacks(path, "/.");
}

Uri UriNormalizer::normalize(std::string_view line) const {
  const Libhtp& htp = loaded<Libhtp>();
  if (!config_) config_ = {make_config(htp), htp.htp_config_destroy};
  // A parser for each line: one that is kept grows with every request.
  const std::unique_ptr<htp_connp_t, void (*)(htp_connp_t*)> parser(
      htp.htp_connp_create(config_.get()), htp.htp_connp_destroy_all);
  htp_tx_t* tx = parser ? htp.htp_connp_tx_create(parser.get()) : nullptr;
  if (tx == nullptr ||
      htp.htp_tx_req_set_line(tx, line.data(), line.size(), HTP_ALLOC_REUSE) != HTP_OK) {
    throw std::bad_alloc();
  }
  htp.htp_tx_state_request_line(tx);
  return uri_of(*tx);
}

}  // namespace statelane::inputs::capture
