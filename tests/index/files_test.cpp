#include <sys/resource.h>

#include <csignal>

#include "collection.h"
#include "index/format/catalog.h"
#include "statelane/error.h"
#include "support/random.h"

namespace statelane::test {
namespace {

std::string numbers(int first, int last) {
  std::string text;
  for (int number = first; number <= last; ++number) text += std::to_string(number * 7) + '\n';
  return text;
}

std::pair<int, int> built_and_kept(const IndexReport& report) {
  return {report.shards_built, report.shards_kept};
}

TEST(IndexFiles, OnlyChangedShardsAreBuiltAgain) {
  // Two small documents share a shard, and the large one takes three, the last with its neighbour.
  Collection collection({numbers(1, 99), numbers(2, 99), numbers(200, 699), "end"});
  const IndexOptions options{.shard_bytes = 1000};
  const auto update = [&] {
    const IndexReport report = collection.build(options);
    const Index index(collection.output());
    for (const char* string : {"7\n", "end", "new", "\n4"})
      EXPECT_TRUE(collection.agrees(index, string));
    for (std::size_t document = 0; document < collection.texts.size(); ++document)
      EXPECT_FALSE(index.has_changed(document));
    return built_and_kept(report);
  };
  EXPECT_EQ(update(), std::pair(4, 0));
  EXPECT_EQ(update(), std::pair(0, 4));
  collection.change(3, "a new end");
  EXPECT_TRUE(Index(collection.output()).has_changed(3));
  EXPECT_EQ(update(), std::pair(1, 3));
  collection.insert(0, "new");
  EXPECT_EQ(update(), std::pair(1, 4));
  collection.insert(2, "new, and between");
  EXPECT_EQ(update(), std::pair(1, 4));
  collection.paths.erase(collection.paths.begin());
  collection.texts.erase(collection.texts.begin());
  EXPECT_EQ(update(), std::pair(0, 4));

  std::string bytes = collection.files.read("index");
  bytes[400] ^= 1;
  collection.files.write("index", bytes);
  EXPECT_EQ(update(), std::pair(1, 3));
  EXPECT_EQ(collection.build({.layout = IndexLayout::small}).shards_kept, 0);
}

TEST(IndexFiles, DoNotDependOnThreads) {
  Collection collection({numbers(1, 3000), numbers(1, 50)});
  u64 done = 0;
  collection.build({.threads = 1, .shard_bytes = 999});
  const std::string alone = collection.files.read("index");
  const IndexReport report = collection.build(
      {.threads = 4, .shard_bytes = 999, .rebuild = true, .advance = [&](u64 bytes) {
         done += bytes;
       }});
  EXPECT_TRUE(collection.files.read("index") == alone);
  EXPECT_EQ(done, report.document_bytes);
}

TEST(IndexFiles, DamageNeverGivesAWrongAnswer) {
  Collection collection({numbers(1, 4000), "end"});
  for (const IndexLayout layout : kLayouts) {
    collection.build({.layout = layout});
    const std::string whole = collection.files.read("index");
    int answered = 0;
    for (std::size_t at = 0; at < whole.size(); at += at < 80 ? 1 : 997) {
      EXPECT_THROW(Index(collection.files.write("cut", whole.substr(0, at))), FormatError);
      std::string bytes = whole;
      bytes[at] ^= char(1 << at % 8);
      const std::string path = collection.files.write("altered", bytes);
      EXPECT_THROW(Index(path).verify(), FormatError) << at;
      try {
        ASSERT_TRUE(collection.agrees(Index(path), "2100\n"));
        ++answered;
      } catch (const FormatError& error) {
        EXPECT_TRUE(std::string_view(error.what()).starts_with(path));
      }
    }
    EXPECT_GT(answered, 0) << "a query must not need the whole file";
  }
}

// Alters a byte of the only shard, and makes all checksums fit.
std::string with_fitting_checksums(std::string file, Random& random) {
  using namespace indexing;
  const auto reseal = [&](Extent& extent) {
    const Bytes content = bytes_of(file).subspan(extent.offset, extent.size - Region::kPadding);
    std::vector<u8> bytes(content.begin(), content.end());
    extent.seed = seal(bytes).seed;
    file.replace(extent.offset, bytes.size(), text_of(bytes));
  };
  auto header = load<FileHeader>(file.data());
  char* record = &file[header.catalog.offset + sizeof(CatalogHeader)];
  auto shard = load<Extent>(record);
  file[shard.offset + random.skewed(0, shard.size - Region::kPadding - 1)] ^=
      char(random.below(256));
  reseal(shard);
  std::memcpy(record, &shard, sizeof shard);
  reseal(header.catalog);
  header.checksum = header_checksum(header);
  return file.replace(0, sizeof header, text_of(record_bytes(header)));
}

TEST(IndexFiles, NonsenseWithFittingChecksumsNeitherCrashesNorHangs) {
  Collection collection({numbers(1, 300), "end"});
  for (const IndexLayout layout : kLayouts) {
    collection.build({.layout = layout});
    const std::string whole = collection.files.read("index");
    int refused = 0;
    for (const u64 seed : seeds(300)) {
      Random random(seed);
      try {
        const Index index(collection.files.write("odd", with_fitting_checksums(whole, random)));
        for (const char* string : {"1", "\n", "7\n14", "end"}) (void)located(index, string);
      } catch (const FormatError&) {
        ++refused;
      }
    }
    EXPECT_GT(refused, 0);
  }
}

TEST(IndexFiles, AFailedOrKilledBuildLeavesTheOldIndex) {
  Collection collection({"old"});
  collection.build({});
  const std::string old = collection.files.read("index");
  collection.change(0, numbers(1, 3000));
  const auto killed = [&] {
    int steps = 0;
    collection.build({.threads = 1, .shard_bytes = 999, .advance = [&](u64) {
                        if (++steps == 9) std::raise(SIGKILL);
                      }});
  };
  EXPECT_EXIT(killed(), testing::KilledBySignal(SIGKILL), "");
  const auto out_of_room = [&] {
    const rlimit limit{10'000, 10'000};
    std::signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &limit);
    try {
      collection.build({.threads = 2, .shard_bytes = 999});
    } catch (const Error& error) {
      std::fputs(error.what(), stderr);
      std::_Exit(2);
    }
  };
  EXPECT_EXIT(out_of_room(), testing::ExitedWithCode(2), "cannot write .*index: File too large");
  EXPECT_TRUE(collection.files.read("index") == old);
}

TEST(IndexFiles, UnreadableDocumentsAreReportedAndTheRestIndexed) {
  Collection collection({"one", "two", "six"});
  collection.paths.push_back(collection.files.path("absent"));
  std::string messages;
  // The second goes away in the middle of the build.
  const IndexReport report =
      collection.build({.threads = 1,
                        .shard_bytes = 3,
                        .advance = [&](u64) { std::filesystem::remove(collection.paths[1]); },
                        .trouble = [&](const std::string& message) { messages += message; }});
  EXPECT_EQ(report.unreadable, 2);
  EXPECT_EQ(messages, "cannot read " + collection.paths[3] + ": No such file or directory" +
                          "cannot read " + collection.paths[1] + ": No such file or directory");
  const Index index(collection.output());
  EXPECT_TRUE(index.contains("one") && index.contains("six") && !index.contains("two"));
  EXPECT_TRUE(index.has_changed(1));
}

TEST(IndexFiles, OverwritingAnOpenIndexGivesTheOldAnswerOrAnError) {
  Collection collection({numbers(1, 20'000)});
  Collection other({numbers(7, 20'007)});
  other.build({});
  const std::string replacement = other.files.read("index");
  for (const std::size_t size : {std::size_t{0}, std::size_t{9000}, replacement.size()}) {
    collection.build({.rebuild = true});
    const Index index(collection.output());
    ASSERT_TRUE(collection.agrees(index, "\n700\n"));
    collection.files.write("index", replacement.substr(0, size));
    EXPECT_TRUE(collection.agrees(index, "\n700\n"));
    try {
      (void)located(index, "7");
      ADD_FAILURE() << "the new file was taken for the old";
    } catch (const FormatError& error) {
      EXPECT_EQ(error.what(),
                collection.output() + ": the index was overwritten while it was in use");
    }
  }
}

TEST(IndexFiles, Version2StaysReadable) {
  const Index index(STATELANE_FIXTURES "/version2.index");
  index.verify();
  EXPECT_EQ(index.record(3), "two");
  EXPECT_EQ(located(index, "gaattc"), (std::vector<Occurrence>{{1, 2, 1, 3}, {3, 0, 1, 1}}));
  EXPECT_EQ(located(index, "second"), (std::vector<Occurrence>{{2, 21, 4, 6}}));
}

TEST(IndexFiles, Version1StaysReadable) {
  for (const std::string layout : {"fast", "small"}) {
    const Index index(STATELANE_FIXTURES "/version1-" + layout + ".index");
    index.verify();
    EXPECT_EQ(index.path(1), "b");
    EXPECT_EQ(located(index, "abra"),
              (std::vector<Occurrence>{{0, 0, 1, 1}, {0, 7, 1, 8}, {1, 8, 2, 4}}));
  }
}

}  // namespace
}  // namespace statelane::test
