// Finds the rules that are worth evaluating, in the order in which to evaluate them.
#pragma once

#include <bitset>
#include <span>
#include <vector>

#include "rules/conditions/hits.h"
#include "rules/snort/run/buffers.h"
#include "rules/snort/run/context.h"
#include "rules/snort/run/turn.h"

namespace statelane::rules::snort {

enum class Method : u8 {
  triggered,
  // Every rule whose header fits is evaluated. It is slow, and is there to check the other by.
  exhaustive,
};

// One for each thread. Each result lasts until the next call of the same function.
class Candidates {
 public:
  Candidates(const Triggers& triggers, Method method, Hits& hits);

  // The atoms in a payload, or in a piece of a stream.
  [[nodiscard]] std::span<const Atom> scan_raw(std::string_view bytes);
  // `raw` is what scan_raw() has found in the payload; the other buffers are scanned
  // here. The headers of all these rules fit.
  [[nodiscard]] std::span<const u32> find(UnitType type, const Context& context,
                                          std::span<const Atom> raw, Buffers& buffers);
  [[nodiscard]] std::span<const u32> find_in_turn(const Context& context, const Turn& turn);
  // Flows are numbered anew in each capture.
  void forget_flows() noexcept;

 private:
  // The rules with no trigger whose headers fit some context. Packets come in bursts of one flow.
  struct CachedRules {
    u64 key = 0;
    std::vector<u32> rules;
    std::vector<u32> paired;  // those that also need a pair of bytes in the packet
  };

  // Whether a header fits the context of this key.
  struct Fit {
    u64 key = 0;
    bool fits = false;
  };

  [[nodiscard]] const CachedRules& untriggered(UnitType type, const Context& context);
  [[nodiscard]] bool fits(u32 rule, const Context& context);
  void set_atoms(std::span<const Atom> atoms, Uses uses);
  // `is_guarded` tells whether a guard's pair stands at its offset.
  template <class IsGuarded>
  void collect(const CachedRules& cached, Uses uses, const Context& context, IsGuarded is_guarded);
  void add_paired(const std::vector<u32>& rules, std::string_view payload);
  void sort(std::vector<u32>& rules) const;

  const Triggers& triggers_;
  Method method_;
  Hits& hits_;
  std::vector<Fit> fits_;
  std::vector<CachedRules> cache_;
  std::bitset<1 << 16> wanted_pairs_;
  std::vector<u16> seen_pairs_;
  std::vector<Atom> atoms_;
  std::vector<u32> found_;
};

}  // namespace statelane::rules::snort
