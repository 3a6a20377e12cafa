#include "rules/spamassassin/directives.h"

#include <array>
#include <cmath>

#include "rules/conditions/conditions.h"
#include "rules/spamassassin/text.h"
#include "statelane/error.h"

namespace statelane::rules::spamassassin {
namespace {

// In the order of Kind.
constexpr std::array<std::string_view, 8> kKeywords{"body",   "rawbody",    "full", "uri",
                                                    "header", "mimeheader", "",     "meta"};
constexpr std::string_view kNetworkRules =
    "askdns uridnsbl uridnssub urirhsbl urirhssub urinsrhsbl urinsrhssub urifullnsrhsbl "
    "urifullnsrhssub";
constexpr std::string_view kPluginRules = "uri_detail uri_block_cc uri_block_cidr uri_block_isp";
// These change no verdict. Nor do the hundreds of other settings, which all have an underscore.
constexpr std::string_view kIdleSettings =
    "lang priority report reuse shortcircuit subjprefix test";

class Directive {
 public:
  Directive(const Line& line, Config& config)
      : line_(line), config_(config), rest_(line.text), keyword_(lower(take_word(rest_))) {
    std::replace(keyword_.begin(), keyword_.end(), '-', '_');
  }

  void apply() {
    if (defines_rule(keyword_)) return define();
    if (keyword_ == "score") return read_score();
    if (keyword_ == "describe") return read_description();
    if (keyword_ == "tflags") return read_flags();
    if (keyword_ == "redirector_pattern") return read_redirector();
    if (keyword_.starts_with("replace_")) return read_replacement();
    if (read_list() || read_setting() || among(keyword_, kIdleSettings)) return;
    if (!contains(keyword_, "_") || !consists_of(keyword_, is_word_byte)) {
      fail("this is no keyword of SpamAssassin's", line_.text);
    }
  }

 private:
  [[nodiscard]] std::size_t position_of(std::string_view piece) const {
    return piece.data() - line_.text.data();
  }

  [[noreturn]] void fail(const std::string& cause, std::string_view piece) const {
    throw PatternError(cause, position_of(piece));
  }

  Entry& take_entry() {
    const std::string_view name = take_word(rest_);
    if (!consists_of(name, is_word_byte) || is_digit(name[0])) {
      fail("a rule's name has letters, digits and underscores, and no digit first", name);
    }
    return config_.entries[std::string(name)];
  }

  template <class Number>
  [[nodiscard]] Number number(std::string_view word) const {
    const std::optional<Number> value = number_of<Number>(word.substr(word.starts_with('+')));
    if (!value || !std::isfinite(*value)) fail("a number is needed here", word);
    return *value;
  }

  [[nodiscard]] Regex regex() const {
    try {
      return read_regex(rest_);
    } catch (const PatternError& error) {
      fail(error.what(), rest_.substr(error.position()));
    }
  }

  void define() {
    Test& test = take_entry().test.emplace(Test{.state = Test::State::broken});
    test.origin = line_.origin;
    const auto* keyword = std::find(kKeywords.begin(), kKeywords.end(), keyword_);
    if (keyword == kKeywords.end() || rest_.starts_with("eval:")) {
      test.state = Test::State::lacking;
      test.need = among(keyword_, kNetworkRules) ? "the network"
                  : keyword == kKeywords.end()   ? "a plugin's " + keyword_
                                                 : "a plugin's eval function";
      return;
    }
    test.kind = static_cast<Kind>(keyword - kKeywords.begin());
    if (test.kind == Kind::header || test.kind == Kind::mimeheader) read_field(test);
    if (test.kind == Kind::meta) {
      test.pattern.text = rest_;
    } else if (test.kind != Kind::exists) {
      Regex read = regex();
      test.pattern = std::move(read.pattern);
      if (test.origin.verbatim) test.origin.offset += read.offset;
    }
    if (test.origin.verbatim) test.origin.offset += position_of(rest_);
    test.state = Test::State::usable;
  }

  void read_field(Test& test) {
    std::string_view field = rest_;
    if (test.kind == Kind::header && rest_.starts_with("exists:")) {
      test.kind = Kind::exists;
      field.remove_prefix(7);
    } else {
      const std::size_t at = std::min(rest_.find("=~"), rest_.find("!~"));
      if (at == kNowhere) fail("=~ or !~ must follow the field's name", rest_);
      test.negated = rest_[at] == '!';
      field = trimmed(rest_.substr(0, at));
      rest_ = trimmed(rest_.substr(at + 2));
    }
    const std::optional<Selector> selector = Selector::parse(field);
    if (!selector) fail("this is no field's name with known modifiers", field);
    test.selector = *selector;
    constexpr std::string_view kUnset = "[if-unset:";
    if (const std::size_t at = rest_.rfind(kUnset); at != kNowhere && rest_.ends_with(']')) {
      test.if_unset = trimmed(rest_.substr(0, rest_.size() - 1).substr(at + kUnset.size()));
      rest_ = trimmed(rest_.substr(0, at));
    }
  }

