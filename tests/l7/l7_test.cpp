#include <gtest/gtest.h>
#include <regex.h>

#include <map>

#include "inputs/capture/capture.h"
#include "rules/l7/format.h"
#include "rules/lines.h"
#include "statelane/error.h"
#include "support/capture_writer.h"
#include "support/files.h"
#include "support/shared.h"
#include "support/verdicts.h"

namespace statelane::test {
namespace {

using namespace std::string_literals;
using Names = std::vector<std::string>;
using rules::l7::kFormat;
namespace capture = inputs::capture;

// The two sides take turns.
std::string datagrams(const Names& payloads) {
  CaptureWriter writer;
  Host from{"10.0.0.1", 40000}, to{"10.0.0.2", 7};
  for (const std::string& payload : payloads) {
    writer.udp(from, to, payload);
    std::swap(from, to);
  }
  return writer.pcap();
}

TEST(L7, PatternsFollowTheKernelModule) {
  const std::vector<std::array<std::string, 3>> cases{
      // A pattern, a hit and a near miss.
      {"^Hello$", "hELLO", "hello\n"},   {"^a.b", "a\nb", "a\0b"s},   {"^ab", "\0a\0b"s, "xab"},
      {R"(\x41\xC9)", "a\xC9", "a\xE9"}, {"a{2}", "a{2}", "aa"},      {R"(\d\.)", "d.", "1."},
      {R"(^[\-_]$)", "]", "-"},          {"^[]a-]+$", "]-A", "b"},    {"^[^]x]", "y", "]"},
      {"^[a-c-e]$", "d", "-"},           {R"(^[\x01-Z]$)", "_", "{"}, {"[[:digit:]]", "d]", "1"},
      {"x(a|^b|)c", "xc", "xbc"},        {"end ", "end ", "end"}};
  for (const auto& [pattern, hit, miss] : cases) {
    Judged judged(kFormat, {"p\n" + pattern});
    EXPECT_TRUE(judged.diagnostics.empty()) << pattern;
    EXPECT_EQ(judged.run(datagrams({hit})), Names{"p"}) << pattern;
    EXPECT_EQ(judged.run(datagrams({miss})), Names{}) << pattern;
  }
}

TEST(L7, TheFirstMatchSettlesAConnection) {
  Judged judged(kFormat, {"late\nthree\n", "both\n^onetwo$\n", "other\ntwo\n"});
  ASSERT_EQ(judged.run(datagrams({"one", "two", "three"})), Names{"both"});
  EXPECT_EQ(judged.verdicts[0].location.text(), "packet 2, 10.0.0.1:40000 > 10.0.0.2:7");
  EXPECT_EQ(judged.verdicts[0].text, "udp connection (also matches other)");
  EXPECT_EQ(judged.run(datagrams({"three"}) + "cut"), Names{"late"});
  EXPECT_EQ(judged.troubles, Names{"the capture is truncated after packet 1"});
}

TEST(L7, PatternsThatCallThemselvesWideYield) {
  Judged judged(kFormat, {"# Pattern attributes: poor overmatch\nany\n.\n"
                          "# Pattern attributes: great superset\nweb\n^get\n"
                          "# no overmatch\nvideo\nmp4\n"});
  EXPECT_EQ(judged.run(datagrams({"get a.mp4"})), Names{"video"});
  EXPECT_EQ(judged.run(datagrams({"get a"})), Names{"web"});
  EXPECT_EQ(judged.run(datagrams({"put a"})), Names{"any"});
}

TEST(L7, OnlyTheWindowCounts) {
  const Names files{"unknown\n.\n", "unset\n.\n", "p\nhit\n"};
  const auto after_packets = [](std::size_t count) {
    CaptureWriter writer;
    TcpTalk(writer)
        .open()
        .send(Side::client, std::string(count - 3, '-'), {1})
        .send(Side::server, "hit");
    return writer.pcap();
  };
  Judged judged(kFormat, files);
  EXPECT_EQ(judged.run(after_packets(9)), Names{"p"});
  EXPECT_EQ(judged.run(after_packets(10)), Names{"unknown"});
  EXPECT_EQ(judged.run(datagrams({std::string(2044, '-'), "hit"})), Names{"p"});
  EXPECT_EQ(judged.run(datagrams({std::string(2045, '-'), "hit"})), Names{"unset"});
  EXPECT_EQ(Judged(kFormat, files, {{"L7_PACKETS", "11"}}).run(after_packets(10)), Names{"p"});
  EXPECT_EQ(Judged(kFormat, files, {{"L7_BYTES", "3"}}).run(datagrams({"hit"})), Names{"unset"});
  EXPECT_THROW(Judged(kFormat, files, {{"L7_PACKETS", "ten"}}), Error);
}

TEST(L7, FaultsNameTheirPlaceAndTheRestRun) {
  Judged judged(
      kFormat,
      {"a\n\\x41(b\n", "b\nx[b-a]\n", "c\na**\n", "d\na\\x00\n", "e\n", "# none\n", "f\nx\\x2ey\n",
       "\xEF\xBB\xBF# caf\xE9\r\n\r\ngood\r\n^ok$\r\nuserspace flags=REG_NOSUB"});
  Names told;
  for (const rules::Diagnostic& each : judged.diagnostics) {
    told.push_back(std::to_string(each.line) + ':' + std::to_string(each.column) + ' ' +
                   each.cause);
  }
  EXPECT_EQ(told,
            (Names{"2:5 this ( is not closed", "2:4 the range runs backward in lower case",
                   "2:3 there is nothing to repeat",
                   "2:2 a zero byte cannot match: l7-filter removes them",
                   "1:1 no pattern follows the protocol's name", "1:1 the file names no protocol",
                   "2:2 l7-filter takes this byte as an operator, though it is written in hex"}));
  EXPECT_EQ(judged.run(datagrams({"ok"})), Names{"good"});
  EXPECT_EQ(judged.run(datagrams({"x-y"})), Names{"f"});
}

TEST(L7, PlainListsAreNotTaken) {
  EXPECT_TRUE(kFormat.detect("# VNC - Virtual Network Computing\nvnc\n^rfb\n"));
  EXPECT_TRUE(kFormat.detect("# Pattern attributes: good\nvnc\n^rfb\n"));
  EXPECT_FALSE(kFormat.detect("error\nwarn.*\n"));
  EXPECT_FALSE(kFormat.detect("# my list\nerror\nwarn.*\n"));
}

// Classifies by trying each pattern in turn with the C library's matcher, whose extended syntax
// reads the published patterns as l7-filter does.
class Reference final : public capture::Listener {
 public:
  explicit Reference(const Names& files) {
    for (const std::string& file : files) {
      Names entries;
      rules::Lines lines(file);
      while (const auto line = lines.next()) {
        if (!line->text.starts_with('#')) entries.emplace_back(line->text);
      }
      if (entries[0] == "unknown" || entries[0] == "unset") continue;
      std::string text = entries[1];
      for (std::size_t at = 0; (at = text.find("\\x", at)) != std::string::npos; ++at) {
        text.replace(at, 4, 1, static_cast<char>(std::stoi(text.substr(at + 2, 2), nullptr, 16)));
      }
      std::transform(text.begin(), text.end(), text.begin(), to_lower);
      EXPECT_EQ(regcomp(&patterns_[entries[0]], text.c_str(), REG_EXTENDED | REG_NOSUB), 0);
      std::string attributes = file.substr(std::min(file.find("attributes:"), file.size()));
      attributes.resize(std::min(attributes.find('\n'), attributes.size()));
      const auto says = [&](const char* word) {
        return attributes.find(word) != std::string::npos;
      };
      order_.emplace(says("overmatch") ? 2 : int{says("superset")}, entries[0]);
    }
  }
  Reference(const Reference&) = delete;
  Reference& operator=(const Reference&) = delete;
  ~Reference() override {
    for (auto& [name, pattern] : patterns_) regfree(&pattern);
  }

