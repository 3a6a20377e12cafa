// A deterministic model of a processor's caches and branch predictor. A recognizer tells it of each
// read and branch, and it counts the misses. The same run gives the same counts every time.
//
// A cache is a number of sets, each of which keeps its most recently used lines. A read that misses
// level 1 goes on to level 2, and so on. For example, an 8 KiB cache of 4 ways and 64-byte lines
// has 32 sets, so reading five addresses 2 KiB apart in turn misses every time.
//
// These are the rules of cachegrind, which the tests compare it with. Like cachegrind, it leaves
// out the processor's own prefetching and the TLB, and does not know that misses can overlap.
#pragma once

#include <memory>
#include <optional>
#include <utility>

#include "experiments/machine.h"
#include "recognize/registry.h"

namespace statelane::experiments {

struct MissCounts {
  u64 code = 0;               // in level 1
  std::array<u64, 3> data{};  // by level; the last two count code too
  u64 branches = 0;
};

class CacheModel {
 public:
  explicit CacheModel(const CacheShape& shape);

  // Returns whether it held the address. Afterwards it does.
  bool access(u64 address);

 private:
  CacheShape shape_;
  u64 sets_;
  std::vector<u64> lines_;  // by set, the most recently used first
};

class ProcessorModel final : public recognize::Observer {
 public:
  explicit ProcessorModel(const ProcessorShape& shape);

  void read(const void* array, std::size_t offset, std::size_t size) override;
  void prefetch(const void* array, std::size_t offset) override;
  void execute(const void* code, std::size_t offset, std::size_t size) override;
  bool branch(u64 site, bool taken) override;
  void jump(u64 site, u64 target) override;

  // Those since the last call.
  MissCounts take_counts() { return std::exchange(counts_, {}); }
  // A new recognizer's arrays take the addresses of the old one's, as when memory is reused. The
  // caches stay as they are, and the predictor forgets.
  void begin_recognizer();

 private:
  [[nodiscard]] u64 address_of(const void* array);
  void access(u64 address, std::size_t size, CacheModel& first_level, u64& first_misses);

  ProcessorShape shape_;
  CacheModel code_;
  std::array<CacheModel, 3> data_;
  std::vector<const void*> arrays_;  // in the order in which they were first used
  std::vector<u8> counters_;
  std::vector<u64> targets_;
  u64 outcomes_ = 0;  // a bit for each of the last branches
  u64 path_ = 0;      // 16 bits for each of the last jumps
  MissCounts counts_;
};

// A recognizer that runs on a model.
class ModelledRecognizer {
 public:
  // The automaton and the model must outlive it. Throws Error.
  ModelledRecognizer(const Automaton& automaton, const std::string& algorithm,
                     const std::optional<StateOrder>& order, ProcessorModel& model);

  // The strings lie in one text, the first at its start. Returns how many were accepted.
  std::size_t run(std::span<const std::string_view> strings);

 private:
  recognize::Coding coding_;
  std::unique_ptr<recognize::Engine> engine_;
  ProcessorModel& model_;
};

}  // namespace statelane::experiments
