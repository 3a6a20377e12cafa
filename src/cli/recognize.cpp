#include <fmt/core.h>
#include <unistd.h>

#include "cli/automaton_flags.h"
#include "cli/escape.h"
#include "cli/line_reader.h"
#include "cli/sample_lines.h"
#include "cli/trace.h"

namespace statelane::cli {
namespace {

constexpr std::string_view kRecognizeFooter =
    R"(With no FILE, or with -, it reads standard input. A blank line is the empty string. The exit
status is 0 if a string was accepted, 1 if none was, and 2 on trouble.

Examples:
  statelane recognize -e '\d{4}-\d\d-\d\d' dates.txt
  statelane recognize -f /usr/share/dict/words --only rejected typed.txt
  statelane recognize -a machine.att --algorithm t3:cache=4 --trace strings.txt
)";

struct Output {
  std::string only;
  bool count = false;
  bool quiet = false;
  bool trace = false;
};

// Judges lines, and prints what was asked for.
class Judge {
 public:
  Judge(const Automaton& automaton, Recognizer& recognizer, const Output& output)
      : automaton_(automaton),
        recognizer_(recognizer),
        output_(output),
        as_text_(automaton.tokens() == Tokens::bytes),
        in_pieces_(as_text_ && output.only.empty() && !output.trace) {}

  [[nodiscard]] u64 accepted() const noexcept { return accepted_; }
  [[nodiscard]] u64 rejected() const noexcept { return rejected_; }

  Next take(const LineReader::Batch& batch) {
    std::span lines(batch.lines);
    if (batch.unfinished || in_long_line_) {
      take_piece(lines.front(), !batch.unfinished);
      lines = lines.subspan(1);
    }
    if (!lines.empty()) take_lines(lines);
    if (output_.quiet && accepted_ != 0) next_ = Next::stop;
    flush();
    return next_;
  }

 private:
  static constexpr std::size_t kLongestKept = std::size_t{1} << 30;

  void take_piece(std::string_view piece, bool last) {
    in_long_line_ = !last;
    if (in_pieces_) {
      recognizer_.feed(piece);
      if (last) end_string({});
      return;
    }
    long_line_ += piece;
    if (long_line_.size() > kLongestKept) {
      throw Error(
          "a string may have at most 1 GiB with --only, --trace or tokens other than bytes");
    }
    if (!last) return;
    const std::string_view line = long_line_;
    take_lines({&line, 1});
    long_line_.clear();
  }

  void take_lines(std::span<const std::string_view> lines) {
    if (output_.trace) return trace(lines);
    verdicts_.resize(lines.size());
    if (as_text_) {
      recognizer_.accepts_each(lines, verdicts_);
    } else {
      std::vector<std::vector<u32>> strings;
      strings.reserve(lines.size());
      for (const std::string_view line : lines) strings.push_back(automaton_.symbols_of(line));
      recognizer_.accepts_each(strings, verdicts_);
    }
    for (std::size_t i = 0; i < lines.size(); ++i) record(lines[i], verdicts_[i] != 0);
  }

  void trace(std::span<const std::string_view> lines) {
    for (std::size_t i = 0; i < lines.size() && next_ == Next::proceed; ++i) {
      next_ = print_trace(automaton_, recognizer_, lines[i]);
      end_string(lines[i]);
      flush();
    }
  }

  void end_string(std::string_view line) {
    record(line, recognizer_.accepted());
    recognizer_.restart();
  }

  void record(std::string_view line, bool accepts) {
    ++(accepts ? accepted_ : rejected_);
    if (output_.count || output_.quiet) return;
    if (output_.only.empty()) {
      text_.append(accepts ? "accept\n" : "reject\n", 7);
    } else if (accepts == (output_.only == "accepted")) {
      text_.append(terminal_ ? printable(line) : line) += '\n';
    }
  }

