#include "rules/snort/read/files.h"

#include <algorithm>
#include <set>

#include "rules/snort/read/classes.h"
#include "rules/snort/read/filters.h"
#include "rules/snort/read/keywords.h"
#include "rules/snort/read/rule_reader.h"
#include "rules/snort/read/values.h"

namespace statelane::rules::snort {
namespace {

constexpr u32 kDefaultPriority = 3;  // of a class that is not known

bool is_variable_line(std::string_view word) { return among(word, "var ipvar portvar"); }
bool is_filter_line(std::string_view word) {
  return among(word, "threshold event_filter suppress");
}

// As the lines of threshold.config, classification.config and reference.config.
bool opens_directive(std::string_view text) {
  const auto [word, rest] = first_word(text);
  return ((is_filter_line(word) || word == "rate_filter") && rest.starts_with("gen_id ")) ||
         (word == "config" &&
          (rest.starts_with("classification:") || rest.starts_with("reference:")));
}

// Rules that were pasted from a web page or a document look right, and are not.
std::string hint_for(std::string_view text) {
  if (text.find("\xC2\xA0") != std::string_view::npos) return "; the rule holds a no-break space";
  if (text.find("\xE2\x80\x9D") != std::string_view::npos) return "; the rule holds curly quotes";
  return {};
}

// A statement, cut up if it is a rule.
struct Entry {
  Statement statement;
  RuleText rule;
  bool is_rule = false;
};

class FileReader {
 public:
  FileReader(const Variables& variables, RuleList& list, Rules& rules)
      : list_(list), rules_(rules), networks_(variables, rules.sets) {}

  // It takes two passes, since a rule's dialect may show only in the rules after it.
  void read(u32 source) {
    Entry entry;
    DialectVotes of_file;
    std::vector<DialectVotes> votes;
    for (Statements all(list_.text(source), source); all.next(entry.statement);) {
      try {
        cut(entry);
        votes.push_back(entry.is_rule ? DialectVotes::of(entry.rule) : DialectVotes());
      } catch (const Fault&) {
        votes.emplace_back();
      }
      of_file += votes.back();
    }
    auto vote = votes.begin();
    for (Statements all(list_.text(source), source); all.next(entry.statement);) {
      read(entry, vote++->dialect(of_file));
    }
  }

  void finish() {
    list_.used_variables.insert(networks_.used().begin(), networks_.used().end());
    drop_orphans();
    for (Rule& rule : rules_.list) {
      classify(rule);
      for (const FilterLine& line : filters_) {
        if ((line.gid == 0 || line.gid == rule.gid) && (line.sid == 0 || line.sid == rule.sid)) {
          add_filter(rule, line);
        }
      }
    }
  }

 private:
  static void cut(Entry& entry) {
    entry.rule.options.clear();
    const std::string_view text = entry.statement.text;
    entry.is_rule = is_action(first_word(text.substr(0, text.find('('))).first);
    if (entry.is_rule) cut_rule(text, entry.rule);
  }

  void read(Entry& entry, Dialect dialect) {
    const Origin origin = entry.statement.pieces[0].origin;
    try {
      cut(entry);
      if (!entry.is_rule) return read_directive(entry.statement.text, origin);
      Rule& rule =
          rules_.list.emplace_back(read_rule(entry.rule, dialect, rules_, networks_, bits_));
      rule.source = origin.source;
      rule.line = origin.line;
      rule.offset = origin.offset;
    } catch (const Fault& fault) {
      list_.complain(entry.statement.origin_of(fault.at), 0, Diagnostic::Kind::malformed,
                     fault.cause + hint_for(entry.statement.text));
      note_lost_bits(entry.rule);
    } catch (const Unsupported& unsupported) {
      const std::vector<Option>& options = entry.rule.options;
      const auto sid = std::find_if(options.begin(), options.end(),
                                    [](const Option& option) { return option.name == "sid"; });
      list_.leave_out(origin, sid == options.end() ? "" : std::string(sid->value),
                      unsupported.cause);
      note_lost_bits(entry.rule);
    }
  }

  void read_directive(std::string_view text, const Origin& origin) {
    auto [word, rest] = first_word(text);
    if (is_variable_line(word)) {
      const auto [name, value] = first_word(rest);
      if (value.empty()) expected("a name and a value", rest);
      networks_.define(name, value);
    } else if (is_filter_line(word)) {
      filters_.push_back(read_filter(word, rest, networks_));
    } else if (word == "config" && take(rest, "classification") && take(rest, ":")) {
      const std::vector<std::string_view> parts = split(rest, ',');
      if (parts.size() != 3) expected("a name, a description and a priority", rest);
      classes_[std::string(parts[0])] = {std::string(parts[1]),
                                         static_cast<u32>(read_number(parts[2]))};
    } else if (word == "include") {
      list_.complain(origin, 0, Diagnostic::Kind::unsupported,
                     "include is not followed; give that file with -f");
    } else if (among(word,
                     "config preprocessor output rate_filter dynamicpreprocessor "
                     "dynamicengine dynamicdetection")) {
      if (!rest.starts_with("reference")) throw Unsupported{"the directive " + std::string(word)};
    } else {
      expected("an action, as 'alert'", word);
    }
  }

