// Measures the constants of the planner's cost model. Each is the difference between two small jobs
// that differ in one kind of event, divided by the number of those events. The events lie at random
// places, so that their branches are mispredicted as in real input.
#include <fmt/core.h>

#include "bench/data/generate.h"
#include "bench/sections/sections.h"
#include "bench/support/clock.h"
#include "scan/access.h"
#include "scan/kernels/kernels.h"
#include "scan/pass/cost_model.h"

namespace statelane::bench {
namespace {

namespace cost = scan::cost;
using Filter = scan::Tuning::Filter;
using Verify = scan::Tuning::Verify;

constexpr std::size_t kSmallText = 256 << 10;
constexpr std::size_t kEvents = 4096;
constexpr std::size_t kLongBlock = 16 << 10;
constexpr std::size_t kShortBlock = 64;
constexpr double kBytes = kSmallText;

struct SmallJob {
  std::vector<Pattern> patterns;
  Filter filter = Filter::automatic;
  Verify verify = Verify::automatic;
  std::size_t block = kLongBlock;
  bool streamed = false;
};

// The fastest of a few runs.
template <class Work>
double cycles_of(Work work) {
  static const double kHertz = megahertz() * kMega;
  double least = 1e9;
  for (int run = 0; run < 9; ++run) {
    const Stopwatch watch;
    work(run);
    least = std::min(least, watch.seconds());
  }
  return least * kHertz;
}

// Each run has another text, so that the processor cannot learn its branches. `event` makes the
// string that is planted.
template <class Event>
double scan_cycles(const SmallJob& job, Event event) {
  std::vector<std::string> texts;
  for (Dice dice(11); texts.size() < 9;) {
    std::string& text = texts.emplace_back(dice.string("efghilmnoprstuv ", kSmallText));
    for (std::size_t at = 0; at < kSmallText; at += kSmallText / kEvents) {
      const std::string planted = event(dice);
      text.replace(at + dice.below(kSmallText / kEvents - planted.size()), planted.size(), planted);
    }
  }
  Scanner scanner =
      scan::Access::scanner(Database::compile(job.patterns, {.streams = job.streamed}),
                            {.filter = job.filter, .verify = job.verify, .learn = false});
  Stream stream(scanner.database());
  const auto ignore = [](const Match& /*match*/) {};
  return cycles_of([&](int run) {
    for (std::size_t at = 0; at < kSmallText; at += job.block) {
      const std::string_view block = std::string_view(texts[run]).substr(at, job.block);
      job.streamed ? scanner.write(stream, block, ignore) : scanner.scan(block, ignore);
    }
  });
}

double scan_cycles(const SmallJob& job, const char* planted = "") {
  return scan_cycles(job, [planted](Dice& /*dice*/) { return std::string(planted); });
}

double each_event(const SmallJob& job, const char* planted) {
  return (scan_cycles(job, planted) - scan_cycles(job)) / kEvents;
}

// `count` patterns, in each of which `{0}` is another string of three bytes.
std::vector<Pattern> numbered(std::string_view form, std::size_t count) {
  std::vector<Pattern> patterns;
  for (Dice dice(12); patterns.size() < count;)
    patterns.emplace_back(
        fmt::format(fmt::runtime(form), dice.string("ABCDEFGHIJKLMNOPQRSTUVW", 3)));
  return patterns;
}

// What one more pattern of a form adds for each block.
double each_pattern(std::string_view form, std::size_t count, SmallJob job,
                    const char* planted = "") {
  job.patterns = numbered(form, count);
  const double fewer = scan_cycles(job, planted);
  job.patterns = numbered(form, 2 * count);
  return (scan_cycles(job, planted) - fewer) /
         (static_cast<double>(count) * kBytes / static_cast<double>(job.block));
}

void add_attempts(Table& table) {
  const double literal = each_event({{{"qzkeywqd", Flags::first_only}}, Filter::grams}, "qzkeywqd");
  table.add({"kLiteralHit", double{cost::kLiteralHit}, literal});
  table.add({"kLiteralMiss", double{cost::kLiteralMiss},
             each_event({{"qzkeywqdqzkeywqd and the end"}, Filter::grams}, "qzkeywqdqzkeywqd") -
                 literal});
  table.add({"kCandidate", double{cost::kCandidate},
             each_event({{"qzkeywqd", "zzzq"}, Filter::grams}, "qzkey")});
  table.add({"kNibbleCandidate", double{cost::kNibbleCandidate},
             each_event({{R"([\x11\x22][\x13\x24])"}, Filter::nibbles}, "\x12\x14")});
  const auto rounds = [](std::size_t least, std::size_t most) {
    return [=](Dice& dice) {
      std::string planted = "qzkeywqd";
      for (std::size_t left = least + dice.below(most - least + 1); left > 0; --left)
        planted += dice.below(2) == 0 ? "ab" : "cd";
      return planted;
    };
  };
  for (const Verify verify : {Verify::programs, Verify::offset_sets}) {
    const SmallJob job{{"qzkeywqd(?:ab|cd)*[a-z][^a-z ]"}, Filter::grams, verify};
    const double few = (scan_cycles(job, rounds(0, 2)) - scan_cycles(job)) / kEvents;
    const double many = (scan_cycles(job, rounds(20, 22)) - scan_cycles(job)) / kEvents;
    // A round is about six units of fuel or of work, and an attempt that fails at once three.
    const double unit = (many - few) / 20 / 6;
    const double at_once = each_event({{"qzkeywqd[A-Z]*\\d"}, Filter::grams, verify}, "qzkeywqdA");
    const bool programs = verify == Verify::programs;
    table.add({programs ? "kInstruction" : "kSetWork",
               double{programs ? cost::kInstruction : cost::kSetWork}, unit});
    table.add({programs ? "kAttempt" : "kSetAttempt",
               double{programs ? cost::kAttempt : cost::kSetAttempt},
               at_once - literal - 3 * unit});
    if (programs) table.add({"kHit", double{cost::kHit}, few});
  }
}

void add_kernels(Table& table) {
  const scan::Kernels& kernels = scan::choose_kernels();
  const std::string text = Dice(13).string(kLetters, kLongBlock + 512);
  const scan::Window window{bytes_of(text).data(), kLongBlock};
  const auto candidates = std::make_unique<scan::Candidates>();
  const auto each_byte = [](auto call) {
    constexpr int kCalls = 16;
    const double cycles = cycles_of([&](int /*run*/) {
      for (int i = 0; i < kCalls; ++i) call();
    });
    return cycles / kCalls / kLongBlock;
  };
  const auto grams = [&](u32 stride) {
    const scan::GramTable cells{std::vector<u8>(32 << 10), 0xFFFFFFFF,
                                17U + std::countr_zero(stride), stride, 4};
    return each_byte([&] { kernels.grams(cells, window, *candidates); });
  };
  const double look_up = (grams(1) - grams(4)) / 0.75;
  table.add({"kGramLookUp", double{cost::kGramLookUp}, look_up});
  table.add({"kGramTest", double{cost::kGramTest}, grams(4) - look_up / 4});
  for (u32 kind = 0; kind < cost::kProbeKinds.size(); ++kind) {
    const auto probes = [&](u32 count) {
      scan::NibbleProbes some{};
      for (u32 i = 0; i < count; ++i) some.probes[i].column = i % 8;
      std::fill(some.ends.begin() + kind, some.ends.end(), count);
      return each_byte([&] { kernels.nibbles(some, window, *candidates); });
    };
    table.add({fmt::format("kProbeKinds[{}]", kind), double{cost::kProbeKinds[kind]},
               (probes(16) - probes(8)) / 8 / kernels.probe_cost});
  }
  const std::vector classes(32, scan::ClassTest::of('A'));
  u16* const offsets = candidates->offsets.data();
  const double mismatches =
      each_byte([&] { kernels.mismatch_starts(classes, 2, window.text, kLongBlock, offsets); });
  table.add(
      {"kMismatchProbes", double{cost::kMismatchProbes}, mismatches / 12 / kernels.probe_cost});
  scan::EditMasks masks;
  masks.fill(~u64{0} >> 32);
  table.add({"kEditLanes + kEditProbes",
             double{cost::kEditLanes + cost::kEditProbes * kernels.probe_cost}, each_byte([&] {
               kernels.edit_ends(masks, 32, 2, window.text, kLongBlock, offsets);
             })});
}

void add_keyless(Table& table) {
  // Each optional class is one pass over a bitmap.
  const auto pass = [](std::size_t block) {
    const auto cycles = [block](std::size_t pairs) {
      std::string text = "[e-m]";
      while (pairs-- > 0) text += "[e-m]?[n-v]?";
      return scan_cycles(
          {{{text + "Q", Flags::starts}}, Filter::automatic, Verify::bitmaps, block});
    };
    return (cycles(40) - cycles(8)) / 64 / (kBytes / static_cast<double>(block));
  };
  const double for_byte = (pass(kLongBlock) - pass(512)) / (kLongBlock - 512);
  table.add({"kSweepPass", double{cost::kSweepPass}, for_byte});
  table.add({"kSweepPassStart", double{cost::kSweepPassStart}, pass(512) - 512 * for_byte});
  SmallJob walked{{"[e-m][a-z]{3}[n-v ]{2}Q"}, Filter::automatic, Verify::dfa};
  const double walk = scan_cycles(walked) / kBytes;
  walked.block = kShortBlock;
  table.add({"kWalk", double{cost::kWalk}, walk});
  table.add({"kWalkStart", double{cost::kWalkStart},
             (scan_cycles(walked) / kBytes - walk) * kShortBlock});
}

void add_keys(Table& table) {
  table.add({"kClassKey", double{cost::kClassKey},
             each_pattern("[{0}]\\d[{0}]\\d", 100, {.filter = Filter::nibbles}) / kLongBlock});
  table.add({"kAnchoredKey", double{cost::kAnchoredKey},
             each_pattern("^[{0}]{0}\\d", 1000, {.block = kShortBlock})});
  const SmallJob streamed{.block = 1024, .streamed = true};
  table.add({"kPrefixGlance", double{cost::kPrefixGlance},
             each_pattern("[{0}]+\\d+qzkeywqd", 200, streamed)});
  table.add(
      {"kPrefixRun", double{cost::kPrefixRun}, each_pattern("[e-m][^{0}]+qzkeywqd", 50, streamed)});
  Pattern edited("qzkeywqdjjxxbbww");
  edited.hamming_distance = 1;
  const double piece = each_event({{edited}, Filter::grams}, "qzkeywqd");
  table.add({"kPieceHit", double{cost::kPieceHit}, piece});
  std::swap(edited.hamming_distance, edited.edit_distance);
  table.add({"kEditStep", double{cost::kEditStep},
             (each_event({{edited}, Filter::grams}, "qzkeywqd") - piece) / 18});
}

}  // namespace

Table measure_costs(Bench& /*bench*/) {
  Table table{{"constant", 26}, {"assumed", 8}, {"measured", 8}};
  add_attempts(table);
  add_kernels(table);
  add_keyless(table);
  add_keys(table);
  return table;
}

}  // namespace statelane::bench
