// In each block, `p` points to the byte that the state reads next. A block ends by jumping to
// another block, to the label `table`, to `back`, or to an action such as `a3`.

#include "recognize/lexer/hot_code.h"

#include <fmt/core.h>

#include <map>

#include "automata/set_numbers.h"
#include "recognize/formats/c_text.h"

namespace statelane::recognize {
namespace {

constexpr std::string_view kVectorLoop = R"(#if {vectors}
  {peek}{{
    bytes v;
    int run;
    __builtin_memcpy(&v, p, sizeof v);
    run = __builtin_ctz((unsigned)({stops}));
    p += run;
    if (run == 16) {again}
  }}
#else
  if ({test}) {{ ++p; {again} }}
#endif
)";

// Compilers turn the sum of shifted bytes into one load. Number 0 among the words is "none".
constexpr std::string_view kKeywordLookup = R"(  {{
{tables}    static const uint64_t words[][2] = {{
{words}
    }};
    static const unsigned char masks[32] = {{255, 255, 255, 255, 255, 255, 255, 255,
                                            255, 255, 255, 255, 255, 255, 255, 255}};
    const unsigned char *const mask = masks + (p - begin < 16 ? 16 - (p - begin) : 0);
#define STATELANE_LOAD(at) \
  ((uint64_t)(at)[0] | (uint64_t)(at)[1] << 8 | (uint64_t)(at)[2] << 16 | (uint64_t)(at)[3] << 24 | \
   (uint64_t)(at)[4] << 32 | (uint64_t)(at)[5] << 40 | (uint64_t)(at)[6] << 48 | (uint64_t)(at)[7] << 56)
    const uint64_t low = STATELANE_LOAD(begin) & STATELANE_LOAD(mask);
    const uint64_t high = STATELANE_LOAD(begin + 8) & STATELANE_LOAD(mask + 8);
#undef STATELANE_LOAD
    const size_t word = slots[(low + 3 * high) * {multiplier:#x}u >> {shift}];
    kind = (int)kinds[word & (0 - (size_t)(((words[word][0] ^ low) | (words[word][1] ^ high)) == 0))];
    goto done;
  }}
)";

std::string c_byte(u8 byte) {
  const bool plain = byte >= ' ' && byte <= '~' && byte != '\'' && byte != '\\';
  return plain ? fmt::format("'{}'", static_cast<char>(byte)) : std::to_string(byte);
}

// A bit for each byte of the vector `v` that is not in the set. Bit 16 is always set.
std::string vector_stops(const ByteSet& set) {
  const bool negated = ranges_of(~set).size() <= ranges_of(set).size();
  std::string any;
  for (const auto& [first, last] : ranges_of(negated ? ~set : set)) {
    // SSE2 compares only signed bytes, so a range is first moved down to begin at -128.
    any += any.empty() ? "" : " |\n      ";
    any += first == last ? fmt::format("(chars)(v == {})", c_byte(first))
                         : fmt::format("(chars)((ranks)(v + {}) < {})",
                                       static_cast<u8>(128 - first), last - first - 127);
  }
  if (any.empty()) return "0x10000";
  return fmt::format("{}__builtin_ia32_pmovmskb128(\n      {})", negated ? "0x10000 | " : "~", any);
}

class HotCodeWriter {
 public:
  using State = LexerDfa::State;

  HotCodeWriter(const LexerDfa& lexer, const HotStates& plan, std::span<const u32> numbers,
                std::string_view prefix)
      : lexer_(lexer), plan_(plan), numbers_(numbers), prefix_(prefix) {
    for (const HotState& hot : plan.states) blocks_[hot.state].plan = &hot;
  }

  HotCode write() {
    HotCode code{.entry = entry()};
    for (const HotState& hot : plan_.states) {
      if (hot.checks_margin)
        code.reentries += fmt::format("    case {}: {}\n", numbers_[hot.state], enter(hot.state));
    }
    // Only blocks that are jumped to are written, since C compilers warn of an unused label.
    while (!unwritten_.empty()) {
      Block& block = blocks_.at(unwritten_.back());
      unwritten_.pop_back();
      block.text = block_of(*block.plan);
    }
    for (const HotState& hot : plan_.states) {
      code.blocks += blocks_.at(hot.state).text;
      code.states += blocks_.at(hot.state).used ? 1 : 0;
    }
    code.tables = class_table();
    return code;
  }

 private:
  struct Block {
    const HotState* plan = nullptr;
    bool used = false;
    std::string text;
  };

  std::string entry() {
    std::string text;
    for (std::size_t condition = lexer_.starts.size() / 2; condition-- > 0;) {
      const State within = lexer_.starts[2 * condition];
      const State at_line_start = lexer_.starts[2 * condition + 1];
      std::string jumps = enter(within);
      if (at_line_start != within)
        jumps = fmt::format("if (p[-1] == 10) {{ {} }} {}", enter(at_line_start), jumps);
      text += condition == 0
                  ? fmt::format("  {}\n", jumps)
                  : fmt::format("  if (lexer->condition == {}) {{ {} }}\n", condition, jumps);
    }
    return text;
  }

  // Goes to a state, whose byte has been read.
  std::string enter(State state) {
    if (!lexer_.has_moves(state)) return fmt::format("goto a{};", lexer_.action_of[state]);
    const auto block = blocks_.find(state);
    if (block == blocks_.end()) return fmt::format("state = {}; goto table;", numbers_[state]);
    if (!std::exchange(block->second.used, true)) unwritten_.push_back(state);
    return fmt::format("goto s{};", numbers_[state]);
  }