  std::map<u64, std::string> by_packet;

 private:
  void on_flow_start(const capture::Flow& flow) override { data_[flow.number].clear(); }
  void on_packet(const capture::Flow* flow, const capture::Packet& packet) override {
    if (!packet.has_transport || flow->packets > 10 || !data_.contains(flow->number)) return;
    std::string& data = data_[flow->number];
    const std::size_t before = data.size();
    for (std::size_t at = 0; at < packet.payload.size() && before + at < 2047; ++at) {
      if (packet.payload[at] != 0) data += static_cast<char>(to_lower(packet.payload[at]));
    }
    if (data.size() == before) return;
    for (const auto& [width, name] : order_) {
      if (regexec(&patterns_[name], data.c_str(), 0, nullptr, 0) != 0) continue;
      by_packet[packet.stamp.packet] = name;
      data_.erase(flow->number);
      return;
    }
  }

  std::multimap<int, std::string> order_;
  std::map<std::string, regex_t> patterns_;
  std::map<u64, std::string> data_;
};

Names files_in(std::string_view folder) {
  std::vector<std::filesystem::path> paths(std::filesystem::directory_iterator(shared_path(folder)),
                                           {});
  std::sort(paths.begin(), paths.end());
  Names files;
  for (const auto& path : paths) files.emplace_back(text_of(MappedFile(path).bytes()));
  return files;
}

TEST(L7, PublishedPatternsClassifyAsEachDoesAlone) {
  SKIP_WITHOUT_SHARED("data/rules/l7-filter");
  const Names files = files_in("data/rules/l7-filter");
  for (const std::string& file : files) EXPECT_TRUE(kFormat.detect(file)) << file.substr(0, 60);
  Judged judged(kFormat, files);
  EXPECT_EQ(judged.program->size(), files.size());
  for (const auto& each : judged.diagnostics) ADD_FAILURE() << each.text << ": " << each.cause;

  Reference reference(files);
  std::size_t classified = 0;
  for (const std::string& file : files_in("data/corpus/pcap")) {
    inputs::BytesReader reader(bytes_of(file));
    reference.by_packet.clear();
    EXPECT_EQ(capture::decode(reader, reference).troubles, Names{});
    judged.run(file);
    std::map<u64, std::string> by_packet;
    for (const KeptVerdict& each : judged.verdicts) {
      if (each.rule != "unknown" && each.rule != "unset")
        by_packet[each.location.packet] = each.rule;
    }
    EXPECT_EQ(by_packet, reference.by_packet);
    classified += by_packet.size();
  }
  EXPECT_GT(classified, 1000U);
}

}  // namespace
}  // namespace statelane::test
