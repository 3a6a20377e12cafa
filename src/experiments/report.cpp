#include "experiments/report.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <map>

#include "statelane/error.h"
#include "support/files.h"

namespace statelane::experiments {
namespace {

constexpr std::string_view kPageHead = R"(<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Statelane experiments</title>
<style>
body { font: 16px/1.5 sans-serif; max-width: 860px; margin: 2em auto; padding: 0 1em; }
figure { margin: 2em 0; overflow-x: auto; }
svg { max-width: 100%; height: auto; }
table { border-collapse: collapse; font-size: 14px; }
th, td { padding: 2px 10px; text-align: left; border-bottom: 1px solid #ddd; }
</style>
<h1>Statelane experiments</h1>
)";

constexpr std::string_view kSectionStart = "<section class=\"experiment\">\n";
constexpr std::string_view kSectionEnd = "</section>\n";

std::string csv_of(const Figure& figure) {
  std::string csv;
  for (const std::vector<std::string>& row : figure.rows) {
    for (const std::string& cell : row) {
      const bool plain = cell.find_first_of(",\"\r\n") == std::string::npos;
      if (!plain) csv += '"';
      for (const char byte : cell) csv.append(byte == '"' ? 2 : 1, byte);
      csv += plain ? "," : "\",";
    }
    csv.back() = '\n';
  }
  return csv;
}

std::string html_of(const Figure& figure) {
  std::string table = "<table>\n";
  for (const std::vector<std::string>& row : figure.rows) {
    table += "<tr>";
    const std::string_view tag = &row == &figure.rows.front() ? "th" : "td";
    for (const std::string& cell : row)
      table += fmt::format("<{0}>{1}</{0}>", tag, markup_text(cell));
    table += "</tr>\n";
  }
  table += "</table>\n";
  if (!figure.svg.empty()) {
    table = figure.svg + "<details><summary>The numbers</summary>\n" + table + "</details>\n";
  }
  return fmt::format(
      "<figure>\n{}<figcaption>{} <a href=\"{}.csv\">CSV</a></figcaption>\n</figure>\n", table,
      markup_text(figure.caption), figure.name);
}

}  // namespace

Figure figure_of(std::string name, std::string caption, const LinePlot& plot) {
  Figure figure{std::move(name), std::move(caption), {{plot.x_label}}, svg_of(plot)};
  std::map<double, std::vector<std::string>> rows;
  for (std::size_t i = 0; i < plot.series.size(); ++i) {
    figure.rows.front().push_back(plot.series[i].name);
    for (const auto& [x, y] : plot.series[i].points) {
      std::vector<std::string>& row = rows[x];
      row.resize(plot.series.size() + 1);
      row.front() = fmt::format("{:.0f}", x);
      row[i + 1] = figure_text(y);
    }
  }
  for (auto& [x, row] : rows) figure.rows.push_back(std::move(row));
  return figure;
}

Figure figure_of(std::string name, std::string caption, const BarPlot& plot) {
  Figure figure{std::move(name), std::move(caption), {{"Algorithm", plot.unit}}, svg_of(plot)};
  for (const BarPlot::Bar& bar : plot.bars)
    figure.rows.push_back({bar.name, figure_text(bar.value)});
  return figure;
}

void make_folder(const std::string& folder) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (!error && access(folder.c_str(), W_OK) != 0) error.assign(errno, std::generic_category());
  if (error) throw Error(folder + ": " + error.message());
}

void write_section(const std::string& folder, std::string_view name, std::string_view conditions,
                   const Section& section) {
  make_folder(folder);
  const std::filesystem::path base = folder;
  std::string page =
      fmt::format("{}{}<h2>{}</h2>\n<p>{}</p>\n<p>{}</p>\n", kPageHead, kSectionStart,
                  markup_text(section.title), markup_text(section.method), markup_text(conditions));
  const auto add = [&](const Figure& figure) {
    page += html_of(figure);
    replace_file(base / (figure.name + ".csv"), bytes_of(csv_of(figure)));
    if (!figure.svg.empty()) replace_file(base / (figure.name + ".svg"), bytes_of(figure.svg));
  };
  std::ranges::for_each(section.figures, add);
  Figure verdicts{fmt::format("{}-verdicts", name),
                  "The papers' claims, and whether they hold on this machine.",
                  {{"Claim", "Verdict", "Measured"}}};
  for (const auto& [claim, result, evidence] : section.verdicts)
    verdicts.rows.push_back({claim, result, evidence});
  add(verdicts);
  replace_file(base / fmt::format("{}.html", name),
               bytes_of(page.append(kSectionEnd).append("</html>\n")));
}

std::string write_index(const std::string& folder, const std::vector<std::string_view>& names) {
  const std::filesystem::path base = folder;
  std::string index(kPageHead);
  for (const std::string_view name : names) {
    const std::filesystem::path path = base / fmt::format("{}.html", name);
    if (!std::filesystem::exists(path)) continue;
    const MappedFile file(path);
    const std::string_view page = text_of(file.bytes());
    const std::size_t start = page.find(kSectionStart);
    const std::size_t end = page.find(kSectionEnd, start);
    if (end != std::string_view::npos) index.append(page, start, end - start).append(kSectionEnd);
  }
  replace_file(base / "index.html", bytes_of(index + "</html>\n"));
  return base / "index.html";
}

}  // namespace statelane::experiments
