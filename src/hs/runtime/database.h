// A hs_database_t: a header, then the image. Its serialized form is the same bytes.
#pragma once

#include "hs/runtime/boundary.h"
#include "scan/database/image.h"

struct hs_database {
  // Clients check the first two fields, so those are Hyperscan's. The next two tell the libraries
  // apart, and `mode` lies where Hyperscan wants a platform, so that it refuses this block too.
  static constexpr std::uint32_t kMagic = 0xDBDBDBDB;
  static constexpr std::uint32_t kVersion = HS_MAJOR << 24 | HS_MINOR << 16 | HS_PATCH << 8;
  static constexpr std::uint32_t kMaker = 0xFF'6C'74'73;  // "stl"; too long for Hyperscan's length
  static constexpr std::uint32_t kFormat = 1;

  std::uint32_t magic = kMagic;
  std::uint32_t version = kVersion;
  std::uint32_t maker = kMaker;
  std::uint32_t format = kFormat;
  std::uint32_t mode = 0;      // HS_MODE_BLOCK, HS_MODE_STREAM or HS_MODE_VECTORED
  std::uint32_t checksum = 0;  // of the header with 0 here; the image has its own
  std::uint64_t size = 0;      // of the whole block
  std::uint64_t hash = 0;      // the image's

  [[nodiscard]] statelane::scan::Image image() const noexcept {
    return statelane::scan::Image(this + 1);
  }
};

namespace statelane::hs {

[[nodiscard]] inline hs_error_t check_kind(const hs_database* db) noexcept {
  if (db == nullptr || !is_aligned(db) || db->magic != hs_database::kMagic) return HS_INVALID;
  const bool ours = db->version == hs_database::kVersion && db->maker == hs_database::kMaker &&
                    db->format == hs_database::kFormat;
  return ours ? HS_SUCCESS : HS_DB_VERSION_ERROR;
}

[[nodiscard]] inline hs_error_t check_mode(const hs_database* db, u32 mode) noexcept {
  if (const hs_error_t error = check_kind(db)) return error;
  return db->mode == mode ? HS_SUCCESS : HS_DB_MODE_ERROR;
}

// Reads all of a database that check_kind() accepted. Throws Failure or FormatError.
void check_content(const hs_database& db);

// Copies the image into a block from the database allocator. Throws Failure.
[[nodiscard]] hs_database* make_database(Bytes image, u32 mode);

}  // namespace statelane::hs
