#include "scan/stream/carrier.h"
#include "support/sorted.h"

#include <algorithm>
#include <chrono>

namespace statelane::scan {
namespace {

// The state matcher gives up where an automaton would be faster: past so much work for each byte,
// or past so many intervals of ends.
constexpr u64 kFreeWork = 1024;
constexpr u64 kWorkPerByte = 2;
constexpr std::size_t kMostEnds = 4096;

constexpr Interval kNoStarts{1, 0};

// Finding the states at the anchor takes the set matcher long if matches can start in many places.
// An automaton is then faster if it soon reaches a state that it can skip ahead in. This chooses
// between them by the time that each has lately taken for the rule, and notes that time.
class CarryChoice {
 public:
  explicit CarryChoice(RuleTree& rule) : rule_(rule) {
    constexpr float kCheapNanoseconds = 400;
    constexpr float kFading = 0.98F;
    if (rule.carry_by_sets < kCheapNanoseconds && rule.carry_by_walking == 0) return;
    walks_ = rule.carry_by_walking < rule.carry_by_sets;
    // The other way's time fades, so that it is tried again.
    (walks_ ? rule.carry_by_sets : rule.carry_by_walking) *= kFading;
    start_ = std::chrono::steady_clock::now();
  }
  CarryChoice(const CarryChoice&) = delete;
  CarryChoice& operator=(const CarryChoice&) = delete;
  ~CarryChoice() {
    if (!start_) return;
    const std::chrono::duration<float, std::nano> time = std::chrono::steady_clock::now() - *start_;
    float& usual = walks_ ? rule_.carry_by_walking : rule_.carry_by_sets;
    usual += (time.count() - usual) / 4;
  }

  [[nodiscard]] bool walks() const noexcept { return walks_; }
  // While the sets are cheap, their work stands in for a reading of the clock.
  void note_work(u64 work) noexcept {
    constexpr float kNanosecondsForWork = 4;
    if (!start_) rule_.carry_by_sets = kNanosecondsForWork * static_cast<float>(work);
  }

