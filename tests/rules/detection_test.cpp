#include <gtest/gtest.h>

#include "rules/formats.h"
#include "rules/rulebook.h"
#include "scratch.h"

namespace statelane::rules {
namespace {

using Texts = std::vector<std::string>;

constexpr const char* kSnortRule = "alert tcp $HOME_NET any -> any 80 (content:\"a\"; sid:7;)\n";

// The names of the rules that run, and then each diagnostic as "file:line: cause".
Texts loaded(const std::string& path, const Variables& variables = {},
             std::string_view format = {}) {
  RuleList list;
  read_file(path, format, {}, list);
  const Rulebook book = Rulebook::compile(list, variables);
  Texts result;
  for (u32 rule = 0; rule < book.size(); ++rule) result.emplace_back(book.name(rule));
  for (const Diagnostic& found : list.diagnostics()) {
    result.push_back(found.source.substr(found.source.rfind('/') + 1) + ':' +
                     std::to_string(found.line) + ": " + found.cause);
  }
  return result;
}

std::string refusal_of(const std::string& path) {
  try {
    return "not refused: " + testing::PrintToString(loaded(path));
  } catch (const Error& error) {
    return error.what();
  }
}

TEST(Detection, RefusesOtherFormatsByName) {
  const std::string hash(32, 'a');
  const std::array<std::string, 3> cases[] = {
      {"r", "import \"pe\"\nprivate rule A : t\n{\n condition: true\n}\n", "YARA"},
      {"r", "rule A { condition: true }", "YARA"},
      {"index.yar", "include \"a.yar\"\n", "YARA"},
      {"r", "title = \"x\"\n[[rules]]\nid = \"key\"\n", "gitleaks"},
      {"r", "[extend]\nuseDefault = true\n", "gitleaks"},
      {"r", hash + ":68:Eicar\n", "ClamAV hash"},
      {"r", hash + hash + ":*:Eicar:73\n", "ClamAV hash"},
      {"r", "512:" + hash + ":Section\n", "ClamAV hash"},
      {"r.db", "Old.Virus=4d5a9000\n", "ClamAV's basic"},
      {"r.ign2", "Some.Signature\n", "ClamAV database"},
      {"r", std::string("ClamAV-VDB:01 Jan:1:2\0\0\x1F", 24), "ClamAV bundle"},
      {"r", "%YAML 1.1\n---\nvars:\n", "YAML"},
      {"r", "vars:\n  address-groups:\n    HOME_NET: any\n", "YAML"},
      {"r.json", "[\"a\", \"b\"]\n", "JSON"},
      {"r", "SecRule ARGS \"@rx a\" \"id:1\"\n", "ModSecurity"},
      {"r.rules", "<!DOCTYPE html>\n<title>404</title>\n<body></body>\n</html>\n", "web page"},
  };
  const test::Scratch scratch;
  for (const auto& [name, text, title] : cases) {
    const std::string refusal = refusal_of(scratch.write(name, text));
    EXPECT_NE(refusal.find(title), std::string::npos) << refusal;
    EXPECT_NE(refusal.find("--rules-format plain"), std::string::npos) << refusal;
  }
  EXPECT_EQ(loaded(scratch.write("r", "[extend]\na=b\n"), {}, "plain"), (Texts{"[extend]", "a=b"}));
}

TEST(Detection, TakesOrdinaryListsAsTheyAre) {
  const Texts lists[] = {{"rule one", "condition:", "}"},
                         {"[[rules]]", "a+"},
                         {"token=deadbeef", "key=0123456789abcdef"},
                         {std::string(32, 'a'), std::string(32, 'b')},
                         {"Subject: free", "From:", "To: all"},
                         {"http://example.com/", "https://example.org/s"},
                         {"C:/Temp/", "file:/tmp/", "home:/usr/lib/"},
                         {"<!DOCTYPE html>", "</html>"},
                         {"#hashtag"},
                         {"ssh", "telnet"}};
  const test::Scratch scratch;
  for (const Texts& list : lists) {
    std::string text;
    for (const std::string& line : list) text += line + '\n';
    EXPECT_EQ(loaded(scratch.write("list.txt", text)), list);
  }
}

TEST(Detection, KnowsFilesThatLookLikeLists) {
  const test::Scratch scratch;
  EXPECT_EQ(loaded(scratch.write("ssh.pat", "ssh\n^ssh-[12]\n")), Texts{"ssh"});
  EXPECT_EQ(loaded(scratch.write("words.pat", "ssh\ntelnet\n")).size(), 3U);  // with a warning
  EXPECT_EQ(loaded(scratch.write("threshold.config", "# As in\n#suppress gen_id 1, sig_id 2\n")),
            Texts{});
  EXPECT_EQ(loaded(scratch.write("named", "aws-key:/AKIA\\w+/i\n# note\n7:/b/\nurl:/a\\/b/\n")),
            (Texts{"aws-key", "7", "url"}));
}

TEST(RuleFolder, NamesEachFileThatIsNotUsed) {
  const test::Scratch scratch;
  scratch.write("a.cf", "include more.inc\n");
  scratch.write("more.inc", test::encoded(u"\uFEFFbody MORE /x/\r\n"));
  scratch.write("daily.cvd", "ClamAV-VDB:");
  scratch.write("notes.txt", "a");
  scratch.write(".git/HEAD", "a");
  scratch.write(".git/config", "a");
  EXPECT_EQ(loaded(scratch.folder()),
            (Texts{"MORE", "daily.cvd:0: not used, since Statelane cannot read a ClamAV bundle",
                   "notes.txt:0: not used, since its suffix is not that of the rules beside it",
                   ".git:0: not used, since it is hidden"}));
}

TEST(RuleArchive, IsReadAsItsFolderIs) {
  const test::Scratch scratch;
  scratch.write("set/b.rules", kSnortRule);
  scratch.write("set/deep/a.ndb", "Name:0:*:41424344\n");
  scratch.write("set/LICENSE", "Some words");
  scratch.write("list", "a+\nb\n");
  const std::string pack =
      "cd " + scratch.folder() +
      " && tar czf set.tar.gz ./set && gzip list && head -c 100 set.tar.gz >cut.gz";
  ASSERT_EQ(std::system(pack.c_str()), 0);
  EXPECT_EQ(loaded(scratch.path("set.tar.gz")), loaded(scratch.path("set")));
  EXPECT_EQ(loaded(scratch.path("set.tar.gz")).size(), 3U);
  EXPECT_EQ(loaded(scratch.path("list.gz")), (Texts{"a+", "b"}));
  EXPECT_TRUE(refusal_of(scratch.path("cut.gz")).starts_with(scratch.path("cut.gz") + ": "));
}

TEST(Variables, ThatNoRuleUsesAreNamed) {
  const test::Scratch scratch;
  const Variables given{
      {"HOME_NET", "$LAN"}, {"HOME_NETT", "$WAN"}, {"LAN", "10.0.0.0/8"}, {"WAN", "any"}};
  EXPECT_EQ(loaded(scratch.write("r", kSnortRule), given),
            (Texts{"7", "--var HOME_NETT:0: no rule uses this variable",
                   "--var WAN:0: no rule uses this variable"}));
  EXPECT_EQ(loaded(scratch.write("r", "a"), {{"A", "1"}}).size(), 2U);
}

TEST(GrepSpellings, GetAWarningWhereTheyAreLikelyMeant) {
  const auto column = [](const char* pattern, bool fixed = false) {
    RuleList list;
    read_arguments({pattern}, {.fixed_strings = fixed}, list);
    return list.diagnostics().empty() ? 0 : list.diagnostics().front().column;
  };
  EXPECT_EQ(column(R"(\<GET\>)"), 1U);
  EXPECT_EQ(column(R"((a|b)\>)"), 6U);
  EXPECT_EQ(column(R"(cat\|dog)"), 4U);
  EXPECT_EQ(column(R"([0-9]\{3\})"), 6U);
  EXPECT_EQ(column(R"([[:alpha:]]\+)"), 12U);
  EXPECT_EQ(column("a{,2}"), 2U);
  EXPECT_EQ(column(R"(\<GET\>)", true), 0U);
  for (const char* pattern :
       {R"(\\<a)", R"([\<\>])", R"(\Q\<a\E)", R"(\<b\>x\</b\>)", R"(a-\>b)", R"((a\|b)+)",
        R"(\d\|\d)", R"(c\+\+)", R"(\{"a"\})", R"(a\{,2})", "[", "\\"}) {
    EXPECT_EQ(column(pattern), 0U) << pattern;
  }
}

TEST(EveryFormat, ReadsTheSameHoweverItWasSaved) {
  const std::pair<std::string, std::size_t> files[] = {
      {"a+\nb\n", 2},
      {"# note\n1:/a/i\n2:/b/\n", 2},
      {"one:/a/i\ntwo:/b/\n", 2},
      {">one\nACGT\nACGT\n>two\nGGCC\n", 2},
      {"alert tcp any any -> any 80 (content:\"a\"; \\\n sid:1;)\nalert tcp (\n sid:2;\n)\n", 2},
      {"body A_RULE /a/\nmeta B_RULE A_RULE \\\n && 1\n", 2},
      {"One:0:*:41424344\nTwo;Target:0;0;41424344\n", 2},
      {"# Pattern attributes: good\nssh\n^ssh-$\n", 1},
      {"rule A {\n condition: true\n}\n", 0},
  };
  const test::Scratch scratch;
  const auto outcome = [&](const std::string& bytes) {
    const std::string path = scratch.write("rules", bytes);
    std::string text = refusal_of(path);
    if (!text.starts_with("not refused")) return text;
    RuleList list;
    read_file(path, {}, {}, list);
    for (const Pattern& pattern : list.patterns) text += '|' + pattern.text;
    const Rulebook book = Rulebook::compile(list, {});
    for (const Rulebook::Chapter& chapter : book.chapters()) text += chapter.program->explain(0);
    return text;
  };
  for (const auto& [text, rules] : files) {
    const std::string expected = outcome(text);
    if (rules != 0) {
      ASSERT_EQ(loaded(scratch.path("rules")).size(), rules) << expected;
    }
    for (const std::string end : {"\n", "\r\n", "\r", "\r\r\n"}) {
      std::string narrow;
      for (const char byte : text) narrow += byte == '\n' ? end : std::string(1, byte);
      const std::u16string wide(narrow.begin(), narrow.end()), marked = u'\uFEFF' + wide;
      for (const std::string& saved :
           {narrow, narrow.substr(0, narrow.size() - end.size()), "\xEF\xBB\xBF" + narrow,
            end + narrow, test::encoded(marked.c_str()), test::encoded(marked.c_str(), true),
            test::encoded(wide.c_str())}) {
        EXPECT_EQ(outcome(saved), expected) << testing::PrintToString(saved);
      }
    }
  }
}

}  // namespace
}  // namespace statelane::rules
