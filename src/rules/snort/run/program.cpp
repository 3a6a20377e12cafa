#include "rules/snort/format.h"

#include <algorithm>

#include "rules/snort/prefilter.h"
#include "rules/snort/read/files.h"
#include "rules/snort/run/sensor.h"

namespace statelane::rules::snort {
namespace {

class SnortJudge final : public Judge {
 public:
  SnortJudge(const Rules& rules, const Triggers& triggers, Method method)
      : scratch_(rules, triggers, method) {}

  void judge(const Evidence& evidence, Verdicts& verdicts) override {
    Sensor sensor(scratch_, verdicts);
    const capture::Summary summary = capture::decode(*evidence.reader, sensor);
    sensor.finish();
    for (const std::string& cause : summary.troubles) verdicts.trouble(cause);
    for (const std::string& note : summary.notes) verdicts.warning(note);
  }

 private:
  Scratch scratch_;
};

class SnortProgram final : public Program {
 public:
  // The rules point into their sets, which a deque does not move.
  explicit SnortProgram(Rules rules) : rules_(std::move(rules)), triggers_(rules_) {
    names_.reserve(rules_.list.size());
    for (const Rule& rule : rules_.list) names_.push_back(std::to_string(rule.sid));
  }

  [[nodiscard]] u32 size() const override { return static_cast<u32>(names_.size()); }
  [[nodiscard]] std::string_view name(u32 rule) const override { return names_[rule]; }
  [[nodiscard]] const Conditions& conditions() const override { return triggers_.conditions; }

  [[nodiscard]] std::string explain(u32 rule) const override {
    constexpr std::string_view kScopes[] = {"packets", "streams and datagrams", "HTTP messages",
                                            "files"};
    const Rule& whole = rules_.list[rule];
    const std::string_view scope = whole.protocol != nullptr
                                       ? whole.protocol->messages
                                       : kScopes[static_cast<u8>(whole.scope)];
    const bool has_trigger =
        std::none_of(triggers_.plans.begin(), triggers_.plans.end(), [&](const auto& plan) {
          return std::count(plan.untriggered.begin(), plan.untriggered.end(), rule) != 0;
        });
    return "on " + std::string(scope) + ", " +
           (has_trigger ? conditions().describe(rule) : "evaluated wherever its header fits");
  }

  [[nodiscard]] std::vector<Prefilter> prefilters(u32 rule) const override {
    return prefilters_of(rules_.list[rule], rules_);
  }

  [[nodiscard]] std::unique_ptr<Judge> judge() const override {
    return judge_by(Method::triggered);
  }
  [[nodiscard]] std::unique_ptr<Judge> judge_by(Method method) const {
    return std::make_unique<SnortJudge>(rules_, triggers_, method);
  }

 private:
  Rules rules_;
  Triggers triggers_;
  std::vector<std::string> names_;
};

std::unique_ptr<Program> load_rules(std::span<const u32> sources, const Variables& variables,
                                    RuleList& list) {
  Rules rules;
  read_files(sources, variables, list, rules);
  return std::make_unique<SnortProgram>(std::move(rules));
}

}  // namespace

const ProgramFormat kFormat{"snort",      "Snort",   ".rules", rules::Scope::capture,
                            is_rule_file, load_rules};

std::unique_ptr<Judge> exhaustive_judge(const Program& program) {
  return dynamic_cast<const SnortProgram&>(program).judge_by(Method::exhaustive);
}

}  // namespace statelane::rules::snort
