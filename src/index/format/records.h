// The records of an index file, as they are stored. docs/formats.md describes the whole.
#pragma once

#include <array>
#include <type_traits>

#include "support/bytes.h"

namespace statelane::indexing {

inline constexpr std::array<char, 8> kMagic{'S', 'L', 'I', 'N', 'D', 'E', 'X', '\0'};
// Version 2 adds a list of PartRecord to the catalog. An index that needs none is written as
// version 1, which earlier releases can read.
inline constexpr u32 kVersionWithoutParts = 1;
inline constexpr u32 kVersion = 2;

// Offsets in a shard's text take 24 bits, and places in its bit stream 32.
inline constexpr u32 kLargestShard = (1U << 24) - 1;
// The longest string that one look at a seam finds across the cut in a document.
inline constexpr u32 kSeamReach = 1024;

// Where a checked region lies in the file.
struct Extent {
  u64 offset = 0;
  u64 size = 0;  // without the checksums that follow
  u64 seed = 0;  // of those checksums
};

struct FileHeader {
  std::array<char, 8> magic = kMagic;
  u32 version = kVersion;
  u32 layout = 0;
  u64 file_size = 0;
  Extent catalog;
  u64 checksum = 0;  // of all before it
};

// The catalog is this, then the lists of shards, pieces, documents and parts, then the names.
struct CatalogHeader {
  u64 shards = 0;
  u64 pieces = 0;
  u64 documents = 0;
  u64 folder_size = 0;  // the first name is the folder in which relative paths start
};

struct ShardRecord {
  Extent extent;
  u64 first_piece = 0;
  u64 pieces = 0;
};

// A stretch of a document. Only a shard's first can begin late, and only its last can end early.
struct Piece {
  u64 document = 0;
  u64 offset = 0;       // in the document
  u64 line = 0;         // the line feeds before it in the document
  u64 line_offset = 0;  // where its first line begins in the document
  u32 start = 0;        // in the shard's text
  u32 size = 0;
  u32 line_feeds = 0;
  u32 last_line = 0;  // the bytes after the last line feed
};

// Tells whether a file has changed.
struct Stamp {
  u64 size = 0;
  u64 modified = 0;  // in nanoseconds since 1970

  // No file has this time. It marks one that could not be read whole.
  static constexpr u64 kUnread = ~u64{0};

  friend bool operator==(const Stamp&, const Stamp&) = default;
};

struct DocumentRecord {
  Stamp stamp;
  u64 name = 0;  // the offset among the names
  u32 name_size = 0;
  u32 mark_size = 0;  // of a UTF-8 byte-order mark, which takes no column
};

enum class DocumentKind : u32 {
  file,      // all the bytes of a file
  header,    // a header or comment line of a FASTA or FASTQ file
  sequence,  // the sequence of one record, in upper case and without line ends
};

// Which part of its file a document is. The documents of one file are neighbours.
struct PartRecord {
  u64 size = 0;
  u64 offset = 0;  // of a header in its file
  u64 line = 0;    // the line ends before a header
  u64 name = 0;    // the offset of a sequence's name among the names
  u32 name_size = 0;
  DocumentKind kind = DocumentKind::file;
};

enum class Section : u8 {
  label_code,
  state_code,
  first_edge_code,
  other_edge_code,
  ranks,
  seam,
  stream,
  bases,
  shortcuts,
  text,
  odd_offsets,
  odd_bytes,
  milestones,
  line_blocks,
  line_feeds,
};
inline constexpr std::size_t kSections = 15;
inline constexpr std::size_t kCodes = 4;  // the first sections

struct ShardHeader {
  struct Span {
    u32 offset = 0;
    u32 size = 0;
  };

  u32 text_size = 0;
  u32 root = 0;  // a place: the bits from there to the stream's end
  u32 states = 0;
  u32 transitions = 0;
  u16 seam_before = 0;  // the seam's bytes that precede the shard's text
  u8 separator = 0;
  u8 separator_is_ambiguous = 0;  // documents hold that byte too
  u8 text_bits = 0;
  u8 shortcut_bits = 0;
  u16 shortcut_length = 0;
  std::array<Span, kSections> sections;
};

// A state on a long chain of the small layout, and the way to the chain's end.
struct Milestone {
  u32 place = 0;
  u32 steps = 0;
  u32 end = 0;
};
inline constexpr u32 kMilestoneSteps = 128;

// Line feeds are listed by the low bits of their offsets.
inline constexpr u32 kLineBlockBits = 16;

template <class T>
[[nodiscard]] Bytes stored_bytes(std::span<const T> records) noexcept {
  static_assert(std::has_unique_object_representations_v<T>, "a record has no padding");
  return {reinterpret_cast<const u8*>(records.data()), records.size_bytes()};
}

template <class T>
[[nodiscard]] Bytes stored_bytes(const std::vector<T>& records) noexcept {
  return stored_bytes(std::span<const T>(records));
}

template <class T>
[[nodiscard]] Bytes record_bytes(const T& record) noexcept {
  return stored_bytes(std::span<const T>(&record, 1));
}

}  // namespace statelane::indexing
