#include "bench/support/memory.h"

#include <malloc.h>

#include <fstream>
#include <stdexcept>
#include <string>

namespace statelane::bench {
namespace {

double status_bytes(const std::string& key) {
  std::ifstream status("/proc/self/status");
  for (std::string line; std::getline(status, line);) {
    if (line.starts_with(key)) return std::stod(line.substr(key.size())) * 1024;
  }
  throw std::runtime_error("/proc/self/status has no " + key);
}

}  // namespace

double allocated_bytes() {
  // Reading the file allocates and may grow the heap, so the second reading is the steady one.
  status_bytes("VmSize:");
  const double mapped = status_bytes("VmSize:");
  return mapped - static_cast<double>(mallinfo2().fordblks);
}

void forget_peak_memory() {
  malloc_trim(0);
  // Where the kernel will not reset its high-water mark, figures err on the high side.
  std::ofstream("/proc/self/clear_refs") << "5";
}

PeakMemory::PeakMemory() {
  forget_peak_memory();
  before_ = status_bytes("VmRSS:");
}

double PeakMemory::bytes() const { return status_bytes("VmHWM:") - before_; }

}  // namespace statelane::bench
