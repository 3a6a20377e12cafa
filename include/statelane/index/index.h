// Finds any bytes in a collection of documents, through an index that build_index() wrote.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "statelane/export.h"
#include "statelane/match.h"

namespace statelane {

enum class IndexLayout {
  fast,   // the compact suffix automaton, and the text
  small,  // the suffix automaton
};

struct Occurrence {
  std::size_t document = 0;
  std::uint64_t offset = 0;  // in bytes, from 0
  std::uint64_t line = 0;    // from 1
  std::uint64_t column = 0;  // in bytes, from 1

  friend bool operator==(const Occurrence&, const Occurrence&) = default;
};

struct IndexStatistics {
  std::uint64_t shards = 0;
  std::uint64_t states = 0;
  std::uint64_t transitions = 0;
  std::uint64_t document_bytes = 0;
  std::uint64_t automaton_bytes = 0;  // with any text that they need
  std::uint64_t locating_bytes = 0;   // the rest of the file
};

// Each block of the file is checked when it is first read, so any call may throw FormatError. That
// includes a file that is overwritten while it is open. Threads may share an Index.
//
// A document is a file, except that `statelane index` makes each header and each sequence of a
// FASTA or FASTQ file a document. Case is ignored in a sequence, and offsets count its bases.
//
// Occurrences may overlap, and never span two documents. An empty string is an Error.
class STATELANE_API Index {
 public:
  // Throws Error.
  explicit Index(const std::string& path);
  Index(Index&&) noexcept;
  Index& operator=(Index&&) noexcept;
  ~Index();

  [[nodiscard]] bool contains(std::string_view string) const;
  // Whether some document ends with it.
  [[nodiscard]] bool is_suffix(std::string_view string) const;
  [[nodiscard]] std::uint64_t count(std::string_view string) const;
  // The documents that hold it, in order.
  [[nodiscard]] std::vector<std::size_t> documents(std::string_view string) const;
  // In order of document, then offset.
  void locate(std::string_view string, const std::function<Next(const Occurrence&)>& found) const;

  // Documents are numbered from 0, in the order in which they were given.
  [[nodiscard]] std::size_t document_count() const noexcept;
  [[nodiscard]] std::string_view path(std::size_t document) const;
  // The name of the record if the document is a sequence; otherwise it is empty.
  [[nodiscard]] std::string_view record(std::size_t document) const;
  // The offset of the first byte. It is 0 but for a header, whose offsets are those in its file.
  [[nodiscard]] std::uint64_t start(std::size_t document) const;
  [[nodiscard]] std::uint64_t size(std::size_t document) const;
  // Whether the file is gone, or has another size or time of modification by now.
  [[nodiscard]] bool has_changed(std::size_t document) const;

  [[nodiscard]] IndexLayout layout() const noexcept;
  [[nodiscard]] IndexStatistics statistics() const;
  // Checks the whole file.
  void verify() const;

 private:
  class Parts;
  std::unique_ptr<const Parts> parts_;
};

}  // namespace statelane
