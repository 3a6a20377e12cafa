// Evaluates the candidates on one packet, message or turn, and acts on those that hold.
#pragma once

#include <span>

#include "rules/conditions/evaluator.h"
#include "rules/snort/run/alerts.h"
#include "rules/snort/run/candidates.h"
#include "rules/snort/run/turn.h"

namespace statelane::rules::snort {

// What one thread keeps from one capture to the next.
struct Scratch {
  Scratch(const Rules& all, const Triggers& their_triggers, Method method)
      : rules(all),
        triggers(their_triggers),
        evaluator(their_triggers.conditions, all.regexes),
        candidates(their_triggers, method, evaluator.hits()),
        buffers(all.buffers) {}

  const Rules& rules;
  const Triggers& triggers;
  Evaluator evaluator;
  Candidates candidates;
  Buffers buffers;
};

class Inspector final : private Subject {
 public:
  // A packet, a message or a file; or a section of one.
  struct Unit {
    UnitType type = UnitType::other;
    capture::Unit parts;
    std::span<const Atom> raw;
    capture::Stamp stamp;
    capture::Stamp head_stamp;            // for the rules that read no body
    u64 since = 0;                        // the packet from which on its changes of flowbits count
    std::vector<u32>* matched = nullptr;  // the rules that held on its earlier sections
  };

  // How far a turn has come.
  enum class Stage : u8 { growing, window_full, ended };

  // For the bytes that one side sends.
  Inspector(Scratch& scratch, Alerts& alerts, const Context& context, const Facts& facts,
            Bits& bits, Turn& turn) noexcept
      : scratch_(scratch),
        alerts_(alerts),
        context_(context),
        facts_(facts),
        bits_(bits),
        turn_(turn) {
    scratch.evaluator.look_at(*this);
  }

  void inspect(const Unit& unit);
  void inspect_turn(Stage stage);

 private:
  [[nodiscard]] const View* buffer(BufferId id) override { return scratch_.buffers.get(id); }
  [[nodiscard]] Value fact(u32 number, std::span<const Value> arguments) override;

  void follow(u32 index, bool more);
  void try_segments(u32 index, std::size_t first, bool more);
  [[nodiscard]] Evaluator::Match evaluate(const Rule& rule);
  [[nodiscard]] Evaluator::Match evaluate(const Rule& rule, const View& payload);
  void match_in_turn(u32 index, const Turn::Segment& segment);
  void act(u32 index, const capture::Stamp& stamp, u64 since);

  Scratch& scratch_;
  Alerts& alerts_;
  const Context& context_;
  Facts facts_;
  Bits& bits_;
  Turn& turn_;
};

}  // namespace statelane::rules::snort
