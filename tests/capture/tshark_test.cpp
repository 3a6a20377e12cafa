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
using Paths = std::vector<std::filesystem::path>;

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

Followed follow(const Paths& paths, std::size_t streams) {
  std::string command = "mergecap -a -w -";
  for (const auto& path : paths) command += " '" + path.string() + "'";
  // sFlow's samples would count as streams. The other two only take time.
  command += " | tshark -n -q -r -";
  for (const char* name : {"sflow", "tls", "http"})
    command.append(" --disable-protocol ").append(name);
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

// Captures that tshark reads as one.
struct Batch {
  Paths paths;
  std::vector<Decoded::Talk> talks;

  [[nodiscard]] bool shares_a_client(const Decoded& other) const {
    return std::find_first_of(talks.begin(), talks.end(), other.talks.begin(), other.talks.end(),
                              [](const Decoded::Talk& a, const Decoded::Talk& b) {
                                return a.flow.client == b.flow.client;
                              }) != talks.end();
  }
};

// tshark is slow to start, and then tries every stream on every packet. So small captures share a
// run where they can, and large ones have their own.
std::vector<Batch> batches_in(const std::filesystem::path& folder) {
  Paths paths(std::filesystem::directory_iterator(folder), {});
  std::sort(paths.begin(), paths.end());
  std::vector<Batch> batches(1);
  for (const auto& path : paths) {
    Decoded decoded(text_of(MappedFile(path).bytes()));
    EXPECT_EQ(decoded.summary.troubles, Texts{}) << path;
    const bool alone = file_size(path) > 200'000 || batches.front().shares_a_client(decoded);
    Batch& batch = alone ? batches.emplace_back() : batches.front();
    batch.paths.push_back(path);
    for (Decoded::Talk& talk : decoded.talks) {
      if (talk.flow.protocol == capture::kTcp) batch.talks.push_back(std::move(talk));
    }
  }
  return batches;
}

// tshark drops what follows a gap that is never acknowledged. All before that has to be equal.
void compare(const Batch& batch) {
  SCOPED_TRACE(batch.paths.at(0).filename());
  Followed theirs = follow(batch.paths, batch.talks.size() + 1);
  for (const Decoded::Talk& talk : batch.talks) {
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
  const std::vector<Batch> batches = batches_in(shared_path("data/corpus/pcap"));
  ASSERT_FALSE(batches.front().talks.empty());
  const auto every_other = [&](std::size_t index) {
    for (; index < batches.size(); index += 2) compare(batches[index]);
  };
  auto odd = std::async(std::launch::async, every_other, 1);
  every_other(0);
  odd.get();
}

}  // namespace
}  // namespace statelane::test
