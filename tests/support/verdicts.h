// Loads conditional rules from text, and keeps what they say of some evidence.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "inputs/memory.h"
#include "rules/program.h"

namespace statelane::test {

struct KeptVerdict {
  std::string rule;
  inputs::Location location;
  std::optional<scan::Span> span;
  std::string text;
  std::string alert;
  std::map<std::string, std::variant<std::string, double>> fields;
};

class Judged final : public rules::Verdicts {
 public:
  Judged(const rules::ProgramFormat& format, const std::vector<std::string>& files,
         const rules::Variables& variables = {}) {
    rules::RuleList list;
    std::vector<u32> sources;
    sources.reserve(files.size());
    for (const std::string& text : files) {
      sources.push_back(list.add_source({"rules" + std::to_string(sources.size()), text}));
    }
    program = format.load(sources, variables, list);
    diagnostics = list.diagnostics();
    judge_ = program->judge();
  }

  // The bytes are a file, a message or a capture. Returns the verdicts' rules, in their order.
  std::vector<std::string> run(std::string_view bytes,
                               const std::vector<std::string>& containers = {}) {
    verdicts.clear();
    conclusions.clear();
    troubles.clear();
    warnings.clear();
    inputs::BytesReader reader(bytes_of(bytes));
    judge_->judge({bytes_of(bytes), &reader, containers}, *this);
    std::vector<std::string> names(verdicts.size());
    std::transform(verdicts.begin(), verdicts.end(), names.begin(),
                   [](const KeptVerdict& verdict) { return verdict.rule; });
    return names;
  }

  std::unique_ptr<rules::Program> program;
  std::vector<rules::Diagnostic> diagnostics;
  // Of the last run.
  std::vector<KeptVerdict> verdicts, conclusions;
  std::vector<std::string> troubles, warnings;

 private:
  static KeptVerdict with_fields(KeptVerdict kept, std::span<const rules::Field> fields) {
    for (const auto& [name, value] : fields) {
      if (const double* number = std::get_if<double>(&value)) {
        kept.fields[std::string(name)] = *number;
      } else {
        kept.fields[std::string(name)] = std::string(std::get<std::string_view>(value));
      }
    }
    return kept;
  }

  void add(const rules::Verdict& verdict) override {
    verdicts.push_back(
        with_fields({std::string(program->name(verdict.rule)), verdict.location, verdict.span,
                     std::string(verdict.text), std::string(verdict.alert)},
                    verdict.fields));
  }
  void conclude(std::string_view text, std::span<const rules::Field> fields) override {
    conclusions.push_back(with_fields({.text = std::string(text)}, fields));
  }
  void trouble(std::string_view cause) override { troubles.emplace_back(cause); }
  void warning(std::string_view cause) override { warnings.emplace_back(cause); }
  void flush() override {}
  [[nodiscard]] bool done() const override { return false; }
  [[nodiscard]] bool wants_alerts() const override { return true; }

  std::unique_ptr<rules::Judge> judge_;
};

}  // namespace statelane::test
