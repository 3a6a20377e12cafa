#include "support/backtracker.h"

#include <algorithm>
#include <optional>
#include <set>

#include "support/oracle.h"
#include "syntax/unicode/properties.h"

namespace statelane::test {
namespace {

using syntax::Kind;
using syntax::Node;
using End = std::optional<std::size_t>;

struct Capture {
  std::size_t opened = 0;
  std::size_t start = 0;
  End end;

  friend auto operator<=>(const Capture&, const Capture&) = default;
};

struct Thread {
  std::size_t at = 0;
  std::size_t step = 0;
  u32 empty_turns = 0;  // how many of the innermost loops have matched nothing in this turn
  std::vector<Capture> captures;  // only where a back-reference may read them

  friend auto operator<=>(const Thread&, const Thread&) = default;
};

bool same_but_for_case(u32 a, u32 b) {
  for (u32 code = syntax::unicode::next_case(a); code != b;) {
    if (code == a) return false;
    code = syntax::unicode::next_case(code);
  }
  return true;
}

class Search {
 public:
  Search(const Program& program, Bytes input)
      : program_(program), trees_(program.forest.trees()), input_(input) {}

  // The next way to match from the threads that were added.
  std::optional<Thread> next() {
    while (!waiting_.empty()) {
      Thread thread = std::move(waiting_.back());
      waiting_.pop_back();
      do {
        if (program_.steps[thread.step].op == Op::accept) return thread;
      } while (advance(thread));
    }
    return std::nullopt;
  }

  Thread& add(const Thread& thread) { return waiting_.emplace_back(thread); }

 private:
  // Returns false if the thread dies.
  bool advance(Thread& thread) {
    const Step& step = program_.steps[thread.step++];
    switch (step.op) {
      case Op::leaf:
        return move(thread, match_leaf(step.node, thread));
      case Op::fork:
      case Op::lazy_fork:
        if (!seen_.insert(thread).second) return false;
        add(thread);
        (step.op == Op::fork ? waiting_.back() : thread).step = step.target;
        return true;
      case Op::jump:
        thread.step = step.target;
        return true;
      case Op::enter_loop:
        ++thread.empty_turns;
        return true;
      case Op::leave_loop:
        if (thread.empty_turns == 0) return true;
        --thread.empty_turns;
        thread.step = step.target;
        return true;
      case Op::call:
        return call(step, thread);
      case Op::back:
        for (std::size_t n = 1; n <= std::min(step.target, thread.at); ++n) add(thread).at -= n;
        return true;
      default:
        if (!thread.captures.empty()) capture(step, thread.captures[step.node.count], thread.at);
        return true;
    }
  }

  static bool move(Thread& thread, End end) {
    if (!end) return false;
    if (*end != thread.at) thread.empty_turns = 0;
    thread.at = *end;
    return true;
  }

  static void capture(const Step& step, Capture& group, std::size_t at) {
    if (step.op == Op::open) {
      group.opened = at;
    } else {
      group = {0, group.opened, at};
    }
  }

  bool call(const Step& step, Thread& thread) const {
    const bool look = step.node.kind == Kind::look;
    Search inner(program_, input_);
    inner.add(thread);
    auto found = inner.next();
    if (look && (step.node.mode & syntax::kBehind) != 0) {
      while (found && found->at != thread.at) found = inner.next();
    }
    thread.step = step.target;
    if (look && (step.node.mode & syntax::kNegated) != 0) return !found;
    if (!found) return false;
    thread.captures = found->captures;
    return look || move(thread, found->at);
  }

  [[nodiscard]] End match_leaf(const Node& node, const Thread& thread) const {
    const std::size_t at = thread.at;
    switch (node.kind) {
      case Kind::text:
        return match_text(trees_.text_of(node), node.mode == syntax::kCaseless, at);
      case Kind::byte_class:
        return at < input_.size() && trees_.sets[node.first].has(input_[at]) ? End(at + 1) : End();
      case Kind::char_class:
        return match_class(node, at);
      case Kind::assertion:
        return holds(static_cast<syntax::Assertion>(node.mode), syntax::side_before(input_, at),
                     syntax::side_after(input_, at))
                   ? End(at)
                   : End();
      case Kind::backreference:
        return match_reference(node, thread);
      case Kind::grapheme:
        return grapheme_end(text_of(input_), at, program_.parsed.utf8);
      default:
        return at;
    }
  }

  [[nodiscard]] End match_text(Bytes text, bool caseless, std::size_t at) const {
    for (const u8 byte : text) {
      if (at == input_.size()) return {};
      const u8 found = input_[at++];
      if (caseless ? to_lower(found) != to_lower(byte) : found != byte) return {};
    }
    return at;
  }

  [[nodiscard]] End match_class(const Node& node, std::size_t at) const {
    const utf8::Character found = utf8::decode(input_, at);
    if (found.size == 0) return {};
    for (const syntax::CodeRange range : trees_.ranges_of(node)) {
      if (found.code <= range.last) return found.code >= range.first ? End(at + found.size) : End();
    }
    return {};
  }

  [[nodiscard]] const Capture& referent(const Node& node, const Thread& thread) const {
    const auto& names = program_.parsed.names;
    for (const syntax::GroupName& group : names) {
      const Capture& named = thread.captures[group.number];
      if (node.count == 0 && group.name == names[node.max].name && named.end) return named;
    }
    return thread.captures[node.count];
  }

  [[nodiscard]] End match_reference(const Node& node, const Thread& thread) const {
    const Capture& group = referent(node, thread);
    if (!group.end) return {};
    const Bytes text = input_.subspan(group.start, *group.end - group.start);
    const bool caseless = node.mode == syntax::kCaseless;
    if (!caseless || !program_.parsed.utf8) return match_text(text, caseless, thread.at);
    std::size_t at = thread.at;
    for (std::size_t i = 0; i < text.size();) {
      const utf8::Character wanted = utf8::decode(text, i);
      const utf8::Character found = utf8::decode(input_, at);
      if (wanted.size == 0 || found.size == 0) return {};
      if (!same_but_for_case(wanted.code, found.code)) return {};
      i += wanted.size;
      at += found.size;
    }
    return at;
  }

  const Program& program_;
  syntax::Trees trees_;
  Bytes input_;
  std::vector<Thread> waiting_;
  std::set<Thread> seen_;
};

}  // namespace

std::map<u64, u64> leftmost_starts(const Program& program, Bytes input) {
  std::map<u64, u64> starts;
  // One search serves all starts: what an earlier start has tried cannot give a later one an end
  // of its own.
  Search search(program, input);
  Thread first;
  if (program.has_references) first.captures.resize(program.parsed.groups + 1);
  for (; first.at <= input.size(); ++first.at) {
    search.add(first);
    while (const auto found = search.next()) starts.emplace(found->at, first.at);
  }
  return starts;
}

}  // namespace statelane::test
