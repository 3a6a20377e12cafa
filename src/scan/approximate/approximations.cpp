#include "scan/approximate/approximations.h"

#include <algorithm>

#include "scan/database/distance.h"

namespace statelane::scan {
namespace {

// The most new bytes that a finder takes at once. It bounds the sightings, should all probes begin
// to match everywhere.
std::size_t step_for(const ProbeFinder& finder) {
  constexpr std::size_t kMostSightings = std::size_t{1} << 23;
  return std::clamp<std::size_t>(kMostSightings / finder.size(), 256,
                                 kMaxWindow - 4 * ProbeFinder::kLongest - 4);
}

}  // namespace

std::unique_ptr<Approximations> Approximations::of(Image image, const Kernels& kernels,
                                                   const Tuning& tuning, Automata& automata,
                                                   Outputs& out) {
  std::unique_ptr<Approximations> stage;
  for (u32 rule = 0; rule < image.size(); ++rule) {
    if (!image.rules()[rule].is(Rule::kApproximate)) continue;
    if (!stage) stage = std::make_unique<Approximations>(automata, out);
    stage->add_rule(image, rule, kernels, tuning);
  }
  if (stage) stage->copy_.resize(kMaxWindow + ProbeFinder::kSlack);
  return stage;
}

void Approximations::add_rule(Image image, u32 rule, const Kernels& kernels, const Tuning& tuning) {
  const simulate::Tolerance tolerance = tolerance_of(image, rule);
  const syntax::Facts facts = widened_facts(image.trees(), image.root(rule), tolerance);
  const auto number = static_cast<u32>(members_.size());
  Member& member = members_.emplace_back(Member{rule, tolerance, Reach(facts, tolerance)});
  if (facts.max_width + image.header().delay > image.header().history) long_.push_back(number);

  std::vector<Probe> probes;
  if (!tuning.walks_all()) probes = probes_of(image.trees(), image.root(rule), tolerance);
  if (probes.empty()) return unfiltered_.push_back(number);
  Form& form = form_of(member);
  if (!form.finder) {
    const Bytes sample = tolerance.characters ? Bytes() : image.section<u8>(Section::sample);
    form.finder = std::make_unique<ProbeFinder>(kernels, tuning, sample);
  }
  member.first_probe = static_cast<u32>(form.owners.size());
  member.probes = static_cast<u32>(probes.size());
  const bool plain =
      !tolerance.characters && !(tolerance.edits && image.rules()[rule].is(Rule::kStarts));
  for (const Probe& probe : probes) {
    form.finder->add(probe, tolerance.edits);
    const bool exact = form.finder->test(static_cast<u32>(form.owners.size())).is_exact();
    form.owners.push_back(
        {number, probe.whole && !tolerance.characters, probe.whole && plain && exact});
  }
}

void Approximations::note(const Pass& pass, const Form& form, u32 probe, std::size_t end) {
  const Owner owner = form.owners[probe];
  const Member& member = members_[owner.member];
  if (out_.ends.is_finished(member.rule)) return;
  if (Costs::Profile* profile = out_.costs.profile(member.rule)) ++profile->hits;
  const std::size_t size = form.finder->test(probe).size();
  // Probes take a newline for an error like any other.
  const auto near_newline = [&] {
    const u8* const first = pass.text() + less_or_zero(end, size + member.tolerance.distance);
    return std::any_of(first, pass.text() + end,
                       [&](u8 byte) { return member.tolerance.allowed_at(byte) == 0; });
  };
  if (owner.certain && !(member.tolerance.exact_newlines && near_newline())) {
    out_.ends.add(member.rule, end, member.tolerance.edits ? 0 : pass.base + end - size);
  } else {
    leads_.push_back({owner.member, end, owner.whole});
  }
}

void Approximations::find_in_bytes(const Pass& pass, std::size_t from, std::size_t to) {
  const std::size_t first = std::max<u64>(pass.floor, less_or_zero(from, bytes_.finder->longest()));
  Bytes text = pass.subject.bytes.subspan(first, to - 1 - first);
  if (to + ProbeFinder::kSlack > pass.readable) {
    std::copy(text.begin(), text.end(), copy_.begin());
    text = {copy_.data(), text.size()};
  }
  sightings_.clear();
  bytes_.finder->find(text, sightings_);
  for (const auto& [probe, end] : sightings_) {
    if (first + end >= from) note(pass, bytes_, probe, first + end);
  }
}

// Here a probe ends just after the first byte of its last character.
void Approximations::find_in_digests(const Pass& pass, std::size_t from, std::size_t to) {
  const Bytes text = pass.subject.bytes;
  const std::size_t first =
      std::max<u64>(pass.floor, less_or_zero(from, 4 * digests_.finder->longest()));
  places_.resize(kMaxWindow);
  std::size_t count = 0;
  for (std::size_t at = first; at + 1 < to; ++at) {
    const u8 byte = text[at];
    const std::size_t more =
        (byte >= 0xC0 ? 1 : 0) + (byte >= 0xE0 ? 1 : 0) + (byte >= 0xF0 ? 1 : 0);
    copy_[count] = text[std::min(at + more, text.size() - 1)];
    places_[count] = at;
    count += utf8::is_continuation(byte) ? 0 : 1;
  }
  sightings_.clear();
  digests_.finder->find({copy_.data(), count}, sightings_);
  for (const auto& [probe, end] : sightings_) {
    if (places_[end - 1] + 1 >= from) note(pass, digests_, probe, places_[end - 1] + 1);
  }
}

Approximations::Walk& Approximations::walk_of(const Pass& pass, u32 member) {
  Walk& walk = members_[member].walk;
  if (walk.serial != serial_) walk = {.serial = serial_, .at = pass.floor, .stop = pass.floor};
  if (!walk.listed) walking_.push_back(member);
  walk.listed = true;
  return walk;
}

void Approximations::extend(const Pass& pass, Member& member) {
  Walk& walk = member.walk;
  if (walk.open == kNoOffset) return;
  walk.stop = std::max(walk.stop, member.reach.forward(pass.subject.bytes, walk.open) + 1);
  walk.open = kNoOffset;
}

void Approximations::advance(const Pass& pass, Member& member, std::size_t to) {
  Walk& walk = member.walk;
  if (walk.at < to)
    automata_.walk(pass, member.rule, {walk.at, to, out_.ends.window_start(), true}, walk.threads);
  walk.at = std::max(walk.at, to);
}

// Reaches are measured only where a walk would stop, which keeps dense leads linear.
void Approximations::follow(const Pass& pass, const Lead& lead) {
  Member& member = members_[lead.member];
  Walk& walk = walk_of(pass, lead.member);
  if (lead.end >= walk.stop) extend(pass, member);
  if (lead.end >= walk.stop) {
    const std::size_t start = member.reach.back(pass.subject.bytes, lead.end, walk.stop);
    if (start > walk.stop) {
      advance(pass, member, walk.stop);
      walk.threads.clear();
      walk.at = start;
    }
    walk.stop = lead.end + 1;
  }
  if (!lead.whole) walk.open = lead.end;
}

void Approximations::run(const Pass& pass, std::size_t from, std::size_t to) {
  if (serial_ != pass.subject.serial) {
    serial_ = pass.subject.serial;
    walking_.clear();
    release_if_large(sightings_);
    release_if_large(leads_);
    for (const u32 member : unfiltered_) walk_of(pass, member).stop = pass.size() + 1;
  }
  for (const Form* form : {&bytes_, &digests_}) {
    if (!form->finder) continue;
    const std::size_t steps = 1 + (to - from - 1) / step_for(*form->finder);
    for (std::size_t step = 0; step < steps; ++step) {
      const std::size_t first = from + (to - from) * step / steps;
      const std::size_t last = from + (to - from) * (step + 1) / steps;
      leads_.clear();
      form == &bytes_ ? find_in_bytes(pass, first, last) : find_in_digests(pass, first, last);
      std::sort(leads_.begin(), leads_.end());
      for (const Lead& lead : leads_) follow(pass, lead);
    }
  }
  std::erase_if(walking_, [&](u32 number) {
    Member& member = members_[number];
    if (out_.ends.is_finished(member.rule)) return true;
    if (member.walk.stop <= to) extend(pass, member);
    advance(pass, member, std::min(member.walk.stop, to));
    member.walk.listed = member.walk.stop > to;
    return !member.walk.listed;
  });
}

// What waits on later bytes is still under way.
std::size_t Approximations::open_start(const Pass& pass, const Member& member) {
  const u32 delay = pass.image.extra(pass.image.rules()[member.rule]).delay;
  const std::size_t sure = less_or_zero(pass.size() + 1, std::max({1U, pass.hold, delay}));
  return member.reach.back(pass.subject.bytes, std::max(sure, pass.floor), pass.floor);
}

void Approximations::carry(const Pass& pass) {
  for (const u32 number : long_) {
    const Member& member = members_[number];
    if (out_.ends.is_finished(member.rule)) continue;
    const std::size_t from = open_start(pass, member);
    Threads threads;
    if (from < pass.anchor) automata_.carry(pass, member.rule, from, threads);
  }
}

std::size_t Approximations::first_open_start(const Pass& pass) const {
  std::size_t first = pass.size();
  for (const Member& member : members_) first = std::min(first, open_start(pass, member));
  return first;
}

const Approximations::Member& Approximations::member_of(u32 rule) const {
  return *std::ranges::lower_bound(members_, rule, {}, &Member::rule);
}

std::string Approximations::method_of(u32 rule) {
  const Member& member = member_of(rule);
  if (member.probes == 0) return "automaton";
  u32 in_lanes = 0;
  for (u32 i = 0; i < member.probes; ++i) {
    in_lanes += form_of(member).finder->strings_of(member.first_probe + i).empty() ? 1 : 0;
  }
  if (in_lanes == 0) return "pieces";
  return in_lanes == member.probes ? "lanes" : "pieces+lanes";
}

std::vector<std::string> Approximations::strings_of(u32 rule) {
  const Member& member = member_of(rule);
  std::vector<std::string> all;
  for (u32 i = 0; i < member.probes; ++i) {
    for (std::string& string : form_of(member).finder->strings_of(member.first_probe + i)) {
      all.push_back(std::move(string));
    }
  }
  return all;
}

std::size_t Approximations::memory() const noexcept {
  std::size_t bytes = memory_of(members_, unfiltered_, long_, walking_, copy_, places_, sightings_,
                                leads_, bytes_.owners, digests_.owners);
  for (const Form* form : {&bytes_, &digests_}) bytes += form->finder ? form->finder->memory() : 0;
  for (const Member& member : members_) bytes += memory_of(member.walk.threads);
  return bytes;
}

}  // namespace statelane::scan
