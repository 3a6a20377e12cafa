// A tree written out as steps for the backtracker.
#pragma once

#include <vector>

#include "syntax/parser.h"

namespace statelane::test {

enum class Op {
  leaf,        // match `node`
  fork,        // try the next step, then `target`
  lazy_fork,   // try `target`, then the next step
  jump,        // go to `target`
  enter_loop,  // a turn of an unbounded repeat begins
  leave_loop,  // it ends; go to `target` if it was empty
  open,        // the group `node` begins
  close,       // and ends
  call,        // run the look-around or atomic group `node`, which follows; then go to `target`
  back,        // move back by up to `target` bytes
  accept,
};

struct Step {
  Op op = Op::accept;
  syntax::Node node;
  std::size_t target = 0;
};

class Program {
 public:
  explicit Program(const Pattern& pattern);

  syntax::Forest forest;
  syntax::Parsed parsed;
  std::vector<Step> steps;
  bool has_references = false;

 private:
  std::size_t emit(Op op, const syntax::Node& node = {}, std::size_t target = 0);
  void land(std::size_t step) { steps[step].target = steps.size(); }
  void write(const syntax::Node& node);
  void write_choice(std::span<const syntax::Node> branches, bool behind);
  void write_repeat(const syntax::Node& node);
  void write_call(const syntax::Node& node);
};

}  // namespace statelane::test
