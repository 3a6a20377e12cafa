// Snort rules on captures: the time to load them, the speed of a scan, and its memory.
#include <algorithm>
#include <stdexcept>

#include "bench/support/clock.h"
#include "bench/support/memory.h"
#include "bench/support/product.h"
#include "inputs/capture/capture.h"
#include "inputs/capture/frames.h"
#include "inputs/memory.h"
#include "rules/snort/format.h"

namespace statelane::bench {
namespace {

constexpr int kRuns = 3;

// Keeps a count and a hash of the alerts, so that its own memory is flat.
class Tally final : public rules::Verdicts {
 public:
  void add(const rules::Verdict& verdict) override {
    ++alerts;
    hash = (hash + verdict.rule + (verdict.location.packet << 32)) * kGoldenRatio;
  }
  void conclude(std::string_view /*text*/, std::span<const rules::Field> /*fields*/) override {}
  void trouble(std::string_view /*cause*/) override {}
  void warning(std::string_view /*cause*/) override {}
  void flush() override {}
  [[nodiscard]] bool done() const override { return false; }
  [[nodiscard]] bool wants_alerts() const override { return false; }

  u64 alerts = 0, hash = 0;
};

struct Loaded {
  std::unique_ptr<rules::Program> program;
  std::unique_ptr<rules::Judge> judge;
  std::size_t left_out = 0;
  double seconds = 0;
};

Loaded load_set(const Folders& folders, const std::string& name) {
  const Stopwatch watch;
  rules::RuleList list;
  const u32 source = list.add_source({name, read_file(folders.shared / "data/rules" / name)});
  Loaded loaded{rules::snort::kFormat.load({&source, 1}, {}, list)};
  loaded.judge = loaded.program->judge();
  loaded.left_out = list.diagnostics().size();
  loaded.seconds = watch.seconds();
  return loaded;
}

std::vector<std::string> read_captures(const Folders& folders) {
  const std::filesystem::directory_iterator entries(folders.shared / "data/corpus/pcap");
  std::vector<Path> paths(begin(entries), end(entries));
  std::sort(paths.begin(), paths.end());
  std::vector<std::string> captures(paths.size());
  std::transform(paths.begin(), paths.end(), captures.begin(), read_file);
  return captures;
}

// In MB/s of the files.
template <class Scan>
double speed_of(const std::vector<std::string>& captures, Scan scan) {
  const Stopwatch watch;
  double size = 0;
  for (const std::string& capture : captures) {
    inputs::BytesReader reader(bytes_of(capture));
    scan(reader);
    size += static_cast<double>(capture.size());
  }
  return size / kMega / watch.seconds();
}

double speed_of(const std::vector<std::string>& captures, rules::Judge& judge, Tally& tally) {
  return speed_of(captures, [&](inputs::Reader& reader) { judge.judge({{}, &reader}, tally); });
}

Table measure_sets(const Folders& folders) {
  const std::vector<std::string> captures = read_captures(folders);
  Table table{{"Rule set", 22}, "Rules",  "Evaluated",        "%",     "Load, s",
              "MB/s",           "Alerts", "Each alone, MB/s", "Ratio", "No rules, MB/s"};
  for (const char* name : {"snort2-community.rules", "snort3-community.rules", "et-open.rules"}) {
    Loaded loaded;
    Tally fast, slow;
    std::vector<double> loads, speeds, decodings;
    for (int run = 0; run < kRuns; ++run) {
      // Each run has a new judge, which has learned nothing and compiled no expression yet.
      loaded.judge.reset();
      loaded = load_set(folders, name);
      loads.push_back(loaded.seconds);
      fast = {};
      speeds.push_back(speed_of(captures, *loaded.judge, fast));
      decodings.push_back(speed_of(captures, [](inputs::Reader& reader) {
        inputs::capture::Listener idle;
        std::ignore = inputs::capture::decode(reader, idle);
      }));
    }
    const double alone = speed_of(captures, *rules::snort::exhaustive_judge(*loaded.program), slow);
    if (fast.hash != slow.hash) throw std::runtime_error("triggers change the alerts");
    const std::size_t evaluated = loaded.program->size(), all = evaluated + loaded.left_out;
    table.add({name, all, evaluated, 100.0 * evaluated / all, median(loads), median(speeds),
               fast.alerts, alone, median(speeds) / alone, median(decodings)});
  }
  return table;
}

// A pcap file that holds an Ethernet capture many times, each an hour later between other hosts.
class Repeater final : public inputs::Reader {
 public:
  Repeater(const std::string& capture, u32 copies) : capture_(capture), copies_(copies) {
    for (const u32 word : {0xA1B2C3D4U, 0x40002U, 0U, 0U, 0x40000U, 1U}) append(word);
  }

  [[nodiscard]] std::size_t read(std::span<u8> into) override {
    if (taken_ == ready_.size() && copy_ < copies_) make_copy();
    const std::size_t count = std::min(into.size(), ready_.size() - taken_);
    std::copy_n(ready_.begin() + taken_, count, into.begin());
    taken_ += count;
    size += count;
    return count;
  }
  [[nodiscard]] bool wait(std::chrono::milliseconds /*patience*/) override { return true; }

  std::size_t size = 0;

 private:
  void append(u64 word) {
    for (int shift = 0; shift < 32; shift += 8) ready_ += static_cast<char>(word >> shift);
  }

  void make_copy() {
    constexpr std::size_t kType = 12, kSource = 26, kDestination = 30, kHeaders = 34;
    ready_.clear();
    taken_ = 0;
    inputs::BytesReader reader(bytes_of(capture_));
    inputs::capture::FrameReader frames(reader, [] {});
    for (inputs::capture::Frame frame; frames.next(frame);) {
      append(frame.stamp.time.seconds + u64{3600} * copy_);
      append(frame.stamp.time.nanoseconds / 1000);
      append(frame.bytes.size());
      append(frame.bytes.size());
      const std::size_t start = ready_.size();
      ready_ += text_of(frame.bytes);
      if (frame.bytes.size() < kHeaders || load<u16>(&frame.bytes[kType]) != 8) continue;
      for (const std::size_t at : {kSource, kDestination}) ready_[start + at + 1] ^= copy_;
    }
    ++copy_;
  }

  const std::string& capture_;
  u32 copies_, copy_ = 0;
  std::string ready_;
  std::size_t taken_ = 0;
};

Table measure_memory(const Folders& folders) {
  const std::string capture = read_file(folders.shared / "data/corpus/pcap/web-browsing.pcap");
  Table table{"Capture, MB", "MB/s", "Alerts", "Peak growth, MB"};
  for (const u32 copies : {5, 50}) {
    const Loaded loaded = load_set(folders, "et-open.rules");
    Repeater reader(capture, copies);
    Tally tally;
    const PeakMemory peak;
    const Stopwatch watch;
    loaded.judge->judge({{}, &reader}, tally);
    const double megabytes = static_cast<double>(reader.size) / kMega;
    table.add({megabytes, megabytes / watch.seconds(), tally.alerts, peak.bytes() / kMega});
  }
  return table;
}

}  // namespace
}  // namespace statelane::bench

int main(int argc, char** argv) {
  using namespace statelane::bench;
  return run_product(argc, argv, {{"snort_sets", measure_sets}, {"snort_memory", measure_memory}});
}
