// The trees that patterns become, what they mean, and why they are refused.
#include "syntax/parser.h"

#include <gtest/gtest.h>

#include "statelane/error.h"
#include "support/conformance.h"
#include "support/reference.h"

namespace statelane::syntax {
namespace {

using namespace std::string_literals;
using test::flags_of;

std::string label(const Trees& trees, const Node& node) {
  const std::string count = std::to_string(node.count);
  switch (node.kind) {
    case Kind::text:
      return "'" + std::string(text_of(trees.text_of(node))) + (node.mode != 0 ? "'i" : "'");
    case Kind::byte_class:
      return "bytes" + std::to_string(trees.sets[node.first].size());
    case Kind::char_class:
      return "ranges" + count;
    case Kind::sequence:
      return "all";
    case Kind::choice:
      return "any";
    case Kind::repeat:
      return count + ".." + (node.max == kUnbounded ? "" : std::to_string(node.max)) +
             (node.mode == kLazy ? "?" : "");
    case Kind::group:
      return "group" + count;
    case Kind::atomic:
      return "atomic";
    case Kind::backreference:
      return "again" + count;
    case Kind::assertion:
      return "assert";
    default:
      return "other";
  }
}

std::string dump(const Trees& trees, const Node& node) {
  std::string children;
  for (const Node& child : trees.children(node)) {
    children += children.empty() ? "(" : " ";
    children += dump(trees, child);
  }
  return label(trees, node) + children + (children.empty() ? "" : ")");
}

std::string tree(std::string_view text, std::string_view flags = "") {
  Forest forest;
  const Node root = parse(text, flags_of(flags), forest).root;
  return dump(forest.trees(), root);
}

// Each match as start-end.
std::string spans(const std::string& text, std::string_view input, std::string_view flags = "") {
  std::string found;
  const test::Reference reference({{text, flags_of(flags) | Flags::starts}});
  for (const Match& match : reference.matches(input)) {
    found += (found.empty() ? "" : " ") + std::to_string(match.start);
    found += "-" + std::to_string(match.end);
  }
  return found;
}

// The position and the cause, marked if the pattern is well-formed.
std::string fault(std::string_view text, std::string_view flags = "") {
  try {
    Forest forest;
    (void)parse(text, flags_of(flags), forest);
  } catch (const PatternError& error) {
    const bool lacking = error.kind() == PatternError::Kind::unsupported;
    return std::to_string(error.position()) + (lacking ? " lacking: " : ": ") + error.what();
  }
  return "none";
}

std::string repeated(std::string_view unit, std::size_t times) {
  std::string text;
  while (times-- > 0) text += unit;
  return text;
}

struct Row {
  std::string text;
  std::string_view expected;
  std::string_view flags;
};

TEST(Parser, JoinsNeighbouringCharacters) {
  for (const Row& row : std::initializer_list<Row>{
           {"", "all"},
           {R"(a\x62\.[+]\Q*\E(?#note)\143)", "'ab.+*c'"},
           {"abc+d", "all('ab' 1..('c') 'd')"},
           {"aéé?", "all('aé' 0..1('é'))", "u"},
           {"Ab€1", "'ab€1'i", "iu"},
           {"Ask", "all('a'i ranges3 ranges3)", "iu"},
           {"12", "'12'", "i"},
           {"a(?i)B", "all('a' 'b'i)"},
           {"(?x) a b # c\n d", "'abd'"},
           {"a{,2}", "'a{,2}'"},
           {"a.*(", "'a.*('", "l"},
           {"A\xff", "'a\xff'i", "liu"},
       }) {
    EXPECT_EQ(tree(row.text, row.flags), row.expected) << row.text;
  }
}

TEST(Parser, KeepsOrderLazinessAndGroups) {
  for (const Row& row : std::initializer_list<Row>{
           {"b|a|", "any('b' 'a' all)"},
           {"a*?b{2,}+", "all(0..?('a') atomic(2..('b')))"},
           {"(?U)a*b*?", "all(0..?('a') 0..('b'))"},
           {"(?|(a)|(b)(c))(d)", "all(any(group1('a') all(group1('b') group2('c'))) group3('d'))"},
           {"(?n)(a)(?<x>b)", "all('a' group1('b'))"},
           {R"(\k<x>(a)(?'x'b)\g{-2}\g2(?P=x))",
            "all(again2 group1('a') group2('b') again1 again2 again2)"},
           {"[a-c]", "bytes3", "u"},
           {"[^a]", "ranges3", "u"},
           {"a?", "all(assert 0..1('a'))", "u"},
       }) {
    EXPECT_EQ(tree(row.text, row.flags), row.expected) << row.text;
  }
}

TEST(Parser, ListsGroupNames) {
  Forest forest;
  const Parsed parsed = parse("(*UTF8)(a)(?<größe>b)(?|(?<n>c)|(?<n>d))", Flags::none, forest);
  EXPECT_TRUE(parsed.utf8);
  EXPECT_EQ(parsed.groups, 3U);
  ASSERT_EQ(parsed.names.size(), 2U);
  EXPECT_EQ(parsed.names[0].name, "größe");
  EXPECT_EQ(parsed.names[1].number, 3U);
}

TEST(Parser, GivesEachConstructItsMeaning) {
  EXPECT_EQ(spans("a|ab", "ab"), "0-1 0-2");
  EXPECT_EQ(spans("a+?", "baa"), "1-2 1-3");
  EXPECT_EQ(spans("(?>a+?)", "aab"), "0-1 1-2");
  EXPECT_EQ(spans("x*", "é", "u"), "0-0 2-2");
  EXPECT_EQ(spans("$", "a\n"), "1-1 2-2");
  EXPECT_EQ(spans("^", "a\nb\n", "m"), "0-0 2-2");
  EXPECT_EQ(spans("k", "\u212a", "iu"), "0-3");
  EXPECT_EQ(spans("\\b", "é a", "up"), "0-0 2-2 3-3 4-4");
  EXPECT_EQ(spans("\\R", "\r\n\r"), "0-2 2-3");
  EXPECT_EQ(spans("^\\X", "e\u0301x", "u"), "0-3");
  EXPECT_EQ(spans("[[:<:]]a|b[[:>:]]", "aa bb"), "0-1 4-5");
  EXPECT_EQ(spans("(?<=a|bc)d", "ad bcd cd"), "1-2 5-6");
  EXPECT_EQ(spans("(ab)(?<=\\1)", "ab"), "0-2");
  EXPECT_EQ(spans("(?J)(?:(?<n>a)|(?<n>b))\\k<n>", "aabb"), "0-2 2-4");
  EXPECT_EQ(spans("a\0b"s, "a\0b"s, "l"), "0-3");
  EXPECT_EQ(spans(".", "\xc3\xed\xa0\x80z", "su"), "4-5");
}

TEST(Parser, LetsCrAndCrlfEndLines) {
  EXPECT_EQ(spans("^.+$", "a\r\nb\rc\n", "mc"), "0-1 3-4 5-6");
  EXPECT_EQ(spans("$", "a\r\n", "c"), "1-1 3-3");
  EXPECT_EQ(spans("a\\Z", "a\ra\r", "c"), "2-3");
  EXPECT_EQ(spans("a$", "a\r\n"), "");
}

TEST(Parser, IsAsLenientAsHyperscan) {
  EXPECT_EQ(tree(R"(\i\8[\R])"), "'i8R'");
  EXPECT_EQ(tree(R"([\d-a])"), "bytes12");
}

TEST(Parser, NamesThePlaceAndCauseOfAFault) {
  for (const Row& row : std::initializer_list<Row>{
           {"a(b(c)", "1: missing ) to close the group"},
           {"ab)", "2: this ) closes no group"},
           {"a[bc", "1: missing ] to close the class"},
           {"a[xz-a]", "3: the range is out of order"},
           {"[a-\\d]", "1: a range must end in a single character"},
           {"[[:foo:]]", "1: unknown POSIX class"},
           {"a|*", "2: nothing to repeat"},
           {"a{3,2}", "1: the repeat counts are out of order"},
           {"ab\\", "2: the pattern ends in a backslash"},
           {"a\\x{100}", "1: a character above \\xff needs UTF-8 mode"},
           {"\\x{d800}", "0: a surrogate is not a character", "u"},
           {"a\\p{Letter}", "1: unknown Unicode property"},
           {"ab\xc0", "2: the pattern is not valid UTF-8", "u"},
           {"(?iq)", "3: unknown option after (?"},
           {"(a)\\2", "3: there is no such group"},
           {"(a)\\k<b>", "3: no group has this name"},
           {"(?<n>a)(?<n>b)", "10: two groups have this name, without (?J)"},
           {"a(?<=b+)", "1: each branch of a look-behind must have a fixed length"},
           {"(?<=(?:a|bc))", "0: each branch of a look-behind must have a fixed length"},
           {"(a\\1)(?<=\\1)", "5: each branch of a look-behind must have a fixed length"},
           {"(?=a\\K)", "4: \\K cannot stand in look-around"},
           {"a(*UTF)", "1: (*UTF) must start the pattern"},
           {"a(?R)", "1 lacking: recursion is not supported"},
           {"(a)\\g<1>", "3 lacking: recursion is not supported"},
           {"(a)(?(1)b)", "3 lacking: a conditional group is not supported"},
           {"a(*SKIP)", "1 lacking: the backtracking verb (*SKIP) is not supported"},
           {"a(?C1)", "1 lacking: a callout is not supported"},
       }) {
    EXPECT_EQ(fault(row.text, row.flags), row.expected) << row.text;
  }
}

TEST(Parser, TakesAllUpToItsLimitsAndNoMore) {
  EXPECT_EQ(fault(repeated("(a|b", 250) + repeated(")*+", 250), "u"), "none");
  EXPECT_EQ(fault(repeated("(", 1'000'000)), "250: groups are nested more than 250 deep");
  EXPECT_EQ(fault("a{65535}"), "none");
  EXPECT_EQ(fault("a{1,65536}"), "1: a repeat count is above 65535");
  EXPECT_EQ(fault("a{4294967297}"), "1: a repeat count is above 65535");
  EXPECT_EQ(fault(repeated("()", 65535)), "none");
  EXPECT_EQ(fault(repeated("()", 65536)), "131070: more than 65535 groups");
  EXPECT_EQ(fault("(?<=a{65535})"), "none");
  EXPECT_EQ(fault("(?<=a{65535}b)"), "0: the look-behind is longer than 65535 characters");
  EXPECT_EQ(fault(std::string(kMaxPatternBytes, 'a')), "none");
  EXPECT_EQ(fault(std::string(kMaxPatternBytes + 1, 'a')),
            "16777216: the pattern is longer than 16777216 bytes");
}

}  // namespace
}  // namespace statelane::syntax