  void flush() {
    if (!text_.empty() && print(text_) == Next::stop) next_ = Next::stop;
    text_.clear();
  }

  const Automaton& automaton_;
  Recognizer& recognizer_;
  const Output& output_;
  bool as_text_;
  bool in_pieces_;  // a long line need not be kept
  bool terminal_ = isatty(STDOUT_FILENO) != 0;
  bool in_long_line_ = false;
  Next next_ = Next::proceed;
  u64 accepted_ = 0;
  u64 rejected_ = 0;
  std::string long_line_;
  std::string text_;
  std::vector<u8> verdicts_;
};

std::string counters_text(const Recognizer& recognizer) {
  const Counters sum = recognizer.counters();
  if (sum.steps == 0) {
    return recognizer.algorithm() + ": nothing was counted; sr and the thesis's algorithms count\n";
  }
  return fmt::format(
      "{}: {} steps, {} reordered, {} first visits, {} hits, {} misses, {} copies, {} swaps, "
      "{} evictions\n",
      recognizer.algorithm(), sum.steps, sum.reordered, sum.first_visits, sum.hits, sum.misses,
      sum.copies, sum.swaps, sum.evictions);
}

class Recognize final : public Command {
 public:
  void declare(Arguments& arguments) override {
    automaton_.declare(arguments);
    arguments.section("Algorithm");
    arguments.text({"--algorithm", "NAME", "One of 'statelane algorithms'; default auto"},
                   algorithm_);
    order_.declare(arguments);
    arguments.section("Input and output");
    arguments.toggle("--whole", "Take each file's bytes as one string", whole_);
    arguments.choice({"--only", "WHICH", "Print these strings, not verdicts"},
                     {"accepted", "rejected"}, output_.only);
    arguments.toggle("-c,--count", "Print how many were accepted and rejected", output_.count);
    arguments.toggle("-q,--quiet", "Print nothing, and stop once one is accepted", output_.quiet);
    arguments.toggle("--trace", "Show the algorithm's arrays after each symbol", output_.trace);
    arguments.exclusive({"--only", "-c", "-q", "--trace"});
    arguments.toggle("--counters", "Report visits, hits and evictions at the end", counters_);
    arguments.operands(paths_);
  }

  Status run() override {
    const Automaton automaton = automaton_.load(algorithm_info(algorithm_).needs_dfa);
    std::optional<StateOrder> order = order_.load(automaton, whole_);
    Recognizer recognizer = order ? Recognizer(automaton, algorithm_, std::move(*order))
                                  : Recognizer(automaton, algorithm_);
    Judge judge(automaton, recognizer, output_);
    if (paths_.empty()) paths_.emplace_back(inputs::kStandardInput);
    Next next = Next::proceed;
    // A file that fails ends the run, since later verdicts would seem to be its lines'.
    for (std::size_t i = 0; i < paths_.size() && next == Next::proceed; ++i) {
      LineReader reader(paths_[i], whole_);
      LineReader::Batch batch;
      while (next == Next::proceed && reader.next(batch)) next = judge.take(batch);
    }
    if (output_.count)
      print(fmt::format("accept\t{}\nreject\t{}\n", judge.accepted(), judge.rejected()));
    if (counters_) write_to_standard_error(counters_text(recognizer));
    return judge.accepted() != 0 ? Status::found : Status::nothing_found;
  }

 private:
  AutomatonFlags automaton_;
  OrderFlags order_;
  Output output_;
  std::string algorithm_ = "auto";
  std::vector<std::string> paths_;
  bool whole_ = false;
  bool counters_ = false;
};

const Registered kRecognize({"recognize", "Print accept or reject for each line, by one automaton",
                             "(-a AUTOMATON | -e PATTERN | -f WORDS) [--algorithm NAME] [FILE]...",
                             kRecognizeFooter, []() -> std::unique_ptr<Command> {
                               return std::make_unique<Recognize>();
                             }});

}  // namespace
}  // namespace statelane::cli
