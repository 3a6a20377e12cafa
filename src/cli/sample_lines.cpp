#include "cli/sample_lines.h"

#include <filesystem>
#include <fstream>

#include "cli/line_reader.h"
#include "cli/outputs.h"
#include "inputs/sample.h"

namespace statelane::cli {
namespace {

// A saved order begins with a byte that no text begins with.
bool is_saved_order(const std::string& path) {
  std::error_code ignored;
  return std::filesystem::is_regular_file(path, ignored) && std::ifstream(path).get() == 0x89;
}

StateOrder read_order(const Automaton& automaton, const std::string& path) {
  if (is_saved_order(path)) return StateOrder::load(automaton, path);
  return StateOrder::parse(
      automaton, read_text_file(path, "this is not a saved state order, nor a list of states"),
      path);
}

}  // namespace

SampleLines::SampleLines(const std::string& path, const Automaton& automaton, bool whole) {
  LineReader reader(path, whole);
  LineReader::Batch batch;
  std::vector<std::size_t> ends;
  while (text_.size() + ends.size() < inputs::kSampleLimit && reader.next(batch)) {
    for (const std::string_view line : batch.lines) {
      text_ += line;
      if (!batch.unfinished) ends.push_back(text_.size());
    }
  }
  if (batch.unfinished) ends.push_back(text_.size());
  if (text_.empty()) throw Error(path + ": the sample is empty");
  std::size_t begin = 0;
  for (const std::size_t end : ends) {
    lines_.emplace_back(text_.data() + begin, end - begin);
    if (automaton.tokens() != Tokens::bytes)
      symbols_.push_back(automaton.symbols_of(lines_.back()));
    begin = end;
  }
}

StateOrder SampleLines::learn(const Automaton& automaton) const {
  return with_strings([&](auto strings) { return StateOrder::learn(automaton, strings); });
}

void OrderFlags::declare(Arguments& arguments) {
  arguments.text({"--train", "SAMPLE", "Order the states by their use on typical input"}, sample_);
  arguments.text(
      {"--order", "FILE", "State numbers, hottest first, or what 'tune --save-order' saved"},
      saved_);
  arguments.exclusive({"--train", "--order"});
}

void OrderFlags::protect_from(const std::string& output) const {
  refuse_to_overwrite(output, {sample_, saved_});
}

std::optional<StateOrder> OrderFlags::load(const Automaton& automaton, bool whole) const {
  if (!saved_.empty()) return read_order(automaton, saved_);
  if (!sample_.empty()) return SampleLines(sample_, automaton, whole).learn(automaton);
  return std::nullopt;
}

}  // namespace statelane::cli