 private:
  RuleTree& rule_;
  bool walks_ = false;
  std::optional<std::chrono::steady_clock::time_point> start_;
};

std::span<const Carried> states_of(std::span<const Carried> sorted, u32 rule) {
  return equal_span(sorted, rule, &Carried::rule);
}

u32 wait_of(const Pass& pass, u32 rule) {
  return std::max(pass.hold, pass.image.extra(pass.image.rules()[rule]).delay);
}

}  // namespace

void Carrier::stop_sharing(Image image, Notes& notes) {
  if (notes.shared.empty()) return;
  shared_states_.spell_out(image, notes.shared, notes.carried);
  notes.shared.clear();
  tidy(notes.carried);
}

void Carrier::share(const Plan& plan, Notes& notes) {
  if (plan.shared_prefix_of.empty()) return;
  const auto moved = std::erase_if(notes.carried, [&](const Carried& one) {
    const u32 number = plan.shared_prefix_of[one.rule];
    if (number == kNone || one.state > plan.prefixes[number].states) return false;
    const Carried shared{plan.prefixes[number].rule, one.state, 0};
    if (notes.shared.empty() || notes.shared.back() != shared) notes.shared.push_back(shared);
    return true;
  });
  if (moved != 0) tidy(notes.shared);
}

bool Carrier::suits_sets(const Pass& pass, u32 rule) {
  return !walks_all_ && !pass.image.rules()[rule].is(Rule::kStarts | Rule::kApproximate) &&
         !trees_.of(pass, rule).tree.has_characters;
}

// Runs the state matcher from `starts` and at_floor_.
Offsets Carrier::run_sets(const Pass& pass, u32 rule, u32 nodes, Interval starts) {
  const Costs::Timer timer(out_.costs, rule);
  const StepTree& tree = trees_.of(pass, rule).tree;
  const u64 allowance = kFreeWork + kWorkPerByte * (pass.size() - pass.floor);
  Offsets ends;
  do {
    matcher_.begin(pass, tree, allowance + at_floor_.size());
    ends = states_.run(pass, tree, nodes,
                       {&starts, &starts + (starts.first <= starts.last ? 1 : 0)}, at_floor_);
  } while (matcher_.stack().overflowed() && matcher_.stack().grow());
  return ends;
}

// After run_sets(): whether the next pass could report more of those matches.
bool Carrier::may_go_on(const Pass& pass, u32 rule, Offsets ends) const noexcept {
  return matcher_.touched_end() ||
         (!ends.empty() && ends.greatest() + wait_of(pass, rule) > pass.size());
}

void Carrier::resume_rule(const Pass& pass, u32 rule, std::span<const Carried> states) {
  if (out_.ends.is_finished(rule) || !pass.can_complete(rule)) return;
  if (suits_sets(pass, rule)) {
    if (states.back().state > trees_.of(pass, rule).tree.states.back())
      throw FormatError("the stream's state is damaged");
    at_floor_.clear();
    for (const Carried& one : states) at_floor_.push_back(one.state);
    const Offsets ends = run_sets(pass, rule, 0, kNoStarts);
    if (!matcher_.gave_up() && ends.size() <= kMostEnds && !out_.ends.is_crowded()) {
      for (const Interval& some : ends) out_.ends.add(rule, some, 0);
      if (!may_go_on(pass, rule, ends)) return;
      for (const u32 state : states_.at_anchor()) out_.carried.push_back({rule, state, 0});
      return;
    }
  }
  for (const Carried& one : states) unfinished_.push_back({rule, one.state, one.start});
}

std::span<const Carried> Carrier::resume(const Pass& pass, const Notes& notes) {
  unfinished_.clear();
  for (std::span<const Carried> rest = notes.carried; !rest.empty();) {
    std::size_t count = 1;
    while (count < rest.size() && rest[count].rule == rest.front().rule) ++count;
    resume_rule(pass, rest.front().rule, rest.first(count));
    rest = rest.subspan(count);
  }
  return unfinished_;
}

std::span<const Carried> Carrier::continue_rules(const Pass& pass, const Plan& plan,
                                                 const Notes& notes) {
  unfinished_.clear();
  for (const u32 rule : out_.open.continued) {
    if (notes.shared.empty()) break;
    const auto states = states_of(notes.shared, plan.prefixes[plan.shared_prefix_of[rule]].rule);
    if (states.empty()) continue;
    continued_in_.resize(pass.image.size());
    if (std::exchange(continued_in_[rule], pass.subject.serial) != pass.subject.serial)
      resume_rule(pass, rule, states);
  }
  out_.open.continued.clear();
  return unfinished_;
}

// A match that is still open has consumed all but the last few bytes, and is no longer than its
// rule allows.
std::size_t Carrier::first_possible_start(const Pass& pass, u32 rule) {
  const RuleTree& state = trees_.of(pass, rule);
  const u64 unsure = std::max<u64>(state.facts.reach_ahead, wait_of(pass, rule));
  const std::size_t end = std::max<u64>(pass.floor, less_or_zero(pass.size(), unsure));
  const std::size_t most = std::min<u64>(end - pass.floor, state.facts.max_width);
  return end - kernels_.span_back(state.alphabet, pass.text() + end, most, end + pass.lead);
}

// Whether a match that starts at one of the offsets may still be open at the end of the text, or
// ends in its last `wait` bytes.
bool Carrier::stays_open(const Pass& pass, u32 rule, Interval starts, u32 wait) {
  const StepTree& tree = trees_.of(pass, rule).tree;
  matcher_.begin(pass, tree, 4 * kFreeWork + 3 * kWorkPerByte * (pass.size() - starts.first));
  const Offsets ends = matcher_.ends_from(tree.root(), {&starts, &starts + 1});
  out_.costs.add(rule, cost::kSetAttempt + cost::kSetWork * matcher_.work());
  return matcher_.touched_end() || matcher_.gave_up() ||
         (!ends.empty() && ends.greatest() + wait > pass.size());
}

void Carrier::carry_rule(const Pass& pass, u32 rule, Interval starts) {
  if (out_.ends.is_finished(rule)) return;
  starts = {std::max(starts.first, first_possible_start(pass, rule)),
            std::min<u64>(starts.last, pass.anchor - 1)};
  if (starts.first > starts.last) return;
  threads_.clear();
  if (suits_sets(pass, rule)) {
    CarryChoice choice(trees_.of(pass, rule));
    if (choice.walks()) return automata_.carry(pass, rule, starts.first, threads_);
    at_floor_.clear();
    const Offsets ends = run_sets(pass, rule, 0, starts);
    choice.note_work(matcher_.work());
    out_.costs.add(rule, cost::kSetAttempt + cost::kSetWork * matcher_.work());
    if (!matcher_.gave_up()) {
      if (!may_go_on(pass, rule, ends)) return;
      for (const u32 state : states_.at_anchor()) out_.carried.push_back({rule, state, 0});
      return;
    }
    return automata_.carry(pass, rule, starts.first, threads_);
  }
  // Sets of offsets rule out the early starts far faster than an automaton walks over them.
  const u32 wait = wait_of(pass, rule);
  if (!stays_open(pass, rule, starts, wait)) return;
  for (std::size_t kept = 128; starts.first + 2 * kept < pass.anchor; kept *= 4) {
    if (stays_open(pass, rule, {starts.first, pass.anchor - kept - 1}, wait)) continue;
    starts.first = pass.anchor - kept;
    break;
  }
  automata_.carry(pass, rule, starts.first, threads_);
}

// Runs the state matcher from at_floor_ and the last few starts. If those reach the state that
// loops, the earlier starts could add nothing.
bool Carrier::is_settled_by_late_starts(const Pass& pass, const Prefix& prefix, Interval starts) {
  constexpr u64 kLateStarts = 24;
  const u64 first = less_or_zero(pass.anchor, prefix.looping_after + kLateStarts);
  if (prefix.looping_after == 0 || first < starts.first + 4 * kLateStarts || first > starts.last)
    return false;
  static_cast<void>(run_sets(pass, prefix.rule, prefix.nodes, {first, starts.last}));
  return !matcher_.gave_up() && std::ranges::count(states_.at_anchor(), prefix.states - 1) != 0;
}

void Carrier::carry_shared(const Pass& pass, const Prefix& prefix, Interval starts,
                           std::span<const Carried> states) {
  CarryChoice choice(trees_.of(pass, prefix.rule));
  if (!choice.walks() && suits_sets(pass, prefix.rule)) {
    at_floor_.clear();
    for (const Carried& one : states) at_floor_.push_back(one.state);
    if (!is_settled_by_late_starts(pass, prefix, starts))
      static_cast<void>(run_sets(pass, prefix.rule, prefix.nodes, starts));
    choice.note_work(matcher_.work());
    out_.costs.add(prefix.rule, cost::kSetAttempt + cost::kSetWork * matcher_.work());
    if (!matcher_.gave_up()) {
      for (const u32 state : states_.at_anchor()) next_shared_.push_back({prefix.rule, state, 0});
      return;
    }
  }
  threads_.clear();
  for (const Carried& one : states) threads_.push_back({0, one.state});
  const std::size_t from = states.empty() ? starts.first : pass.floor;
  automata_.walk(pass, prefix.rule, {from, pass.anchor, pass.anchor, true}, threads_);
  for (const simulate::Thread& thread : threads_) {
    if (thread.state <= prefix.states) next_shared_.push_back({prefix.rule, thread.state, 0});
  }
}

void Carrier::ask_prefixes(const Pass& pass, const Plan& plan, const Notes& notes) {
  const auto first_start = [&](const Prefix& prefix) -> std::size_t {
    const std::size_t end =
        std::max<u64>(pass.floor, less_or_zero(pass.size(), prefix.slack + pass.hold));
    if (end >= pass.anchor && !prefix.bytes.has(pass.text()[pass.anchor - 1])) return pass.anchor;
    const std::size_t most = std::min<u64>(end - pass.floor, prefix.max_width);
    return end - kernels_.span_back(prefix.bytes, pass.text() + end, most, end + pass.lead);
  };
  asked_.clear();
  for (const OpenHit& hit : out_.open.prefix_hits) asked_.push_back({hit.what, hit.at});
  // The anchor passes the start of the input only once.
  if (pass.base + pass.floor == 0 && !plan.anchored_prefixes.empty()) {
    hits_.clear();
    plan.anchored_prefixes.match_start(kernels_, pass.subject.bytes, hits_);
    for (const Hit& hit : hits_.all()) asked_.push_back({hit.what, 0});
  }
  for (const Carried& one : notes.shared) asked_.push_back({plan.shared_prefix_of[one.rule], 0});
  for (const u32 number : plan.keyless_prefixes) {
    const Prefix& prefix = plan.prefixes[number];
    if (prefix.nodes == 0 && out_.ends.is_finished(prefix.rule)) continue;
    if (first_start(prefix) < pass.anchor) asked_.push_back({number, pass.anchor});
  }
  std::sort(asked_.begin(), asked_.end());
  for (std::size_t i = 0; i < asked_.size(); ++i) {
    if (i + 1 < asked_.size() && asked_[i + 1].prefix == asked_[i].prefix) continue;
    const Prefix& prefix = plan.prefixes[asked_[i].prefix];
    const Interval starts{first_start(prefix),
                          std::min<u64>(asked_[i].last_start, pass.anchor - 1)};
    if (prefix.nodes == 0) {
      if (starts.first <= starts.last) carry_rule(pass, prefix.rule, starts);
      continue;
    }
    const auto states = states_of(notes.shared, prefix.rule);
    if (starts.first <= starts.last || !states.empty()) carry_shared(pass, prefix, starts, states);
  }
}

void Carrier::carry(const Pass& pass, const Plan& plan, std::span<const u32> withheld,
                    Notes& notes) {
  std::vector<OpenMatches::Starts>& open = out_.open.before_anchor;
  for (const u32 rule : withheld) {
    if (!pass.image.rules()[rule].is(Rule::kApproximate))
      open.push_back({rule, {pass.floor, pass.anchor}});
  }
  if (open.size() > 1) std::ranges::sort(open, {}, &OpenMatches::Starts::rule);
  for (std::size_t i = 0; i < open.size();) {
    OpenMatches::Starts all = open[i];
    for (++i; i < open.size() && open[i].rule == all.rule; ++i) {
      all.starts = {std::min(all.starts.first, open[i].starts.first),
                    std::max(all.starts.last, open[i].starts.last)};
    }
    carry_rule(pass, all.rule, all.starts);
  }
  if (plan.prefixes.empty()) return;
  next_shared_.clear();
  ask_prefixes(pass, plan, notes);
  tidy(next_shared_);
  notes.shared.swap(next_shared_);
}

std::size_t Carrier::first_open_start(const Pass& pass) {
  std::size_t first = pass.size();
  for (u32 rule = 0; rule < pass.image.size() && first > pass.floor; ++rule) {
    const Rule& what = pass.image.rules()[rule];
    if (what.is(Rule::kUnscanned | Rule::kApproximate)) continue;
    if (what.is(Rule::kLiteral) && !what.is(Rule::kWaits)) {
      const syntax::Node& node = pass.image.root(rule);
      const Bytes text = pass.image.trees().text_of(node);
      for (std::size_t at = std::max<u64>(pass.floor, less_or_zero(pass.size() + 1, text.size()));
           at < first; ++at) {
        if (same_text(pass.text() + at, text.first(pass.size() - at),
                      node.mode == syntax::kCaseless))
          first = at;
      }
      continue;
    }
    const u32 wait = what.is(Rule::kWaits) ? pass.image.extra(what).delay : 0;
    for (std::size_t at = first_possible_start(pass, rule); at < first; ++at) {
      if (stays_open(pass, rule, {at, at}, wait)) first = at;
    }
  }
  return first;
}

}  // namespace statelane::scan
