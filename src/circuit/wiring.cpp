// Each state becomes a signal that is on while the state is active. A state that reads `b` after
// the state s is "s was on one step ago, and this byte is b": a flip-flop and an AND gate. A state
// that reads a string of p bytes is "s was on p steps ago, and the string ends here".
//
// A packet of n bytes has n + 1 offsets, but gets only n steps. So each state has a second signal
// for offset 0, which is worked out in the first byte's step. For most states it is constant.

#include "circuit/wiring.h"

#include <fmt/core.h>

#include "statelane/error.h"
#include "syntax/assertion.h"

namespace statelane::circuit {
namespace {

using syntax::Side;

struct Activity {
  u32 now = Netlist::kZero;       // after this step's byte
  u32 at_start = Netlist::kZero;  // before it, given that it is the first
};

template <class Test>
Followers followers_where(Test test) {
  Followers followers;
  for (u32 byte = 0; byte < 256; ++byte) followers[byte] = test(syntax::kSideOf[byte]);
  followers[kLastNewline] = test(Side::last_newline);
  followers[kPacketEnd] = test(Side::edge);
  return followers;
}

class Wirer {
 public:
  // Without `codes`, it uses only flip-flops.
  Wirer(const Automaton& automaton, const std::vector<Code>* codes, bool fold_case, bool counters)
      : automaton_(automaton), codes_(codes), fold_case_(fold_case), counters_(counters) {}

  Netlist wire() {
    const std::vector<State>& states = automaton_.states();
    const std::vector<bool> live = automaton_.live();
    activity_.resize(states.size());
    for (u32 number = 0; number < states.size(); ++number) {
      if (live[number]) activity_[number] = activity_of(states[number]);
    }
    for (u32 number = 0; number < states.size(); ++number) {
      if (live[number] && states[number].kind == State::Kind::feedback) {
        net_.close_alias(activity_[number].now, activity_[states[number].from].now);
      }
    }
    std::vector<u32> outputs;
    outputs.reserve(automaton_.accepting.size());
    for (const u32 state : automaton_.accepting) outputs.push_back(activity_[state].now);
    return net_.finish(outputs);
  }

 private:
  // Up to here, a flip-flop for each byte is smaller than a counter.
  static constexpr u32 kMostUnrolled = 4;

  Activity activity_of(const State& state) {
    const Activity from = activity_[state.from];
    const Activity other = activity_[state.other];
    switch (state.kind) {
      case State::Kind::never:
        return {};
      case State::Kind::always:
        return {Netlist::kOne, Netlist::kOne};
      case State::Kind::byte:
        return {net_.both(before(from), member(state))};
      case State::Kind::loop:
        return {loop(from, member(state))};
      case State::Kind::up_to:
        return {up_to(from, member(state), state.count)};
      case State::Kind::run:
        return {net_.both(before(from, state.count), streak(member(state), state.count))};
      case State::Kind::string:
        return {
            net_.both(before(from, automaton_.strings[state.label].size()), found(state.label))};
      case State::Kind::either:
        return {net_.either(from.now, other.now), net_.either(from.at_start, other.at_start)};
      case State::Kind::both:
        return {net_.both(from.now, other.now), net_.both(from.at_start, other.at_start)};
      case State::Kind::negation:
        return {net_.inverse(from.now), net_.inverse(from.at_start)};
      case State::Kind::assertion:
        return assertion(static_cast<syntax::Assertion>(state.label));
      case State::Kind::peek:
        return peek(automaton_.sets()[state.label]);
      case State::Kind::feedback:
        return {net_.open_alias()};
    }
    return {};
  }

  u32 member(const State& state) { return net_.member(automaton_.sets()[state.label]); }

  // Whether it was active that many bytes ago, if the packet has had so many.
  u32 before(const Activity& activity, u32 bytes = 1) {
    const u32 first = net_.add({Gate::Kind::first});
    if (activity.now == Netlist::kOne) {
      return net_.tap(net_.either(net_.inverse(first), activity.at_start), bytes - 1);
    }
    const u32 started = net_.both(first, activity.at_start);
    return net_.tap(net_.either(net_.flip_flop(activity.now), started), bytes - 1);
  }

  u32 loop(const Activity& from, u32 member) {
    const u32 self = net_.open_alias();
    net_.close_alias(self, net_.both(before({net_.either(from.now, self), from.at_start}), member));
    return self;
  }

  // Of several entries into the run, the latest has the most bytes left, so one counter does.
  u32 up_to(Activity from, u32 member, u32 count) {
    if (codes_ == nullptr || count <= kMostUnrolled) return unrolled(from, member, count);
    if (!counters_) return window(net_.both(before(from), member), member, count).entered;
    const u32 self = net_.open_alias();
    const u32 entered = before(from);
    const u32 pending = net_.add({Gate::Kind::pending, entered, self, count - 1});
    net_.close_alias(self, net_.both(net_.either(entered, pending), member));
    return self;
  }

  // What is true of the last so many bytes.
  struct Window {
    u32 unbroken;  // all are members, and none is a packet's first
    u32 entered;   // `entry` held at one of them, and all after it are such members
  };

