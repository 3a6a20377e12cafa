#include "cli/findings.h"

#include <fmt/core.h>

#include <cmath>

namespace statelane::cli {
namespace {

std::string json_of(const std::variant<std::string_view, double>& value) {
  const double* number = std::get_if<double>(&value);
  if (number == nullptr)
    return '"' + escaped(std::get<std::string_view>(value), Escape::json) + '"';
  return std::isfinite(*number) ? fmt::format("{}", *number) : "null";
}

std::string object_of(const search::Finding& finding, const Style& style) {
  const rules::Verdict& verdict = finding.verdict;
  std::string text = heading(finding.path, finding.location, style);
  if (finding.rule) text += R"(,"rule":)" + json_of(*finding.rule);
  if (verdict.span) {
    text += fmt::format(R"(,"start":{},"end":{})", verdict.span->start, verdict.span->end);
  }
  for (const rules::Field& field : verdict.fields) {
    text += ',' + json_of(field.name) + ':' + json_of(field.value);
  }
  return text + '}';
}

std::string line_of(const search::Finding& finding, const Style& style) {
  const rules::Verdict& verdict = finding.verdict;
  if (!verdict.alert.empty()) return escaped(verdict.alert, style.escape());
  std::string text = heading(finding.path, finding.location, style);
  if (finding.rule) text += ": " + paint(*finding.rule, kRuleColour, style);
  if (!verdict.text.empty()) text += ": " + escaped(verdict.text, style.escape());
  return text;
}

}  // namespace

void append_finding(const search::Finding& finding, const Style& style, search::TextBuffer& text) {
  text.append(style.json ? object_of(finding, style) : line_of(finding, style));
  text.append("\n");
}

}  // namespace statelane::cli
