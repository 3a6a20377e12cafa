// Times a recognizer within a budget, since some algorithms are ten thousand times slower than
// others.
#pragma once

#include <algorithm>

#include "recognize/stopwatch.h"
#include "statelane/recognize/recognizer.h"
#include "support/bytes.h"

namespace statelane::recognize {

struct Pass {
  u64 symbols = 0;
  double seconds = 0;

  [[nodiscard]] double speed() const { return static_cast<double>(symbols) / seconds; }
};

// Goes over some strings once, or until the time is up. `String` is text, or a list of symbols.
template <class String>
class PassTimer {
 public:
  // The strings must outlive it.
  explicit PassTimer(std::span<const String> strings)
      : strings_(strings), verdicts_(strings.size()), symbols_before_{0} {
    for (const String& string : strings) {
      symbols_before_.push_back(symbols_before_.back() + string.size());
    }
  }

  [[nodiscard]] u64 symbols() const noexcept { return symbols_before_.back(); }

  // Each slice is as large as all before it, so the clock is seldom read.
  Pass run(Recognizer& recognizer, double limit) {
    const Stopwatch watch;
    std::size_t next = 0;
    u64 done = 0;
    do {
      const u64 goal = 2 * done + kFirstSlice;
      const std::size_t end =
          std::ranges::upper_bound(symbols_before_, goal) - symbols_before_.begin() - 1;
      if (end > next && done == symbols_before_[next]) {
        recognizer.accepts_each(strings_.subspan(next, end - next),
                                std::span(verdicts_).subspan(next, end - next));
        next = end;
        done = symbols_before_[end];
      } else if (next < strings_.size()) {
        const u64 size = std::min(goal, symbols_before_[next + 1]) - done;
        recognizer.feed({strings_[next].data() + (done - symbols_before_[next]), size});
        done += size;
        if (done == symbols_before_[next + 1]) {
          verdicts_[next++] = recognizer.accepted() ? 1 : 0;
          recognizer.restart();
        }
      }
    } while (next < strings_.size() && watch.seconds() < limit);
    const Pass pass{done, watch.busy_seconds()};
    recognizer.restart();
    return pass;
  }

  // The best speed of the passes that fit the time.
  double best_speed(Recognizer& recognizer, double limit) {
    const Stopwatch watch;
    double best = 0;
    Pass pass;
    do {
      pass = run(recognizer, limit);
      best = std::max(best, pass.speed());
    } while (watch.seconds() + pass.seconds < limit);
    return best;
  }

  // Those of the strings that the passes reached.
  [[nodiscard]] const std::vector<u8>& verdicts() const noexcept { return verdicts_; }

 private:
  static constexpr u64 kFirstSlice = 128;

  std::span<const String> strings_;
  std::vector<u8> verdicts_;
  std::vector<u64> symbols_before_;  // for each string, and one more
};

}  // namespace statelane::recognize
