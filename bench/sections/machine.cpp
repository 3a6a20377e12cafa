// What ran the figures, and the limits that it sets on any scanner.
#include <cstring>

#include "bench/data/generate.h"
#include "bench/sections/sections.h"
#include "bench/support/clock.h"
#include "bench/support/cpu.h"
#include "statelane/version.h"

namespace statelane::bench {
namespace {

// Makes the compiler compute a value, and forget what it knew of it.
template <class Value>
void hide(Value& value) {
  asm volatile("" : "+r"(value) : : "memory");
}

// Millions of `units` a second, in the best of a few runs.
template <class Work>
double best_rate(std::size_t units, Work work) {
  double best = 0;
  for (int run = 0; run < 5; ++run) {
    const Stopwatch watch;
    work();
    best = std::max(best, static_cast<double>(units) / kMega / watch.seconds());
  }
  return best;
}

double memory_read_speed() {
  const std::string beyond_caches(std::size_t{512} << 20, 'a');
  return best_rate(beyond_caches.size(), [&] {
    const char* bytes = beyond_caches.data();
    hide(bytes);
    const void* found = std::memchr(bytes, 'b', beyond_caches.size());
    hide(found);
  });
}

// One automaton whose table lies in the first cache: each byte waits for the load before it.
double dependent_load_speed() {
  Dice dice(10);
  std::array<std::array<u8, 64>, 256> columns{};
  for (auto& column : columns) {
    for (u8& next : column) next = static_cast<u8>(dice.below(column.size()));
  }
  const std::string text = dice.string(kLetters, 8 << 20);
  return best_rate(text.size(), [&] {
    std::size_t state = 0;
    for (const u8 byte : bytes_of(text)) {
      const u8* column = columns[byte].data();
      hide(column);
      state = column[state];
    }
    hide(state);
  });
}

// Hyperscan chooses for itself, whatever STATELANE_ISA says.
const char* instructions_of(const HsLibrary& library) {
  hs_platform_info_t platform{};
  check_hs(library.populate_platform(&platform), "hs_populate_platform");
  if ((platform.cpu_features & HS_CPU_FEATURES_AVX512VBMI) != 0) return "AVX-512 with VBMI";
  if ((platform.cpu_features & HS_CPU_FEATURES_AVX512) != 0) return "AVX-512 without VBMI";
  return (platform.cpu_features & HS_CPU_FEATURES_AVX2) != 0 ? "AVX2" : "128-bit vectors";
}

}  // namespace

// Virtual machines often hide the cycle counter. An addition that waits for another takes a cycle.
double megahertz() {
  constexpr std::size_t kAdditions = 100'000'000;
  return best_rate(kAdditions, [] {
    u64 sum = 0;
    u64 step = 1;
    hide(step);
#pragma GCC unroll 16
    for (std::size_t i = 0; i < kAdditions; ++i) hide(sum += step);
  });
}

Table measure_machine(Bench& bench) {
  Table table{{"fact", 20}, {"value", 32}};
  table.add({"cpu", cpu_name()});
  table.add({"MHz", megahertz()});
  table.add({"memory_read_MB/s", memory_read_speed()});
  table.add({"dependent_load_MB/s", dependent_load_speed()});
  table.add({"statelane", version()});
  table.add({"hyperscan", split(bench.hyperscan().version(), ' ').at(0)});
  table.add({"hyperscan_isa", instructions_of(bench.hyperscan())});
  table.add({"inputs", bench.corpus().is_generated() ? "generated" : "real"});
  return table;
}

}  // namespace statelane::bench