  // Of four scores, the first is for running with neither network nor Bayes tests.
  void read_score() {
    Entry& entry = take_entry();
    const std::string_view all = rest_;
    std::vector<double> scores;
    while (!rest_.empty()) {
      std::string_view word = take_word(rest_);
      if (word.starts_with('(') && word.ends_with(')')) word = word.substr(1, word.size() - 2);
      scores.push_back(number<double>(word));
    }
    if (scores.size() != 1 && scores.size() != 4) fail("one score or four are needed", all);
    const bool is_relative = contains(all, "(");
    if (is_relative && !entry.score) fail("a relative score needs an earlier one", all);
    entry.score = scores[0] + (is_relative ? entry.score.value_or(0) : 0);
  }

  void read_description() {
    std::string& text = take_entry().description;
    text = rest_;
    for (std::size_t at = 0; (at = text.find("\\#", at)) != kNowhere;) text.erase(at, 1);
  }

  void read_flags() {
    TestFlags& flags = take_entry().flags = {};
    while (!rest_.empty()) {
      std::string_view value = take_word(rest_);
      const std::string_view flag = take_until(value, '=');
      flags.multiple |= flag == "multiple";
      flags.no_subject |= flag == "nosubject";
      flags.net |= flag == "net";
      flags.learn |= flag == "learn";
      flags.nice |= flag == "nice";
      flags.concat |= flag == "concat";
      if (flag == "maxhits" && number<u32>(value) != 0) flags.max_hits = number<u32>(value);
      if (flag != "range") continue;
      const std::string_view first = value.substr(0, value.find('-'));
      const std::string_view last = value.substr(value.find('-') + 1);
      if (!first.empty()) flags.first_part = number<u32>(first);
      if (!last.empty()) flags.last_part = number<u32>(last);
    }
  }

  void read_redirector() {
    Regex read = regex();
    if (const std::optional<PatternError> error = check(read.pattern)) {
      throw PatternError(error->what(), position_of(rest_) + read.offset + error->position());
    }
    config_.redirectors.push_back(std::move(read.pattern));
  }

  void read_replacement() {
    Replacements& replacements = config_.replacements;
    const std::string kind = keyword_.substr(keyword_.find('_') + 1);
    if (rest_.empty()) fail("a value is missing", rest_);
    if (kind == "rules") {
      while (!rest_.empty()) take_entry().has_tags = true;
    } else if (among(kind, "start end")) {
      (kind == "start" ? replacements.start : replacements.end) = rest_;
    } else {
      const std::string key = kind + ' ' + std::string(take_word(rest_));
      if (rest_.empty()) fail("the tag's text is missing", rest_);
      replacements.texts[key] = rest_;
    }
  }

  // Returns whether the keyword adds to a list or clears one.
  bool read_list() {
    Settings& settings = config_.settings;
    const bool clears = keyword_.starts_with("clear_");
    const std::string_view name = std::string_view(keyword_).substr(clears ? 6 : 0);
    if (among(name, "trusted_networks internal_networks msa_networks")) {
      Networks& networks = name[0] == 't'   ? settings.trusted_networks
                           : name[0] == 'i' ? settings.internal_networks
                                            : settings.msa_networks;
      if (clears) networks = {};
      while (!rest_.empty()) {
        const std::string_view word = take_word(rest_);
        if (!networks.add(word)) fail("this is no address or network", word);
      }
    } else if (name == "originating_ip_headers") {
      if (clears) settings.originating_ip_headers.clear();
      while (!rest_.empty()) settings.originating_ip_headers.emplace_back(take_word(rest_));
    } else if (name.starts_with("util_rb")) {
      if (clears) settings.domains = {};
      while (!rest_.empty()) settings.domains.add(take_word(rest_));
    } else {
      return false;
    }
    return true;
  }

  bool read_setting() {
    Settings& settings = config_.settings;
    if (among(keyword_, "required_score required_hits")) {
      settings.required_score = number<double>(rest_);
    } else if (keyword_ == "normalize_charset") {
      settings.normalize_charset = same(rest_, "yes") || (!same(rest_, "no") && number<u32>(rest_));
    } else if (keyword_ == "body_part_scan_size") {
      settings.body_part_scan_size = number<u32>(rest_);
    } else if (keyword_ == "rawbody_part_scan_size") {
      settings.rawbody_part_scan_size = number<u32>(rest_);
    } else if (keyword_ == "envelope_sender_header") {
      settings.envelope_sender_header = rest_;
    } else {
      return false;
    }
    return true;
  }

  const Line& line_;
  Config& config_;
  std::string_view rest_;
  std::string keyword_;
};

}  // namespace

bool defines_rule(std::string_view keyword) {
  if (keyword.empty()) return false;
  return std::find(kKeywords.begin(), kKeywords.end(), keyword) != kKeywords.end() ||
         among(keyword, kNetworkRules) || among(keyword, kPluginRules);
}

void apply_directive(const Line& line, Config& config) { Directive(line, config).apply(); }

}  // namespace statelane::rules::spamassassin