  // A token is marked only where the walk leaves it for a longer one that may still fail.
  [[nodiscard]] std::string mark(State from, State to) const {
    const u32 action = lexer_.action_of[from];
    return action != 0 && lexer_.action_of[to] == 0 ? fmt::format("mark = p; action = {}; ", action)
                                                    : "";
  }

  std::string move(State from, State to) {
    if (to != LexerDfa::kNone) return mark(from, to) + "++p; " + enter(to);
    const u32 action = lexer_.action_of[from];
    return action != 0 ? fmt::format("goto a{};", action) : "goto back;";
  }

  std::string test_of(const ByteSet& set) {
    if (set.full()) return "1";
    if (set.size() == 1) return "*p == " + c_byte(set.front());
    if (set.size() == 255) return "*p != " + c_byte((~set).front());
    if (const auto ranges = ranges_of(set); ranges.size() == 1) {
      return fmt::format("(unsigned)(*p - {}) < {}", c_byte(set.front()), set.size());
    }
    const u32 number = classes_.number_of(set);
    return fmt::format("classes[{} + *p] & {}", number / 8 * 256, 1U << number % 8);
  }

  [[nodiscard]] std::string class_table() const {
    const std::vector<ByteSet>& sets = classes_.sets();
    std::vector<u32> bits((sets.size() + 7) / 8 * 256);
    for (std::size_t i = 0; i < sets.size(); ++i) {
      sets[i].for_each([&](u8 byte) { bits[i / 8 * 256 + byte] |= 1U << i % 8; });
    }
    std::string text;
    if (!bits.empty()) append_c_array(text, fmt::format("classes[{}]", bits.size()), bits);
    return text;
  }

  // `again` jumps to the start of the loop.
  std::string loop_of(const ByteSet& loop, bool peeks, const std::string& again) {
    const std::string test = test_of(loop);
    return fmt::format(kVectorLoop, fmt::arg("vectors", prefix_ + "_VECTORS"),
                       fmt::arg("peek", peeks ? "if (" + test + ") " : ""),
                       fmt::arg("stops", vector_stops(loop)), fmt::arg("again", again),
                       fmt::arg("test", test));
  }

  // Near the margin, the table reads the token again from its start.
  std::string keyword_block(const Keywords& keywords, u32 start) {
    std::string words = "      {0, 0},";
    std::vector<u32> kinds{keywords.kind};
    for (const auto& [bytes, kind] : keywords.words) {
      append_wrapped(words, fmt::format("{{{:#x}, {:#x}}},", bytes[0], bytes[1]), "     ");
      kinds.push_back(kind);
    }
    std::string tables;
    append_c_array(tables, "slots[]", keywords.slots);
    append_c_array(tables, "kinds[]", kinds);
    return fmt::format("k{0}:\n  if (p >= safe) {{ p = begin; state = {0}; goto table; }}\n",
                       start) +
           loop_of(keywords.rest, false, fmt::format("goto k{};", start)) +
           fmt::format(kKeywordLookup, fmt::arg("tables", tables), fmt::arg("words", words),
                       fmt::arg("multiplier", keywords.multiplier),
                       fmt::arg("shift", 64 - keywords.bits));
  }

  std::string block_of(const HotState& hot) {
    std::string text = fmt::format("s{}:\n", numbers_[hot.state]);
    if (hot.checks_margin) {
      text += fmt::format("  if (p >= safe) {{ state = {}; goto table; }}\n", numbers_[hot.state]);
    }
    if (!hot.vector_loop.empty()) {
      text += loop_of(hot.vector_loop, hot.peeks_before_loop, enter(hot.state));
    }
    if (hot.keywords) {
      text.insert(0, keyword_block(*hot.keywords, numbers_[hot.state]));
      text += fmt::format("  if ({}) {{ ++p; goto k{}; }}\n", test_of(hot.keywords->first),
                          numbers_[hot.state]);
    }
    for (const HotState::Branch& test : hot.tests) {
      const std::string condition = test_of(test.bytes);
      text += fmt::format("  if ({}) {{ {} }}\n", condition, move(hot.state, test.target));
    }
    const std::string otherwise = hot.joins_loop
                                      ? mark(hot.state, hot.otherwise) + enter(hot.otherwise)
                                      : move(hot.state, hot.otherwise);
    if (hot.cases.empty()) return text + "  " + otherwise + '\n';
    text += "  switch (*p) {\n";
    for (const HotState::Branch& branch : hot.cases) {
      text += "   ";
      branch.bytes.for_each(
          [&](u8 byte) { append_wrapped(text, "case " + c_byte(byte) + ':', "   "); });
      append_wrapped(text, move(hot.state, branch.target), "     ");
      text += '\n';
    }
    return text + "    default: " + otherwise + "\n  }\n";
  }

  const LexerDfa& lexer_;
  const HotStates& plan_;
  std::span<const u32> numbers_;
  std::string prefix_;
  std::map<State, Block> blocks_;
  std::vector<State> unwritten_;
  automata::SetNumbers classes_;
};

}  // namespace

HotCode hot_code_of(const LexerDfa& lexer, const HotStates& plan, std::span<const u32> numbers,
                    std::string_view prefix) {
  return HotCodeWriter(lexer, plan, numbers, prefix).write();
}

}  // namespace statelane::recognize
