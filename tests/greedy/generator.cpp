#include "greedy/generator.h"

namespace statelane::test {

Pattern BacktrackingCases::pattern() {
  Pattern made(choice(1 + random_.below(3)));
  if (random_.below(8) == 0)
    made.text = "(" + made.text + ")" + random_.pick({"\\1", "b?\\1+", "\\X", "|\\Ga"});
  for (const Flags flag :
       {Flags::caseless, Flags::dot_all, Flags::multi_line, Flags::utf8, Flags::unicode_classes}) {
    if (random_.below(4) == 0) made.flags |= flag;
  }
  return made;
}

std::string BacktrackingCases::input(unsigned most_pieces) {
  std::string text;
  for (std::size_t left = random_.below(most_pieces + 1); left > 0; --left) {
    text += random_.pick(
        {"a", "a", "a", "aaaa", "ab", "abab", "b", "b", "c", "A", " ", "\n", "é", "€"});
  }
  return text;
}

std::string BacktrackingCases::choice(unsigned depth) {
  std::string text;
  while (true) {
    for (std::size_t left = random_.below(4); left > 0; --left) text += item(depth);
    if (random_.below(3) != 0) return text;
    text += '|';
  }
}

std::string BacktrackingCases::item(unsigned depth) {
  const std::size_t kind = random_.below(depth == 0 ? 6 : 11);
  if (kind == 0) {
    return random_.pick({"^", "$", "\\b", "\\B", "\\z", "\\A", "\\Z", "\\K", "(?<=a)", "(?<!ab|c)",
                         "(?<=(b)|(.a))", "(?<=^.{2})", "(?<=(?<!b)a(?=a))"});
  }
  std::string text;
  if (kind < 6) {
    text = random_.pick(
        {"a", "a", "a", "b", "b", "c", "ab", ".", ".", "[ab]", "[^b]", "\\w", "\\s", "é"});
  } else {
    text = random_.pick({"(", "(", "(", "(?:", "(?:", "(?:", "(?>", "(?=", "(?!"});
    text += choice(depth - 1) + ")";
  }
  return random_.below(3) == 0 ? text : text + quantifier();
}

std::string BacktrackingCases::quantifier() {
  const std::string count =
      random_.pick({"*", "*", "+", "+", "?", "{2}", "{0,2}", "{1,3}", "{2,}"});
  return count + random_.pick({"", "", "", "", "?", "?", "+"});
}

}  // namespace statelane::test
