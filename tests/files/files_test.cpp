#include "support/files.h"

#include <fcntl.h>
#include <gtest/gtest.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdlib>
#include <string>

#include "statelane/error.h"

namespace statelane {
namespace {

namespace fs = std::filesystem;

class Files : public testing::Test {
 protected:
  void SetUp() override {
    std::string name = (fs::temp_directory_path() / "statelane-XXXXXX").string();
    ASSERT_NE(mkdtemp(name.data()), nullptr);
    folder_ = name;
  }
  void TearDown() override { fs::remove_all(folder_); }

  [[nodiscard]] fs::path at(const char* name) const { return folder_ / name; }
  [[nodiscard]] std::ptrdiff_t entries() const {
    return std::distance(fs::directory_iterator(folder_), {});
  }

 private:
  fs::path folder_;
};

std::string content_of(const fs::path& path) {
  return std::string(text_of(MappedFile(path).bytes()));
}

std::string read_error(const fs::path& path) {
  try {
    content_of(path);
  } catch (const Error& error) {
    return error.what();
  }
  return "no error";
}

std::string write_error(const fs::path& path, std::string_view content = "new") {
  try {
    replace_file(path, bytes_of(content));
  } catch (const Error& error) {
    return error.what();
  }
  return "no error";
}

TEST_F(Files, WhatIsWrittenIsRead) {
  for (const std::string& content :
       {std::string("a\0b", 3), std::string(), std::string(9000, 'x')}) {
    replace_file(at("file"), bytes_of(content));
    EXPECT_EQ(content_of(at("file")), content);
    EXPECT_EQ(entries(), 1);
  }
}

TEST_F(Files, AMappingOutlivesMovesAndReplacement) {
  replace_file(at("file"), bytes_of("old"));
  MappedFile kept(at("file"));
  {
    replace_file(at("file"), bytes_of("newer"));
    MappedFile first(at("file"));
    MappedFile second(std::move(first));
    EXPECT_EQ(text_of(kept.bytes()), "old");
    kept = std::move(second);
  }
  EXPECT_EQ(text_of(kept.bytes()), "newer");
}

TEST_F(Files, ReadErrorsNameThePathAndTheCause) {
  fs::create_directory(at("folder"));
  ASSERT_EQ(mkfifo(at("pipe").c_str(), 0600), 0);
  const auto message = [&](const char* name, const char* cause) {
    return "cannot read " + at(name).string() + ": " + cause;
  };
  EXPECT_EQ(read_error(at("absent")), message("absent", "No such file or directory"));
  EXPECT_EQ(read_error(at("folder")), message("folder", "Is a directory"));
  EXPECT_EQ(read_error(at("pipe")), message("pipe", "Not a regular file"));
}

TEST_F(Files, WriteErrorsNameThePathAndTheCause) {
  fs::create_directory(at("folder"));
  fs::create_symlink("loop", at("loop"));
  const auto message = [&](const char* name, const char* cause) {
    return "cannot write " + at(name).string() + ": " + cause;
  };
  EXPECT_EQ(write_error(at("absent/file")), message("absent/file", "No such file or directory"));
  EXPECT_EQ(write_error(at("folder")), message("folder", "Is a directory"));
  EXPECT_EQ(write_error(at("loop")), message("loop", "Too many levels of symbolic links"));
  EXPECT_EQ(entries(), 2);
}

TEST_F(Files, AWriteThatRunsOutOfRoomChangesNothing) {
  replace_file(at("file"), bytes_of("old"));
  rlimit usual{};
  ASSERT_EQ(getrlimit(RLIMIT_FSIZE, &usual), 0);
  const rlimit small{100, usual.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  ASSERT_EQ(setrlimit(RLIMIT_FSIZE, &small), 0);
  const std::string error = write_error(at("file"), std::string(1000, 'x'));
  ASSERT_EQ(setrlimit(RLIMIT_FSIZE, &usual), 0);
  ASSERT_NE(std::signal(SIGXFSZ, handler), SIG_ERR);

  EXPECT_EQ(error, "cannot write " + at("file").string() + ": File too large");
  EXPECT_EQ(content_of(at("file")), "old");
  EXPECT_EQ(entries(), 1);
}

TEST_F(Files, PermissionsAreKept) {
  const fs::perms wanted = fs::perms::owner_all | fs::perms::group_read;
  replace_file(at("file"), bytes_of("old"));
  fs::permissions(at("file"), wanted);
  replace_file(at("file"), bytes_of("new"));
  EXPECT_EQ(fs::status(at("file")).permissions(), wanted);
}

TEST_F(Files, LinksAreKeptEvenIfTheyDangle) {
  fs::create_directory(at("folder"));
  fs::create_symlink("../target", at("folder/inner"));
  fs::create_symlink("folder/inner", at("outer"));
  for (const char* content : {"created", "replaced"}) {
    replace_file(at("outer"), bytes_of(content));
    EXPECT_TRUE(fs::is_symlink(at("outer")) && fs::is_symlink(at("folder/inner")));
    EXPECT_EQ(content_of(at("target")), content);
  }
}

TEST_F(Files, APipeIsWrittenTo) {
  ASSERT_EQ(mkfifo(at("pipe").c_str(), 0600), 0);
  const int reader = open(at("pipe").c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC);
  replace_file(at("pipe"), bytes_of("text"));
  std::array<char, 8> received{};
  EXPECT_EQ(read(reader, received.data(), received.size()), 4);
  EXPECT_STREQ(received.data(), "text");
  EXPECT_TRUE(fs::is_fifo(at("pipe")));
  close(reader);
}

// As /dev/stdout is, when the shell has sent it to a file.
TEST_F(Files, AnOpenFileIsWrittenTo) {
  replace_file(at("log"), bytes_of("first "));
  const int log = open(at("log").c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
  replace_file("/dev/fd/" + std::to_string(log), bytes_of("second "));
  EXPECT_EQ(write(log, "third", 5), 5);
  close(log);
  EXPECT_EQ(content_of(at("log")), "first second third");
}

}  // namespace
}  // namespace statelane
