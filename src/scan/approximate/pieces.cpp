#include "scan/approximate/pieces.h"

#include <algorithm>

namespace statelane::scan {
namespace {

// The literal columns that make up a class.
std::vector<Column> members_of(const ByteSet& set) {
  std::vector<Column> members;
  set.for_each([&](u8 byte) {
    const bool both = is_letter(byte) && set.has(byte ^ 0x20);
    if (!both || byte == to_lower(byte)) members.push_back(column_of(byte, both));
  });
  return members;
}

// Gram filters take only literals, so small classes, such as those of IUPAC codes, are spelled out.
void add_spellings(std::span<const ByteSet> classes, Target target, Columns& columns,
                   std::vector<Key>& keys) {
  constexpr std::size_t kMostSpellings = 16;
  constexpr std::size_t kMostMembers = 5;
  constexpr std::size_t kLongEnough = 10;
  std::vector<std::vector<Column>> strings(1);
  for (const ByteSet& set : classes.first(std::min(classes.size(), Key::kMaxSize))) {
    std::vector<Column> members = members_of(set);
    const bool spelled = !members.empty() && members.size() <= kMostMembers &&
                         members.size() * strings.size() <= kMostSpellings &&
                         (members.size() == 1 || strings.front().size() < kLongEnough);
    if (!spelled) members = {columns.of(set)};
    const std::size_t before = strings.size();
    strings.reserve(before * members.size());
    for (std::size_t i = before; i < before * members.size(); ++i) {
      strings.push_back(strings[i % before]);
    }
    for (std::size_t i = 0; i < strings.size(); ++i) strings[i].push_back(members[i / before]);
  }
  for (const std::vector<Column>& string : strings) keys.emplace_back(string).target = target;
}

}  // namespace

std::vector<Key> pieces_of(const Probe& probe, u32 number, Columns& columns) {
  const std::span<const ByteSet> classes = probe.classes;
  std::vector<float> bits;
  float left = 0;
  for (const ByteSet& set : classes) left += bits.emplace_back(bits_of_evidence(set));
  std::vector<Key> keys;
  std::size_t end = 0;
  for (std::size_t pieces = probe.distance + 1; pieces > 0; --pieces) {
    // Each gets an even share of the evidence that is left, and leaves a class for each other.
    const float share = left / static_cast<float>(pieces);
    std::size_t from = end;
    float taken = bits[end++];
    while (end + pieces <= classes.size() && (pieces == 1 || taken + bits[end] / 2 <= share)) {
      taken += bits[end++];
    }
    left -= taken;
    // A key that begins with a literal is cheaper to look for.
    constexpr float kWeak = 1.1F;
    while (from + 1 < end && bits[from] < kWeak && bits[from] <= bits[from + 1]) ++from;
    add_spellings(classes.subspan(from, end - from), {number, -static_cast<int>(from)}, columns,
                  keys);
  }
  return keys;
}

}  // namespace statelane::scan
