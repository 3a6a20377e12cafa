// Compiles parts of a rule's tree into a flat program that reads the text in one direction.
//
// It works from the program's end to its start. So whenever it emits an instruction, it knows the
// continuation, which is all that must match after it. That tells it whether a repeat can simply
// take all that there is, and which bytes each way of a fork can begin with.
#pragma once

#include <vector>

#include "scan/program/code.h"

namespace statelane::scan {

class ProgramBuilder {
 public:
  ProgramBuilder(const syntax::Trees& trees, Code& code, bool backward);

  // These return the first instruction of a program that matches their part, and goes on at `next`.
  [[nodiscard]] u32 accept();
  [[nodiscard]] u32 node(const syntax::Node& node, u32 next);
  [[nodiscard]] u32 repeat(const syntax::Node& body, u32 min, u32 max, u32 next);
  // Any number of any bytes.
  [[nodiscard]] u32 skip(u32 next);

  // Completes the searches. Returns false, and takes back all instructions, if the program is too
  // large or repeats something that may be empty.
  [[nodiscard]] bool finish();
  // The bytes that any path from an instruction consumes at least.
  [[nodiscard]] u32 least_width(u32 instruction) const { return facts(instruction).least_width; }

 private:
  // Instructions that are all to be tried from one offset.
  using Ways = std::vector<u32>;
  using Columns = std::array<ByteSet, Search::kColumns>;

  // What is true of every path from an instruction.
  struct Facts {
    ByteSet first;  // it fails unless the next byte is one of these, or there is none
    u32 least_width = 0;
    Ways ways;  // of a table
  };

  [[nodiscard]] const Facts& facts(u32 instruction) const { return facts_[instruction - base_]; }
  u32 emit(const Instruction& instruction, Facts facts);

  void add_ways(const syntax::Node& node, u32 next, Ways& ways);
  void add_repeat(const syntax::Node& body, u32 min, u32 max, u32 next, Ways& ways);
  [[nodiscard]] u32 text(const syntax::Node& node, u32 next);
  [[nodiscard]] u32 run(const ByteSet& set, u32 min, u32 max, u32 next);
  [[nodiscard]] u32 search(const ByteSet& set, u32 min, u32 max, u32 next, bool has_memo);
  [[nodiscard]] u32 loop(const syntax::Node& body, u32 next);
  [[nodiscard]] u32 assertion(const syntax::Node& node, u32 next);
  [[nodiscard]] u32 look(const syntax::Node& node, u32 next);
  [[nodiscard]] u32 character(const syntax::Node& node, u32 next);

  // In branching.cpp.
  [[nodiscard]] Instruction fork_of(u32 first, u32 second);
  [[nodiscard]] u32 forks(const Ways& ways);
  [[nodiscard]] u32 join(const Ways& ways, u32 depth = 0);
  [[nodiscard]] u32 table(const Ways& ways, u32 depth);
  [[nodiscard]] ByteSet column(u32 instruction, u32 depth) const;
  void complete_search(const Instruction& instruction);
  void add_strings(u32 instruction, Columns columns, u32 depth, std::vector<Columns>& strings);

  const syntax::Trees& trees_;
  Code& code_;
  bool backward_;
  u32 base_;
  std::size_t first_table_;
  std::size_t first_search_;
  std::vector<Facts> facts_;  // from base_ on
  std::vector<u32> searches_;
  u32 string_steps_ = 0;  // left for one search's strings
  bool in_look_ = false;
  bool in_loop_ = false;
  bool failed_ = false;
};

}  // namespace statelane::scan
