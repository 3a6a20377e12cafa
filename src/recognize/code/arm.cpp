// AArch64. A Block's arguments are x0, x1 and x2, and its result is w0 and x1. The working value is
// in w3, and x4 and x5 are scratch.

#include <asmjit/arm.h>
#include <asmjit/arm/a64assembler.h>

#include "recognize/code/asmjit_emitter.h"

namespace statelane::recognize {
namespace {

namespace a64 = asmjit::a64;

class ArmEmitter final : public AsmJitEmitter<a64::Assembler, asmjit::Arch::kAArch64> {
 public:
  explicit ArmEmitter(bool far) : far_(far) {}

  void read_unit(std::size_t unit_size) override {
    if (unit_size == 1) {
      out().ldrb(a64::w3, a64::ptr_post(a64::x1, 1));
    } else {
      out().ldr(a64::w3, a64::ptr_post(a64::x1, 4));
    }
  }

  void look_up_column() override { out().ldr(a64::w3, a64::ptr(a64::x0, a64::x3, a64::lsl(2))); }

  void leave(State state) override {
    out().mov(a64::w0, static_cast<u32>(state));
    out().ret(a64::x30);
  }

  void jump(Label to) override { out().b(native(to)); }

  void jump_if_at_end(Label to) override {
    out().cmp(a64::x1, a64::x2);
    branch(Condition::kEQ, true, to);
  }

  void jump_if_within(u32 low, u32 high, bool outcome, Label to) override {
    if (high <= kLargestImmediate) {
      out().sub(a64::w4, a64::w3, low);
      out().cmp(a64::w4, high - low);
    } else {
      out().mov(a64::w4, low);
      out().mov(a64::w5, high - low);
      out().sub(a64::w4, a64::w3, a64::w4);
      out().cmp(a64::w4, a64::w5);
    }
    branch(Condition::kLS, outcome, to);
  }

  void jump_if_in_mask(u64 mask, bool outcome, Label to) override {
    out().mov(a64::x4, mask);
    out().lsr(a64::x4, a64::x4, a64::x3);
    out().tst(a64::x4, 1);
    branch(Condition::kNE, outcome, to);
  }

  void jump_through(std::span<const Label> targets) override {
    const asmjit::Label table = out().newLabel();
    out().adr(a64::x4, table);
    out().ldrsw(a64::x5, a64::ptr(a64::x4, a64::x3, a64::lsl(2)));
    out().add(a64::x4, a64::x4, a64::x5);
    out().br(a64::x4);
    embed_table(table, targets);
  }

 private:
  using Condition = asmjit::arm::CondCode;
  static constexpr u32 kLargestImmediate = 4095;

  void branch(Condition condition, bool outcome, Label to) {
    const Condition opposite = asmjit::arm::negateCond(condition);
    if (!far_) {
      out().b(outcome ? condition : opposite, native(to));
      return;
    }
    const asmjit::Label skip = out().newLabel();
    out().b(outcome ? opposite : condition, skip);
    out().b(native(to));
    out().bind(skip);
  }

  bool far_;
};

}  // namespace

std::unique_ptr<Emitter> arm_emitter(bool far) { return std::make_unique<ArmEmitter>(far); }

}  // namespace statelane::recognize
