#include "statelane/recognize/tune.h"

#include <set>

#include "cli/automaton_flags.h"
#include "cli/outputs.h"
#include "cli/sample_lines.h"
#include "cli/step_bar.h"
#include "recognize/thesis/recipe.h"

namespace statelane::cli {
namespace {

constexpr std::string_view kTuneFooter =
    R"(The state order is learned on the first half of the sample's lines, and the second half is
timed. A small sample flatters hard-coded algorithms, since the processor learns its branches.

Examples:
  statelane tune -e '\d{4}-\d\d-\d\d' dates.txt
  statelane tune -f words.txt --save-order words.order typed.txt
  statelane tune -a machine.att --algorithm t --algorithm tb1:bound=64,policy=lru strings.txt
)";

void print_ranking(const std::vector<Timing>& timings) {
  std::string text = "rank  Msymbols/s  of best  setup ms  algorithm\n";
  std::set<std::string> refusals;
  std::size_t rank = 0;
  for (const Timing& timing : timings) {
    if (!timing.refusal.empty()) {
      if (refusals.insert(timing.refusal).second) {
        report(Severity::warning,
               fmt::format("{} and its like are left out: {}", timing.algorithm, timing.refusal));
      }
      continue;
    }
    text += fmt::format("{:4}  {:10.2f}  {:7.2f}  {:8.2f}  {}\n", ++rank,
                        timing.symbols_per_second / 1e6,
                        timing.symbols_per_second / timings.front().symbols_per_second,
                        timing.setup_seconds * 1e3, timing.algorithm);
  }
  if (rank == 0) throw Error("no candidate could run");
  print(text);
}

class Tune final : public Command {
 public:
  void declare(Arguments& arguments) override {
    automaton_.declare(arguments);
    arguments.section("Tuning");
    arguments.list({"--algorithm", "NAME", "A candidate; may be repeated"}, candidates_);
    arguments.toggle("--all", "Time the usual candidates and all of the thesis's 168", all_);
    arguments.number({"--time", "MS", "The time for each; default 100"}, 1, 60'000, milliseconds_);
    arguments.toggle("--whole", "Take the sample's bytes as one string", whole_);
    arguments.text({"--save-order", "FILE", "Save the order learned on the whole sample"},
                   order_path_);
    arguments.operands(paths_);
  }

  Status run() override {
    if (paths_.size() != 1) throw Error("name one sample, with a typical string on each line");
    for (const std::string& candidate : candidates_) static_cast<void>(algorithm_info(candidate));
    automaton_.protect_from(order_path_);
    refuse_to_overwrite(order_path_, paths_);
    const Automaton automaton = automaton_.load();
    const SampleLines sample(paths_.front(), automaton, whole_);
    if (all_ || candidates_.empty()) add_candidates(automaton);
    if (!order_path_.empty()) sample.learn(automaton).save(order_path_);
    print_ranking(rank(automaton, sample));
    return Status::found;
  }

 private:
  void add_candidates(const Automaton& automaton) {
    std::vector<std::string> names = usual_candidates(automaton);
    if (all_) {
      for (const recognize::Recipe& recipe : recognize::recipes()) {
        names.push_back(recipe.name());
      }
    }
    for (std::string& name : names) {
      if (std::ranges::count(candidates_, name) == 0) candidates_.push_back(std::move(name));
    }
  }

  [[nodiscard]] std::vector<Timing> rank(const Automaton& automaton,
                                         const SampleLines& sample) const {
    const StepBar bar;
    const TuneOptions options{
        candidates_, milliseconds_ / 1e3, [&](std::size_t done) {
          bar.show(static_cast<double>(done) / static_cast<double>(candidates_.size()),
                   candidates_[done]);
        }};
    return sample.with_strings([&](auto strings) { return tune(automaton, strings, options); });
  }

  AutomatonFlags automaton_;
  std::vector<std::string> candidates_;
  std::vector<std::string> paths_;
  std::string order_path_;
  unsigned milliseconds_ = 100;
  bool all_ = false;
  bool whole_ = false;
};

const Registered kTune({"tune", "Time the recognizers on a sample, and rank them",
                        "(-a AUTOMATON | -e PATTERN | -f WORDS) SAMPLE", kTuneFooter,
                        []() -> std::unique_ptr<Command> { return std::make_unique<Tune>(); }});

}  // namespace
}  // namespace statelane::cli
