// What an input is taken apart into does not depend on where a pipe pauses.
#include <gtest/gtest.h>

#include <filesystem>

#include "inputs/memory.h"
#include "inputs/unpacker.h"
#include "statelane/error.h"
#include "support/files.h"

namespace statelane::inputs {
namespace {

// A pipe that has nothing more after `pause` bytes, however long one waits, until it is read.
class PausingPipe final : public Reader {
 public:
  PausingPipe(std::string_view text, std::size_t pause) : source_(bytes_of(text)), left_(pause) {}

  std::size_t read(std::span<u8> into) override {
    const std::size_t count =
        source_.read(into.first(left_ == 0 ? into.size() : std::min(left_, into.size())));
    if (left_ != 0) left_ -= count;
    refusals_ = left_ == 0 && refusals_ < 0 ? kRefusals : std::min(refusals_, 0);
    return count;
  }
  bool wait(std::chrono::milliseconds /*timeout*/) override {
    if (refusals_ <= 0) return true;
    --refusals_;
    return false;
  }

 private:
  static constexpr int kRefusals = 20;

  BytesReader source_;
  std::size_t left_;
  int refusals_ = -1;  // negative before the pause
};

// Each piece as its place, a colon and its text.
std::vector<std::string> pieces_of(std::string_view input, std::size_t pause,
                                   Format format = Format::automatic) {
  Unpacker unpacker(std::make_shared<Content>(std::make_unique<PausingPipe>(input, pause)), "-",
                    {.wanted = {.texts = true}, .format = format});
  std::vector<std::string> pieces;
  while (std::optional<Piece> piece = unpacker.next()) {
    std::string& text = pieces.emplace_back(piece->location.text() + ':');
    for (const std::string& trouble : piece->troubles) text += trouble;
    try {
      if (piece->input.reader) append_from(*piece->input.reader, 1 << 20, text);
    } catch (const Error& error) {
      text += error.what();
    }
  }
  return pieces;
}

std::string seed(const std::filesystem::path& path) {
  return std::string(text_of(MappedFile(SEEDS / path).bytes()));
}

TEST(Pauses, ChangeNothingInTextOrMail) {
  using namespace std::string_literals;
  const std::string zip = seed("archive/two.zip");
  for (const std::string& input :
       {"From a@b Mon Jan  1 00:00:00 2001\nSubject: =?utf-8?q?a?=\n\nbody\n"s,
        "From: a@b\nTo: c@d\n\nbody\n"s,
        "\xEF\xBB\xBF\r\nX-A: b\r\nReceived: c\r\nDate: d\r\n\r\nbody"s,
        "From: Ann\nTo: Bob\n\na memo\n"s, "From here to there\nis far.\n"s,
        "error: a\nerror: b\n"s, ">a\nACGT\n>b\nAC\n"s,
        ">a\nACGT\nbut the rest of it is prose, and long\n"s, "@a\nACGT\n+\nIIII\n"s,
        "\xFF\xFEk\0e\0y\0"s, "a log\nPK\3 PK\1\2 P"s, "#!/bin/sh\n" + zip,
        "text " + zip.substr(0, 60) + "more"}) {
    const std::vector<std::string> whole = pieces_of(input, input.size());
    for (std::size_t pause = 1; pause < input.size(); ++pause) {
      ASSERT_EQ(pieces_of(input, pause), whole) << pause << " bytes into " << input;
    }
  }
}

TEST(Pauses, ChangeNothingInTextThatMayBeUtf16) {
  const std::string_view input("k\0e\0y\0s\0", 8);
  for (std::size_t pause = 1; pause <= input.size(); ++pause) {
    EXPECT_EQ(pieces_of(input, pause, Format::text), std::vector<std::string>{"UTF-16:keys"});
  }
}

// Bytes that give no sign of a container, such as the start of a name in tar, are scanned at the
// pause. The container that they turn out to begin is still opened whole.
TEST(Pauses, LoseNothingOfAnyContainer) {
  std::vector<std::string> inputs{"Unusual: a\nFrom: a@b\nTo: c@d\n\nbody\n"};
  for (const auto& file : std::filesystem::directory_iterator(SEEDS "/archive")) {
    inputs.push_back(seed(file.path()));
  }
  for (const std::string& input : inputs) {
    const std::vector<std::string> whole = pieces_of(input, input.size());
    ASSERT_TRUE(whole.size() > 1 || whole.front().front() != ':') << "not opened: " << input;
    for (std::size_t pause = 1; pause < input.size(); pause += 1 + pause / 24) {
      std::vector<std::string> pieces = pieces_of(input, pause);
      if (pieces.size() == whole.size() + 1) {
        ASSERT_LE(pieces.front().size(), 110U) << "more than a name: " << pieces.front();
        pieces.erase(pieces.begin());
      }
      ASSERT_EQ(pieces, whole) << pause << " bytes into " << input.substr(0, 8);
    }
  }
}

}  // namespace
}  // namespace statelane::inputs
