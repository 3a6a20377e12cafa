#include "hs/runtime/database.h"

#include <cstring>
#include <new>
#include <string>

#include "hs/runtime/allocators.h"
#include "support/checksum.h"

namespace statelane::hs {
namespace {

static_assert(sizeof(hs_database) == 40 && std::has_unique_object_representations_v<hs_database>);

// This header is no Envelope: the C API checks it on every call, answers with Hyperscan's error
// codes, and reads sizes from it without the content. The database behind it has an Envelope.
u32 checksum_of(hs_database header) {
  header.checksum = 0;
  return static_cast<u32>(checksum({reinterpret_cast<const u8*>(&header), sizeof header}));
}

void check_header(const hs_database& header) {
  if (const hs_error_t error = check_kind(&header)) throw Failure(error);
  if (header.checksum != checksum_of(header) || header.size <= sizeof header) {
    throw Failure(HS_INVALID);
  }
}

// `bytes` may lie at any address.
hs_database header_of(const char* bytes, std::size_t length) {
  if (bytes == nullptr || length < sizeof(hs_database)) throw Failure(HS_INVALID);
  const auto header = load<hs_database>(bytes);
  check_header(header);
  if (header.size != length) throw Failure(HS_INVALID);
  return header;
}

void copy_and_check(const char* bytes, std::size_t length, hs_database* db) {
  std::memmove(static_cast<void*>(db), bytes, length);
  try {
    check_content(*db);
  } catch (...) {
    db->magic = 0;
    throw;
  }
}

char* copy_for_caller(const void* bytes, std::size_t length) {
  Block block = allocate(Use::misc, length);
  std::memcpy(block.get(), bytes, length);
  return static_cast<char*>(block.release());
}

// Clients parse this line, so it has Hyperscan's shape. A database needs no CPU feature.
char* describe(const hs_database& header) {
  std::string line = "Version: 5.4.0 Features:  Mode: ";
  if (header.mode == HS_MODE_BLOCK) {
    line += "BLOCK";
  } else {
    line += header.mode == HS_MODE_STREAM ? "STREAM" : "VECTORED";
  }
  return copy_for_caller(line.c_str(), line.size() + 1);
}

}  // namespace

void check_content(const hs_database& db) {
  check_header(db);
  const scan::Image image =
      scan::Image::check({reinterpret_cast<const u8*>(&db + 1), db.size - sizeof db});
  if (image.hash() != db.hash || (db.mode == HS_MODE_STREAM && !image.can_stream())) {
    throw Failure(HS_INVALID);
  }
}

hs_database* make_database(Bytes image, u32 mode) {
  const std::size_t size = sizeof(hs_database) + image.size();
  auto* db = new (allocate(Use::database, size).release()) hs_database{.mode = mode, .size = size};
  std::memcpy(static_cast<void*>(db + 1), image.data(), image.size());
  db->hash = db->image().hash();
  db->checksum = checksum_of(*db);
  return db;
}

}  // namespace statelane::hs

namespace hs = statelane::hs;

hs_error_t hs_free_database(hs_database_t* db) {
  if (db == nullptr) return HS_SUCCESS;
  if (hs::check_kind(db) == HS_INVALID) return HS_INVALID;
  hs::Release{hs::Use::database}(db);
  return HS_SUCCESS;
}

hs_error_t hs_database_size(const hs_database_t* db, size_t* size) {
  if (size == nullptr) return HS_INVALID;
  if (const hs_error_t error = hs::check_kind(db)) return error;
  *size = db->size;
  return HS_SUCCESS;
}

hs_error_t hs_database_info(const hs_database_t* db, char** info) {
  if (info == nullptr) return HS_INVALID;
  *info = nullptr;
  if (const hs_error_t error = hs::check_kind(db)) return error;
  return hs::guarded([&] {
    *info = hs::describe(*db);
    return HS_SUCCESS;
  });
}

hs_error_t hs_serialize_database(const hs_database_t* db, char** bytes, size_t* length) {
  if (db == nullptr || bytes == nullptr || length == nullptr) return HS_INVALID;
  if (!hs::is_aligned(db)) return HS_BAD_ALIGN;
  return hs::guarded([&] {
    hs::check_header(*db);
    *bytes = hs::copy_for_caller(db, db->size);
    *length = db->size;
    return HS_SUCCESS;
  });
}

hs_error_t hs_deserialize_database(const char* bytes, size_t length, hs_database_t** db) {
  if (db == nullptr) return HS_INVALID;
  *db = nullptr;
  return hs::guarded([&] {
    hs::Block block = hs::allocate(hs::Use::database, hs::header_of(bytes, length).size);
    hs::copy_and_check(bytes, length, static_cast<hs_database*>(block.get()));
    *db = static_cast<hs_database*>(block.release());
    return HS_SUCCESS;
  });
}

hs_error_t hs_deserialize_database_at(const char* bytes, size_t length, hs_database_t* db) {
  if (bytes == nullptr || db == nullptr) return HS_INVALID;
  if (!hs::is_aligned(db)) return HS_BAD_ALIGN;
  return hs::guarded([&] {
    hs::copy_and_check(bytes, hs::header_of(bytes, length).size, db);
    return HS_SUCCESS;
  });
}

hs_error_t hs_serialized_database_size(const char* bytes, size_t length, size_t* size) {
  if (size == nullptr) return HS_INVALID;
  return hs::guarded([&] {
    *size = hs::header_of(bytes, length).size;
    return HS_SUCCESS;
  });
}

hs_error_t hs_serialized_database_info(const char* bytes, size_t length, char** info) {
  if (info == nullptr) return HS_INVALID;
  *info = nullptr;
  return hs::guarded([&] {
    *info = hs::describe(hs::header_of(bytes, length));
    return HS_SUCCESS;
  });
}
