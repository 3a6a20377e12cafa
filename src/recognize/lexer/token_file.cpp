#include "recognize/lexer/token_file.h"

#include <fmt/core.h>

#include <map>
#include <numeric>

#include "automata/minimise.h"
#include "automata/pattern_graph.h"
#include "automata/subsets.h"
#include "recognize/formats/c_text.h"
#include "recognize/formats/fields.h"
#include "support/ascii.h"
#include "syntax/parser.h"

namespace statelane::recognize {
namespace {

// A pattern with its definitions filled in.
struct Expansion {
  std::string text;
  std::vector<const char*> sources;  // for each byte, where in the line it came from
  bool utf8 = false;

  void append(std::string_view part, const char* source, bool copied) {
    text += part;
    for (std::size_t i = 0; i < part.size(); ++i) sources.push_back(source + (copied ? i : 0));
  }
};

// The length of the escape that begins `text`, with its argument in braces or its quoted text.
std::size_t escape_size(std::string_view text) {
  const auto through = [&](std::string_view close) {
    const std::size_t at = text.find(close, 2);
    return at == kNowhere ? text.size() : at + close.size();
  };
  if (text.starts_with("\\Q")) return through("\\E");
  if (text.size() > 2 && text[2] == '{' && contains("pPxo", text.substr(1, 1))) return through("}");
  return std::min<std::size_t>(2, text.size());
}

// The length of the class that begins `text`.
std::size_t class_size(std::string_view text) {
  std::size_t at = text.starts_with("[^") ? 2 : 1;
  if (text.substr(at).starts_with(']')) ++at;
  while (at < text.size() && text[at] != ']') {
    const std::string_view rest = text.substr(at);
    const std::size_t name_end = rest.starts_with("[:") ? rest.find(']') : kNowhere;
    if (name_end != kNowhere && name_end > 2 && rest[name_end - 1] == ':') {
      at += name_end + 1;
    } else {
      at += rest.front() == '\\' ? escape_size(rest) : 1;
    }
  }
  return std::min(at + 1, text.size());
}

bool names_characters(std::string_view text) {
  for (std::size_t at = text.find('\\'); at < text.size();) {
    const std::string_view escape = text.substr(at, escape_size(text.substr(at)));
    if (begins(escape, "\\p") || (escape.starts_with("\\x{") && escape.size() > 6)) return true;
    at = text.find('\\', at + escape.size());
  }
  return !is_ascii(text);
}

// A lexer sees only the token's own bytes, and always takes the longest match.
void check_token_tree(const syntax::Trees& trees, const syntax::Node& node) {
  const auto refuse = [](const char* cause) {
    throw PatternError(cause, 0, PatternError::Kind::unsupported);
  };
  const bool is_implied = node.mode == static_cast<u8>(syntax::Assertion::character_start);
  if (node.kind == syntax::Kind::look || (node.kind == syntax::Kind::assertion && !is_implied)) {
    refuse("a token cannot have look-around or an assertion, except ^ at its very start");
  }
  if (node.kind == syntax::Kind::repeat && node.mode == syntax::kLazy && node.max != node.count) {
    refuse("a lexer takes the longest match, so a repeat cannot be lazy; use a negated class");
  }
  for (const syntax::Node& child : trees.children(node)) check_token_tree(trees, child);
}

class TokenFileReader {
 public:
  TokenFileReader(std::string_view text, const LexerOptions& options)
      : options_(options), line_(text, options.file) {}

  TokenFile read() {
    while (line_.next()) {
      rest_ = line_.line();
      const std::string_view first = take_word();
      if (first.empty()) continue;
      if (first.starts_with('%')) {
        read_directive(first);
      } else {
        read_rule(first);
      }
    }
    if (file_.rules.empty()) throw Error(options_.file + ": it holds no rule");
    return std::move(file_);
  }

 private:
  // Definitions that use each other can double in size with each line.
  static constexpr std::size_t kLongestPattern = 1 << 20;
  static constexpr std::size_t kMostConditions = 1000;

