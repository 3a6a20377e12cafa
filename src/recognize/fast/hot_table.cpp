#include "recognize/fast/hot_table.h"

#include <sys/mman.h>

#include <algorithm>
#include <utility>

namespace statelane::recognize {
namespace {

constexpr std::size_t kCacheLine = 64;
constexpr std::size_t kHugePage = 2 << 20;

// Steps land anywhere in the table, so in small pages a large one would miss the TLB at each.
u8* allocate_table(std::size_t size) {
  const std::size_t alignment = size >= kHugePage / 4 ? kHugePage : kCacheLine;
  size = (size + alignment - 1) / alignment * alignment;
  void* memory = std::aligned_alloc(alignment, size);
  if (memory == nullptr) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  if (alignment == kHugePage) madvise(memory, size, MADV_HUGEPAGE);
#endif
  return static_cast<u8*>(memory);
}

}  // namespace

template <class Id, class Unit>
struct HotTable::Kernels {
  static std::size_t step(const HotTable& table, std::size_t id, const u8* unit) noexcept {
    const u8* const column = sizeof(Unit) == 1
                                 ? table.columns_[*unit]
                                 : table.entries_.get() + load<Unit>(unit) * table.stride_;
    return load<Id>(column + id * sizeof(Id));
  }

  static u32 walk(const HotTable& table, u32 from, Bytes units) noexcept {
    std::size_t id = from;
    for (std::size_t at = 0; at < units.size() && id != kSink; at += sizeof(Unit)) {
      id = step(table, id, units.data() + at);
    }
    return static_cast<u32>(id);
  }

  // Written out for each lane, so that the ids stay in registers.
  template <std::size_t... kLane>
  static void lockstep(const HotTable& table, Lane* lanes, std::size_t from, std::size_t to) {
    std::array<std::size_t, sizeof...(kLane)> ids{lanes[kLane].id...};
    for (std::size_t at = from; at < to; at += sizeof(Unit)) {
      ((ids[kLane] = step(table, ids[kLane], lanes[kLane].at + at)), ...);
    }
    ((lanes[kLane].id = static_cast<u32>(ids[kLane])), ...);
  }

  template <std::size_t... kLane>
  static Lockstep lockstep_for(std::index_sequence<kLane...> /*lanes*/) {
    return lockstep<kLane...>;
  }
};

template <class Id, class Unit>
void HotTable::build(const Dfa& dfa, const Coding& coding) {
  id_size_ = sizeof(Id);
  // An odd number of lines, or the hot ends of all columns would compete for the same cache sets.
  const std::size_t ids = states_.size();
  stride_ = ids * sizeof(Id);
  if (stride_ > kCacheLine) stride_ = ((stride_ + kCacheLine - 1) / kCacheLine | 1) * kCacheLine;
  size_ = stride_ * (dfa.columns() + 1);
  entries_.reset(allocate_table(size_));
  std::memset(entries_.get(), 0, size_);
  for (std::size_t id = 1; id < ids; ++id) {
    u8* entry = entries_.get() + id * sizeof(Id);
    for (const State target : dfa.row(states_[id])) {
      const auto value = static_cast<Id>(id_of(target));
      std::memcpy(entry, &value, sizeof value);
      entry += stride_;
    }
  }
  for (u32 unit = 0; unit < 256; ++unit) {
    columns_[unit] = entries_.get() + coding.column_of()[unit] * stride_;
  }
  using Chosen = Kernels<Id, Unit>;
  walk_ = Chosen::walk;
  locksteps_ = {Chosen::lockstep_for(std::make_index_sequence<4>()),
                Chosen::lockstep_for(std::make_index_sequence<8>()),
                Chosen::lockstep_for(std::make_index_sequence<16>()),
                Chosen::lockstep_for(std::make_index_sequence<32>())};
}

HotTable::HotTable(const Dfa& dfa, const Coding& coding, std::span<const u32> order)
    : ids_(dfa.states() + 1, kSink), states_{Dfa::kNone}, verdicts_{0} {
  for (const u32 state : order) {
    ids_[state + 1] = static_cast<u32>(states_.size());
    states_.push_back(static_cast<State>(state));
    verdicts_.push_back(dfa.is_final[state]);
  }
  if (coding.wide()) {
    build<u32, u32>(dfa, coding);
  } else if (states_.size() <= 1 << 8) {
    build<u8, u8>(dfa, coding);
  } else if (states_.size() <= 1 << 16) {
    build<u16, u8>(dfa, coding);
  } else {
    build<u32, u8>(dfa, coding);
  }
}

u32 HotTable::observe(u32 id, Bytes units, const Coding& coding, Observer& observer) const {
  for (std::size_t at = 0; at < units.size() && id != kSink; at += coding.unit_size()) {
    observer.read(this, observer.read_column(coding, &units[at]) * stride_ + id * id_size_,
                  id_size_);
    id = walk(id, units.subspan(at, coding.unit_size()));
  }
  return id;
}

}  // namespace statelane::recognize
