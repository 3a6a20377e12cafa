#include "experiments/plots.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "support/utf8.h"

namespace statelane::experiments {
namespace {

// Okabe and Ito's, which colour-blind readers can tell apart.
constexpr std::array<std::string_view, 8> kColours{"#000000", "#0072B2", "#D55E00", "#009E73",
                                                   "#CC79A7", "#E69F00", "#56B4E9", "#999999"};
constexpr double kWidth = 860;

class Canvas {
 public:
  Canvas(double height, std::string_view title)
      : svg_(fmt::format(R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" )"
                         R"(viewBox="0 0 {0} {1}" font-family="sans-serif" font-size="13">)"
                         "\n<title>{2}</title>\n",
                         kWidth, height, markup_text(title))) {
    box(0, 0, kWidth, height, "white");
    text(16, 26, title, R"(font-size="15" font-weight="bold")");
  }

  void text(double x, double y, std::string_view words, std::string_view attributes = {}) {
    svg_ += fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" {}>{}</text>\n", x, y, attributes,
                        markup_text(words));
  }
  void box(double x, double y, double width, double height, std::string_view colour) {
    svg_ += fmt::format(
        "<rect x=\"{:.1f}\" y=\"{:.1f}\" width=\"{:.1f}\" height=\"{:.1f}\" fill=\"{}\"/>\n", x, y,
        width, height, colour);
  }
  void line(const std::vector<LinePlot::Point>& points, std::string_view colour,
            std::string_view attributes = {}) {
    svg_ += "<polyline points=\"";
    for (const auto& [x, y] : points) svg_ += fmt::format("{:.1f},{:.1f} ", x, y);
    svg_ += fmt::format("\" fill=\"none\" stroke=\"{}\" {}/>\n", colour, attributes);
  }
  // Shapes differ too, for a page that is printed in grey.
  void marker(const LinePlot::Point& at, std::size_t series) {
    constexpr std::array<std::string_view, 4> kShapes{
        "m-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0", "m-3-3h6v6h-6", "m0-4l4 7h-8", "m0-4l4 4l-4 4l-4-4"};
    svg_ += fmt::format("<path d=\"M{:.1f} {:.1f}{}z\" fill=\"{}\"/>\n", at.x, at.y,
                        kShapes[series % kShapes.size()], kColours[series % kColours.size()]);
  }

  [[nodiscard]] std::string finish() const { return svg_ + "</svg>\n"; }

 private:
  std::string svg_;
};

// Takes values to pixels, between round ends.
class Axis {
 public:
  Axis(double least, double most, bool logarithmic, double from, double to)
      : logarithmic_(logarithmic), from_(from), to_(to) {
    if (!logarithmic) {
      const double step = round_up(std::max(most, 1e-9) / 7);
      for (int i = 0; i < 2 || ticks_.back() < most; ++i) ticks_.push_back(i * step);
      return;
    }
    // Steps of 1, 2 and 5, of which a wide range keeps only its ends and the powers of ten.
    double tick = round_up(least);
    if (tick > least) tick = round_up(tick / 2.6);
    for (; ticks_.size() < 2 || ticks_.back() < most; tick = round_up(tick * 1.5)) {
      ticks_.push_back(tick);
    }
    low_ = std::log(ticks_.front());
    high_ = std::log(ticks_.back());
    if (ticks_.size() <= 10) return;
    std::erase_if(
        ticks_, [](double value) { return std::abs(std::remainder(std::log10(value), 1)) > 0.1; });
  }

  [[nodiscard]] const std::vector<double>& ticks() const noexcept { return ticks_; }
  [[nodiscard]] double operator()(double value) const {
    const double share =
        logarithmic_ ? (std::log(value) - low_) / (high_ - low_) : value / ticks_.back();
    return from_ + share * (to_ - from_);
  }

 private:
  // To 1, 2 or 5 times a power of ten.
  static double round_up(double value) {
    const double power = std::pow(10, std::floor(std::log10(value)));
    return power * (value <= power ? 1 : value <= 2 * power ? 2 : value <= 5 * power ? 5 : 10);
  }

  bool logarithmic_;
  double from_;
  double to_;
  double low_ = 0;
  double high_ = 0;
  std::vector<double> ticks_;
};

std::string tick_text(double value) {
  if (value >= 1e6) return fmt::format("{:g}M", value / 1e6);
  return value >= 1e3 ? fmt::format("{:g}k", value / 1e3) : fmt::format("{:g}", value);
}

Axis axis_of(const LinePlot& plot, double LinePlot::Point::*part, double from, double to) {
  const bool is_y = part == &LinePlot::Point::y;
  std::vector<double> values;
  for (const LinePlot::Series& series : plot.series) {
    for (const LinePlot::Span& span : series.spans) values.push_back(is_y ? span.high : span.x);
    for (const LinePlot::Point& point : series.points) values.push_back(point.*part);
  }
  if (values.empty()) values.push_back(1);
  return {std::ranges::min(values), std::ranges::max(values),
          is_y ? plot.logarithmic_y : plot.logarithmic_x, from, to};
}

constexpr std::string_view kCentred = R"(text-anchor="middle")";
constexpr std::string_view kEnded = R"(text-anchor="end")";
constexpr std::string_view kGrid = "#E2E2E2";

}  // namespace

