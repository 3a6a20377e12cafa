// The state-transition part as gates and registers. It takes one step for each byte, and a gate's
// value in that step tells of the offset after the byte.
#pragma once

#include <bitset>
#include <map>
#include <unordered_map>
#include <vector>

#include "automata/list_numbers.h"
#include "automata/set_numbers.h"

namespace statelane::circuit {

// What may follow a byte: one of the 256, a newline that ends the packet, or the packet's end.
inline constexpr u32 kLastNewline = 256;
inline constexpr u32 kPacketEnd = 257;
inline constexpr u32 kFollowers = 258;
using Followers = std::bitset<kFollowers>;

// Some bits of a word.
struct Field {
  u32 offset = 0;
  u32 width = 0;

  [[nodiscard]] u32 end() const noexcept { return offset + width; }
};

struct Gate {
  enum class Kind : u8 {
    zero,
    one,
    first,    // the byte is a packet's first
    member,   // it is in classes[value]; in an unrolled netlist, `a` says which byte of the word
    follows,  // what follows it is in peeks[value]; `a` is as for `member`
    code,     // the `b` bits at `a` of the decoder's word equal `value`
    inverse,
    both,
    either,
    alias,  // of `a`; a finished netlist has none
    // These remember. All but a tap are cleared between packets: a shift register that fits in a
    // LUT has no reset, so a tap is used only where enough bytes are known to have passed.
    flip_flop,  // `a`, one step ago
    tap,        // `a`, `value` steps ago
    counted,    // `a` held in just the last `value` steps before this one, or in far more
    pending,    // `a` held at most `value` steps ago, and `b` from then until the last step
  };

  Kind kind = Kind::zero;
  u32 a = 0;
  u32 b = 0;
  u32 value = 0;

  [[nodiscard]] bool remembers() const noexcept { return kind >= Kind::flip_flop; }
  [[nodiscard]] bool has_operands() const noexcept { return kind >= Kind::inverse; }
  [[nodiscard]] bool combines() const noexcept { return has_operands() && !remembers(); }
};

// Invariant: a gate that combines comes after its operands. An unused operand is gate 0.
struct Netlist {
  static constexpr u32 kZero = 0;
  static constexpr u32 kOne = 1;

  std::vector<Gate> gates;
  std::vector<u32> outputs;
  std::vector<ByteSet> classes;
  std::vector<Followers> peeks;

  // Taps of one signal share a shift register, and counts of one signal a counter. For each such
  // signal, the largest value among its gates of that kind.
  [[nodiscard]] std::map<u32, u32> reach(Gate::Kind kind) const;
};

// Followers that no gate tells apart are one kind. The packet's end alone is kind 0.
struct FollowerKinds {
  FollowerKinds() = default;
  explicit FollowerKinds(const std::vector<Followers>& peeks);

  [[nodiscard]] u32 count() const noexcept { return static_cast<u32>(examples.size()); }
  [[nodiscard]] u32 bits() const noexcept { return std::bit_width(count() - 1); }
  // Otherwise a byte need not wait for the next.
  [[nodiscard]] bool needs_next_byte() const noexcept { return count() > 2; }

  std::array<u32, kFollowers> kind_of{};
  std::vector<u32> examples;  // a follower of each kind
};

// Folds constants, and makes equal gates one.
class NetlistBuilder {
 public:
  NetlistBuilder();

  u32 add(const Gate& gate);
  u32 member(const ByteSet& set);
  u32 follows(const Followers& followers);
  u32 code(const Field& field, u32 value);
  u32 inverse(u32 a);
  u32 both(u32 a, u32 b);
  u32 either(u32 a, u32 b);
  u32 flip_flop(u32 a);
  u32 tap(u32 a, u32 steps);
  // A signal that is used before it is defined. It may depend on itself only through a register.
  u32 open_alias();
  void close_alias(u32 alias, u32 a) { gates_[alias].a = a; }

  // Keeps what the outputs depend on.
  [[nodiscard]] Netlist finish(const std::vector<u32>& outputs) const;

 private:
  std::vector<Gate> gates_;
  automata::SetNumbers classes_;
  std::vector<Followers> peeks_;
  automata::ListNumbers<u32> gate_numbers_;
  std::unordered_map<Followers, u32> peek_numbers_;
};

}  // namespace statelane::circuit
