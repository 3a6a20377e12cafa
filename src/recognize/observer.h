// Hears of the memory that an algorithm touches and the branches that it takes, so that a model of
// a processor can count misses. Only what depends on the input or the automaton is reported: the
// walking loop's own code and variables stay in the cache, and loops of fixed length are predicted.
#pragma once

#include <vector>

#include "recognize/coding.h"

namespace statelane::recognize {

class Observer {
 public:
  // The branches of the algorithms' own loops. One in generated code is known by its offset.
  enum Site : u64 { hit = u64{1} << 32, strategy, core, in_range, call };

  virtual ~Observer() = default;

  // `array` is any address that identifies the array. Real addresses differ between runs, so the
  // observer places the arrays itself. A write is reported as a read.
  virtual void read(const void* array, std::size_t offset, std::size_t size) = 0;
  // A read that nothing waits for.
  virtual void prefetch(const void* array, std::size_t offset) = 0;
  virtual void execute(const void* code, std::size_t offset, std::size_t size) = 0;
  // Returns `taken`.
  virtual bool branch(u64 site, bool taken) = 0;
  // A jump or a call through a pointer.
  virtual void jump(u64 site, u64 target) = 0;

  template <class Item>
  void read_item(const std::vector<Item>& items, std::size_t index) {
    read(&items, index * sizeof(Item), sizeof(Item));
  }

  // The unit at `at`, in the input that begins at `input`.
  u32 read_unit(const Coding& coding, const u8* at) {
    read(this, static_cast<std::size_t>(at - input), coding.unit_size());
    return coding.wide() ? load<u32>(at) : *at;
  }
  u32 look_up_column(const Coding& coding, u32 unit) {
    if (coding.wide()) return unit;
    read(&coding, unit * sizeof(u32), sizeof(u32));
    return coding.column_of()[unit];
  }
  u32 read_column(const Coding& coding, const u8* at) {
    return look_up_column(coding, read_unit(coding, at));
  }

  const u8* input = nullptr;
};

}  // namespace statelane::recognize
