/* Scans blocks, vectors and streams. Every `flags` argument here is ignored. */
#ifndef STATELANE_HS_RUNTIME_H
#define STATELANE_HS_RUNTIME_H

#include "hs_common.h"

#ifdef __cplusplus
extern "C" {
#endif

/* What scanning writes to and learns. One call uses it at a time, so keep one for each thread. */
typedef struct hs_scratch hs_scratch_t;

/* Checks `db` and readies `*scratch` for it, or a new scratch if that is NULL. A scratch serves any
 * number of databases. After a failure `*scratch` is as it was. */
hs_error_t hs_alloc_scratch(const hs_database_t* db, hs_scratch_t** scratch);
hs_error_t hs_clone_scratch(const hs_scratch_t* from, hs_scratch_t** to);
/* The bytes that it holds now. */
hs_error_t hs_scratch_size(const hs_scratch_t* scratch, size_t* size);
/* Takes NULL too. */
hs_error_t hs_free_scratch(hs_scratch_t* scratch);

/* Receives a match, and returns non-zero to stop the scan. `to` is just past its last byte; `from`
 * is its start with HS_FLAG_SOM_LEFTMOST, else 0. NULL in its place drops the matches. */
typedef int (*match_event_handler)(unsigned int id, unsigned long long from, unsigned long long to,
                                   unsigned int flags, void* context);

/* Hyperscan's `from` for a start that it has lost. Statelane never passes it. */
#define HS_OFFSET_PAST_HORIZON (~0ULL)

/* For HS_MODE_BLOCK. */
hs_error_t hs_scan(const hs_database_t* db, const char* data, unsigned int length,
                   unsigned int flags, hs_scratch_t* scratch, match_event_handler on_match,
                   void* context);
/* For HS_MODE_VECTORED: scans `count` pieces as if they were one block. */
hs_error_t hs_scan_vector(const hs_database_t* db, const char* const* data,
                          const unsigned int* lengths, unsigned int count, unsigned int flags,
                          hs_scratch_t* scratch, match_event_handler on_match, void* context);

/* For HS_MODE_STREAM: the place of a scan in input that comes in pieces. Any scratch continues it.
 * Its database must outlive it. */
typedef struct hs_stream hs_stream_t;

hs_error_t hs_open_stream(const hs_database_t* db, unsigned int flags, hs_stream_t** stream);
/* A stream that was stopped returns HS_SCAN_TERMINATED until it is reset. */
hs_error_t hs_scan_stream(hs_stream_t* stream, const char* data, unsigned int length,
                          unsigned int flags, hs_scratch_t* scratch, match_event_handler on_match,
                          void* context);
hs_error_t hs_copy_stream(hs_stream_t** to, const hs_stream_t* from);

/* Writes a compact form. `*used` becomes its size, with HS_INSUFFICIENT_SPACE too; to ask for that
 * alone, pass NULL and 0. */
hs_error_t hs_compress_stream(const hs_stream_t* stream, char* buffer, size_t space, size_t* used);
/* HS_INVALID if the form is damaged or belongs to another database. */
hs_error_t hs_expand_stream(const hs_database_t* db, hs_stream_t** stream, const char* buffer,
                            size_t size);

/* These four first report the matches that waited for the end of the stream. Without a callback
 * they need no scratch. The first frees the stream, unless it refuses its arguments. */
hs_error_t hs_close_stream(hs_stream_t* stream, hs_scratch_t* scratch, match_event_handler on_match,
                           void* context);
hs_error_t hs_reset_stream(hs_stream_t* stream, unsigned int flags, hs_scratch_t* scratch,
                           match_event_handler on_match, void* context);
/* Both streams belong to one database. */
hs_error_t hs_reset_and_copy_stream(hs_stream_t* to, const hs_stream_t* from, hs_scratch_t* scratch,
                                    match_event_handler on_match, void* context);
hs_error_t hs_reset_and_expand_stream(hs_stream_t* to, const char* buffer, size_t size,
                                      hs_scratch_t* scratch, match_event_handler on_match,
                                      void* context);

#ifdef __cplusplus
}
#endif

#endif
