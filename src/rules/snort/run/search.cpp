#include "rules/snort/run/search.h"

#include <array>

#include "rules/snort/text.h"

namespace statelane::rules::snort {
namespace {

// The compiler maps it to the vectors that every processor of the target has.
using Lanes = u8 __attribute__((vector_size(16)));
constexpr i64 kLanes = sizeof(Lanes);

}  // namespace

// memmem() cannot ignore case, and on contents of a few bytes it is several times slower. This
// tests the first and the last byte at sixteen starts at once, and compares the rest where both
// fit.
i64 search(const Content& content, std::string_view text, i64 first, i64 last, i64& work) noexcept {
  const std::string_view wanted = content.bytes;
  const std::size_t span = wanted.size() - 1;
  const u8 fold = content.caseless ? 0x20 : 0;
  const u8 front = wanted.front() | fold, back = wanted.back() | fold;
  const auto stands_at = [&](i64 at) {
    work += std::ssize(wanted);
    const std::string_view here(text.data() + at, wanted.size());
    return content.caseless ? same(here, wanted) : here == wanted;
  };
  i64 at = first;
  for (; at + kLanes - 1 <= last; at += kLanes) {
    const auto fits = ((load<Lanes>(text.data() + at) | fold) == front) &
                      ((load<Lanes>(text.data() + at + span) | fold) == back);
    const auto halves = load<std::array<u64, 2>>(&fits);
    if ((halves[0] | halves[1]) == 0) continue;
    for (i64 lane = 0; lane < kLanes; ++lane) {
      if (fits[lane] == 0 || !stands_at(at + lane)) continue;
      work += at - first;
      return at + lane;
    }
  }
  work += at - first;
  for (; at <= last; ++at) {
    if (static_cast<u8>(text[at] | fold) == front && stands_at(at)) return at;
  }
  return -1;
}

}  // namespace statelane::rules::snort
