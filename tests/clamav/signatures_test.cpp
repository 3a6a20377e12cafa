// What signatures mean, and what becomes of bad signatures and damaged files.
#include <gtest/gtest.h>

#include "cases.h"
#include "files.h"
#include "rules/clamav/format.h"
#include "support/random.h"
#include "support/verdicts.h"

namespace statelane::test {
namespace {

using Names = std::vector<std::string>;
using rules::clamav::kFormat;

Judged loaded(std::string_view signatures) { return Judged(kFormat, {in_hex(signatures)}); }

TEST(ClamAv, MatchesEachKindOfSignature) {
  for (const SignatureCase& one : signature_cases()) {
    SCOPED_TRACE(one.line);
    EXPECT_TRUE(kFormat.detect("Name" + one.line));
    Judged judged(kFormat, {"Name" + one.line});
    EXPECT_TRUE(judged.diagnostics.empty());
    for (const std::string& file : one.hits) EXPECT_EQ(judged.run(file), Names{"Name"}) << file;
    for (const std::string& file : one.misses) EXPECT_EQ(judged.run(file), Names()) << file;
  }
}

TEST(ClamAv, TellsWhereAnExtendedSignatureMatched) {
  Judged judged = loaded("A:0:*:'ab'*'cd'\nB:7:*:'x y'\nA:0:*:'cd'\nC:9:EP+0:'entry'");
  ASSERT_EQ(judged.run(".ab.cd.cd X  Y"), (Names{"A", "B"}));
  EXPECT_EQ(judged.verdicts[0].span, (scan::Span{1, 6}));
  EXPECT_EQ(judged.verdicts[0].location.part, "");
  EXPECT_EQ(judged.verdicts[1].location.part, "normalised text");
  EXPECT_EQ(judged.run(mach_o_file("....entry")), Names{"C"});
  EXPECT_EQ(judged.run(""), Names());
}

TEST(ClamAv, LooksAtTheContainers) {
  Judged judged = loaded(
      "Zip;Target:0,Container:CL_TYPE_ZIP;0;'abc'\nBare;Target:0,Container:CL_TYPE_ANY;0;'abc'\n"
      "Deep;Target:0,Intermediates:CL_TYPE_MAIL>CL_TYPE_ANY;0;'abc'");
  EXPECT_EQ(judged.run("abc"), Names{"Bare"});
  EXPECT_EQ(judged.run("abc", {"mail", "zip"}), (Names{"Zip", "Deep"}));
  EXPECT_EQ(judged.run("abc", {"zip", "mail"}), Names());
}

TEST(ClamAv, ReadsStreamsAndMacros) {
  Judged judged = loaded(
      "Stream;Target:0,Container:CL_TYPE_MSOLE2;0;0:'cache'\nMacro:2:0:'Attribute ABABAB!'\n"
      "Text:7:*:'ababab'");
  // "Attribut", "e AB", a copy of four bytes from two back, and "!".
  const std::string module(
      "\1\x10\xB0\0Attribut\x10"
      "e AB\1\x10!",
      20);
  for (const std::size_t size : {700, 9000}) {
    const std::string file = ole2_file("cache" + std::string(size, '\0') + module);
    ASSERT_EQ(judged.run(file), (Names{"Stream", "Macro", "Text"}));
    EXPECT_EQ(judged.verdicts[1].location.part, "macro Module1");
    EXPECT_EQ(judged.troubles, Names());
    EXPECT_EQ(judged.run(file.substr(0, 2600)), Names{"Stream"});
    EXPECT_EQ(judged.troubles.size(), 1U);
  }
}

TEST(ClamAv, ReportsLimits) {
  Judged judged = loaded("A:7:*:'abc'");
  std::string nested = "abc";
  for (int i = 0; i < 9; ++i) nested = ole2_file(nested);
  judged.run(nested);
  EXPECT_EQ(judged.troubles, Names{"OLE2 files nest over 8 deep; the deeper ones were not opened"});
  judged.run(std::string((20 << 20) + 1, 'x'));
  EXPECT_EQ(judged.troubles,
            Names{"the file has over 20 MiB, so signatures for normalised text were not tried"});
}

TEST(ClamAv, NamesEachFaultAndRunsTheRest) {
  struct Bad {
    std::string line;
    u32 column;  // 0 if the signature is only left out
    std::string cause;
  };
  const Bad cases[] = {{"A:0:*:61626", 11, "two hexadecimal digits"},
                       {"A:0:*:6162zz", 11, "no hexadecimal digit"},
                       {"A:0:*:61??", 7, "two bytes"},
                       {"A:0:*:6162*", 12, "cannot end with a gap"},
                       {"A:0:*:6162{3-1}6364", 12, "ends before it starts"},
                       {"A:0:*:6162(63|64", 17, "a ) is missing"},
                       {"A:0:*:6162!(63|6465)", 12, "one length"},
                       {"A:x:*:6162", 3, "a number"},
                       {"A:0:EP+1:6162", 5, "needs the target type"},
                       {"A:0:start:6162", 5, "an offset is"},
                       {"A:0", 3, "must follow the name"},
                       {"A;Target:0;0&1;6162", 14, "no such sub-signature"},
                       {"A;Target:0;(0;6162", 14, "a ) is missing"},
                       {"A;Engine:1-255;0;6162", 3, "Target:"},
                       {"A;Target:0;0;6162::x", 20, "modifiers"},
                       {"A;Target:0;1;6162;1/a/", 19, "no such sub-signature"},
                       {"A;Target:0;1;6162;0/a)/", 22, ""},
                       {"A;Target:0;1;6162;0(>>1#ib3#=1)", 27, "1, 2, 4 or 8"},
                       {"A;Target:0;" + std::string(600, '(') + "0;6162", 513, "nests"},
                       {"A:1:VI:6162", 0, "version information"},
                       {"A:0:*:6162:1:20", 0, "another release"},
                       {"A:14:*:6162", 0, "the target type 14"},
                       {"A;Target:0;0&1;6162;${1-2}3$", 0, "macro"},
                       {"A;Target:1,IconGroup1:x;0;6162", 0, "IconGroup1"},
                       {"A;Target:0,Container:CL_TYPE_RAR;0;6162", 0, "CL_TYPE_RAR"}};
  for (const auto& [line, column, cause] : cases) {
    SCOPED_TRACE(line);
    Judged judged = loaded("# comment\n" + line + "\nOk:0:*:'ab'");
    ASSERT_EQ(judged.diagnostics.size(), 1U);
    const rules::Diagnostic& told = judged.diagnostics[0];
    EXPECT_EQ(told.line, 2U);
    EXPECT_EQ(told.kind == rules::Diagnostic::Kind::malformed ? told.column : 0, column);
    EXPECT_NE(told.cause.find(cause), std::string::npos) << told.cause;
    EXPECT_EQ(judged.run("abc"), Names{"Ok"});
  }
}

TEST(ClamAv, ReadsUntidyFilesLikeCleanOnes) {
  Judged judged =
      loaded("\xEF\xBB\xBF# caf\xE9\r\n\r\nCaf\xE9:0:*:'ab' \r\nB;Target:0;0&1;\\\r\n  'ab';'cd'");
  EXPECT_TRUE(judged.diagnostics.empty());
  EXPECT_EQ(judged.run("abcd"), (Names{"Caf\xE9", "B"}));
}

TEST(ClamAv, TakesNoPlainListForSignatures) {
  for (const char* text : {"12:30:45:123456", "fe80:0:0:abcdef", "1:/a:0:*:6162/", "a;b;c;d", ""}) {
    EXPECT_FALSE(kFormat.detect(text)) << text;
  }
}

TEST(ClamAv, FindsRawBytesInDamagedFiles) {
  Judged judged = loaded("A:0:*:'needle'\nB:1:SL+0:'zz'\nC:6:EP+0:'zz'\nD:9:SE1:'zz'\nE:3:*:'zz'");
  const std::string files[] = {pe_file("z"), elf_file("z"), mach_o_file("z"),
                               ole2_file(std::string("\1\x10\xB0\0Attribut\x10zyzy\1\x10!", 20)),
                               "<html><a href='x' b=c>&amp;<!-- --><script>x</script>"};
  for (const u64 seed : seeds(1000)) {
    Random random(seed);
    std::string file = random.pick(files);
    for (int i = 0; i < 12; ++i) {
      file[random.skewed(0, file.size() - 1)] = static_cast<char>(random.below(256));
    }
    if (random.one_in(3)) file.resize(random.below(file.size()));
    EXPECT_EQ(judged.run(file + "needle").at(0), "A") << seed;
  }
}

}  // namespace
}  // namespace statelane::test
