#include "recognize/code/listing.h"

#include <algorithm>
#include <utility>

namespace statelane::recognize {

class CodeListing::Recorder final : public Emitter {
 public:
  Recorder(CodeListing& listing, std::unique_ptr<Emitter> real)
      : listing_(listing), real_(std::move(real)) {}

  Label new_label() override { return real_->new_label(); }
  void bind(Label label) override {
    real_->bind(label);
    step_at_.resize(std::max<std::size_t>(step_at_.size(), static_cast<u32>(label) + 1));
    step_at_[static_cast<u32>(label)] = static_cast<u32>(listing_.steps_.size());
  }
  [[nodiscard]] std::size_t size() const override { return real_->size(); }

  void read_unit(std::size_t unit_size) override {
    real_->read_unit(unit_size);
    add(Kind::read_unit);
  }
  void look_up_column() override {
    real_->look_up_column();
    add(Kind::look_up);
  }
  void leave(State state) override {
    real_->leave(state);
    add(Kind::leave, {}, static_cast<u32>(state));
  }
  void jump(Label to) override {
    real_->jump(to);
    add(Kind::jump, to);
  }
  void jump_if_at_end(Label to) override {
    real_->jump_if_at_end(to);
    add(Kind::if_at_end, to);
  }
  void jump_if_within(u32 low, u32 high, bool outcome, Label to) override {
    real_->jump_if_within(low, high, outcome, to);
    add(Kind::if_within, to, u64{high} << 32 | low).outcome = outcome;
  }
  void jump_if_in_mask(u64 mask, bool outcome, Label to) override {
    real_->jump_if_in_mask(mask, outcome, to);
    add(Kind::if_in_mask, to, mask).outcome = outcome;
  }
  // The table follows the instructions.
  void jump_through(std::span<const Label> targets) override {
    real_->jump_through(targets);
    Step& step = add(Kind::table);
    step.size -= static_cast<u32>(targets.size() * sizeof(u32));
    step.target = static_cast<u32>(listing_.tables_.size());
    for (const Label target : targets) listing_.tables_.push_back(static_cast<u32>(target));
  }

  // Until here, targets are labels.
  void finish(std::vector<u8>& code) override {
    real_->finish(code);
    for (; steps_done_ < listing_.steps_.size(); ++steps_done_) {
      Step& step = listing_.steps_[steps_done_];
      if (step.kind >= Kind::jump && step.kind != Kind::table) step.target = step_at_[step.target];
    }
    for (; entries_done_ < listing_.tables_.size(); ++entries_done_) {
      listing_.tables_[entries_done_] = step_at_[listing_.tables_[entries_done_]];
    }
    base_ = end_ = static_cast<u32>(code.size());
  }

 private:
  using Kind = Step::Kind;

  Step& add(Kind kind, Label to = {}, u64 operand = 0) {
    const u32 offset = std::exchange(end_, base_ + static_cast<u32>(real_->size()));
    return listing_.steps_.emplace_back(
        Step{kind, true, end_ - offset, offset, static_cast<u32>(to), operand});
  }

  CodeListing& listing_;
  std::unique_ptr<Emitter> real_;
  std::vector<u32> step_at_;  // by label
  std::size_t steps_done_ = 0;
  std::size_t entries_done_ = 0;
  u32 base_ = 0;  // of the code since the last finish()
  u32 end_ = 0;
};

std::unique_ptr<Emitter> CodeListing::record(std::unique_ptr<Emitter> real) {
  return std::make_unique<Recorder>(*this, std::move(real));
}

Stop CodeListing::run(const Entry& entry, const Coding& coding, const u8* at, const u8* end,
                      Observer& observer) const {
  const auto address_of = [&](const Step& step) {
    return entry.placed + step.offset - entry.written;
  };
  observer.jump(Observer::Site::call, entry.placed);
  std::size_t next =
      std::ranges::lower_bound(steps_, entry.written, {}, &Step::offset) - steps_.begin();
  for (u32 value = 0;;) {
    const Step& step = steps_[next++];
    const std::size_t address = address_of(step);
    const auto jump_if = [&](bool test) {
      if (observer.branch(address, test == step.outcome)) next = step.target;
    };
    observer.execute(entry.memory, address, step.size);
    switch (step.kind) {
      case Step::Kind::read_unit:
        value = observer.read_unit(coding, at);
        at += coding.unit_size();
        break;
      case Step::Kind::look_up:
        value = observer.look_up_column(coding, value);
        break;
      case Step::Kind::leave:
        return {static_cast<State>(step.operand), at};
      case Step::Kind::jump:
        next = step.target;
        break;
      case Step::Kind::if_at_end:
        jump_if(at == end);
        break;
      case Step::Kind::if_within:
        jump_if(static_cast<u32>(step.operand) <= value && value <= step.operand >> 32);
        break;
      case Step::Kind::if_in_mask:
        jump_if((step.operand >> value & 1) != 0);
        break;
      case Step::Kind::table:
        observer.read(entry.memory, address + step.size + value * sizeof(u32), sizeof(u32));
        next = tables_[step.target + value];
        observer.jump(address, address_of(steps_[next]));
        break;
    }
  }
}

}  // namespace statelane::recognize
