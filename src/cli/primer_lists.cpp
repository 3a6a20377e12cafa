#include "cli/primer_lists.h"

#include <fmt/core.h>

#include "cli/cells.h"
#include "cli/line_reader.h"
#include "support/lines.h"

namespace statelane::cli {
namespace {

// By the first separator that gives three cells or more.
std::vector<std::string_view> primer_cells(std::string_view line) {
  for (const char separator : {'\t', ';', ',', ' '}) {
    std::vector<std::string_view> cells = cells_of(line, separator);
    if (cells.size() >= 3) return cells;
  }
  return {};
}

// Whether the cells are column titles, such as "Name, Forward, Reverse".
bool is_title_row(const std::vector<std::string_view>& cells) {
  const auto begins_with_any = [](std::string_view cell, std::string_view words) {
    const std::string text = lower(cell);
    return among(text.substr(0, text.find_first_not_of("abcdefghijklmnopqrstuvwxyz")), words);
  };
  return cells.size() >= 3 && begins_with_any(cells[1], "f fw fwd forward left primer sense") &&
         begins_with_any(cells[2], "r rv rev reverse right primer antisense");
}

}  // namespace

void read_primer_list(const std::string& path, u32 mismatches,
                      std::vector<amplicons::PrimerPair>& pairs) {
  const std::string text = read_text_file(path, "a list of primers is plain text");
  const std::size_t before = pairs.size();
  TextLines lines(text);
  while (const std::optional<TextLine> line = lines.next_not_blank()) {
    const std::string_view content = bare_cell(line->text);
    if (content.starts_with('#') || content.find_first_not_of(" \t,;") == kNowhere) continue;
    const std::vector<std::string_view> cells = primer_cells(line->text);
    if (pairs.size() == before && is_title_row(cells)) continue;
    try {
      if (cells.empty()) throw Error("a line needs a name, a forward primer and a reverse primer");
      amplicons::check_primer(cells[1], mismatches);
      amplicons::check_primer(cells[2], mismatches);
    } catch (const Error& error) {
      throw Error(fmt::format("{}:{}: {}", path, line->number, error.what()));
    }
    pairs.push_back({std::string(cells[0]), std::string(cells[1]), std::string(cells[2])});
  }
  if (pairs.size() == before) throw Error(path + ": it holds no pair of primers");
}

}  // namespace statelane::cli
