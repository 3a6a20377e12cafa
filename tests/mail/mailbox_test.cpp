// Telling mail from other text, and cutting mailboxes into messages.
#include "inputs/mail/mailbox.h"

#include <gtest/gtest.h>

#include "inputs/mail/message.h"
#include "inputs/memory.h"
#include "statelane/error.h"
#include "support/files.h"
#include "support/shared.h"

namespace statelane::inputs::mail {
namespace {

const std::string kSeparator = "From a@b.org Tue Aug 13 13:28:38 2002\n";

// Gives one byte at a time, and may then fail.
class Trickle final : public Reader {
 public:
  Trickle(std::string_view text, bool fails) : reader_(bytes_of(text)), fails_(fails) {}

  std::size_t read(std::span<u8> into) override {
    const std::size_t count = reader_.read(into.first(1));
    if (count == 0 && fails_) throw Error("the disk failed");
    return count;
  }
  bool wait(std::chrono::milliseconds /*patience*/) override { return true; }

 private:
  BytesReader reader_;
  bool fails_;
};

std::vector<RawMessage> split(std::string_view text, bool fails = false) {
  Trickle reader(text, fails);
  Mailbox mailbox(reader, Kind::none);
  std::vector<RawMessage> messages;
  while (std::optional<RawMessage> message = mailbox.next()) messages.push_back(*message);
  return messages;
}

TEST(MailDetection, NeedsFieldsThatOnlyMailHas) {
  const std::pair<std::string, Kind> cases[] = {
      {kSeparator + "Subject: x\n", Kind::mailbox},
      {"From: a@b\nTo: c@d\n\nhello", Kind::message},
      {"\xEF\xBB\xBF\r\nReceived: x\r\n\tfolded\r\nDate: y\r\n", Kind::message},
      {"From here to there\nis far.\n", Kind::none},
      {"from: 1\nto: 2\n", Kind::none},
      {"Date: today\nServer: x\n", Kind::none},
      {"", Kind::none}};
  for (const auto& [text, kind] : cases) EXPECT_EQ(detect(bytes_of(text)), kind) << text;
}

TEST(Mailbox, NumbersMessagesAndUnquotesThem) {
  const std::string first = kSeparator + "Subject: 1\n\n>From x\n>>From y\n>not\n\n";
  const std::vector<RawMessage> messages = split(first + kSeparator + "Subject: 2\n\nend");
  ASSERT_EQ(messages.size(), 2U);
  EXPECT_EQ(messages[0].bytes, "Subject: 1\n\nFrom x\n>From y\n>not\n");
  EXPECT_EQ(messages[1].bytes, "Subject: 2\n\nend");
  EXPECT_EQ(messages[1].number, 2U);
  EXPECT_EQ(messages[1].offset, first.size());
  EXPECT_EQ(messages[0].trouble + messages[1].trouble, "");
}

TEST(Mailbox, KeepsAFromLineOfTheBody) {
  EXPECT_EQ(
      split(kSeparator + "To: x\n\nFrom now on\nNote: this\n\nFrom me at 10:30\nbye\n").size(), 1U);
}

TEST(Mailbox, ReadsCrlfAndAByteOrderMark) {
  const std::string one = "From a@b Tue Aug 13 13:28:38 2002\r\nTo: x\r\n\r\nbody\r\n\r\n";
  const std::vector<RawMessage> messages = split("\xEF\xBB\xBF" + one + one);
  ASSERT_EQ(messages.size(), 2U);
  EXPECT_EQ(messages[0].bytes, "To: x\r\n\r\nbody\r\n");
}

TEST(Mailbox, LeavesASingleMessageAsItIs) {
  const std::string text = "To: x\n\n>From y\n\n" + kSeparator + "To: z\n";
  ASSERT_EQ(split(text).size(), 1U);
  EXPECT_EQ(split(text)[0].bytes, text);
  EXPECT_TRUE(split("").empty());
}

TEST(Mailbox, GivesATruncatedMessageWithItsTrouble) {
  const std::pair<std::string, std::string> cases[] = {
      {"To: x\nSubj: hal", "within its header"},
      {"Content-Type: multipart/mixed; boundary=b\n\n--b\n\nhalf", "closing MIME boundary"},
      {"Content-Transfer-Encoding: base64\n\naGVsbG8gd", "base64"}};
  for (const auto& [text, cause] : cases) {
    const RawMessage message = split(kSeparator + text).at(0);
    EXPECT_EQ(message.bytes, text);
    EXPECT_NE(message.trouble.find(cause), std::string::npos) << message.trouble;
  }
  EXPECT_EQ(split(kSeparator + "To: x\n\nhalf", true).at(0).trouble, "the disk failed");
}

TEST(Mailbox, ReadsTheSharedCorpusWithoutTrouble) {
  SKIP_WITHOUT_SHARED("data/corpus/mail/mail.mbox");
  const MappedFile file(test::shared_path("data/corpus/mail/mail.mbox"));
  BytesReader reader(file.bytes());
  Mailbox mailbox(reader, detect(file.bytes()));
  u64 count = 0;
  while (const std::optional<RawMessage> message = mailbox.next()) {
    ++count;
    EXPECT_EQ(message->trouble, "") << count;
    EXPECT_EQ(detect(bytes_of(message->bytes)), Kind::message) << count;
    EXPECT_TRUE(parse(message->bytes).troubles.empty()) << count;
  }
  EXPECT_EQ(count, 2420U);
}

}  // namespace
}  // namespace statelane::inputs::mail
