// Puts the shards' answers together.

#include "statelane/index/index.h"

#include <fmt/core.h>

#include <algorithm>

#include "index/query/shards.h"
#include "statelane/error.h"

namespace statelane {

using indexing::Hit;
using indexing::Shard;

class Index::Parts {
 public:
  using HitHandler = std::function<Next(const Hit&)>;

  explicit Parts(const std::string& path) : shards(path, kCacheLimit) {}

  // Whether each shard can answer by itself. It cannot for a string that is longer than a seam, or
  // for one that has another spelling in sequences.
  [[nodiscard]] bool is_simple(std::string_view string) const {
    if (string.empty()) throw Error("the string to find is empty");
    return fits_seams(string) && !spelling_in_sequences(string);
  }

  template <class Test>
  [[nodiscard]] bool any_shard(const Test& test) const {
    for (u64 number = 0; number < shards.size(); ++number) {
      if (test(*shards.open(number))) return true;
    }
    return false;
  }

  template <class Visit>
  void for_each_shard(const Visit& visit) const {
    for (u64 number = 0; number < shards.size(); ++number) visit(*shards.open(number));
  }

  [[nodiscard]] u64 count_simple(Bytes string) const {
    u64 total = 0;
    for_each_shard([&](const Shard& shard) { total += shard.count(string); });
    return total;
  }

  // In order. Returns Next::stop if the handler did.
  Next for_each_hit(std::string_view string, const HitHandler& handler) const {
    const auto stops = [&](const std::vector<Hit>& hits) {
      return std::ranges::any_of(hits, [&](const Hit& hit) { return handler(hit) == Next::stop; });
    };
    if (string.empty()) throw Error("the string to find is empty");
    if (!fits_seams(string)) {
      return stops(in_both_spellings(string, [&](Bytes bytes) { return long_hits(bytes); }))
                 ? Next::stop
                 : Next::proceed;
    }
    const bool stopped = any_shard([&](const Shard& shard) {
      return stops(in_both_spellings(string, [&](Bytes bytes) { return shard.hits(bytes); }));
    });
    return stopped ? Next::stop : Next::proceed;
  }

  [[nodiscard]] u64 checked(std::size_t document) const {
    if (document >= catalog.counts().documents)
      throw Error(fmt::format("{} has no document {}", catalog.path(), document));
    return document;
  }

  indexing::Shards shards;
  const indexing::Catalog& catalog = shards.catalog();

 private:
  static constexpr u64 kCacheLimit = u64{512} << 20;

  [[nodiscard]] bool fits_seams(std::string_view string) const noexcept {
    return string.size() <= indexing::kSeamReach || !shards.has_cuts();
  }

  // Sequences are stored in upper case. Nothing if there are none, or the string is so already.
  [[nodiscard]] std::optional<std::string> spelling_in_sequences(std::string_view string) const {
    if (!catalog.has_parts()) return std::nullopt;
    std::string upper(string);
    for (char& byte : upper) byte = is_letter(byte) ? char(byte & ~0x20) : byte;
    return upper == string ? std::nullopt : std::optional(upper);
  }

  template <class Search>
  [[nodiscard]] std::vector<Hit> in_both_spellings(std::string_view string,
                                                   const Search& search) const {
    std::vector<Hit> hits = search(bytes_of(string));
    const std::optional<std::string> upper = spelling_in_sequences(string);
    if (!upper) return hits;
    for (const Hit& hit : search(bytes_of(*upper))) {
      if (catalog.part(hit.document).kind == indexing::DocumentKind::sequence) hits.push_back(hit);
    }
    std::ranges::sort(hits);
    return hits;
  }

