// Answers for the documents of one shard.
//
// Its text is their pieces, with a separator between them: the byte that is rarest in them, and
// nearly always absent. Only a string that holds it can span two pieces in the automaton.
//
// Where a document is cut, the later shard has a seam: the text on both sides. An occurrence
// belongs to the shard in which it ends, so a seam completes the answer for strings up to
// kSeamReach bytes.
#pragma once

#include "index/format/catalog.h"
#include "index/query/automaton.h"

namespace statelane::indexing {

struct Hit {
  u64 document;
  u64 offset;

  friend auto operator<=>(const Hit&, const Hit&) = default;
};

class Shard {
 public:
  // `cached_bytes` is as for Region.
  Shard(const Catalog& catalog, u64 number, std::atomic<u64>* cached_bytes = nullptr);

  [[nodiscard]] u64 count(Bytes string) const;
  [[nodiscard]] bool is_suffix(Bytes string) const;
  // Appends to a list that is in order, unless it ends with the same document.
  void add_documents(Bytes string, std::vector<std::size_t>& documents) const;
  // In order.
  [[nodiscard]] std::vector<Hit> hits(Bytes string) const;

  // Where its text begins.
  [[nodiscard]] Hit beginning() const;
  // Adds the line and the column to a hit that starts in this shard.
  [[nodiscard]] Occurrence describe(const Hit& hit) const;

  // The place in its document of an offset in the shard's text.
  [[nodiscard]] Hit hit_at(u64 start) const;
  // Null if the text is empty.
  [[nodiscard]] const SuffixAutomaton* automaton() const noexcept { return automaton_.get(); }
  [[nodiscard]] const Region& region() const noexcept { return region_; }
  [[nodiscard]] const Sections& sections() const noexcept { return sections_; }
  [[nodiscard]] Locus search(Bytes string, Trail* trail = nullptr) const;

 private:
  [[nodiscard]] Piece piece(u64 number) const {
    return catalog_.piece(record_.first_piece + number);
  }
  [[nodiscard]] u64 piece_at(u64 start) const;
  [[nodiscard]] bool may_span_pieces(Bytes string) const noexcept;
  // Gives the occurrences that lie within a piece, with its number, in no order.
  template <class Handler>
  void for_each_inside(Bytes string, const Handler& handler) const;
  // The occurrences that start before the shard's text, in order.
  [[nodiscard]] std::vector<Hit> seam_hits(Bytes string) const;
  [[nodiscard]] u64 line_feeds_before(u64 offset) const;
  [[nodiscard]] u64 line_feed(u64 number) const;

  const Catalog& catalog_;
  ShardRecord record_;
  Region region_;
  Sections sections_;
  std::unique_ptr<SuffixAutomaton> automaton_;  // none for an empty text
};

}  // namespace statelane::indexing
