#include "rules/clamav/file_type.h"

#include <array>

#include "inputs/numbers.h"
#include "rules/clamav/text.h"

namespace statelane::rules::clamav {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t kTypedHead = 1024;

struct Magic {
  std::string_view bytes;
  Target target = Target::any;
};

// Those of no target are listed because they are no text.
constexpr Magic kMagics[] = {
    {"MZ", Target::pe},
    {"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1", Target::ole2},
    {"\177ELF", Target::elf},
    {"\xCE\xFA\xED\xFE", Target::mach_o},
    {"\xCF\xFA\xED\xFE", Target::mach_o},
    {"\xFE\xED\xFA\xCE", Target::mach_o},
    {"\xFE\xED\xFA\xCF", Target::mach_o},
    {"GIF", Target::graphics},
    {"\x89PNG", Target::graphics},
    {"\xFF\xD8\xFF", Target::graphics},
    {"BM", Target::graphics},
    {"II*\0"sv, Target::graphics},
    {"MM\0*"sv, Target::graphics},
    {"%PDF-", Target::pdf},
    {"FWS", Target::flash},
    {"CWS", Target::flash},
    {"ZWS", Target::flash},
    {"PK\3\4"},
    {"\x1F\x8B"},
    {"BZh"},
    {"\xFD\x37zXZ"},
    {"7z\xBC\xAF"},
    {"Rar!"},
    {"MSCF"},
    {"ITSF"},
    {"RIFF"},
    {"OggS"},
    {"ID3"},
    {"{\\rt"},
    {"%!PS-Adobe-"},
};

bool is_mail(std::string_view head) {
  constexpr std::string_view kFirstFields =
      "From To Date Subject Received Return-Path Return-path Delivered-To Delivery-date Message-Id "
      "Message-ID Envelope-to X-Original-To X-Apparently-To X-UIDL For";
  if (head.starts_with("From ") || among(head.substr(0, head.find(": ")), kFirstFields))
    return true;
  const std::size_t from = head.find("\nFrom: ");
  return from != kNowhere && contains(head.substr(from), "\nContent-Type: ");
}

// As clamscan does, it takes for text all that has no control character when read as UTF-16.
bool is_binary(std::string_view head) {
  for (std::size_t at = 2; at + 1 < head.size(); at += 2) {
    const auto low = static_cast<u8>(head[at + 1]);
    if (head[at] == '\0' && low < ' ' && !is_space(head[at + 1])) return true;
  }
  return false;
}

}  // namespace

FileType type_of(std::string_view bytes) {
  const std::string_view head = bytes.substr(0, kTypedHead);
  for (const Magic& magic : kMagics) {
    if (head.starts_with(magic.bytes)) return {magic.target};
  }
  if (head.starts_with("\xCA\xFE\xBA\xBE")) {
    // A universal Mach-O file has a small count where a class has its version.
    constexpr u64 kFirstJavaVersion = 45;
    return {inputs::Numbers{head, true}.at(4, 4) >= kFirstJavaVersion ? Target::java : Target::any};
  }
  if (is_mail(head)) return {Target::mail};
  if (contains(head, "%PDF-")) return {Target::pdf};
  return {Target::any, !is_binary(head), true};
}

std::string_view title_of(Target target) {
  constexpr std::array<std::string_view, 13> kTitles{"any file",
                                                     "PE files",
                                                     "OLE2 files and macros",
                                                     "normalised HTML",
                                                     "mail",
                                                     "images",
                                                     "ELF files",
                                                     "normalised text",
                                                     "",
                                                     "Mach-O files",
                                                     "PDF files",
                                                     "Flash files",
                                                     "Java classes"};
  return kTitles[static_cast<std::size_t>(target)];
}

}  // namespace statelane::rules::clamav
