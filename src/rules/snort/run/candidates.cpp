#include "rules/snort/run/candidates.h"

#include <algorithm>

namespace statelane::rules::snort {
namespace {

constexpr unsigned kMemoBits = 10;

// Contexts with one key fit the same headers. It is 0 if there is no flow.
u64 context_key(const Context& context) {
  if (context.flow == 0) return 0;
  return context.flow << 16 | static_cast<u64>(context.service) << 8 | context.established << 5 |
         context.to_server << 4;
}

bool has_pair(std::string_view bytes, std::size_t at, u16 pair) {
  return at + 2 <= bytes.size() && pair_at(&bytes[at]) == pair;
}

}  // namespace

Candidates::Candidates(const Triggers& triggers, Method method)
    : triggers_(triggers),
      method_(method),
      hits_(triggers.conditions),
      fits_(triggers.headers.size()),
      memos_(1 << kMemoBits) {
  for (const u32 rule : triggers[Occasion::segment].untriggered) {
    wanted_pairs_.set(triggers.entries[rule].guard.pair);
  }
}

std::span<const Atom> Candidates::scan_raw(std::string_view bytes) {
  if (method_ == Method::exhaustive) return {};
  hits_.clear();
  const std::span<const Atom> found = hits_.scan(Triggers::kRaw, bytes_of(bytes));
  atoms_.assign(found.begin(), found.end());
  return atoms_;
}

template <class IsGuarded>
void Candidates::collect(const Memo& memo, Uses uses, const Context& context,
                         IsGuarded is_guarded) {
  const auto passes_guard = [&](u32 rule) {
    const Guard guard = triggers_.entries[rule].guard;
    return guard.offset == Guard::kAnywhere || is_guarded(guard);
  };
  while (const std::optional<u32> rule = hits_.next_candidate()) {
    if ((triggers_.entries[*rule].uses & uses) == uses && fits(*rule, context) &&
        passes_guard(*rule)) {
      found_.push_back(*rule);
    }
  }
  const bool is_sorted = found_.empty();
  std::copy_if(memo.rules.begin(), memo.rules.end(), std::back_inserter(found_), passes_guard);
  if (!is_sorted) sort(found_);
}

std::span<const u32> Candidates::find(Occasion occasion, const Context& context,
                                      std::span<const Atom> raw, Subject& subject) {
  const Memo& memo = untriggered(occasion, context);
  if (method_ == Method::exhaustive) return memo.rules;
  const Uses uses = uses_of(occasion, context.to_server);
  set_atoms(raw, uses);
  for (const auto& [buffer, kind] : triggers_[occasion].scans) {
    if (const View* view = subject.get(buffer)) hits_.scan(kind, bytes_of(view->bytes));
  }
  found_.clear();
  const bool is_packet = occasion <= Occasion::other;
  const View* view = is_packet ? subject.get(kPayload) : nullptr;
  const std::string_view payload = view == nullptr ? "" : view->bytes;
  if (!memo.paired.empty()) add_paired(memo.paired, payload);
  collect(memo, uses, context,
          [&](Guard guard) { return !is_packet || has_pair(payload, guard.offset, guard.pair); });
  return found_;
}

std::span<const u32> Candidates::find_in_turn(const Context& context, const Turn& turn) {
  const Memo& memo = untriggered(Occasion::stream, context);
  if (method_ == Method::exhaustive) return memo.rules;
  const Uses uses = uses_of(Occasion::stream, context.to_server);
  set_atoms(turn.atoms, uses);
  found_.clear();
  const std::vector<Turn::Segment>& segments = turn.segments();
  collect(memo, uses, context, [&](Guard guard) {
    const auto begins_at = [&](std::size_t start) {
      return has_pair(turn.bytes(), start + guard.offset, guard.pair);
    };
    return begins_at(turn.start()) ||
           std::any_of(segments.begin(), segments.end(),
                       [&](const Turn::Segment& before) { return begins_at(before.end); });
  });
  return found_;
}

void Candidates::set_atoms(std::span<const Atom> atoms, Uses uses) {
  hits_.clear();
  for (const Atom atom : atoms) {
    if ((triggers_.atom_uses[atom] & uses) == uses) hits_.set(atom);
  }
}

bool Candidates::fits(u32 rule, const Context& context) {
  const u32 header = triggers_.entries[rule].header;
  const u64 key = context_key(context);
  Fit& fit = fits_[header];
  if (key == 0 || fit.key != key) fit = {key, context.fits(triggers_.headers[header])};
  return fit.fits;
}

// One pass over the packet replaces a search for each of these rules.
void Candidates::add_paired(const std::vector<u32>& rules, std::string_view payload) {
  seen_pairs_.clear();
  for (std::size_t at = 0; at + 1 < payload.size(); ++at) {
    const u16 pair = pair_at(&payload[at]);
    if (!wanted_pairs_[pair]) continue;
    wanted_pairs_[pair] = false;
    seen_pairs_.push_back(pair);
  }
  if (seen_pairs_.empty()) return;
  for (const u32 rule : rules) {
    if (!wanted_pairs_[triggers_.entries[rule].guard.pair]) found_.push_back(rule);
  }
  for (const u16 pair : seen_pairs_) wanted_pairs_[pair] = true;
}

void Candidates::sort(std::vector<u32>& rules) const {
  const auto place = [&](u32 rule) { return u64{triggers_.entries[rule].rank} << 32 | rule; };
  std::sort(rules.begin(), rules.end(), [&](u32 a, u32 b) { return place(a) < place(b); });
}

void Candidates::forget_flows() noexcept {
  for (Memo& memo : memos_) memo.key = 0;
  for (Fit& fit : fits_) fit.key = 0;
}

const Candidates::Memo& Candidates::untriggered(Occasion occasion, const Context& context) {
  const u64 key = context_key(context) | static_cast<u64>(occasion);
  Memo& memo = memos_[key * kGoldenRatio >> (64 - kMemoBits)];
  if (context.flow != 0 && memo.key == key) return memo;
  memo.key = key;
  memo.rules.clear();
  memo.paired.clear();
  const Triggers::Plan& plan = triggers_[occasion];
  const bool pairs_help = method_ == Method::triggered && occasion == Occasion::segment;
  for (const u32 rule : method_ == Method::exhaustive ? plan.rules : plan.untriggered) {
    if (!fits(rule, context)) continue;
    const Guard guard = triggers_.entries[rule].guard;
    const bool is_paired = pairs_help && guard.pair != 0 && guard.offset == Guard::kAnywhere;
    (is_paired ? memo.paired : memo.rules).push_back(rule);
  }
  return memo;
}

}  // namespace statelane::rules::snort
