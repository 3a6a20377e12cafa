// Scans the parts of a message, and reports the rules that hit with their total score.
#include <fmt/core.h>

#include <array>
#include <cmath>

#include "rules/conditions/evaluator.h"
#include "rules/spamassassin/body.h"
#include "rules/spamassassin/tally.h"
#include "rules/spamassassin/text.h"
#include "rules/spamassassin/uris.h"

namespace statelane::rules::spamassassin {
namespace {

// Scores have three decimals, and their sum should not show the errors of binary fractions.
double rounded(double score) { return std::round(score * 1000) / 1000 + 0.0; }

// One on each line.
std::string joined(const std::vector<std::string>& values) {
  std::string text;
  for (const std::string& value : values) {
    text.append(!text.empty() && text.back() != '\n', '\n') += value;
  }
  return text;
}

class MessageJudge final : public Judge, private Subject {
 public:
  explicit MessageJudge(const Rulebook& book)
      : book_(book),
        evaluator_(book.conditions),
        tally_(book, evaluator_.hits()),
        silent_when_unset_(book.views.size()) {}

  void judge(const Evidence& evidence, Verdicts& verdicts) override {
    const std::string_view raw = text_of(evidence.bytes);
    const mail::Message message = mail::parse(raw);
    for (const std::string& trouble : message.troubles) verdicts.trouble(trouble);
    evaluator_.begin(*this);
    tally_.clear();
    tally_.scan(kFull, raw);
    scan_headers(message);
    scan_body(message, verdicts);
    tally_.finish();
    if (const std::optional<u32> rule = tally_.limited()) {
      verdicts.trouble("rule " + book_.rules[*rule].name + " reached a limit, and may lack hits");
    }
    report(verdicts);
  }

 private:
  void scan_values(u32 view, const std::vector<std::string>& values) {
    const BufferKind kind = kFirstView + view;
    const View& how = book_.views[view];
    if (values.empty()) {
      // Most fields are absent from most messages, and that scan has the same result each time.
      if (silent_when_unset_[view]) return;
      silent_when_unset_[view] = tally_.scan(kind, how.if_unset.value_or("")).empty();
    } else {
      tally_.scan(kind, joined(values));
    }
  }

  void scan_parts(u32 view, std::vector<Headers>& parts) {
    const View& how = book_.views[view];
    const std::size_t end = std::min<std::size_t>(how.last_part, parts.size());
    std::string all;
    for (std::size_t part = less_or_zero(how.first_part, 1); part < end; ++part) {
      const std::vector<std::string> values = parts[part].values(how.selector);
      how.concat ? void(all += joined(values)) : scan_values(view, values);
    }
    if (how.concat) scan_values(view, {all});
  }

  void scan_headers(const mail::Message& message) {
    std::vector<Headers> parts;
    parts.reserve(message.parts.size());
    for (const mail::Part& part : message.parts) parts.emplace_back(part.fields, book_.settings);
    for (u32 view = 0; view < book_.views.size(); ++view) {
      if (book_.views[view].of_parts) {
        scan_parts(view, parts);
        continue;
      }
      const std::vector<std::string> values = parts.front().values(book_.views[view].selector);
      scan_values(view, values);
      if (values.empty()) continue;
      for (const u32 rule : book_.present[view]) tally_.mark(rule);
    }
  }

  void scan_body(const mail::Message& message, Verdicts& verdicts) {
    const Body body = body_of(message, book_.settings);
    const std::string subject =
        mail::decoded(mail::last_value(message.parts.front().fields, "Subject")) + '\n';
    Uris uris(book_.settings.domains);
    tally_.scan(kBody, subject, true);
    uris.add_text(subject);
    for (const std::string& paragraph : body.paragraphs) {
      tally_.scan(kBody, paragraph);
      uris.add_text(paragraph);
    }
    for (const std::string& chunk : body.chunks) tally_.scan(kRawBody, chunk);
    for (const std::string& link : body.links) uris.add_link(link);
    scan_uris(uris);
    if (uris.overflowed()) {
      verdicts.trouble(
          fmt::format("the message has over {} URIs; the rest were skipped", Uris::kCountLimit));
    }
  }

  // The list grows by the targets of redirectors.
  void scan_uris(Uris& uris) {
    for (std::size_t done = 0; done < uris.list().size();) {
      const std::string& uri = uris.list()[done++];
      for (const Atom atom : tally_.scan(kUri, uri)) {
        if (std::count(book_.redirectors.begin(), book_.redirectors.end(), atom) == 0) continue;
        const std::string target(tally_.target_of(atom, uri));
        if (!target.empty()) uris.add_link(contains(target, ":") ? target : "http://" + target);
      }
    }
  }

  void report(Verdicts& verdicts) {
    std::vector<u32> shown;
    while (const std::optional<u32> rule = evaluator_.next()) {
      if (is_reported(book_.rules[*rule].name)) shown.push_back(*rule);
    }
    std::sort(shown.begin(), shown.end(),
              [&](u32 a, u32 b) { return book_.rules[a].name < book_.rules[b].name; });
    double total = 0;
    for (const u32 number : shown) {
      const Rule& rule = book_.rules[number];
      const double hits = rule.kind == Kind::meta ? 1 : evaluator_.value_of(number).real();
      const double score = rounded(hits * rule.score);
      total = rounded(total + score);
      const std::string text = fmt::format("{:+} {}", score, rule.description);
      const std::array<Field, 3> fields{
          {{"score", score}, {"hits", hits}, {"description", rule.description}}};
      verdicts.add({.rule = number, .text = trimmed(text), .fields = fields});
    }
    const double required = book_.settings.required_score;
    const std::string_view verdict = total >= required ? "spam" : "ham";
    const std::array<Field, 3> fields{
        {{"total", total}, {"required", required}, {"verdict", verdict}}};
    verdicts.conclude(fmt::format("total {} of {}: {}", total, required, verdict), fields);
  }

  const Rulebook& book_;
  Evaluator evaluator_;
  Tally tally_;
  std::vector<bool> silent_when_unset_;  // for each view
};

}  // namespace

std::unique_ptr<Judge> make_judge(const Rulebook& book) {
  return std::make_unique<MessageJudge>(book);
}

}  // namespace statelane::rules::spamassassin
