#include "inputs/container_formats.h"

#include <array>

#include "inputs/archive/compression.h"
#include "inputs/archive/seekable.h"
#include "inputs/archive/sequential.h"
#include "inputs/archive/zip.h"
#include "inputs/capture/capture.h"
#include "inputs/capture/streams.h"
#include "inputs/document/office.h"
#include "inputs/document/pdf.h"
#include "inputs/mail_containers.h"
#include "inputs/sequence/detect.h"
#include "inputs/sequence/records.h"
#include "statelane/error.h"

namespace statelane::inputs {
namespace {

using Role = ContainerFormat::Role;

// A tar file begins with a name, which may look like anything, so it comes first. An ISO image may
// begin with anything too, but a file of another format may hold one, so it comes last.
constexpr std::array kContainerFormats{
    ContainerFormat{"tar", Role::archive, archive::is_tar, archive::open_tar},
    ContainerFormat{"zip", Role::archive, archive::is_zip, archive::open_zip},
    ContainerFormat{"7z", Role::archive, archive::is_7z, nullptr, archive::open_7z},
    ContainerFormat{"rar", Role::archive, archive::is_rar, nullptr, archive::open_rar},
    ContainerFormat{"cab", Role::archive, archive::is_cab, nullptr, archive::open_cab},
    ContainerFormat{"cpio", Role::archive, archive::is_cpio, archive::open_cpio},
    ContainerFormat{"ar", Role::archive, archive::is_ar, archive::open_ar},
    ContainerFormat{"rpm", Role::compression, archive::is_rpm, archive::open_rpm},
    ContainerFormat{"gzip", Role::compression, archive::is_gzip, archive::open_gzip},
    ContainerFormat{"bzip2", Role::compression, archive::is_bzip2, archive::open_bzip2},
    ContainerFormat{"xz", Role::compression, archive::is_xz, archive::open_xz},
    ContainerFormat{"lzma", Role::compression, archive::is_lzma, archive::open_lzma},
    ContainerFormat{"zstd", Role::compression, archive::is_zstd, archive::open_zstd},
    ContainerFormat{"lz4", Role::compression, archive::is_lz4, archive::open_lz4},
    ContainerFormat{"pdf", Role::document, document::is_pdf, nullptr, document::open_pdf},
    ContainerFormat{"ole2", Role::office, document::is_office_file, nullptr,
                    document::open_office_file},
    ContainerFormat{"pcap", Role::capture, capture::is_capture, capture::open_capture},
    ContainerFormat{"mbox", Role::mail, is_mailbox, open_mailbox},
    ContainerFormat{"eml", Role::mail, is_message, open_message},
    ContainerFormat{"fasta", Role::records, sequence::is_fasta, sequence::open_records},
    ContainerFormat{"fastq", Role::records, sequence::is_fastq, sequence::open_records},
    ContainerFormat{"iso", Role::archive, archive::is_iso, nullptr, archive::open_iso},
};

}  // namespace

std::span<const ContainerFormat> container_formats() { return kContainerFormats; }

const ContainerFormat& container_format(std::string_view name) {
  for (const ContainerFormat& format : kContainerFormats) {
    if (format.name == name) return format;
  }
  throw Error("unknown input format " + std::string(name));
}

}  // namespace statelane::inputs
