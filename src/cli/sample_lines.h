// Typical strings, and the flags that order an automaton's states by them.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/command.h"
#include "statelane/recognize/state_order.h"

namespace statelane::cli {

class SampleLines {
 public:
  // Reads at most the first 64 MiB. With `whole`, the file is one string. Throws Error.
  SampleLines(const std::string& path, const Automaton& automaton, bool whole);
  SampleLines(const SampleLines&) = delete;
  SampleLines& operator=(const SampleLines&) = delete;

  // Gives `use` the strings: as text if the automaton's tokens are bytes, and otherwise as symbols.
  template <class Use>
  auto with_strings(Use use) const {
    return symbols_.empty() ? use(std::span(lines_)) : use(std::span(symbols_));
  }
  [[nodiscard]] StateOrder learn(const Automaton& automaton) const;

 private:
  std::string text_;
  std::vector<std::string_view> lines_;
  std::vector<std::vector<std::uint32_t>> symbols_;
};

class OrderFlags {
 public:
  // Declares --train and --order.
  void declare(Arguments& arguments);
  // Nothing if neither was given. Throws Error.
  [[nodiscard]] std::optional<StateOrder> load(const Automaton& automaton, bool whole) const;
  // Throws Error if `output` is one of the files that the flags name.
  void protect_from(const std::string& output) const;

 private:
  std::string sample_;
  std::string saved_;
};

}  // namespace statelane::cli
