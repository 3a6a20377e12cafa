// The shared captures' TCP streams, against those that tshark follows.
#include <cstdio>
#include <future>
#include <map>
#include <sstream>

#include "capture/decoded.h"
#include "support/files.h"
#include "support/shared.h"

namespace statelane::test {
namespace {

// For "source > destination", the streams that have any bytes, in the order of their connections.
using Followed = std::map<std::string, Texts>;

std::string output_of(const std::string& command) {
  std::string output;
  FILE* pipe = popen(command.c_str(), "r");
  if (pipe == nullptr) return output;
  std::array<char, 1 << 16> buffer{};
  while (const std::size_t count = fread(buffer.data(), 1, buffer.size(), pipe)) {
    output.append(buffer.data(), count);
  }
  pclose(pipe);
  return output;
}

std::string from_hex(std::string_view line) {
  std::string bytes(line.size() / 2, 0);
  const auto digit = [](char hex) { return hex <= '9' ? hex - '0' : hex - 'a' + 10; };
  const char* hex = line.data();
  for (char& byte : bytes) {
    byte = static_cast<char>(digit(hex[0]) * 16 + digit(hex[1]));
    hex += 2;
  }
  return bytes.find(" bytes missing in capture file]") == std::string::npos ? bytes : "";
}

Followed follow(const std::string& path, std::size_t streams) {
  std::string command =
      "tshark -n -q --disable-protocol tls --disable-protocol http -r '" + path + "'";
  // It prints the last that is asked for first.
  while (streams-- > 0) command += " -z follow,tcp,raw," + std::to_string(streams);
  std::istringstream output(output_of(command + " 2>/dev/null"));
  Followed followed;
  std::array<std::string, 2> nodes, bytes;
  for (std::string line; std::getline(output, line);) {
    if (line.starts_with("Node ")) {
      nodes.at(line[5] - '0') = line.substr(8);
    } else if (line.starts_with("=")) {
      for (std::size_t side = 0; side < 2; ++side) {
        if (!bytes[side].empty())
          followed[nodes[side] + " > " + nodes[1 - side]].push_back(bytes[side]);
      }
      bytes = {};
    } else if (!line.starts_with("F")) {
      const std::size_t side = line.starts_with('\t') ? 1 : 0;
      bytes[side] += from_hex(std::string_view(line).substr(side));
    }
  }
  return followed;
}

// tshark drops what follows a gap that is never acknowledged. All before that has to be equal.
void compare(const std::filesystem::path& path) {
  SCOPED_TRACE(path.filename());
  const Decoded decoded(text_of(MappedFile(path).bytes()));
  EXPECT_EQ(decoded.summary.troubles, Texts{});
  const auto connections =
      std::count_if(decoded.talks.begin(), decoded.talks.end(),
                    [](const auto& talk) { return talk.flow.protocol == capture::kTcp; });
  Followed theirs = follow(path, connections + 1);
  for (const Decoded::Talk& talk : decoded.talks) {
    for (std::size_t side = 0; side < 2; ++side) {
      if (talk.bytes[side].empty()) continue;
      const auto direction = static_cast<capture::Direction>(side);
      const std::string key = to_string(talk.flow.source(direction)) + " > " +
                              to_string(talk.flow.destination(direction));
      std::string expected;
      if (Texts& streams = theirs[key]; !streams.empty()) {
        expected = streams.front();
        streams.erase(streams.begin());
      }
      const std::string& ours = talk.bytes[side];
      EXPECT_TRUE(ours == expected ||
                  (ours.starts_with(expected) && talk.gaps[side].contains(expected.size())))
          << key << ": " << ours.size() << " bytes against tshark's " << expected.size();
    }
  }
  for (const auto& [key, streams] : theirs) EXPECT_TRUE(streams.empty()) << key << " is missing";
}

TEST(Tshark, FollowsTheSameStreams) {
  SKIP_WITHOUT_SHARED("data/corpus/pcap");
  if (output_of("command -v tshark").empty()) GTEST_SKIP() << "tshark is not installed";
  const std::vector<std::filesystem::path> paths(
      std::filesystem::directory_iterator(shared_path("data/corpus/pcap")), {});
  ASSERT_FALSE(paths.empty());
  // Most of the time is tshark's start.
  const auto every_other = [&](std::size_t index) {
    for (; index < paths.size(); index += 2) compare(paths[index]);
  };
  auto odd = std::async(std::launch::async, every_other, 1);
  every_other(0);
  odd.get();
}

}  // namespace
}  // namespace statelane::test
