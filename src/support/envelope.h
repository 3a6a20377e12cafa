// The envelope of a stored file: a magic number, a version and a checksum around its content.
//
// Every format begins with its magic number and then its version. The checksum has its own place in
// each released format; a new format should use the sealed layout, as databases do:
//
//   offset 0   the magic number, 8 bytes
//   offset 8   the version, 4 bytes, and then 4 zero bytes
//   offset 16  the checksum of everything from offset 24 on
#pragma once

#include <span>
#include <string_view>

#include "support/bytes.h"

namespace statelane {

struct Envelope {
  static constexpr std::size_t kSealedFrom = 24;

  std::string_view name;     // in messages, as "database"
  std::string_view foreign;  // the message for a file that has another magic number
  std::string_view magic;
  u32 newest_version = 1;       // every version from 1 to this one can be read
  std::size_t header_size = 0;  // no intact file is shorter
  std::size_t version_size = 4;

  // Checks the magic number, the size of the header and the version, and returns the version.
  // Throws FormatError, whose message begins with `path` unless that is empty.
  u32 open(Bytes bytes, std::string_view path = {}) const;
  // For the sealed layout, after open(). Throws FormatError if the checksum does not match.
  void check_seal(Bytes bytes, std::string_view path = {}) const;
  // Writes the checksum of the sealed layout.
  static void seal(std::span<u8> bytes) noexcept;
};

}  // namespace statelane
