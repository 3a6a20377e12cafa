// Compiles from the end of the pattern to its start, so that each step knows which bytes can
// follow it. That lets a split skip a hopeless branch, and a run give nothing back in vain.
#include "scan/greedy/program.h"

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "scan/greedy/shape.h"
#include "support/utf8.h"

namespace statelane::scan::greedy {
namespace {

using syntax::Kind;
using syntax::kUnbounded;
using syntax::Node;

// A repeated group is written out, so that failures in it can be remembered. Past these sizes it
// gets a counter instead.
constexpr u64 kMaxUnrolledNodes = 10'000;
constexpr u64 kMaxUnrolledSteps = 100'000;

// So many alternatives are worth a trie. The length of its words bounds the recursion that makes
// it.
constexpr std::size_t kLeastWords = 16;
constexpr u32 kLongestWord = 128;

// Each function that takes `next` adds steps that lead there, and returns the first of them.
class Compiler {
 public:
  Compiler(const syntax::Trees& trees, u32 groups)
      : trees_(trees), groups_(groups), context_{.free_register = 2 * (groups + 1)} {
    program_.registers = context_.free_register;
    program_.text.assign(trees.text.begin(), trees.text.end());
  }

  Program finish(const Node& root) && {
    program_.entry = emit(root, add({.op = Op::accept}, ByteSet::all()));
    return std::move(program_);
  }

 private:
  // What the enclosing nodes mean for a step.
  struct Context {
    bool memorable = true;
    u32 turn = kNoRegister;
    u32 free_register = 0;
  };

  // The parser bounds the depth of this recursion.
  u32 emit(const Node& node, u32 next) {
    switch (node.kind) {
      case Kind::text:
        return add({.op = node.mode == syntax::kCaseless ? Op::caseless_text : Op::text,
                    .next = next,
                    .item = node.first,
                    .min = node.count},
                   shape_of(trees_, node).first);
      case Kind::byte_class:
      case Kind::char_class:
        return add({.op = Op::character, .next = next, .item = class_of(node)},
                   shape_of(trees_, node).first);
      case Kind::assertion:
        return add_before(next, Op::assertion, node.mode);
      case Kind::sequence:
        for (u32 i = node.count; i-- > 0;) next = emit(trees_.children(node)[i], next);
        return next;
      case Kind::choice:
        return alternatives(trees_.children(node), next);
      case Kind::repeat:
        return is_one_character(trees_.child(node)) ? run(node, next) : repeat(node, next);
      case Kind::group:
        return group(node, next);
      case Kind::keep:
        return add_before(next, Op::save, 0);
      default:
        return enclosed(node, next);
    }
  }

  // A balanced tree of splits, so that one byte rules out many branches at once.
  template <class Branch>
  u32 choice(std::span<const Node> branches, const Branch& branch) {
    if (branches.size() == 1) return branch(branches.front());
    const u32 first = choice(branches.first(branches.size() / 2), branch);
    return fork({.op = Op::split}, first, choice(branches.subspan(branches.size() / 2), branch));
  }

  u32 alternatives(std::span<const Node> branches, u32 next) {
    if (branches.size() < kLeastWords)
      return choice(branches, [&](const Node& child) { return emit(child, next); });
    const auto is_word = [&](const Node& node) {
      return node.kind == Kind::text && node.mode == branches.front().mode &&
             node.count <= kLongestWord && utf8::valid_size(trees_.text_of(node)) == node.count;
    };
    if (std::ranges::all_of(branches, is_word)) {
      std::vector<Node> words(branches.begin(), branches.end());
      return trie(words, next);
    }
    const u32 first = alternatives(branches.first(branches.size() / 2), next);
    return fork({.op = Op::split}, first,
                alternatives(branches.subspan(branches.size() / 2), next));
  }

