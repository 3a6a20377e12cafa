#include "statelane/index/index.h"

#include <fmt/core.h>

#include "cli/command.h"
#include "cli/console.h"
#include "cli/progress.h"
#include "find/sequence_files.h"
#include "index/build/build.h"
#include "inputs/input.h"
#include "inputs/walk.h"
#include "statelane/error.h"
#include "support/sizes.h"

namespace statelane::cli {
namespace {

constexpr std::string_view kIndexFooter =
    R"(FASTA and FASTQ are indexed as sequences, and other files as their bytes. The index
takes about five times the size of the text.
Run the command again to bring it up to date: only shards whose files have changed
are built anew. A file that cannot be read is named, and the exit status is 2.

Examples:
  statelane index -o logs.index /var/log/app
  statelane index --layout small --memory 512 -o mail.index inbox archive
  statelane find logs.index 'connection reset'
)";

class IndexCommand final : public Command {
 public:
  void declare(Arguments& arguments) override {
    constexpr unsigned kMostMebibytes = 1U << 24;
    constexpr unsigned kMostThreads = 1024;
    arguments.text({"-o,--output", "INDEX", "The file to write, or to bring up to date"}, output_);
    arguments.choice({"--layout", "NAME", "The layout; by default fast"}, {"fast", "small"},
                     layout_);
    arguments.choice({"--input-format", "NAME", "Override the detection of sequences"},
                     {"auto", "raw", "fasta", "fastq"}, format_);
    arguments.number({"--memory", "MIB", "The most memory for building; by default half of all"}, 1,
                     kMostMebibytes, mebibytes_);
    arguments.number({"-j,--threads", "N", "Threads; by default one for each core"}, 1,
                     kMostThreads, options_.threads);
    arguments.toggle("--rebuild", "Keep nothing of the old index", options_.rebuild);
    arguments.toggle("-q,--quiet", "Print no summary", quiet_);
    arguments.operands(paths_);
  }

  Status run() override {
    if (output_.empty()) throw Error("name the index with -o INDEX");
    if (paths_.empty()) throw Error("name the files or folders to index");
    options_.layout = layout_ == "fast" ? IndexLayout::fast : IndexLayout::small;
    options_.memory = u64{mebibytes_} << 20;
    const IndexReport done = build(list_files());
    if (!quiet_) {
      write_to_standard_error(
          fmt::format("Indexed {} {}, {}, in {}. Shards: {} built, {} kept.\n", done.documents,
                      done.documents == 1 ? "file" : "files", size_text(done.document_bytes),
                      size_text(done.index_bytes), done.shards_built, done.shards_kept));
    }
    return trouble_ || done.unreadable != 0 ? Status::trouble : Status::found;
  }

 private:
  std::vector<std::string> list_files() {
    std::vector<std::string> files;
    inputs::Walk walk(paths_);
    while (std::optional<inputs::Entry> entry = walk.next()) {
      if (entry->path == inputs::kStandardInput)
        throw Error("standard input cannot be indexed; save it as a file");
      if (entry->error.empty()) {
        files.push_back(std::move(entry->path));
      } else {
        report(Severity::error, fmt::format("cannot read {}: {}", entry->path, entry->error));
        trouble_ = true;
      }
    }
    if (files.empty() && trouble_)
      throw Error(fmt::format("no document could be read, so {} is not written", output_));
    return files;
  }

  [[nodiscard]] IndexReport build(const std::vector<std::string>& files) const {
    Progress progress(paths_);
    const auto say = [&](Severity severity) {
      return [&progress, severity](const std::string& message) {
        const auto hidden = progress.hide();
        report(severity, message);
      };
    };
    IndexOptions options = options_;
    options.advance = [&](u64 bytes) { progress.advance(bytes); };
    options.trouble = say(Severity::error);
    options.warning = say(Severity::warning);
    return indexing::build(files, output_, options,
                           format_ == "raw" ? nullptr : find::sequence_splitter(format_ != "auto"));
  }

  std::string output_;
  std::string layout_ = "fast";
  std::string format_ = "auto";
  unsigned mebibytes_ = 0;
  bool quiet_ = false;
  bool trouble_ = false;
  IndexOptions options_;
  std::vector<std::string> paths_;
};

const Registered kIndex(
    {"index", "Build a substring index of documents", "[--layout fast|small] -o INDEX PATH...",
     kIndexFooter, []() -> std::unique_ptr<Command> { return std::make_unique<IndexCommand>(); }});

}  // namespace
}  // namespace statelane::cli
