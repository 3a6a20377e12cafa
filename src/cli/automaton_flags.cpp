#include "cli/automaton_flags.h"

#include <fmt/core.h>

#include <algorithm>
#include <deque>

#include "cli/console.h"
#include "cli/line_reader.h"
#include "cli/outputs.h"
#include "recognize/formats/fields.h"
#include "rules/plain_list.h"
#include "search/api/rules_parts.h"
#include "support/utf8.h"

namespace statelane::cli {
namespace {

// Labels and words in a legacy code page would silently match nothing in UTF-8 text.
std::string read_utf8(const std::string& path, std::string_view if_binary) {
  std::string text = read_text_file(path, if_binary);
  if (const std::size_t valid = utf8::valid_size(bytes_of(text)); valid < text.size()) {
    report(Severity::warning,
           fmt::format("{}:{}: this is not UTF-8, so it matches only text in its own encoding",
                       path, std::count(text.data(), text.data() + valid, '\n') + 1));
  }
  return text;
}

}  // namespace

void AutomatonFlags::declare(Arguments& arguments) {
  arguments.section("Automaton");
  arguments.list({"-a,--automaton", "FILE", "An automaton in the AT&T text format"}, files_);
  arguments.list({"-e,--regexp", "PATTERN", "A pattern that matches the whole string"}, patterns_);
  arguments.list({"-f,--file", "WORDS", "A list of words, one a line; may be repeated"},
                 word_lists_);
  arguments.exclusive({"-a", "-e", "-f"});
  arguments.toggle("-i,--ignore-case", "Ignore case in the pattern", caseless_);
  arguments.text({"--symbols", "FILE", "The symbol table of -a"}, symbols_);
  arguments.choice({"--tokens", "KIND", "What a symbol of -a is in text"},
                   {"bytes", "characters", "words"}, tokens_);
  arguments.list({"--initial", "STATE", "An initial state of -a; may be repeated"}, initials_);
  arguments.toggle("--minimise", "Minimise a deterministic -a too", minimise_);
  arguments.number({"--max-states", "N", "The most that determinising may make; default 1000000"},
                   1, 1U << 29, max_states_);
}

Automaton AutomatonFlags::load(bool determinise) const {
  if (files_.empty() && patterns_.empty() && word_lists_.empty()) {
    throw Error("no automaton was given; use -a AUTOMATON, -e PATTERN or -f WORDS");
  }
  if (files_.size() > 1) throw Error("-a may be given only once");
  if (patterns_.size() > 1) throw Error("-e may be given only once; join patterns with |");
  if (caseless_ && patterns_.empty()) throw Error("-i goes only with -e");
  if (files_.empty() && (!symbols_.empty() || !tokens_.empty() || !initials_.empty())) {
    throw Error("--symbols, --tokens and --initial go only with -a");
  }
  const AutomatonOptions options{max_states_, determinise};
  try {
    if (!word_lists_.empty()) return from_words();
    if (!patterns_.empty()) return from_pattern(options);
    return minimise_ ? from_file(options).minimised(options) : from_file(options);
  } catch (const StateLimitError& error) {
    throw StateLimitError(fmt::format("{}: {}; --max-states sets the DFA's limit",
                                      files_.empty() ? "-e" : files_.front(), error.what()));
  }
}

void AutomatonFlags::protect_from(const std::string& output) const {
  for (const auto& paths : {files_, word_lists_, {symbols_}}) refuse_to_overwrite(output, paths);
}

RuleFlags AutomatonFlags::as_rules() const {
  if (patterns_.empty() && word_lists_.empty()) throw Error("use -e PATTERN or -f RULES");
  return {patterns_, word_lists_, caseless_};
}

// The pattern is read as `scan` reads it.
Automaton AutomatonFlags::from_pattern(const AutomatonOptions& options) const {
  rules::RuleList list;
  const rules::Origin origin{list.add_source({"-e", patterns_.front(), true}), 1};
  rules::read_plain_pattern({patterns_.front(), origin}, {.ignore_case = caseless_}, list);
  try {
    if (!list.patterns.empty()) {
      Pattern& pattern = list.patterns.front();
      pattern.flags = rules::without(pattern.flags, Flags::multi_line | Flags::crlf);
      return Automaton::from_pattern(pattern, options);
    }
  } catch (const PatternError& error) {
    if (error.kind() == PatternError::Kind::unsupported && error.position() == 0) {
      throw Error(std::string("-e: ") + error.what());
    }
    list.complain(origin, error.position(), rules::Diagnostic::Kind::malformed, error.what());
  }
  for (const RuleFault& fault : search::faults_of(list)) report(Severity::error, fault);
  throw Error("the pattern cannot be used");
}

Automaton AutomatonFlags::from_file(const AutomatonOptions& options) const {
  AttText text{.arcs = read_utf8(files_.front(), "fstprint turns a binary FST into text"),
               .arcs_name = files_.front(),
               .symbols_name = symbols_};
  if (!symbols_.empty()) {
    text.symbols = read_utf8(symbols_, "a symbol table is text");
    if (text.symbols.empty()) throw Error(symbols_ + ": it holds no symbol");
  }
  if (!tokens_.empty()) {
    text.tokens = tokens_ == "bytes"   ? Tokens::bytes
                  : tokens_ == "words" ? Tokens::words
                                       : Tokens::characters;
  }
  for (const std::string& initial : initials_) {
    const std::optional<u32> state = recognize::number_in(initial);
    if (!state) throw Error(fmt::format("--initial takes a state's number, not '{}'", initial));
    text.initials.push_back(*state);
  }
  return Automaton::from_att(text, options);
}

Automaton AutomatonFlags::from_words() const {
  std::deque<std::string> texts;
  std::vector<std::string_view> words;
  for (const std::string& path : word_lists_) {
    const std::size_t before = words.size();
    rules::Lines lines(texts.emplace_back(read_utf8(path, "a word list is text")));
    while (const std::optional<rules::Line> line = lines.next()) {
      const std::size_t first = line->text.find_first_not_of(rules::kBlanks);
      words.push_back(
          line->text.substr(first, line->text.find_last_not_of(rules::kBlanks) + 1 - first));
    }
    if (words.size() == before) throw Error(path + ": it holds no word");
  }
  return Automaton::from_words(std::move(words));
}

}  // namespace statelane::cli
