// Pipes that stay open, signals, and files that change while the command uses them.
#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <fstream>
#include <sstream>

#include "shell.h"

namespace statelane::test {
namespace {

const std::string kNetwork = STATELANE_DEMO "/../network/";

std::string example_capture() {
  std::ostringstream content;
  content << std::ifstream(kNetwork + "traffic.pcap").rdbuf();
  return content.str();
}

// `statelane scan`, with pipes for its standard input and output.
class RunningScan {
 public:
  explicit RunningScan(std::vector<std::string> words) {
    words.insert(words.begin(), {STATELANE_COMMAND, "scan"});
    std::vector<char*> arguments;
    arguments.reserve(words.size() + 1);
    for (std::string& word : words) arguments.push_back(word.data());
    arguments.push_back(nullptr);
    std::array<int, 2> in{};
    std::array<int, 2> out{};
    if (pipe2(in.data(), O_CLOEXEC) != 0 || pipe2(out.data(), O_CLOEXEC) != 0) std::abort();
    process_ = fork();
    if (process_ == 0) {
      dup2(in[0], STDIN_FILENO);
      dup2(out[1], STDOUT_FILENO);
      std::signal(SIGINT, SIG_DFL);
      execv(arguments[0], arguments.data());
      _exit(127);
    }
    close(in[0]);
    close(out[1]);
    input_ = in[1];
    output_ = out[0];
  }
  RunningScan(const RunningScan&) = delete;
  RunningScan& operator=(const RunningScan&) = delete;
  ~RunningScan() {
    close(input_);
    close(output_);
    if (process_ != 0) waitpid(process_, nullptr, 0);
  }

  void write(std::string_view bytes) const {
    ASSERT_EQ(::write(input_, bytes.data(), bytes.size()), std::ssize(bytes));
  }

  // Gives up after a time that only a fault needs.
  [[nodiscard]] std::string read_lines(int count) const {
    std::string text;
    pollfd request{output_, POLLIN, 0};
    for (char byte = 0;
         count > 0 && poll(&request, 1, 60'000) > 0 && read(output_, &byte, 1) == 1;) {
      text += byte;
      count -= byte == '\n' ? 1 : 0;
    }
    return text;
  }

  void send(int signal) const { kill(process_, signal); }

  // As a shell shows it.
  int status() {
    int status = 0;
    waitpid(std::exchange(process_, 0), &status, 0);
    return WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
  }

 private:
  pid_t process_ = 0;
  int input_ = -1;
  int output_ = -1;
};

class Live : public Shell {};

TEST_F(Live, EveryKindOfRuleReportsWhileTheCaptureGoesOn) {
  const std::string rules = "-e GET -f " + kNetwork + "web.rules -f " + kNetwork + "l7";
  const std::string expected =
      run("statelane scan " + rules + " - <" + kNetwork + "traffic.pcap").out;
  ASSERT_EQ(std::ranges::count(expected, '\n'), 5);
  const RunningScan scan({"-e", "GET", "-f", kNetwork + "web.rules", "-f", kNetwork + "l7"});
  scan.write(example_capture());
  EXPECT_EQ(scan.read_lines(5), expected);
}

TEST_F(Live, APatternIsReportedWhileItsStreamIsOpen) {
  // The fourth packet has the request. The pause falls within the record of the fifth.
  const std::string capture = example_capture();
  const std::size_t pause = capture.find("\r\n\r\n") + 10;
  RunningScan scan({"-e", "GET|SSH"});
  scan.write(capture.substr(0, pause));
  EXPECT_TRUE(scan.read_lines(1).starts_with("-[packet 4, TCP stream,"));
  scan.write(capture.substr(pause));
  const std::string rest = scan.read_lines(2);
  scan.send(SIGTERM);
  EXPECT_EQ((rest + scan.read_lines(9)).find("GET|SSH: GET"), std::string::npos);
  EXPECT_EQ(std::ranges::count(rest, '\n'), 2);
}

TEST_F(Live, OneMatchEndsAQuietScanOfACapture) {
  RunningScan scan({"-l", "-e", "GET", "-f", kNetwork + "web.rules"});
  scan.write(example_capture());
  EXPECT_EQ(scan.read_lines(2), "-\n");
  EXPECT_EQ(scan.status(), 0);
}

TEST_F(Live, TwoFormatsBothReadAllOfACompressedCapture) {
  // The packets of interest come after the first bytes, which are always kept.
  const std::string capture = example_capture();
  const std::string filler =
      std::string(8, '\0') + std::string("\0\x80\0\0\0\x80\0\0", 8) + std::string(0x8000, '\0');
  files.write("a.pcap", capture.substr(0, 24) + filler + capture.substr(24));
  const std::string scan = "statelane scan -c -f " + kNetwork + "web.rules -f " + kNetwork + "l7 ";
  const Outcome packed = run("gzip -k a.pcap; " + scan + "a.pcap.gz");
  EXPECT_EQ(packed.out, "1000001\t1\n1000002\t1\nhttp\t1\nssh\t1\n");
  EXPECT_EQ(packed.status, 0);
}

TEST_F(Live, ASignalFinishesWhatWasRead) {
  for (const int signal : {SIGINT, SIGTERM}) {
    RunningScan scan({"-e", R"(key=\d+)"});
    scan.write("key=1\nkey=23");
    ASSERT_EQ(scan.read_lines(1), "-:1:1: key=\\d+: key=1\n");
    scan.send(signal);
    EXPECT_EQ(scan.read_lines(2), "-:2:1: key=\\d+: key=23\n");
    EXPECT_EQ(scan.status(), 128 + signal);
  }
}

TEST_F(Live, ADatabaseMayBeOverwrittenDuringAScan) {
  ASSERT_EQ(run("statelane compile -e 'old\\d' -e 'ke+y' -o a.db").status, 0);
  const RunningScan scan({"-d", files.path("a.db")});
  scan.write("old1\n");
  ASSERT_EQ(scan.read_lines(1), "-:1:1: old\\d: old1\n");
  ASSERT_EQ(run("statelane compile -e new -e other -o b.db && cp b.db a.db").status, 0);
  scan.write("new keey\n");
  EXPECT_EQ(scan.read_lines(1), "-:2:5: ke+y: keey\n");
}

TEST_F(Live, NoCommandWritesOverItsInput) {
  files.write("d/r", "abc\n");
  files.write("sample", "abc\n");
  for (const char* line :
       {"compile -f d/r -o d/r", "compile -f d -o ./d/r", "compile -f - -o d/r <d/r",
        "compile -e a --train d/r -o d/r", "generate c -f d/r -o d/r",
        "generate att -f d/r -o link", "generate dot --mnfau -f d/r -o d/r",
        "generate c -e abc --train d/r -o d/r", "tune -f d/r --save-order d/r sample",
        "tune -e abc --save-order d/r d/r"}) {
    EXPECT_TRUE(refuses(std::string("ln -sf d/r link; statelane ") + line, "would overwrite"))
        << line;
    EXPECT_EQ(files.read("d/r"), "abc\n") << line;
  }
}

}  // namespace
}  // namespace statelane::test
