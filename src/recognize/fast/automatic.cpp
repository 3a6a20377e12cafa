// The algorithm `auto`. Which algorithm is fastest depends on the input as much as on the
// automaton. Machine code wins where branches are predictable, lanes win where strings are read to
// their ends, and reordering wins where few of many states are used.
//
// So `auto` starts with the likely winner, and now and then times each other candidate on a little
// of the real input. If `h` turns out faster than `hot` on a file of dates, say, then `h` gets the
// rest of the file. race.h decides when to time, and for how long.

#include <chrono>
#include <optional>
#include <utility>

#include "recognize/fast/engines.h"
#include "recognize/fast/race.h"
#include "recognize/stopwatch.h"
#include "recognize/thesis/engines.h"

namespace statelane::recognize {
namespace {

enum class Candidate { lanes, one_lane, shuffle, pairs, code, table, reordering, count };

// One way of being called, which has a winner of its own.
struct CallKind {
  CallKind(std::vector<Candidate> list, u64 head_start)
      : candidates(std::move(list)), race(candidates.size(), head_start) {}

  std::vector<Candidate> candidates;
  Race race;
};

class Automatic final : public DfaEngine {
 public:
  explicit Automatic(const Materials& materials)
      : DfaEngine(*materials.dfa, materials.coding),
        materials_(materials),
        table_(make_hot_table(materials)),
        batches_(call_kind(
            {Candidate::pairs, Candidate::lanes, Candidate::shuffle, Candidate::one_lane})),
        long_pieces_(call_kind(
            {Candidate::shuffle, Candidate::lanes, Candidate::pairs, Candidate::one_lane})),
        short_pieces_(call_kind({Candidate::pairs, Candidate::one_lane, Candidate::shuffle})) {
    begin_short_lap();
  }

  State walk(State from, Bytes units) override {
    return units.size() < kLongPiece ? short_runner(units).walk(from, units)
                                     : walk_long(from, units);
  }

  bool accepts(Bytes units) override {
    return units.size() < kLongPiece ? short_runner(units).accepts(units)
                                     : dfa().accepts_in(walk_long(dfa().start, units));
  }

  void classify(Strings strings, u8* verdicts) override {
    while (!strings.empty()) {
      // Alone, a long string can change runners on the way. It loses only the lanes of a batch.
      if (strings.front().size() >= kLongPiece &&
          (strings.size() < HotTable::kFewestLanes || fits_shuffle(dfa()))) {
        *verdicts++ = accepts(bytes_of(strings.front())) ? 1 : 0;
        strings = strings.subspan(1);
        continue;
      }
      DfaEngine& engine = runner(batches_);
      const auto [count, work] = next_slice(strings);
      const Strings slice = strings.first(count);
      take_turn(batches_.race, work, [&] { engine.classify(slice, verdicts); });
      strings = strings.subspan(count);
      verdicts += count;
    }
  }

 private:
  using Clock = std::chrono::steady_clock;

  static constexpr std::size_t kLongPiece = 4096;
  static constexpr std::size_t kCallWork = 8;  // what a string costs besides its bytes
  // Past this, code no longer fits the branch predictor's tables.
  static constexpr u32 kMostCodedStates = 16'384;
  // Under this, the whole table is in the cache, and there is nothing to reorder for.
  static constexpr std::size_t kFewestReorderedEntries = 16'384;

  static double seconds_since(Clock::time_point start) {
    return std::chrono::duration<double>(Clock::now() - start).count();
  }

  // Time that other programs took is left out, or a busy machine would favour the shortest laps.
  template <class Run>
  static void take_turn(Race& race, u64 work, Run run) {
    std::optional<Stopwatch> watch;
    if (race.racing()) watch.emplace();
    run();
    race.record(work, watch ? watch->busy_seconds() : 0);
  }

  // The likely winner comes first. A small job ends before the others are even built.
  [[nodiscard]] CallKind call_kind(std::vector<Candidate> candidates) const {
    if (!fits_pairs(dfa())) std::erase(candidates, Candidate::pairs);
    if (!fits_shuffle(dfa())) std::erase(candidates, Candidate::shuffle);
    candidates.push_back(Candidate::table);
    if (dfa().next.size() >= kFewestReorderedEntries) candidates.push_back(Candidate::reordering);
    const bool coded = dfa().states() <= kMostCodedStates;
    if (coded) candidates.push_back(Candidate::code);
    return {std::move(candidates), 16 * Race::kLap + (coded ? 16 : 1) * dfa().next.size()};
  }

