// Searches a capture while it is still being made.
//
// Patterns and each format of conditional rules read a capture from start to end on their own. For
// a file they take turns. A live capture has no end to wait for, so here each of them gets a thread
// that blocks when it has read all there is. write() hands the new bytes to one thread after the
// other, and waits each time until that thread blocks again. Only one thread runs at a time, so the
// output needs no lock, and when write() returns, all that is certain has been reported.
#pragma once

#include "search/search.h"

namespace statelane::search {

class LiveCapture {
 public:
  // The rules and the output outlive it. `name` stands for the path in findings.
  LiveCapture(const rules::Rulebook& rules, const Options& options, const std::string& name,
              SearchOutput& output);
  LiveCapture(const LiveCapture&) = delete;
  LiveCapture& operator=(const LiveCapture&) = delete;
  // Without close(), nothing more is reported.
  ~LiveCapture();

  // Takes the next bytes of a pcap or pcapng file. Returns Next::stop once the search has stopped.
  // Both throw what the output threw.
  Next write(Bytes bytes);
  [[nodiscard]] Summary close();

 private:
  class SharedOutput;
  class Consumer;

  std::unique_ptr<SharedOutput> output_;
  std::vector<std::unique_ptr<Consumer>> consumers_;
  bool stops_at_first_;
};

// As Search::run(). But if the only input is a pipe with a capture that does not end at once, and
// several kinds of rules want it, they read it side by side as a LiveCapture.
[[nodiscard]] Summary run_live_or_in_turn(Search& search, Sources sources, SearchOutput& output);

}  // namespace statelane::search
