// The pipeline's stage for the rules with a distance. It finds their probes in each window. Where a
// probe is the whole rule, that is the match; otherwise an automaton walks the rule over all text
// that a match with this probe could cover. A rule without probes is walked everywhere.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "scan/approximate/probe_finder.h"
#include "scan/approximate/reach.h"
#include "scan/fallback/automata.h"

namespace statelane::scan {

class Approximations {
 public:
  // Null if no rule has a distance.
  [[nodiscard]] static std::unique_ptr<Approximations> of(Image image, const Kernels& kernels,
                                                          const Tuning& tuning, Automata& automata,
                                                          Outputs& out);
  Approximations(Automata& automata, Outputs& out) : automata_(automata), out_(out) {}

  // Adds the ends in [from, to) to the outputs. The windows of a pass come in order.
  void run(const Pass& pass, std::size_t from, std::size_t to);
  // Adds to the outputs the states of the matches that are under way at the anchor.
  void carry(const Pass& pass);
  // The first offset from the floor on where a match may be under way at the end of the text.
  [[nodiscard]] std::size_t first_open_start(const Pass& pass) const;

  // These are for `explain`.
  [[nodiscard]] std::string method_of(u32 rule);
  [[nodiscard]] std::vector<std::string> strings_of(u32 rule);
  [[nodiscard]] std::size_t memory() const noexcept;

 private:
  static constexpr std::size_t kNoOffset = ~std::size_t{0};

  // A rule's place in one pass.
  struct Walk {
    u64 serial = 0;
    std::size_t at = 0;
    std::size_t stop = 0;          // it must go on to here,
    std::size_t open = kNoOffset;  // and as far as a match can reach from this probe's end
    bool listed = false;
    Threads threads;
  };

  struct Member {
    u32 rule;
    simulate::Tolerance tolerance;
    Reach reach;
    u32 first_probe = 0;
    u32 probes = 0;
    Walk walk;
  };

  struct Owner {
    u32 member;
    bool whole;
    bool certain;  // each sighting is a match, and tells all that is asked about it
  };

  // The probes that read one form of the text: its bytes, or a digest of each character.
  struct Form {
    std::unique_ptr<ProbeFinder> finder;
    std::vector<Owner> owners;
  };

  // Where a member must be walked.
  struct Lead {
    u32 member;
    std::size_t end;
    bool whole;

    friend auto operator<=>(const Lead&, const Lead&) = default;
  };

  void add_rule(Image image, u32 rule, const Kernels& kernels, const Tuning& tuning);
  [[nodiscard]] const Member& member_of(u32 rule) const;
  [[nodiscard]] Form& form_of(const Member& member) {
    return member.tolerance.characters ? digests_ : bytes_;
  }

  void find_in_bytes(const Pass& pass, std::size_t from, std::size_t to);
  void find_in_digests(const Pass& pass, std::size_t from, std::size_t to);
  void note(const Pass& pass, const Form& form, u32 probe, std::size_t end);

  Walk& walk_of(const Pass& pass, u32 member);
  void follow(const Pass& pass, const Lead& lead);
  static void extend(const Pass& pass, Member& member);
  void advance(const Pass& pass, Member& member, std::size_t to);
  [[nodiscard]] static std::size_t open_start(const Pass& pass, const Member& member);

  Automata& automata_;
  Outputs& out_;
  std::vector<Member> members_;  // by ascending rule
  std::vector<u32> unfiltered_;
  std::vector<u32> long_;  // those whose matches may not fit in a stream's history
  Form bytes_;
  Form digests_;

  u64 serial_ = 0;
  std::vector<u32> walking_;
  std::vector<u8> copy_;
  std::vector<std::size_t> places_;  // of each digest in the text
  std::vector<ProbeFinder::Sighting> sightings_;
  std::vector<Lead> leads_;
};

}  // namespace statelane::scan
