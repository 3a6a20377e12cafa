// A hs_stream_t: its database's address, then a StreamState, in one block.
#include <algorithm>
#include <new>

#include "hs/runtime/allocators.h"
#include "hs/runtime/scratch.h"

struct hs_stream {
  using State = statelane::scan::StreamState;

  const hs_database* db;

  [[nodiscard]] State& state() noexcept {
    return *std::launder(reinterpret_cast<State*>(this + 1));
  }
  [[nodiscard]] const State& state() const noexcept {
    return *std::launder(reinterpret_cast<const State*>(this + 1));
  }
};

namespace statelane::hs {
namespace {

struct FreeStream {
  void operator()(hs_stream* stream) const noexcept {
    std::destroy_at(&stream->state());
    Release{Use::stream}(stream);
  }
};
using OwnedStream = std::unique_ptr<hs_stream, FreeStream>;

std::size_t stream_size(const hs_database& db) {
  return sizeof(hs_stream) + scan::StreamState::size_for(db.image());
}

OwnedStream make_stream(const hs_database& db) {
  auto* stream = new (allocate(Use::stream, stream_size(db)).release()) hs_stream{&db};
  scan::StreamState::create(db.image(), stream + 1);
  return OwnedStream(stream);
}

bool is_stream(const hs_stream* stream) { return stream != nullptr && stream->db != nullptr; }

// Checks the arguments of a call that ends a stream.
hs_error_t check_ending(const hs_stream* stream, const hs_scratch* scratch,
                        match_event_handler on_match) {
  if (!is_stream(stream)) return HS_INVALID;
  return on_match != nullptr ? check_idle(scratch) : HS_SUCCESS;
}

// Reports what waited for the end, and resets the stream. A callback that stops is no error here.
hs_error_t end_stream(hs_stream* stream, hs_scratch* scratch, match_event_handler on_match,
                      void* context) {
  if (const hs_error_t error = check_ending(stream, scratch, on_match)) return error;
  const scan::Image image = stream->db->image();
  if (on_match == nullptr) {
    stream->state().reset(image);
    return HS_SUCCESS;
  }
  return with_engine(scratch, *stream->db, [&](scan::Engine& engine) {
    engine.close(image, stream->state(), {on_match, context});
    return Next::proceed;
  });
}

}  // namespace
}  // namespace statelane::hs

namespace hs = statelane::hs;
using statelane::bytes_of;

hs_error_t hs_stream_size(const hs_database_t* db, size_t* size) {
  if (size == nullptr) return HS_INVALID;
  if (const hs_error_t error = hs::check_mode(db, HS_MODE_STREAM)) return error;
  *size = hs::stream_size(*db);
  return HS_SUCCESS;
}

hs_error_t hs_open_stream(const hs_database_t* db, unsigned /*flags*/, hs_stream_t** stream) {
  if (stream == nullptr) return HS_INVALID;
  *stream = nullptr;
  if (const hs_error_t error = hs::check_mode(db, HS_MODE_STREAM)) return error;
  return hs::guarded([&] {
    *stream = hs::make_stream(*db).release();
    return HS_SUCCESS;
  });
}

hs_error_t hs_scan_stream(hs_stream_t* stream, const char* data, unsigned length,
                          unsigned /*flags*/, hs_scratch_t* scratch, match_event_handler on_match,
                          void* context) {
  if (!hs::is_stream(stream) || data == nullptr) return HS_INVALID;
  return hs::with_engine(scratch, *stream->db, [&](statelane::scan::Engine& engine) {
    return engine.write(stream->db->image(), stream->state(), bytes_of({data, length}),
                        hs::sink_for(on_match, context));
  });
}

hs_error_t hs_close_stream(hs_stream_t* stream, hs_scratch_t* scratch, match_event_handler on_match,
                           void* context) {
  if (const hs_error_t error = hs::check_ending(stream, scratch, on_match)) return error;
  const hs::OwnedStream owned(stream);
  return on_match != nullptr ? hs::end_stream(stream, scratch, on_match, context) : HS_SUCCESS;
}

hs_error_t hs_reset_stream(hs_stream_t* stream, unsigned /*flags*/, hs_scratch_t* scratch,
                           match_event_handler on_match, void* context) {
  return hs::end_stream(stream, scratch, on_match, context);
}

hs_error_t hs_copy_stream(hs_stream_t** to, const hs_stream_t* from) {
  if (to == nullptr) return HS_INVALID;
  *to = nullptr;
  if (!hs::is_stream(from)) return HS_INVALID;
  return hs::guarded([&] {
    hs::OwnedStream copy = hs::make_stream(*from->db);
    copy->state().assign(from->db->image(), from->state());
    *to = copy.release();
    return HS_SUCCESS;
  });
}

hs_error_t hs_reset_and_copy_stream(hs_stream_t* to, const hs_stream_t* from, hs_scratch_t* scratch,
                                    match_event_handler on_match, void* context) {
  if (to == nullptr || from == nullptr || to == from || to->db != from->db) return HS_INVALID;
  if (const hs_error_t error = hs::end_stream(to, scratch, on_match, context)) return error;
  return hs::guarded([&] {
    to->state().assign(from->db->image(), from->state());
    return HS_SUCCESS;
  });
}

hs_error_t hs_compress_stream(const hs_stream_t* stream, char* buffer, size_t space, size_t* used) {
  if (!hs::is_stream(stream) || used == nullptr || (buffer == nullptr && space != 0)) {
    return HS_INVALID;
  }
  return hs::guarded([&] {
    const auto compressed = stream->state().compress(stream->db->image());
    *used = compressed.size();
    if (space < compressed.size()) return HS_INSUFFICIENT_SPACE;
    std::copy(compressed.begin(), compressed.end(), buffer);
    return HS_SUCCESS;
  });
}

hs_error_t hs_expand_stream(const hs_database_t* db, hs_stream_t** stream, const char* buffer,
                            size_t size) {
  if (stream == nullptr) return HS_INVALID;
  *stream = nullptr;
  if (buffer == nullptr) return HS_INVALID;
  if (const hs_error_t error = hs::check_mode(db, HS_MODE_STREAM)) return error;
  return hs::guarded([&] {
    hs::OwnedStream expanded = hs::make_stream(*db);
    expanded->state().expand(db->image(), bytes_of({buffer, size}));
    *stream = expanded.release();
    return HS_SUCCESS;
  });
}

hs_error_t hs_reset_and_expand_stream(hs_stream_t* to, const char* buffer, size_t size,
                                      hs_scratch_t* scratch, match_event_handler on_match,
                                      void* context) {
  if (buffer == nullptr) return HS_INVALID;
  if (const hs_error_t error = hs::end_stream(to, scratch, on_match, context)) return error;
  return hs::guarded([&] {
    to->state().expand(to->db->image(), bytes_of({buffer, size}));
    return HS_SUCCESS;
  });
}
