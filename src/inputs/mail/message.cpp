// The parser moves through the message once. It keeps the boundaries of the multiparts that are
// open, and each body runs to the next line that is a delimiter of any of them. So a multipart that
// is never closed ends where the one around it goes on.
#include "inputs/mail/message.h"

#include <functional>
#include <optional>
#include <utility>

#include "inputs/mail/line_ends.h"
#include "inputs/mail/parameters.h"
#include "inputs/mail/transfer_encoding.h"
#include "support/ascii.h"

namespace statelane::inputs::mail {
namespace {

std::string child_number(const std::string& parent, int child) {
  return (parent.empty() ? "" : parent + '.') + std::to_string(child);
}

TransferEncoding transfer_encoding_of(const std::vector<Field>& fields) {
  return transfer_encoding(last_value(fields, "Content-Transfer-Encoding"));
}

bool describes_content(const Field& field) noexcept { return begins(field.name, "Content-"); }

std::string boundary_of(std::string_view content_type) {
  if (!media_type(content_type).starts_with("multipart/")) return {};
  return std::string(trimmed(parameter(content_type, "boundary")));
}

void describe_content(Part& part, std::string_view default_type) {
  const std::string_view content_type = last_value(part.fields, "Content-Type");
  part.type = media_type(content_type);
  if (part.type.empty()) {
    const bool is_binary = begins(trimmed(content_type), "application");
    part.type = is_binary ? "application/octet-stream" : default_type;
  }
  part.charset = parameter(content_type, "charset");
  std::string name = parameter(last_value(part.fields, "Content-Disposition"), "filename");
  if (name.empty()) name = parameter(content_type, "name");
  part.file_name = with_words_decoded(name);
}

// Where the text starts in a part that has no empty line after its header. Such text may well look
// like fields, as "user:name" and "http://host" do, so only the fields of MIME count.
std::size_t end_of_mime_fields(std::string_view text) noexcept {
  std::size_t at = 0;
  while (at < text.size()) {
    const std::string_view line = first_line(text.substr(at));
    const std::string_view name = field_name(line);
    const bool continues = at != 0 && (line[0] == ' ' || line[0] == '\t');
    if (!continues && !begins(name, "Content-") && !same(name, "MIME-Version")) break;
    at += line.size();
  }
  return at;
}

// Reads the header of a message or a part, whose sender may have left out the header or the empty
// line after it. Lines that are no fields start the body, unless more fields follow them.
Header read_loose_header(std::string_view text, bool is_message) {
  Header header = read_header(text);
  const auto end_at = [&](std::size_t size) {
    Header shorter = read_header(text.substr(0, size));
    shorter.body = text.substr(size);
    return shorter;
  };
  const auto is_address = [](const Field& field) { return field.raw.starts_with("//"); };
  const bool has_last_strays =
      !header.strays.empty() && !is_empty_line(first_line(header.after_fields));
  if (!is_message &&
      (!header.ended || has_last_strays || std::ranges::any_of(header.fields, is_address))) {
    const std::size_t size = end_of_mime_fields(text);
    Header shorter = end_at(size);
    if (std::ranges::count_if(shorter.fields, describes_content) ==
        std::ranges::count_if(header.fields, describes_content)) {
      return shorter;
    }
  }
  // In a message, a few such lines before the empty line are more often a field that was cut in
  // two.
  const bool is_cut_field = is_message && header.ended && !header.fields.empty() &&
                            transfer_encoding_of(header.fields) == TransferEncoding::none;
  if (!has_last_strays || is_cut_field) return header;
  return end_at(text.size() - header.after_fields.size());
}

// What the parsers of a message and of the encoded messages within it share.
struct Tree {
  Message message;
  std::size_t fields = 0;
  // An encoded message is parsed from a copy, and the copies of all levels are held at once.
  std::size_t copy_budget = std::size_t{256} << 20;

