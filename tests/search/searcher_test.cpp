// The public face of rule files and searches.
#include "statelane/search/searcher.h"

#include <gtest/gtest.h>

#include <fstream>
#include <nlohmann/json.hpp>
#include <sstream>

#include "cli/shell.h"
#include "inputs/expansion.h"
#include "inputs/memory.h"
#include "support/random.h"

namespace statelane::test {
namespace {

std::vector<Result> results_in(Searcher& searcher, std::string_view bytes) {
  std::vector<Result> results;
  searcher.search_bytes(bytes, [&](const Result& result) { results.push_back(result); });
  return results;
}

const std::string kExamples = STATELANE_EXAMPLES "/";

// The object that the manual says `scan --json` prints.
nlohmann::json object_of(const Result& result) {
  nlohmann::json object;
  const auto add = [&](const char* key, const auto& value) {
    if (value != std::decay_t<decltype(value)>()) object[key] = value;
  };
  add("path", result.path);
  add("part", result.part);
  add("message", result.message);
  add("packet", result.packet);
  add("time", result.time);
  add("source", result.source);
  add("destination", result.destination);
  add("record", result.record);
  add("rule", result.rule);
  add("line", result.line);
  add("column", result.column);
  if (result.strand != 0) object["strand"] = std::string(1, result.strand);
  if (result.start) object["start"] = *result.start;
  if (result.end) object["end"] = *result.end;
  if (result.distance) object["distance"] = *result.distance;
  for (const auto& field : result.fields) {
    std::visit([&](const auto& value) { object[field.first] = value; }, field.second);
  }
  if (result.line == 0) return object;
  object["text"] = result.text;
  object["groups"] = nlohmann::json::array();
  for (const auto& group : result.groups) {
    nlohmann::json& added = object["groups"].emplace_back();
    if (group) added = {{"start", group->start}, {"end", group->end}, {"text", group->text}};
  }
  return object;
}

class SearcherAndCommand : public Shell {};

TEST_F(SearcherAndCommand, GiveTheSameResults) {
  const std::vector<std::pair<std::string, std::string>> jobs{
      {kExamples + "demo/rules.txt", "demo/app.log"},
      {files.write("groups", "(GET|SSH)( /)?\n(?i)(fr)ee\nGA(AT)TC\n"), ""},
      {kExamples + "network/web.rules", "network/traffic.pcap"},
      {kExamples + "network/l7", "network/traffic.pcap"},
      {kExamples + "mail/my.cf", "mail/offer.eml"},
      {kExamples + "signatures/my.ndb", "signatures/www"},
      {files.write("near", "1:/GAATTC/{hamming_distance=1}\n"), "dna"}};
  for (const auto& [rules, input] : jobs) {
    const std::string path = kExamples + input;
    nlohmann::json printed;
    const std::string command = "statelane scan --json --groups -f " + rules + ' ';
    std::istringstream lines(run(command + path).out);
    for (std::string line; std::getline(lines, line);) {
      printed.push_back(nlohmann::json::parse(line));
    }
    nlohmann::json reported;
    Searcher(Rules::load({rules}), {.threads = 2, .groups = true})
        .search_paths({path}, [&](const Result& result) { reported.push_back(object_of(result)); });
    EXPECT_FALSE(printed.empty()) << rules;
    EXPECT_EQ(reported, printed) << rules;
  }
}

// The packets of the example capture, which is a little-endian pcap file with microseconds.
std::vector<PacketSearch::Packet> example_packets() {
  static const std::string content =
      (std::ostringstream() << std::ifstream(kExamples + "network/traffic.pcap").rdbuf()).str();
  std::vector<PacketSearch::Packet> packets;
  for (std::size_t at = 24; at < content.size(); at += 16 + packets.back().bytes.size()) {
    const auto header = load<std::array<u32, 4>>(&content[at]);
    packets.push_back({std::string_view(content).substr(at + 16, header[2]),
                       std::chrono::seconds(header[0]) + std::chrono::microseconds(header[1])});
  }
  return packets;
}

TEST(PacketSearch, ReportsWhatTheCaptureWouldAsEachPacketComes) {
  Searcher searcher(Rules::compile(
      {.patterns = {"GET"}, .paths = {kExamples + "network/web.rules", kExamples + "network/l7"}}));
  std::multiset<std::string> expected;
  searcher.search_paths({kExamples + "network/traffic.pcap"}, [&](Result result) {
    result.path = "-";
    expected.insert(object_of(result).dump());
  });
  ASSERT_EQ(expected.size(), 5U);

  u64 written = 0;
  std::multiset<std::string> reported;
  PacketSearch traffic =
      searcher.search_packets(PacketSearch::kEthernet, [&](const Result& result) {
        reported.insert(object_of(result).dump());
        EXPECT_EQ(result.packet, written) << result.rule;
      });
  for (const PacketSearch::Packet& packet : example_packets()) {
    ++written;
    EXPECT_EQ(traffic.write(packet), Next::proceed);
  }
  const SearchSummary summary = traffic.close();
  EXPECT_EQ(reported, expected);
  EXPECT_TRUE(summary.matched && !summary.had_trouble);
  EXPECT_THROW(traffic.write(example_packets()), Error);
}

// A TCP segment from 10.0.0.1:1024 to 10.0.0.2:7, as a raw IP packet.
std::string segment_at(u32 offset, std::string_view payload) {
  const auto big_endian = [](u64 number, int size) {
    std::string bytes;
    while (size-- > 0) bytes += static_cast<char>(number >> (8 * size));
    return bytes;
  };
  return big_endian(0x45000000 + 40 + payload.size(), 4) + big_endian(0x40060000, 8) +
         big_endian(0x0A0000010A000002, 8) + big_endian(0x04000007, 4) +
         big_endian(u64{offset + 1} << 32, 8) + big_endian(0x5018FFFF00000000, 8) +
         std::string(payload);
}

TEST(PacketSearch, GivesEachMatchOfAStreamOnceHoweverItIsCut) {
  const Rules rules = Rules::parse("ab\na+\nb.*?c\n(?s)c.{9}\nb$\n\\bc\n(a)\\1\n");
  for (const u64 seed : seeds(12)) {
    Random random(seed);
    std::string text;
    const std::size_t size = seed % 6 == 0 ? 300'000 : 400;
    while (text.size() < size) text.append(random.skewed(1, size / 100), "abc \n"[random.below(5)]);
    using Place = std::tuple<u64, u64, std::string, u64, u64>;
    std::multiset<Place> expected;
    std::multiset<Place> reported;
    const auto into = [](std::multiset<Place>& places) {
      return [&places](const Result& result) {
        places.emplace(*result.start, *result.end, result.rule, result.line, result.column);
      };
    };
    Searcher searcher(rules, {.raw = true});
    searcher.search_bytes(text, into(expected));
    PacketSearch traffic = searcher.search_packets(PacketSearch::kRawIp, into(reported));
    for (std::size_t at = 0; at < text.size();) {
      const std::string payload = text.substr(at, random.between(1, size / 10));
      traffic.write({segment_at(static_cast<u32>(at), payload)});
      at += payload.size();
    }
    EXPECT_GT(reported.size(), 0U) << seed;
    EXPECT_EQ(traffic.close().stats.parts, 1U);
    ASSERT_TRUE(reported == expected) << seed;
  }
}

TEST(PacketSearch, GivesAnAlertLateInALongStreamAtOnce) {
  std::vector<u64> packets;
  PacketSearch traffic =
      Searcher(Rules::parse(R"(alert tcp any any -> any 7 (content:"evil"; sid:1;))"))
          .search_packets(PacketSearch::kRawIp,
                          [&](const Result& result) { packets.push_back(result.packet); });
  for (u32 i = 0; i <= 20; ++i) traffic.write({segment_at(4 * i, i == 20 ? "evil" : "good")});
  EXPECT_EQ(packets, std::vector<u64>{21});
  EXPECT_FALSE(traffic.close().had_trouble);
  EXPECT_EQ(packets.size(), 1U);
}

TEST(PacketSearch, EndsWhenTheCallbackStopsOrThrows) {
  const Searcher searcher(Rules::load({kExamples + "network/web.rules", kExamples + "network/l7"}));
  int calls = 0;
  PacketSearch stopped = searcher.search_packets(PacketSearch::kEthernet, [&](const Result&) {
    ++calls;
    return Next::stop;
  });
  EXPECT_EQ(stopped.write(example_packets()), Next::stop);
  EXPECT_TRUE(stopped.close().matched);
  EXPECT_EQ(calls, 1);

  PacketSearch thrown = searcher.search_packets(
      PacketSearch::kEthernet, [](const Result&) { throw std::logic_error("full"); });
  EXPECT_THROW(thrown.write(example_packets()), std::logic_error);
  EXPECT_THROW(thrown.write({std::string(300'000, 'x')}), Error);
  EXPECT_THROW(thrown.write({"x", std::chrono::seconds(-1)}), Error);
  EXPECT_THROW(static_cast<void>(Searcher(Rules::load({kExamples + "mail/my.cf"}))
                                     .search_packets(PacketSearch::kRawIp, [](const Result&) {})),
               Error);
}

TEST(Searcher, SaysWhatAnInterruptionLeftUnread) {
  Scratch files;
  const std::vector<std::string> paths{
      files.write("a", "key" + std::string(3'000'000, ' ') + "key"), files.write("b", "key"),
      files.write("c", "key")};
  Searcher searcher(Rules::parse("key"), {.threads = 1});
  int calls = 0;
  const SearchSummary summary = searcher.search_paths(paths, [&](const Result&) {
    ++calls;
    searcher.interrupt();
  });
  EXPECT_EQ(calls, 1);
  ASSERT_EQ(summary.troubles.size(), 2U);
  EXPECT_TRUE(summary.troubles[1].starts_with(paths[1] + ": not scanned, nor any later input"));
  EXPECT_LT(summary.stats.bytes, 1'000'000U);
  EXPECT_EQ(searcher.search_paths(paths, [](const Result&) {}).stats.files, 3U);
}

TEST(Searcher, CountsEachSearchByItself) {
  Searcher searcher(Rules::parse("1:/a/\n2:/z/\n1:/b+/\n"), {.goal = SearchGoal::counts});
  for (int round = 0; round < 2; ++round) {
    const SearchSummary summary = searcher.search_bytes("a bb a", [](const Result&) { FAIL(); });
    ASSERT_EQ(summary.counts.size(), 1U);
    EXPECT_EQ(std::tie(summary.counts[0].rule, summary.counts[0].matches), std::tuple("1", 3U));
  }
}

TEST(Searcher, ReadsRulesAndInputsFromMemory) {
  const Rules rules = Rules::parse("\xEF\xBB\xBFkey\\d+\r\nb)\r\n", {.ignore_case = true});
  EXPECT_EQ(rules.size(), 1U);
  ASSERT_EQ(rules.faults().size(), 1U);
  EXPECT_EQ(rules.faults()[0].line, 2U);
  EXPECT_EQ(rules.faults()[0].column, 2U);

  Searcher searcher(rules);
  const std::vector<Result> results = results_in(searcher, "a\n KEY12 key3");
  ASSERT_EQ(results.size(), 2U);
  const Result& first = results[0];
  EXPECT_EQ(std::tie(first.path, first.rule, first.text), std::tuple("-", "key\\d+", "KEY12"));
  EXPECT_EQ(std::tie(first.start, first.end, first.line, first.column), std::tuple(3U, 8U, 2U, 2U));
  EXPECT_TRUE(results_in(searcher, "none").empty());
}

TEST(Searcher, ReportsAnInputThatIsMissing) {
  Scratch files;
  Searcher searcher(Rules::load({files.write("rules", "key")}), {.threads = 2});
  const SearchSummary summary =
      searcher.search_paths({files.path("absent"), files.path("rules")}, [](const Result&) {});
  EXPECT_TRUE(summary.matched);
  ASSERT_EQ(summary.troubles.size(), 1U);
  EXPECT_TRUE(summary.troubles[0].starts_with(files.path("absent")));
  EXPECT_THROW(Searcher(Rules::parse("(")), Error);
}

TEST(Searcher, IsUsableAfterACallbackStopsOrThrows) {
  std::string text;
  while (text.size() < 1'000'000) text += "key" + std::string(997, ' ');
  Searcher searcher(Rules::parse("key +"), {.threads = 3});
  int calls = 0;
  searcher.search_bytes(text,
                        [&](const Result&) { return ++calls < 400 ? Next::proceed : Next::stop; });
  EXPECT_EQ(calls, 400);
  EXPECT_THROW(searcher.search_bytes(text, [&](const Result&) { results_in(searcher, ""); }),
               Error);
  EXPECT_EQ(results_in(searcher, text).size(), 1000U);
}

TEST(Expansion, EndsAMemberPastTheAllowance) {
  inputs::Expansion expansion(1);
  inputs::Member member;
  for (u64 i = 0; i < inputs::Expansion::kAllowance / inputs::Expansion::kMemberCost; ++i) {
    expansion.meter(member);
  }
  EXPECT_FALSE(expansion.exceeded());
  member.reader = std::make_unique<inputs::StringReader>("more");
  expansion.meter(member);
  std::array<u8, 4> buffer{};
  EXPECT_THROW(static_cast<void>(member.reader->read(buffer)), Error);
}

}  // namespace
}  // namespace statelane::test
