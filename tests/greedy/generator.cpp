#include "greedy/generator.h"

namespace statelane::test {

Pattern BacktrackingCases::pattern() {
  Pattern made(choice(1 + below(3)));
  if (below(8) == 0) made.text = "(" + made.text + ")" + one_of({"\\1", "b?\\1+", "\\X"});
  for (const Flags flag : {Flags::caseless, Flags::dot_all, Flags::multi_line, Flags::utf8,
                           Flags::unicode_classes}) {
    if (below(4) == 0) made.flags |= flag;
  }
  return made;
}

std::string BacktrackingCases::input(unsigned most_pieces) {
  std::string text;
  for (unsigned left = below(most_pieces + 1); left > 0; --left) {
    text += one_of({"a", "a", "a", "aaaa", "ab", "abab", "b", "b", "c", "A", " ", "\n", "é", "€"});
  }
  return text;
}

std::string BacktrackingCases::choice(unsigned depth) {
  std::string text;
  while (true) {
    for (unsigned left = below(4); left > 0; --left) text += item(depth);
    if (below(3) != 0) return text;
    text += '|';
  }
}

std::string BacktrackingCases::item(unsigned depth) {
  const unsigned kind = below(depth == 0 ? 6 : 11);
  if (kind == 0) {
    return one_of({"^", "$", "\\b", "\\B", "\\z", "\\A", "\\Z", "\\K", "(?<=a)", "(?<!ab|c)",
                   "(?<=(b)|(.a))", "(?<=^.{2})", "(?<=(?<!b)a(?=a))"});
  }
  std::string text;
  if (kind < 6) {
    text = one_of({"a", "a", "a", "b", "b", "c", "ab", ".", ".", "[ab]", "[^b]", "\\w", "\\s", "é"});
  } else {
    text = one_of({"(", "(", "(", "(?:", "(?:", "(?:", "(?>", "(?=", "(?!"});
    text += choice(depth - 1) + ")";
  }
  return below(3) == 0 ? text : text + quantifier();
}

std::string BacktrackingCases::quantifier() {
  const std::string count = one_of({"*", "*", "+", "+", "?", "{2}", "{0,2}", "{1,3}", "{2,}"});
  return count + one_of({"", "", "", "", "?", "?", "+"});
}

}  // namespace statelane::test
