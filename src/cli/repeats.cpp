#include "statelane/repeats/repeats.h"

#include <fmt/core.h>

#include "cli/command.h"
#include "cli/console.h"
#include "cli/style.h"
#include "inputs/unpacker.h"
#include "inputs/walk.h"
#include "statelane/error.h"

namespace statelane::cli {
namespace {

constexpr std::size_t kRepeatsChunk = std::size_t{64} << 10;
constexpr unsigned kLongestRepeat = 1'000'000'000;

constexpr std::string_view kRepeatsFooter =
    R"(The input is FASTA or FASTQ, compressed or not. With no PATH, or for -, standard
input is read. Each line is record, start, end, period, copies and unit, with tabs
between them. As in BED, the start counts from 0 and the end is exclusive.
The exit status is 0 if a repeat was found, 1 if none was, and 2 for trouble.

Examples:
  statelane repeats genome.fa.gz
  statelane repeats --period 3 --min-copies 10 genome.fa
  statelane repeats --min-period 10 --max-period 100 --mismatches 2 genome.fa
)";

class Repeats final : public Command {
 public:
  void declare(Arguments& arguments) override {
    constexpr unsigned kMost = RepeatFinder::kLongestPeriod;
    arguments.section("Repeats");
    arguments.number({"--min-period", "N", "The shortest unit; default 1"}, 1, kMost,
                     options_.min_period);
    arguments.number({"--max-period", "N", "The longest unit; default 6"}, 1, kMost,
                     options_.max_period);
    arguments.number({"--period", "N", "Only units of this length"}, 1, kMost, period_);
    arguments.exclusive({"--period", "--min-period"});
    arguments.exclusive({"--period", "--max-period"});
    arguments.number({"--min-length", "N", "The fewest bases in a repeat; default 12"}, 0,
                     kLongestRepeat, options_.min_length);
    arguments.number({"--min-copies", "N", "The fewest copies; default 2"}, 2, kLongestRepeat,
                     options_.min_copies);
    arguments.number({"--mismatches", "K", "Neighbouring copies may differ in K places"}, 0,
                     kLongestRepeat, options_.mismatches);
    arguments.toggle("--protein", "N is asparagine, and X is the unknown letter", protein_);
    arguments.section("Output");
    arguments.toggle("--json", "Print one JSON object a line", json_);
    arguments.operands(paths_);
  }

  Status run() override {
    if (period_ != 0) options_.min_period = options_.max_period = period_;
    if (protein_) options_.unknown = 'X';
    RepeatFinder finder(options_, [this](const Repeat& repeat) { add_line(repeat); });
    if (paths_.empty()) paths_.emplace_back(inputs::kStandardInput);
    inputs::Walk walk(paths_);
    while (const std::optional<inputs::Entry> entry = closed_ ? std::nullopt : walk.next()) {
      path_ = entry->path;
      location_ = {};
      if (!entry->error.empty()) {
        complain(entry->error);
      } else if (const std::shared_ptr<inputs::Content> content = open()) {
        search_file(content, finder);
      }
    }
    flush();
    if (trouble_) return Status::trouble;
    return found_ ? Status::found : Status::nothing_found;
  }

 private:
  // Null if it cannot be read.
  std::shared_ptr<inputs::Content> open() {
    try {
      return std::make_shared<inputs::Content>(std::make_unique<inputs::File>(path_));
    } catch (const Error& error) {
      complain(error.what());
      return nullptr;
    }
  }

  void search_file(const std::shared_ptr<inputs::Content>& content, RepeatFinder& finder) {
    inputs::Unpacker unpacker(content, path_, {.wanted = {.texts = true}, .only_sequences = true});
    while (std::optional<inputs::Piece> piece = closed_ ? std::nullopt : unpacker.next()) {
      location_ = std::move(piece->location);
      for (const std::string& cause : piece->troubles) complain(cause);
      for (const std::string& note : piece->notes) {
        report(Severity::warning, location_.text_in(path_) + ": " + note);
      }
      if (!piece->input.reader) continue;
      while (const std::size_t count = closed_ ? 0 : read(*piece->input.reader)) {
        finder.write(text_of({chunk_.data(), count}));
      }
      finder.finish();
    }
  }

  // A damaged record ends at the damage.
  std::size_t read(inputs::Reader& reader) {
    try {
      return reader.read(chunk_);
    } catch (const Error& error) {
      complain(error.what());
      return 0;
    }
  }

  // The unit is letters, gaps and stops, which need no escaping.
  void add_line(const Repeat& repeat) {
    found_ = true;
    if (json_) {
      lines_ += heading(path_, location_, {.json = true});
      lines_ += fmt::format(R"(,"start":{},"end":{},"period":{},"copies":{:.1f},"unit":"{}"}}{})",
                            repeat.start, repeat.end, repeat.period(), repeat.copies(), repeat.unit,
                            '\n');
    } else {
      lines_ +=
          fmt::format("{}\t{}\t{}\t{}\t{:.1f}\t{}\n", printable(location_.record), repeat.start,
                      repeat.end, repeat.period(), repeat.copies(), repeat.unit);
    }
    if (lines_.size() >= kRepeatsChunk) flush();
  }

  void flush() {
    closed_ = closed_ || print(lines_) == Next::stop;
    lines_.clear();
  }

  void complain(const std::string& cause) {
    trouble_ = true;
    report(Severity::error, location_.text_in(path_) + ": " + cause);
  }

  RepeatOptions options_;
  unsigned period_ = 0;
  bool protein_ = false;
  bool json_ = false;
  std::vector<std::string> paths_;

  std::string path_;
  inputs::Location location_;
  std::vector<u8> chunk_ = std::vector<u8>(kRepeatsChunk);
  std::string lines_;
  bool found_ = false;
  bool trouble_ = false;
  bool closed_ = false;  // nobody reads the output any more
};

const Registered kRepeats({"repeats", "Print the tandem repeats of sequences, as BED",
                           "[--max-period N] [--min-length N] [--mismatches K] [PATH]...",
                           kRepeatsFooter, []() -> std::unique_ptr<Command> {
                             return std::make_unique<Repeats>();
                           }});

}  // namespace
}  // namespace statelane::cli
