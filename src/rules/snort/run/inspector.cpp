#include "rules/snort/run/inspector.h"

#include <algorithm>

namespace statelane::rules::snort {
namespace {

// Others wait for the whole datagram.
bool sees_fragments(const Rule& rule) {
  return rule.tests_fragments ||
         (rule.header.transport == Transport::any && rule.payload.steps.empty());
}

}  // namespace

Value Inspector::fact(u32 number, std::span<const Value> arguments) {
  if (number < kPacketFactCount) return facts_.values[number] < 0 ? Value() : facts_.values[number];
  const auto asked = static_cast<Fact>(number);
  const auto index = static_cast<u32>(arguments[0].integer());
  if (asked == Fact::flowbit) return bits_.is_set(index);
  if (asked == Fact::sent) {
    return context_.transport == Transport::tcp ? context_.sent[index] : Value();
  }
  return scratch_.rules.flag_sets[index]->find(*buffer(kPayload));
}

void Inspector::inspect(const Unit& unit) {
  scratch_.buffers.show(unit.parts);
  Evaluator& evaluator = scratch_.evaluator;
  const bool is_fragment = unit.parts.packet != nullptr && unit.parts.packet->fragment;
  const bool repeats_head = unit.parts.http != nullptr && unit.parts.http->body_offset != 0;
  for (const u32 index :
       scratch_.candidates.find(unit.type, context_, unit.raw, scratch_.buffers)) {
    const Rule& rule = scratch_.rules.list[index];
    if (rule.protocol != nullptr && rule.protocol != unit.parts.message->protocol) continue;
    if (!evaluator.holds(rule.packet_test) || !evaluator.holds(rule.flow_test)) continue;
    if ((is_fragment && !sees_fragments(rule)) || (repeats_head && !rule.reads_body)) continue;
    if (unit.matched != nullptr && std::count(unit.matched->begin(), unit.matched->end(), index)) {
      continue;
    }
    if (!evaluate(rule).holds) continue;
    if (unit.matched != nullptr) unit.matched->push_back(index);
    act(index, rule.reads_body ? unit.stamp : unit.head_stamp, unit.since);
  }
}

void Inspector::inspect_turn(Stage stage) {
  const bool has_news = turn_.inspected < turn_.segments().size();
  if (!turn_.is_open() || (stage == Stage::growing && !has_news && !turn_.stale)) return;
  std::vector<Atom>& atoms = turn_.atoms;
  std::sort(atoms.begin(), atoms.end());
  atoms.erase(std::unique(atoms.begin(), atoms.end()), atoms.end());
  const bool more = stage == Stage::window_full;
  for (const u32 index : scratch_.candidates.find_in_turn(context_, turn_)) {
    const Rule& rule = scratch_.rules.list[index];
    if (rule.revocable ? stage == Stage::growing : !has_news && !turn_.stale) continue;
    if (!scratch_.evaluator.holds(rule.flow_test)) continue;
    follow(index, more);
    if (rule.payload.anchored) try_segments(index, rule.revocable ? 0 : turn_.inspected, more);
  }
  turn_.inspected = turn_.segments().size();
  turn_.stale = false;
}

// Finds the rule's matches in the turn as a whole, at most one for each segment.
void Inspector::follow(u32 index, bool more) {
  const Rule& rule = scratch_.rules.list[index];
  const std::size_t size = turn_.bytes().size();
  const std::size_t start =
      rule.payload.anchored || rule.revocable ? turn_.start() : turn_.carried();
  for (std::size_t from = std::max(start, turn_.resume(index)); from < size;) {
    const Evaluator::Match result = evaluate(rule, turn_.view(from, more));
    if (!result.holds) return;
    const Turn::Segment& segment =
        turn_.segment_ending(result.reach == 0 ? size : from + result.reach);
    match_in_turn(index, segment);
    from = segment.end;
  }
}

// A side may send several messages in a row, so each segment could also be the start of one.
void Inspector::try_segments(u32 index, std::size_t first, bool more) {
  const Rule& rule = scratch_.rules.list[index];
  const std::vector<Turn::Segment>& segments = turn_.segments();
  const std::size_t resume = std::max(turn_.resume(index), turn_.start() + 1);
  for (std::size_t at = std::max<std::size_t>(first, 1); at < segments.size(); ++at) {
    const std::size_t begin = segments[at - 1].end;
    if (begin < resume) continue;
    const std::string_view rest = turn_.bytes().substr(begin);
    if (!evaluate(rule, {rest.substr(0, segments[at].end - begin)}).holds) continue;
    // What it holds to be absent may just have been cut off.
    if (rule.revocable && !evaluate(rule, {rest, 0, more}).holds) continue;
    match_in_turn(index, segments[at]);
  }
}

Evaluator::Match Inspector::evaluate(const Rule& rule) {
  const Evaluator::Match result = scratch_.evaluator.match(rule.payload);
  if (result.gave_up) {
    alerts_.trouble("rule " + std::to_string(rule.sid) +
                    " reached its work limit, so some of its alerts may be missing");
  }
  return result;
}

Evaluator::Match Inspector::evaluate(const Rule& rule, const View& payload) {
  facts_[Fact::dsize] = static_cast<i64>(payload.skipped + payload.bytes.size());
  if (!scratch_.evaluator.holds(rule.packet_test)) return {};
  scratch_.buffers.show({payload});
  return evaluate(rule);
}

void Inspector::match_in_turn(u32 index, const Turn::Segment& segment) {
  turn_.set_resume(index, segment.end);
  // A flowbit does not apply to what was sent before it was set.
  const Rule& rule = scratch_.rules.list[index];
  if (scratch_.evaluator.holds(rule.flow_test) &&
      bits_.last_change(rule.tested_bits) <= segment.stamp.packet) {
    act(index, segment.stamp, segment.stamp.packet);
  }
}

void Inspector::act(u32 index, const capture::Stamp& stamp, u64 since) {
  const Rule& rule = scratch_.rules.list[index];
  turn_.stale |= bits_.change(rule.bit_changes, since);
  const bool in_turn = context_.transport == Transport::tcp && rule.scope != Scope::packet;
  if ((rule.silent && !rule.passes) || (in_turn && turn_.passed)) return;
  turn_.passed |= rule.passes && in_turn;
  alerts_.add({stamp, index, context_.ip_protocol, rule.passes, context_.source,
               context_.destination, context_.flow});
}

}  // namespace statelane::rules::snort
