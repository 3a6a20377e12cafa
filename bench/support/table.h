// Results: printed row by row as they come, and kept as CSV.
#pragma once

#include <concepts>
#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

namespace statelane::bench {

struct Cell {
  Cell(std::string_view text) : shown(text), stored(text) {}
  Cell(const std::string& text) : Cell(std::string_view(text)) {}
  Cell(const char* text) : Cell(std::string_view(text)) {}
  template <std::integral Integer>
  Cell(Integer count) : Cell(std::to_string(count)) {}
  Cell(double figure);

  std::string shown;
  std::string stored;
};

class Table {
 public:
  struct Column {
    Column(const char* title, std::size_t least_width = 6) : name(title), width(least_width) {}

    std::string name;
    std::size_t width;
  };

  Table(std::initializer_list<Column> columns);

  void add(const std::vector<Cell>& row);
  // Prints a row that is no part of the results.
  void show(const std::vector<Cell>& row) const;
  [[nodiscard]] const std::string& csv() const noexcept { return csv_; }

 private:
  std::vector<Column> columns_;
  std::string csv_;
};

}  // namespace statelane::bench
