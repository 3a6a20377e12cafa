// Scans each segment of a snapshot with a Scanner of its own, and joins their matches.
//
// The small segments go first, and their matches are held. They are then passed on between those of
// the first and largest segment, so that all come by ascending end.
//
// Each further segment is one more pass over the input, and a removed pattern still runs. So once a
// scanner has spent several times the cost of a fresh compile on such snapshots, it merges the set.
#include <optional>
#include <unordered_map>

#include "scan/access.h"
#include "scan/changes/shared_set.h"
#include "statelane/pattern_set.h"
#include "support/in_use.h"

namespace statelane {
namespace {

using scan::Segment;
using scan::Snapshot;

constexpr const char* kSetScannerInUse = "the scanner is in use";
// With this ratio, merging adds at most a quarter to the time of scans, however often the set
// changes.
constexpr int kScanTimePerMergeTime = 4;

u32 id_at(const Segment& segment, std::size_t index) {
  return segment.database().pattern(index).id.value_or(0);
}

// Which matches of one segment are reported.
struct Reported {
  const scan::IdSet& removed;
  const Selection* selection;  // null for all
  const Snapshot* latest;      // null unless an open stream runs an older snapshot

  [[nodiscard]] bool all() const noexcept {
    return removed.empty() && selection == nullptr && latest == nullptr;
  }
  [[nodiscard]] bool has(u32 id) const noexcept {
    return !removed.has(id) && (selection == nullptr || selection->has(id)) &&
           (latest == nullptr || latest->has(id));
  }
};

// A scan names only one pattern that reached a work limit. If that one is not reported, another may
// have reached it too, so the reported patterns that have such a limit are run again by themselves.
std::optional<LimitError> reported_limit(const LimitError& error, const Segment& segment,
                                         const Reported& reported, std::string_view block) {
  const u32 id = id_at(segment, error.index());
  const auto matters = [&](u32 candidate) {
    return reported.has(candidate) ||
           std::ranges::any_of(segment.combinations_of(candidate),
                               [&](const auto& user) { return reported.has(user.second); });
  };
  if (matters(id)) return LimitError(error.what(), id);
  const auto rules = scan::Access::image(segment.database()).rules();
  std::vector<Pattern> others;
  for (std::size_t index = 0; index < rules.size(); ++index) {
    if (rules[index].is(scan::Rule::kDecided) && matters(rules[index].id)) {
      others.push_back(segment.database().pattern(index));
    }
  }
  try {
    Scanner(Database::compile(others)).scan(block, [](const Match&) {});
  } catch (const LimitError& other) {
    return LimitError(other.what(), others[other.index()].id.value_or(0));
  }
  return std::nullopt;
}

// A database can stream only if all its patterns can, the removed ones too.
bool only_removed_patterns_cannot_stream(const Snapshot& snapshot) {
  bool some = false;
  for (const Snapshot::Part& part : snapshot.parts) {
    const scan::Image image = scan::Access::image(part.segment->database());
    if (image.can_stream()) continue;
    if (part.has(image.rules()[image.header().cannot_stream].id)) return false;
    some = true;
  }
  return some;
}

}  // namespace

class SetScanner::Parts {
 public:
  Parts(std::shared_ptr<scan::SharedSet> set, const ScannerOptions& options)
      : set_(std::move(set)), options_(options) {
    refresh();
  }

  Next scan(std::string_view block, const Selection& selection, detail::Sink sink) {
    const InUse in_use(in_use_, kSetScannerInUse);
    refresh();
    return run(*latest_, selection, block, sink,
               [&](Scanner& scanner, std::size_t, auto& to) { return scanner.scan(block, to); });
  }

  // With no piece, it closes the stream.
  Next write(SetStream& stream, std::optional<std::string_view> piece, const Selection& selection,
             detail::Sink sink) {
    const InUse in_use(in_use_, kSetScannerInUse);
    refresh();
    if (stream.stopped_) {
      if (!piece) stream.reset();
      return Next::stop;
    }
    if (piece && piece->empty()) return Next::proceed;
    if (stream.offset_ == 0) open(stream);
    if (stream.snapshot_->owner != set_.get()) throw Error("the stream is of another set");
    // It stays stopped if anything throws.
    stream.stopped_ = true;
    stream.offset_ += piece ? piece->size() : 0;
    const Next next =
        run(*stream.snapshot_, selection, {}, sink, [&](Scanner& scanner, std::size_t i, auto& to) {
          return piece ? scanner.write(stream.streams_[i], *piece, to)
                       : scanner.close(stream.streams_[i], to);
        });
    stream.stopped_ = next == Next::stop;
    if (!piece) stream.reset();
    return next;
  }

 private:
  using Clock = std::chrono::steady_clock;

  struct SegmentScanner {
    std::weak_ptr<const Segment> segment;
    Scanner scanner;
    Clock::duration plan_time;
  };

  // Takes up the latest snapshot.
  void refresh() {
    if (options_.learn && unmerged_time_ > kScanTimePerMergeTime * merge_time_) {
      unmerged_time_ = {};
      set_->try_merge();
    }
    if (set_->is_latest(latest_.get())) return;
    std::shared_ptr<const Snapshot> latest = set_->latest();
    Clock::duration merge_time{};
    std::vector<Scanner*> scanners;
    for (const Snapshot::Part& part : latest->parts) {
      SegmentScanner& entry = scanner_of(part.segment);
      merge_time += part.segment->compile_time() + entry.plan_time;
      scanners.push_back(&entry.scanner);
    }
    latest_ = std::move(latest);
    latest_scanners_ = std::move(scanners);
    merge_time_ = merge_time;
    if (latest_->is_merged()) unmerged_time_ = {};
    std::erase_if(scanners_, [](const auto& entry) { return entry.second.segment.expired(); });
  }

