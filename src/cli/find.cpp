#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <set>

#include "cli/command.h"
#include "cli/console.h"
#include "cli/find_strings.h"
#include "cli/style.h"
#include "statelane/error.h"
#include "statelane/index/index.h"

namespace statelane::cli {
namespace {

constexpr std::string_view kFindFooter =
    R"(The string is bytes, not a pattern, and its occurrences may overlap. Each is printed
as path:line:column: text. Put -- before a string that begins with a dash.
The exit status is 0 if something was found, 1 if nothing was, and 2 for trouble.

Examples:
  statelane find logs.index 'connection reset'
  statelane find -l -f addresses.txt mail.index
  statelane find -c --hex dumps.index 'de ad be ef'
)";

// Any file may have gained the string, so all are looked at.
void warn_of_changes(const Index& index) {
  constexpr std::size_t kMostNamed = 10;
  std::size_t changed = 0;
  for (std::size_t document = 0; document < index.document_count(); ++document) {
    if (!index.has_changed(document) || ++changed > kMostNamed) continue;
    report(Severity::warning,
           fmt::format("{} has changed since it was indexed", index.path(document)));
  }
  if (changed > kMostNamed)
    report(Severity::warning, fmt::format("{} files have changed in all", changed));
}

// Each way to answer returns whether it found anything.
class Answers {
 public:
  // With `at_ends`, only occurrences that end a document count.
  Answers(const Index& index, const std::vector<Sought>& strings, const Style& style, bool at_ends)
      : index_(index), strings_(strings), style_(style), at_ends_(at_ends) {}

  [[nodiscard]] bool any() const {
    return std::ranges::any_of(strings_, [&](const Sought& string) {
      return at_ends_ ? index_.is_suffix(string.bytes) : index_.contains(string.bytes);
    });
  }

  [[nodiscard]] bool print_counts(bool named) {
    bool found = false;
    for (const Sought& string : strings_) {
      const u64 count = at_ends_ ? documents(string).size() : index_.count(string.bytes);
      found |= count != 0;
      const std::string name = paint(string.given, kRuleColour, style_);
      if (named && !style_.json) text_ += name + '\t';
      text_ += style_.json ? fmt::format("{{\"string\":\"{}\",\"count\":{}}}\n", name, count)
                           : fmt::format("{}\n", count);
      if (flush_if_full() == Next::stop) return found;
    }
    print(text_);
    return found;
  }

  [[nodiscard]] bool print_paths() {
    std::set<std::size_t> all;
    for (const Sought& string : strings_) {
      for (const std::size_t document : documents(string)) all.insert(document);
    }
    for (const std::size_t document : all)
      text_ += heading(index_.path(document), {}, style_) + (style_.json ? "}\n" : "\n");
    print(text_);
    return !all.empty();
  }

  [[nodiscard]] bool print_places() {
    bool found = false;
    Next next = Next::proceed;
    for (const Sought& string : strings_) {
      const std::string shown = paint(string.given, kTextColour, style_);
      std::string head;
      std::size_t document = 0;
      locate(string, [&](const Occurrence& place) {
        if (head.empty() || place.document != document)
          head = heading(index_.path(document = place.document), {}, style_);
        append_place(head, place, string.bytes.size(), shown);
        found = true;
        return next = flush_if_full();
      });
      if (next == Next::stop) return found;
    }
    print(text_);
    return found;
  }

 private:
  void locate(const Sought& string, const std::function<Next(const Occurrence&)>& found) const {
    if (!at_ends_) return index_.locate(string.bytes, found);
    if (!index_.is_suffix(string.bytes)) return;
    index_.locate(string.bytes, [&](const Occurrence& place) {
      const bool is_last = place.offset + string.bytes.size() == index_.size(place.document);
      return is_last ? found(place) : Next::proceed;
    });
  }

