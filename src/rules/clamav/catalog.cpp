#include "rules/clamav/catalog.h"

#include <algorithm>
#include <map>
#include <unordered_map>

#include "rules/clamav/text.h"
#include "rules/joined_lines.h"

namespace statelane::rules::clamav {
namespace {

struct Draft {
  Signature signature;
  Origin origin;
};

std::map<Target, std::vector<Draft>> read_drafts(std::span<const u32> sources, RuleList& list) {
  std::map<Target, std::vector<Draft>> drafts{{Target::any, {}}};
  for (const u32 source : sources) {
    JoinedLines lines(list.text(source), source);
    while (const std::optional<Line> line = lines.next()) {
      try {
        Signature signature = read_signature(line->text);
        const Target target = signature.demands.target;
        drafts[target].push_back({std::move(signature), line->origin});
      } catch (const Fault& fault) {
        if (fault.is_lack) {
          list.leave_out(line->origin, std::string(name_in(line->text)), fault.cause);
        } else {
          list.complain(line->origin, fault.where.data() - line->text.data(),
                        Diagnostic::Kind::malformed, fault.cause);
        }
      }
    }
  }
  return drafts;
}

// The atoms of which one hits whenever something holds. There are none if it may always hold.
struct Clues {
  std::vector<Atom> atoms;
  double cost = 0;  // grows with how often they hit
};

Clues clues_of(const Logic& logic, const std::vector<Clues>& parts) {
  constexpr double kAlways = 1e9;
  const std::optional<std::vector<u32>> triggers =
      logic.triggers([&](u32 part) { return parts[part].cost; });
  if (!triggers) return {{}, kAlways};
  Clues clues;
  for (const u32 part : *triggers) {
    if (parts[part].atoms.empty()) return {{}, kAlways};
    clues.atoms.insert(clues.atoms.end(), parts[part].atoms.begin(), parts[part].atoms.end());
    clues.cost += parts[part].cost;
  }
  std::sort(clues.atoms.begin(), clues.atoms.end());
  clues.atoms.erase(std::unique(clues.atoms.begin(), clues.atoms.end()), clues.atoms.end());
  return clues;
}

class CatalogBuilder {
 public:
  void add(Signature signature) {
    const auto number = static_cast<u32>(entries_.size());
    Entry& entry = entries_.emplace_back(Entry{std::move(signature)});
    entry.counted = entry.signature.logic.counted();
    for (const Subsignature& part : entry.signature.parts) {
      const auto* regex = std::get_if<RegexPart>(&part);
      if (regex != nullptr) entry.counted |= regex->trigger.counted();
    }
    std::vector<Clues> clues;
    for (const Subsignature& part : entry.signature.parts) {
      entry.probes.push_back(static_cast<u32>(probes_.size()));
      clues.push_back(add_part(part, (entry.counted >> clues.size() & 1) != 0, clues));
    }
    entry.probes.push_back(static_cast<u32>(probes_.size()));
    const std::vector<Atom> atoms = clues_of(entry.signature.logic, clues).atoms;
    if (atoms.empty()) builder_.trigger(number, std::span<const Atom>());
    for (const Atom atom : atoms) builder_.trigger(number, atom);
  }

  Catalog finish(Target target, std::vector<Conditions::Builder::Refusal>& refusals) && {
    std::optional<Atom> html;
    if (target == Target::any) html = builder_.atom(kHtmlSigns);
    return {target,
            0,
            std::move(entries_),
            std::move(probes_),
            html,
            std::move(builder_).compile(refusals)};
  }

 private:
  Clues add_part(const Subsignature& part, bool counted, const std::vector<Clues>& earlier) {
    if (const auto* compare = std::get_if<ComparePart>(&part)) return earlier[compare->subject];
    if (const auto* regex = std::get_if<RegexPart>(&part)) {
      probes_.push_back({regex->pattern});
      return clues_of(regex->trigger, earlier);
    }
    const auto& [offset, forms] = std::get<HexPart>(part);
    Clues clues;
    for (const HexPattern& form : forms) {
      Probe probe{form.pattern, 0, offset.base == Offset::Base::anywhere};
      if (offset.base == Offset::Base::start && form.length) {
        probe.pattern.min_offset = offset.distance + *form.length;
        probe.pattern.max_offset = probe.pattern.min_offset + offset.shift;
        probe.is_placed = true;
      }
      const Want want = counted && probe.is_placed ? Want::count : Want::presence;
      probe.atom = builder_.atom(probe.pattern, 0, want);
      clues.atoms.push_back(probe.atom);
      // What has an offset is mostly a format's magic number, and no rarer for being long.
      clues.cost += offset.base == Offset::Base::anywhere ? 1.0 / form.fixed_bytes : 1.0;
      probes_.push_back(std::move(probe));
    }
    return clues;
  }

  Conditions::Builder builder_;
  std::vector<Entry> entries_;
  std::vector<Probe> probes_;
};

using Refusals = std::unordered_map<Atom, std::string>;

// Null if all its patterns were compiled.
const std::string* refusal_of(const Entry& entry, const Catalog& catalog,
                              const Refusals& refusals) {
  for (std::size_t part = 0; part < entry.signature.parts.size(); ++part) {
    if (!std::holds_alternative<HexPart>(entry.signature.parts[part])) continue;
    for (u32 probe = entry.probes[part]; probe < entry.probes[part + 1]; ++probe) {
      const auto found = refusals.find(catalog.probes[probe].atom);
      if (found != refusals.end()) return &found->second;
    }
  }
  return nullptr;
}

Catalog compile_catalog(Target target, std::vector<Draft> drafts, RuleList& list) {
  // A pattern may be too large. Its signature has to go, and the rest are numbered again.
  while (true) {
    CatalogBuilder builder;
    for (Draft& draft : drafts) builder.add(std::move(draft.signature));
    std::vector<Conditions::Builder::Refusal> refused;
    Catalog catalog = std::move(builder).finish(target, refused);
    if (refused.empty()) return catalog;
    Refusals refusals;
    for (const auto& [atom, error] : refused) refusals[atom] = error.what();
    std::vector<Draft> kept;
    for (std::size_t i = 0; i < drafts.size(); ++i) {
      Entry& entry = catalog.entries[i];
      if (const std::string* cause = refusal_of(entry, catalog, refusals)) {
        list.leave_out(drafts[i].origin, entry.signature.name, *cause);
      } else {
        kept.push_back({std::move(entry.signature), drafts[i].origin});
      }
    }
    drafts = std::move(kept);
  }
}

}  // namespace

std::vector<Catalog> compile_catalogs(std::span<const u32> sources, RuleList& list) {
  std::vector<Catalog> catalogs;
  u32 rules = 0;
  for (auto& [target, drafts] : read_drafts(sources, list)) {
    Catalog& catalog = catalogs.emplace_back(compile_catalog(target, std::move(drafts), list));
    catalog.first_rule = rules;
    rules += catalog.entries.size();
  }
  return catalogs;
}

}  // namespace statelane::rules::clamav
