#include "inputs/capture/http_head.h"

#include <algorithm>

namespace statelane::inputs::capture {
namespace {

constexpr std::size_t kLongestMethod = 24;
constexpr std::size_t kNone = std::string_view::npos;

bool is_common_method(std::string_view method) noexcept {
  return method == "GET" || method == "POST" || method == "HEAD" || method == "PUT";
}

bool is_blank(char byte) noexcept { return byte == ' ' || byte == '\t'; }

std::string_view trim(std::string_view text) noexcept {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

bool same_name(Bytes a, Bytes b) noexcept {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [](u8 x, u8 y) { return to_lower(x) == to_lower(y); });
}

// Without its line break.
std::string_view take_line(std::string_view& text) noexcept {
  std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  if (line.ends_with('\r')) line.remove_suffix(1);
  return line;
}

Bytes take_word(std::string_view& text) noexcept {
  const std::string_view word = text.substr(0, text.find_first_of(" \t"));
  text = trim(text.substr(word.size()));
  return bytes_of(word);
}

// Appends to a head's text, which was reserved so that nothing moves.
Bytes keep(OwnedHead& head, std::string_view text) {
  head.text += text;
  return bytes_of(head.text).last(text.size());
}

// A line of a head. Those that belong to one field are chained.
struct FieldLine {
  std::string_view name, value;
  std::string_view joint;  // what joins it to the line before it in its chain; empty for the first
  std::size_t next = 0;    // 0 for the last
};

std::vector<FieldLine> split_fields(std::string_view text) {
  std::vector<FieldLine> lines;
  lines.reserve(24);
  while (!text.empty()) {
    const std::string_view line = take_line(text);
    if (trim(line).empty()) continue;
    FieldLine added{.value = trim(line)};
    if (is_blank(line[0]) && !lines.empty()) {
      added = {lines.back().name, trim(line), " "};
      lines.back().next = lines.size();
    } else if (const std::size_t colon = line.find(':'); colon != kNone) {
      added = {trim(line.substr(0, colon)), trim(line.substr(colon + 1))};
      const auto last = std::find_if(lines.rbegin(), lines.rend(), [&](const FieldLine& other) {
        return same_name(bytes_of(other.name), bytes_of(added.name));
      });
      if (last != lines.rend()) {
        added.joint = ", ";
        last->next = lines.size();
      }
    }
    lines.push_back(added);
  }
  return lines;
}

// The text then has room for `extra` more bytes.
void keep_fields(OwnedHead& head, std::size_t extra) {
  const std::vector<FieldLine> lines = split_fields(text_of(head.raw_headers));
  head.text.reserve(head.raw_headers.size() + 4 * lines.size() + extra);
  head.field_list.reserve(lines.size());
  for (const FieldLine& first : lines) {
    if (!first.joint.empty()) continue;
    const Bytes name = keep(head, first.name);
    const std::size_t value_at = head.text.append(": ").size();
    head.text += first.value;
    for (std::size_t index = first.next; index != 0; index = lines[index].next) {
      head.text.append(lines[index].joint).append(lines[index].value);
    }
    head.field_list.push_back({name, bytes_of(head.text).subspan(value_at)});
    head.text += "\r\n";
  }
  head.headers = bytes_of(head.text);
  head.fields = head.field_list;
}

std::string host_name(std::string_view authority) {
  const std::size_t port_from = authority.starts_with('[') ? authority.find(']') : 0;
  std::string host(
      authority.substr(0, std::min(authority.find(':', port_from), authority.find(','))));
  std::transform(host.begin(), host.end(), host.begin(), to_lower);
  return host;
}

void read_request(OwnedHead& head, const UriNormalizer& normalizer) {
  std::string_view rest = text_of(head.line);
  head.method = take_word(rest);
  // A target may hold blanks, so the version is taken from the end.
  const std::size_t blank = rest.find_last_of(" \t");
  if (blank != kNone) head.version = bytes_of(rest.substr(blank + 1));
  head.uri = head.raw_uri = bytes_of(trim(rest.substr(0, blank)));

  std::optional<Uri> uri;
  if (!UriNormalizer::is_normal(text_of(head.raw_uri))) {
    uri = normalizer.normalize(text_of(head.line));
  }
  keep_fields(head, uri ? uri->path_and_query.size() : 0);
  if (uri) head.uri = keep(head, uri->path_and_query);
  head.host_text = host_name(
      uri && !uri->host.empty() ? uri->host : text_of(head.field("host").value_or(Bytes{})));
  head.host = bytes_of(head.host_text);
  head.cookie = head.field("cookie").value_or(Bytes{});
  head.user_agent = head.field("user-agent").value_or(Bytes{});
}

void read_response(OwnedHead& head) {
  std::string_view rest = text_of(head.line);
  head.version = take_word(rest);
  head.status_code = take_word(rest);
  head.status_message = bytes_of(rest);
  keep_fields(head, 0);
  head.cookie = head.field("set-cookie").value_or(Bytes{});
}

}  // namespace

std::optional<Bytes> HttpHead::field(std::string_view name) const noexcept {
  for (const HttpField& entry : fields) {
    if (same_name(entry.name, bytes_of(name))) return entry.value;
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
  if (size < 3 || !is_blank(text[size])) return HttpStart::none;
  if (is_common_method(text.substr(0, size)) && text.substr(size).starts_with(" /")) {
    return HttpStart::request;
  }
  // FTP, SMTP, SIP and RTSP begin in the same way, so the version has to tell.
  const std::size_t end = text.find('\n');
  const std::string_view line = text.substr(0, end);
  const std::size_t version = line.rfind("HTTP/");
  if (version != kNone && version > size && is_blank(line[version - 1])) {
    return HttpStart::request;
  }
  return end == kNone ? HttpStart::possible : HttpStart::none;
}

std::shared_ptr<const OwnedHead> parse_head(std::string raw, bool is_request,
                                            const UriNormalizer& normalizer) {
  auto head = std::make_shared<OwnedHead>();
  head->raw = std::move(raw);
  std::string_view rest = head->raw;
  head->line = bytes_of(take_line(rest));
  head->raw_headers = bytes_of(rest);
  if (is_request) {
    read_request(*head, normalizer);
  } else {
    read_response(*head);
  }
  return head;
}

}  // namespace statelane::inputs::capture
