// Finds the rules that are worth evaluating, in the order in which to evaluate them.
#pragma once

#include <span>
#include <vector>

#include "rules/conditions/hits.h"
#include "rules/snort/run/context.h"
#include "rules/snort/run/subject.h"
#include "rules/snort/run/triggers.h"

namespace statelane::rules::snort {

enum class Method : u8 {
  triggered,
  // Every rule whose header fits is evaluated. It is slow, and is there to check the other by.
  exhaustive,
};

// One for each thread. Each result lasts until the next call of the same function.
class Candidates {
 public:
  Candidates(const Rules& rules, const Triggers& triggers, Method method);

  // The atoms in a payload, or in a piece of a stream.
  [[nodiscard]] std::span<const Atom> scan_raw(std::string_view bytes);
  // `raw` is what scan_raw() has found in the payload; the subject's other buffers are scanned
  // here. The headers of all these rules fit.
  [[nodiscard]] std::span<const u32> find(Occasion occasion, const Context& context,
                                          std::span<const Atom> raw, Subject& subject);
  // Flows are numbered anew in each capture.
  void forget_flows() noexcept;

 private:
  // The rules with no trigger whose headers fit some context. Packets come in bursts of one flow.
  struct Memo {
    u64 flow = 0;
    u32 traits = 0;
    std::vector<u32> rules;
  };

  [[nodiscard]] const std::vector<u32>& untriggered(Occasion occasion, const Context& context);

  const Rules& rules_;
  const Triggers& triggers_;
  Method method_;
  Hits hits_;
  std::vector<u8> ranks_;
  std::vector<Memo> memos_;
  std::vector<Atom> atoms_;
  std::vector<u32> found_;
};

}  // namespace statelane::rules::snort