  // Words that begin alike share their first steps: `cat|dog|cow` becomes `c(?:at|ow)|dog`. Those
  // that differ in a character exclude each other, so their order does not matter. A word that has
  // ended keeps its place between the others.
  u32 trie(std::span<Node> words, u32 next) {
    const auto is_over = [](const Node& word) { return word.count == 0; };
    if (const auto over = std::ranges::find_if(words, is_over); over != words.end()) {
      const std::span<Node> before(words.begin(), over);
      const std::span<Node> after(over + 1, std::remove_if(over + 1, words.end(), is_over));
      const u32 rest = after.empty() ? next : fork({.op = Op::split}, next, trie(after, next));
      return before.empty() ? rest : fork({.op = Op::split}, trie(before, next), rest);
    }
    if (words.size() == 1) return emit(words.front(), next);
    const auto code_of = [&](const Node& word) {
      return utf8::decode(trees_.text_of(word), 0).code;
    };
    std::stable_sort(words.begin(), words.end(),
                     [&](const Node& a, const Node& b) { return code_of(a) < code_of(b); });
    if (code_of(words.front()) != code_of(words.back())) {
      const u32 middle = std::max(code_of(words[words.size() / 2]), code_of(words.front()) + 1);
      const std::size_t half = std::ranges::lower_bound(words, middle, {}, code_of) - words.begin();
      const u32 first = trie(words.first(half), next);
      return fork({.op = Op::split}, first, trie(words.subspan(half), next));
    }
    Node shared = words.front();
    shared.count = utf8::size_of(code_of(shared));
    for (Node& word : words) {
      word.first += shared.count;
      word.count -= shared.count;
    }
    return emit(shared, trie(words, next));
  }

  u32 group(const Node& node, u32 next) {
    if (node.count > groups_) return emit(trees_.child(node), next);
    const u32 body = emit(trees_.child(node), add_before(next, Op::save, 2 * node.count + 1));
    return add_before(body, Op::save, 2 * node.count);
  }

  u32 run(const Node& node, u32 next) {
    const ByteSet members = shape_of(trees_, trees_.child(node)).first;
    const ByteSet after = program_.opening_of(next);
    Op op = node.mode == syntax::kLazy ? Op::lazy_run : Op::greedy_run;
    if (node.count == node.max || (members & after).empty()) op = Op::possessive_run;
    return add({.op = op,
                .next = next,
                .other = program_.runs++,
                .item = class_of(trees_.child(node)),
                .min = node.count,
                .max = node.max},
               node.count == 0 ? members | after : members);
  }

  // As in PCRE2, x{2,4} is xx(?:xx?)? and x{3,} is xxx+.
  u32 repeat(const Node& node, u32 next) {
    const Node& child = trees_.child(node);
    const bool endless = node.max == kUnbounded;
    const u32 copies = endless ? node.count : node.max;
    if (copies > 1) {
      const u64 size = shape_of(trees_, node).unrolled;
      if (size > kMaxUnrolledNodes || program_.steps.size() + size > kMaxUnrolledSteps) {
        return loop(node, next, true);
      }
    }
    u32 first = endless ? loop(node, next, false) : next;
    for (u32 i = node.count; i < copies; ++i) first = optional(node, emit(child, first), next);
    for (u32 i = endless ? 1 : 0; i < node.count; ++i) first = emit(child, first);
    return first;
  }

  // Without a counter it is x* or x+.
  u32 loop(const Node& node, u32 next, bool counted) {
    const Shape shape = shape_of(trees_, trees_.child(node));
    const Context outside = context_;
    const u32 counter = counted ? take_register() : kNoRegister;
    if (counted) context_.memorable = false;

    // It stands in for the first step of a turn, until that is known.
    const u32 head =
        add({}, shape.shortest == 0 ? shape.first | program_.opening_of(next) : shape.first);
    u32 tail = optional(node, head, next);
    const bool may_stall = node.max == kUnbounded && shape.shortest == 0;
    if (may_stall) {
      context_.turn = take_register();
      tail = fork({.op = Op::if_moved, .item = context_.turn}, tail, next);
    }
    if (counted) {
      tail = fork({.op = Op::if_below, .item = counter, .max = node.max}, tail, next);
      tail = fork({.op = Op::if_below, .item = counter, .max = node.count}, head, tail);
      tail = add_before(tail, Op::increment, counter);
    }
    u32 turn = emit(trees_.child(node), tail);
    if (may_stall) turn = add_before(turn, Op::save, context_.turn);
    program_.steps[head] = program_.steps[turn];

    context_ = outside;
    const u32 first = counted ? add_before(head, Op::clear, counter) : head;
    return node.count == 0 ? optional(node, first, next) : first;
  }

