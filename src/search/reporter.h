// Passes findings and troubles to the output in the order of the chunks, and keeps the statistics.
#pragma once

#include <condition_variable>
#include <mutex>
#include <set>

#include "search/chunk.h"
#include "search/matches.h"
#include "search/search.h"

namespace statelane::search {

// What one chunk has for the output.
struct ChunkReport {
  u64 number = 0;  // of the chunk, among all of the run
  ChunkResult result;
  std::unique_ptr<SearchOutput::Buffer> buffer;
  std::size_t buffered = 0;  // the findings in the buffer
};

class Reporter {
 public:
  Reporter(const Job& job, SearchOutput& output) noexcept : job_(job), output_(output) {}

  // The chunk is done, and so are all before it.
  Next write(const Chunk& chunk, ChunkReport& report);
  // The chunk is still under way. This waits until all before it are written, and flushes what it
  // has so far.
  Next flush_early(ChunkReport& report, const std::atomic<bool>& stopping);

  // After the last chunk.
  [[nodiscard]] Summary finish();

 private:
  Next write_chunk(const Chunk& chunk, ChunkReport& report);
  void change_input(std::shared_ptr<Input> input);
  void count_part(const Document& document);
  Next name_input(SearchOutput::Buffer& buffer);
  void write_troubles(const Chunk& chunk, const ChunkResult& result);
  void trouble(const Document& document, const std::string& cause);
  void warning(const Document& document, const std::string& cause);
  [[nodiscard]] bool is_new(const Document& document, const std::string& cause);
  [[nodiscard]] std::string describe(const LimitReached& limit, const Document& document) const;

  const Job& job_;
  SearchOutput& output_;
  Summary summary_;
  bool stopped_ = false;

  // Of the input that is being written. Chunks may be under way beyond the one that closes it.
  std::shared_ptr<Input> input_;
  u64 reached_ = 0;
  bool input_refused_ = false;
  bool input_closed_ = false;
  bool document_closed_ = false;
  std::set<u32> limited_rules_;  // whose limits have been reported for this document
  // Rules of several kinds read the same part, and meet the same damage in it. The part is counted
  // once, and the damage is reported once.
  std::string counted_part_;
  std::string last_place_;
  std::set<std::string> causes_;

  std::mutex mutex_;
  std::condition_variable turn_;
  u64 written_ = 0;  // chunks
};

}  // namespace statelane::search
