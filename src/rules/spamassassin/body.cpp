#include "rules/spamassassin/body.h"

#include "inputs/mail/charset.h"
#include "inputs/mail/html.h"
#include "inputs/mail/line_ends.h"
#include "rules/spamassassin/text.h"

namespace statelane::rules::spamassassin {
namespace {

constexpr std::size_t kPieceSize = 2048;

// Cuts `text` near `size`, where a line or a word ends if one does soon.
std::string_view cut_near(std::string_view text, std::size_t size, std::size_t slack) {
  if (size == 0 || text.size() <= size) return text;
  for (const char stop : {'\n', '>', ' '}) {
    const std::size_t at = text.substr(0, size + slack).find(stop, size);
    if (at != kNowhere) return text.substr(0, at + 1);
  }
  return text.substr(0, size + 1);
}

void add_chunks(std::string_view text, std::vector<std::string>& chunks) {
  while (!text.empty()) {
    chunks.emplace_back(text.size() > 2 * kPieceSize ? cut_near(text, kPieceSize, kPieceSize)
                                                     : text);
    text.remove_prefix(chunks.back().size());
  }
}

void add_paragraph(std::string_view line, std::vector<std::string>& paragraphs) {
  while (line.size() > kPieceSize) {
    const std::size_t space = line.rfind(' ', kPieceSize);
    paragraphs.emplace_back(line.substr(0, space == kNowhere ? kPieceSize : space + 1));
    line.remove_prefix(paragraphs.back().size());
  }
  if (!line.empty()) paragraphs.emplace_back(line);
}

// White space with two newlines in it ends a paragraph, and any other is one space.
std::vector<std::string> paragraphs_of(std::string_view text) {
  std::vector<std::string> paragraphs;
  std::string line;
  while (!text.empty()) {
    const std::string_view word = leading(text, [](char c) { return !is_space(c); });
    const std::string_view gap = leading(text.substr(word.size()), is_space);
    text.remove_prefix(word.size() + gap.size());
    line += word;
    if (gap.size() < 2 || gap.find('\n') == gap.rfind('\n')) {
      if (!gap.empty()) line += ' ';
      continue;
    }
    add_paragraph(line.append(gap.front() == '\n' ? "\n" : " \n"), paragraphs);
    line.assign(gap.back() != '\n', ' ');
  }
  add_paragraph(line, paragraphs);
  return paragraphs;
}

std::string content_of(const mail::Part& part) {
  std::string content = mail::with_plain_line_ends(part.content);
  // MIME counts the newline before a boundary as the boundary's, and rules count on seeing it.
  const std::string_view encoding = mail::last_value(part.fields, "Content-Transfer-Encoding");
  if (!part.number.empty() && !same(trimmed(encoding), "base64")) content += '\n';
  return content;
}

// A no-break space becomes a space.
std::string with_plain_spaces(std::string_view text) {
  constexpr std::string_view kNoBreak = "\u00A0";
  std::string result;
  for (std::size_t at = text.find(kNoBreak); at != kNowhere; at = text.find(kNoBreak)) {
    result.append(text.substr(0, at)) += ' ';
    text.remove_prefix(at + kNoBreak.size());
  }
  return result.append(text);
}

std::string rendered(const mail::Part& part, std::string text, const Settings& settings,
                     std::vector<std::string>& links) {
  if (settings.normalize_charset) text = mail::to_utf8(std::move(text), part.charset);
  if (part.type != "text/html") return with_plain_spaces(text);
  mail::Page page = mail::render(text, mail::Layout::paragraphs);
  std::move(page.links.begin(), page.links.end(), std::back_inserter(links));
  return std::move(page.text);
}

}  // namespace

Body body_of(const mail::Message& message, const Settings& settings) {
  constexpr std::size_t kSlack = 1024;
  Body body;
  std::string text;
  for (const mail::Part& part : message.parts) {
    const bool is_text = part.type.starts_with("text/") || part.type.starts_with("message/");
    if (!part.is_leaf || !is_text || part.type == "text/calendar") continue;
    std::string content = content_of(part);
    add_chunks(cut_near(content, settings.rawbody_part_scan_size, kSlack), body.chunks);
    if (!text.empty()) text += '\n';
    if (!among(part.type, "text/plain text/html")) continue;
    text += cut_near(rendered(part, std::move(content), settings, body.links),
                     settings.body_part_scan_size, kSlack);
  }
  body.paragraphs = paragraphs_of(text);
  return body;
}

}  // namespace statelane::rules::spamassassin
