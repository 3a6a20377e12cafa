#include "inputs/mail/message.h"

#include "inputs/mail/gmime.h"
#include "inputs/mail/line_ends.h"
#include "support/ascii.h"

namespace statelane::inputs::mail {
namespace {

// GMime makes objects for every boundary and field before we can count them. So it gets no more
// lines that look like them than this, with a boundary counted ten times.
constexpr std::size_t kStructureBudget = 1'000'000;

std::size_t affordable_size(std::string_view body) {
  if (body.size() < kStructureBudget / 4) return body.size();
  std::size_t at = 0;
  for (std::size_t cost = 0; at < body.size() && cost < kStructureBudget;) {
    const std::string_view line = first_line(body.substr(at));
    cost += line.starts_with("--") ? 10 : !field_name(line).empty();
    at += line.size();
  }
  return at;
}

// Null if GMime sees no MIME in it. Of the header it needs only what describes the content.
Owned<GMimeObject> construct(const std::vector<Field>& fields, std::string_view body) {
  std::string head;
  for (const char* name : {"Content-Type", "Content-Transfer-Encoding", "Content-Disposition"}) {
    const std::string value = unfolded(last_value(fields, name));
    if (!value.empty()) head.append(name).append(": ").append(value) += '\n';
  }
  head += head.empty() ? "Content-Type: text/plain\n\n" : "\n";
  const Owned<GMimeStream> stream(g_mime_stream_mem_new_with_buffer(head.data(), head.size()));
  g_byte_array_append(GMIME_STREAM_MEM(stream.get())->buffer, bytes_of(body).data(),
                      static_cast<guint>(body.size()));
  const Owned<GMimeParser> parser(g_mime_parser_new_with_stream(stream.get()));
  return Owned<GMimeObject>(g_mime_parser_construct_part(parser.get(), nullptr));
}

void add_fields(GMimeObject* object, std::vector<Field>& fields) {
  GMimeHeaderList* list = g_mime_object_get_header_list(object);
  for (int i = 0; i < g_mime_header_list_get_count(list); ++i) {
    GMimeHeader* header = g_mime_header_list_get_header_at(list, i);
    fields.push_back(
        {copy_of(g_mime_header_get_name(header)), copy_of(g_mime_header_get_raw_value(header))});
  }
}

std::string content_of(GMimePart* part) {
  GMimeDataWrapper* wrapper = g_mime_part_get_content(part);
  if (wrapper == nullptr) return {};
  const Owned<GMimeStream> stream(g_mime_stream_mem_new());
  g_mime_data_wrapper_write_to_stream(wrapper, stream.get());
  const GByteArray* bytes = GMIME_STREAM_MEM(stream.get())->buffer;
  return std::string(text_of({bytes->data, bytes->len}));
}

void describe(GMimeObject* object, Part& part) {
  part.type = lower(taken(g_mime_content_type_get_mime_type(object->content_type)));
  // GMime takes a type that it cannot read for binary data, and RFC 2045 for plain text.
  if (part.type == "application/octet-stream" &&
      !begins(trimmed(last_value(part.fields, "Content-Type")), "application")) {
    part.type = "text/plain";
  }
  part.charset = copy_of(g_mime_object_get_content_type_parameter(object, "charset"));
  const char* name = g_mime_object_get_content_disposition_parameter(object, "filename");
  part.file_name =
      copy_of(name != nullptr ? name : g_mime_object_get_content_type_parameter(object, "name"));
}

std::string child_number(const std::string& parent, int child) {
  return (parent.empty() ? "" : parent + '.') + std::to_string(child);
}

// It recurses no deeper than kDepthLimit.
class Flattener {
 public:
  explicit Flattener(Message& message) : message_(message) {}

  void add_message(std::string_view raw, const std::string& number, std::size_t depth) {
    Header header = read_header(raw);
    if (header.fields.size() == kFieldLimit) {
      complain("the header has over " + std::to_string(kFieldLimit) + " fields");
    }
    // Text with no header has nothing to be stray from.
    if (header.fields.empty() && !header.strays.empty()) header = {.body = raw};
    const std::string_view type = trimmed(last_value(header.fields, "Content-Type"));
    const bool nests = begins(type, "multipart") || begins(type, "message");
    const std::size_t size = nests ? affordable_size(header.body) : header.body.size();
    const Owned<GMimeObject> object = construct(header.fields, header.body.substr(0, size));
    Part part{.number = number, .fields = std::move(header.fields), .is_message = true};
    part.strays = std::move(header.strays);
    add(object.get(), std::move(part), depth);
    if (object != nullptr && size == header.body.size()) return;
    if (object != nullptr) complain("the message has too many parts; the rest was not decoded");
    message_.parts.push_back({.number = number,
                              .type = "text/plain",
                              .is_leaf = true,
                              .content = std::string(header.body.substr(object ? size : 0))});
  }

