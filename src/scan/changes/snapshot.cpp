#include "scan/changes/snapshot.h"

#include <fmt/core.h>

#include <set>

#include "scan/logic/formula.h"
#include "support/sorted.h"

namespace statelane::scan {
namespace {

// A segment is compiled again, with all after it, once it is at most this many times their size,
// or once more than one in this many of its patterns are removed.
constexpr std::size_t kSizeRatio = 4;

Segment::Pairs pairs_with(const std::vector<std::pair<u32, u32>>& sorted, u32 key) noexcept {
  return equal_span(sorted, key, &std::pair<u32, u32>::first);
}

// The ids that a combination names. A malformed one names none, and the compiler reports it.
std::vector<u32> operands_of(const Pattern& pattern) {
  if (!has(pattern.flags, Flags::combination)) return {};
  std::vector<u32> ids;
  try {
    for (const Term& term : parse_formula(pattern.text)) {
      if (term.kind == Term::Kind::operand) ids.push_back(term.operand);
    }
  } catch (const PatternError&) {
    return {};
  }
  return ids;
}

void append_part(Snapshot& snapshot, const std::vector<Pattern>& patterns) {
  snapshot.parts.push_back({std::make_shared<Segment>(patterns, snapshot.streams),
                            std::make_shared<IdSet>(), patterns.size()});
}

// Makes the next snapshot from a copy of the last.
class Change {
 public:
  Change(Snapshot before, std::span<const u32> remove)
      : snapshot_(std::move(before)), remove_(remove.begin(), remove.end()) {}

  Snapshot apply(std::span<const Pattern> add) && {
    for (const u32 id : remove_) {
      if (!snapshot_.has(id)) throw Error(fmt::format("the set has no pattern with the id {}", id));
    }
    pending_.assign(remove_.begin(), remove_.end());
    for (const Pattern& pattern : add) note_links(pattern);
    take_out_linked();
    mark_removed();
    take_out_small_segments(add.size());
    compile(add);
    return std::move(snapshot_);
  }

 private:
  void note_links(const Pattern& pattern) {
    pending_.push_back(pattern.id.value_or(0));
    for (const u32 operand : operands_of(pattern)) pending_.push_back(operand);
  }

  // The patterns that share an id or a combination with a changed one move to the new segment.
  void take_out_linked() {
    while (!pending_.empty()) {
      const u32 id = pending_.back();
      pending_.pop_back();
      const auto part = std::ranges::find_if(snapshot_.parts,
                                             [id](const Snapshot::Part& p) { return p.has(id); });
      if (part == snapshot_.parts.end() || !taken_out_.insert(id).second) continue;
      const Segment& segment = *part->segment;
      for (const auto& user : segment.combinations_of(id)) {
        if (part->has(user.second)) pending_.push_back(user.second);
      }
      if (remove_.contains(id)) continue;
      for (const auto& entry : segment.patterns_with(id)) {
        note_links(moved_.emplace_back(segment.database().pattern(entry.second)));
      }
    }
  }

  void mark_removed() {
    for (Snapshot::Part& part : snapshot_.parts) {
      std::vector<u32> ids;
      for (const u32 id : taken_out_) {
        if (!part.has(id)) continue;
        ids.push_back(id);
        part.live -= part.segment->patterns_with(id).size();
      }
      if (!ids.empty()) part.removed = std::make_shared<IdSet>(part.removed->with(ids));
    }
    std::erase_if(snapshot_.parts, [](const Snapshot::Part& part) { return part.live == 0; });
  }

  void take_out_small_segments(std::size_t added) {
    std::vector<Snapshot::Part>& parts = snapshot_.parts;
    const auto is_sparse = [](const Snapshot::Part& part) {
      const std::size_t size = part.segment->database().size();
      return (size - part.live) * kSizeRatio > size;
    };
    while (!parts.empty() && (parts.back().live <= kSizeRatio * (moved_.size() + added) ||
                              std::ranges::any_of(parts, is_sparse))) {
      parts.back().append_live(moved_);
      parts.pop_back();
    }
  }

  // The added patterns come last, so that a conflict with an older pattern is reported as theirs.
  void compile(std::span<const Pattern> add) {
    const std::size_t older = moved_.size();
    moved_.insert(moved_.end(), add.begin(), add.end());
    if (moved_.empty() && !snapshot_.parts.empty()) return;
    try {
      append_part(snapshot_, moved_);
    } catch (const PatternError& error) {
      if (error.index() >= older) {
        throw PatternError(error.what(), error.position(), error.kind(), error.index() - older);
      }
      throw Error(fmt::format("the change would break the combination with the id {}: {}",
                              moved_[error.index()].id.value_or(0), error.what()));
    }
  }

  Snapshot snapshot_;
  std::set<u32> remove_;
  std::vector<u32> pending_;    // ids whose patterns are still to be taken out
  std::set<u32> taken_out_;     // ids that are removed or moved
  std::vector<Pattern> moved_;  // to the new segment
};

}  // namespace

Segment::Segment(const std::vector<Pattern>& patterns, bool streams)
    : Segment(patterns, streams, std::chrono::steady_clock::now()) {}

Segment::Segment(const std::vector<Pattern>& patterns, bool streams,
                 std::chrono::steady_clock::time_point start)
    : database_(Database::compile(patterns, {.streams = streams})) {
  indexes_.reserve(patterns.size());
  for (u32 index = 0; index < patterns.size(); ++index) {
    const u32 id = patterns[index].id.value_or(index);
    indexes_.emplace_back(id, index);
    for (const u32 operand : operands_of(patterns[index])) combinations_.emplace_back(operand, id);
  }
  // The ids come in a few ascending runs, which suits a merge sort.
  std::ranges::stable_sort(indexes_);
  std::ranges::sort(combinations_);
  compile_time_ = std::chrono::steady_clock::now() - start;
}

Segment::Pairs Segment::patterns_with(u32 id) const noexcept { return pairs_with(indexes_, id); }

Segment::Pairs Segment::combinations_of(u32 id) const noexcept {
  return pairs_with(combinations_, id);
}

void Snapshot::Part::append_live(std::vector<Pattern>& patterns) const {
  const Database& database = segment->database();
  patterns.reserve(patterns.size() + live);
  for (std::size_t index = 0; index < database.size(); ++index) {
    Pattern pattern = database.pattern(index);
    if (!removed->has(pattern.id.value_or(0))) patterns.push_back(std::move(pattern));
  }
}

bool Snapshot::has(u32 id) const noexcept {
  return std::ranges::any_of(parts, [id](const Part& part) { return part.has(id); });
}

std::size_t Snapshot::size() const noexcept {
  std::size_t size = 0;
  for (const Part& part : parts) size += part.live;
  return size;
}

Snapshot Snapshot::changed(std::span<const u32> remove, std::span<const Pattern> add) const {
  return Change(*this, remove).apply(add);
}

Snapshot Snapshot::merged() const {
  std::vector<Pattern> patterns;
  for (const Part& part : parts) part.append_live(patterns);
  Snapshot result{.streams = streams};
  append_part(result, patterns);
  return result;
}

}  // namespace statelane::scan