  void note_lost_bits(const RuleText& rule) {
    for (const auto& [name, value] : rule.options) {
      const std::vector<std::string_view> words = split(value, ',');
      if (name != "flowbits" || words.size() < 2 || words[0].starts_with("is")) continue;
      for (const std::string_view bit : split(words[1], '&')) lost_bits_.insert(bits_.number(bit));
    }
  }

  // Leaves out the rules that test a flowbit which only rules that were left out could have set.
  void drop_orphans() {
    for (std::size_t dropped = 1; dropped != 0;) {
      std::set<u32> lost = lost_bits_;
      for (const Rule& rule : rules_.list) {
        for (const BitChange& change : rule.bit_changes) {
          if (change.kind == BitChange::Kind::set) lost.erase(change.bit);
          if (change.kind == BitChange::Kind::toggle) lost.erase(change.bit);
        }
      }
      dropped = std::erase_if(rules_.list, [&](const Rule& rule) { return drop(rule, lost); });
    }
  }

  bool drop(const Rule& rule, const std::set<u32>& lost) {
    const auto is_lost = [&](u32 bit) { return lost.contains(bit); };
    if (std::none_of(rule.tested_bits.begin(), rule.tested_bits.end(), is_lost)) return false;
    list_.leave_out({rule.source, rule.line, rule.offset}, std::to_string(rule.sid),
                    "a flowbit of a rule that is left out");
    for (const BitChange& change : rule.bit_changes) {
      if (change.kind != BitChange::Kind::reset) lost_bits_.insert(change.bit);
    }
    return true;
  }

  void classify(Rule& rule) const {
    if (rule.classification.empty()) return;
    const auto known = classes_.find(rule.classification);
    if (known != classes_.end()) rule.classification = known->second.description;
    if (rule.priority != 0) return;
    rule.priority = known == classes_.end() ? kDefaultPriority : known->second.priority;
  }

  // A line for one sid replaces the rule's own threshold; a line for all rules yields to it.
  static void add_filter(Rule& rule, const FilterLine& line) {
    const auto is_threshold = [](const Filter& filter) {
      return filter.kind <= Filter::Kind::both;
    };
    if (is_threshold(line.filter)) {
      if (line.sid != 0) std::erase_if(rule.filters, is_threshold);
      if (std::any_of(rule.filters.begin(), rule.filters.end(), is_threshold)) return;
    }
    rule.filters.push_back(line.filter);
  }

  RuleList& list_;
  Rules& rules_;
  Networks networks_;
  BitNames bits_;
  Classes classes_ = usual_classes();
  std::vector<FilterLine> filters_;
  std::set<u32> lost_bits_;
};

}  // namespace

bool is_rule_file(std::string_view text) {
  constexpr int kLinesTried = 200;
  int tried = 0;
  bool has_only_comments = true, has_disabled_rule = false;
  for (Lines lines(text); const std::optional<Line> line = lines.next();) {
    std::string_view rest = trimmed(line->text);
    if (take(rest, "#")) {
      has_disabled_rule = has_disabled_rule || opens_rule(rest) || opens_directive(rest);
      continue;
    }
    const auto [word, after] = first_word(rest);
    if (opens_rule(rest) || opens_directive(rest) ||
        ((word == "ipvar" || word == "portvar") && !first_word(after).second.empty())) {
      return true;
    }
    // Snort 3 lets the bracket open on the next line.
    if (is_action(word)) {
      constexpr std::size_t kAhead = 4096;
      const std::string_view ahead = text.substr(line->origin.offset, kAhead);
      if (trimmed(ahead.substr(std::min(line->text.size(), kAhead))).starts_with('(') &&
          ahead.find("sid:") != std::string_view::npos) {
        return true;
      }
    }
    has_only_comments = false;
    if (++tried == kLinesTried) break;
  }
  return has_only_comments && has_disabled_rule;
}

void read_files(std::span<const u32> sources, const Variables& variables, RuleList& list,
                Rules& rules) {
  FileReader reader(variables, list, rules);
  for (const u32 source : sources) reader.read(source);
  reader.finish();
}

}  // namespace statelane::rules::snort
