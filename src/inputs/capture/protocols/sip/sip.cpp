// SIP. Its buffers are pieces of a payload that begins with a request line or a status line.
#include "inputs/capture/protocol.h"

namespace statelane::inputs::capture {
namespace {

std::string_view take_sip_word(std::string_view& line) {
  line = trimmed(line);
  const std::string_view word = line.substr(0, line.find_first_of(kSpaces));
  line = trimmed(line.substr(word.size()));
  return word;
}

std::optional<View> sip_piece(const Unit& unit, std::string_view piece, std::string& /*storage*/) {
  if (!unit.payload || unit.payload->skipped != 0) return std::nullopt;
  const std::string_view text = unit.payload->bytes;
  const std::size_t line_end = text.find('\n');
  if (line_end == kNowhere) return std::nullopt;
  std::string_view line = text.substr(0, line_end);
  const std::string_view first = take_sip_word(line);
  const std::string_view second = take_sip_word(line);
  const bool is_response = first == "SIP/2.0";
  if (!is_response && line != "SIP/2.0") return std::nullopt;
  const std::size_t blank = text.find("\n\r\n", line_end);
  if (piece == "header") return View{text.substr(line_end + 1, blank - line_end)};
  if (piece == "body") {
    if (blank == kNowhere) return std::nullopt;
    return View{text.substr(blank + 3)};
  }
  if (is_response != (piece == "status")) return std::nullopt;
  return View{piece == "method" ? first : second};
}

Sign recognize_sip(const Opening& opening) {
  const bool fits = opening.line.starts_with("SIP/2.0 ") || opening.line.ends_with(" SIP/2.0");
  return fits ? Sign::text : Sign::none;
}

constexpr BufferType sip_buffer(std::string_view names, std::string_view piece) {
  return {names, BufferType::Layer::payload, sip_piece, BufferType::Side::either, piece};
}

constexpr BufferType kSipBuffers[] = {
    sip_buffer("sip.method", "method"),    sip_buffer("sip.uri", "uri"),
    sip_buffer("sip.stat_code", "status"), sip_buffer("sip_header", "header"),
    sip_buffer("sip_body", "body"),
};

}  // namespace

extern const Protocol kSip{"sip", recognize_sip, kSipBuffers};

}  // namespace statelane::inputs::capture
