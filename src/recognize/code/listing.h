// A record of generated code that can be interpreted, to tell an Observer which bytes the real code
// executes and which branches it takes. It is made by listening to the emitter, so it has the real
// offsets on any processor.
#pragma once

#include "recognize/code/emitter.h"

namespace statelane::recognize {

class CodeListing {
 public:
  // Returns an emitter that passes everything on to `real`, and records it here.
  [[nodiscard]] std::unique_ptr<Emitter> record(std::unique_ptr<Emitter> real);

  // Where the code stands in memory: the block that was written at `written` now lies at `placed`
  // in `memory`.
  struct Entry {
    const void* memory;
    u32 written;
    std::size_t placed;
  };

  // Does what calling that block does.
  [[nodiscard]] Stop run(const Entry& entry, const Coding& coding, const u8* at, const u8* end,
                         Observer& observer) const;

 private:
  class Recorder;

  // One call of the emitter.
  struct Step {
    enum class Kind : u8 {
      read_unit,
      look_up,
      leave,
      jump,
      if_at_end,
      if_within,
      if_in_mask,
      table
    };

    Kind kind = Kind::leave;
    bool outcome = true;  // of the test that jumps
    u32 size = 0;         // of its instructions, without a table
    u32 offset = 0;
    u32 target = 0;   // a step; for a table, its first entry in `tables_`
    u64 operand = 0;  // a state, a mask, or the two ends of a range
  };

  std::vector<Step> steps_;  // by offset
  std::vector<u32> tables_;  // the steps that their entries lead to
};

}  // namespace statelane::recognize
