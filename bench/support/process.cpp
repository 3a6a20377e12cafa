#include "bench/support/process.h"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <system_error>

#include "bench/support/memory.h"

namespace statelane::bench {
namespace {

constexpr int kCannotRun = 127;

int create_output(const Path& path) {
  std::filesystem::remove(path);
  const int file = open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0644);
  if (file < 0) throw std::system_error(errno, std::generic_category(), path.string());
  return file;
}

// fork() would take time in proportion to our own memory, and posix_spawn() cannot set an alarm.
[[gnu::noinline]] pid_t launch(char* const* words, int output, int errors, unsigned time_limit) {
  const pid_t id = vfork();  // NOLINT(bugprone-unsafe-functions)
  if (id != 0) return id;
  dup2(output, STDOUT_FILENO);
  dup2(errors, STDERR_FILENO);
  alarm(time_limit);
  execvp(words[0], words);
  _exit(kCannotRun);
}

}  // namespace

Process::Process(Command command, const Path& output, unsigned time_limit) {
  std::vector<char*> words;
  for (std::string& word : command) words.push_back(word.data());
  words.push_back(nullptr);
  std::fflush(stdout);
  const int out = output.empty() ? dup(STDOUT_FILENO) : create_output(output);
  const int errors = output.empty() ? dup(STDERR_FILENO) : create_output(errors_of(output));
  forget_peak_memory();  // a child inherits it
  watch_ = Stopwatch(CLOCK_MONOTONIC);
  id_ = launch(words.data(), out, errors, time_limit);
  const int cause = errno;
  close(out);
  close(errors);
  if (id_ < 0) throw std::system_error(cause, std::generic_category(), command[0]);
}

Process::~Process() {
  if (id_ <= 0) return;
  kill(id_, SIGKILL);
  wait();
}

Exit Process::wait() {
  int status = 0;
  rusage usage{};
  while (wait4(id_, &status, 0, &usage) < 0 && errno == EINTR) {
  }
  id_ = 0;
  const double peak = 1024.0 * static_cast<double>(usage.ru_maxrss);
  if (WIFEXITED(status)) return {watch_.seconds(), WEXITSTATUS(status), false, peak};
  return {watch_.seconds(), 128 + WTERMSIG(status), WTERMSIG(status) == SIGALRM, peak};
}

}  // namespace statelane::bench
