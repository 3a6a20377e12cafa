#include <map>
#include <set>

#include "collection.h"
#include "index/query/shard.h"
#include "statelane/error.h"
#include "support/files.h"
#include "support/random.h"
#include "support/shared.h"

namespace statelane::test {
namespace {

std::string random_text(Random& random, std::size_t size, std::size_t letters) {
  std::string text;
  while (text.size() < size) {
    if (!text.empty() && random.one_in(40)) {
      text += text.substr(random.below(text.size()), random.skewed(1, 400));
    } else {
      text += char('\n' + random.below(random.one_in(100) ? letters * letters : letters));
    }
  }
  return text.substr(0, size);
}

std::string all_bytes() {
  std::string text;
  for (int byte = 0; byte < 256; ++byte) text += char(byte);
  return text;
}

// A factor, an end, a factor with one byte changed, or two documents joined.
std::string random_string(Random& random, const std::vector<std::string>& texts,
                          std::size_t length) {
  const std::size_t document = random.below(texts.size());
  const std::string& text = texts[document];
  std::string string = text.substr(
      random.one_in(4) ? less_or_zero(text.size(), length) : random.below(text.size() + 1), length);
  if (string.empty() || random.one_in(8)) string += char(random.below(3));
  if (random.one_in(8)) string += texts[(document + 1) % texts.size()].substr(0, 2);
  if (random.one_in(5)) string[random.below(string.size())] = char('\n' + random.below(4));
  return string;
}

TEST(IndexQueries, EqualAPlainSearchOnRandomCollections) {
  for (const u64 seed : seeds(60)) {
    Random random(seed);
    const std::size_t letters = random.pick(std::array{1, 2, 2, 4, 26, 256});
    std::vector<std::string> texts;
    for (std::size_t left = random.between(1, 7); left > 0; --left) {
      if (random.one_in(5)) texts.push_back(texts.empty() ? "" : random.pick(texts));
      if (random.one_in(6)) texts.push_back(all_bytes());
      texts.push_back(random_text(random, random.one_in(6) ? 0 : random.skewed(1, 2000), letters));
    }
    Collection collection(texts);
    const u64 shard_bytes = random.one_in(2) ? 0 : random.between(50, 900);
    for (const IndexLayout layout : kLayouts) {
      collection.build({.layout = layout, .threads = 2, .shard_bytes = shard_bytes});
      const Index index(collection.output());
      for (int round = 0; round < 40; ++round) {
        ASSERT_TRUE(collection.agrees(index, random_string(random, texts, random.skewed(1, 60))))
            << "seed " << seed << ", layout " << int(layout);
      }
    }
  }
}

TEST(IndexQueries, FindEveryFactorAcrossTinyShards) {
  Collection collection({"ab\nab\n\nabb", "", "", "b", "ab\nab"});
  const std::string joined = "ab\nab\n\nabbbab\nab";
  for (const IndexLayout layout : kLayouts) {
    for (const u64 shard_bytes : {1, 2, 3, 7, 100}) {
      collection.build({.layout = layout, .shard_bytes = shard_bytes, .rebuild = true});
      const Index index(collection.output());
      for (std::size_t at = 0; at < joined.size(); ++at) {
        for (std::size_t size = 1; at + size <= joined.size(); ++size)
          ASSERT_TRUE(collection.agrees(index, joined.substr(at, size))) << shard_bytes;
      }
    }
  }
}

TEST(IndexQueries, NeverSpanDocumentsThatHoldEveryByte) {
  Collection collection({all_bytes(), all_bytes(), "", all_bytes()});
  for (const IndexLayout layout : kLayouts) {
    collection.build({.layout = layout});
    const Index index(collection.output());
    for (const char byte : all_bytes()) {
      for (const std::string& string : {std::string{byte}, std::string{'\xFF', byte},
                                        std::string{byte, '\0'}, std::string{'\xFF', byte, '\0'}})
        ASSERT_TRUE(collection.agrees(index, string));
    }
  }
}

TEST(IndexQueries, TakeStringsLongerThanASeam) {
  Random random(1);
  const std::string text = random_text(random, 9000, 4);
  Collection collection({text, std::string(5000, 'a'), text + text.substr(0, 5000)});
  for (const IndexLayout layout : kLayouts) {
    collection.build({.layout = layout, .shard_bytes = 2500});
    const Index index(collection.output());
    for (const std::size_t length : {1023, 1024, 1025, 2048, 3000, 9000}) {
      for (int round = 0; round < 8; ++round)
        ASSERT_TRUE(collection.agrees(index, random_string(random, collection.texts, length)));
      for (const std::size_t start :
           {2499 - length % 1024, 2501 - length % 1025, std::size_t{2499}})
        ASSERT_TRUE(collection.agrees(index, text.substr(start, length)));
    }
  }
}

TEST(IndexQueries, EqualAPlainSearchOnRealData) {
  SKIP_WITHOUT_SHARED("data/corpus");
  // Whole files would take half a minute; the benchmark checks their counts.
  constexpr std::size_t kBytes = 500'000;
  for (const char* name : {"text/en-books.txt", "mail/mail.mbox", "dna/ecoli.fna"}) {
    const MappedFile file(shared_path("data/corpus") / name);
    Collection collection({std::string(text_of(file.bytes()).substr(0, kBytes))});
    Random random(1);
    for (const IndexLayout layout : kLayouts) {
      collection.build({.layout = layout, .shard_bytes = kBytes * 3 / 4});
      const Index index(collection.output());
      for (int round = 0; round < 60; ++round) {
        ASSERT_TRUE(
            collection.agrees(index, random_string(random, collection.texts, random.skewed(4, 99))))
            << name;
      }
    }
  }
}

TEST(IndexQueries, StopWhenToldAndRefuseNonsense) {
  Collection collection({"aaaa"});
  collection.build({.shard_bytes = 2});
  const Index index(collection.output());
  int calls = 0;
  index.locate("a", [&](const Occurrence&) { return ++calls == 3 ? Next::stop : Next::proceed; });
  EXPECT_EQ(calls, 3);
  EXPECT_THROW((void)index.count(""), Error);
  EXPECT_THROW((void)index.path(1), Error);
}

// A state of the minimal automaton is a set of the offsets at which a factor ends. The compact one
// keeps those that are final or do not have exactly one transition.
std::pair<u64, u64> naive_size(const std::string& text, bool compact) {
  std::map<std::string, std::set<std::size_t>> ends;
  for (std::size_t end = 0; end <= text.size(); ++end) {
    for (std::size_t at = 0; at <= end; ++at) ends[text.substr(at, end - at)].insert(end);
  }
  std::set<std::set<std::size_t>> states;
  for (const auto& [factor, offsets] : ends) states.insert(offsets);
  std::pair<u64, u64> size;
  for (const std::set<std::size_t>& state : states) {
    std::set<char> next;
    for (const std::size_t end : state) {
      if (end < text.size()) next.insert(text[end]);
    }
    if (compact && next.size() == 1 && !state.contains(text.size())) continue;
    ++size.first;
    size.second += next.size();
  }
  return size;
}

TEST(IndexAutomata, AreMinimal) {
  for (const u64 seed : seeds(60)) {
    Random random(seed);
    Collection collection({random_text(random, random.between(1, 40), random.between(1, 4))});
    for (const IndexLayout layout : kLayouts) {
      collection.build({.layout = layout});
      const IndexStatistics size = Index(collection.output()).statistics();
      ASSERT_EQ(std::pair(size.states, size.transitions),
                naive_size(collection.texts[0], layout == IndexLayout::fast))
          << "seed " << seed;
    }
  }
}

TEST(IndexAutomata, AreOnlyReadForward) {
  Random random(2);
  Collection collection({random_text(random, 30'000, 5), std::string(900, 'a') + 'b'});
  for (const IndexLayout layout : kLayouts) {
    collection.build({.layout = layout});
    const indexing::Catalog catalog(collection.output());
    const indexing::Shard shard(catalog, 0);
    std::size_t reads = 0;
    for (int round = 0; round < 500; ++round) {
      indexing::Trail trail;
      const std::string string = random_string(random, collection.texts, random.skewed(1, 50));
      (void)shard.search(bytes_of(string), &trail);
      ASSERT_TRUE(std::is_sorted(trail.begin(), trail.end()));
      reads += trail.size();
    }
    EXPECT_GT(reads, 5000);
  }
}

}  // namespace
}  // namespace statelane::test
