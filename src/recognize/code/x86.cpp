// x86-64, by the System V convention. A Block's arguments are rdi, rsi and rdx, and its result is
// eax and rdx. The working value is in eax, and rcx is scratch.

#include <asmjit/x86.h>

#include "recognize/code/asmjit_emitter.h"

namespace statelane::recognize {
namespace {

namespace x86 = asmjit::x86;

class X86Emitter final : public AsmJitEmitter<x86::Assembler, asmjit::Arch::kX64> {
 public:
  void read_unit(std::size_t unit_size) override {
    if (unit_size == 1) {
      out().movzx(x86::eax, x86::byte_ptr(x86::rsi));
    } else {
      out().mov(x86::eax, x86::dword_ptr(x86::rsi));
    }
    out().add(x86::rsi, unit_size);
  }

  void look_up_column() override { out().mov(x86::eax, x86::dword_ptr(x86::rdi, x86::rax, 2)); }

  void leave(State state) override {
    out().mov(x86::eax, state);
    out().mov(x86::rdx, x86::rsi);
    out().ret();
  }

  void jump(Label to) override { out().jmp(native(to)); }

  void jump_if_at_end(Label to) override {
    out().cmp(x86::rsi, x86::rdx);
    out().je(native(to));
  }

  void jump_if_within(u32 low, u32 high, bool outcome, Label to) override {
    if (low == high) {
      out().cmp(x86::eax, low);
      out().j(outcome ? x86::CondCode::kE : x86::CondCode::kNE, native(to));
      return;
    }
    if (low != 0) out().lea(x86::ecx, x86::ptr(x86::rax, -static_cast<std::int32_t>(low)));
    out().cmp(low != 0 ? x86::ecx : x86::eax, high - low);
    out().j(outcome ? x86::CondCode::kBE : x86::CondCode::kA, native(to));
  }

  void jump_if_in_mask(u64 mask, bool outcome, Label to) override {
    out().mov(x86::rcx, mask);
    out().bt(x86::rcx, x86::rax);
    out().j(outcome ? x86::CondCode::kC : x86::CondCode::kNC, native(to));
  }

  void jump_through(std::span<const Label> targets) override {
    const asmjit::Label table = out().newLabel();
    out().lea(x86::rcx, x86::ptr(table));
    out().movsxd(x86::rax, x86::dword_ptr(x86::rcx, x86::rax, 2));
    out().add(x86::rax, x86::rcx);
    out().jmp(x86::rax);
    // Keeps the processor from running ahead into the table.
    out().int3();
    embed_table(table, targets);
  }
};

}  // namespace

std::unique_ptr<Emitter> x86_emitter() { return std::make_unique<X86Emitter>(); }

}  // namespace statelane::recognize
