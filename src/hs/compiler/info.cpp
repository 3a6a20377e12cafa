// The functions that describe an expression, or the machine.
#include <algorithm>
#include <climits>
#include <cstring>
#include <new>

#include "hs/compiler/endings.h"
#include "hs/compiler/errors.h"
#include "hs/compiler/expression.h"
#include "hs/runtime/allocators.h"
#include "scan/database/distance.h"

namespace statelane::hs {
namespace {

hs_expr_info_t info_of(const Expression& expression) {
  const Pattern pattern = pattern_of(expression);
  if (has(pattern.flags, Flags::combination)) throw Refusal("a combination has no widths");
  syntax::Forest forest;
  const syntax::Parsed parsed = parse_expression(pattern, forest);
  const syntax::Facts facts = scan::facts_of(pattern, forest.trees(), parsed);
  check_bounds(pattern, facts);
  const Endings endings =
      endings_of(forest.trees(), parsed.root, has(pattern.flags, Flags::prefilter));
  const auto width = [](u64 bytes) {
    return static_cast<unsigned>(std::min<u64>(bytes, UINT_MAX));
  };
  return {.min_width = width(std::max<u64>(facts.min_width, pattern.min_length)),
          .max_width = width(std::min<u64>(facts.max_width, pattern.max_offset)),
          .unordered_matches = static_cast<char>(endings.unordered),
          .matches_at_eod = static_cast<char>(endings.at_end),
          .matches_only_at_eod = static_cast<char>(endings.only_at_end)};
}

u64 cpu_features() {
  u64 features = 0;
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2")) features |= HS_CPU_FEATURES_AVX2;
  if (__builtin_cpu_supports("avx512bw")) features |= HS_CPU_FEATURES_AVX512;
  if (__builtin_cpu_supports("avx512vbmi")) features |= HS_CPU_FEATURES_AVX512VBMI;
#endif
  return features;
}

}  // namespace
}  // namespace statelane::hs

namespace hs = statelane::hs;

hs_error_t hs_expression_ext_info(const char* expression, unsigned flags, const hs_expr_ext_t* ext,
                                  hs_expr_info_t** info, hs_compile_error_t** error) {
  return hs::compiling(info, error, [&] {
    const hs_expr_info_t found = hs::info_of({.text = expression, .flags = flags, .ext = ext});
    return new (hs::allocate(hs::Use::misc, sizeof found).release()) hs_expr_info_t(found);
  });
}

hs_error_t hs_expression_info(const char* expression, unsigned flags, hs_expr_info_t** info,
                              hs_compile_error_t** error) {
  return hs_expression_ext_info(expression, flags, nullptr, info, error);
}

hs_error_t hs_populate_platform(hs_platform_info_t* platform) {
  if (platform == nullptr) return HS_INVALID;
  // Clients store and compare its bytes, padding included.
  std::memset(platform, 0, sizeof *platform);
  platform->cpu_features = hs::cpu_features();
  return HS_SUCCESS;
}
