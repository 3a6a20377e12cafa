// The command beside `clamscan --allmatch`, with published signatures on ordinary files.
#include <fmt/core.h>

#include <fstream>
#include <set>
#include <stdexcept>

#include "bench/support/process.h"
#include "bench/support/product.h"

namespace statelane::bench {
namespace {

namespace fs = std::filesystem;

struct Input {
  const char* name;
  std::vector<Path> files;
  double bytes = 0;

  void add(const Path& file) {
    files.push_back(file);
    bytes += static_cast<double>(fs::file_size(file));
  }
};

std::set<Path> files_in(const Path& folder) {
  std::set<Path> files;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    if (entry.is_regular_file() && !entry.is_symlink()) files.insert(entry);
  }
  return files;
}

Input documents(const Path& corpus) {
  Input input{"Text and data"};
  for (const char* folder : {"calgary", "canterbury", "dna", "logs", "text"}) {
    for (const Path& file : files_in(corpus / folder)) input.add(file);
  }
  return input;
}

Input programs() {
  constexpr double kWanted = 30 * kMega;
  Input input{"Programs"};
  for (const Path& file : files_in("/usr/bin")) {
    std::string magic(4, '\0');
    std::ifstream(file, std::ios::binary).read(magic.data(), 4);
    if (magic == "\177ELF" && input.bytes < kWanted && fs::file_size(file) < 10'000'000) {
      input.add(file);
    }
  }
  return input;
}

struct Outcome {
  double seconds = 0;
  std::size_t hits = 0;  // lines of output
};

Outcome run(Command command, const Input& input, const Path& output) {
  command.insert(command.end(), input.files.begin(), input.files.end());
  const Exit exit = Process(command, output).wait();
  if (exit.status > 1)
    throw std::runtime_error(command[0] + ": " + read_file(Process::errors_of(output)));
  const std::string text = read_file(output);
  const std::vector<std::string_view> lines = split(text, '\n');
  return {exit.seconds, std::set(lines.begin(), lines.end()).size()};
}

Table measure(const Folders& folders) {
  const TemporaryFolder scratch(folders.build);
  const Path rules = folders.shared / "data/rules/clamav";
  const Path corpus = folders.shared / "data/corpus";
  const Command ours{folders.build / "statelane", "scan", "-j", "1", "-f", rules};
  const Command theirs{"clamscan",  "--allmatch",   "--no-summary", "--infected",
                       "--tempdir", scratch.path(), "-d",           rules};
  Input small{"One small file"};
  small.add(corpus / "canterbury/xargs.1");

  Table table({{"Input", 14}, "MB", "clamscan, s", "Statelane, s", "Ratio"});
  for (const Input& input : {small, documents(corpus), programs()}) {
    const Outcome peer = run(theirs, input, scratch.path() / "theirs");
    const Outcome own = run(ours, input, scratch.path() / "ours");
    if (peer.hits != own.hits) {
      throw std::runtime_error(fmt::format("{} hits, but clamscan has {}", own.hits, peer.hits));
    }
    table.add(
        {input.name, input.bytes / kMega, peer.seconds, own.seconds, peer.seconds / own.seconds});
  }
  return table;
}

}  // namespace
}  // namespace statelane::bench

int main(int argc, char** argv) {
  return statelane::bench::run_product(argc, argv, {{"clamav", statelane::bench::measure}});
}
