#include "scan/sweep/sweeper.h"

namespace statelane::scan {
namespace {

using syntax::Assertion;

// Past this many passes a byte costs more than in a DFA.
constexpr u64 kMostPasses = 2000;

void clear_from(u64* bits, std::size_t first, std::size_t words) {
  if (first >= 64 * words) return;
  bits[first / 64] &= (u64{1} << (first % 64)) - 1;
  std::fill(bits + first / 64 + 1, bits + words, 0);
}

}  // namespace

void Sweeper::begin(const Pass& pass, std::span<const ClassTest> classes, std::size_t from,
                    std::size_t to) {
  pass_ = &pass;
  classes_ = classes;
  from_ = from;
  size_ = to - from;
  // An assertion at the last offset asks about the next byte too.
  words_ = (size_ + kBitmapWords * 64) / (kBitmapWords * 64) * kBitmapWords;
  ++stretch_;
  const std::size_t bytes = std::min(to, pass.size()) - std::min(from, pass.size());
  flooded_ = bytes >= 64 && load<u64>(pass.text() + from) == load<u64>(pass.text() + from + 55) &&
             kernels_.run_length(pass.text() + from, bytes) == bytes;
  if (class_maps_.size() < classes.size()) class_maps_.resize(classes.size());
  u64* const all = everywhere_.words(words_);
  std::fill_n(all, words_, ~u64{0});
  clear_from(all, size_, words_);
}

u64* Sweeper::scratch(std::size_t place) {
  if (place >= scratch_.size()) [[unlikely]]
    scratch_.resize(place + 1);
  return scratch_[place].words(words_);
}

Sweeper::Bits Sweeper::class_map(u32 number) {
  u64* const map = class_maps_[number].words(words_);
  if (std::exchange(class_maps_[number].stretch, stretch_) == stretch_) return map;
  const std::size_t known = std::min(size_, pass_->size() - from_) + 1;
  const std::size_t used = (known + 63) / 64;
  const ClassTest& test = classes_[number];
  // No byte comes before offset 0.
  const std::size_t first = from_ == 0 ? 1 : 0;
  if (first == 1) map[0] = kernels_.members(test, pass_->text(), pass_->readable) << 1;
  if (const std::size_t at = from_ + 64 * first - 1; used > first) {
    kernels_.class_map(test, pass_->text() + at, pass_->readable - at, used - first, map + first);
  }
  clear_from(map, known, words_);
  passes_ += 4;
  return map;
}

Sweeper::Bits Sweeper::assertion_map(u32 number) {
  u64* const map = assertion_maps_[number].words(words_);
  if (std::exchange(assertion_maps_[number].stretch, stretch_) == stretch_) return map;
  const auto assertion = static_cast<Assertion>(number);
  // From a class's bits for the byte before each offset and the byte after.
  const auto fill = [&](u32 side, auto rule) {
    const Bits before = class_map(side);
    for (std::size_t i = 0; i < words_; ++i) {
      map[i] = rule(before[i], before[i] >> 1 | before[i + 1] << 63, i);
    }
  };
  if (assertion == Assertion::word_boundary || assertion == Assertion::not_word_boundary) {
    const u64 flip = assertion == Assertion::word_boundary ? 0 : ~u64{0};
    fill(SweepClasses::kWord,
         [flip](u64 before, u64 after, auto) { return before ^ after ^ flip; });
  } else if (assertion == Assertion::line_start || assertion == Assertion::line_end) {
    const bool start = assertion == Assertion::line_start;
    fill(SweepClasses::kNewline,
         [start](u64 before, u64 after, auto) { return start ? before : after; });
  } else if (assertion == Assertion::crlf_line_start || assertion == Assertion::crlf_line_end) {
    const bool start = assertion == Assertion::crlf_line_start;
    const Bits cr = class_map(SweepClasses::kReturn);
    fill(SweepClasses::kNewline, [&](u64 before, u64 after, std::size_t i) {
      return (start ? before | cr[i] : after | cr[i] >> 1 | cr[i + 1] << 63) & ~(cr[i] & after);
    });
  } else if (assertion == Assertion::character_start) {
    fill(SweepClasses::kContinuation, [](u64, u64 after, auto) { return ~after; });
  } else {
    std::fill_n(map, words_, 0);
  }
  for (const std::size_t at : {std::size_t{0}, pass_->size() - 1, pass_->size()}) {
    const std::size_t bit = at - from_;
    if (at > pass_->size() || bit >= size_) continue;
    const bool holds = pass_->subject.check(assertion, at) == simulate::Truth::yes;
    map[bit / 64] = (map[bit / 64] & ~(u64{1} << (bit % 64))) | u64{holds} << (bit % 64);
  }
  passes_ += 3;
  return map;
}

// Moves `in` on by `distance` where `mask` allows, and adds `also`.
Sweeper::Bits Sweeper::shifted(u64* out, Bits in, std::size_t distance, Bits mask, Bits also) {
  ++passes_;
  if (distance < 64) [[likely]] {
    return kernels_.shift_bits(out, in, distance, mask, also, words_) ? out : nullptr;
  }
  const std::size_t skipped = std::min(words_, distance / 64);
  const auto bits = static_cast<unsigned>(distance % 64);
  u64 any = 0;
  for (std::size_t i = 0; i < words_; ++i) {
    const u64* const from = in + (i < skipped ? 0 : i - skipped);
    const u64 moved = i < skipped ? 0 : from[0] << bits | from[-1] >> 1 >> (63 - bits);
    any |= out[i] = (moved & mask[i]) | (also != nullptr ? also[i] : 0);
  }
  passes_ += 2;
  return any != 0 ? out : nullptr;
}

Sweeper::Bits Sweeper::star(Bits in, Bits members, u64* out) {
  passes_ += 2;
  kernels_.star_bits(out, in, members, words_);
  return out;
}

Sweeper::Bits Sweeper::run(const Sweep::Op& op, Bits in, std::size_t place) {
  if (flooded_ && !classes_[op.value].has(pass_->text()[from_])) [[unlikely]]
    return op.min == 0 ? in : nullptr;
  const Bits members = class_map(op.value);
  if (op.max == 1)
    return shifted(other_than(in, place), in, 1, members, op.min == 0 ? in : nullptr);
  if (op.min > size_) return nullptr;
  const bool endless = op.max - op.min >= size_;
  const std::size_t optional = endless ? 0 : op.max - op.min;
  // Strides double, and `whole` has the offsets with that many members before them. Optional
  // strides 1, 2, 4... and what is left over make every count; the leftover goes bit by bit.
  const std::size_t strides = std::bit_width(optional + 1) - 1;
  const std::size_t left_over = optional + 1 - (std::size_t{1} << strides);
  Bits whole = members;
  for (std::size_t bit = 0; in != nullptr; ++bit) {
    const std::size_t stride = std::size_t{1} << bit;
    if ((op.min & stride) != 0) in = shifted(other_than(in, place), in, stride, whole, nullptr);
    for (const bool wanted : {bit < strides, (left_over & stride) != 0}) {
      if (wanted && in != nullptr) in = shifted(other_than(in, place), in, stride, whole, in);
    }
    if (op.min < 2 * stride && bit + 1 >= strides) break;
    whole = shifted(other_than(whole, place + 2), whole, stride, whole, nullptr);
    if (whole != nullptr) continue;
    if (op.min >= 2 * stride) return nullptr;
    break;
  }
  return endless && in != nullptr ? star(in, members, other_than(in, place)) : in;
}

Sweeper::Bits Sweeper::copy(Bits in, u64* out) const {
  if (in == nullptr) return nullptr;
  std::copy_n(in, words_, out);
  return out;
}

Sweeper::Bits Sweeper::choice(const Sweep::Op& op, Bits in, std::size_t place) {
  u64* const out = other_than(in, place);
  Bits all = nullptr;
  for (const Sweep::Op* branch = &op + 1; branch != &op + op.size; branch += branch->size) {
    const Bits ends = step(*branch, in, place + 2);
    if (ends != nullptr) all = shifted(out, ends, 0, ends, all);
  }
  return all;
}

Sweeper::Bits Sweeper::loop(const Sweep::Op& op, Bits in, std::size_t place) {
  const Sweep::Op& body = (&op)[1];
  for (u32 round = 0; round < op.min && in != nullptr && passes_ < kMostPasses; ++round) {
    ++passes_;
    in = step(body, in, place);
  }
  if (in == nullptr || op.max == op.min) return in;
  u64* const all = other_than(in, place);
  Bits fresh = copy(in, all);
  for (u32 round = op.min; round < op.max && passes_ < kMostPasses; ++round) {
    const Bits next = step(body, fresh, place + 3);
    if (next == nullptr) break;
    u64* const added = scratch(place + 2);
    u64 any = 0;
    for (std::size_t i = 0; i < words_; ++i) {
      any |= added[i] = next[i] & ~all[i];
      all[i] |= added[i];
    }
    passes_ += 3;
    if (any == 0) break;
    fresh = added;
  }
  return all;
}

Sweeper::Bits Sweeper::step(const Sweep::Op& op, Bits in, std::size_t place) {
  switch (op.kind) {
    case Sweep::Op::Kind::run:
      return run(op, in, place);
    case Sweep::Op::Kind::assertion:
      return shifted(other_than(in, place), in, 0, assertion_map(op.value), nullptr);
    case Sweep::Op::Kind::choice:
      return choice(op, in, place);
    case Sweep::Op::Kind::loop:
      return loop(op, in, place);
    case Sweep::Op::Kind::sequence:
      break;
  }
  for (const Sweep::Op* part = &op + 1; part != &op + op.size && in != nullptr;
       part += part->size) {
    in = step(*part, in, place);
  }
  return in;
}

bool Sweeper::run(const Sweep& sweep, std::size_t first, std::size_t most,
                  std::vector<Interval>& ends) {
  passes_ = 1;
  const Bits found = step(sweep.ops.front(), everywhere_.words(words_), 0);
  if (passes_ >= kMostPasses) return false;
  if (found == nullptr) return true;
  const std::size_t skipped = first - from_;
  for (std::size_t word = skipped / 64; 64 * word < size_; ++word) {
    u64 bits = found[word];
    if (word == skipped / 64) bits &= ~u64{0} << (skipped % 64);
    if (size_ - 64 * word < 64) bits &= (u64{1} << (size_ % 64)) - 1;
    const u64 origin = from_ + 64 * word;
    for (u64 lasts = bits & ~(bits >> 1), firsts = bits & ~(bits << 1); firsts != 0;
         firsts &= firsts - 1, lasts &= lasts - 1) {
      const Interval next{origin + std::countr_zero(firsts), origin + std::countr_zero(lasts)};
      if (!ends.empty() && ends.back().last + 1 == next.first) {
        ends.back().last = next.last;
      } else {
        ends.push_back(next);
      }
      if (ends.size() >= most) return true;
    }
  }
  return true;
}

std::size_t Sweeper::memory() const noexcept {
  std::size_t bytes = everywhere_.memory() + memory_of(class_maps_, scratch_);
  for (const Bitmap& map : class_maps_) bytes += map.memory();
  for (const Bitmap& map : assertion_maps_) bytes += map.memory();
  for (const Bitmap& map : scratch_) bytes += map.memory();
  return bytes;
}

}  // namespace statelane::scan
