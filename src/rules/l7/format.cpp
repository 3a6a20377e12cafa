#include "rules/l7/format.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "rules/l7/classifier.h"
#include "rules/l7/dialect.h"
#include "rules/l7/prefilter.h"
#include "rules/lines.h"
#include "statelane/error.h"

namespace statelane::rules::l7 {
namespace {

using Kind = Diagnostic::Kind;

constexpr std::string_view kAttributes = "# Pattern attributes:";

bool is_userspace(std::string_view line) noexcept {
  return line.starts_with("userspace pattern=") || line.starts_with("userspace flags=");
}

// The kernel module reads neither comments nor what is meant for the userspace program.
std::optional<Line> next_entry(Lines& lines) noexcept {
  std::optional<Line> line = lines.next();
  while (line && (line->text.starts_with('#') || is_userspace(line->text))) line = lines.next();
  return line;
}

// Empty if the line holds something else.
std::string_view name_in(std::string_view line) noexcept {
  line = line.substr(0, line.find_last_not_of(kBlanks) + 1);
  const bool valid = std::all_of(line.begin(), line.end(), [](char byte) {
    return is_letter(byte) || (byte >= '0' && byte <= '9') || byte == '-' || byte == '_' ||
           byte == '.';
  });
  return valid ? line : std::string_view();
}

// Whether the line is a title such as "# VNC - Virtual Network Computing".
bool is_title(std::string_view line, std::string_view name) {
  const std::string title = fmt::format("# {} - ", name);
  line = line.substr(0, title.size());
  return std::equal(line.begin(), line.end(), title.begin(), title.end(),
                    [](u8 a, u8 b) { return to_lower(a) == to_lower(b); });
}

// A name and a pattern alone are also a list of two patterns, so something more has to tell.
bool detect(std::string_view text) {
  Lines entries(text);
  const std::optional<Line> first = next_entry(entries);
  const std::string_view name = first ? name_in(first->text) : "";
  if (name.empty()) return false;
  const bool is_pair = next_entry(entries) && !next_entry(entries);
  Lines lines(text);
  while (const std::optional<Line> line = lines.next()) {
    if (line->text.starts_with(kAttributes) ||
        (is_pair && (is_userspace(line->text) || is_title(line->text, name)))) {
      return true;
    }
  }
  return false;
}

// L7-filter finds a protocol's file by the protocol's name.
bool detect_named(std::string_view stem, std::string_view text) {
  Lines entries(text);
  const std::optional<Line> first = next_entry(entries);
  return first && same(name_in(first->text), stem) && next_entry(entries) && !next_entry(entries);
}

u64 setting(const Variables& variables, std::string_view name, u64 usual, u64 least, u64 most) {
  const auto found = variables.find(name);
  if (found == variables.end()) return usual;
  const std::string& text = found->second;
  u64 value = 0;
  const char* end = text.data() + text.size();
  if (std::from_chars(text.data(), end, value).ptr != end || value < least || value > most) {
    throw Error(fmt::format("{} is '{}', but must be from {} to {}", name, text, least, most));
  }
  return value;
}

// What a pattern's own attributes say of it. Where several match, the narrowest wins.
enum class Width : u8 { narrow, superset, overmatch };

Width width_in(std::string_view comments) noexcept {
  std::string_view words = comments.substr(std::min(comments.find(kAttributes), comments.size()));
  words = words.substr(0, words.find_first_of("\r\n"));
  if (words.find("overmatch") != std::string_view::npos) return Width::overmatch;
  return words.find("superset") != std::string_view::npos ? Width::superset : Width::narrow;
}

struct Entry {
  std::string name;
  Origin origin;                   // of the pattern
  std::optional<Pattern> pattern;  // none for "unknown" and "unset"
  Width width = Width::narrow;
};

void add_entry(std::string_view name, const Line& line, Width width, std::vector<Entry>& entries,
               RuleList& list) {
  if (name == "unknown" || name == "unset") return entries.push_back({std::string(name)});
  try {
    Translation translation = translate(line.text);
    if (translation.hidden_operator) {
      list.complain(line.origin, *translation.hidden_operator, Kind::doubtful,
                    "l7-filter takes this byte as an operator, though it is written in hex");
    }
    entries.push_back({std::string(name), line.origin,
                       Pattern(std::move(translation.pattern), Flags::dot_all), width});
  } catch (const PatternError& error) {
    list.complain(line.origin, error.position(), Kind::malformed, error.what());
  }
}

// Files that were joined give several.
void read_entries(u32 source, std::vector<Entry>& entries, RuleList& list) {
  Lines lines(list.text(source), source);
  std::optional<Line> first = next_entry(lines);
  if (!first) list.complain({source, 1}, 0, Kind::malformed, "the file names no protocol");
  for (std::size_t start = 0; first; first = next_entry(lines)) {
    const std::string_view name = name_in(first->text);
    if (name.empty()) {
      list.complain(first->origin, 0, Kind::malformed, "a protocol's name was expected");
    } else if (const std::optional<Line> second = next_entry(lines)) {
      const std::string_view before = list.text(source).substr(start, first->origin.offset - start);
      add_entry(name, *second, width_in(before), entries, list);
      start = second->origin.offset;
    } else {
      list.complain(first->origin, 0, Kind::malformed, "no pattern follows the protocol's name");
    }
  }
}

Conditions compile(std::vector<Entry>& entries, RuleList& list) {
  return compile_rules(
      entries,
      [](const Entry& entry, Conditions::Builder& builder) {
        return entry.pattern ? hits(builder.atom(*entry.pattern)) : Expression();
      },
      [&](const Entry& entry, const PatternError& error) {
        list.complain(entry.origin, 0, Kind::malformed, error.what());
      });
}

class ProtocolProgram final : public Program {
 public:
  explicit ProtocolProgram(Protocols protocols) : protocols_(std::move(protocols)) {}

