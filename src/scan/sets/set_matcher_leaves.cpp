// The matcher's steps that read the text.
#include "scan/sets/set_matcher.h"
#include "syntax/facts.h"

namespace statelane::scan {

using syntax::Assertion;

bool same_text(const u8* at, Bytes text, bool caseless) noexcept {
  if (!caseless) return text.empty() || std::memcmp(at, text.data(), text.size()) == 0;
  std::size_t i = 0;
  for (; i + 8 <= text.size(); i += 8) {
    // The stored letters are in lower case. The top bit of each byte says whether it is one.
    constexpr u64 kEach = 0x0101010101010101;
    const auto stored = load<u64>(&text[i]);
    const u64 raised = stored | 0x80 * kEach;
    const u64 letters = (raised - 'a' * kEach) & ~(raised - ('z' + 1) * kEach) & ~stored;
    if ((load<u64>(at + i) | (letters & 0x80 * kEach) >> 2) != stored) return false;
  }
  for (; i < text.size(); ++i) {
    if (text[i] != to_lower(at[i])) return false;
  }
  return true;
}

bool SetMatcher::text_near_end(const Step& step, u64 at) noexcept {
  const u64 count = std::min<u64>(step.count, size_ - at);
  if (count < step.count && !pass_->subject.open) return false;
  if (count != 0 && ((text_[at] ^ step.head.bytes[0]) & step.head.care[0] & 0xFF) != 0)
    return false;
  work_ += count / 16;
  const Bytes text = pass_->image.section<u8>(Section::text).subspan(step.first, count);
  if (!same_text(text_ + at, text, step.mode == syntax::kCaseless)) return false;
  touched_ |= count < step.count;
  return count == step.count;
}

// Adds `shift` past each of `starts` where the text is.
void SetMatcher::search_text(const Step& step, Interval starts, u64 shift, const Interval* out) {
  constexpr u64 kWorthAVector = 4;
  const u64 whole_end = std::min(starts.last + 1, less_or_zero(size_ + 1, step.count));
  u64 at = starts.first;
  if (at + kWorthAVector <= whole_end) {
    const u32 gap = std::min(step.count, 16U) - 1;
    const auto byte_of = [](const std::array<u64, 2>& words, u32 i) {
      return static_cast<u8>(words[i / 8] >> (i % 8 * 8));
    };
    const BytePair pair{byte_of(step.head.bytes, 0), byte_of(step.head.care, 0),
                        byte_of(step.head.bytes, gap), byte_of(step.head.care, gap), gap};
    work_ += (whole_end - at) / 64;
    for (; at < whole_end && !gave_up(); ++at, work_ += 4) {
      at += kernels_.find_pair(pair, text_ + at, whole_end - at, pass_->readable - at);
      if (at == whole_end) break;
      if (text_at(step, at)) stack_.add(out, at + shift, at + shift);
    }
  }
  const u64 end = pass_->subject.open ? starts.last + 1 : whole_end;
  for (; at < end && !gave_up(); ++at) {
    if (text_at(step, at)) stack_.add(out, at + shift, at + shift);
  }
}

Offsets SetMatcher::text(const Step& step, Offsets in, bool backward) {
  Interval* const out = stack_.top();
  for (const Interval& interval : in) {
    if (!backward) {
      search_text(step, interval, step.count, out);
    } else if (const u64 least = floor_ + step.count; interval.last >= least) {
      search_text(step, {std::max(interval.first, least) - step.count, interval.last - step.count},
                  0, out);
    }
  }
  return stack_.since(out);
}

// Visits each stretch [first, end) of the class's members within [from, to).
template <class Visit>
void SetMatcher::for_each_stretch(const Step& step, u64 from, u64 to, Visit visit) {
  if (from >= to) return;
  if (step.everything) return visit(from, to);
  u64 first = from;
  u64 inside = 0;
  for (u64 at = from; at < to && !gave_up(); at += 64, ++work_) {
    u64 members = kernels_.members(step.test, text_ + at, pass_->readable - at);
    if (to - at < 64) members &= (u64{1} << (to - at)) - 1;
    for (u64 edges = members ^ (members << 1 | inside); edges != 0; edges &= edges - 1, ++work_) {
      const u64 edge = at + std::countr_zero(edges);
      if (inside != 0) visit(first, edge);
      first = edge;
      inside ^= 1;
    }
  }
  if (inside != 0) visit(first, to);
}

Offsets SetMatcher::run(const Step& step, Offsets in) {
  Interval* const out = stack_.top();
  u64 far = 0;  // the members go on to here from the last interval's end
  for (const Interval& interval : in) {
    far = reach(step, std::max(far, interval.last), std::min(size_, interval.last + most(step)));
    if (step.min == 0) {
      stack_.add(out, interval.first, far);
      continue;
    }
    u64 last_first = interval.last;  // of the stretch that goes on past the interval
    for_each_stretch(step, interval.first, interval.last, [&](u64 first, u64 end) {
      if (end == interval.last) {
        last_first = first;
      } else if (end - first >= step.min) {
        stack_.add(out, first + step.min, end);
      }
    });
    if (far - last_first >= step.min) stack_.add(out, last_first + step.min, far);
  }
  if (far == size_ && !in.empty() && far - in.greatest() < most(step)) {
    touched_ |= pass_->subject.open;
  }
  return stack_.since(out);
}

Offsets SetMatcher::run_back(const Step& step, Offsets in) {
  Interval* const out = stack_.top();
  Interval known{floor_, floor_};  // members from `first` up to `last`
  for (const Interval& interval : in) {
    const u64 limit = std::max(floor_, less_or_zero(interval.first, most(step)));
    u64 far = reach_back(step, interval.first, std::max(limit, known.last));
    if (far == known.last) far = std::max(limit, known.first);
    known = {far, interval.first};
    if (step.min == 0) {
      stack_.add(out, far, interval.last);
      continue;
    }
    if (interval.first - far >= step.min) stack_.add(out, far, interval.first - step.min);
    for_each_stretch(step, interval.first, interval.last, [&](u64 first, u64 end) {
      if (first == interval.first) first = far;
      if (end - first >= step.min) stack_.add(out, first, end - step.min);
    });
  }
  return stack_.since(out);
}

// Takes the offsets that have a byte on each side, and returns the first that is left.
u64 SetMatcher::add_word_boundaries(Interval in, const Interval* out) {
  static const ClassTest kWord = ClassTest::of(kWordBytes);
  const u64 end = std::min(in.last + 1, size_);
  if (in.first + 3 > end) return in.first;
  for (u64 at = in.first; at < end && !gave_up(); at += 63, ++work_) {
    const u64 before = kernels_.members(kWord, text_ + at - 1, pass_->readable - at + 1);
    u64 edges = (before ^ before >> 1) & ((u64{1} << std::min<u64>(63, end - at)) - 1);
    for (; edges != 0; edges &= edges - 1, ++work_) {
      stack_.add(out, at + std::countr_zero(edges), at + std::countr_zero(edges));
    }
  }
  return end;
}

void SetMatcher::assertion_between(const Step& step, Interval in, const Interval* out) {
  static const ClassTest kWithinLine = ClassTest::of(~ByteSet::of('\n').add('\r'));
  const auto assertion = static_cast<Assertion>(step.mode);
  if (assertion == Assertion::text_start) in.last = 0;
  if (assertion == Assertion::text_end || assertion == Assertion::last_line_end) {
    in.first = std::max(in.first, less_or_zero(size_, 1));
  }
  if (assertion == Assertion::word_boundary && in.first > 0)
    in.first = add_word_boundaries(in, out);
  const bool at_line_edge =
      assertion >= Assertion::line_start && assertion <= Assertion::crlf_line_end;
  for (u64 at = in.first; at <= in.last && !gave_up(); ++at, ++work_) {
    if (assertion_at(step, at)) stack_.add(out, at, at);
    if (at_line_edge && at + 8 < in.last) {
      const u64 count = kernels_.span(kWithinLine, text_ + at, in.last - at, pass_->readable - at);
      at += less_or_zero(count, 1);
      work_ += count / 64;
    }
  }
}

Offsets SetMatcher::assertion(const Step& step, Offsets in) {
  Interval* const out = stack_.top();
  for (const Interval& interval : in) assertion_between(step, interval, out);
  return stack_.since(out);
}

// The far side of the character next to `at` if it is in the class, else kFailed.
u64 SetMatcher::past_character(const Step& step, u64 at, bool backward) {
  ++work_;
  const Bytes text = pass_->subject.bytes;
  const auto ranges =
      pass_->image.section<syntax::CodeRange>(Section::ranges).subspan(step.first, step.count);
  const utf8::Character found = backward ? utf8::decode_before(text, at) : utf8::decode(text, at);
  if (found.size == 0) {
    const bool cut_short =
        at == size_ || std::countl_one(text_[at]) > static_cast<int>(std::min<u64>(size_ - at, 8));
    if (!backward && cut_short && size_ - at < utf8::size_of(ranges.back().last)) {
      touched_ |= pass_->subject.open;
    }
    return kFailed;
  }
  if (backward && at < floor_ + found.size) return kFailed;
  const bool member = found.size == 1 ? step.test.has(static_cast<u8>(found.code))
                                      : syntax::contains(ranges, found.code);
  if (!member) return kFailed;
  return backward ? at - found.size : at + found.size;
}

Offsets SetMatcher::one_character(const Step& step, Offsets in, bool backward) {
  Interval* const out = stack_.top();
  for (const Interval& interval : in) {
    for (u64 at = interval.first; at <= interval.last && !gave_up(); ++at) {
      const u64 next = past_character(step, at, backward);
      if (next != kFailed) stack_.add(out, next, next);
    }
  }
  return stack_.since(out);
}

// The optional rounds. A walk from one offset stops at the next that is in the set, since that one
// goes at least as far.
Offsets SetMatcher::some_characters(const Step& step, Offsets in, bool backward) {
  Interval* const base = stack_.top();
  const Offsets all = stack_.copy(in);
  Interval* const out = stack_.top();
  for (const Interval& interval : in) {
    // A character is at most 4 bytes, so only the last 4 offsets of an interval can leave it.
    const u64 edge = std::min<u64>(3, interval.last - interval.first);
    for (u64 i = 0; i <= edge; ++i) {
      Interval* const walked = stack_.top();
      u64 at = backward ? interval.first + edge - i : interval.last - edge + i;
      for (u64 left = most(step) - step.min; left > 0 && !gave_up(); --left) {
        at = past_character(step, at, backward);
        if (at == kFailed) break;
        const Interval* const met = OffsetStack::first_reaching(in, at);
        if (met != in.to && met->first <= at) break;
        // Backward, offsets are mirrored until the walk is over, so that they ascend.
        stack_.add(walked, backward ? size_ - at : at, backward ? size_ - at : at);
      }
      if (backward) {
        std::reverse(walked, stack_.top());
        for (Interval& one : stack_.since(walked)) one = {size_ - one.last, size_ - one.first};
      }
      stack_.absorb({out, walked}, stack_.since(walked));
    }
  }
  return stack_.absorb({base, all.to}, stack_.since(out));
}

Offsets SetMatcher::characters(const Step& step, Offsets in, bool backward) {
  Interval* const base = stack_.top();
  in = stack_.copy(in);
  for (u32 round = 0; round < step.min && !in.empty() && !gave_up(); ++round) {
    in = stack_.settle(base, one_character(step, in, backward));
  }
  if (step.max == step.min || in.empty()) return in;
  return stack_.settle(base, some_characters(step, in, backward));
}

}  // namespace statelane::scan