  SegmentScanner& scanner_of(const std::shared_ptr<const Segment>& segment) {
    const auto known = scanners_.find(segment.get());
    // A new segment may have the address of one that has been freed.
    if (known != scanners_.end() && !known->second.segment.expired()) return known->second;
    const Clock::time_point start = Clock::now();
    SegmentScanner entry{segment, Scanner(segment->database(), options_), Clock::now() - start};
    return scanners_.insert_or_assign(segment.get(), std::move(entry)).first->second;
  }

  void open(SetStream& stream) {
    while (only_removed_patterns_cannot_stream(*latest_)) {
      set_->merge();
      refresh();
    }
    std::vector<Stream> streams;
    streams.reserve(latest_->parts.size());
    for (const Snapshot::Part& part : latest_->parts) {
      try {
        streams.emplace_back(part.segment->database());
      } catch (const PatternError& error) {
        const u32 id = id_at(*part.segment, error.index());
        // If this pattern is removed, a later segment has a live one that cannot stream.
        if (part.has(id)) throw PatternError(error.what(), error.position(), error.kind(), id);
      }
    }
    stream.streams_ = std::move(streams);
    stream.snapshot_ = latest_;
  }

  // `work` takes a segment's scanner, the segment's number and a callback.
  template <class Work>
  Next run(const Snapshot& snapshot, const Selection& selection, std::string_view block,
           detail::Sink sink, Work work) {
    const bool is_latest = &snapshot == latest_.get();
    const bool timed = is_latest && !snapshot.is_merged();
    const Clock::time_point start = timed ? Clock::now() : Clock::time_point();
    std::optional<LimitError> limit;
    bool in_callback = false;
    const auto run_segment = [&](std::size_t i, auto receive) {
      const Snapshot::Part& part = snapshot.parts[i];
      const Reported reported{*part.removed, selection.ids_ ? &selection : nullptr,
                              is_latest ? nullptr : latest_.get()};
      const auto filter = [&, all = reported.all()](const Match& match) {
        return all || reported.has(match.id) ? receive(match) : Next::proceed;
      };
      try {
        return work(is_latest ? *latest_scanners_[i] : scanner_of(part.segment).scanner, i, filter);
      } catch (const LimitError& error) {
        if (in_callback) throw;
        if (!limit) limit = reported_limit(error, *part.segment, reported, block);
        return Next::proceed;
      }
    };

    held_.clear();
    for (std::size_t i = 1; i < snapshot.parts.size(); ++i) {
      const std::ptrdiff_t before = std::ssize(held_);
      run_segment(i, [&](const Match& match) {
        held_.push_back(match);
        return Next::proceed;
      });
      std::ranges::inplace_merge(held_, held_.begin() + before, {}, &Match::end);
    }
    const auto send = [&](const Match& match) {
      in_callback = true;
      const bool stop = sink.function(match.id, match.start, match.end, 0, sink.context) != 0;
      in_callback = false;
      return stop ? Next::stop : Next::proceed;
    };
    auto unsent = held_.cbegin();
    const auto send_held = [&](u64 until) {
      for (; unsent != held_.cend() && unsent->end <= until; ++unsent) {
        if (send(*unsent) == Next::stop) return Next::stop;
      }
      return Next::proceed;
    };
    Next next = run_segment(0, [&](const Match& match) {
      return send_held(match.end) == Next::stop ? Next::stop : send(match);
    });
    if (next == Next::proceed) next = send_held(~u64{0});
    release_if_large(held_);
    if (timed) unmerged_time_ += Clock::now() - start;
    if (limit && next == Next::proceed) throw LimitError(*limit);
    return next;
  }

  std::shared_ptr<scan::SharedSet> set_;
  ScannerOptions options_;
  std::shared_ptr<const Snapshot> latest_;
  // For the segments that the set or an open stream still has.
  std::unordered_map<const Segment*, SegmentScanner> scanners_;
  std::vector<Scanner*> latest_scanners_;
  std::vector<Match> held_;
  Clock::duration unmerged_time_{};  // spent on snapshots that were not merged
  Clock::duration merge_time_{};     // an estimate: what compiling and planning the segments took
  bool in_use_ = false;
};

void SetStream::reset() noexcept { *this = {}; }

SetScanner::SetScanner(const PatternSet& set, const ScannerOptions& options)
    : parts_(std::make_unique<Parts>(set.shared_, options)) {}

SetScanner::SetScanner(SetScanner&& other) noexcept = default;
SetScanner& SetScanner::operator=(SetScanner&& other) noexcept = default;
SetScanner::~SetScanner() = default;

Next SetScanner::scan_block(std::string_view block, const Selection& selection, detail::Sink sink) {
  return parts_->scan(block, selection, sink);
}

Next SetScanner::write_piece(SetStream& stream, std::string_view piece, const Selection& selection,
                             detail::Sink sink) {
  return parts_->write(stream, piece, selection, sink);
}

Next SetScanner::close_stream(SetStream& stream, const Selection& selection, detail::Sink sink) {
  return parts_->write(stream, std::nullopt, selection, sink);
}

}  // namespace statelane
