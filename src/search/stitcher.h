// Takes the parts of an input in order, and decides how much of it each one settles.
//
// A match is settled once no match that starts earlier can still be reported. What is not, and the
// text that it needs, waits here for a later part. Nearly always some offset near a part's end lies
// in no match at all: then what comes before it is resolved on its own, by any thread. Otherwise it
// is resolved here, since the next part depends on where its matches end.
#pragma once

#include "search/collector.h"
#include "search/resolver.h"

namespace statelane::search {

class Stitcher {
 public:
  explicit Stitcher(const Job& job) : job_(job) {}

  // The part is not a whole input.
  void stitch(Part& part, Collector& collector, Resolver& resolver);

 private:
  void begin();
  void hold(const Part& part);
  void release(Part& part, Resolver& resolver);
  void lend_text(Part& part);
  void keep_text(Part& part, u64 cut);
  [[nodiscard]] u64 settled(const Part& part, Collector& collector);
  [[nodiscard]] std::optional<u64> gap_before(const Part& part, u64 horizon) const;
  void take_back(Part& part);

  const Job& job_;
  std::unique_ptr<Stream> stream_;
  Candidates waiting_;
  Carry carry_;
  Place cut_;             // all matches before it have been passed on
  std::vector<u8> text_;  // from some way before the cut, up to the next part
  u64 line_ = 1;          // where the next part starts
  u64 release_at_ = 0;
};

}  // namespace statelane::search
