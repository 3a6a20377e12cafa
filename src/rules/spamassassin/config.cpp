#include "rules/spamassassin/config.h"

#include <filesystem>

#include "rules/lines.h"
#include "rules/rule_files.h"
#include "rules/spamassassin/conditionals.h"
#include "rules/spamassassin/directives.h"
#include "rules/spamassassin/text.h"
#include "statelane/error.h"

namespace statelane::rules::spamassassin {
namespace {

constexpr std::size_t kIncludeLimit = 1000;

std::string_view without_comment(std::string_view line) {
  std::size_t at = line.find('#');
  while (at != kNowhere && at > 0 && line[at - 1] == '\\') at = line.find('#', at + 1);
  return trimmed(line.substr(0, at));
}

// It recurses for each `include`, and so no deeper than their limit.
class ConfigReader {
 public:
  ConfigReader(Config& config, RuleList& list) : config_(config), list_(list) {}

  void read(u32 source) {
    open_.emplace_back(list_.name(source));
    Conditionals conditionals;
    JoinedLines lines(list_.text(source), source);
    while (std::optional<Line> line = lines.next()) {
      line->text = without_comment(line->text);
      try {
        read_line(*line, conditionals);
      } catch (const PatternError& error) {
        list_.complain(line->origin, error.position(), Diagnostic::Kind::malformed, error.what());
      }
    }
    for (const Conditionals::Level& level : conditionals.levels()) {
      list_.complain(level.origin, 0, Diagnostic::Kind::malformed, "this if has no endif");
    }
    open_.pop_back();
  }

 private:
  void read_line(const Line& line, Conditionals& conditionals) {
    std::string_view rest = line.text;
    const std::string keyword = lower(leading(rest, is_word_byte));
    rest = trimmed(rest.substr(keyword.size()));
    if (among(keyword, "if ifplugin")) return open(line, keyword, rest, conditionals);
    if (keyword == "else") return conditionals.turn();
    if (keyword == "endif") return conditionals.close();
    if (const Conditionals::Level* obstacle = conditionals.obstacle()) {
      if (defines_rule(keyword)) note_unloaded(take_word(rest), line.origin, *obstacle);
    } else if (among(keyword, "loadplugin tryplugin")) {
      installation_.load_plugin(take_word(rest));
    } else if (keyword == "enable_compat") {
      installation_.enable_compat(rest);
    } else if (keyword == "include") {
      include(rest, rest.data() - line.text.data());
    } else {
      apply_directive(line, config_);
    }
  }

  void open(const Line& line, std::string_view keyword, std::string_view rest,
            Conditionals& conditionals) const {
    Conditionals::Level level{line.origin};
    const std::string condition =
        keyword == "if" ? std::string(rest) : "plugin(" + std::string(rest) + ')';
    try {
      level.holds = installation_.holds(condition, level.missing_plugin);
    } catch (const PatternError& error) {
      conditionals.open(level);
      throw PatternError(error.what(), rest.data() - line.text.data() + error.position());
    }
    conditionals.open(level);
  }

  void note_unloaded(std::string_view name, const Origin& origin,
                     const Conditionals::Level& obstacle) {
    if (obstacle.missing_plugin.empty()) return;
    std::optional<Test>& test = config_.entries[std::string(name)].test;
    if (test) return;
    test = Test{.state = Test::State::unloaded,
                .need = "the plugin " + obstacle.missing_plugin,
                .origin = origin};
  }

  void include(std::string_view name, std::size_t position) {
    const std::filesystem::path path = open_.back().parent_path() / name;
    std::error_code ignored;
    for (const std::filesystem::path& outer : open_) {
      if (equivalent(outer, path, ignored))
        throw PatternError("the file includes itself", position);
    }
    if (++includes_ > kIncludeLimit) throw PatternError("over 1000 files are included", position);
    std::string text;
    try {
      text = text_of_rules(*file_at(path).open());
    } catch (const Error& error) {
      throw PatternError(path.string() + ": " + error.what(), position);
    }
    read(list_.add_source({path.string(), std::move(text)}));
  }

  Config& config_;
  RuleList& list_;
  Installation installation_;
  std::vector<std::filesystem::path> open_;
  std::size_t includes_ = 0;
};

}  // namespace

Config read_config(std::span<const u32> sources, RuleList& list) {
  Config config;
  ConfigReader reader(config, list);
  for (const u32 source : sources) reader.read(source);
  return config;
}

}  // namespace statelane::rules::spamassassin
