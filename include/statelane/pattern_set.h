// A set of patterns that can change while threads scan with it.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string_view>
#include <vector>

#include "statelane/database.h"
#include "statelane/export.h"
#include "statelane/match.h"
#include "statelane/scanner.h"
#include "statelane/stream.h"

namespace statelane {

namespace scan {
class IdSet;
class SharedSet;
struct Snapshot;
}  // namespace scan

struct PatternSetOptions {
  // Refuse the patterns that cannot run in a SetStream.
  bool streams = false;
};

// Any number of threads may change it and scan with it at once. A copy refers to the same set.
//
// A change compiles little more than the patterns that it adds. It takes effect whole or not at
// all, and every scan that begins after it sees it.
class STATELANE_API PatternSet {
 public:
  // A pattern without an id gets its index, as in Database::compile(). Throws PatternError.
  explicit PatternSet(const std::vector<Pattern>& patterns = {},
                      const PatternSetOptions& options = {});

  // Removes all patterns that have the ids in `remove`, then adds `add`. Returns the id of each
  // added pattern; one that has none gets an id above all that the set has had. Throws PatternError
  // with an index into `add`, or Error if an id is not in the set or a combination needs it.
  std::vector<std::uint32_t> change(const std::vector<std::uint32_t>& remove,
                                    const std::vector<Pattern>& add);
  std::vector<std::uint32_t> add(const std::vector<Pattern>& patterns) {
    return change({}, patterns);
  }
  void remove(const std::vector<std::uint32_t>& ids) { change(ids, {}); }

  // Compiles the present patterns into one database, which scanners use from then on. The result
  // can be saved or given to a Finder, and later changes do not affect it.
  Database merge();

  // The number of patterns.
  [[nodiscard]] std::size_t size() const;
  [[nodiscard]] bool contains(std::uint32_t id) const;

 private:
  friend class SetScanner;

  std::shared_ptr<scan::SharedSet> shared_;
};

// The ids that one scan reports; by default all. Immutable, and cheap to copy.
class STATELANE_API Selection {
 public:
  Selection() = default;
  [[nodiscard]] static Selection only(std::vector<std::uint32_t> ids);
  [[nodiscard]] static Selection without(std::vector<std::uint32_t> ids);

  [[nodiscard]] bool has(std::uint32_t id) const noexcept;

 private:
  friend class SetScanner;

  std::shared_ptr<const scan::IdSet> ids_;
  bool only_ = false;
};

// A Stream for a PatternSet. From its first byte until it is closed or reset, it runs the patterns
// that the set had at that byte, but does not report the ids that have left the set.
class STATELANE_API SetStream {
 public:
  // The number of bytes written so far.
  [[nodiscard]] std::uint64_t offset() const noexcept { return offset_; }
  // Goes back to offset 0 and reports nothing.
  void reset() noexcept;

 private:
  friend class SetScanner;

  std::shared_ptr<const scan::Snapshot> snapshot_;
  std::vector<Stream> streams_;  // one for each database of the snapshot
  std::uint64_t offset_ = 0;
  bool stopped_ = false;
};

// A Scanner for a PatternSet: one for each thread, with the same rules for callbacks and for the
// order of matches. A callback may change the set. In its errors, index() is the pattern's id.
class STATELANE_API SetScanner {
 public:
  // With `options.learn`, a scan also merges the set once that is worth its cost.
  explicit SetScanner(const PatternSet& set, const ScannerOptions& options = {});
  SetScanner(SetScanner&& other) noexcept;
  SetScanner& operator=(SetScanner&& other) noexcept;
  ~SetScanner();

  template <std::invocable<const Match&> Callback>
  Next scan(std::string_view block, Callback&& on_match, const Selection& selection = {}) {
    return scan_block(block, selection, detail::sink_of(on_match));
  }

  // Throws PatternError at the stream's first byte if a pattern cannot stream.
  template <std::invocable<const Match&> Callback>
  Next write(SetStream& stream, std::string_view piece, Callback&& on_match,
             const Selection& selection = {}) {
    return write_piece(stream, piece, selection, detail::sink_of(on_match));
  }

  // Reports the matches that waited for the end of the input, and resets the stream.
  template <std::invocable<const Match&> Callback>
  Next close(SetStream& stream, Callback&& on_match, const Selection& selection = {}) {
    return close_stream(stream, selection, detail::sink_of(on_match));
  }

 private:
  class Parts;

  Next scan_block(std::string_view block, const Selection& selection, detail::Sink sink);
  Next write_piece(SetStream& stream, std::string_view piece, const Selection& selection,
                   detail::Sink sink);
  Next close_stream(SetStream& stream, const Selection& selection, detail::Sink sink);

  std::unique_ptr<Parts> parts_;
};

}  // namespace statelane
