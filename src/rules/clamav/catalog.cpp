#include "rules/clamav/catalog.h"

#include <map>

#include "rules/clamav/signature.h"
#include "rules/clamav/text.h"
#include "rules/lines.h"

namespace statelane::rules::clamav {
namespace {

struct Draft {
  Signature signature;
  Origin origin;
  std::optional<u32> search;
};

std::map<Target, std::vector<Draft>> read_drafts(std::span<const u32> sources, RuleList& list) {
  std::map<Target, std::vector<Draft>> drafts{{Target::any, {}}};
  for (const u32 source : sources) {
    JoinedLines lines(list.text(source), source);
    while (const std::optional<Line> line = lines.next()) {
      try {
        Signature signature = read_signature(line->text);
        const Target target = signature.requirements.target;
        drafts[target].push_back({std::move(signature), line->origin});
      } catch (const Fault& fault) {
        if (fault.is_unsupported) {
          list.leave_out(line->origin, std::string(name_in(line->text)), fault.cause);
        } else {
          list.complain(line->origin, fault.where.data() - line->text.data(),
                        Diagnostic::Kind::malformed, fault.cause);
        }
      }
    }
  }
  return drafts;
}

// Gives the search the offsets where it may start.
void place(const Offset& offset, Search& search) {
  using Base = Offset::Base;
  if (offset.base == Base::anywhere) return;
  const Expression section =
      offset.base == Base::last_section ? fact(Fact::sections) - 1 : Expression(offset.section);
  Expression origin = offset.base == Base::end ? buffer_size() : Expression(0);
  if (offset.needs_executable()) {
    origin = offset.base == Base::entry_point ? fact(Fact::entry_point)
                                              : fact(Fact::section_offset, section);
    origin = only_if(!binary(Op::below, buffer_size(), origin), origin);
  }
  search.first = offset.backward ? origin - offset.distance : origin + offset.distance;
  search.last = search.first + offset.shift;
  if (offset.base == Base::whole_section) {
    search.last =
        search.last + binary(Op::smaller, fact(Fact::section_size, section), buffer_size());
  }
}

// It is empty if the signature applies to every file of its type.
Expression condition_of(const Requirements& requirements) {
  Expression all;
  const auto require = [&](const std::optional<Range>& range, const Expression& value) {
    all = both(std::move(all), within(value, range->first, range->last));
  };
  if (requirements.file_size) require(requirements.file_size, buffer_size());
  if (requirements.sections) require(requirements.sections, fact(Fact::sections));
  if (requirements.entry_point) require(requirements.entry_point, fact(Fact::entry_point));
  if (requirements.uncontained) all = both(std::move(all), fact(Fact::containers) == 0);
  std::size_t depth = requirements.containers.size();
  for (const std::string& format : requirements.containers) {
    --depth;
    all = both(std::move(all), format.empty()
                                   ? depth < fact(Fact::containers)
                                   : fact(Fact::container, depth) == container_number(format));
  }
  return all;
}

// Turns one signature into a condition.
class SignatureCompiler {
 public:
  SignatureCompiler(const Signature& signature, Conditions::Builder& builder)
      : signature_(signature), builder_(builder), counted_(signature.logic.counted()) {
    for (const Subsignature& part : signature.parts) {
      if (const auto* regex = std::get_if<RegexPart>(&part)) counted_ |= regex->trigger.counted();
      if (const auto* compare = std::get_if<ComparePart>(&part)) {
        located_ |= u64{1} << compare->subject;
      }
    }
    if (signature.is_extended) located_ = 1;
  }

  Expression compile() {
    for (const Subsignature& part : signature_.parts) {
      counts_.push_back(
          builder_.name(std::visit([this](const auto& kind) { return count_of(kind); }, part)));
    }
    return both(condition_of(signature_.requirements), signature_.logic.compile(counts_, builder_));
  }

  [[nodiscard]] std::optional<u32> search_of_extended() const {
    return signature_.is_extended ? std::optional(searches_.front().second) : std::nullopt;
  }

 private:
  [[nodiscard]] bool is_among(u64 parts) const noexcept {
    return (parts >> counts_.size() & 1) != 0;
  }

