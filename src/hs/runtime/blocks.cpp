// Scans input that is all there: one block, or the pieces of one.
#include <algorithm>
#include <array>

#include "hs/runtime/scratch.h"

namespace hs = statelane::hs;
using statelane::Bytes;
using statelane::bytes_of;
using statelane::scan::Engine;

hs_error_t hs_scan(const hs_database_t* db, const char* data, unsigned length, unsigned /*flags*/,
                   hs_scratch_t* scratch, match_event_handler on_match, void* context) {
  if (data == nullptr || scratch == nullptr) return HS_INVALID;
  if (const hs_error_t error = hs::check_mode(db, HS_MODE_BLOCK)) return error;
  return hs::with_engine(scratch, *db, [&](Engine& engine) {
    return engine.scan(db->image(), bytes_of({data, length}), hs::sink_for(on_match, context));
  });
}

hs_error_t hs_scan_vector(const hs_database_t* db, const char* const* data, const unsigned* lengths,
                          unsigned count, unsigned /*flags*/, hs_scratch_t* scratch,
                          match_event_handler on_match, void* context) {
  if (data == nullptr || lengths == nullptr || scratch == nullptr) return HS_INVALID;
  if (const hs_error_t error = hs::check_mode(db, HS_MODE_VECTORED)) return error;
  if (std::find(data, data + count, nullptr) != data + count) return HS_INVALID;
  return hs::with_engine(scratch, *db, [&](Engine& engine) {
    std::array<Bytes, 16> few;
    std::vector<Bytes> many(count > few.size() ? count : 0);
    const std::span<Bytes> pieces(many.empty() ? few.data() : many.data(), count);
    for (unsigned i = 0; i < count; ++i) pieces[i] = bytes_of({data[i], lengths[i]});
    return engine.scan_vectored(db->image(), pieces, hs::sink_for(on_match, context));
  });
}
