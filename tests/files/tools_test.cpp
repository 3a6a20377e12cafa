// The tools that every part shares: lines of text, envelopes of stored files, and the thread pool.
#include <gtest/gtest.h>

#include <set>

#include "statelane/error.h"
#include "support/envelope.h"
#include "support/lines.h"
#include "support/thread_pool.h"

namespace statelane {
namespace {

TEST(TextLines, EndAtAnyLineEndAndLoseTheirMarks) {
  TextLines lines("\uFEFFa\r\nb\r\r\n \n\uFEFFc");
  std::string listing;
  while (const std::optional<TextLine> line = lines.next()) {
    listing += std::to_string(line->number) + '@' + std::to_string(line->offset) + '[' +
               std::string(line->text) + ']';
  }
  EXPECT_EQ(listing, "1@3[a]2@6[b]3@8[]4@10[ ]5@15[c]");
  EXPECT_EQ(TextLines("\n \t\nx").next_not_blank().value().number, 3U);
}

TEST(Envelope, RefusesEveryTruncationAndAlteredByte) {
  constexpr Envelope kEnvelope{"note", "not a note", "NOTEFILE", 1, Envelope::kSealedFrom};
  std::vector<u8> stored{'N', 'O', 'T', 'E', 'F', 'I', 'L', 'E', 1};
  stored.resize(40);
  Envelope::seal(stored);
  const auto check = [&](Bytes bytes) {
    kEnvelope.open(bytes);
    kEnvelope.check_seal(bytes);
  };
  EXPECT_NO_THROW(check(stored));
  for (std::size_t at = 0; at < stored.size(); ++at) {
    EXPECT_THROW(check(Bytes(stored).first(at)), FormatError) << at;
    std::vector<u8> altered = stored;
    altered[at] ^= 2;
    EXPECT_THROW(check(altered), FormatError) << at;
  }
}

TEST(ThreadPool, NumbersItsThreadsAndStartsNoMoreThanItMay) {
  std::mutex mutex;
  std::multiset<unsigned> numbers;
  ThreadPool pool(
      4,
      [&](unsigned thread) {
        pool.grow();
        pool.grow();
        const std::lock_guard lock(mutex);
        numbers.insert(thread);
      },
      [] {});
  pool.run(1);
  EXPECT_EQ(numbers, (std::multiset<unsigned>{0, 1, 2, 3}));
}

TEST(ThreadPool, StopsAllThreadsWhenOneThrows) {
  std::atomic<bool> woken = false;
  ThreadPool pool(
      3,
      [&](unsigned thread) {
        if (thread == 2) throw Error("failed");
        woken.wait(false);
        EXPECT_TRUE(pool.stopping());
      },
      [&] {
        woken = true;
        woken.notify_all();
      });
  EXPECT_THROW(pool.run(3), Error);
}

}  // namespace
}  // namespace statelane