  Expression count_of(const HexPart& part) {
    const Offset& offset = part.offset;
    const bool anywhere = offset.base == Offset::Base::anywhere;
    Expression sum;
    for (const HexPattern& form : part.forms) {
      Search search{.pattern = form.pattern, .overlapping = true};
      // The scan itself can keep a pattern of one length to an offset from the file's start.
      const bool bounded = offset.base == Offset::Base::start && form.length;
      if (bounded) {
        search.pattern.min_offset = offset.distance + *form.length;
        search.pattern.max_offset = search.pattern.min_offset + offset.shift;
      }
      const bool scan_counts = anywhere || bounded;
      const Atom atom = builder_.atom(
          search.pattern, 0, scan_counts && is_among(counted_) ? Want::count : Want::presence);
      if (!scan_counts || is_among(located_)) {
        search.atom = atom;
        place(offset, search);
        searches_.emplace_back(counts_.size(), builder_.search(std::move(search)));
      }
      // A pattern with an offset is mostly a format's magic number, and no rarer for being long.
      const Expression count = scan_counts ? hits(atom, anywhere ? 1.0 / form.fixed_bytes : 1.0)
                                           : matches(Op::count, searches_.back().second,
                                                     is_among(counted_) ? kAllMatches : 1);
      sum = sum.empty() ? count : sum + count;
    }
    return sum;
  }

  Expression count_of(const RegexPart& part) {
    Search search{.pattern = part.pattern, .first = 0, .last = buffer_size(), .end = buffer_size()};
    place(part.offset, search);
    // These two flags depend on whether the offset leaves any room to shift.
    const Expression room = search.first < binary(Op::smaller, search.last, buffer_size());
    if (part.encompass) search.end = choice(room, search.last, buffer_size());
    if (part.rolling) search.last = choice(room, search.last, buffer_size());
    if (part.anchored) search.last = search.first;
    return both(part.trigger.compile(counts_, builder_),
                matches(Op::count, builder_.search(std::move(search)),
                        part.global && is_among(counted_) ? kAllMatches : 1));
  }

  // Like clamscan, it looks only at the last match.
  Expression count_of(const ComparePart& part) {
    if (!part.format) return 0;
    Expression start;
    for (const auto& [its_part, search] : searches_) {
      if (its_part != part.subject) continue;
      // Counting from 1 makes 0 stand for no match.
      const Expression place = either(matches(Op::last_start, search) + 1, 0);
      start = start.empty() ? place : binary(Op::larger, start, place);
    }
    start = builder_.name(std::move(start));
    const Expression number = builder_.name(read_at(*part.format, start - 1 + part.distance));
    Expression all = both(counts_[part.subject], start);
    for (const auto& [op, value] : part.comparisons) {
      all = both(std::move(all), binary(op, number, value));
    }
    return all;
  }

  const Signature& signature_;
  Conditions::Builder& builder_;
  u64 counted_;      // a bit for each part whose exact count matters
  u64 located_ = 0;  // and for each whose place does
  std::vector<Expression> counts_;
  std::vector<std::pair<u32, u32>> searches_;  // of hexadecimal parts, each after its part's number
};

Catalog compile_catalog(Target target, std::vector<Draft> drafts, RuleList& list) {
  Conditions::Builder base;
  if (target == Target::any) std::ignore = base.atom(kHtmlSigns);
  const auto compile = [](Draft& draft, Conditions::Builder& builder) {
    SignatureCompiler compiler(draft.signature, builder);
    Expression condition = compiler.compile();
    draft.search = compiler.search_of_extended();
    return condition;
  };
  const auto refuse = [&](const Draft& draft, const PatternError& error) {
    list.leave_out(draft.origin, draft.signature.name, error.what());
  };
  Catalog catalog{target, 0, compile_rules(drafts, compile, refuse, base)};
  catalog.entries.reserve(drafts.size());
  for (Draft& draft : drafts) {
    catalog.entries.push_back({std::move(draft.signature.name), draft.search});
  }
  return catalog;
}

}  // namespace

std::vector<Catalog> compile_catalogs(std::span<const u32> sources, RuleList& list) {
  std::vector<Catalog> catalogs;
  u32 rules = 0;
  for (auto& [target, drafts] : read_drafts(sources, list)) {
    Catalog& catalog = catalogs.emplace_back(compile_catalog(target, std::move(drafts), list));
    catalog.first_rule = rules;
    rules += catalog.entries.size();
  }
  return catalogs;
}

}  // namespace statelane::rules::clamav
