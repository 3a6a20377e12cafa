// Reads rules from wherever they are. This is the one place that knows every rule format.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "rules/modifiers.h"
#include "rules/rule_files.h"
#include "statelane/database.h"

namespace statelane::rules {

[[nodiscard]] std::vector<std::string> format_names();

// `format` is one of format_names(), or empty to tell it by the content. Faults of single rules go
// to the list. Throws Error, which names the path, if the file as a whole is of no use.
//
// Of a folder or an archive, it reads the files whose suffix is that of a format of conditional
// rules; or, if there is none, all that are not hidden. The list gets a note of each other file.
void read_file(const std::string& path, std::string_view format, const Modifiers& modifiers,
               RuleList& list);
// The same for the content of one file.
void read_bytes(const RuleList::Source& source, std::string_view format, const Modifiers& modifiers,
                RuleList& list);
// Each argument is one pattern of a plain list.
void read_arguments(const std::vector<std::string>& arguments, const Modifiers& modifiers,
                    RuleList& list);
void read_database(const Database& database, const std::string& path, RuleList& list);

}  // namespace statelane::rules
