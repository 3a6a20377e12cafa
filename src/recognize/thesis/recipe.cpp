#include "recognize/thesis/recipe.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace statelane::recognize {
namespace {

using Dsa = Strategies::Dsa;

// What a name has for DSA, SpO and AVC.
std::array<std::string, 3> marks_of(const Strategies& strategies) {
  return {strategies.dsa == Dsa::none      ? ""
          : strategies.dsa == Dsa::bounded ? "b"
                                           : "u",
          strategies.spo ? "2" : "", strategies.avc ? "3" : ""};
}

std::string describe(std::string text, const Strategies& strategies) {
  std::vector<std::string_view> used;
  if (strategies.dsa == Dsa::unbounded) used.emplace_back("unbounded DSA");
  if (strategies.dsa == Dsa::bounded) used.emplace_back("bounded DSA");
  if (strategies.spo) used.emplace_back("SpO");
  if (strategies.avc) used.emplace_back("AVC");
  for (std::size_t i = 0; i < used.size(); ++i) {
    text += i == 0 ? " with " : i + 1 == used.size() ? " and " : ", ";
    text += used[i];
  }
  return text;
}

std::vector<Recipe> list_recipes() {
  std::vector<Strategies> sets;
  for (const Dsa dsa : {Dsa::none, Dsa::unbounded, Dsa::bounded}) {
    for (const int bits : {0, 1, 2, 3}) sets.push_back({dsa, (bits & 1) != 0, (bits & 2) != 0});
  }
  std::vector<Recipe> list;
  list.reserve(sets.size() * (sets.size() + 2));
  for (const Strategies& table : sets) list.push_back({table, std::nullopt});
  for (const Strategies& code : sets) list.push_back({std::nullopt, code});
  for (const Strategies& table : sets) {
    for (const Strategies& code : sets) list.push_back({table, code});
  }
  return list;
}

u32 fewer(u32 count, u32 by) { return static_cast<u32>(less_or_zero(count, by)); }

void choose_cache(Parameters& parameters, bool with_dsa, Layout& layout) {
  const u32 count = layout.count;
  const std::string rule =
      with_dsa
          ? fmt::format("AVC with DSA needs 0 < cache < cacheable < the core's {} states", count)
          : fmt::format("AVC needs 0 < cache < the core's {} states", count);
  const u32 cache = parameters.number(layout.prefix + "cache",
                                      {1, fewer(count, with_dsa ? 2 : 1), count / 4, count, rule});
  u32 cacheable = count;
  if (with_dsa) {
    cacheable = parameters.number(layout.prefix + "cacheable",
                                  {cache + 1, fewer(count, 1), count / 2, count, rule});
  }
  layout.cache = std::min(cache, count);
  layout.cacheable = std::min(cacheable, count);
}

void choose_policy(Parameters& parameters, Layout& layout) {
  constexpr std::array<std::string_view, 4> kPolicies{"direct", "set", "lru", "none"};
  layout.policy = static_cast<Policy>(parameters.choice(layout.prefix + "policy", kPolicies, 0));
  if (layout.policy != Policy::set) return;
  const u32 room = std::max(layout.cache, layout.bound);
  layout.ways = parameters.number(
      layout.prefix + "ways",
      {1, room, 4, {}, fmt::format("a set is a part of the {} places that there are", room)});
}

Layout lay_out_core(Parameters& parameters, const Strategies& strategies, Layout layout) {
  layout.ordered = strategies.spo;
  if (strategies.avc) choose_cache(parameters, strategies.dsa != Dsa::none, layout);
  const u32 rest = layout.count - layout.cacheable;
  if (strategies.dsa == Dsa::unbounded) layout.bound = rest;
  if (strategies.dsa == Dsa::bounded) {
    const std::string rule =
        fmt::format("bounded DSA needs 0 < bound < the core's {} states", layout.count);
    layout.bound = std::min(
        rest, parameters.number(layout.prefix + "bound",
                                {1, fewer(layout.count, 1), rest / 4, layout.count, rule}));
  }
  if (strategies.avc || strategies.dsa == Dsa::bounded) choose_policy(parameters, layout);
  return layout;
}

}  // namespace

std::string Recipe::name() const {
  if (!table || !code) {
    const auto [dsa, spo, avc] = marks_of(table.value_or(code.value_or(Strategies{})));
    return (table ? "t" : "h") + dsa + (dsa.empty() ? "" : "1") + spo + avc;
  }
  std::string text = "m";
  const auto of_table = marks_of(*table);
  const auto of_code = marks_of(*code);
  for (std::size_t i = 0; i < of_table.size(); ++i) {
    text += of_table[i];
    if (of_table[i] == of_code[i]) continue;
    if (!of_table[i].empty()) text += 't';
    if (!of_code[i].empty()) text += of_code[i] + 'h';
  }
  return text;
}

std::string Recipe::summary() const {
  if (table && code) return describe("mixed: a table", *table) + describe("; code", *code);
  return describe(table ? "table-driven" : "hard-coded",
                  table.value_or(code.value_or(Strategies{})));
}

const std::vector<Recipe>& recipes() {
  static const std::vector<Recipe> kRecipes = list_recipes();
  return kRecipes;
}

Layouts lay_out(Parameters& parameters, u32 states) {
  const Recipe& recipe = *std::ranges::find(recipes(), parameters.name(), &Recipe::name);
  const bool mixed = recipe.table && recipe.code;
  u32 split = recipe.code ? states : 0;
  if (mixed) {
    split =
        parameters.number("split", {1, states - 1, states / 2, states,
                                    fmt::format("each core needs some of the {} states", states)});
  }
  Layouts layouts;
  if (recipe.table) {
    layouts.table =
        lay_out_core(parameters, *recipe.table,
                     {.first = split, .count = states - split, .prefix = mixed ? "t." : ""});
  }
  if (recipe.code) {
    layouts.code =
        lay_out_core(parameters, *recipe.code, {.count = split, .prefix = mixed ? "h." : ""});
  }
  return layouts;
}

}  // namespace statelane::recognize
