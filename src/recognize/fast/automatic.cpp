// `auto`. Which algorithm is fastest depends on the input as much as on the automaton: code wins
// where branches are predicted, lanes where strings are read to their ends, reordering where few of
// many states are used. So it starts with the likely winner, and races the others on the input.

#include <chrono>
#include <optional>
#include <utility>

#include "recognize/fast/engines.h"
#include "recognize/fast/race.h"
#include "recognize/stopwatch.h"
#include "recognize/thesis/engines.h"

namespace statelane::recognize {
namespace {

enum class Entrant { lanes, one_lane, shuffle, pairs, code, table, reordering, count };

// One way of being called, which has a winner of its own.
struct Event {
  Event(std::vector<Entrant> list, u64 head_start)
      : entrants(std::move(list)), race(entrants.size(), head_start) {}

  std::vector<Entrant> entrants;
  Race race;
};

class Automatic final : public DfaEngine {
 public:
  explicit Automatic(const Materials& materials)
      : DfaEngine(*materials.dfa, materials.coding),
        materials_(materials),
        table_(make_hot_table(materials)),
        batches_(event({Entrant::pairs, Entrant::lanes, Entrant::shuffle, Entrant::one_lane})),
        long_pieces_(event({Entrant::shuffle, Entrant::lanes, Entrant::pairs, Entrant::one_lane})),
        short_pieces_(event({Entrant::pairs, Entrant::one_lane, Entrant::shuffle})) {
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
  [[nodiscard]] Event event(std::vector<Entrant> entrants) const {
    if (!fits_pairs(dfa())) std::erase(entrants, Entrant::pairs);
    if (!fits_shuffle(dfa())) std::erase(entrants, Entrant::shuffle);
    entrants.push_back(Entrant::table);
    if (dfa().next.size() >= kFewestReorderedEntries) entrants.push_back(Entrant::reordering);
    const bool coded = dfa().states() <= kMostCodedStates;
    if (coded) entrants.push_back(Entrant::code);
    return {std::move(entrants), 16 * Race::kLap + (coded ? 16 : 1) * dfa().next.size()};
  }

  [[nodiscard]] std::unique_ptr<DfaEngine> build(Entrant entrant) const {
    const auto named = [this](auto make, std::string_view name) {
      Parameters parameters(name);
      return make(materials_, parameters);
    };
    switch (entrant) {
      case Entrant::lanes:
        return hot_engine(materials_, table_, usual_lanes(*table_));
      case Entrant::one_lane:
        return hot_engine(materials_, table_, 1);
      case Entrant::shuffle:
        return named(make_shuffle, "shuffle");
      case Entrant::pairs:
        return named(make_pairs, "pairs");
      case Entrant::code:
        return named(make_composed, materials_.order != nullptr ? "h2" : "h");
      case Entrant::reordering:
        return named(make_reordering, "sr");
      default:
        return named(make_composed, "t");
    }
  }

  DfaEngine& runner(Event& event) {
    for (;; event.race.withdraw()) {
      const Entrant entrant = event.entrants[event.race.runner()];
      std::unique_ptr<DfaEngine>& engine = engines_[static_cast<std::size_t>(entrant)];
      if (entrant == Entrant::code && code_denied_) continue;
      try {
        if (!engine) engine = build(entrant);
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
    const bool lanes = batches_.entrants[batches_.race.runner()] == Entrant::lanes;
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
  std::array<std::unique_ptr<DfaEngine>, static_cast<std::size_t>(Entrant::count)> engines_;
  bool code_denied_ = false;
  Event batches_;
  Event long_pieces_;
  Event short_pieces_;
  DfaEngine* short_runner_ = nullptr;
  u64 short_work_ = 0;
  Clock::time_point short_start_;
};

}  // namespace

std::unique_ptr<DfaEngine> make_automatic(const Materials& materials, Parameters& /*parameters*/) {
  return std::make_unique<Automatic>(materials);
}

}  // namespace statelane::recognize
