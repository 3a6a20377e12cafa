// Puts the shards' answers together.

#include "statelane/index/index.h"

#include <fmt/core.h>

#include <algorithm>
#include <deque>

#include "index/query/shard.h"
#include "statelane/error.h"

namespace statelane {

using indexing::Hit;
using indexing::Shard;

class Index::Parts {
 public:
  explicit Parts(const std::string& path) : catalog(path) {
    for (u64 number = 0; number < catalog.counts().shards; ++number)
      has_seams_ |= shards.emplace_back(catalog, number).has_seam();
  }

  // Whether the shards' own answers are complete.
  [[nodiscard]] bool is_short(std::string_view string) const {
    if (string.empty()) throw Error("the string to find is empty");
    return !has_seams_ || string.size() <= indexing::kSeamReach;
  }

  [[nodiscard]] u64 count_short(Bytes string) const {
    u64 total = 0;
    for (const Shard& shard : shards) total += shard.count(string);
    return total;
  }

  // A long string occurs where all its parts do. The rarest part gives the candidates.
  [[nodiscard]] std::vector<Hit> long_hits(Bytes string) const {
    const auto part = [&](u64 shift) { return string.subspan(shift, indexing::kSeamReach); };
    std::vector<std::pair<u64, u64>> parts;
    for (u64 at = 0; at < string.size(); at += indexing::kSeamReach) {
      const u64 shift = std::min(at, string.size() - indexing::kSeamReach);
      parts.emplace_back(count_short(part(shift)), shift);
    }
    std::ranges::sort(parts);
    std::vector<Hit> candidates;
    for (const auto& [count, shift] : parts) {
      const bool is_first = shift == parts.front().second;
      std::vector<Hit> kept;
      for (const Shard& shard : shards) {
        for (const Hit& hit : shard.hits(part(shift))) {
          const Hit start{hit.document, hit.offset - shift};
          if (hit.offset >= shift && (is_first || std::ranges::binary_search(candidates, start)))
            kept.push_back(start);
        }
      }
      candidates = std::move(kept);
      if (candidates.empty()) break;
    }
    return candidates;
  }

  Next report(const std::vector<Hit>& hits,
              const std::function<Next(const Occurrence&)>& found) const {
    for (const Hit& hit : hits) {
      const auto next = std::upper_bound(
          shards.begin() + 1, shards.end(), hit,
          [](const Hit& wanted, const Shard& shard) { return wanted < shard.beginning(); });
      if (found(next[-1].describe(hit)) == Next::stop) return Next::stop;
    }
    return Next::proceed;
  }

  [[nodiscard]] u64 checked(std::size_t document) const {
    if (document >= catalog.counts().documents)
      throw Error(fmt::format("{} has no document {}", catalog.path(), document));
    return document;
  }

  indexing::Catalog catalog;
  std::deque<Shard> shards;

 private:
  bool has_seams_ = false;
};

Index::Index(const std::string& path) : parts_(std::make_unique<Parts>(path)) {}
Index::Index(Index&&) noexcept = default;
Index& Index::operator=(Index&&) noexcept = default;
Index::~Index() = default;

bool Index::contains(std::string_view string) const {
  if (!parts_->is_short(string)) return count(string) != 0;
  return std::ranges::any_of(
      parts_->shards, [&](const Shard& shard) { return shard.count(bytes_of(string)) != 0; });
}

bool Index::is_suffix(std::string_view string) const {
  if (parts_->is_short(string)) {
    return std::ranges::any_of(
        parts_->shards, [&](const Shard& shard) { return shard.is_suffix(bytes_of(string)); });
  }
  return std::ranges::any_of(parts_->long_hits(bytes_of(string)), [&](const Hit& hit) {
    return hit.offset + string.size() == size(hit.document);
  });
}

u64 Index::count(std::string_view string) const {
  return parts_->is_short(string) ? parts_->count_short(bytes_of(string))
                                  : parts_->long_hits(bytes_of(string)).size();
}

std::vector<std::size_t> Index::documents(std::string_view string) const {
  std::vector<std::size_t> found;
  if (parts_->is_short(string)) {
    for (const Shard& shard : parts_->shards) shard.add_documents(bytes_of(string), found);
    return found;
  }
  for (const Hit& hit : parts_->long_hits(bytes_of(string))) {
    if (found.empty() || found.back() != hit.document) found.push_back(hit.document);
  }
  return found;
}

void Index::locate(std::string_view string,
                   const std::function<Next(const Occurrence&)>& found) const {
  if (!parts_->is_short(string)) {
    parts_->report(parts_->long_hits(bytes_of(string)), found);
    return;
  }
  for (const Shard& shard : parts_->shards) {
    if (parts_->report(shard.hits(bytes_of(string)), found) == Next::stop) return;
  }
}

std::size_t Index::document_count() const noexcept { return parts_->catalog.counts().documents; }

std::string_view Index::path(std::size_t document) const {
  return parts_->catalog.name(parts_->checked(document));
}

u64 Index::size(std::size_t document) const {
  return parts_->catalog.document(parts_->checked(document)).stamp.size;
}

bool Index::has_changed(std::size_t document) const {
  struct stat status {};
  return ::stat(parts_->catalog.full_name(parts_->checked(document)).c_str(), &status) != 0 ||
         indexing::stamp_of(status) != parts_->catalog.document(document).stamp;
}

IndexLayout Index::layout() const noexcept { return parts_->catalog.layout(); }

IndexStatistics Index::statistics() const {
  using indexing::Section;
  IndexStatistics all{.shards = parts_->shards.size()};
  for (const Shard& shard : parts_->shards) {
    all.states += shard.sections().header().states;
    all.transitions += shard.sections().header().transitions;
    all.automaton_bytes += shard.region().stored().size();
    for (const Section section : {Section::milestones, Section::line_blocks, Section::line_feeds})
      all.automaton_bytes -= shard.sections()[section].size();
  }
  for (std::size_t document = 0; document < document_count(); ++document)
    all.document_bytes += size(document);
  all.locating_bytes = parts_->catalog.file().size() - all.automaton_bytes;
  return all;
}

void Index::verify() const {
  parts_->catalog.region().verify();
  for (const Shard& shard : parts_->shards) shard.region().verify();
}

}  // namespace statelane
