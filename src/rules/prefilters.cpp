#include "rules/prefilters.h"

#include <fmt/core.h>

#include "rules/rulebook.h"

namespace statelane::rules {

std::vector<RulePrefilter> choose_prefilters(RuleList& list, const Variables& variables,
                                             void (*check)(const Pattern&)) {
  const auto is_usable = [check](const Prefilter& prefilter) {
    try {
      check(prefilter.pattern);
      return true;
    } catch (const PatternError&) {
      return false;
    }
  };
  list.patterns.clear();
  list.origins.clear();
  const Rulebook book = Rulebook::compile(list, variables);
  std::vector<RulePrefilter> chosen;
  for (const Rulebook::Chapter& chapter : book.chapters()) {
    for (u32 rule = 0; rule < chapter.program->size(); ++rule) {
      const std::vector<Prefilter> offered = chapter.program->prefilters(rule);
      const auto best = std::ranges::find_if(offered, is_usable);
      if (best == offered.end()) {
        const auto source = std::ranges::find_if(
            list.programs, [&](const auto& entry) { return entry.second == chapter.format; });
        throw Error(
            fmt::format("{}: {} rules have conditions, and only a list of patterns, or Snort or "
                        "L7-filter rules, will do here",
                        list.name(source->first), chapter.format->title));
      }
      chosen.push_back({std::string(chapter.program->name(rule)), *best});
    }
  }
  return chosen;
}

}  // namespace statelane::rules
