#include "inputs/mail/texts.h"

#include "inputs/mail/charset.h"
#include "inputs/mail/html.h"
#include "inputs/mail/transfer_encoding.h"
#include "support/ascii.h"

namespace statelane::inputs::mail {
namespace {

std::string header_text(const Part& part) {
  std::string text;
  for (const Field& field : part.fields) {
    text.append(to_utf8(field.name)).append(": ").append(decoded(field.raw)) += '\n';
  }
  return text + to_utf8(part.strays);
}

std::string name_of(const Part& part) {
  std::string name = part.number.empty() ? "body" : "part " + part.number;
  return part.is_leaf && !part.file_name.empty() ? name + " (" + part.file_name + ')' : name;
}

std::vector<Text> inline_files(const Part& part) {
  std::vector<Text> result;
  if (part.is_leaf && part.type != "text/plain") return result;
  for (InlineFile& file : uuencoded_files(part.content)) {
    result.push_back({name_of(part) + " (" + to_utf8(std::move(file.name)) + ')',
                      std::move(file.content), true});
  }
  return result;
}

void append(std::vector<Text> more, std::vector<Text>& texts) {
  std::ranges::move(more, std::back_inserter(texts));
}

void add_page(const std::string& name, Part& part, std::vector<Text>& texts) {
  if (part.charset.empty()) part.charset = declared_charset(part.content);
  Page page = render(to_utf8(part.content, part.charset), Layout::lines);
  texts.push_back({name, std::move(page.text)});
  if (!part.file_name.empty()) {
    return texts.push_back({name + " source", std::move(part.content), true});
  }
  std::string links;
  for (const std::string& link : page.links) links.append(link) += '\n';
  texts.push_back({name + " links", std::move(links)});
  if (!trimmed(page.markup).empty()) texts.push_back({name + " markup", std::move(page.markup)});
}

void add_content(Part& part, std::vector<Text>& texts) {
  const std::string name = name_of(part);
  if (!part.is_leaf) {
    if (trimmed(part.content).empty()) return;
    return texts.push_back({name + " preamble", to_utf8(std::move(part.content))});
  }
  const bool is_attached = !part.file_name.empty();
  if (part.type == "text/html") return add_page(name, part, texts);
  // A program or an archive may be labelled as text, and its bytes must then stay as they are.
  const bool is_text =
      (part.type.starts_with("text/") || part.type.starts_with("message/")) &&
      (!is_attached || (!part.charset.empty() &&
                        (part.content.find('\0') == kNowhere || begins(part.charset, "utf-16"))));
  if (is_text) part.content = to_utf8(std::move(part.content), part.charset);
  texts.push_back({name, std::move(part.content), is_attached || !is_text});
}

}  // namespace

std::vector<Text> texts(Message message) {
  std::vector<Text> result;
  for (Part& part : message.parts) {
    result.push_back(
        {part.number.empty() ? "header" : "part " + part.number + " header", header_text(part)});
    std::vector<Text> within = inline_files(part);
    add_content(part, result);
    append(std::move(within), result);
    if (!trimmed(part.plain_text).empty()) {
      result.push_back({name_of(part) + " footer", to_utf8(std::move(part.plain_text))});
    }
  }
  std::erase_if(result, [](const Text& text) { return text.bytes.empty(); });
  return result;
}

std::vector<Text> files(Message message) {
  std::vector<Text> result;
  for (Part& part : message.parts) {
    std::vector<Text> within = inline_files(part);
    if (part.is_leaf) result.push_back({name_of(part), std::move(part.content), true});
    append(std::move(within), result);
  }
  return result;
}

}  // namespace statelane::inputs::mail
