#include "hs/runtime/scratch.h"

#include <new>

#include "hs/runtime/allocators.h"

namespace statelane::hs {
namespace {

struct FreeScratch {
  void operator()(hs_scratch* scratch) const noexcept {
    std::destroy_at(scratch);
    Release{Use::scratch}(scratch);
  }
};
using OwnedScratch = std::unique_ptr<hs_scratch, FreeScratch>;

OwnedScratch make_scratch(const Engines& known) {
  Block block = allocate(Use::scratch, sizeof(hs_scratch));
  OwnedScratch scratch(new (block.get()) hs_scratch{.engines = known});
  static_cast<void>(block.release());
  return scratch;
}

}  // namespace
}  // namespace statelane::hs

namespace hs = statelane::hs;

hs_error_t hs_alloc_scratch(const hs_database_t* db, hs_scratch_t** scratch) {
  if (scratch == nullptr) return HS_INVALID;
  if (const hs_error_t error = hs::check_kind(db)) return error;
  return hs::guarded([&] {
    if (*scratch == nullptr) {
      hs::OwnedScratch fresh = hs::make_scratch({});
      fresh->engines.prepare(*db);
      *scratch = fresh.release();
    } else {
      if (const hs_error_t error = hs::check_idle(*scratch)) return error;
      (*scratch)->engines.prepare(*db);
    }
    return HS_SUCCESS;
  });
}

hs_error_t hs_clone_scratch(const hs_scratch_t* from, hs_scratch_t** to) {
  if (to == nullptr || !hs::is_scratch(from)) return HS_INVALID;
  *to = nullptr;
  return hs::guarded([&] {
    *to = hs::make_scratch(from->engines).release();
    return HS_SUCCESS;
  });
}

hs_error_t hs_scratch_size(const hs_scratch_t* scratch, size_t* size) {
  if (size == nullptr || !hs::is_scratch(scratch)) return HS_INVALID;
  *size = sizeof(hs_scratch) + scratch->engines.memory();
  return HS_SUCCESS;
}

hs_error_t hs_free_scratch(hs_scratch_t* scratch) {
  if (scratch == nullptr) return HS_SUCCESS;
  if (const hs_error_t error = hs::check_idle(scratch)) return error;
  hs::FreeScratch{}(scratch);
  return HS_SUCCESS;
}
