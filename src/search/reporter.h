// Hands the parts' output and troubles to the listener, in the order of the parts.
#pragma once

#include <condition_variable>
#include <mutex>
#include <set>

#include "search/job.h"
#include "search/part.h"

namespace statelane::search {

class Reporter {
 public:
  Reporter(const Job& job, Listener& listener) noexcept : job_(job), listener_(listener) {}

  // The part is done, and so are all before it.
  Next write(Part& part);
  // The part is under way. Waits until all before it are written, and writes what it has so far.
  Next drain(Part& part, const std::atomic<bool>& stopping);

  [[nodiscard]] Summary summary() const { return summary_; }

 private:
  Next report(Part& part, const Document& document);
  void report_troubles(const Part& part, const Document& document);
  void trouble(const Subject& subject, const std::string& cause);
  [[nodiscard]] bool is_news(const Subject& subject, const std::string& cause);
  [[nodiscard]] std::string describe(const Doubt& doubt, const Subject& subject) const;

  const Job& job_;
  Listener& listener_;
  Summary summary_;
  std::shared_ptr<Origin> origin_;
  u64 reached_ = 0;
  // Parts may be under way beyond the one that ends a piece, or an input.
  bool piece_closed_ = false;
  bool origin_closed_ = false;
  bool stopped_ = false;
  std::set<u32> doubted_;  // the rules whose limits were reported for this piece
  // Rules of several kinds read the same container, and meet the same damage.
  std::string last_place_;
  std::set<std::string> causes_;

  std::mutex mutex_;
  std::condition_variable turn_;
  u64 written_ = 0;
};

}  // namespace statelane::search
