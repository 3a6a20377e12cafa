#include "inputs/container_formats.h"

#include <algorithm>
#include <array>

#include "inputs/archive/archives.h"
#include "inputs/archive/compression.h"
#include "inputs/capture/capture.h"
#include "inputs/capture/streams.h"
#include "inputs/encoding.h"
#include "inputs/input.h"
#include "inputs/mail_containers.h"
#include "inputs/memory.h"
#include "inputs/sequence/detect.h"
#include "inputs/sequence/records.h"
#include "statelane/error.h"

namespace statelane::inputs {
namespace {

using Role = ContainerFormat::Role;

// A tar file begins with a name, which may look like anything, so it comes first.
constexpr std::array kContainerFormats{
    ContainerFormat{"tar", Role::archive, archive::is_tar, archive::open_tar},
    ContainerFormat{"zip", Role::archive, archive::is_zip, archive::open_zip},
    ContainerFormat{"gzip", Role::compression, archive::is_gzip, archive::open_gzip},
    ContainerFormat{"bzip2", Role::compression, archive::is_bzip2, archive::open_bzip2},
    ContainerFormat{"xz", Role::compression, archive::is_xz, archive::open_xz},
    ContainerFormat{"zstd", Role::compression, archive::is_zstd, archive::open_zstd},
    ContainerFormat{"pcap", Role::capture, capture::is_capture, capture::open_capture},

    ContainerFormat{"mbox", Role::mail, is_mailbox, open_mailbox},
    ContainerFormat{"eml", Role::mail, is_message, open_message},
    ContainerFormat{"fasta", Role::records, sequence::is_fasta, sequence::open_records},
    ContainerFormat{"fastq", Role::records, sequence::is_fastq, sequence::open_records},
};

const ContainerFormat* format_of(Bytes head) {
  std::string decoded;
  Bytes text = head;
  if (const std::optional<Encoding> encoding = marked_encoding(head)) {
    text = head.subspan(encoding->mark.size());
    if (encoding->unit > 1) {
      append_from(*decoder(std::make_unique<BytesReader>(text), *encoding), Content::kHead,
                  decoded);
      text = bytes_of(decoded);
    }
  }
  for (const ContainerFormat& format : kContainerFormats) {
    if (format.detect(format.is_text() ? text : head)) return &format;
  }
  return nullptr;
}

// A log in a slow pipe has to be scanned at once, so only other beginnings are waited on.
bool may_become_container(Bytes head) {
  constexpr std::size_t kShortestMagic = 4;
  constexpr std::size_t kTarHeader = 512;
  const std::string_view text = text_of(head);
  if (starts_like_header(head)) return text.find("\n\n") == std::string_view::npos;
  if (sequence::may_become_records(head)) return true;
  if (head.size() >= kTarHeader || text.ends_with('\n')) return false;
  return head.size() < kShortestMagic || text.starts_with("BZh") ||
         std::any_of(head.begin(), head.end(),
                     [](u8 byte) { return byte < '\t' || byte == 0x1F || byte >= 0xF8; });
}

}  // namespace

std::span<const ContainerFormat> container_formats() { return kContainerFormats; }

const ContainerFormat& container_format(std::string_view name) {
  for (const ContainerFormat& format : kContainerFormats) {
    if (format.name == name) return format;
  }
  throw Error("unknown input format " + std::string(name));
}

const ContainerFormat* detect_container(Content& content) {
  using Clock = std::chrono::steady_clock;
  using std::chrono::milliseconds;
  constexpr milliseconds kPatience{500};
  while (mark_is_incomplete(content.head()) && content.extend()) {
  }
  const Clock::time_point deadline = Clock::now() + kPatience;
  while (true) {
    while (content.wait(milliseconds(0)) && content.extend()) {
    }
    const ContainerFormat* format = format_of(content.head());
    if (format != nullptr || !may_become_container(content.head())) return format;
    const auto left = std::chrono::ceil<milliseconds>(deadline - Clock::now());
    if (left.count() <= 0 || !content.wait(left) || !content.extend()) return nullptr;
  }
}

bool starts_like_header(Bytes head) noexcept {
  const auto end = std::find_if_not(head.begin(), head.end(),
                                    [](u8 byte) { return is_letter(byte) || byte == '-'; });
  return text_of(head).starts_with("From ") ||
         (end != head.begin() && end != head.end() && *end == ':');
}

}  // namespace statelane::inputs
