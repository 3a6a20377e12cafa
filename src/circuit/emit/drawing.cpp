#include "circuit/emit/drawing.h"

#include "circuit/emit/verilog.h"
#include "support/labels.h"
#include "syntax/assertion.h"

namespace statelane::circuit {
namespace {

constexpr std::array<std::string_view, syntax::kAssertions> kAssertionTexts{
    "\\A", "\\z", "\\Z", "(?m)^", "(?m)$", "(?m)^", "(?m)$", "\\b", "\\B", "character start"};

std::string set_text(const ByteSet& set) {
  if (set.full()) return "[\\x00-\\xFF]";
  std::vector<u32> bytes;
  set.for_each([&](u8 byte) { bytes.push_back(byte); });
  return class_text(bytes);
}

// What is read on the way into the state.
std::string transition_text(const Automaton& automaton, const State& state) {
  std::string text;
  if (state.kind == State::Kind::string) {
    for (const u32 label : automaton.strings[state.label])
      text += set_text(automaton.sets()[label]);
    return text;
  }
  text = set_text(automaton.sets()[state.label]);
  if (state.kind == State::Kind::run) return fmt::format("{}{{{}}}", text, state.count);
  if (state.kind == State::Kind::up_to) return fmt::format("{}{{1,{}}}", text, state.count);
  return text;
}

void draw_state(const Automaton& automaton, u32 number, Lines& lines) {
  const State& state = automaton.states()[number];
  const auto draw_test = [&](std::string_view text) {
    lines.add("  {} [shape=box, label={}];", number, dot_string(text));
  };
  const auto draw_empty_move = [&](u32 from) {
    lines.add("  {} -> {} [style=dashed];", from, number);
  };
  switch (state.kind) {
    case State::Kind::never:
      return;
    case State::Kind::always:
      return lines.add("  {} [shape=plaintext, label=\"any offset\"];", number);
    case State::Kind::assertion:
      return draw_test(kAssertionTexts[state.label]);
    case State::Kind::peek:
      return draw_test("(?=" + set_text(automaton.sets()[state.label]) + ')');
    case State::Kind::negation:
      draw_test("not");
      return draw_empty_move(state.from);
    case State::Kind::both:
      draw_test("and");
      draw_empty_move(state.from);
      return draw_empty_move(state.other);
    case State::Kind::either:
      draw_empty_move(state.other);
      return draw_empty_move(state.from);
    case State::Kind::feedback:
      return draw_empty_move(state.from);
    default:
      const std::string label = dot_string(transition_text(automaton, state));
      lines.add("  {} -> {} [label={}];", state.from, number, label);
      if (state.kind == State::Kind::loop) lines.add("  {0} -> {0} [label={1}];", number, label);
  }
}

}  // namespace

std::string drawing_of(const Design& design) {
  const Automaton& automaton = design.automaton;
  const std::vector<bool> live = automaton.live();
  Lines lines;
  lines.add("digraph automaton {{\n  rankdir=LR;\n  node [shape=circle];");
  for (u32 number = 0; number < live.size(); ++number) {
    if (live[number]) draw_state(automaton, number, lines);
  }
  std::map<u32, std::string> names;  // by state
  for (std::size_t output = 0; output < design.outputs.size(); ++output) {
    std::string& name = names[automaton.accepting[output]];
    name.append(name.empty() ? "" : ", ") += design.outputs[output].name;
  }
  for (const auto& [state, name] : names) {
    lines.add("  {} [peripheries=2, xlabel={}];", state, dot_string(name));
  }
  lines.add("}}");
  return lines.take();
}

}  // namespace statelane::circuit