 private:
  void complain(const std::string& cause) {
    if (std::find(message_.troubles.begin(), message_.troubles.end(), cause) ==
        message_.troubles.end()) {
      message_.troubles.push_back(cause);
    }
  }

  void add(GMimeObject* object, Part part, std::size_t depth) {
    if (depth > kDepthLimit) {
      return complain("MIME parts nest over " + std::to_string(kDepthLimit) +
                      " deep; the deeper ones were skipped");
    }
    if (message_.parts.size() >= kPartLimit) {
      return complain("the message has over " + std::to_string(kPartLimit) +
                      " parts; the rest were skipped");
    }
    if (object == nullptr) return message_.parts.push_back(std::move(part));
    describe(object, part);
    if (GMIME_IS_MULTIPART(object)) {
      add_multipart(GMIME_MULTIPART(object), std::move(part), depth);
    } else if (GMIME_IS_MESSAGE_PART(object)) {
      add_enclosed(GMIME_MESSAGE_PART(object)->message, std::move(part), depth);
    } else {
      add_leaf(GMIME_PART(object), std::move(part), depth);
    }
  }

  void add_multipart(GMimeMultipart* multipart, Part part, std::size_t depth) {
    const int count = g_mime_multipart_get_count(multipart);
    const std::string number = part.number;
    part.content = copy_of(multipart->prologue);
    if (multipart->epilogue != nullptr) (part.content += '\n') += multipart->epilogue;
    if (count == 0) {
      part.type = "text/plain";
      part.is_leaf = true;
    }
    message_.parts.push_back(std::move(part));
    for (int i = 0; i < count; ++i) {
      GMimeObject* object = g_mime_multipart_get_part(multipart, i);
      Part child{.number = child_number(number, i + 1)};
      add_fields(object, child.fields);
      add(object, std::move(child), depth + 1);
    }
  }

  void add_enclosed(GMimeMessage* enclosed, Part part, std::size_t depth) {
    Part child{.number = child_number(part.number, 1), .is_message = true};
    message_.parts.push_back(std::move(part));
    if (enclosed == nullptr) return;
    add_fields(GMIME_OBJECT(enclosed), child.fields);
    if (enclosed->mime_part != nullptr) add_fields(enclosed->mime_part, child.fields);
    add(enclosed->mime_part, std::move(child), depth + 1);
  }

  void add_leaf(GMimePart* leaf, Part part, std::size_t depth) {
    std::string content = content_of(leaf);
    // GMime does not enter a message that has a transfer encoding.
    if (among(part.type, "message/rfc822 message/global")) {
      const std::string number = child_number(part.number, 1);
      message_.parts.push_back(std::move(part));
      if (content.size() > reread_budget_) {
        return complain("encoded messages nest too deep; the deeper ones were skipped");
      }
      reread_budget_ -= content.size();
      return add_message(content, number, depth + 1);
    }
    part.is_leaf = true;
    part.content = std::move(content);
    message_.parts.push_back(std::move(part));
  }

  Message& message_;
  // Each such level is a copy, and all are held at once.
  std::size_t reread_budget_ = std::size_t{256} << 20;
};

std::string boundary_of(std::string_view content_type) {
  if (!begins(trimmed(content_type), "multipart/")) return {};
  start_gmime();
  const Owned<GMimeContentType> type(
      g_mime_content_type_parse(nullptr, unfolded(content_type).c_str()));
  return copy_of(g_mime_content_type_get_parameter(type.get(), "boundary"));
}

}  // namespace

Message parse(std::string_view raw) {
  start_gmime();
  // Old Mac programs end lines with CR alone.
  std::string converted;
  if (!contains(raw, "\n") && contains(raw, "\r")) {
    converted = raw;
    std::replace(converted.begin(), converted.end(), '\r', '\n');
    raw = converted;
  }
  Message message;
  Flattener(message).add_message(raw, "", 0);
  return message;
}

std::string truncation(std::string_view raw) {
  const Header header = read_header(raw);
  if (!header.ended && header.body.empty() && !header.fields.empty() && !raw.ends_with('\n')) {
    return "the message is truncated: it ends within its header";
  }
  const std::string boundary = boundary_of(last_value(header.fields, "Content-Type"));
  if (!boundary.empty() && !contains(header.body, "--" + boundary + "--")) {
    return "the message is truncated: its closing MIME boundary is missing";
  }
  if (same(trimmed(last_value(header.fields, "Content-Transfer-Encoding")), "base64")) {
    // Mailing lists add plain text after it.
    const std::string_view code = trimmed(header.body);
    const auto digits =
        std::count_if(code.begin(), code.end(), [](char c) { return !is_space(c); });
    if (digits % 4 != 0 && code.find_first_of("= -_") == kNowhere) {
      return "the message is truncated: it ends within a group of base64";
    }
  }
  return {};
}

}  // namespace statelane::inputs::mail