  // A long string occurs where all its parts do. The rarest part gives the candidates.
  [[nodiscard]] std::vector<Hit> long_hits(Bytes string) const {
    const auto part = [&](u64 shift) { return string.subspan(shift, indexing::kSeamReach); };
    std::vector<std::pair<u64, u64>> parts;
    for (u64 at = 0; at < string.size(); at += indexing::kSeamReach) {
      const u64 shift = std::min(at, string.size() - indexing::kSeamReach);
      parts.emplace_back(count_simple(part(shift)), shift);
    }
    std::ranges::sort(parts);
    std::vector<Hit> candidates;
    for (const std::pair<u64, u64>& counted : parts) {
      const u64 shift = counted.second;
      const bool is_first = shift == parts.front().second;
      std::vector<Hit> kept;
      for_each_shard([&](const Shard& shard) {
        for (const Hit& hit : shard.hits(part(shift))) {
          const Hit start{hit.document, hit.offset - shift};
          if (hit.offset >= shift && (is_first || std::ranges::binary_search(candidates, start)))
            kept.push_back(start);
        }
      });
      candidates = std::move(kept);
      if (candidates.empty()) break;
    }
    return candidates;
  }
};

Index::Index(const std::string& path) : parts_(std::make_unique<Parts>(path)) {}
Index::Index(Index&&) noexcept = default;
Index& Index::operator=(Index&&) noexcept = default;
Index::~Index() = default;

bool Index::contains(std::string_view string) const {
  if (parts_->is_simple(string))
    return parts_->any_shard(
        [&](const Shard& shard) { return shard.count(bytes_of(string)) != 0; });
  return parts_->for_each_hit(string, [](const Hit&) { return Next::stop; }) == Next::stop;
}

bool Index::is_suffix(std::string_view string) const {
  if (parts_->is_simple(string))
    return parts_->any_shard([&](const Shard& shard) { return shard.is_suffix(bytes_of(string)); });
  return parts_->for_each_hit(string, [&](const Hit& hit) {
    return hit.offset + string.size() == size(hit.document) ? Next::stop : Next::proceed;
  }) == Next::stop;
}

u64 Index::count(std::string_view string) const {
  if (parts_->is_simple(string)) return parts_->count_simple(bytes_of(string));
  u64 total = 0;
  parts_->for_each_hit(string, [&](const Hit&) {
    ++total;
    return Next::proceed;
  });
  return total;
}

std::vector<std::size_t> Index::documents(std::string_view string) const {
  std::vector<std::size_t> found;
  if (parts_->is_simple(string)) {
    parts_->for_each_shard(
        [&](const Shard& shard) { shard.add_documents(bytes_of(string), found); });
    return found;
  }
  parts_->for_each_hit(string, [&](const Hit& hit) {
    if (found.empty() || found.back() != hit.document) found.push_back(hit.document);
    return Next::proceed;
  });
  return found;
}

void Index::locate(std::string_view string,
                   const std::function<Next(const Occurrence&)>& found) const {
  parts_->for_each_hit(string, [&](const Hit& hit) { return found(parts_->shards.describe(hit)); });
}

std::size_t Index::document_count() const noexcept { return parts_->catalog.counts().documents; }

std::string_view Index::path(std::size_t document) const {
  return parts_->catalog.name(parts_->checked(document));
}

std::string_view Index::record(std::size_t document) const {
  return parts_->catalog.record(parts_->checked(document));
}

u64 Index::start(std::size_t document) const {
  return parts_->catalog.part(parts_->checked(document)).offset;
}

u64 Index::size(std::size_t document) const {
  return parts_->catalog.part(parts_->checked(document)).size;
}

bool Index::has_changed(std::size_t document) const {
  return parts_->catalog.has_changed(parts_->checked(document));
}

IndexLayout Index::layout() const noexcept { return parts_->catalog.layout(); }

IndexStatistics Index::statistics() const {
  using indexing::Section;
  IndexStatistics all{.shards = parts_->shards.size()};
  parts_->for_each_shard([&](const Shard& shard) {
    all.states += shard.sections().header().states;
    all.transitions += shard.sections().header().transitions;
    all.automaton_bytes += shard.region().stored_size();
    for (const Section section : {Section::milestones, Section::line_blocks, Section::line_feeds})
      all.automaton_bytes -= shard.sections()[section].size();
  });
  for (std::size_t document = 0; document < document_count(); ++document)
    all.document_bytes += size(document);
  all.locating_bytes = parts_->catalog.file().size() - all.automaton_bytes;
  return all;
}

void Index::verify() const { parts_->catalog.verify(); }

}  // namespace statelane
