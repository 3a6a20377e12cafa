#include "rules/snort/run/candidates.h"

#include <algorithm>

namespace statelane::rules::snort {
namespace {

constexpr unsigned kCacheBits = 10;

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

Candidates::Candidates(const Triggers& triggers, Method method, Hits& hits)
    : triggers_(triggers),
      method_(method),
      hits_(hits),
      fits_(triggers.headers.size()),
      cache_(1 << kCacheBits) {
  for (const u32 rule : triggers[UnitType::segment].untriggered) {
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
void Candidates::collect(const CachedRules& cached, Uses uses, const Context& context,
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
  std::copy_if(cached.rules.begin(), cached.rules.end(), std::back_inserter(found_), passes_guard);
  if (!is_sorted) sort(found_);
}

std::span<const u32> Candidates::find(UnitType type, const Context& context,
                                      std::span<const Atom> raw, Buffers& buffers) {
  const CachedRules& cached = untriggered(type, context);
  if (method_ == Method::exhaustive) return cached.rules;
  const Uses uses = uses_of(type, context.to_server);
  set_atoms(raw, uses);
  for (const auto& [buffer, kind] : triggers_[type].scans) {
    if (const View* view = buffers.get(buffer)) hits_.scan(kind, bytes_of(view->bytes));
  }
  found_.clear();
  const bool is_packet = type <= UnitType::other;
  const View* view = is_packet ? buffers.get(kPayload) : nullptr;
  const std::string_view payload = view == nullptr ? "" : view->bytes;
  if (!cached.paired.empty()) add_paired(cached.paired, payload);
  collect(cached, uses, context,
          [&](Guard guard) { return !is_packet || has_pair(payload, guard.offset, guard.pair); });
  return found_;
}

std::span<const u32> Candidates::find_in_turn(const Context& context, const Turn& turn) {
  const CachedRules& cached = untriggered(UnitType::stream, context);
  if (method_ == Method::exhaustive) return cached.rules;
  const Uses uses = uses_of(UnitType::stream, context.to_server);
  set_atoms(turn.atoms, uses);
  found_.clear();
  const std::vector<Turn::Segment>& segments = turn.segments();
  collect(cached, uses, context, [&](Guard guard) {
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
  for (CachedRules& cached : cache_) cached.key = 0;
  for (Fit& fit : fits_) fit.key = 0;
}

const Candidates::CachedRules& Candidates::untriggered(UnitType type, const Context& context) {
  const u64 key = context_key(context) | static_cast<u64>(type);
  CachedRules& cached = cache_[key * kGoldenRatio >> (64 - kCacheBits)];
  if (context.flow != 0 && cached.key == key) return cached;
  cached.key = key;
  cached.rules.clear();
  cached.paired.clear();
  const Triggers::Plan& plan = triggers_[type];
  const bool pairs_help = method_ == Method::triggered && type == UnitType::segment;
  for (const u32 rule : method_ == Method::exhaustive ? plan.rules : plan.untriggered) {
    if (!fits(rule, context)) continue;
    const Guard guard = triggers_.entries[rule].guard;
    const bool is_paired = pairs_help && guard.pair != 0 && guard.offset == Guard::kAnywhere;
    (is_paired ? cached.paired : cached.rules).push_back(rule);
  }
  return cached;
}

}  // namespace statelane::rules::snort
