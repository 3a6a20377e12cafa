#include "rules/clamav/evaluator.h"

#include <algorithm>

namespace statelane::rules::clamav {
namespace {

constexpr u64 kAllMatches = ~u64{0};

bool is_within(const Demands& demands, std::span<const std::string> containers) {
  if (demands.uncontained && !containers.empty()) return false;
  if (demands.containers.size() > containers.size()) return false;
  return std::equal(demands.containers.rbegin(), demands.containers.rend(), containers.rbegin(),
                    [](const std::string& wanted, const std::string& found) {
                      return wanted.empty() || wanted == found;
                    });
}

}  // namespace

Evaluator::Evaluator(const Catalog& catalog)
    : catalog_(catalog),
      hits_(catalog.conditions),
      matcher_(
          catalog.probes.size(), [&catalog](u32 probe) { return catalog.probes[probe].pattern; },
          false) {}

void Evaluator::scan(const Layer& layer) {
  layer_ = layer;
  executable_ = read_executable(layer.bytes, catalog_.target);
  limited_ = false;
  hits_.clear();
  hits_.scan(0, bytes_of(layer.bytes));
}

std::optional<u32> Evaluator::next() {
  while (const std::optional<u32> number = hits_.next_candidate()) {
    const Entry& entry = catalog_.entries[*number];
    known_ = 0;
    if (applies(entry.signature.demands) && holds(entry.signature.logic, entry)) return number;
  }
  return std::nullopt;
}

std::optional<scan::Span> Evaluator::span_of(u32 signature) {
  const Entry& entry = catalog_.entries[signature];
  const bool was_limited = limited_;
  const Matches matches = search_hex(entry, 0, entry.probes[0], 1);
  limited_ = was_limited;  // the verdict stands without its place
  return matches.count == 0 ? std::nullopt : std::optional(matches.last);
}

bool Evaluator::applies(const Demands& demands) const {
  if (demands.file_size && !demands.file_size->has(layer_.bytes.size())) return false;
  if (demands.sections && !demands.sections->has(executable_.sections.size())) return false;
  if (demands.entry_point &&
      !(executable_.entry_point && demands.entry_point->has(*executable_.entry_point))) {
    return false;
  }
  return is_within(demands, layer_.containers);
}

// It recurses through triggers, which name only earlier parts.
bool Evaluator::holds(const Logic& logic, const Entry& entry) {
  return logic.holds([this, &entry](u32 part) {
    if ((known_ >> part & 1) == 0) counts_[part] = count_part(entry, part);
    known_ |= u64{1} << part;
    return counts_[part];
  });
}

u64 Evaluator::count_part(const Entry& entry, u32 part) {
  const Subsignature& subsignature = entry.signature.parts[part];
  if (const auto* regex = std::get_if<RegexPart>(&subsignature)) {
    return holds(regex->trigger, entry) ? count_regex(entry, part, *regex) : 0;
  }
  if (const auto* compare = std::get_if<ComparePart>(&subsignature)) {
    // Like clamscan, it looks only at the last match.
    std::optional<u64> start;
    const u32 subject = compare->subject;
    for (u32 probe = entry.probes[subject]; probe < entry.probes[subject + 1]; ++probe) {
      const Matches matches = search_hex(entry, subject, probe, kAllMatches);
      if (matches.count != 0) start = std::max(start.value_or(0), matches.last.start);
    }
    return start && compare->compare.holds(layer_.bytes, *start);
  }
  const u64 most = (entry.counted >> part & 1) != 0 ? kAllMatches : 1;
  u64 count = 0;
  for (u32 index = entry.probes[part]; index < entry.probes[part + 1]; ++index) {
    const Probe& probe = catalog_.probes[index];
    count += probe.is_placed ? hits_.count(probe.atom) : search_hex(entry, part, index, most).count;
  }
  return count;
}

bool Evaluator::find(u32 probe, std::string_view text, scan::Cursor& cursor, u64 last_start) {
  if (cursor.at > last_start) return false;
  const scan::Outcome outcome = matcher_.next(probe, {bytes_of(text)}, cursor, last_start);
  limited_ |= outcome == scan::Outcome::limit;
  return outcome == scan::Outcome::match;
}

Evaluator::Matches Evaluator::search_hex(const Entry& entry, u32 part, u32 probe, u64 most) {
  Matches matches;
  const std::optional<Range> starts = std::get<HexPart>(entry.signature.parts[part])
                                          .offset.starts(layer_.bytes.size(), executable_);
  if (!starts || !hits_.has(catalog_.probes[probe].atom)) return matches;
  matcher_.begin();
  scan::Cursor cursor{starts->first};
  while (matches.count < most && find(probe, layer_.bytes, cursor, starts->last)) {
    matches = {matches.count + 1, matcher_.spans(probe).front()};
    cursor = {matches.last.start + 1};
  }
  return matches;
}

u64 Evaluator::count_regex(const Entry& entry, u32 part, const RegexPart& regex) {
  const std::optional<Range> starts = regex.offset.starts(layer_.bytes.size(), executable_);
  if (!starts) return 0;
  // The expression sees nothing before its offset.
  std::string_view text = layer_.bytes.substr(starts->first);
  u64 last_start = starts->last - starts->first;
  if (regex.encompass && last_start != 0) text = text.substr(0, last_start);
  if (regex.rolling && last_start == 0) last_start = text.size();
  if (regex.anchored) last_start = 0;
  matcher_.begin();
  scan::Cursor cursor;
  const u64 most = regex.global && (entry.counted >> part & 1) != 0 ? kAllMatches : 1;
  u64 count = 0;
  while (count < most && find(entry.probes[part], text, cursor, last_start)) ++count;
  return count;
}

}  // namespace statelane::rules::clamav
