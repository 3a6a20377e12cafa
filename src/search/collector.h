// Runs one thread's engine, and stores what it reports as hits and regions.
#pragma once

#include "scan/access.h"
#include "search/job.h"
#include "search/part.h"

namespace statelane::search {

// Each call returns Next::stop if the job wants only one match, and one is certain.
class Collector {
 public:
  Collector(const Job& job, scan::Matcher& matcher);

  // The part is a whole input.
  Next scan_block(Part& part);
  // Finds the matches that start in the part.
  Next scan_ahead(Part& part);
  // Takes `stream` past the part. If the part was scanned ahead, what that missed goes to
  // `earlier`.
  Next continue_stream(Stream& stream, Part& part, Candidates& earlier);

  // No match that is still to come starts before it. The tight bound costs time for each rule.
  [[nodiscard]] u64 earliest_start(Stream& stream, bool tight);

 private:
  enum class Kind : u8 { unknown, fixed, varying, in_order };

  [[nodiscard]] scan::Sink sink(Candidates& into);
  template <bool (Collector::*kAdd)(u32, u64, u64)>
  static int receive(unsigned id, unsigned long long start, unsigned long long end, unsigned flags,
                     void* context);
  // These return whether to stop.
  bool add_match(u32 rule, u64 start, u64 end);
  bool add_end(u32 rule, u64 start, u64 end);
  bool add_first(u32 rule, u64 start, u64 end);
  bool add_slowly(u32 rule, u64 start, u64 end);
  [[nodiscard]] Kind classify(u32 rule);

  const Job& job_;
  scan::Matcher& matcher_;
  Scanner scanner_;
  scan::Engine& engine_;
  scan::Image image_;
  std::vector<Kind> kinds_;
  std::vector<u32> last_regions_;  // where each rule's last region may be
  Candidates* into_ = nullptr;
};

}  // namespace statelane::search
