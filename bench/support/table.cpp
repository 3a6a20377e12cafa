#include "bench/support/table.h"

#include <fmt/core.h>

#include <cmath>
#include <cstdio>

namespace statelane::bench {
namespace {

std::string csv_field(std::string_view text) {
  if (text.find_first_of(",\"\r\n") == std::string_view::npos) return std::string(text);
  std::string field = "\"";
  for (const char byte : text) field.append(byte == '"' ? 2 : 1, byte);
  return field + '"';
}

}  // namespace

Cell::Cell(double figure) : shown("-") {
  if (std::isnan(figure)) return;
  const double size = std::abs(figure);
  shown = fmt::format("{:.{}f}", figure, size >= 100 ? 0 : size >= 10 ? 1 : size >= 0.1 ? 2 : 3);
  stored = fmt::format("{:.6g}", figure);
}

Table::Table(std::initializer_list<Column> columns) : columns_(columns) {
  std::vector<Cell> header;
  for (Column& column : columns_) {
    column.width = std::max(column.width, column.name.size());
    header.emplace_back(column.name);
  }
  add(header);
}

void Table::add(const std::vector<Cell>& row) {
  show(row);
  for (const Cell& cell : row) csv_ += csv_field(cell.stored) + ',';
  csv_.back() = '\n';
}

void Table::show(const std::vector<Cell>& row) const {
  fmt::print("{:<{}}", row.at(0).shown, columns_.at(0).width);
  for (std::size_t i = 1; i < row.size(); ++i) {
    fmt::print(" {:>{}}", row[i].shown, columns_.at(i).width);
  }
  fmt::print("\n");
  std::fflush(stdout);
}

}  // namespace statelane::bench
