// The builder's part that lets a program skip the ways that cannot match: forks that test a byte,
// tables that pick among many ways, and the strings that a search looks for.
#include <algorithm>
#include <map>

#include "scan/program/builder.h"

namespace statelane::scan {
namespace {

// Fewer ways than this are tried one after another.
constexpr std::size_t kWorthATable = 4;
// A search looks for up to this many strings. More would fill its 8 buckets with all bytes.
constexpr u32 kMostStringSteps = 160;

}  // namespace

Instruction ProgramBuilder::fork_of(u32 first, u32 second) {
  return {
      .op = Instruction::Op::fork,
      .next = first,
      .fork = {second, code_.class_of(facts(first).first), code_.class_of(facts(second).first)}};
}

u32 ProgramBuilder::forks(const Ways& ways) {
  u32 rest = ways.back();
  for (std::size_t i = ways.size() - 1; i-- > 0 && !failed_;) {
    rest = emit(fork_of(ways[i], rest),
                {facts(ways[i]).first | facts(rest).first,
                 std::min(facts(ways[i]).least_width, facts(rest).least_width)});
  }
  return rest;
}

// The bytes that an instruction's paths can have so far ahead. It is empty if that is not known.
ByteSet ProgramBuilder::column(u32 instruction, u32 depth) const {
  if (depth == 0) return facts(instruction).least_width > 0 ? facts(instruction).first : ByteSet{};
  const Instruction& what = code_.instructions[instruction];
  if (what.op != Instruction::Op::text || depth >= what.size) return {};
  const u32 shift = 8 * (backward_ ? 7 - depth : depth);
  const auto byte = static_cast<u8>(what.text.bytes >> shift);
  return ByteSet::of(byte).add(byte ^ static_cast<u8>(~what.text.care >> shift));
}

// The ways that share a byte go on to a table of the next byte, so a list of words becomes a trie.
u32 ProgramBuilder::table(const Ways& ways, u32 depth) {
  std::vector<Ways> by_byte(256);
  Facts all{.least_width = ~u32{0}, .ways = ways};
  for (const u32 way : ways) {
    column(way, depth).for_each([&](u8 byte) { by_byte[byte].push_back(way); });
    all.first |= facts(way).first;
    all.least_width = std::min(all.least_width, facts(way).least_width);
  }
  std::map<Ways, u8> numbers;
  std::array<u8, 256> picks{};
  std::vector<u32> targets;
  for (unsigned byte = 0; byte < 256; ++byte) {
    const Ways& some = by_byte[byte];
    const auto [found, fresh] = numbers.try_emplace(some, targets.size());
    if (fresh) targets.push_back(some.empty() ? 0 : join(some, depth + 1));
    picks[byte] = found->second;
  }
  const auto place = static_cast<u32>(code_.tables.size());
  code_.tables.resize(place + picks.size() / sizeof(u32));
  std::memcpy(&code_.tables[place], picks.data(), picks.size());
  code_.tables.insert(code_.tables.end(), targets.begin(), targets.end());
  return emit({.op = Instruction::Op::table, .size = static_cast<u8>(depth), .table = place},
              std::move(all));
}

// One instruction that tries all the ways.
u32 ProgramBuilder::join(const Ways& ways, u32 depth) {
  if (failed_) return ways.front();
  if (ways.size() < kWorthATable) return forks(ways);
  Ways known;
  Ways others;
  for (const u32 way : ways) (column(way, depth).empty() ? others : known).push_back(way);
  if (known.size() < kWorthATable) return forks(ways);
  others.push_back(table(known, depth));
  return forks(others);
}

// Adds the first columns of each path from the instruction, of which `depth` are filled already.
void ProgramBuilder::add_strings(u32 instruction, Columns columns, u32 depth,
                                 std::vector<Columns>& strings) {
  using Op = Instruction::Op;
  if (string_steps_ == 0) return;
  --string_steps_;
  const Instruction& what = code_.instructions[instruction];
  if (depth >= Search::kColumns || what.op == Op::accept) return strings.push_back(columns);
  if (what.op == Op::table) {
    for (const u32 way : facts(instruction).ways) add_strings(way, columns, depth, strings);
  } else if (what.op == Op::fork) {
    add_strings(what.next, columns, depth, strings);
    add_strings(what.fork.other, columns, depth, strings);
  } else if (what.op == Op::assertion || what.op == Op::look) {
    add_strings(what.next, columns, depth, strings);
  } else if (what.op == Op::character) {
    columns[depth] = facts(instruction).first;
    strings.push_back(columns);
  } else if (what.op == Op::text) {
    for (u32 i = 0; i < what.size && depth < Search::kColumns; ++i)
      columns[depth++] = column(instruction, i);
    add_strings(what.next, columns, depth, strings);
  } else {
    for (u32 count = 0; depth < Search::kColumns; ++count) {
      if (count >= what.run.min) add_strings(what.next, columns, depth, strings);
      if (count == what.run.max) return;
      columns[depth++] = code_.classes[what.run.members].set;
    }
    strings.push_back(columns);
  }
}

void ProgramBuilder::complete_search(const Instruction& instruction) {
  Search& search = code_.searches[instruction.run.search];
  search.first = ClassTest::of(facts(instruction.next).first);
  search.least_width = facts(instruction.next).least_width;
  if (search.least_width < 2) return;
  std::vector<Columns> strings;
  Columns anything;
  anything.fill(ByteSet::all());
  string_steps_ = kMostStringSteps;
  add_strings(instruction.next, anything, 0, strings);
  search.has_nibbles = string_steps_ != 0;
  for (std::size_t i = 0; i < strings.size() && search.has_nibbles; ++i) {
    // Neighbours mostly begin alike, so they share a bucket.
    const auto bucket = static_cast<u8>(1U << (i * 8 / std::max<std::size_t>(8, strings.size())));
    for (std::size_t k = 0; k < Search::kColumns; ++k) {
      const NibbleSets nibbles = NibbleSets::of(strings[i][k]);
      for (unsigned value = 0; value < 16; ++value) {
        search.nibbles[2 * k][value] |= ((nibbles.low >> value) & 1) * bucket;
        search.nibbles[2 * k + 1][value] |= ((nibbles.high >> value) & 1) * bucket;
      }
    }
  }
}

}  // namespace statelane::scan
