// `auto` beside code from re2c and Ragel.

#include <fmt/core.h>

#include <random>

#include "bench/products/recognize/measurements.h"
#include "bench/support/clock.h"
#include "statelane/recognize/recognizer.h"

using Peer = bool(const unsigned char*, std::size_t);
Peer url_by_re2c, date_by_re2c, utf8_by_re2c, url_by_ragel, date_by_ragel, utf8_by_ragel;

namespace statelane::bench {
namespace {

constexpr const char* kUrl = R"((?:https?|ftp)://[A-Za-z0-9](?:[A-Za-z0-9-]*[A-Za-z0-9])?)"
                             R"((?:\.[A-Za-z0-9](?:[A-Za-z0-9-]*[A-Za-z0-9])?)*(?::\d{1,5})?)"
                             R"((?:[/?](?:[\w.~!$&'()*+,;=:@/?-]|%[[:xdigit:]]{2})*)?)"
                             R"((?:#(?:[\w.~!$&'()*+,;=:@/?-]|%[[:xdigit:]]{2})*)?)";
constexpr const char* kDate =
    R"(\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01]))"
    R"((?:T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z|[+-](?:[01]\d|2[0-3]):[0-5]\d))?)";

// Those of a web server's log and of a mailbox, one a line.
std::string urls_in(const Folders& folders) {
  std::string lines;
  for (const char* file : {"data/corpus/logs/apache-access.log", "data/corpus/mail/mail.mbox"}) {
    const std::string text = read_file(folders.shared / file);
    for (std::size_t at = text.find("http"); at < text.size(); at = text.find("http", at)) {
      const std::size_t end = std::min(text.find_first_of(" \t\r\n\"<>", at), text.size());
      lines.append(text, at, end - at) += '\n';
      at = end;
    }
  }
  return lines;
}

// Some are out of range.
std::string random_dates() {
  std::mt19937_64 random(1);
  const auto below = [&](u64 limit) { return random() % limit; };
  std::string lines;
  for (int i = 0; i < 100'000; ++i) {
    const std::array<u64, 8> n{1970 + below(70), 1 + below(12), 1 + below(32), below(25),
                               below(60),        below(60),     below(1000),   below(4)};
    lines += fmt::format("{}-{:02}-{:02}", n[0], n[1], n[2]);
    if (n[7] != 0) lines += fmt::format("T{:02}:{:02}:{:02}", n[3], n[4], n[5]);
    if (n[7] == 3) lines += fmt::format(".{:03}", n[6]);
    lines += n[7] == 0 ? "\n" : n[7] == 1 ? "+02:00\n" : "Z\n";
  }
  return lines;
}

void add_validator(Table& table, const char* title, const Pattern& pattern, const std::string& text,
                   Peer* re2c, Peer* ragel) {
  const std::vector<std::string_view> lines = split(text, '\n');
  Recognizer recognizer(Automaton::from_pattern(pattern));
  const auto one_by_one = [&](auto accepts) -> Runner {
    return [&lines, accepts](std::vector<u8>& verdicts) {
      std::ranges::transform(lines, verdicts.begin(), accepts);
    };
  };
  const auto by_peer = [&](Peer* peer) {
    return one_by_one(
        [peer](std::string_view line) { return peer(bytes_of(line).data(), line.size()); });
  };
  const Runner batch = [&](std::vector<u8>& verdicts) { recognizer.accepts_each(lines, verdicts); };
  const Runner single = one_by_one([&](std::string_view line) { return recognizer.accepts(line); });
  for (const Runner* ours : {&batch, &single}) {
    const auto standings = take_turns({*ours, by_peer(re2c), by_peer(ragel)}, lines.size());
    table.add({title, ours == &batch ? "batch" : "one by one",
               static_cast<double>(text.size() - lines.size()) / kMega / standings[0].seconds,
               standings[1].lead_of_first, standings[2].lead_of_first});
  }
}

}  // namespace

Table validators(const Folders& folders) {
  const auto subtitles = [&](const std::string& language) {
    return read_file(folders.shared / "data/corpus/text" / (language + "-subtitles.txt")) + '\n';
  };
  Table table{{"Validator", 28}, {"Calls", 10}, "auto, MB/s", "Times re2c", "Times Ragel"};
  add_validator(table, "URL", kUrl, urls_in(folders), url_by_re2c, url_by_ragel);
  add_validator(table, "Date and time", kDate, random_dates(), date_by_re2c, date_by_ragel);
  const Pattern utf8(".*", Flags::utf8);
  add_validator(table, "UTF-8, Russian and Chinese", utf8, subtitles("ru") + subtitles("zh"),
                utf8_by_re2c, utf8_by_ragel);
  add_validator(table, "UTF-8, English", utf8, subtitles("en"), utf8_by_re2c, utf8_by_ragel);
  return table;
}

}  // namespace statelane::bench
