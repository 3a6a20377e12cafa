/* What compiling and scanning share: error codes, databases and allocators. */
#ifndef STATELANE_HS_COMMON_H
#define STATELANE_HS_COMMON_H

#include <stdlib.h>

#define HS_CDECL

#ifdef __cplusplus
extern "C" {
#endif

typedef int hs_error_t;

#define HS_SUCCESS 0
#define HS_INVALID (-1)             /* a null, damaged or mismatched argument */
#define HS_NOMEM (-2)               /* an allocation failed */
#define HS_SCAN_TERMINATED (-3)     /* the callback stopped the scan */
#define HS_COMPILER_ERROR (-4)      /* the hs_compile_error_t tells why */
#define HS_DB_VERSION_ERROR (-5)    /* Hyperscan or a later Statelane made the database */
#define HS_DB_PLATFORM_ERROR (-6)   /* never returned: a database runs on any CPU */
#define HS_DB_MODE_ERROR (-7)       /* the database was compiled for another kind of scan */
#define HS_BAD_ALIGN (-8)           /* an address is not a multiple of 8 */
#define HS_BAD_ALLOC (-9)           /* an allocator gave such an address */
#define HS_SCRATCH_IN_USE (-10)     /* a call that has not returned holds the scratch */
#define HS_ARCH_ERROR (-11)         /* STATELANE_ISA names instructions that the CPU lacks */
#define HS_INSUFFICIENT_SPACE (-12) /* the caller's buffer is too small */
#define HS_UNKNOWN_ERROR (-13)      /* matches may be missing: a work limit, or a callback threw */

/* Compiled patterns. Never written, so threads share it and it may be mapped read-only. */
typedef struct hs_database hs_database_t;

/* Takes NULL too. */
hs_error_t hs_free_database(hs_database_t* db);
hs_error_t hs_database_size(const hs_database_t* db, size_t* size);
/* The bytes that hs_open_stream() allocates. */
hs_error_t hs_stream_size(const hs_database_t* db, size_t* size);
/* A line with the version and the mode, from the misc allocator. The caller frees it. */
hs_error_t hs_database_info(const hs_database_t* db, char** info);

/* `*bytes` comes from the misc allocator. The caller frees it. */
hs_error_t hs_serialize_database(const hs_database_t* db, char** bytes, size_t* length);
hs_error_t hs_deserialize_database(const char* bytes, size_t length, hs_database_t** db);
/* `db` is hs_serialized_database_size() bytes at a multiple of 8, and stays the caller's to free.
 * The result may be moved to any other such address. */
hs_error_t hs_deserialize_database_at(const char* bytes, size_t length, hs_database_t* db);
hs_error_t hs_serialized_database_size(const char* bytes, size_t length, size_t* size);
hs_error_t hs_serialized_database_info(const char* bytes, size_t length, char** info);

/* An allocator returns memory aligned as malloc() does, or NULL. */
typedef void* (*hs_alloc_t)(size_t size);
typedef void (*hs_free_t)(void* memory);

/* NULL means malloc() or free(). Set them before other threads use the library. */
hs_error_t hs_set_database_allocator(hs_alloc_t allocate, hs_free_t release);
hs_error_t hs_set_scratch_allocator(hs_alloc_t allocate, hs_free_t release);
hs_error_t hs_set_stream_allocator(hs_alloc_t allocate, hs_free_t release);
/* For compile errors, expression and database information, and serialized databases. */
hs_error_t hs_set_misc_allocator(hs_alloc_t allocate, hs_free_t release);
/* Sets all four. */
hs_error_t hs_set_allocator(hs_alloc_t allocate, hs_free_t release);

/* A static string: the version of the interface, then Statelane's own. */
const char* hs_version(void);
/* HS_SUCCESS or HS_ARCH_ERROR. */
hs_error_t hs_valid_platform(void);

#ifdef __cplusplus
}
#endif

#endif
