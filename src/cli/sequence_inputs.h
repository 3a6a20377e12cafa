// Reads the records of FASTA and FASTQ files for a command that prints lines about them.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "cli/command.h"
#include "inputs/location.h"
#include "inputs/reader.h"

namespace statelane::cli {

// Troubles are reported on standard error, and the rest of the input is still read.
class SequenceInputs {
 public:
  // Each path is a file or a folder; with none, standard input is read. `write` gets each record's
  // sequence in pieces, and then `finish` is called. Returns the command's status.
  [[nodiscard]] Status read(std::vector<std::string> paths,
                            const std::function<void(std::string_view)>& write,
                            const std::function<void()>& finish);

  // Of the record that is being read.
  [[nodiscard]] const std::string& path() const noexcept { return path_; }
  [[nodiscard]] const inputs::Location& location() const noexcept { return location_; }

  // Prints a result.
  void add_line(std::string_view line);

 private:
  void read_file(const std::function<void(std::string_view)>& write,
                 const std::function<void()>& finish);
  [[nodiscard]] std::size_t read_some(inputs::Reader& reader);
  void flush();
  void complain(const std::string& cause);

  static constexpr std::size_t kChunk = std::size_t{64} << 10;

  std::string path_;
  inputs::Location location_;
  std::vector<u8> chunk_ = std::vector<u8>(kChunk);
  std::string lines_;
  bool found_ = false;
  bool trouble_ = false;
  bool closed_ = false;  // nobody reads the output any more
};

}  // namespace statelane::cli
