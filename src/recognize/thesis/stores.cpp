#include "recognize/thesis/stores.h"

#include <algorithm>

#include "recognize/code/blocks.h"

namespace statelane::recognize {

TableStore::TableStore(const Dfa& dfa, const Coding& coding, const Contents& contents)
    : coding_(coding), columns_(dfa.columns()) {
  if (contents.states.empty()) return;
  if (contents.as_built) {
    rows_ = dfa.row(contents.states.front()).data();
    return;
  }
  own_ =
      std::make_unique_for_overwrite<State[]>((contents.states.size() + contents.spare) * columns_);
  rows_ = own_.get();
  u32 slot = 0;
  for (const State state : contents.states) std::ranges::copy(dfa.row(state), row(slot++));
}

State TableStore::observe_step(u32 slot, u32 /*place*/, const u8* unit, Observer& observer) const {
  const u32 column = observer.read_column(coding_, unit);
  if (column == columns_) return Dfa::kNone;
  observer.read(this, (slot * columns_ + column) * sizeof(State), sizeof(State));
  return successor(slot, column);
}

void TableStore::copy(u32 from, u32 to) { std::copy_n(row(from), columns_, row(to)); }

void TableStore::exchange(u32 a, u32 b) { std::swap_ranges(row(a), row(a + 1), row(b)); }

CodeStore::CodeStore(const Dfa& dfa, const Coding& coding, const Contents& contents)
    : coding_(coding),
      memory_(fill_slots(dfa, contents)),
      held_(slot_size_),
      dfa_(dfa),
      states_(contents.states) {}

CodeMemory CodeStore::fill_slots(const Dfa& dfa, const Contents& contents) {
  const auto [code, offsets] =
      hard_code(dfa, coding_, contents.states, Linkage::movable, this_processor());
  const std::size_t count = contents.states.size();
  for (std::size_t i = 0; i < count; ++i) {
    slot_size_ = std::max<std::size_t>(slot_size_, (offsets[i + 1] - offsets[i] + 15) / 16 * 16);
  }
  const std::size_t size = (count + contents.spare) * slot_size_;
  check_code_size(size, this_processor());
  std::vector<u8> slots(count * slot_size_);
  for (std::size_t i = 0; i < count; ++i) {
    std::copy(code.data() + offsets[i], code.data() + offsets[i + 1], &slots[i * slot_size_]);
  }
  return {slots, size};
}

State CodeStore::observe_step(u32 slot, u32 place, const u8* unit, Observer& observer) {
  if (listed_offsets_.empty()) {
    listed_offsets_ =
        hard_code(dfa_, coding_, states_, Linkage::movable, this_processor(), &listing_).offsets;
  }
  return listing_
      .run({this, listed_offsets_[place], slot * slot_size_}, coding_, unit, nullptr, observer)
      .state;
}

void CodeStore::copy(u32 from, u32 to) { memory_.write(to * slot_size_, code_in(from)); }

void CodeStore::exchange(u32 a, u32 b) {
  std::ranges::copy(code_in(a), held_.begin());
  copy(b, a);
  memory_.write(b * slot_size_, held_);
}

State CodeStore::successor(u32 slot, u32 column) const {
  const u32 unit = coding_.unit_of(column);
  return step<u32>(slot, reinterpret_cast<const u8*>(&unit));
}

}  // namespace statelane::recognize
