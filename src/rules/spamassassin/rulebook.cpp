#include "rules/spamassassin/rulebook.h"

#include "rules/spamassassin/resolve.h"

namespace statelane::rules::spamassassin {
namespace {

Rule rule_of(Resolved& resolved) {
  const Test& test = *resolved.test;
  const TestFlags& flags = resolved.entry->flags;
  const bool counts =
      flags.multiple && !test.negated && test.kind != Kind::exists && test.kind != Kind::mimeheader;
  return {.name = resolved.name,
          .description = resolved.entry->description,
          .score = resolved.score,
          .kind = test.kind,
          .enabled = resolved.needed,
          .negated = test.negated && test.kind != Kind::mimeheader,
          .no_subject = flags.no_subject,
          .captures = !resolved.captures.empty(),
          .templated = resolved.templated,
          .max_hits = counts ? flags.max_hits : 1,
          .pattern = std::move(resolved.pattern)};
}

void report(const Fault& fault, RuleList& list) {
  if (fault.left_out.empty()) {
    list.complain(fault.origin, fault.position, Diagnostic::Kind::malformed, fault.cause);
  } else {
    list.leave_out(fault.origin, fault.left_out, fault.cause);
  }
}

class Linker {
 public:
  void add(Resolved& resolved) {
    const auto number = static_cast<u32>(rules_.size());
    Rule& rule = rules_.emplace_back(rule_of(resolved));
    if (!rule.enabled) return builder_.add_rule({});
    if (rule.kind == Kind::meta) return builder_.add_rule(std::move(resolved.expression));
    rule.buffer = rule.kind <= Kind::uri ? static_cast<BufferKind>(rule.kind)
                                         : kFirstView + view_of(resolved);
    rule.seen = builder_.flag();
    // Meta rules compute in real numbers, as Perl does.
    builder_.add_rule(rule.negated ? !hits(rule.seen) : hits(rule.seen) * 1.0);
    if (rule.kind == Kind::exists) return present_[rule.buffer - kFirstView].push_back(number);
    rule.atom = sections_[rule.buffer].atom(loosened(rule.pattern));
  }

  // The rules whose patterns cannot be compiled go to `refused`, with the cause.
  Rulebook finish(const Config& config, std::map<u32, std::string>& refused) && {
    std::vector<Atom> redirectors;
    redirectors.reserve(config.redirectors.size());
    for (const Pattern& pattern : config.redirectors) {
      redirectors.push_back(sections_[kUri].atom(pattern));
    }
    std::vector<std::vector<Conditions::Builder::Refusal>> refusals(sections_.size() + 1);
    std::vector<Section> sections;
    for (Conditions::Builder& builder : sections_) {
      Section& section =
          sections.emplace_back(Section{std::move(builder).compile(refusals[sections.size()])});
      section.users.resize(section.conditions.atoms());
    }
    for (u32 number = 0; number < rules_.size(); ++number) {
      const Rule& rule = rules_[number];
      if (!rule.enabled || rule.kind == Kind::meta || rule.kind == Kind::exists) continue;
      sections[rule.buffer].users[rule.atom].push_back(number);
      for (const Conditions::Builder::Refusal& refusal : refusals[rule.buffer]) {
        if (refusal.atom == rule.atom) refused[number] = refusal.error.what();
      }
    }
    return {std::move(rules_),
            std::move(views_),
            std::move(present_),
            std::move(sections),
            std::move(redirectors),
            config.settings,
            std::move(builder_).compile(refusals.back())};
  }

 private:
  u32 view_of(const Resolved& resolved) {
    View view{resolved.test->selector, resolved.test->if_unset};
    if (resolved.test->kind == Kind::mimeheader) {
      const TestFlags& flags = resolved.entry->flags;
      view = {view.selector, view.if_unset, true, flags.first_part, flags.last_part, flags.concat};
    }
    const auto index =
        static_cast<u32>(std::find(views_.begin(), views_.end(), view) - views_.begin());
    if (index == views_.size()) {
      views_.push_back(std::move(view));
      present_.emplace_back();
      sections_.emplace_back();
    }
    return index;
  }

  Conditions::Builder builder_;
  std::vector<Rule> rules_;
  std::vector<View> views_;
  std::vector<Conditions::Builder> sections_{kFirstView};
  std::vector<std::vector<u32>> present_;
};

}  // namespace

static_assert(static_cast<BufferKind>(Kind::uri) == kUri, "the first kinds name their buffers");

Rulebook Rulebook::compile(Config config, RuleList& list) {
  // A pattern may parse and yet be too large. Its users have to go too, so all is done again.
  while (true) {
    std::vector<Fault> faults;
    std::vector<Resolved> resolved = resolve(config, faults);
    Linker linker;
    for (Resolved& rule : resolved) linker.add(rule);
    std::map<u32, std::string> refused;
    Rulebook book = std::move(linker).finish(config, refused);
    for (const auto& [number, cause] : refused) {
      config.entries[resolved[number].name].test = Test{
          .state = Test::State::lacking, .need = cause, .origin = resolved[number].test->origin};
    }
    if (!refused.empty()) continue;
    for (const Fault& fault : faults) report(fault, list);
    return book;
  }
}

}  // namespace statelane::rules::spamassassin
