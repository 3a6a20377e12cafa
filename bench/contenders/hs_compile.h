// Compiles a job through the hs_* API, and keeps the result on disk.
#pragma once

#include <string>
#include <vector>

#include "bench/contenders/hs_library.h"
#include "bench/data/job.h"

namespace statelane::bench {

// The arguments of hs_compile_multi. They point into the job.
class HsSource {
 public:
  explicit HsSource(const Job& job);

  // The caller frees the database. Throws Refusal.
  [[nodiscard]] hs_database_t* compile(const HsLibrary& library) const;
  // Differs whenever the arguments do.
  [[nodiscard]] std::string description() const;

 private:
  std::vector<const char*> texts_;
  std::vector<unsigned> flags_;
  std::vector<unsigned> ids_;
  unsigned mode_;
};

struct StoredDatabase {
  double compile_seconds = 0;
  std::string serialized;
};

// From the `cache` folder if this library has compiled the same on this kind of CPU. Throws
// Refusal, which is remembered too.
[[nodiscard]] StoredDatabase compile_cached(const HsLibrary& library, const HsSource& source,
                                            const Path& cache);

}  // namespace statelane::bench
