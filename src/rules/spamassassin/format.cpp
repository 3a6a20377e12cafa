#include "rules/spamassassin/format.h"

#include <fmt/core.h>

#include "rules/lines.h"
#include "rules/spamassassin/rulebook.h"
#include "rules/spamassassin/text.h"

namespace statelane::rules::spamassassin {
namespace {

class MailProgram final : public Program {
 public:
  explicit MailProgram(Rulebook book) : book_(std::move(book)) {}

  [[nodiscard]] u32 size() const override { return static_cast<u32>(book_.rules.size()); }
  [[nodiscard]] std::string_view name(u32 rule) const override { return book_.rules[rule].name; }
  [[nodiscard]] const Conditions& conditions() const override { return book_.conditions; }
  [[nodiscard]] std::unique_ptr<Judge> judge() const override { return make_judge(book_); }

  [[nodiscard]] std::vector<const Conditions*> sections() const override {
    std::vector<const Conditions*> all{&book_.conditions};
    for (const Section& section : book_.sections) all.push_back(&section.conditions);
    return all;
  }

  [[nodiscard]] std::string explain(u32 number) const override {
    const Rule& rule = book_.rules[number];
    if (rule.score == 0) return "turned off by its score of 0";
    if (!rule.enabled) return "not run, since no rule that runs uses it";
    const std::string worth =
        is_reported(rule.name) ? fmt::format("score {}", rule.score) : "unscored";
    if (rule.kind == Kind::meta) return worth + "; holds if " + rule.pattern.text;
    if (rule.kind == Kind::exists) return worth + "; holds if the field is there";
    constexpr std::size_t kShown = 60;
    const std::string_view pattern = rule.pattern.text;
    return fmt::format("{}; holds {} /{}{}/ matches", worth, rule.negated ? "unless" : "if",
                       pattern.substr(0, kShown), pattern.size() > kShown ? "..." : "");
  }

 private:
  Rulebook book_;
};

// Words such as "body" and "score" begin plain patterns too, so what follows has to fit.
bool is_directive(std::string_view line) {
  std::string_view keyword = take_word(line);
  if (keyword == "lang") {
    take_word(line);
    keyword = take_word(line);
  }
  const std::string_view name = take_word(line);
  if (among(keyword, "ifplugin loadplugin tryplugin if")) return contains(name, "SpamAssassin::");
  if (among(keyword, "required_score require_version")) return number_of<double>(name).has_value();
  if (keyword.starts_with("util_rb_") || keyword == "trusted_networks") return !name.empty();
  if (!consists_of(name, is_word_byte) || line.empty()) return false;
  if (among(keyword, "header mimeheader") && (contains(line, "=~") || contains(line, "!~"))) {
    return true;
  }
  if (among(keyword, "body rawbody full uri header")) {
    return line[0] == '/' || line.starts_with("eval:") || line.starts_with("exists:") ||
           (line.size() > 2 && line[0] == 'm' && !is_word_byte(line[1]) && !is_space(line[1]));
  }
  const bool has_capitals = name.size() > 2 && contains(name, "_") && lower(name) != name;
  return has_capitals && among(keyword, "score meta describe tflags");
}

bool detect(std::string_view text) {
  constexpr int kLinesTried = 200;
  JoinedLines lines(text);
  for (int tried = 0; tried < kLinesTried; ++tried) {
    const std::optional<Line> line = lines.next();
    if (!line) break;
    if (is_directive(line->text)) return true;
  }
  return false;
}

std::unique_ptr<Program> load(std::span<const u32> sources, const Variables& /*variables*/,
                              RuleList& list) {
  return std::make_unique<MailProgram>(Rulebook::compile(read_config(sources, list), list));
}

}  // namespace

const ProgramFormat kFormat{"spamassassin", "SpamAssassin", ".cf", Scope::message, detect, load};

}  // namespace statelane::rules::spamassassin
