#include "scan/greedy/forward_dfa.h"

#include <algorithm>

#include "syntax/facts.h"

namespace statelane::scan::greedy {
namespace {

using syntax::Side;

// For the table and the states' lists together. It holds the 65,535 states of the largest count.
constexpr std::size_t kMaxDfaBytes = std::size_t{8} << 20;

}  // namespace

bool ForwardDfa::can_run(const Program& program) noexcept {
  return std::ranges::all_of(program.steps, [](const Step& step) {
    return step.op == Op::text || step.op == Op::caseless_text || step.op == Op::character ||
           is_run(step.op) || step.op == Op::assertion || step.op == Op::split ||
           step.op == Op::accept;
  });
}

ForwardDfa::ForwardDfa(const Program& program, Columns columns, const Kernels& kernels)
    : program_(program),
      columns_(std::move(columns)),
      kernels_(kernels),
      entered_(program.steps.size()),
      saturated_(program.steps.size()) {
  for (const Step& step : program.steps) {
    if (step.op != Op::assertion) continue;
    has_assertions_ = true;
    needs_last_newline_ |= step.item == static_cast<u32>(syntax::Assertion::last_line_end);
  }
  states_.number_of({});
  table_.resize(columns_.size());
  std::array<u32, syntax::kSides> starts{};
  for (u32 side = 0; side < syntax::kSides; ++side) {
    next_ = {has_assertions_ ? side : 0, u64{program.entry} << 32};
    starts[side] = entry_of_next();
  }
  start_of_input_ = starts[static_cast<u32>(Side::edge)];
  for (unsigned byte = 0; byte < 256; ++byte) {
    start_after_[byte] = starts[static_cast<u32>(syntax::kSideOf[byte])];
  }
}

// Reads all but the last byte of the text, which assertions may treat apart.
ForwardDfa::Result ForwardDfa::go_on(Bytes text, bool ends_input, u32 entry, Result so_far) {
  std::size_t at = so_far.reached;
  std::size_t end = so_far.end;
  std::size_t limit = less_or_zero(text.size(), 1);
  // The text may end within a character.
  if (columns_.are_characters() && !ends_input) limit = less_or_zero(text.size(), 3);
  while (at < limit) {
    if (table_[(entry >> 1) + columns_.of_byte(text[at])] == entry) {
      const std::size_t skipped = skip_loop(entry, text.subspan(at, limit - at));
      at += skipped;
      if (skipped != 0 && (entry & kAccepts) != 0) end = at - 1;
    }
    const u32* table = table_.data();
    for (const std::size_t stop = std::min(at + kStride, limit); at < stop;) {
      const Columns::Symbol symbol = columns_.symbol_at(text, at);
      u32 next = table[(entry >> 1) + symbol.column];
      if (next == kUnbuilt) [[unlikely]] {
        next = follow(entry, symbol.column);
        if (next == kUnbuilt) return {Outcome::limit, 0, at};
        table = table_.data();
      }
      if ((next & kAccepts) != 0) end = at;
      if (next <= kAccepts) return finished(end, at);
      entry = next;
      at += symbol.size;
    }
  }
  return finish_text(text, ends_input, entry, {Outcome::none, end, at});
}

ForwardDfa::Result ForwardDfa::finish_text(Bytes text, bool ends_input, u32 entry, Result so_far) {
  std::size_t end = so_far.end;
  for (std::size_t at = so_far.reached;;) {
    Columns::Symbol symbol{Columns::kEndOfInput, 0};
    bool is_cut_short = at == text.size();
    if (at < text.size()) symbol = columns_.symbol_at(text, at);
    if (at < text.size() && columns_.of_byte(text[at]) == Columns::kDecode) {
      is_cut_short = text.size() - at < std::min<std::size_t>(std::countl_one(text[at]), 4);
    } else if (needs_last_newline_ && at + 1 == text.size() && text[at] == '\n') {
      symbol.column = Columns::kLastNewline;
      is_cut_short = true;
    }
    if (is_cut_short && !ends_input) {
      // If the preferred place accepts, no later text can change that.
      const u64 preferred = states_[(entry >> 1) / columns_.size()][1];
      const bool accepts = program_.steps[preferred >> 32].op == Op::accept;
      return accepts ? finished(at, at) : Result{Outcome::needs_more, 0, at};
    }
    entry = follow(entry, symbol.column);
    if (entry == kUnbuilt) return {Outcome::limit, 0, at};
    if ((entry & kAccepts) != 0) end = at;
    if (entry <= kAccepts) return finished(end, at);
    at += symbol.size;
  }
}

// How many leading bytes of `text` take the entry's state to the same entry.
std::size_t ForwardDfa::skip_loop(u32 entry, Bytes text) {
  const std::size_t index = std::size_t{2} * ((entry >> 1) / columns_.size()) + (entry & kAccepts);
  if (index >= loop_numbers_.size()) loop_numbers_.resize(index + 1);
  if (loop_numbers_[index] == 0) {
    ByteSet bytes;
    for (unsigned byte = 0; byte < 256; ++byte) {
      const u32 column = columns_.of_byte(static_cast<u8>(byte));
      if (column != Columns::kDecode && follow(entry, column) == entry) {
        bytes.add(static_cast<u8>(byte));
      }
    }
    loops_.push_back(ClassTest::of(bytes));
    loop_numbers_[index] = static_cast<u32>(loops_.size());
  }
  return kernels_.span(loops_[loop_numbers_[index] - 1], text.data(), text.size(), text.size());
}

// Returns kUnbuilt if there is no memory for the transition.
u32 ForwardDfa::follow(u32 entry, u32 column) {
  const u32 row = entry >> 1;
  if (table_[row + column] == kUnbuilt &&
      table_.size() * sizeof(u32) + states_.items().size_bytes() < kMaxDfaBytes) {
    const u32 built = build(row, column);
    table_[row + column] = built;
  }
  return table_[row + column];
}

u32 ForwardDfa::build(u32 row, u32 column) {
  const std::span<const u64> state = states_[row / columns_.size()];
  const Columns::Example next = columns_.example(column);
  const Side side = next.side == Side::last_newline ? Side::newline : next.side;
  ++serial_;
  next_ = {has_assertions_ ? static_cast<u64>(side) : 0};
  const bool accepts = std::ranges::any_of(state.subspan(1), [&](u64 place) {
    return explore({static_cast<u32>(place >> 32), static_cast<u32>(place)},
                   static_cast<Side>(state.front()), next);
  });
  return (next_.size() == 1 ? 0 : entry_of_next()) | (accepts ? kAccepts : 0);
}

// Adds the places that `next` leads to from `first`, the preferred ones first. Returns true, and
// adds no more, if it comes to an accept.
bool ForwardDfa::explore(Place first, Side before, Columns::Example next) {
  // On the stack, it marks the count of a lazy run that is to take one more member.
  constexpr u32 kTakeMember = u32{1} << 31;
  for (stack_ = {first}; !stack_.empty();) {
    const Place place = stack_.back();
    stack_.pop_back();
    const Step& step = program_.steps[place.step];
    if (place.count == 0 && std::exchange(entered_[place.step], serial_) == serial_) continue;
    if (step.op == Op::accept) return true;
    if (step.op == Op::split) {
      stack_.insert(stack_.end(), {{step.other}, {step.next}});
    } else if (step.op == Op::assertion) {
      if (holds(static_cast<syntax::Assertion>(step.item), before, next.side)) {
        stack_.push_back({step.next});
      }
    } else if (step.op == Op::character) {
      if (holds_code(step, next.code)) add_next({step.next});
    } else if (!is_run(step.op)) {
      read_text(place, next.code);
    } else {
      const u32 count = place.count & ~kTakeMember;
      const bool may_leave = place.count == count && count >= step.min;
      if (may_leave && step.op == Op::lazy_run) {
        stack_.push_back({place.step, count | kTakeMember});
      } else if (count < step.max && holds_code(step, next.code)) {
        add_next({place.step, count + 1});
      }
      if (may_leave) stack_.push_back({step.next});
    }
  }
  return false;
}

void ForwardDfa::read_text(Place place, u32 code) {
  const Step& step = program_.steps[place.step];
  const Bytes text = Bytes(program_.text).subspan(step.item, step.min);
  const utf8::Character wanted = columns_.are_characters() ? utf8::decode(text, place.count)
                                                           : utf8::Character{text[place.count], 1};
  if (step.op == Op::caseless_text && code < 0x80) code = to_lower(static_cast<u8>(code));
  if (code != wanted.code) return;
  place.count += wanted.size;
  add_next(place.count == text.size() ? Place{step.next} : place);
}

void ForwardDfa::add_next(Place place) {
  const Step& step = program_.steps[place.step];
  if (is_run(step.op) && place.count == step.max) place = {step.next};
  // Once an endless run has its least count, further members make no difference.
  if (is_run(step.op) && step.max == syntax::kUnbounded && place.count >= step.min) {
    if (std::exchange(saturated_[place.step], serial_) == serial_) return;
    place.count = step.min;
  }
  next_.push_back(u64{place.step} << 32 | place.count);
}

bool ForwardDfa::holds_code(const Step& step, u32 code) const noexcept {
  const CharClass& members = program_.classes[step.item];
  if (members.wide()) return syntax::contains(members.ranges(), code);
  return code < 0x100 && members.singles().has(static_cast<u8>(code));
}

u32 ForwardDfa::entry_of_next() {
  const u32 row = states_.number_of(next_) * columns_.size();
  if (row == table_.size()) table_.resize(row + columns_.size(), kUnbuilt);
  return row << 1;
}

}  // namespace statelane::scan::greedy
