#include "scan/stream/notes.h"

#include "support/varint.h"

namespace statelane::scan {
namespace {

u64 take_below(Bytes& packed, u64 limit) {
  const u64 value = take_varint(packed);
  if (value >= limit) throw FormatError("the stream's state is damaged");
  return value;
}

// For each state: twice its step from the last state, or for a rule's first, twice the state plus 1
// and the step from the last rule. Then its start, if the rule needs one.
void put_states(Image image, u64 offset, std::span<const Carried> states, std::vector<u8>& packed) {
  Carried last{};
  for (const Carried& next : states) {
    const bool new_rule = &next == states.data() || next.rule != last.rule;
    put_varint(packed, new_rule ? 2 * u64{next.state} + 1 : 2 * u64{next.state - last.state});
    if (new_rule) put_varint(packed, next.rule - last.rule);
    if (image.rules()[next.rule].is(Rule::kStarts)) put_varint(packed, offset - next.start);
    last = next;
  }
}

void take_states(Image image, u64 offset, Bytes& packed, u64 most, std::vector<Carried>& states) {
  for (Carried next{}; !packed.empty() && most > 0; states.push_back(next), --most) {
    const u64 step = take_below(packed, 2 * kMaxStates + 4);
    next.state = static_cast<u32>(step / 2) + (step % 2 == 0 ? next.state : 0);
    if (step % 2 != 0) next.rule += take_below(packed, image.size() - next.rule);
    if (next.rule >= image.size()) throw FormatError("the stream's state is damaged");
    const bool has_start = image.rules()[next.rule].is(Rule::kStarts);
    next.start = has_start ? offset - take_below(packed, offset + 1) : 0;
  }
}

void put_hits(u64 offset, std::span<const OpenHit> hits, std::vector<u8>& packed) {
  put_varint(packed, hits.size());
  for (const OpenHit& hit : hits) {
    put_varint(packed, hit.what);
    put_varint(packed, offset - hit.at);
  }
}

void take_hits(u64 offset, Bytes& packed, std::vector<OpenHit>& hits) {
  for (u64 left = take_varint(packed); left > 0; --left) {
    const auto what = static_cast<u32>(take_varint(packed));
    hits.push_back({what, offset - take_varint(packed)});
  }
}

}  // namespace

void tidy(std::vector<Carried>& carried) {
  if (carried.size() < 2) return;
  std::sort(carried.begin(), carried.end());
  const auto same = [](const Carried& a, const Carried& b) {
    return a.rule == b.rule && a.state == b.state;
  };
  carried.erase(std::unique(carried.begin(), carried.end(), same), carried.end());
}

// The count of recent matches, and each. Then the states, up to the end.
void encode_stored_notes(Image image, u64 offset, const Notes& notes, std::vector<u8>& packed) {
  if (notes.carried.empty() && notes.recent.empty()) return;
  put_varint(packed, notes.recent.size());
  for (const Recent& match : notes.recent) {
    put_varint(packed, offset - match.end);
    put_varint(packed, match.rule);
  }
  put_states(image, offset, notes.carried, packed);
}

void decode_stored_notes(Image image, u64 offset, Bytes packed, Notes& notes) {
  if (packed.empty()) return;
  for (u64 left = take_varint(packed); left > 0; --left) {
    const u64 end = offset - take_below(packed, offset + 1);
    notes.recent.push_back({end, static_cast<u32>(take_below(packed, image.size()))});
  }
  take_states(image, offset, packed, ~u64{0}, notes.carried);
}

void encode_notes(Image image, u64 offset, const Notes& notes, std::vector<u8>& packed) {
  packed.clear();
  if (notes.empty()) return;
  put_hits(offset, notes.hits, packed);
  put_hits(offset, notes.prefix_hits, packed);
  put_varint(packed, notes.shared.size());
  put_states(image, offset, notes.shared, packed);
  encode_stored_notes(image, offset, notes, packed);
}

void decode_notes(Image image, u64 offset, Bytes packed, Notes& notes) {
  if (packed.empty()) return;
  take_hits(offset, packed, notes.hits);
  take_hits(offset, packed, notes.prefix_hits);
  const u64 shared = take_varint(packed);
  take_states(image, offset, packed, shared, notes.shared);
  decode_stored_notes(image, offset, packed, notes);
}

}  // namespace statelane::scan