  [[nodiscard]] std::vector<std::size_t> documents(const Sought& string) const {
    if (!at_ends_) return index_.documents(string.bytes);
    std::vector<std::size_t> found;
    locate(string, [&](const Occurrence& place) {
      found.push_back(place.document);
      return Next::proceed;
    });
    return found;
  }

  void append_place(const std::string& head, const Occurrence& place, u64 size,
                    const std::string& shown) {
    const auto out = std::back_inserter(text_);
    if (style_.json) {
      fmt::format_to(out, R"({},"start":{},"end":{},"line":{},"column":{},"text":"{}"}})", head,
                     place.offset, place.offset + size, place.line, place.column, shown);
    } else {
      fmt::format_to(out, "{}:{}{}{}:{}: {}", head, style_.colour ? kLineColour : "", place.line,
                     style_.colour ? kNoColour : "", place.column, shown);
    }
    text_ += '\n';
  }

  Next flush_if_full() {
    constexpr std::size_t kBufferSize = 1 << 16;
    if (text_.size() < kBufferSize) return Next::proceed;
    const Next next = print(text_);
    text_.clear();
    return next;
  }

  const Index& index_;
  const std::vector<Sought>& strings_;
  Style style_;
  bool at_ends_;
  std::string text_;
};

class FindCommand final : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.section("Strings");
    arguments.list({"-f,--file", "FILE", "Find each line of a file; - is standard input"}, files_);
    arguments.toggle("--hex", "The strings are pairs of hexadecimal digits", hex_);
    arguments.toggle("--suffix", "Find them only at the ends of documents", suffix_);
    arguments.section("Output");
    arguments.toggle("-c,--count", "Print the count; for several strings, string<TAB>count",
                     count_);
    arguments.toggle("-l,--files-with-matches", "Print the paths that hold a string", list_);
    arguments.toggle("-q,--quiet", "Print nothing", quiet_);
    arguments.toggle("--json", "Print one JSON object a line", style_.json);
    arguments.choice({"--color", "WHEN", "When to colour"}, {"auto", "always", "never"}, colour_);
    arguments.exclusive({"-c", "-l"});
    arguments.section("Index");
    arguments.toggle("--assume-unchanged", "Do not look whether the files have changed", trust_);
    arguments.toggle("--verify", "Check the whole index first; then no string is needed", verify_);
    arguments.operands(operands_);
  }

  Status run() override {
    const bool has_strings = operands_.size() > 1 || !files_.empty();
    if (operands_.empty() || (!has_strings && !verify_))
      throw Error("name an index, and then a string to find or -f FILE");
    const Index index(operands_.front());
    const std::vector<Sought> strings =
        strings_to_find({operands_.begin() + 1, operands_.end()}, files_, hex_);
    if (verify_) index.verify();
    if (!trust_) warn_of_changes(index);
    if (!has_strings) return Status::found;

    style_.terminal = isatty(STDOUT_FILENO) != 0;
    style_.colour =
        !style_.json && (colour_ == "always" || (colour_ == "auto" && wants_colour(STDOUT_FILENO)));
    return answer({index, strings, style_, suffix_}) ? Status::found : Status::nothing_found;
  }

 private:
  [[nodiscard]] bool answer(Answers answers) const {
    if (quiet_) return answers.any();
    if (count_) return answers.print_counts(!files_.empty() || operands_.size() > 2);
    return list_ ? answers.print_paths() : answers.print_places();
  }

  Style style_;
  bool hex_ = false;
  bool suffix_ = false;
  bool count_ = false;
  bool list_ = false;
  bool quiet_ = false;
  bool trust_ = false;
  bool verify_ = false;
  std::string colour_ = "auto";
  std::vector<std::string> files_;
  std::vector<std::string> operands_;
};

const Registered kFind({"find", "Find where a string occurs, through an index",
                        "[-c | -l | --json] INDEX (STRING... | -f FILE)", kFindFooter,
                        []() -> std::unique_ptr<Command> {
                          return std::make_unique<FindCommand>();
                        }});

}  // namespace
}  // namespace statelane::cli