std::string svg_of(const LinePlot& plot) {
  constexpr double kLeft = 70;
  constexpr double kRight = 610;
  constexpr double kTop = 62;
  constexpr double kBottom = 390;
  const Axis x = axis_of(plot, &LinePlot::Point::x, kLeft, kRight);
  const Axis y = axis_of(plot, &LinePlot::Point::y, kBottom, kTop);
  Canvas canvas(kBottom + 54, plot.title);
  for (const double tick : x.ticks()) {
    canvas.line({{x(tick), kTop}, {x(tick), kBottom}}, kGrid);
    canvas.text(x(tick), kBottom + 18, tick_text(tick), kCentred);
  }
  for (const double tick : y.ticks()) {
    canvas.line({{kLeft, y(tick)}, {kRight, y(tick)}}, kGrid);
    canvas.text(kLeft - 8, y(tick) + 4, tick_text(tick), kEnded);
  }
  canvas.line({{kLeft, kTop}, {kLeft, kBottom}, {kRight, kBottom}}, "#444444");
  canvas.text((kLeft + kRight) / 2, kBottom + 42, plot.x_label, kCentred);
  canvas.text(-(kTop + kBottom) / 2, 24, plot.y_label,
              R"svg(text-anchor="middle" transform="rotate(-90)")svg");
  for (const auto& [name, at] : plot.marks) {
    if (x(at) < kLeft || x(at) > kRight) continue;
    canvas.line({{x(at), kTop}, {x(at), kBottom}}, "#777777", R"(stroke-dasharray="4 4")");
    canvas.text(x(at), kTop - 6, name, R"(text-anchor="middle" fill="#555555" font-size="12")");
  }
  // The first is the one to compare with, so it is drawn last.
  for (std::size_t i = plot.series.size(); i-- > 0;) {
    std::vector<LinePlot::Point> points = plot.series[i].points;
    for (LinePlot::Point& point : points) point = {x(point.x), y(point.y)};
    const LinePlot::Point key{kRight + 32, kTop + 10 + 22 * static_cast<double>(i)};
    if (plot.joined) {
      const std::string_view colour = kColours[i % kColours.size()];
      canvas.line(points, colour, R"(stroke-width="1.8")");
      canvas.line({{key.x - 11, key.y}, {key.x + 11, key.y}}, colour, R"(stroke-width="1.8")");
    }
    for (const auto& [at, low, high] : plot.series[i].spans) {
      canvas.line({{x(at), y(low)}, {x(at), y(high)}}, kColours[i % kColours.size()],
                  R"(stroke-width="5" opacity="0.35")");
    }
    points.push_back(key);
    for (const LinePlot::Point& point : points) canvas.marker(point, i);
    canvas.text(key.x + 18, key.y + 4, plot.series[i].name);
  }
  return canvas.finish();
}

std::string svg_of(const BarPlot& plot) {
  constexpr double kLeft = 250;
  constexpr double kTop = 70;
  constexpr double kRow = 22;
  const double bottom = kTop + kRow * static_cast<double>(plot.bars.size());
  double most = 0;
  for (const BarPlot::Bar& bar : plot.bars) most = std::max(most, bar.value);
  const Axis x(0, most, false, kLeft, kWidth - 60);
  Canvas canvas(bottom + 54, plot.title);
  for (const double tick : x.ticks()) {
    canvas.line({{x(tick), kTop}, {x(tick), bottom}}, kGrid);
    canvas.text(x(tick), bottom + 18, fmt::format("{:g}", tick), kCentred);
  }
  canvas.text((kLeft + kWidth - 60) / 2, bottom + 42, plot.unit, kCentred);
  for (std::size_t i = 0; i < plot.groups.size(); ++i) {
    const double left = kLeft + 180 * static_cast<double>(i);
    canvas.box(left, 44, 12, 12, kColours[(i + 1) % kColours.size()]);
    canvas.text(left + 18, 55, plot.groups[i]);
  }
  double top = kTop;
  for (const auto& [name, value, group] : plot.bars) {
    canvas.text(kLeft - 8, top + 15, name, kEnded);
    canvas.box(kLeft, top + 3, x(value) - kLeft, kRow - 6, kColours[(group + 1) % kColours.size()]);
    canvas.text(x(value) + 6, top + 15, figure_text(value));
    top += kRow;
  }
  return canvas.finish();
}

std::string markup_text(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const auto [code, size] = utf8::decode(bytes_of(text), 0);
    if (size == 0 || code < ' ' || code == 0xFFFE || code == 0xFFFF) {
      result += "\uFFFD";
    } else if (code == '<' || code == '>' || code == '&' || code == '"') {
      result += fmt::format("&#{};", code);
    } else {
      result += text.substr(0, size);
    }
    text.remove_prefix(std::max(size, 1U));
  }
  return result;
}

std::string figure_text(double value) {
  return fmt::format("{:.{}f}", value, value >= 100 ? 0 : value >= 10 ? 1 : value >= 1 ? 2 : 3);
}

}  // namespace statelane::experiments
