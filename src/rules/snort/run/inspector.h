// Evaluates the candidates on one packet, message or turn, and acts on those that hold.
#pragma once

#include <span>

#include "rules/snort/run/alerts.h"
#include "rules/snort/run/candidates.h"
#include "rules/snort/run/evaluator.h"
#include "rules/snort/run/turn.h"

namespace statelane::rules::snort {

// What one thread keeps from one capture to the next.
struct Workshop {
  Workshop(const Rules& all, const Triggers& their_triggers, Method method)
      : rules(all),
        triggers(their_triggers),
        candidates(their_triggers, method),
        subject(all.buffers),
        evaluator(all) {}

  const Rules& rules;
  const Triggers& triggers;
  Candidates candidates;
  Subject subject;
  Evaluator evaluator;
};

class Inspector {
 public:
  // A packet, an HTTP message, a file or a name; or a section of one.
  struct Unit {
    Occasion occasion = Occasion::other;
    Subject::Parts parts;
    std::span<const Atom> raw;
    inputs::capture::Stamp stamp;
    inputs::capture::Stamp head_stamp;    // for the rules that read no body
    u64 since = 0;                        // the packet from which on its changes of flowbits count
    std::vector<u32>* matched = nullptr;  // the rules that held on its earlier sections
  };

  // How far a turn has come.
  enum class Stage : u8 { growing, window_full, ended };

  // For the bytes that one side sends.
  Inspector(Workshop& workshop, Alerts& alerts, const Context& context, const Facts& facts,
            Bits& bits, Turn& turn) noexcept
      : workshop_(workshop),
        alerts_(alerts),
        context_(context),
        facts_(facts),
        bits_(bits),
        turn_(turn) {}

  void inspect(const Unit& unit);
  void inspect_turn(Stage stage);

 private:
  void follow(u32 index, bool more);
  void try_segments(u32 index, std::size_t first, bool more);
  [[nodiscard]] Evaluator::Result evaluate(const Rule& rule);
  [[nodiscard]] Evaluator::Result evaluate(const Rule& rule, const View& payload);
  void match_in_turn(u32 index, const Turn::Segment& segment);
  void act(u32 index, const inputs::capture::Stamp& stamp, u64 since);

  Workshop& workshop_;
  Alerts& alerts_;
  const Context& context_;
  Facts facts_;
  Bits& bits_;
  Turn& turn_;
};

}  // namespace statelane::rules::snort
