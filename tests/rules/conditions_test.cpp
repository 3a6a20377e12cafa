#include <gtest/gtest.h>

#include <random>

#include "rules/conditions/evaluator.h"

namespace statelane::rules {
namespace {

using Numbers = std::vector<u32>;

// A file with a path, which is its third buffer, and one fact: its byte at an offset.
class File final : public Subject {
 public:
  static constexpr BufferId kPath = 2;

  explicit File(std::string_view bytes, std::string_view path = {}) : bytes_{bytes}, path_{path} {}

  const View* buffer(BufferId id) override { return id == kPath ? &path_ : &bytes_; }
  Value fact(u32 /*number*/, std::span<const Value> arguments) override {
    ++questions;
    const auto at = static_cast<std::size_t>(arguments[0].integer());
    return at < bytes_.bytes.size() ? Value(bytes_.bytes[at]) : Value();
  }

  int questions = 0;

 private:
  View bytes_, path_;
};

Conditions compiled_conditions(Conditions::Builder builder) {
  std::vector<Conditions::Builder::Refusal> refusals;
  Conditions conditions = std::move(builder).compile(refusals);
  EXPECT_TRUE(refusals.empty());
  return conditions;
}

Numbers holding(const Conditions& conditions, File& file) {
  Evaluator evaluator(conditions);
  evaluator.begin(file);
  evaluator.hits().scan(0, bytes_of(file.buffer(0)->bytes));
  Numbers rules;
  while (const std::optional<u32> rule = evaluator.next()) rules.push_back(*rule);
  return rules;
}

Numbers holding(const Conditions& conditions, std::string_view bytes, std::string_view path = {}) {
  File file(bytes, path);
  return holding(conditions, file);
}

// Nothing if it is undefined.
std::optional<i64> integer_of(const Expression& expression, std::string_view bytes = {}) {
  const Conditions conditions = compiled_conditions({});
  Evaluator evaluator(conditions);
  File file(bytes);
  evaluator.begin(file);
  const Value value = evaluator.evaluate(expression);
  return value.is_defined() ? std::optional(value.integer()) : std::nullopt;
}

TEST(Conditions, ReadNumbersInEachFormat) {
  using Digits = NumberFormat::Digits;
  EXPECT_EQ(integer_of(read_at({2}, 1), "\1\2\3"), 0x0203);
  EXPECT_EQ(integer_of(read_at({2, 0, true}, 1), "\1\2\3"), 0x0302);
  EXPECT_EQ(integer_of(read_at({2}, 2), "\1\2\3"), std::nullopt);
  EXPECT_EQ(integer_of(read_at({1}, -1), "\1\2\3"), std::nullopt);
  EXPECT_EQ(integer_of(read_at({0, 10}, 0), " +120x"), 120);
  EXPECT_EQ(integer_of(read_at({0, 10}, 0, Op::read_end), " +120x"), 5);
  EXPECT_EQ(integer_of(read_at({4, 10, false, true}, 0), "0x1f"), 31);
  EXPECT_EQ(integer_of(read_at({3, 16, true}, 0), "123"), 0x2301);
  EXPECT_EQ(integer_of(read_at({3, 10, false, false, Digits::whole}, 0), "12x"), std::nullopt);
  EXPECT_EQ(integer_of(read_at({19, 10, false, false, Digits::checked}, 0), "9223372036854775808"),
            std::nullopt);
}

TEST(Conditions, AnUndefinedValueIsFalseAndSoIsItsNegation) {
  const Expression missing = read_at({4}, 0);
  EXPECT_EQ(integer_of(!(missing == 1)), std::nullopt);
  EXPECT_EQ(integer_of(both(missing, 1)), 0);
  EXPECT_EQ(integer_of(both(1, missing)), 0);
  EXPECT_EQ(integer_of(either(missing, 7)), 7);
  EXPECT_EQ(integer_of(binary(Op::quotient, 1, buffer_size())), std::nullopt);
}

TEST(Conditions, AskForAFactOnlyWhenItMattersAndForANamedOneOnce) {
  Conditions::Builder builder;
  const Expression found = hits(builder.atom("key"));
  const Expression first = builder.name(fact(0, 0));
  builder.add_rule(both(found, first == 'k'));
  builder.add_rule(both(found, first == 'x'));
  builder.add_rule(either(found, both(buffer_size() == 9, fact(0, 1))));
  const Conditions conditions = compiled_conditions(std::move(builder));
  File with("key"), without("kay");
  EXPECT_EQ(holding(conditions, with), (Numbers{0, 2}));
  EXPECT_EQ(with.questions, 1);
  EXPECT_EQ(holding(conditions, without), Numbers{});
  EXPECT_EQ(without.questions, 0);
}

// The comments give each rule as YARA writes it.
TEST(Conditions, SayWhatYaraConditionsDo) {
  Conditions::Builder builder;
  const Atom a = builder.atom("ab", 0, Want::count), b = builder.atom("cd");
  const auto has = [](Atom atom) { return Expression({Op::truth}, hits(atom)); };
  const u32 all_a = builder.search({"ab", a});
  // uint16(0) == 0x5A4D and filesize < 12 and #a == 2
  builder.add_rule(
      both(read_at({2, 0, true}, 0) == 0x5A4D, both(buffer_size() < 12, hits(a) == 2)));
  // 2 of them
  builder.add_rule(has(a) + has(b) >= 2);
  // $b in (0..4)
  builder.add_rule(matches(Op::count, builder.search({"cd", b, 0, 0, 4}), 1));
  // for any i in (1..#a): ($b at @a[i] + !a[i])
  const Expression end = matches(Op::last_end, all_a, leaf(Op::index));
  builder.add_rule(
      builder.how_many(1, hits(a), matches(Op::count, builder.search({"cd", b, 0, end, end}), 1)));
  // rule1 and not rule2 and filename matches /\.exe$/
  builder.add_rule(both(both(leaf(Op::rule, 1), !leaf(Op::rule, 2)),
                        matches(Op::count, builder.search({"\\.exe$", {}, File::kPath}), 1)));
  const Conditions conditions = compiled_conditions(std::move(builder));
  EXPECT_EQ(holding(conditions, "MZab.abcd", "a.exe"), (Numbers{0, 1, 3, 4}));
  EXPECT_EQ(holding(conditions, "MZab.ab.cd..", "a.exe.txt"), Numbers{1});
  EXPECT_EQ(holding(conditions, "....cdab", "a.exe"), (Numbers{1, 2}));
  EXPECT_EQ(holding(conditions, "MZab", "a.exe"), Numbers{});
}

TEST(Conditions, AnEndlessLoopReachesTheWorkLimit) {
  Conditions::Builder builder;
  Expression body = leaf(Op::index) < 0;
  for (int i = 0; i < 10; ++i) body = both(body, body);
  builder.add_rule(builder.how_many(0, std::numeric_limits<i64>::max(), body));
  const Conditions conditions = compiled_conditions(std::move(builder));
  Evaluator evaluator(conditions);
  File file("");
  evaluator.begin(file);
  EXPECT_FALSE(evaluator.next());
  EXPECT_TRUE(evaluator.limited());
}

TEST(Conditions, ADeepExpressionNeedsNoDeepStack) {
  constexpr int kDepth = 200'000;
  std::string text;
  for (int i = 0; i < kDepth; ++i) text += "size+(";
  text += "0" + std::string(kDepth, ')') + "==400000";
  EXPECT_EQ(integer_of(Expression::parse(text, [](auto) { return buffer_size(); }), "ab"), 1);
}

Expression random_expression(std::mt19937& random, std::span<const Atom> atoms, int depth) {
  const auto part = [&] { return random_expression(random, atoms, depth - 1); };
  constexpr Op kOps[] = {Op::add, Op::subtract, Op::multiply, Op::less, Op::equal, Op::quotient};
  switch (random() % (depth == 0 ? 5 : 12)) {
    case 0:
      return random() % 3;
    case 1:
      return read_at({1}, random() % 6) & 1;
    case 2:
    case 3:
    case 4:
      return hits(atoms[random() % atoms.size()], static_cast<double>(random() % 4));
    case 5:
      return !part();
    case 6:
    case 7:
      return both(part(), part());
    case 8:
      return either(part(), part());
    case 9:
      return choice(part(), part(), part());
    default:
      return binary(kOps[random() % std::size(kOps)], part(), part());
  }
}

TEST(Conditions, TriggersHideNoRuleThatHolds) {
  std::mt19937 random(1);
  Conditions::Builder builder;
  std::vector<Atom> atoms;
  for (const char* text : {"a", "b", "c", "d"}) atoms.push_back(builder.atom(text, 0, Want::count));
  std::vector<Expression> rules;
  for (int i = 0; i < 2000; ++i)
    builder.add_rule(rules.emplace_back(random_expression(random, atoms, 4)));
  const Conditions conditions = compiled_conditions(std::move(builder));
  Evaluator each(conditions);
  for (int round = 0; round < 60; ++round) {
    std::string text(random() % 6, ' ');
    for (char& byte : text) byte = "abcde"[random() % 5];
    File file(text);
    each.begin(file);
    each.hits().scan(0, bytes_of(text));
    Numbers expected;
    for (u32 rule = 0; rule < rules.size(); ++rule) {
      if (each.holds(rules[rule])) expected.push_back(rule);
    }
    ASSERT_EQ(holding(conditions, text), expected) << text;
  }
}

TEST(Conditions, AreTriggeredByTheRarerSideOfAnAnd) {
  Conditions::Builder builder;
  const Atom common = builder.atom("the"), rare = builder.atom("quokka");
  builder.add_rule(both(hits(common, 9), hits(rare, 1)));
  builder.add_rule(either(hits(rare), !hits(common)));
  const Conditions conditions = compiled_conditions(std::move(builder));
  EXPECT_EQ(conditions.describe(0), "evaluated after /quokka/");
  EXPECT_EQ(conditions.describe(1), "always evaluated");
}

// A section of a longer buffer is left to PCRE2 if the expression has a `^` or a `$`. Here neither
// can match at the edge that is cut, so both engines must find the same.
TEST(Conditions, OurMatcherAgreesWithPcre2) {
  std::vector<Regex> regexes;
  for (const char* text :
       {"^a+b", "^(a|ab)(c|bc)", "^.*?c", "^[^c]{2,}?b", "^a.*c", "x|^\\w+\\b"}) {
    for (const char flag : {'i', 's', 'G', 'A', 'm', 'x'}) {
      Regex& regex = regexes.emplace_back(Regex{text});
      ASSERT_TRUE(regex.set_flag(flag));
      regex.check();
    }
  }
  RegexRunner runner(regexes);
  std::mt19937 random(2);
  int matched = 0;
  for (int round = 0; round < 300; ++round) {
    std::string text(random() % 9, ' ');
    for (char& byte : text) byte = "aaAbbcx\n"[random() % 8];
    for (u32 regex = 0; regex < regexes.size(); ++regex) {
      const std::size_t from = round % 4 == 0 ? text.size() / 2 : 0;
      const auto ours = runner.find(regex, {text, true, true}, from);
      const auto theirs = runner.find(regex, {text, true, false}, from);
      ASSERT_EQ(std::tie(ours.matched, ours.start, ours.end),
                std::tie(theirs.matched, theirs.start, theirs.end))
          << regexes[regex].text << " on " << text;
      matched += ours.matched;
    }
  }
  EXPECT_GT(matched, 1000);
}

}  // namespace
}  // namespace statelane::rules
