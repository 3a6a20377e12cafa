// Highway includes this file once for each instruction set.
#include "scan/kernels/kernels.h"

#define HWY_COMPILE_ALL_ATTAINABLE
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "scan/kernels/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "scan/kernels/bitmaps-inl.h"
#include "scan/kernels/distances-inl.h"
#include "scan/kernels/grams-inl.h"
#include "scan/kernels/nibbles-inl.h"
#include "scan/kernels/programs-inl.h"

HWY_BEFORE_NAMESPACE();
namespace statelane::scan::HWY_NAMESPACE {
namespace {

constexpr std::string_view name_of_target() {
  if (kLanes == 1) return "portable";
  if (HWY_TARGET == HWY_NEON) return "neon";
  if (kLanes == 16) return "sse4";
  return kLanes == 32 ? "avx2" : "avx512";
}

}  // namespace

inline constexpr Kernels kKernels{.name = name_of_target(),
                                  .probe_cost = 0.8F / kLanes,
                                  .members = members,
                                  .span = span,
                                  .span_back = span_back,
                                  .find_pair = find_pair,
                                  .run_length = run_length,
                                  .nibbles = nibbles,
                                  .grams = grams,
                                  .class_map = class_map,
                                  .shift_bits = shift_bits,
                                  .star_bits = star_bits,
                                  .count_string = count_string,
                                  .run_forward = run_program<false>,
                                  .run_backward = run_program<true>,
                                  .intersect = intersect,
                                  .rank = rank,
                                  .mismatch_starts = mismatch_starts,
                                  .edit_ends = edit_ends};

}  // namespace statelane::scan::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace statelane::scan {

std::span<const Kernels* const> available_kernels() {
  static const auto kAvailable = [] {
    std::pair<std::array<const Kernels*, 4>, std::size_t> list{};
    const auto offer = [&list](bool runs, const Kernels& kernels) {
      if (runs) list.first[list.second++] = &kernels;
    };
#if HWY_ARCH_X86
    // Highway can tell too, but its library spends milliseconds on a timer when it is loaded.
    const bool sse4 = __builtin_cpu_supports("sse4.2") && __builtin_cpu_supports("popcnt") &&
                      __builtin_cpu_supports("pclmul") && __builtin_cpu_supports("aes");
    const bool avx2 = sse4 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") &&
                      __builtin_cpu_supports("fma");
    const bool avx512 = avx2 && __builtin_cpu_supports("avx512bw") &&
                        __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq");
    offer(avx512, N_AVX3::kKernels);
    offer(avx2, N_AVX2::kKernels);
    offer(sse4, N_SSE4::kKernels);
#endif
#if HWY_TARGETS & HWY_NEON
    offer(true, N_NEON::kKernels);
#endif
#if HWY_TARGETS & HWY_EMU128
    offer(true, N_EMU128::kKernels);
#else
    offer(true, N_SCALAR::kKernels);
#endif
    return list;
  }();
  return {kAvailable.first.data(), kAvailable.second};
}

}  // namespace statelane::scan
#endif
