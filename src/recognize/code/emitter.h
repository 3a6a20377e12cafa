// The few operations that a hard-coded state needs, in one processor's instructions.
#pragma once

#include <memory>

#include "recognize/engine.h"

namespace statelane::recognize {

// Where a walk ended: in `state`, with the unit at `at` not yet read.
struct Stop {
  State state;
  const u8* at;
};

// Any state's code can be called as this. It uses no stack, and only the caller's scratch
// registers.
using Block = Stop (*)(const u32* column_of, const u8* at, const u8* end);

enum class Processor { x86_64, aarch64 };

// It has one working value: the unit just read, and later its column.
class Emitter {
 public:
  enum class Label : u32 {};

  virtual ~Emitter() = default;

  [[nodiscard]] virtual Label new_label() = 0;
  virtual void bind(Label label) = 0;
  [[nodiscard]] virtual std::size_t size() const = 0;

  virtual void read_unit(std::size_t unit_size) = 0;
  virtual void look_up_column() = 0;
  virtual void leave(State state) = 0;

  virtual void jump(Label to) = 0;
  virtual void jump_if_at_end(Label to) = 0;
  // These jump if the test gives `outcome`. Both ends are included; the value is under 64.
  virtual void jump_if_within(u32 low, u32 high, bool outcome, Label to) = 0;
  virtual void jump_if_in_mask(u64 mask, bool outcome, Label to) = 0;
  // To targets[value].
  virtual void jump_through(std::span<const Label> targets) = 0;

  // Appends the code, which works at any address that is a multiple of 4, and starts afresh.
  virtual void finish(std::vector<u8>& code) = 0;
};

[[nodiscard]] std::unique_ptr<Emitter> x86_emitter();
// `far` if the code may be over 1 MiB, which is all that a conditional branch spans.
[[nodiscard]] std::unique_ptr<Emitter> arm_emitter(bool far);

}  // namespace statelane::recognize
