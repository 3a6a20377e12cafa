/* Turns patterns into databases. libhs has these functions; libhs_runtime does not. */
#ifndef STATELANE_HS_COMPILE_H
#define STATELANE_HS_COMPILE_H

#include "hs_common.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The flags of one pattern. */
#define HS_FLAG_CASELESS 1
#define HS_FLAG_DOTALL 2         /* `.` matches a newline too */
#define HS_FLAG_MULTILINE 4      /* `^` and `$` hold at line ends */
#define HS_FLAG_SINGLEMATCH 8    /* report the id once a block or stream */
#define HS_FLAG_ALLOWEMPTY 16    /* accept a pattern that matches at every offset, such as `a*` */
#define HS_FLAG_UTF8 32          /* pattern and input are UTF-8 characters */
#define HS_FLAG_UCP 64           /* `\w`, `\d`, `\s`, `\b` and POSIX classes follow Unicode */
#define HS_FLAG_PREFILTER 128    /* false matches are acceptable */
#define HS_FLAG_SOM_LEFTMOST 256 /* report the leftmost start of each match */
#define HS_FLAG_COMBINATION 512  /* the text joins other patterns' ids: `(1 | 2) & !3` */
#define HS_FLAG_QUIET 1024       /* never reported; of use in a combination */

/* A database's mode is one of these. */
#define HS_MODE_BLOCK 1
#define HS_MODE_NOSTREAM HS_MODE_BLOCK
#define HS_MODE_STREAM 2
#define HS_MODE_VECTORED 4

/* HS_FLAG_SOM_LEFTMOST in a stream needs one of these in the mode. All three give exact starts. */
#define HS_MODE_SOM_HORIZON_LARGE (1U << 24)
#define HS_MODE_SOM_HORIZON_MEDIUM (1U << 25)
#define HS_MODE_SOM_HORIZON_SMALL (1U << 26)

typedef struct hs_compile_error {
  char* message;
  int expression; /* the index of the pattern at fault, or -1 */
} hs_compile_error_t;

/* Takes NULL too. */
hs_error_t hs_free_compile_error(hs_compile_error_t* error);

/* A compile checks it and is otherwise the same: instructions are chosen when scanning. */
typedef struct hs_platform_info {
  unsigned int tune;               /* one HS_TUNE_FAMILY_ */
  unsigned long long cpu_features; /* any of HS_CPU_FEATURES_ */
  unsigned long long reserved1;
  unsigned long long reserved2;
} hs_platform_info_t;

#define HS_CPU_FEATURES_AVX2 (1ULL << 2)
#define HS_CPU_FEATURES_AVX512 (1ULL << 3)
#define HS_CPU_FEATURES_AVX512VBMI (1ULL << 4)

#define HS_TUNE_FAMILY_GENERIC 0
#define HS_TUNE_FAMILY_SNB 1
#define HS_TUNE_FAMILY_IVB 2
#define HS_TUNE_FAMILY_HSW 3
#define HS_TUNE_FAMILY_SLM 4
#define HS_TUNE_FAMILY_BDW 5
#define HS_TUNE_FAMILY_SKL 6
#define HS_TUNE_FAMILY_SKX 7
#define HS_TUNE_FAMILY_GLM 8
#define HS_TUNE_FAMILY_ICL 9
#define HS_TUNE_FAMILY_ICX 10

/* Describes this machine. */
hs_error_t hs_populate_platform(hs_platform_info_t* platform);

/* Limits on the matches of one pattern. Each field counts only if its bit is in `flags`. */
typedef struct hs_expr_ext {
  unsigned long long flags;
  unsigned long long min_offset; /* of a match's end, inclusive */
  unsigned long long max_offset; /* likewise */
  unsigned long long min_length;
  unsigned edit_distance;    /* the most insertions, deletions and substitutions */
  unsigned hamming_distance; /* the most substitutions */
} hs_expr_ext_t;

#define HS_EXT_FLAG_MIN_OFFSET 1ULL
#define HS_EXT_FLAG_MAX_OFFSET 2ULL
#define HS_EXT_FLAG_MIN_LENGTH 4ULL
#define HS_EXT_FLAG_EDIT_DISTANCE 8ULL
#define HS_EXT_FLAG_HAMMING_DISTANCE 16ULL

/* Each compile sets `*db` and returns HS_SUCCESS, or sets `*error` and returns HS_COMPILER_ERROR;
 * the other becomes NULL. `platform`, the arrays `flags`, `ids` and `ext`, and any element of `ext`
 * may be NULL. An id that is not given is 0. */
hs_error_t hs_compile(const char* expression, unsigned int flags, unsigned int mode,
                      const hs_platform_info_t* platform, hs_database_t** db,
                      hs_compile_error_t** error);
hs_error_t hs_compile_multi(const char* const* expressions, const unsigned int* flags,
                            const unsigned int* ids, unsigned int elements, unsigned int mode,
                            const hs_platform_info_t* platform, hs_database_t** db,
                            hs_compile_error_t** error);
hs_error_t hs_compile_ext_multi(const char* const* expressions, const unsigned int* flags,
                                const unsigned int* ids, const hs_expr_ext_t* const* ext,
                                unsigned int elements, unsigned int mode,
                                const hs_platform_info_t* platform, hs_database_t** db,
                                hs_compile_error_t** error);

/* Fixed strings of any bytes. They take CASELESS, SINGLEMATCH and SOM_LEFTMOST. */
hs_error_t hs_compile_lit(const char* expression, unsigned int flags, size_t length,
                          unsigned int mode, const hs_platform_info_t* platform, hs_database_t** db,
                          hs_compile_error_t** error);
hs_error_t hs_compile_lit_multi(const char* const* expressions, const unsigned int* flags,
                                const unsigned int* ids, const size_t* lengths,
                                unsigned int elements, unsigned int mode,
                                const hs_platform_info_t* platform, hs_database_t** db,
                                hs_compile_error_t** error);

typedef struct hs_expr_info {
  unsigned int min_width;   /* no match has fewer bytes */
  unsigned int max_width;   /* nor more; UINT_MAX if there is no limit */
  char unordered_matches;   /* a match may wait on the bytes after it */
  char matches_at_eod;      /* a match may wait on the end of the input */
  char matches_only_at_eod; /* every match does */
} hs_expr_info_t;

/* `*info` comes from the misc allocator. The caller frees it. Errors are those of a compile. */
hs_error_t hs_expression_info(const char* expression, unsigned int flags, hs_expr_info_t** info,
                              hs_compile_error_t** error);
hs_error_t hs_expression_ext_info(const char* expression, unsigned int flags,
                                  const hs_expr_ext_t* ext, hs_expr_info_t** info,
                                  hs_compile_error_t** error);

#ifdef __cplusplus
}
#endif

#endif
