#include "cli/interrupts.h"

#include <unistd.h>

#include <atomic>

namespace statelane::cli {
namespace {

constexpr std::array kStopSignals{SIGINT, SIGTERM};
constexpr unsigned kSecondsToFinish = 10;

std::atomic<Searcher*> interruptible = nullptr;
std::atomic<int> received_signal = 0;

void end_by_received_signal(int /*alarm*/) {
  std::signal(received_signal, SIG_DFL);
  std::raise(received_signal);
}

void on_stop_signal(int signal) {
  if (received_signal.exchange(signal) != 0) return end_by_received_signal(0);
  interruptible.load()->interrupt();
  std::signal(SIGALRM, end_by_received_signal);
  alarm(kSecondsToFinish);
}

}  // namespace

Interrupts::Interrupts(Searcher& searcher) noexcept {
  interruptible = &searcher;
  // Without SA_RESTART, the signal also ends the wait for the writer of a named pipe.
  struct sigaction action {};
  action.sa_handler = on_stop_signal;
  for (std::size_t i = 0; i < kStopSignals.size(); ++i) {
    sigaction(kStopSignals[i], nullptr, &previous_[i]);
    // A shell starts a background job with SIGINT ignored, so that Ctrl-C does not reach it.
    if (previous_[i].sa_handler != SIG_IGN) sigaction(kStopSignals[i], &action, nullptr);
  }
}

Interrupts::~Interrupts() {
  for (std::size_t i = 0; i < kStopSignals.size(); ++i) {
    sigaction(kStopSignals[i], &previous_[i], nullptr);
  }
  if (received_signal != 0) end_by_received_signal(0);
}

}  // namespace statelane::cli
