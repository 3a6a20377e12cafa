// Draws results as SVG, which needs no other file.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace statelane::experiments {

struct LinePlot {
  struct Point {
    double x;
    double y;
  };
  // A vertical bar.
  struct Span {
    double x;
    double low;
    double high;
  };
  struct Series {
    std::string name;
    std::vector<Point> points;
    std::vector<Span> spans;
  };
  // A vertical line.
  struct Mark {
    std::string name;
    double x;
  };

  std::string title;
  std::string x_label;
  std::string y_label;
  std::vector<Series> series;
  std::vector<Mark> marks;
  // An axis that is not logarithmic starts at 0.
  bool logarithmic_x = false;
  bool logarithmic_y = false;
  bool joined = true;
};

struct BarPlot {
  struct Bar {
    std::string name;
    double value;
    std::size_t group;
  };

  std::string title;
  std::string unit;
  std::vector<std::string> groups;  // each has a colour
  std::vector<Bar> bars;
};

[[nodiscard]] std::string svg_of(const LinePlot& plot);
[[nodiscard]] std::string svg_of(const BarPlot& plot);

// As text in XML or HTML. Controls, and bytes that are not UTF-8, become U+FFFD.
[[nodiscard]] std::string markup_text(std::string_view text);
// With three significant digits, or all before the point.
[[nodiscard]] std::string figure_text(double value);

}  // namespace statelane::experiments
