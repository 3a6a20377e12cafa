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

struct Section {
  std::string title;
  std::string method;
  std::vector<Figure> figures;
};

// Throws Error unless the folder is there afterwards, and can be written.
void make_folder(const std::string& folder);

// Writes each figure's CSV and SVG, and index.html, whose path it returns. Throws Error.
std::string write_report(const std::string& folder, std::string_view conditions,
                         const std::vector<Section>& sections);

}  // namespace statelane::experiments
