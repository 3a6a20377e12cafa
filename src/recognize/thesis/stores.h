// Where a core keeps its states: in slots of one size, each a row of a table or a block of code.
// The strategies move slots without knowing which.
#pragma once

#include "recognize/code/listing.h"
#include "recognize/code/memory.h"

namespace statelane::recognize {

class Store {
 public:
  Store() = default;
  Store(const Store&) = delete;
  Store& operator=(const Store&) = delete;
  virtual ~Store() = default;

  virtual void copy(u32 from, u32 to) = 0;
  virtual void exchange(u32 a, u32 b) = 0;
  // Found by running what is in the slot.
  [[nodiscard]] virtual State successor(u32 slot, u32 column) const = 0;
  // Reports that the whole slot is read or written.
  virtual void observe_slot(u32 slot, Observer& observer) const = 0;
};

// What a store begins with: `states` in its first slots, and `spare` empty slots.
struct Contents {
  std::span<const State> states;
  u32 spare = 0;
  bool as_built = false;  // the states are consecutive, and nothing will move
};

class TableStore final : public Store {
 public:
  TableStore(const Dfa& dfa, const Coding& coding, const Contents& contents);

  template <class Unit>
  [[nodiscard]] State step(u32 slot, const u8* unit) const noexcept {
    const u32 column = coding_.column_at<Unit>(unit);
    if (column == columns_) [[unlikely]]
      return Dfa::kNone;
    return (rows_ + column)[slot * columns_];
  }

  // Like step(). The slot holds the state that began in the slot `place`.
  [[nodiscard]] State observe_step(u32 slot, u32 place, const u8* unit, Observer& observer) const;
  void observe_slot(u32 slot, Observer& observer) const override {
    observer.read(this, slot * columns_ * sizeof(State), columns_ * sizeof(State));
  }

  void copy(u32 from, u32 to) override;
  void exchange(u32 a, u32 b) override;
  [[nodiscard]] State successor(u32 slot, u32 column) const override {
    return rows_[slot * columns_ + column];
  }

 private:
  [[nodiscard]] State* row(u32 slot) noexcept { return own_.get() + slot * columns_; }

  const Coding& coding_;
  std::size_t columns_;
  std::unique_ptr<State[]> own_;
  const State* rows_ = nullptr;  // those, or the automaton's own
};

class CodeStore final : public Store {
 public:
  CodeStore(const Dfa& dfa, const Coding& coding, const Contents& contents);

  template <class Unit>
  [[nodiscard]] State step(u32 slot, const u8* unit) const noexcept {
    return memory_.block(slot * slot_size_)(coding_.column_of().data(), unit, nullptr).state;
  }

  [[nodiscard]] State observe_step(u32 slot, u32 place, const u8* unit, Observer& observer);
  void observe_slot(u32 slot, Observer& observer) const override {
    observer.read(this, slot * slot_size_, slot_size_);
  }

  void copy(u32 from, u32 to) override;
  void exchange(u32 a, u32 b) override;
  [[nodiscard]] State successor(u32 slot, u32 column) const override;

 private:
  // Also sets the size of a slot.
  [[nodiscard]] CodeMemory fill_slots(const Dfa& dfa, const Contents& contents);
  [[nodiscard]] Bytes code_in(u32 slot) const {
    return memory_.bytes(slot * slot_size_, slot_size_);
  }

  const Coding& coding_;
  std::size_t slot_size_ = 0;
  CodeMemory memory_;
  std::vector<u8> held_;
  // The code is written again, with a listing, when it is first observed.
  const Dfa& dfa_;
  std::span<const State> states_;
  CodeListing listing_;
  std::vector<u32> listed_offsets_;
};

}  // namespace statelane::recognize
