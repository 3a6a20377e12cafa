#include <fmt/core.h>
#include <malloc.h>

#include <csignal>

#include "cli/command.h"
#include "cli/console.h"
#include "statelane/error.h"
#include "statelane/version.h"

namespace statelane::cli {
namespace {

std::string overview() {
  std::string text =
      "Scans data against thousands of regular expressions at once.\n\n"
      "Usage: statelane COMMAND [FLAG]...\n"
      "       statelane --version\n\n"
      "Commands:\n";
  for (const CommandEntry& entry : commands()) {
    if (entry.name.find(' ') != std::string_view::npos) continue;
    text += fmt::format("  {:<12}{}\n", entry.name, entry.summary);
  }
  return text +
         "\nExamples:\n"
         "  statelane scan -e 'AKIA[0-9A-Z]{16}' src\n"
         "  statelane scan -f rules.txt app.log\n\n"
         "'statelane COMMAND --help' lists a command's flags.\n";
}

Status run_command(const CommandEntry& entry, const std::vector<std::string>& words) {
  const std::unique_ptr<Command> command = entry.make();
  return parse(entry, *command, words) ? command->run() : Status::found;
}

Status run_kind(const CommandEntry& group, const std::vector<std::string>& words) {
  const std::string prefix = std::string(group.name) + ' ';
  const std::string wanted = words.empty() ? "" : words.front();
  std::string names;
  std::string lines;
  for (const CommandEntry& entry : commands()) {
    if (!entry.name.starts_with(prefix)) continue;
    const std::string_view kind = entry.name.substr(prefix.size());
    if (kind == wanted) return run_command(entry, {words.begin() + 1, words.end()});
    names += fmt::format("{}{}", names.empty() ? "" : ", ", kind);
    lines += fmt::format("  {:<12}{}\n", kind, entry.summary);
  }
  if (wanted != "--help" && wanted != "-h") {
    throw Error(fmt::format("the word after '{}' is one of {}{}", group.name, names,
                            words.empty() ? "" : fmt::format(", not '{}'", wanted)));
  }
  print(
      fmt::format("{1}.\n\nUsage: statelane {0} KIND [FLAG]...\n\nKinds:\n{2}\n"
                  "'statelane {0} KIND --help' lists a kind's flags.\n",
                  group.name, group.summary, lines));
  return Status::found;
}

Status run(std::vector<std::string> words) {
  if (words.size() >= 2 && words[0] == "help") {
    words.erase(words.begin());
    words.emplace_back("--help");
  }
  if (words.empty()) {
    write_to_standard_error(overview());
    return Status::trouble;
  }
  const std::string name = words.front();
  words.erase(words.begin());
  if (name == "--help" || name == "-h" || name == "help") {
    print(overview());
    return Status::found;
  }
  if (name == "--version" || name == "-V") {
    print(fmt::format("statelane {} ({})\n", version(), instruction_set()));
    return Status::found;
  }
  for (const CommandEntry& entry : commands()) {
    if (entry.name != name) continue;
    return entry.make != nullptr ? run_command(entry, words) : run_kind(entry, words);
  }
  throw Error(fmt::format("unknown command '{}'; see 'statelane --help'", name));
}

}  // namespace
}  // namespace statelane::cli

int main(int argc, char** argv) {
  using namespace statelane::cli;
  // Writing then fails with an error that can be dealt with.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
#ifdef M_MMAP_THRESHOLD
  // Compiling frees large arrays and asks for others. Keeping the memory spares page faults: a
  // sixth of the start-up with 100,000 words.
  mallopt(M_MMAP_THRESHOLD, 16 << 20);
  mallopt(M_TRIM_THRESHOLD, 32 << 20);
#endif
  try {
    return static_cast<int>(run({argv + std::min(argc, 1), argv + argc}));
  } catch (const std::bad_alloc&) {
    write_to_standard_error("statelane: error: out of memory\n");
  } catch (const std::exception& error) {
    report(Severity::error, error.what());
  }
  return static_cast<int>(Status::trouble);
}
