#include "scan/program/builder.h"

#include <algorithm>
#include <utility>

#include "syntax/facts.h"

namespace statelane::scan {
namespace {

using syntax::Assertion;
using syntax::Kind;
using syntax::kUnbounded;
using syntax::Node;
using Op = Instruction::Op;

// Counted repeats of groups are written out. A larger program is left to the set matcher.
constexpr std::size_t kMostInstructions = 8192;
// A shorter run fits in a vector, so going through it again costs no more than its memo would.
constexpr u32 kWorthMemo = 64;
// Up to this length, a fork for each byte of a run is faster than a search.
constexpr u32 kMostForked = 3;

u32 saturated_sum(u32 a, u32 b) { return static_cast<u32>(std::min<u64>(u64{a} + b, 1U << 30)); }

// The next bytes, in the direction of reading, beside which an assertion can hold.
ByteSet bytes_beside(Assertion assertion, bool backward) {
  if (assertion == (backward ? Assertion::text_start : Assertion::text_end)) return {};
  const bool at_newline =
      backward ? assertion == Assertion::line_start
               : assertion == Assertion::line_end || assertion == Assertion::last_line_end;
  return at_newline ? ByteSet::of('\n') : ByteSet::all();
}

}  // namespace

ProgramBuilder::ProgramBuilder(const syntax::Trees& trees, Code& code, bool backward)
    : trees_(trees),
      code_(code),
      backward_(backward),
      base_(static_cast<u32>(code.instructions.size())),
      first_table_(code.tables.size()),
      first_search_(code.searches.size()) {}

u32 ProgramBuilder::emit(const Instruction& instruction, Facts facts) {
  const auto number = static_cast<u32>(code_.instructions.size());
  failed_ = failed_ || number - base_ >= kMostInstructions;
  code_.instructions.push_back(instruction);
  // The programs of look-around lie in between.
  facts_.resize(number - base_);
  facts_.push_back(std::move(facts));
  return number;
}

u32 ProgramBuilder::accept() { return emit({.op = Op::accept}, {ByteSet::all()}); }

u32 ProgramBuilder::text(const Node& node, u32 next) {
  for (Bytes rest = trees_.text_of(node); !rest.empty() && !failed_;) {
    const std::size_t size = (rest.size() - 1) % 8 + 1;
    const Bytes piece = backward_ ? rest.first(size) : rest.last(size);
    rest = backward_ ? rest.subspan(size) : rest.first(rest.size() - size);
    Instruction::Text text{};
    for (std::size_t i = 0; i < size; ++i) {
      const std::size_t shift = 8 * (backward_ ? 8 - size + i : i);
      const u64 care = node.mode == syntax::kCaseless && is_letter(piece[i]) ? 0xDF : 0xFF;
      text.bytes |= u64{piece[i]} << shift;
      text.care |= care << shift;
    }
    next = emit({.op = Op::text, .size = static_cast<u8>(size), .next = next, .text = text},
                {syntax::spellings(node, backward_ ? piece.back() : piece.front()),
                 saturated_sum(facts(next).least_width, size)});
  }
  return next;
}

u32 ProgramBuilder::search(const ByteSet& set, u32 min, u32 max, u32 next, bool has_memo) {
  const Instruction::Run run{code_.class_of(set), min, max,
                             static_cast<u32>(code_.searches.size())};
  code_.searches.push_back({.has_memo = has_memo});
  const u32 number =
      emit({.op = Op::search, .next = next, .run = run},
           {min == 0 ? set | facts(next).first : set, saturated_sum(facts(next).least_width, min)});
  searches_.push_back(number);
  return number;
}

u32 ProgramBuilder::skip(u32 next) { return search(ByteSet::all(), 0, kUnbounded, next, false); }

u32 ProgramBuilder::run(const ByteSet& set, u32 min, u32 max, u32 next) {
  const Instruction& after = code_.instructions[next];
  ByteSet follows = facts(next).first;
  const bool before_boundary =
      after.op == Op::assertion && after.size == static_cast<u8>(Assertion::word_boundary);
  if (before_boundary && min > 0 && (set & ~kWordBytes).empty()) follows &= ~kWordBytes;

  Op op = Op::span;
  if (max == 1 && min == 1) {
    op = Op::byte;
  } else if (after.op == Op::accept) {
    op = Op::last_span;
  } else if (min == max || (set & follows).empty()) {
    op = max == 1 ? Op::optional : Op::span;
  } else if (max <= kMostForked) {
    const u32 rest = max == 1 ? next : run(set, less_or_zero(min, 1), max - 1, next);
    return min > 0 ? run(set, 1, 1, rest) : forks({next, run(set, 1, 1, rest)});
  } else {
    // A program that stops at its first success leaves its memos unfinished. note_acceptance()
    // mends them for a backward one, but only outside loops.
    return search(set, min, max, next, max > kWorthMemo && !in_look_ && !(backward_ && in_loop_));
  }
  return emit(
      {.op = op, .next = next, .run = {code_.class_of(set), min, max, 0}},
      {min == 0 ? set | facts(next).first : set, saturated_sum(facts(next).least_width, min)});
}

// Any number of rounds of a group.
u32 ProgramBuilder::loop(const Node& body, u32 next) {
  ByteSet first = facts(next).first;
  if (syntax::add_edge_bytes(trees_, body, backward_, first)) failed_ = true;
  const u32 head = emit({}, {first, facts(next).least_width});
  const bool was_in_loop = std::exchange(in_loop_, true);
  const u32 round = node(body, head);
  in_loop_ = was_in_loop;
  code_.instructions[head] = fork_of(next, round);
  return head;
}

u32 ProgramBuilder::assertion(const Node& node, u32 next) {
  const ByteSet beside = bytes_beside(static_cast<Assertion>(node.mode), backward_);
  return emit({.op = Op::assertion, .size = node.mode, .next = next},
              {facts(next).first & beside, facts(next).least_width});
}

u32 ProgramBuilder::look(const Node& node, u32 next) {
  ProgramBuilder inner(trees_, code_, (node.mode & syntax::kBehind) != 0);
  inner.in_look_ = true;
  const u32 body = inner.node(trees_.child(node), inner.accept());
  if (!inner.finish()) failed_ = true;
  return emit({.op = Op::look, .size = node.mode, .next = next, .body = body},
              {facts(next).first, facts(next).least_width});
}

u32 ProgramBuilder::character(const Node& node, u32 next) {
  ByteSet first;
  syntax::add_edge_bytes(trees_, node, backward_, first);
  const u32 ascii = code_.class_of(syntax::ascii_part(trees_.ranges_of(node)));
  return emit({.op = Op::character, .next = next, .character = {ascii, node.first, node.count}},
              {first, saturated_sum(facts(next).least_width, 1)});
}

void ProgramBuilder::add_repeat(const Node& body, u32 min, u32 max, u32 next, Ways& ways) {
  if (max == 0) return ways.push_back(next);
  if (body.kind == Kind::byte_class)
    return ways.push_back(run(trees_.sets[body.first], min, max, next));
  Ways first{max == kUnbounded ? loop(body, next) : next};
  for (u32 rounds = max; max != kUnbounded && rounds > min && !failed_; --rounds) {
    const u32 rest = join(first);
    first.assign(1, next);
    add_ways(body, rest, first);
  }
  for (u32 rounds = min; rounds > 0 && !failed_; --rounds) {
    const u32 rest = join(first);
    first.clear();
    add_ways(body, rest, first);
  }
  ways.insert(ways.end(), first.begin(), first.end());
}

// The ways into a choice are not joined yet, so that nested choices end up in one table.
void ProgramBuilder::add_ways(const Node& node, u32 next, Ways& ways) {
  if (failed_) return ways.push_back(next);
  const auto children = trees_.children(node);
  switch (node.kind) {
    case Kind::text:
      return ways.push_back(text(node, next));
    case Kind::byte_class:
      return ways.push_back(run(trees_.sets[node.first], 1, 1, next));
    case Kind::char_class:
      return ways.push_back(character(node, next));
    case Kind::assertion:
      return ways.push_back(assertion(node, next));
    case Kind::look:
      return ways.push_back(look(node, next));
    case Kind::repeat:
      return add_repeat(children.front(), node.count, node.max, next, ways);
    case Kind::choice:
      for (const Node& child : children) add_ways(child, next, ways);
      return;
    default:
      break;
  }
  if (children.empty()) return ways.push_back(next);
  for (std::size_t i = children.size() - 1; i > 0; --i)
    next = this->node(children[backward_ ? children.size() - 1 - i : i], next);
  add_ways(backward_ ? children.back() : children.front(), next, ways);
}

u32 ProgramBuilder::node(const Node& node, u32 next) {
  Ways ways;
  add_ways(node, next, ways);
  return join(ways);
}

u32 ProgramBuilder::repeat(const Node& body, u32 min, u32 max, u32 next) {
  Ways ways;
  add_repeat(body, min, max, next, ways);
  return join(ways);
}

bool ProgramBuilder::finish() {
  if (failed_) {
    code_.instructions.resize(base_);
    code_.tables.resize(first_table_);
    code_.searches.resize(first_search_);
    return false;
  }
  for (const u32 search : searches_) complete_search(code_.instructions[search]);
  return true;
}

}  // namespace statelane::scan
