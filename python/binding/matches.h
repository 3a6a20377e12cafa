// Patterns on their way from Python, and matches on their way back.
#pragma once

#include <vector>

#include "gil.h"
#include "statelane/statelane.h"
#include "text.h"

namespace statelane::python {

inline constexpr const char* kFeedInUse =
    "the stream is in use, by another thread or a callback's caller";

// Each row is a PatternRow of _native.pyi.
inline std::vector<Pattern> patterns_of(const py::list& rows) {
  std::vector<Pattern> patterns;
  for (const py::handle item : rows) {
    const auto row = item.cast<py::tuple>();
    Pattern& pattern = patterns.emplace_back(row[0].cast<std::string>(), Flags{row[1].cast<u32>()},
                                             row[2].cast<std::optional<u32>>());
    pattern.name = row[3].cast<std::string>();
    pattern.min_offset = row[4].cast<u64>();
    pattern.max_offset = row[5].cast<u64>();
    pattern.min_length = row[6].cast<u64>();
    pattern.edit_distance = row[7].cast<u32>();
    pattern.hamming_distance = row[8].cast<u32>();
  }
  return patterns;
}

// Matches as 64-bit numbers, so that none needs an object or the lock.
class Numbers {
 public:
  // `sink` is None, or a function that takes the numbers in batches.
  Numbers(Pool<std::vector<u64>>& buffers, py::handle sink)
      : sink_(sink), buffer_(buffers), numbers_(buffer_.get()) {}
  Numbers(const Numbers&) = delete;
  Numbers& operator=(const Numbers&) = delete;
  ~Numbers() {
    constexpr std::size_t kMostKept = 1 << 16;
    numbers_.clear();
    if (numbers_.capacity() > kMostKept) std::vector<u64>().swap(numbers_);
  }

  void add(u64 number) { numbers_.push_back(number); }
  void end_match() {
    constexpr std::size_t kBatch = 4096;
    if (sink_.is_none() || numbers_.size() < kBatch) return;
    const Locked locked;
    flush();
  }

  // Runs `work` unlocked, and returns what no sink has taken.
  template <class Work>
  py::bytes collect(bool brief, Work work) {
    try {
      const Flushing unlocked(brief, *this);
      work();
    } catch (const LimitError&) {
      flush();
      throw;
    }
    flush();
    return take();
  }

 private:
  struct Flushing final : Unlocked {
    Flushing(bool brief, Numbers& owner) noexcept : Unlocked(brief), numbers(owner) {}
    void on_pause() override { numbers.flush(); }

    Numbers& numbers;
  };

  py::bytes take() {
    py::bytes bytes(reinterpret_cast<const char*>(numbers_.data()), numbers_.size() * sizeof(u64));
    numbers_.clear();
    return bytes;
  }
  void flush() {
    if (!sink_.is_none() && !numbers_.empty()) call_back(sink_, take());
  }

  py::handle sink_;
  // Growing a new one for each block would cost as much as finding the matches.
  Pool<std::vector<u64>>::Lease buffer_;
  std::vector<u64>& numbers_;
};

// The id, start and end of each match. `work` takes a scanner for `patterns` and a callback.
template <class AnyScanner, class AnyPatterns, class Work>
py::bytes list_ends(Pool<AnyScanner>& scanners, const AnyPatterns& patterns,
                    Pool<std::vector<u64>>& buffers, Text& text, py::handle sink, Work work) {
  typename Pool<AnyScanner>::Lease scanner(scanners);
  Numbers numbers(buffers, sink);
  const auto add = [&](const Match& match) {
    numbers.add(match.id);
    numbers.add(text.start_index(match.start));
    numbers.add(text.end_index(match.end));
    numbers.end_match();
  };
  // A set may have changed, and then even a short scan has to plan or merge first.
  const bool brief = std::is_same_v<AnyScanner, Scanner> && text.is_short() && scanner.ready();
  return numbers.collect(brief, [&] { work(scanner.get(patterns), add); });
}

}  // namespace statelane::python
