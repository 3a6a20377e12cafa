#include "recognize/code/blocks.h"

#include <fmt/core.h>

#include <utility>

#include "recognize/code/dispatch.h"

namespace statelane::recognize {
namespace {

using Label = Emitter::Label;

class BlockWriter {
 public:
  BlockWriter(const Dfa& dfa, const Coding& coding, Emitter& out)
      : dfa_(dfa),
        coding_(coding),
        out_(out),
        planner_(dfa, coding),
        blocks_(dfa.states() + 1, kNoLabel),
        exits_(dfa.states() + 1, kNoLabel) {}

  // Moves to this state will jump to its block.
  void link(State state) { blocks_[state + 1] = out_.new_label(); }

  void write_entry(State state) {
    out_.bind(blocks_[state + 1]);
    out_.jump_if_at_end(exit_with(state));
  }

  void write_step(State state, State following) {
    const Dispatch& dispatch = planner_.plan(state, following);
    out_.read_unit(coding_.unit_size());
    if (dispatch.kind != Dispatch::Kind::ranges && !coding_.wide()) out_.look_up_column();
    if (dispatch.kind == Dispatch::Kind::table) {
      write_table(state);
    } else {
      write_tests(dispatch, following);
    }
  }

  // They are rare, so they lie apart from the blocks.
  void write_exits() {
    for (const State state : unwritten_) {
      out_.bind(std::exchange(exits_[state + 1], kNoLabel));
      out_.leave(state);
    }
    unwritten_.clear();
  }

  // No state, not even Dfa::kNone.
  static constexpr State kNothingFollows = -2;

 private:
  static constexpr Label kNoLabel{~u32{0}};

  void write_table(State state) {
    targets_.clear();
    for (u32 column = 0; column <= dfa_.columns(); ++column) {
      targets_.push_back(move_to(dfa_.step(state, column)));
    }
    out_.jump_through(targets_);
  }

  void write_tests(const Dispatch& dispatch, State following) {
    for (const Dispatch::Test& test : dispatch.tests) {
      const bool falls_through = &test == &dispatch.tests.back() && test.target == following;
      const Label to = move_to(falls_through ? dispatch.otherwise : test.target);
      if (dispatch.kind == Dispatch::Kind::ranges) {
        out_.jump_if_within(test.low, test.high, !falls_through, to);
      } else {
        out_.jump_if_in_mask(test.mask, !falls_through, to);
      }
      if (falls_through) return;
    }
    if (dispatch.otherwise != following) out_.jump(move_to(dispatch.otherwise));
  }

  Label move_to(State state) {
    return blocks_[state + 1] != kNoLabel ? blocks_[state + 1] : exit_with(state);
  }

  Label exit_with(State state) {
    if (exits_[state + 1] == kNoLabel) {
      exits_[state + 1] = out_.new_label();
      unwritten_.push_back(state);
    }
    return exits_[state + 1];
  }

  const Dfa& dfa_;
  const Coding& coding_;
  Emitter& out_;
  DispatchPlanner planner_;
  // Both by state + 1, so that Dfa::kNone has a place.
  std::vector<Label> blocks_;
  std::vector<Label> exits_;
  std::vector<State> unwritten_;
  std::vector<Label> targets_;
};

std::unique_ptr<Emitter> emitter_for(Processor processor, u64 blocks, u64 columns) {
  if (processor == Processor::x86_64) return x86_emitter();
  // At most: the tests, and for each column a table entry and an exit.
  return arm_emitter(blocks * (192 + 16 * (columns + 1)) >= (1 << 20));
}

}  // namespace

Processor this_processor() {
#if defined(__x86_64__)
  return Processor::x86_64;
#elif defined(__aarch64__)
  return Processor::aarch64;
#else
  throw MachineCodeError("hard-coded algorithms need an x86-64 or AArch64 processor");
#endif
}

void check_code_size(u64 bytes, Processor processor) {
  const u64 mebibytes = processor == Processor::x86_64 ? 1024 : 128;
  if (bytes < mebibytes << 20) return;
  throw MachineCodeError(fmt::format(
      "the machine code would pass its limit of {} MiB; hard-code fewer states, as with m:split=N",
      mebibytes));
}

Blocks hard_code(const Dfa& dfa, const Coding& coding, std::span<const State> states,
                 Linkage linkage, Processor processor, CodeListing* listing) {
  const bool linked = linkage == Linkage::linked;
  auto out = emitter_for(processor, linked ? states.size() : 1, dfa.columns());
  if (listing != nullptr) out = listing->record(std::move(out));
  BlockWriter writer(dfa, coding, *out);
  Blocks blocks;
  const auto mark = [&] {
    const u64 size = blocks.code.size() + out->size();
    check_code_size(size, processor);
    blocks.offsets.push_back(static_cast<u32>(size));
  };
  if (linked) {
    for (const State state : states) writer.link(state);
  }
  for (std::size_t i = 0; i < states.size(); ++i) {
    mark();
    if (linked) {
      writer.write_entry(states[i]);
      writer.write_step(states[i],
                        i + 1 < states.size() ? states[i + 1] : BlockWriter::kNothingFollows);
    } else {
      writer.write_step(states[i], BlockWriter::kNothingFollows);
      writer.write_exits();
      out->finish(blocks.code);
    }
  }
  writer.write_exits();
  mark();
  out->finish(blocks.code);
  return blocks;
}

}  // namespace statelane::recognize
