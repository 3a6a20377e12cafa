#include "support/envelope.h"

#include <fmt/core.h>

#include "statelane/error.h"
#include "support/checksum.h"

namespace statelane {
namespace {

constexpr std::size_t kReservedAt = 12;
constexpr std::size_t kChecksumAt = 16;

[[noreturn]] void refuse_stored(std::string_view path, const std::string& cause) {
  throw FormatError(path.empty() ? cause : fmt::format("{}: {}", path, cause));
}

}  // namespace

u32 Envelope::open(Bytes bytes, std::string_view path) const {
  const std::string_view start = text_of(bytes).substr(0, magic.size());
  if (start.empty() || !magic.starts_with(start)) {
    refuse_stored(path, std::string(foreign));
  }
  if (bytes.size() < header_size) refuse_stored(path, fmt::format("the {} is truncated", name));
  u32 version = 0;
  std::memcpy(&version, bytes.data() + magic.size(), version_size);
  if (version == 0 || version > newest_version) {
    refuse_stored(path, fmt::format("the {} has format version {}; this release reads up to {}",
                                    name, version, newest_version));
  }
  return version;
}

void Envelope::check_seal(Bytes bytes, std::string_view path) const {
  if (load<u32>(&bytes[kReservedAt]) != 0 ||
      load<u64>(&bytes[kChecksumAt]) != checksum(bytes.subspan(kSealedFrom))) {
    refuse_stored(path, fmt::format("the {} is damaged: its checksum does not match", name));
  }
}

void Envelope::seal(std::span<u8> bytes) noexcept {
  const u64 sum = checksum(bytes.subspan(kSealedFrom));
  std::memcpy(&bytes[kChecksumAt], &sum, sizeof sum);
}

}  // namespace statelane