  void complain(const std::string& cause) {
    if (std::ranges::count(message.troubles, cause) == 0) message.troubles.push_back(cause);
  }
};

// It recurses no deeper than kDepthLimit.
class MimeParser {
 public:
  MimeParser(std::string_view text, Tree& tree) : rest_(text), tree_(tree) {}

  // Reads a header and the body that follows it. `part` has its number, and says if it is a
  // message.
  void read_entity(Part part, std::size_t depth, std::string_view default_type = "text/plain") {
    if (depth > kDepthLimit) {
      tree_.complain("MIME parts nest over " + std::to_string(kDepthLimit) +
                     " deep; the deeper ones were not decoded");
      return add_undecoded(part.number, take_body());
    }
    read_fields(part);
    describe_content(part, default_type);
    const bool is_encoded = transfer_encoding_of(part.fields) != TransferEncoding::none;
    const bool encloses =
        among(part.type, "message/rfc822 message/global message/rfc2822 message/news");
    if (part.type.starts_with("multipart/")) {
      read_multipart(std::move(part), depth);
    } else if (encloses && is_encoded) {
      read_encoded_message(std::move(part), depth);
    } else if (encloses) {
      Part child{.number = child_number(part.number, 1), .is_message = true};
      tree_.message.parts.push_back(std::move(part));
      const std::size_t index = tree_.message.parts.size();
      read_entity(std::move(child), depth + 1);
      // An enclosed message lists its Content fields last. Scripts rely on the line numbers.
      auto& fields = tree_.message.parts[index].fields;
      std::stable_partition(fields.begin(), fields.end(), std::not_fn(describes_content));
    } else {
      decode_into(part, take_body());
      tree_.message.parts.push_back(std::move(part));
    }
  }

 private:
  struct Delimiter {
    std::size_t level = 0;  // its boundary's index
    bool closes = false;
  };

  [[nodiscard]] std::optional<Delimiter> delimiter_at(std::string_view text) const noexcept {
    if (!text.starts_with("--")) return std::nullopt;
    const std::string_view line = first_line(text).substr(2);
    const std::string_view word = line.substr(0, line.find_last_not_of(kSpaces) + 1);
    for (std::size_t level = boundaries_.size(); level-- > 0;) {
      if (!word.starts_with(boundaries_[level])) continue;
      const std::string_view end = word.substr(boundaries_[level].size());
      if (end.empty() || end == "--") return Delimiter{level, !end.empty()};
    }
    return std::nullopt;
  }

  // Takes the text up to the next delimiter. The line break before that belongs to the delimiter.
  std::string_view take_body() noexcept {
    std::size_t end = boundaries_.empty() ? rest_.size() : 0;
    while (end < rest_.size() && !delimiter_at(rest_.substr(end))) {
      end = std::min(rest_.find("\n--", end), rest_.size() - 1) + 1;
    }
    std::string_view body = rest_.substr(0, end);
    rest_.remove_prefix(end);
    if (!rest_.empty() && !body.empty()) body.remove_suffix(body.ends_with("\r\n") ? 2 : 1);
    return body;
  }

  void read_fields(Part& part) {
    Header header = read_loose_header(rest_, part.is_message);
    if (header.fields.size() == kFieldLimit) {
      tree_.complain("the header has over " + std::to_string(kFieldLimit) + " fields");
    }
    tree_.fields += header.fields.size();
    part.fields = std::move(header.fields);
    part.strays = std::move(header.strays);
    rest_ = header.body;
  }

  static void decode_into(Part& part, std::string_view body) {
    DecodedBody decoded = decode_body(body, transfer_encoding_of(part.fields));
    part.is_leaf = true;
    part.content = std::move(decoded.content);
    part.plain_text = std::move(decoded.plain_text);
  }

  void add_undecoded(const std::string& number, std::string_view text) {
    tree_.message.parts.push_back(
        {.number = number, .type = "text/plain", .is_leaf = true, .content = std::string(text)});
  }

