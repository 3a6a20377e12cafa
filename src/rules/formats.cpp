#include "rules/formats.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <set>

#include "inputs/walk.h"
#include "rules/fasta_list.h"
#include "rules/foreign_formats.h"
#include "rules/id_list.h"
#include "rules/lines.h"
#include "rules/plain_list.h"
#include "rules/program_formats.h"
#include "rules/rule_files.h"

namespace statelane::rules {
namespace {

struct Format {
  std::string_view name;
  bool (*detect)(std::string_view text, const Modifiers& modifiers);
  void (*read)(u32 source, const Modifiers& modifiers, RuleList& list);
};

// The first that detects itself is taken.
constexpr std::array kFormats{
    Format{"fasta", is_fasta_list, read_fasta_list},
    Format{"hyperscan", is_id_list, read_id_list},
    Format{"plain", [](std::string_view, const Modifiers&) { return true; }, read_plain_list},
};

// How a file is to be read, and where the results go.
struct Reading {
  std::string_view format;
  const Modifiers& modifiers;
  RuleList& list;
};

const ProgramFormat* format_by_suffix(std::string_view path) {
  for (const ProgramFormat* format : program_formats()) {
    if (has_suffix(path, format->suffixes)) return format;
  }
  return nullptr;
}

bool holds_only_comments(std::string_view text) {
  Lines lines(text);
  while (const std::optional<Line> line = lines.next()) {
    if (line->text[line->text.find_first_not_of(kBlanks)] != '#') return false;
  }
  return true;
}

// Null for a list of patterns.
const ProgramFormat* program_format(const RuleList::Source& source, std::string_view name,
                                    const Modifiers& modifiers) {
  if (name.empty() && modifiers.fixed_strings) return nullptr;
  for (const ProgramFormat* format : program_formats()) {
    if (name.empty() ? format->detect(source.text) : format->name == name) return format;
  }
  const ProgramFormat* named = name.empty() ? format_by_suffix(source.name) : nullptr;
  // Rule sets come with files in which every rule is switched off.
  if (named == nullptr || holds_only_comments(source.text)) return named;
  const std::string stem = std::filesystem::path(source.name).stem();
  return named->detect_named != nullptr && named->detect_named(stem, source.text) ? named : nullptr;
}

// A text that no format knows is read as a plain list, which may not be what was meant.
void check_plain_list(u32 source, RuleList& list) {
  if (const ForeignFormat* foreign = foreign_format(list.name(source), list.text(source))) {
    throw Error(
        fmt::format("{}: this is {}, which Statelane cannot read as rules; to take each of "
                    "its lines as a pattern, give --rules-format plain",
                    list.name(source), foreign->title));
  }
  if (const ForeignFormat* foreign = foreign_format_by_suffix(list.name(source))) {
    list.complain({source, 1}, 0, Diagnostic::Kind::doubtful,
                  fmt::format("read as a plain list, though its suffix is that of {}; if that is "
                              "meant, give --rules-format plain",
                              foreign->title));
  } else if (const ProgramFormat* named = format_by_suffix(list.name(source))) {
    list.complain({source, 1}, 0, Diagnostic::Kind::doubtful,
                  fmt::format("read as a plain list, in spite of its suffix; say which is meant "
                              "with --rules-format plain or {}",
                              named->name));
  } else if (has_delimited_patterns(list.text(source))) {
    list.complain({source, 1}, 0, Diagnostic::Kind::doubtful,
                  "read as a plain list, where slashes and flags are part of the pattern; write "
                  "ID:/regex/flags, or give --rules-format plain");
  }
}

void read_text(RuleList::Source source, const Reading& reading) {
  const std::string_view format = reading.format;
  const Modifiers& modifiers = reading.modifiers;
  RuleList& list = reading.list;
  const ProgramFormat* program = program_format(source, format, modifiers);
  const u32 number = list.add_source(std::move(source));
  if (program != nullptr) return list.programs.push_back({number, program});
  const std::string_view text = list.text(number);
  const auto* chosen = std::find_if(kFormats.begin(), kFormats.end(), [&](const Format& candidate) {
    return format.empty() ? candidate.detect(text, modifiers) : candidate.name == format;
  });
  if (chosen == kFormats.end()) {
    throw Error(fmt::format("{}: unknown format {}", list.name(number), format));
  }
  if (format.empty() && chosen->name == "plain" && !modifiers.fixed_strings) {
    check_plain_list(number, list);
  }
  // Growing by steps would move a long list several times over.
  if (list.patterns.empty()) list.patterns.reserve(std::count(text.begin(), text.end(), '\n') + 1);
  chosen->read(number, modifiers, list);
}

void read_collection(const std::vector<ListedFile>& files, std::string_view folder,
                     const Reading& reading);

void read_one(const ListedFile& file, const Reading& reading) {
  std::string text;
  std::optional<std::vector<ListedFile>> members;
  try {
    const std::shared_ptr<inputs::Content> content = file.open();
    if (is_packed(*content)) {
      members = unpack(content, file.name);
    } else {
      // A binary format is told before its bytes are refused as text.
      const std::string_view head = text_of(content->head());
      const bool is_bundle = reading.format.empty() && head.starts_with(kClamAvBundle);
      text = is_bundle ? std::string(kClamAvBundle) : text_of_rules(*content);
    }
  } catch (const Error& error) {
    throw Error(file.name + ": " + error.what());
  }
  if (!members) return read_text({file.name, std::move(text)}, reading);
  // One file that was compressed is read as if it had been named.
  if (members->size() == 1) return read_one(members->front(), reading);
  read_collection(*members, file.name, reading);
}

void note_unused(const std::string& name, RuleList& list) {
  const ForeignFormat* foreign = foreign_format_by_suffix(name);
  if (foreign != nullptr && foreign->holds_rules) {
    list.note(name, Diagnostic::Kind::unsupported,
              fmt::format("not used, since Statelane cannot read {}", foreign->title));
  } else {
    list.note(name, Diagnostic::Kind::doubtful,
              "not used, since its suffix is not that of the rules beside it");
  }
}

// If some files have the suffix of a format of conditional rules, it reads those. Else it reads
// all.
void read_collection(const std::vector<ListedFile>& files, std::string_view folder,
                     const Reading& reading) {
  std::vector<const ListedFile*> others;
  std::set<std::string> hidden;
  bool has_known = false;
  for (const ListedFile& file : files) {
    const ProgramFormat* by_suffix = format_by_suffix(file.name);
    if (const std::size_t dot = file.name.find("/.", folder.size() - 1); dot != kNowhere) {
      hidden.insert(file.name.substr(0, file.name.find('/', dot + 1)));
    } else if (by_suffix != nullptr &&
               (reading.format.empty() || reading.format == by_suffix->name)) {
      read_one(file, {by_suffix->name, reading.modifiers, reading.list});
      has_known = true;
    } else {
      others.push_back(&file);
    }
  }
  for (const ListedFile* file : others) {
    has_known ? note_unused(file->name, reading.list) : read_one(*file, reading);
  }
  for (const std::string& name : hidden) {
    reading.list.note(name, Diagnostic::Kind::doubtful, "not used, since it is hidden");
  }
}

}  // namespace

std::vector<std::string> format_names() {
  std::vector<std::string> names;
  names.reserve(kFormats.size() + program_formats().size());
  for (const Format& format : kFormats) names.emplace_back(format.name);
  for (const ProgramFormat* format : program_formats()) names.emplace_back(format->name);
  return names;
}

void read_file(const std::string& path, std::string_view format, const Modifiers& modifiers,
               RuleList& list) {
  std::vector<ListedFile> files;
  inputs::Walk walk({path}, inputs::Walk::Links::to_files);
  while (const std::optional<inputs::Entry> entry = walk.next()) {
    if (!entry->error.empty()) throw Error(entry->path + ": " + entry->error);
    if (entry->named) return read_one(file_at(path), {format, modifiers, list});
    files.push_back(file_at(entry->path));
  }
  read_collection(files, path, {format, modifiers, list});
}

void read_bytes(const RuleList::Source& source, std::string_view format, const Modifiers& modifiers,
                RuleList& list) {
  const auto content = std::make_shared<inputs::Content>(bytes_of(source.text));
  read_text({source.name, text_of_rules(*content)}, {format, modifiers, list});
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