  // A window is two shorter ones, of which the older comes from a shift register. So its length
  // doubles with each level of gates. The older half counts only if the newer is unbroken, which
  // keeps the bits of an earlier packet out.
  Window window(u32 entry, u32 member, u32 count) {
    Window last{net_.both(member, net_.inverse(net_.add({Gate::Kind::first}))), entry};
    for (u32 size = 1; size < count;) {
      const u32 age = std::min(size, count - size);
      // The halves may overlap, so the newer one that guards is just `age` long.
      const u32 guard = age == size ? last.unbroken : window(Netlist::kZero, member, age).unbroken;
      last = {net_.both(guard, net_.tap(last.unbroken, age)),
              net_.either(last.entered, net_.both(guard, net_.tap(last.entered, age)))};
      size += age;
    }
    return last;
  }

  u32 unrolled(Activity from, u32 member, u32 count) {
    unrolled_ += count;
    if (unrolled_ > kMaxStates) {
      throw Error(fmt::format("the NFA of these rules would pass {} states", kMaxStates));
    }
    u32 any = Netlist::kZero;
    for (u32 round = 0; round < count; ++round) {
      from = {net_.both(before(from), member)};
      any = net_.either(any, from.now);
    }
    return any;
  }

  // The last `count` bytes are members. It stays so while they come, so the counter may wrap.
  u32 streak(u32 member, u32 count) {
    if (!counters_) {
      return net_.both(window(Netlist::kZero, member, count - 1).unbroken,
                       net_.tap(member, count - 1));
    }
    const auto [known, fresh] = streaks_.try_emplace({member, count});
    if (!fresh) return known->second;
    const u32 self = net_.open_alias();
    const u32 reached = net_.add({.kind = Gate::Kind::counted, .a = member, .value = count - 1});
    net_.close_alias(self, net_.both(net_.either(net_.flip_flop(self), reached), member));
    return known->second = self;
  }

  u32 found(u32 string) {
    const Code& code = (*codes_)[string];
    const u32 announced = net_.code(code.field, code.value);
    if (!fold_case_) return announced;
    const auto labels = automaton_.strings[string];
    u32 cases = Netlist::kOne;
    for (u32 age = 0; age < labels.size(); ++age) {
      cases = net_.both(cases, has_case(automaton_.sets()[labels[labels.size() - 1 - age]], age));
    }
    return net_.both(announced, cases);
  }

  // Of a byte that is known to be in the set, but for its case. Nearly all share one history.
  u32 has_case(const ByteSet& set, u32 age) {
    if (set == folded(set)) return Netlist::kOne;
    const u32 upper = net_.tap(net_.member(kUpperCase), age);
    if (set == (folded(set) & kUpperCase)) return upper;
    if (set == (folded(set) & ~kUpperCase)) return net_.inverse(upper);
    return net_.tap(net_.member(set), age);
  }

  Activity peek(const ByteSet& set) {
    Followers followers;
    set.for_each([&](u8 byte) { followers[byte] = true; });
    followers[kLastNewline] = set.has('\n');
    return {net_.follows(followers), net_.member(set)};
  }

  Activity assertion(syntax::Assertion kind) {
    const auto allowed_after = [kind](Side side) {
      return followers_where([&](Side next) { return syntax::holds(kind, side, next); });
    };
    Activity activity{.at_start = begins_with(allowed_after(Side::edge))};
    for (ByteSet rest = ByteSet::all(); !rest.empty();) {
      const Followers followers = allowed_after(syntax::kSideOf[rest.front()]);
      ByteSet alike;
      rest.for_each([&](u8 byte) {
        if (allowed_after(syntax::kSideOf[byte]) == followers) alike.add(byte);
      });
      const u32 member = net_.member(alike);
      activity.now = net_.either(activity.now, net_.both(member, net_.follows(followers)));
      rest &= ~alike;
    }
    return activity;
  }

  // This step's byte is one of them. No assertion allows a newline but not the last one.
  u32 begins_with(const Followers& followers) {
    ByteSet set;
    for (u32 byte = 0; byte < 256; ++byte) {
      if (followers[byte]) set.add(byte);
    }
    const u32 member = net_.member(set);
    if (!followers[kLastNewline] || followers['\n']) return member;
    const u32 last = net_.follows(Followers().set(kPacketEnd));
    return net_.either(member, net_.both(last, net_.member(ByteSet::of('\n'))));
  }

  const Automaton& automaton_;
  const std::vector<Code>* codes_;
  bool fold_case_;
  bool counters_;
  NetlistBuilder net_;
  std::vector<Activity> activity_;
  std::map<std::pair<u32, u32>, u32> streaks_;
  u64 unrolled_ = 0;
};

}  // namespace

Netlist wire_nfa(const Automaton& nfa) { return Wirer(nfa, nullptr, false, false).wire(); }

Netlist wire_mnfau(const Automaton& mnfau, const std::vector<Code>& codes, bool fold_case,
                   bool counters) {
  return Wirer(mnfau, &codes, fold_case, counters).wire();
}

Netlist wire_codes(const std::vector<Code>& codes) {
  NetlistBuilder net;
  std::vector<u32> outputs;
  outputs.reserve(codes.size());
  for (const Code& code : codes) outputs.push_back(net.code(code.field, code.value));
  return net.finish(outputs);
}

}  // namespace statelane::circuit
