#include "rules/formats.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "inputs/input.h"
#include "rules/id_list.h"
#include "rules/plain_list.h"

namespace statelane::rules {
namespace {

struct Format {
  std::string_view name;
  bool (*detect)(std::string_view text);
  void (*read)(u32 source, const Modifiers& modifiers, RuleList& list);
};

// The first that detects itself is taken.
constexpr std::array kFormats{
    Format{"hyperscan", is_id_list, read_id_list},
    Format{"plain", [](std::string_view) { return true; }, read_plain_list},
};

std::string read_text(const std::string& path) {
  constexpr std::size_t kStep = std::size_t{1} << 20;
  const inputs::Input input = inputs::open_input(path, inputs::Format::text);
  std::string text;
  if (input.range) text.reserve(std::min<u64>(input.range->size, kRuleFileLimit));
  for (std::size_t checked = 0; checked == text.size(); checked += kStep) {
    inputs::append_from(*input.reader, kStep, text);
    if (const std::size_t at = text.find('\0', checked); at != std::string::npos) {
      throw Error(fmt::format("not a rule file: line {} holds a NUL byte (a database goes with -d)",
                              std::count(text.data(), text.data() + at, '\n') + 1));
    }
    if (text.size() > kRuleFileLimit) throw Error("a rule file may hold at most 1 GiB");
  }
  return text;
}

}  // namespace

std::vector<std::string> format_names() {
  std::vector<std::string> names;
  names.reserve(kFormats.size());
  for (const Format& format : kFormats) names.emplace_back(format.name);
  return names;
}

void read_file(const std::string& path, std::string_view format, const Modifiers& modifiers,
               RuleList& list) {
  u32 source = 0;
  try {
    source = list.add_source({path, read_text(path)});
  } catch (const Error& error) {
    throw Error(path + ": " + error.what());
  }
  const std::string_view text = list.text(source);
  const auto* chosen = std::find_if(kFormats.begin(), kFormats.end(), [&](const Format& candidate) {
    return format.empty() ? candidate.detect(text) : candidate.name == format;
  });
  if (chosen == kFormats.end()) throw Error(fmt::format("{}: unknown format {}", path, format));
  // Growing by steps would move a long list several times over.
  if (list.patterns.empty()) list.patterns.reserve(std::count(text.begin(), text.end(), '\n') + 1);
  chosen->read(source, modifiers, list);
}

void read_arguments(const std::vector<std::string>& arguments, const Modifiers& modifiers,
                    RuleList& list) {
  u32 number = 0;
  for (const std::string& argument : arguments) {
    const u32 source = list.add_source({"-e", argument, true});
    read_plain_pattern({argument, {source, ++number}}, modifiers, list);
  }
}

void read_database(const Database& database, const std::string& path, RuleList& list) {
  const u32 source = list.add_source({path, {}, true});
  for (u32 i = 0; i < database.size(); ++i) {
    Pattern pattern = database.pattern(i);
    // A program that chose its own ids knows its patterns by them.
    if (pattern.name.empty() && pattern.id != i)
      pattern.name = std::to_string(pattern.id.value_or(i));
    pattern.flags = without(pattern.flags, Flags::prefilter | Flags::starts);
    list.add(std::move(pattern), {source, i + 1});
  }
}

}  // namespace statelane::rules
