#include "rules/snort/run/candidates.h"

#include <algorithm>

namespace statelane::rules::snort {
namespace {

constexpr unsigned kMemoBits = 10;

// A rule that sets a flowbit comes before those that test it, so that one packet can do both.
u8 rank_of(const Rule& rule) {
  if (rule.passes) return 0;
  if (rule.bit_changes.empty()) return 3;
  return rule.bit_tests.empty() ? 1 : 2;
}

}  // namespace

Candidates::Candidates(const Rules& rules, const Triggers& triggers, Method method)
    : rules_(rules),
      triggers_(triggers),
      method_(method),
      hits_(triggers.conditions),
      ranks_(rules.list.size()),
      memos_(1 << kMemoBits) {
  std::transform(rules.list.begin(), rules.list.end(), ranks_.begin(), rank_of);
}

std::span<const Atom> Candidates::scan_raw(std::string_view bytes) {
  if (method_ == Method::exhaustive) return {};
  hits_.clear();
  const std::span<const Atom> found = hits_.scan(Triggers::kRaw, bytes_of(bytes));
  atoms_.assign(found.begin(), found.end());
  return atoms_;
}

std::span<const u32> Candidates::find(Occasion occasion, const Context& context,
                                      std::span<const Atom> raw, Subject& subject) {
  const std::vector<u32>& always = untriggered(occasion, context);
  if (method_ == Method::exhaustive) return always;
  hits_.clear();
  for (const Atom atom : raw) hits_.set(atom);
  for (const auto& [buffer, kind] : triggers_[occasion].scans) {
    const View* view = kind == Triggers::kRaw ? nullptr : subject.get(buffer);
    if (view != nullptr) hits_.scan(kind, bytes_of(view->bytes));
  }
  found_.clear();
  while (const std::optional<u32> rule = hits_.next_candidate()) {
    if (triggers_.applies(*rule, occasion) && context.fits(rules_.list[*rule].header)) {
      found_.push_back(*rule);
    }
  }
  if (found_.empty()) return always;
  found_.insert(found_.end(), always.begin(), always.end());
  std::sort(found_.begin(), found_.end(),
            [&](u32 a, u32 b) { return std::pair(ranks_[a], a) < std::pair(ranks_[b], b); });
  return found_;
}

void Candidates::forget_flows() noexcept {
  for (Memo& memo : memos_) memo.flow = 0;
}

const std::vector<u32>& Candidates::untriggered(Occasion occasion, const Context& context) {
  const u32 traits = static_cast<u32>(occasion) << 16 | static_cast<u32>(context.service) << 8 |
                     context.established << 1 | context.to_server;
  Memo& memo = memos_[(context.flow << 24 | traits) * kGoldenRatio >> (64 - kMemoBits)];
  if (context.flow != 0 && memo.flow == context.flow && memo.traits == traits) return memo.rules;
  memo.flow = context.flow;
  memo.traits = traits;
  memo.rules.clear();
  const Triggers::Plan& plan = triggers_[occasion];
  for (const u32 rule : method_ == Method::exhaustive ? plan.rules : plan.untriggered) {
    if (context.fits(rules_.list[rule].header)) memo.rules.push_back(rule);
  }
  std::sort(memo.rules.begin(), memo.rules.end(),
            [&](u32 a, u32 b) { return std::pair(ranks_[a], a) < std::pair(ranks_[b], b); });
  return memo.rules;
}

}  // namespace statelane::rules::snort
