#include "rules/spamassassin/resolve.h"

#include <fnmatch.h>

#include <set>
#include <unordered_map>

#include "rules/spamassassin/text.h"
#include "statelane/error.h"
#include "syntax/parser.h"

namespace statelane::rules::spamassassin {
namespace {

enum class Status {
  waiting,
  runs,
  never_hits,  // as with `spamassassin -L`, so meta rules can count on it
  unknown,     // it might hit, so they cannot
};

struct Node {
  Resolved rule;
  Status status = Status::waiting;
  std::vector<u32> users;
  u32 waits_for = 0;
};

double score_of(std::string_view name, const Entry& entry) {
  const double size = name.starts_with("T_") ? 0.01 : 1;
  return entry.score.value_or(entry.flags.nice ? -size : size);
}

class Resolver {
 public:
  Resolver(const Config& config, std::vector<Fault>& faults) : config_(config), faults_(faults) {
    for (const auto& [name, entry] : config.entries) {
      if (!entry.test) continue;
      index_[name] = static_cast<u32>(nodes_.size());
      nodes_.push_back({{name, &entry, &*entry.test, score_of(name, entry), entry.test->pattern}});
    }
  }

  std::vector<Resolved> run() && {
    for (Node& node : nodes_) prepare(node);
    check_templates();
    return renumbered(in_order());
  }

 private:
  void leave_out(Node& node, std::string cause, Status status = Status::unknown) {
    faults_.push_back({node.rule.test->origin, std::move(cause), 0, node.rule.name});
    node.status = node.rule.score == 0 ? Status::never_hits : status;
  }

  void complain(Node& node, const PatternError& error) {
    if (error.kind() == PatternError::Kind::unsupported) return leave_out(node, error.what());
    Origin origin = node.rule.test->origin;
    origin.verbatim &= node.rule.pattern.text == node.rule.test->pattern.text;
    faults_.push_back({origin, error.what(), error.position()});
    node.status = Status::unknown;
  }

  void prepare(Node& node) {
    const Test& test = *node.rule.test;
    const TestFlags& flags = node.rule.entry->flags;
    if (test.state == Test::State::broken) {
      node.status = Status::unknown;
    } else if (test.state == Test::State::unloaded) {
      leave_out(node, test.need, Status::never_hits);
    } else if (test.state == Test::State::lacking) {
      if (flags.learn) return leave_out(node, "a Bayes database", Status::never_hits);
      if (flags.net || test.need == "the network") {
        return leave_out(node, "the network", Status::never_hits);
      }
      leave_out(node, test.need);
    } else {
      try {
        test.kind == Kind::meta ? prepare_meta(node) : prepare_pattern(node.rule);
      } catch (const PatternError& error) {
        complain(node, error);
      }
    }
  }

  void prepare_pattern(Resolved& rule) {
    std::string& text = rule.pattern.text;
    if (rule.entry->has_tags) text = config_.replacements.apply(text);
    text = as_pcre(text);
    const std::string filled = fill_templates(text, [](std::string_view) { return "(?:x)"; });
    rule.templated = filled != text;
    syntax::Forest forest;
    const syntax::Parsed parsed = syntax::parse(filled, rule.pattern.flags, forest);
    for (const syntax::GroupName& group : parsed.names) {
      rule.captures.push_back(group.name);
    }
    // It holds if any one part lacks a match, so each part is asked that.
    if (rule.test->kind == Kind::mimeheader && rule.test->negated) {
      text = R"(\A(?![\s\S]*?(?:)" + text + "))";
    }
    if (!rule.templated) captured_.insert(rule.captures.begin(), rule.captures.end());
  }

  [[nodiscard]] std::string sum_of(const std::string& glob, const Node& user) const {
    std::string sum = "(0";
    for (const Node& node : nodes_) {
      if (&node != &user && fnmatch(glob.c_str(), node.rule.name.c_str(), 0) == 0) {
        sum += '+' + node.rule.name;
      }
    }
    return sum + ')';
  }