  // Says so if a limit is reached.
  [[nodiscard]] bool has_room_for_part() {
    const bool has_parts = tree_.message.parts.size() < kPartLimit;
    if (has_parts && tree_.fields <= kTotalFieldLimit) return true;
    tree_.complain("the message has over " +
                   (has_parts ? std::to_string(kTotalFieldLimit) + " fields"
                              : std::to_string(kPartLimit) + " parts") +
                   "; the rest were not decoded");
    return false;
  }

  void read_multipart(Part part, std::size_t depth) {
    const std::size_t level = boundaries_.size();
    std::string boundary = boundary_of(last_value(part.fields, "Content-Type"));
    if (!boundary.empty()) boundaries_.push_back(std::move(boundary));
    const std::string_view preamble = take_body();
    const std::string number = part.number;
    const char* child_type = part.type == "multipart/digest" ? "message/rfc822" : "text/plain";
    const std::size_t index = tree_.message.parts.size();
    tree_.message.parts.push_back(std::move(part));

    int children = 0;
    bool closed = false;
    while (!closed) {
      const std::optional<Delimiter> delimiter = delimiter_at(rest_);
      if (!delimiter || delimiter->level != level) break;
      rest_.remove_prefix(first_line(rest_).size());
      closed = delimiter->closes;
      if (closed) break;
      Part child{.number = child_number(number, ++children)};
      if (has_room_for_part()) {
        read_entity(std::move(child), depth + 1, child_type);
      } else {
        add_undecoded(child.number, std::exchange(rest_, {}));
      }
    }
    boundaries_.resize(level);

    Part& multipart = tree_.message.parts[index];
    if (children == 0) {
      multipart.type = "text/plain";
      decode_into(multipart, preamble);
    } else {
      multipart.content = preamble;
    }
    if (const std::string_view epilogue = closed ? take_body() : ""; !epilogue.empty()) {
      (multipart.content += '\n') += epilogue;
    }
  }

  void read_encoded_message(Part part, std::size_t depth) {
    DecodedBody body = decode_body(take_body(), transfer_encoding_of(part.fields));
    Part child{.number = child_number(part.number, 1), .is_message = true};
    part.plain_text = std::move(body.plain_text);
    tree_.message.parts.push_back(std::move(part));
    if (body.content.size() > tree_.copy_budget) {
      return tree_.complain("encoded messages nest too deep; the deeper ones were skipped");
    }
    tree_.copy_budget -= body.content.size();
    MimeParser(body.content, tree_).read_entity(std::move(child), depth + 1);
  }

  std::string_view rest_;
  std::vector<std::string> boundaries_;  // of the open multiparts, the innermost last
  Tree& tree_;
};

}  // namespace

Message parse(std::string_view raw) {
  // Old Mac programs end lines with CR alone.
  std::string converted;
  if (!contains(raw, "\n") && contains(raw, "\r")) {
    converted = raw;
    std::replace(converted.begin(), converted.end(), '\r', '\n');
    raw = converted;
  }
  Tree tree;
  MimeParser(raw, tree).read_entity({.is_message = true}, 0);
  return std::move(tree.message);
}

std::string truncation(std::string_view raw) {
  const Header header = read_header(raw);
  if (!header.ended && header.after_fields.empty() && !header.fields.empty() &&
      !raw.ends_with('\n')) {
    return "the message is truncated: it ends within its header";
  }
  const std::string boundary = boundary_of(last_value(header.fields, "Content-Type"));
  if (!boundary.empty() && !contains(header.body, "--" + boundary + "--")) {
    return "the message is truncated: its closing MIME boundary is missing";
  }
  // A sender may leave out the padding, but still ends the last line. Mailing lists add plain text.
  const std::string_view code = trimmed(header.body);
  if (transfer_encoding_of(header.fields) == TransferEncoding::base64 && !raw.ends_with('\n') &&
      code.find_first_of("= -_") == kNowhere) {
    Base64Decoder decoder;
    std::string ignored;
    decoder.decode(code, ignored);
    if (decoder.is_within_group())
      return "the message is truncated: it ends within a group of base64";
  }
  return {};
}

}  // namespace statelane::inputs::mail