  [[noreturn]] void refuse(std::string_view where, std::string_view cause) const {
    throw Error(fmt::format("{}: {}", line_.place_of(where.data()), cause));
  }

  // Empty at the end of the line, and at a comment.
  std::string_view take_word() {
    const std::string_view word = take_field(rest_);
    if (!word.starts_with('#')) return word;
    rest_ = rest_.substr(rest_.size());
    return word.substr(0, 0);
  }

  void check_identifier(std::string_view name) const {
    if (!is_c_identifier(name)) {
      refuse(name, fmt::format("a name is a letter or _, then letters, digits and _, not '{}'",
                               name.substr(0, 40)));
    }
  }

  void read_directive(std::string_view directive) {
    if (directive == "%define") return read_definition();
    if (directive != "%s" && directive != "%x") {
      refuse(directive,
             "a directive is %define, %s or %x; a token file has no sections and no C code");
    }
    std::string_view name = take_word();
    do {
      check_identifier(name);
      if (find_condition(name) || kind_numbers_.contains("IN_" + std::string(name))) {
        refuse(name, fmt::format("the name {} is taken", name));
      }
      if (file_.conditions.size() == kMostConditions) {
        refuse(name, fmt::format("there may be at most {} start conditions", kMostConditions));
      }
      file_.conditions.push_back({std::string(name), directive == "%x"});
      name = take_word();
    } while (!name.empty());
  }

  void read_definition() {
    const std::string_view name = take_word();
    check_identifier(name);
    const Expansion pattern = take_pattern();
    // Parsed alone, its faults show in its own line.
    with_place(pattern, [&] { return parse(pattern); });
    if (!definitions_.try_emplace(std::string(name), "(?:" + pattern.text + ')').second) {
      refuse(name, fmt::format("{} is defined twice", name));
    }
    if (const std::string_view extra = take_word(); !extra.empty()) {
      refuse(extra, "a blank ends the pattern; write one as [ ]");
    }
  }

  void read_rule(std::string_view name) {
    TokenRule rule{.place = line_.place_of(name.data())};
    if (name.starts_with('<')) {
      const std::size_t close = name.find('>');
      if (close == kNowhere) refuse(name, "start conditions are written <A,B>, with no blanks");
      rule.conditions = read_conditions(name.substr(1, close - 1));
      name = close + 1 < name.size() ? name.substr(close + 1) : take_word();
    }
    rule.action.kind = kind_named(name);
    Expansion pattern = take_pattern();
    rule.at_line_start = pattern.text.starts_with('^');
    if (rule.at_line_start) {
      pattern.text.erase(0, 1);
      pattern.sources.erase(pattern.sources.begin());
    }
    rule.dfa = with_place(pattern, [&] {
      const automata::Graph graph = automata::graph_from(parse(pattern), options_.max_states);
      return minimised(determinised(graph, options_.max_states));
    });
    read_actions(rule.action);
    file_.rules.push_back(std::move(rule));
  }

  [[nodiscard]] std::vector<u32> read_conditions(std::string_view list) const {
    // A condition that is declared later belongs to <*> too.
    std::vector<u32> conditions(list == "*" ? kMostConditions : 0);
    std::iota(conditions.begin(), conditions.end(), 0);
    for (std::size_t at = 0; at <= list.size() && list != "*";) {
      const std::size_t end = std::min(list.find(',', at), list.size());
      conditions.push_back(condition_named(list.substr(at, end - at)));
      at = end + 1;
    }
    return conditions;
  }

  void read_actions(TokenAction& action) {
    for (std::string_view word = take_word(); !word.empty(); word = take_word()) {
      if (word == "skip") {
        action.skip = true;
      } else if (word == "begin" && !action.condition) {
        action.condition = condition_named(take_word());
      } else {
        refuse(word,
               "after the pattern may come 'skip' and 'begin CONDITION'; a blank ends the pattern, "
               "so write one as [ ]");
      }
    }
  }

