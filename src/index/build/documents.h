// Lists the documents of an index, and reads their text while its shards are built.
#pragma once

#include <cstdio>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "index/format/source.h"

namespace statelane::indexing {

struct Document {
  std::string name;  // of its file
  Stamp stamp;       // of its file
  u32 mark_size = 0;
  PartRecord part;  // but for its name, which is `record`
  std::string record;
  u64 spooled_at = 0;  // unless it is a whole file
};

// Takes the documents that one file is split into, in order.
class PartWriter {
 public:
  virtual ~PartWriter() = default;

  // `line` counts the line ends before the header, and `offset` the bytes.
  virtual void add_header(std::string_view text, u64 line, u64 offset) = 0;
  virtual void begin_sequence(std::string_view record) = 0;
  virtual void extend_sequence(Bytes bases) = 0;
  // Some of the file was left out. The message names the file.
  virtual void complain(const std::string& message) = 0;
};

// Splits a FASTA or FASTQ file into documents. For any other file it writes nothing and returns
// false. The formats belong to another layer, so the caller of a build supplies this.
using Splitter = std::function<bool(const std::string& path, PartWriter& parts)>;

// A temporary file that holds the text of the documents which are parts of files.
class Spool {
 public:
  // Returns the offset of the bytes. Throws Error.
  u64 append(Bytes bytes);
  // Ends the writing. After it, any thread may read source().
  void flush();
  [[nodiscard]] const Source& source() const { return *source_; }

 private:
  void create();

  std::unique_ptr<std::FILE, int (*)(std::FILE*)> writer_{nullptr, std::fclose};
  std::optional<Source> source_;
  u64 size_ = 0;
};

// Names the encoding if a file that begins so is UTF-16 or compressed; otherwise it is empty.
[[nodiscard]] std::string_view encoding_that_hides_text(const Source& file);

}  // namespace statelane::indexing
