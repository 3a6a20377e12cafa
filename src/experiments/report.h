// What experiments found, and the files that show it.
#pragma once

#include <string>
#include <vector>

#include "experiments/plots.h"

namespace statelane::experiments {

struct Figure {
  std::string name;  // of its files
  std::string caption;
  std::vector<std::vector<std::string>> rows;  // the heading first
  std::string svg;                             // empty if it is only a table
};

[[nodiscard]] Figure figure_of(std::string name, std::string caption, const LinePlot& plot);
[[nodiscard]] Figure figure_of(std::string name, std::string caption, const BarPlot& plot);

struct Verdict {
  std::string claim;
  std::string result;  // such as "Holds"
  std::string evidence;
};

struct Section {
  std::string title;
  std::string method;
  std::vector<Figure> figures;
  std::vector<Verdict> verdicts;
};

// Throws Error unless the folder is there afterwards, and can be written.
void make_folder(const std::string& folder);

// Writes each figure's CSV and SVG, `name`-verdicts.csv, and the page `name`.html. Throws Error.
void write_section(const std::string& folder, std::string_view name, std::string_view conditions,
                   const Section& section);
// Joins those of the named pages that are in the folder, from this run or an earlier one, as
// index.html. Returns its path. Throws Error.
std::string write_index(const std::string& folder, const std::vector<std::string_view>& names);

}  // namespace statelane::experiments
