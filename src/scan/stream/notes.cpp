#include "scan/stream/notes.h"

#include "support/varint.h"

namespace statelane::scan {
namespace {

u64 take_below(Bytes& packed, u64 limit) {
  const u64 value = take_varint(packed);
  if (value >= limit) throw FormatError("the stream's state is damaged");
  return value;
}

}  // namespace

void tidy(std::vector<Carried>& carried) {
  std::sort(carried.begin(), carried.end());
  const auto same = [](const Carried& a, const Carried& b) {
    return a.rule == b.rule && a.state == b.state;
  };
  carried.erase(std::unique(carried.begin(), carried.end(), same), carried.end());
}

// The count of recent matches, and each. Then to the end, for each state: twice its step from the
// last state, or for a rule's first, twice the state plus 1 and the step from the last rule.
void encode_notes(Image image, u64 offset, std::span<const Carried> carried,
                  std::span<const Recent> recent, std::vector<u8>& packed) {
  packed.clear();
  if (carried.empty() && recent.empty()) return;
  put_varint(packed, recent.size());
  for (const Recent& match : recent) {
    put_varint(packed, offset - match.end);
    put_varint(packed, match.rule);
  }
  Carried last{};
  for (const Carried& next : carried) {
    const bool new_rule = &next == carried.data() || next.rule != last.rule;
    put_varint(packed, new_rule ? 2 * u64{next.state} + 1 : 2 * u64{next.state - last.state});
    if (new_rule) put_varint(packed, next.rule - last.rule);
    if (image.rules()[next.rule].is(Rule::kStarts)) put_varint(packed, offset - next.start);
    last = next;
  }
}

void decode_notes(Image image, u64 offset, Bytes packed, std::vector<Carried>& carried,
                  std::vector<Recent>& recent) {
  if (packed.empty()) return;
  for (u64 left = take_varint(packed); left > 0; --left) {
    const u64 end = offset - take_below(packed, offset + 1);
    recent.push_back({end, static_cast<u32>(take_below(packed, image.size()))});
  }
  for (Carried next{}; !packed.empty(); carried.push_back(next)) {
    const u64 step = take_below(packed, 2 * kMaxStates + 4);
    next.state = static_cast<u32>(step / 2) + (step % 2 == 0 ? next.state : 0);
    if (step % 2 != 0) next.rule += take_below(packed, image.size() - next.rule);
    if (next.rule >= image.size()) throw FormatError("the stream's state is damaged");
    const bool has_start = image.rules()[next.rule].is(Rule::kStarts);
    next.start = has_start ? offset - take_below(packed, offset + 1) : 0;
  }
}

}  // namespace statelane::scan
