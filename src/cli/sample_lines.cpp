#include "cli/sample_lines.h"

#include "cli/line_reader.h"
#include "cli/outputs.h"
#include "inputs/sample.h"

namespace statelane::cli {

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
  arguments.text({"--order", "FILE", "An order that 'statelane tune --save-order' saved"}, saved_);
  arguments.exclusive({"--train", "--order"});
}

void OrderFlags::protect_from(const std::string& output) const {
  refuse_to_overwrite(output, {sample_, saved_});
}

std::optional<StateOrder> OrderFlags::load(const Automaton& automaton, bool whole) const {
  if (!saved_.empty()) return StateOrder::load(automaton, saved_);
  if (!sample_.empty()) return SampleLines(sample_, automaton, whole).learn(automaton);
  return std::nullopt;
}

}  // namespace statelane::cli