  [[nodiscard]] u32 size() const override { return static_cast<u32>(protocols_.names.size()); }
  [[nodiscard]] std::string_view name(u32 rule) const override { return protocols_.names[rule]; }
  [[nodiscard]] const Conditions& conditions() const override { return protocols_.conditions; }
  [[nodiscard]] std::unique_ptr<Judge> judge() const override {
    return make_classifier(protocols_);
  }

  [[nodiscard]] std::vector<Prefilter> prefilters(u32 rule) const override {
    const std::optional<Pattern>& pattern = protocols_.patterns[rule];
    if (!pattern) return {Prefilter::any_byte()};
    return {prefilter_of(*pattern), Prefilter::any_byte()};
  }

  [[nodiscard]] std::string explain(u32 rule) const override {
    const u64 packets = protocols_.window.packets;
    if (name(rule) == "unknown") {
      return fmt::format("a connection of more than {} packets that no pattern matched", packets);
    }
    if (name(rule) == "unset") {
      return fmt::format("a connection of up to {} packets that no pattern matched", packets);
    }
    return fmt::format("in a connection's first {} packets: {}", packets,
                       protocols_.conditions.describe(rule));
  }

 private:
  Protocols protocols_;
};

std::unique_ptr<Program> load(std::span<const u32> sources, const Variables& variables,
                              RuleList& list) {
  const Window window{setting(variables, "L7_PACKETS", Window().packets, 1, 99),
                      setting(variables, "L7_BYTES", Window().bytes, 2, 65536)};
  list.used_variables.insert({"L7_PACKETS", "L7_BYTES"});
  std::vector<Entry> entries;
  for (const u32 source : sources) read_entries(source, entries, list);
  std::stable_sort(entries.begin(), entries.end(),
                   [](const Entry& a, const Entry& b) { return a.width < b.width; });
  Protocols protocols{.conditions = compile(entries, list), .window = window};
  for (Entry& entry : entries) {
    const auto rule = static_cast<u32>(protocols.names.size());
    if (entry.name == "unknown") protocols.unknown = rule;
    if (entry.name == "unset") protocols.unset = rule;
    protocols.patterns.push_back(std::move(entry.pattern));
    protocols.names.push_back(std::move(entry.name));
  }
  return std::make_unique<ProtocolProgram>(std::move(protocols));
}

}  // namespace

const ProgramFormat kFormat{"l7-filter", "L7-filter", ".pat",      Scope::capture,
                            detect,      load,        detect_named};

}  // namespace statelane::rules::l7
