// The stock rules, and our hits beside those of `spamassassin -L`.
#include "support/peer.h"

#include <iostream>
#include <set>

#include "inputs/mail/mailbox.h"
#include "rules/spamassassin/format.h"
#include "rules/words.h"
#include "sample.h"
#include "support/files.h"
#include "support/shared.h"
#include "support/verdicts.h"

namespace statelane::test {
namespace {

using Hits = std::set<std::string>;
using rules::spamassassin::kFormat;
using rules::words::take_until;

constexpr std::string_view kStockRules = "data/rules/spamassassin";
constexpr std::string_view kCorpus = "data/corpus/mail/mail.mbox";

std::vector<std::string> stock_files() {
  const std::filesystem::directory_iterator folder(shared_path(kStockRules));
  std::vector<std::string> files;
  for (const std::filesystem::path& path :
       std::set<std::filesystem::path>(begin(folder), end(folder))) {
    files.emplace_back(text_of(MappedFile(path).bytes()));
  }
  return files;
}

// Each message's rules and sub-rules, from one process. It has no network and no Bayes database.
std::vector<Hits> peer_hits(const std::vector<std::string>& files,
                            const std::vector<std::string>& messages) {
  const Scratch folder;
  for (std::size_t i = 0; i < files.size(); ++i) {
    folder.write("rules/" + std::to_string(1000 + i) + ".cf", files[i]);
  }
  folder.write("site/local.cf",
               "use_bayes 0\nbayes_auto_learn 0\ndns_available no\nreport_safe 0\nfold_headers 0\n"
               "add_header all Hits _TESTS(,)_,_SUBTESTS(,)_\n");
  for (const auto& entry : std::filesystem::directory_iterator("/etc/spamassassin")) {
    if (entry.path().extension() == ".pre") std::filesystem::copy(entry, folder.path("site"));
  }
  // It does not keep their order, so each is preceded by a line that gives its number.
  for (std::size_t i = 0; i < messages.size(); ++i) {
    const std::string name = "mail/" + std::to_string(i);
    folder.write(name,
                 "From number-" + std::to_string(i) + " Tue Aug 13 13:28:38 2002\n" + messages[i]);
  }
  const std::string output =
      run_peer(folder, "spamassassin -L -x -C rules --siteconfigpath=site -p prefs mail");
  std::vector<Hits> hits(messages.size());
  std::size_t number = 0;
  for (std::string_view rest = output; !rest.empty();) {
    std::string_view line = take_until(rest, '\n');
    if (const std::size_t at = line.find("From number-"); at != std::string::npos) {
      number = std::stoul(std::string(line.substr(at + 12)));
    }
    if (rules::words::take_word(line) != "X-Spam-Hits:") continue;
    while (!line.empty()) hits.at(number).emplace(take_until(line, ','));
  }
  return hits;
}

struct Agreement {
  void add(const Hits& ours, const Hits& theirs) {
    for (const std::string& name : ours) ++(theirs.contains(name) ? both : only_ours[name]);
    for (const std::string& name : theirs) {
      if (!ours.contains(name)) ++only_theirs[name];
    }
  }

  void check(std::string_view title) const {
    std::cout << title << ": " << both << " hits agree";
    for (const auto* side : {&only_ours, &only_theirs}) {
      int count = 0;
      std::cout << (side == &only_ours ? "\n  only ours:" : "\n  only theirs:");
      for (const auto& [name, times] : *side) {
        std::cout << ' ' << name << '=' << times;
        count += times;
      }
      EXPECT_GE(both, 0.98 * (both + count));
    }
    std::cout << '\n';
    EXPECT_GT(both, 300);
  }

  int both = 0;
  std::map<std::string, int> only_ours, only_theirs;
};

TEST(SpamAssassinStock, LoadsAllThatNeedsNoPlugin) {
  SKIP_WITHOUT_SHARED(kStockRules);
  const Judged judged(kFormat, stock_files());
  for (const rules::Diagnostic& one : judged.diagnostics) {
    const bool is_excused = one.cause.find("plugin") != std::string::npos ||
                            one.cause == "the network" || one.cause == "a Bayes database" ||
                            one.cause == "a rule that is left out";
    EXPECT_TRUE(is_excused && one.kind == rules::Diagnostic::Kind::unsupported)
        << one.rule << one.text << ": " << one.cause;
  }
  EXPECT_GT(judged.program->size(), 2000U);
}

TEST(SpamAssassinPeer, AgreesOnEveryKindOfRule) {
  SKIP_WITHOUT_PEER("spamassassin");
  const std::vector<std::string> files{std::string(kSampleRules)};
  Hits theirs = peer_hits(files, {std::string(kSampleMessage)})[0];
  std::erase_if(theirs, [](const std::string& name) { return name.starts_with("__"); });
  const std::vector<std::string> ours = Judged(kFormat, files).run(kSampleMessage);
  std::vector<std::string> differences;
  std::set_symmetric_difference(ours.begin(), ours.end(), theirs.begin(), theirs.end(),
                                std::back_inserter(differences));
  EXPECT_EQ(differences, std::vector<std::string>());
}

TEST(SpamAssassinPeer, AgreesOnRealMail) {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
  GTEST_SKIP() << "SpamAssassin takes a minute, and the plain build has compared with it";
#endif
  SKIP_WITHOUT_PEER("spamassassin");
  SKIP_WITHOUT_SHARED(kStockRules);
  SKIP_WITHOUT_SHARED(kCorpus);
  const MappedFile corpus(shared_path(kCorpus));
  inputs::BytesReader reader(corpus.bytes());
  inputs::mail::Mailbox mailbox(reader, inputs::mail::Kind::mailbox);
  std::vector<std::string> messages;
  while (const std::optional<inputs::mail::RawMessage> message = mailbox.next()) {
    if (message->number % 8 == 0) messages.push_back(message->bytes);
  }
  ASSERT_GE(messages.size(), 300U);

  // A meta rule for each sub-rule makes its hits show.
  std::vector<std::string> files = stock_files();
  const Judged stock(kFormat, files);
  Hits evaluated;
  std::string witnesses;
  for (u32 rule = 0; rule < stock.program->size(); ++rule) {
    const std::string& name = *evaluated.emplace(stock.program->name(rule)).first;
    if (name.starts_with("__"))
      witnesses.append("meta SEEN").append(name + ' ').append(name + '\n');
  }
  const std::vector<Hits> all_theirs = peer_hits(files, messages);
  files.push_back(witnesses);
  Judged judged(kFormat, files);

  std::array<Agreement, 2> agreements;  // of scored rules, and of sub-rules
  for (std::size_t i = 0; i < messages.size(); ++i) {
    std::array<Hits, 2> ours, theirs;
    for (const std::string& name : judged.run(messages[i])) {
      const bool is_witness = name.starts_with("SEEN__");
      ours[is_witness].insert(name.substr(is_witness ? 4 : 0));
    }
    EXPECT_TRUE(judged.troubles.empty()) << i;
    for (const std::string& name : all_theirs[i]) {
      if (evaluated.contains(name)) theirs[name.starts_with("__")].insert(name);
    }
    for (const int kind : {0, 1}) agreements[kind].add(ours[kind], theirs[kind]);
  }
  agreements[0].check("scored rules");
  agreements[1].check("sub-rules");
}

}  // namespace
}  // namespace statelane::test