  void prepare_meta(Node& node) {
    constexpr std::string_view kCall = "rules_matching(";
    std::string& text = node.rule.pattern.text;
    for (std::size_t at = text.find(kCall); at != kNowhere; at = text.find(kCall, at)) {
      const std::size_t end = text.find(')', at);
      if (end == kNowhere) throw PatternError("a ) is missing", text.size());
      const std::string glob(trimmed(text.substr(at, end - at).substr(kCall.size())));
      text.replace(at, end + 1 - at, sum_of(glob, node));
    }
    const Expression expression = Expression::parse(text, [&](std::string_view name) {
      const auto found = index_.find(name);
      return found == index_.end() ? Expression(0.0) : leaf(Op::rule, found->second);
    });
    for (const u32 used : expression.operands(Op::rule)) {
      nodes_[used].users.push_back(static_cast<u32>(&node - nodes_.data()));
      ++node.waits_for;
    }
  }

  void check_templates() {
    for (Node& node : nodes_) {
      if (!node.rule.templated || node.status != Status::waiting) continue;
      std::string missing;
      std::ignore = fill_templates(node.rule.pattern.text, [&](std::string_view name) {
        if (!captured_.contains(name)) missing = name;
        return std::string();
      });
      if (!missing.empty()) leave_out(node, "the template tag " + missing);
    }
  }

  // Kahn's algorithm. What it does not reach lies on a cycle, or after one.
  std::vector<u32> in_order() {
    std::vector<u32> order;
    for (u32 i = 0; i < nodes_.size(); ++i) {
      if (nodes_[i].waits_for == 0) order.push_back(i);
    }
    for (std::size_t done = 0; done < order.size(); ++done) {
      Node& node = nodes_[order[done]];
      if (node.status == Status::waiting) node.status = Status::runs;
      for (const u32 index : node.users) {
        Node& user = nodes_[index];
        if (node.status == Status::unknown && user.status == Status::waiting) {
          leave_out(user, "a rule that is left out");
        }
        if (--user.waits_for == 0) order.push_back(index);
      }
    }
    for (Node& node : nodes_) {
      if (node.waits_for == 0 || node.status != Status::waiting) continue;
      complain(node, PatternError("this rule depends on a circle of meta rules", 0));
    }
    std::erase_if(order, [&](u32 index) { return nodes_[index].status != Status::runs; });
    return order;
  }

  std::vector<Resolved> renumbered(const std::vector<u32>& order) {
    const auto count = static_cast<u32>(order.size());
    std::vector<u32> numbers(nodes_.size(), count);
    std::vector<Resolved> rules;
    for (const u32 index : order) {
      numbers[index] = static_cast<u32>(rules.size());
      Resolved& rule = rules.emplace_back(std::move(nodes_[index].rule));
      if (rule.test->kind != Kind::meta) continue;
      rule.expression = Expression::parse(rule.pattern.text, [&](std::string_view name) {
        const auto found = index_.find(name);
        return leaf(Op::rule, found == index_.end() ? count : numbers[found->second]);
      });
    }
    return rules;
  }

  const Config& config_;
  std::vector<Fault>& faults_;
  std::vector<Node> nodes_;
  std::unordered_map<std::string_view, u32> index_;
  std::set<std::string, std::less<>> captured_;
};

// Many sub-rules serve only meta rules that are left out or turned off.
void mark_needed(std::vector<Resolved>& rules) {
  std::vector<bool> used(rules.size() + 1);
  for (std::size_t i = rules.size(); i-- > 0;) {
    Resolved& rule = rules[i];
    rule.needed = rule.score != 0 && (used[i] || is_reported(rule.name) || !rule.captures.empty());
    if (!rule.needed) continue;
    for (const u32 operand : rule.expression.operands(Op::rule)) used[operand] = true;
  }
}

}  // namespace

Pattern loosened(Pattern pattern) {
  std::string text = fill_templates(pattern.text, [](std::string_view) { return "(?s:.*)"; });
  if (text == pattern.text) return pattern;
  // Within a negation, more for the tag means less for the whole.
  if (contains(text, "(?!") || contains(text, "(?<!") || contains(text, "(?<=")) text = "^";
  return {std::move(text), pattern.flags | Flags::prefilter};
}

std::vector<Resolved> resolve(const Config& config, std::vector<Fault>& faults) {
  std::vector<Resolved> rules = Resolver(config, faults).run();
  mark_needed(rules);
  return rules;
}

}  // namespace statelane::rules::spamassassin
