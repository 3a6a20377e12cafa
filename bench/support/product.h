// The frame of a benchmark under bench/products.
#pragma once

#include <functional>
#include <string_view>
#include <vector>

#include "bench/support/files.h"
#include "bench/support/table.h"

namespace statelane::bench {

struct Folders {
  Path build;
  Path shared;
};

// Its table is published as it is, at `<!-- csv: NAME -->`. It throws if results differ.
struct Measurement {
  std::string_view name;
  std::function<Table(const Folders&)> measure;
};

// Takes the measurements that the arguments name, or all. Returns the exit status.
[[nodiscard]] int run_product(int argc, char** argv, const std::vector<Measurement>& measurements);

}  // namespace statelane::bench
