#include "shell.h"

namespace statelane::test {
namespace {

class IndexCommands : public Shell {
 protected:
  void SetUp() override {
    ASSERT_EQ(run(R"(mkdir d; printf 'abracadabra' >d/a; printf 'cola\ncadabra\n\0\377' >d/b
                     statelane index -qo i d)"),
              prints(""));
  }
};

TEST_F(IndexCommands, FindAnswersInEachForm) {
  for (const std::string layout : {"fast", "small"}) {
    ASSERT_EQ(run("statelane index -qo i d --layout " + layout), prints(""));
    EXPECT_EQ(run("statelane find i abra"),
              prints("d/a:1:1: abra\nd/a:1:8: abra\nd/b:2:4: abra\n"));
    EXPECT_EQ(run("statelane find -c i abra"), prints("3\n"));
    EXPECT_EQ(run("statelane find -l i cola brac"), prints("d/a\nd/b\n"));
    EXPECT_EQ(run("statelane find --suffix i abra"), prints("d/a:1:8: abra\n"));
    EXPECT_EQ(run("statelane find --hex i '00 fF'"), prints("d/b:3:1: 00 fF\n"));
    EXPECT_EQ(run("statelane find --json i 'a\nc'"),
              prints(R"({"path":"d/b","start":3,"end":6,"line":1,"column":4,"text":"a\nc"})"
                     "\n"));
    EXPECT_EQ(run("statelane find -c i racola"), (Outcome{1, "0\n", ""}));
    EXPECT_EQ(run("statelane find -q --suffix i cad"), (Outcome{1, "", ""}));
    EXPECT_EQ(run("cd d; statelane find -q ../i cad"), prints(""));
  }
}

TEST_F(IndexCommands, PlacesAreThoseOfScan) {
  files.write("d/marked", "\xEF\xBB\xBFé cad\r\n\r\n cad");
  const Outcome scanned = run("statelane scan -e cad d | cut -d: -f1-3");
  EXPECT_EQ(run("statelane index -qo i d; statelane find i cad | cut -d: -f1-3"), scanned);
}

TEST_F(IndexCommands, StringsComeFromFilesSavedInAnyWay) {
  files.write("plain", "cad\nzebra\n");
  files.write("marked",
              "\xEF\xBB\xBF"
              "cad\r\n\r\nzebra");
  files.write("wide", encoded(u"\uFEFFcad\r\nzebra\r\n"));
  for (const std::string name : {"plain", "marked", "wide", "- <plain"})
    EXPECT_EQ(run("statelane find i -cf " + name), prints("cad\t2\nzebra\t0\n")) << name;
  EXPECT_NE(run("statelane index -o j wide").err.find("wide is UTF-16"), std::string::npos);
}

TEST_F(IndexCommands, ChangesAreNoticed) {
  files.write("d/a", "changed");
  const Outcome stale = run("statelane find -c i abra");
  EXPECT_EQ(stale.out, "3\n");
  EXPECT_NE(stale.err.find("d/a has changed since it was indexed"), std::string::npos);
  EXPECT_EQ(run("statelane find -c --assume-unchanged i abra"), prints("3\n"));
  // An index within the folder leaves itself out.
  EXPECT_EQ(run("for n in 1 2; do statelane index -qo d/i d; done; statelane find -l d/i a"),
            prints("d/a\nd/b\n"));
}

TEST_F(IndexCommands, BadInputIsRefused) {
  EXPECT_TRUE(refuses("statelane index d", "-o INDEX"));
  EXPECT_TRUE(refuses("statelane index -o d/a d/b", "d/a is not a Statelane index"));
  EXPECT_TRUE(refuses("statelane index -o i absent", "i is not written"));
  EXPECT_TRUE(refuses("statelane index -o i absent d", "cannot read absent"));
  EXPECT_EQ(run("statelane find --verify -c i abra"), prints("3\n"));
  EXPECT_TRUE(refuses("statelane find i", "a string to find"));
  EXPECT_TRUE(refuses("statelane find i ''", "is empty"));
  EXPECT_TRUE(refuses("statelane find --hex i abc", "'c' is not two hexadecimal digits"));
  EXPECT_TRUE(refuses("statelane find d/a x", "d/a: this is not a Statelane index"));
  EXPECT_TRUE(refuses("head -c 99 i >j; statelane find j x", "j: the index is truncated"));
}

}  // namespace
}  // namespace statelane::test
