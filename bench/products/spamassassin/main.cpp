// The command beside `spamassassin -L`, with the stock rules on real mail.
#include <fmt/core.h>

#include <stdexcept>

#include "bench/support/process.h"
#include "bench/support/product.h"

namespace statelane::bench {
namespace {

// SpamAssassin would take many minutes on all of the mailbox.
constexpr std::size_t kPeerStep = 24;

struct Mailbox {
  Path path;
  std::size_t messages = 0;
};

class Trial {
 public:
  explicit Trial(const Folders& folders)
      : command_(folders.build / "statelane"),
        rules_(folders.shared / "data/rules/spamassassin"),
        corpus_(folders.shared / "data/corpus/mail/mail.mbox"),
        scratch_(folders.build) {}

  // Takes every `step`th message of the corpus, `copies` times.
  [[nodiscard]] Mailbox sample(std::size_t step, std::size_t copies = 1) const {
    const std::string all = read_file(corpus_);
    Mailbox mailbox{scratch_.path() / fmt::format("{}-{}.mbox", step, copies)};
    std::string text;
    for (std::size_t at = 0, number = 0; at < all.size(); ++number) {
      const std::size_t end = std::min(all.find("\nFrom ", at), all.size() - 1) + 1;
      if (number % step == 0) {
        text.append(all, at, end - at);
        mailbox.messages += copies;
      }
      at = end;
    }
    write_file(mailbox.path, text, copies);
    return mailbox;
  }

  [[nodiscard]] Exit ours(const Mailbox& mailbox) const {
    return run({command_, "scan", "-j", "1", "-f", rules_, mailbox.path}, " total ", mailbox);
  }

  [[nodiscard]] Exit theirs(const Mailbox& mailbox) const {
    const Path& home = scratch_.path();
    return run({"env", "HOME=" + home.string(), "spamassassin", "-L", "-x", "--mbox", "-C", rules_,
                "--siteconfigpath", home / "site", "-p", home / "prefs", mailbox.path},
               "\nX-Spam-Hits:", mailbox);
  }

  // It gets its usual plugins, and a score of 0 turns off each rule that we leave out.
  void configure_peer() const {
    const Path site = scratch_.path() / "site";
    Process({command_, "explain", "-f", rules_}, output()).wait();
    const std::string explained = read_file(output());
    std::string settings =
        "use_bayes 0\ndns_available no\nreport_safe 0\nadd_header all Hits _SCORE_\n";
    for (std::string_view line : split(explained, '\n')) {
      const std::size_t end = line.find(": left out: ");
      if (end == std::string_view::npos) continue;
      line = line.substr(0, end);
      settings += fmt::format("score {} 0\n", line.substr(line.rfind(' ') + 1));
    }
    write_file(site / "local.cf", settings);
    for (const auto& entry : std::filesystem::directory_iterator("/etc/spamassassin")) {
      if (entry.path().extension() == ".pre") std::filesystem::copy(entry, site);
    }
  }

 private:
  [[nodiscard]] Path output() const { return scratch_.path() / "output"; }

  // The output must hold `mark` for each message.
  [[nodiscard]] Exit run(const Command& command, std::string_view mark,
                         const Mailbox& mailbox) const {
    const Exit exit = Process(command, output()).wait();
    const std::string text = read_file(output());
    std::size_t marks = 0;
    for (std::size_t at = 0; (at = text.find(mark, at + 1)) != std::string::npos;) ++marks;
    if (exit.status > 1 || marks < mailbox.messages) {
      throw std::runtime_error(fmt::format("{} of {} messages were scored: {}", marks,
                                           mailbox.messages,
                                           read_file(Process::errors_of(output()))));
    }
    return exit;
  }

  Path command_, rules_, corpus_;
  TemporaryFolder scratch_;
};

Table measure_speed(const Folders& folders) {
  const Trial trial(folders);
  trial.configure_peer();
  const Mailbox one = trial.sample(~std::size_t{0});
  const Mailbox some = trial.sample(kPeerStep);
  const Mailbox all = trial.sample(1);
  const double peer_one = trial.theirs(one).seconds;
  const double peer_some = trial.theirs(some).seconds;
  const double peer_each = (peer_some - peer_one) / static_cast<double>(some.messages - 1);

  Table table(
      {"Messages", {"SpamAssassin's time", 12}, "SpamAssassin, s", "Statelane, s", "Ratio"});
  const auto add = [&](const Mailbox& mailbox, const char* how, double peer) {
    const double seconds = trial.ours(mailbox).seconds;
    table.add({mailbox.messages, how, peer, seconds, peer / seconds});
  };
  add(one, "measured", peer_one);
  add(some, "measured", peer_some);
  add(all, "extrapolated", peer_one + peer_each * static_cast<double>(all.messages - 1));
  return table;
}

Table measure_memory(const Folders& folders) {
  const Trial trial(folders);
  Table table({"Messages", "Peak memory, MB"});
  for (const std::size_t copies : {1, 10}) {
    const Mailbox mailbox = trial.sample(10, copies);
    table.add({mailbox.messages, trial.ours(mailbox).peak_bytes / kMega});
  }
  return table;
}

}  // namespace
}  // namespace statelane::bench

int main(int argc, char** argv) {
  using namespace statelane::bench;
  return run_product(argc, argv,
                     {{"spamassassin", measure_speed}, {"spamassassin-memory", measure_memory}});
}
