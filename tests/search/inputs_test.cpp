// Files, folders and pipes as users have them.

#include <gtest/gtest.h>
#include <sys/stat.h>

#include <atomic>
#include <chrono>
#include <thread>

#include "../rules/scratch.h"
#include "recorder.h"

namespace statelane::search {
namespace {

namespace fs = std::filesystem;
using test::encoded;

class Inputs : public testing::Test {
 protected:
  Summary scan(const std::vector<Pattern>& patterns, std::vector<std::string> paths,
               const Options& options = {}) {
    recorder.output.clear();
    return run_search(test::rule_set(patterns), std::move(paths), options, recorder);
  }

  // Of the paths that -l printed, what follows the scratch folder.
  [[nodiscard]] std::string listed() const {
    std::string text = recorder.output;
    const std::string prefix = scratch.path("");
    for (std::size_t at = 0; (at = text.find(prefix)) != std::string::npos;)
      text.erase(at, prefix.size());
    return text;
  }

  test::Scratch scratch;
  test::Recorder recorder;
};

// Gives up after a time that only a fault needs.
bool comes_true(const std::atomic<bool>& flag) {
  for (int i = 0; i < 10000 && !flag; ++i)
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  return flag;
}

TEST_F(Inputs, ComeInTheOrderOfTheirPaths) {
  for (const char* name : {"d/b", "d/a/z", "d/a.txt", "d/a0", "d/.hidden", "c"})
    scratch.write(name, "x");
  scratch.write("d/other", "y");
  for (const unsigned threads : {1, 4}) {
    scan({"x"}, {scratch.path("d"), scratch.path("c")}, {.goal = Goal::inputs, .threads = threads});
    EXPECT_EQ(listed(), "c\nd/.hidden\nd/a.txt\nd/a/z\nd/a0\nd/b\n");
  }
}

TEST_F(Inputs, InFoldersAreNeitherLinksNorPipes) {
  scratch.write("d/file", "x");
  fs::create_directory_symlink("..", scratch.path("d/up"));
  fs::create_symlink("self", scratch.path("d/self"));
  ASSERT_EQ(mkfifo(scratch.path("d/pipe").c_str(), 0600), 0);
  EXPECT_FALSE(scan({"x"}, {scratch.path("d/up")}, {.goal = Goal::inputs}).trouble);
  EXPECT_EQ(listed(), "d/up/d/file\n");
  EXPECT_TRUE(scan({"x"}, {scratch.path("d/self")}).trouble);
}

TEST_F(Inputs, ThatCannotBeReadDoNotStopTheRest) {
  const Summary summary = scan({"x*"}, {scratch.path("absent"), scratch.write("b", "")});
  EXPECT_TRUE(summary.trouble && summary.matched);
  EXPECT_EQ(recorder.output, "0 0-0 1:1 \n");
  EXPECT_EQ(recorder.troubles, std::vector{scratch.path("absent: No such file or directory")});
}

TEST_F(Inputs, LeaveNothingToOneAnother) {
  const std::vector<std::string> paths{scratch.write("a", "b\nb\na"), scratch.write("b", "b ab")};
  scan({"ab", {"b", Flags::first_only}}, paths, {.threads = 3, .chunk_size = 2});
  EXPECT_EQ(recorder.output, "1 0-1 1:1 b\n1 0-1 1:1 b\n0 2-4 1:3 ab\n");
}

TEST_F(Inputs, AreDecodedByTheirMark) {
  for (const std::string& content :
       {std::string("\xEF\xBB\xBF"
                    "é😀\r\nb"),
        encoded(u"\uFEFFé😀\r\nb"), encoded(u"\uFEFFé😀\r\nb", true), encoded(U"\uFEFFé😀\r\nb")}) {
    scan({{"^.+$", Flags::multi_line | Flags::crlf}}, {scratch.write("a", content)},
         {.threads = 2, .chunk_size = 3});
    // Offsets in UTF-8 are the file's own, so they count the mark.
    EXPECT_EQ(recorder.output, content[0] == '\xEF' ? "0 3-9 1:1 é😀\n0 11-12 2:1 b\n"
                                                    : "0 0-6 1:1 é😀\n0 8-9 2:1 b\n");
  }
  scan({R"(^\xFF\xFE)"}, {scratch.path("a")}, {.format = inputs::Format::raw});
  EXPECT_EQ(recorder.output, "0 0-2 1:1 \xFF\xFE\n");
}

TEST_F(Inputs, DecodePairsAcrossBlocks) {
  std::u16string text = u"\uFEFFa";
  for (int i = 0; i < 40000; ++i) text += u"😀a";
  EXPECT_EQ(
      scan({"😀"}, {scratch.write("a", encoded(text.c_str()))}, {.goal = Goal::counts}).counts[0],
      40000U);
}

TEST_F(Inputs, ReplaceBrokenUtf16) {
  scan({".+"}, {scratch.write("a", encoded(u"\uFEFF\xD800"
                                           u"a\xDC00"
                                           u"b") +
                                       'c')});
  EXPECT_EQ(recorder.output, "0 0-11 1:1 \uFFFDa\uFFFDb\uFFFD\n");
}

TEST_F(Inputs, InAnAmbiguousEncodingGetAWarning) {
  scan({"a"},
       {scratch.write("a", "caf\xE9 au lait"), scratch.write("b", std::string("\0\1\0\2\0\3", 6))});
  EXPECT_TRUE(recorder.warnings.empty());
  scan({{"é", Flags::utf8}}, {scratch.folder(), scratch.write("c", encoded(u"plain text"))});
  ASSERT_GE(recorder.warnings.size(), 2U);
  EXPECT_NE(recorder.warnings.front().find("not UTF-8"), std::string::npos);
  EXPECT_NE(recorder.warnings.back().find("UTF-16"), std::string::npos);
}

TEST_F(Inputs, WhoseLinesEndInCrGetAWarning) {
  scan({"b"}, {scratch.write("a", "a\r\nb\r\n"), scratch.write("b", "a\rb\r")});
  ASSERT_EQ(recorder.warnings.size(), 1U);
  EXPECT_TRUE(recorder.warnings[0].starts_with(scratch.path("b: its lines")));
}

TEST_F(Inputs, ThatClaimNoSizeAreRead) {
  EXPECT_TRUE(scan({"Pid:"}, {"/proc/self/status"}).matched);
}

TEST_F(Inputs, MayShrink) {
  for (const unsigned threads : {1, 3}) {
    const std::string path = scratch.write("a", std::string(100000, 'x'));
    recorder.troubles.clear();
    recorder.with_text = false;
    recorder.on_write = [&] {
      fs::resize_file(path, 50010);
      return Next::proceed;
    };
    scan({"x{100}", "y"}, {path, scratch.write("b", "y")},
         {.threads = threads, .chunk_size = 1000});
    EXPECT_EQ(recorder.troubles, std::vector{path + ": the file shrank while it was read"});
    EXPECT_TRUE(recorder.output.ends_with("0 49900-50000\n1 0-1\n"));
  }
}

TEST_F(Inputs, AreLeftAtTheFirstMatchIfOneIsEnough) {
  const std::string path = scratch.write("a", "xx" + std::string(1000000, ' '));
  for (const Goal goal : {Goal::inputs, Goal::any}) {
    for (const char* pattern : {"x+", R"((x)\1)"}) {
      recorder.bytes = 0;
      EXPECT_TRUE(
          scan({pattern}, {path}, {.goal = goal, .threads = 2, .chunk_size = 1000}).matched);
      EXPECT_LT(recorder.bytes, 20000U);
    }
  }
}

TEST_F(Inputs, FromASlowPipeAreReportedAtOnce) {
  for (const unsigned threads : {1, 3}) {
    test::Pipe pipe;
    std::atomic<bool> seen = false;
    recorder.on_write = [&] {
      seen = true;
      return Next::proceed;
    };
    const std::jthread writer([&] {
      for (const char* piece : {"a key=12\n", "key=3\nke", "y=45\n"}) {
        pipe.write(piece);
        EXPECT_TRUE(comes_true(seen)) << piece;
        seen = false;
      }
      pipe.close();
    });
    scan({R"(key=\d+)", R"(other\s+rule)"}, {pipe.path()}, {.threads = threads});
    EXPECT_EQ(recorder.output, "0 2-8 1:3 key=12\n0 9-14 2:1 key=3\n0 15-21 3:1 key=45\n");
  }
}

TEST_F(Inputs, FromAPipeThatStaysOpenCanBeLeft) {
  const test::Pipe pipe;
  pipe.write("a key\n");
  EXPECT_TRUE(scan({"key"}, {pipe.path()}, {.goal = Goal::any, .threads = 3}).matched);
  pipe.write("a key\n");
  EXPECT_TRUE(scan({"key"}, {pipe.path()}, {.goal = Goal::inputs, .threads = 3}).matched);
}

TEST_F(Inputs, StopWhenTheOutputThrows) {
  recorder.on_write = []() -> Next { throw Error("full"); };
  EXPECT_THROW(
      scan({"x"}, {scratch.write("a", std::string(9000, 'x'))}, {.threads = 4, .chunk_size = 10}),
      Error);
}

}  // namespace
}  // namespace statelane::search