  u32 optional(const Node& repeat, u32 body, u32 next) {
    if (repeat.mode == syntax::kLazy) std::swap(body, next);
    return fork({.op = Op::split}, body, next);
  }

  // An atomic group or a look-around.
  u32 enclosed(const Node& node, u32 next) {
    const Context outside = context_;
    context_.turn = kNoRegister;
    const u32 leave = add({.op = Op::leave}, ByteSet::all());
    const bool behind = (node.mode & syntax::kBehind) != 0;
    const u32 body =
        behind ? look_behind(trees_.child(node), leave) : emit(trees_.child(node), leave);
    context_ = outside;
    if (node.kind == Kind::atomic) {
      return add({.op = Op::enter_atomic, .next = body, .other = next}, program_.opening_of(body));
    }
    const Op op = (node.mode & syntax::kNegated) != 0 ? Op::enter_negated : Op::enter_look;
    return add({.op = op, .next = body, .other = next}, program_.opening_of(next));
  }

  // Each alternative steps back by its own length, and is matched forward from there.
  u32 look_behind(const Node& body, u32 next) {
    context_.memorable = false;
    const u32 target = take_register();
    const u32 arrive = add_before(next, Op::arrive, target);
    const auto alternative = [&](const Node& node) {
      const Shape shape = shape_of(trees_, node);
      return add({.op = Op::step_back,
                  .next = emit(node, arrive),
                  .min = static_cast<u32>(std::min<u64>(shape.shortest, kUnbounded)),
                  .max = static_cast<u32>(std::min<u64>(shape.longest, kUnbounded))},
                 ByteSet::all());
    };
    const u32 first =
        body.kind == Kind::choice ? choice(trees_.children(body), alternative) : alternative(body);
    return add_before(first, Op::save, target);
  }

  u32 add(Step step, ByteSet opening) {
    const auto known = opening_numbers_.try_emplace(opening, program_.openings.size());
    if (known.second) program_.openings.push_back(opening);
    step.opening = known.first->second;
    step.memorable = context_.memorable;
    step.turn = context_.turn;
    program_.steps.push_back(step);
    return static_cast<u32>(program_.steps.size() - 1);
  }

  // A step that takes no text.
  u32 add_before(u32 next, Op op, u32 item) {
    return add({.op = op, .next = next, .item = item}, program_.opening_of(next));
  }

  u32 fork(Step step, u32 next, u32 other) {
    step.next = next;
    step.other = other;
    return add(step, program_.opening_of(next) | program_.opening_of(other));
  }

  // It is free again once the context is restored.
  u32 take_register() {
    program_.registers = std::max(program_.registers, context_.free_register + 1);
    return context_.free_register++;
  }

  u32 class_of(const Node& node) {
    std::vector<CharClass>& classes = program_.classes;
    if (node.kind == Kind::char_class) {
      const auto known = wide_class_numbers_.try_emplace(node.first, classes.size());
      if (known.second) classes.emplace_back(trees_.ranges_of(node));
      return known.first->second;
    }
    const auto known = class_numbers_.try_emplace(shape_of(trees_, node).first, classes.size());
    if (known.second) classes.emplace_back(known.first->first);
    return known.first->second;
  }

  syntax::Trees trees_;
  u32 groups_;
  Context context_;
  Program program_;
  std::unordered_map<ByteSet, u32, ByteSet::Hash> opening_numbers_;
  std::unordered_map<ByteSet, u32, ByteSet::Hash> class_numbers_;
  std::unordered_map<u32, u32> wide_class_numbers_;
};

}  // namespace

Program compile_program(const syntax::Trees& trees, const Node& root, u32 groups) {
  return Compiler(trees, groups).finish(root);
}

}  // namespace statelane::scan::greedy