  [[nodiscard]] std::unique_ptr<DfaEngine> build(Candidate candidate) const {
    const auto named = [this](auto make, std::string_view name) {
      Parameters parameters(name);
      return make(materials_, parameters);
    };
    switch (candidate) {
      case Candidate::lanes:
        return hot_engine(materials_, table_, usual_lanes(*table_));
      case Candidate::one_lane:
        return hot_engine(materials_, table_, 1);
      case Candidate::shuffle:
        return named(make_shuffle, "shuffle");
      case Candidate::pairs:
        return named(make_pairs, "pairs");
      case Candidate::code:
        return named(make_composed, materials_.order != nullptr ? "h2" : "h");
      case Candidate::reordering:
        return named(make_reordering, "sr");
      default:
        return named(make_composed, "t");
    }
  }

  DfaEngine& runner(CallKind& call_kind) {
    for (;; call_kind.race.withdraw()) {
      const Candidate candidate = call_kind.candidates[call_kind.race.runner()];
      std::unique_ptr<DfaEngine>& engine = engines_[static_cast<std::size_t>(candidate)];
      if (candidate == Candidate::code && code_denied_) continue;
      try {
        if (!engine) engine = build(candidate);
        return *engine;
      } catch (const MachineCodeError&) {
        code_denied_ = true;
      }
    }
  }

  // A short call is over too soon to be timed, so a lap of them is timed with whatever the caller
  // does in between. Where that drowns the difference, the difference does not matter.
  DfaEngine& short_runner(Bytes units) {
    if (short_work_ >= short_pieces_.race.left()) [[unlikely]] {
      short_pieces_.race.record(std::exchange(short_work_, 0), seconds_since(short_start_));
      begin_short_lap();
    }
    short_work_ += units.size() + kCallWork;
    return *short_runner_;
  }

  [[gnu::noinline]] void begin_short_lap() {
    short_runner_ = &runner(short_pieces_);
    short_start_ = Clock::now();
  }

  [[gnu::noinline]] State walk_long(State state, Bytes units) {
    Race& race = long_pieces_.race;
    while (!units.empty() && state != Dfa::kNone) {
      DfaEngine& engine = runner(long_pieces_);
      // Whole units, and no scrap that would be slow for its size.
      const std::size_t wanted = (race.left() + kLongPiece - 1) / kLongPiece * kLongPiece;
      const std::size_t size = units.size() < wanted + kLongPiece ? units.size() : wanted;
      take_turn(race, size, [&] { state = engine.walk(state, units.first(size)); });
      units = units.subspan(size);
    }
    return state;
  }

  // The number of strings to give the runner, and their work. Lanes need many at once, but a
  // challenger that may be ten times slower gets no more than a lap.
  [[nodiscard]] std::pair<std::size_t, u64> next_slice(Strings strings) const {
    const std::size_t most = std::min<std::size_t>(strings.size(), 2048);
    const bool lanes = batches_.candidates[batches_.race.runner()] == Candidate::lanes;
    const u64 wanted = std::max(batches_.race.left(), lanes ? 4 * Race::kLap : 0);
    const std::size_t group = lanes || !batches_.race.racing() ? 2 * HotTable::kMostLanes : 1;
    std::size_t count = 0;
    u64 work = 0;
    while (count < most && work < wanted) {
      const std::size_t end = std::min<std::size_t>(most, count + group);
      for (; count < end; ++count) work += strings[count].size() + kCallWork;
    }
    return {count, work};
  }

  Materials materials_;
  std::shared_ptr<const HotTable> table_;
  std::array<std::unique_ptr<DfaEngine>, static_cast<std::size_t>(Candidate::count)> engines_;
  bool code_denied_ = false;
  CallKind batches_;
  CallKind long_pieces_;
  CallKind short_pieces_;
  DfaEngine* short_runner_ = nullptr;
  u64 short_work_ = 0;
  Clock::time_point short_start_;
};

}  // namespace

std::unique_ptr<DfaEngine> make_automatic(const Materials& materials, Parameters& /*parameters*/) {
  return std::make_unique<Automatic>(materials);
}

}  // namespace statelane::recognize