  [[nodiscard]] std::optional<u32> find_condition(std::string_view name) const {
    const auto found = std::ranges::find(file_.conditions, name, &StartCondition::name);
    if (found == file_.conditions.end()) return std::nullopt;
    return found - file_.conditions.begin();
  }

  [[nodiscard]] u32 condition_named(std::string_view name) const {
    if (const std::optional<u32> found = find_condition(name)) return *found;
    refuse(name,
           fmt::format("no start condition '{}' was declared with %s or %x", name.substr(0, 40)));
  }

  u32 kind_named(std::string_view name) {
    check_identifier(name);
    if (among(name, "END_OF_INPUT NEED_INPUT UNMATCHED DECLARED DECLARATIONS_ONLY VECTORS") ||
        (name.starts_with("IN_") && find_condition(name.substr(3)))) {
      refuse(name, fmt::format("the name {} is taken", name));
    }
    const auto [found, fresh] = kind_numbers_.try_emplace(std::string(name), file_.kinds.size());
    if (fresh) file_.kinds.emplace_back(name);
    return found->second;
  }

  // As in flex, the pattern ends at the first blank that is not escaped, quoted or in a class.
  Expansion take_pattern() {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t"), rest_.size()));
    if (rest_.empty()) refuse(rest_, "a pattern must follow the name");
    Expansion pattern;
    while (!rest_.empty() && rest_.front() != ' ' && rest_.front() != '\t') {
      const std::size_t close = rest_.front() == '{' ? rest_.find_first_of("{}", 1) : kNowhere;
      if (close != kNowhere && rest_[close] == '}' && is_c_identifier(rest_.substr(1, close - 1))) {
        pattern.append(definition_of(rest_.substr(1, close - 1)), rest_.data(), false);
        rest_.remove_prefix(close + 1);
      } else {
        const std::size_t size = rest_.front() == '\\'  ? escape_size(rest_)
                                 : rest_.front() == '[' ? class_size(rest_)
                                                        : 1;
        pattern.append(rest_.substr(0, size), rest_.data(), true);
        rest_.remove_prefix(size);
      }
      if (pattern.text.size() > kLongestPattern) {
        refuse(rest_, "with its definitions filled in, the pattern is longer than 1 MiB");
      }
    }
    pattern.sources.push_back(rest_.data());
    pattern.utf8 = names_characters(pattern.text);
    return pattern;
  }

  [[nodiscard]] const std::string& definition_of(std::string_view name) const {
    const auto found = definitions_.find(name);
    if (found == definitions_.end()) refuse(name, fmt::format("no %define has named {}", name));
    return found->second;
  }

  // Throws PatternError.
  static Pattern parse(const Expansion& expansion) {
    Pattern pattern(expansion.text, expansion.utf8 ? Flags::utf8 : Flags::none);
    syntax::Forest forest;
    const syntax::Node root = syntax::parse(pattern.text, pattern.flags, forest).root;
    check_token_tree(forest.trees(), root);
    return pattern;
  }

  // Adds the place in the file to any error of `work`.
  template <class Work>
  std::invoke_result_t<Work> with_place(const Expansion& pattern, Work work) const {
    try {
      return work();
    } catch (const PatternError& error) {
      refuse({pattern.sources[std::min(error.position(), pattern.text.size())], 0}, error.what());
    } catch (const Error& error) {
      refuse({pattern.sources.front(), 0}, error.what());
    }
  }

  const LexerOptions& options_;
  FieldReader line_;
  std::string_view rest_;  // of the line
  TokenFile file_;
  std::map<std::string, std::string, std::less<>> definitions_;
  std::map<std::string, u32> kind_numbers_;
};

}  // namespace

TokenFile read_token_file(std::string_view text, const LexerOptions& options) {
  return TokenFileReader(text, options).read();
}

}  // namespace statelane::recognize
