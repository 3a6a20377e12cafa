// Reads text that users give: whole, or as lines in bounded memory. Errors name the path.
#pragma once

#include <string>
#include <vector>

#include "inputs/input.h"

namespace statelane::cli {

// Decodes UTF-16. `if_binary` is the cause to give if it holds a NUL byte. Throws Error.
[[nodiscard]] std::string read_text_file(const std::string& path, std::string_view if_binary);

// Reads the data that a command works on. Unlike TextLines, which splits lists and rule files, it
// needs only bounded memory, answers each line as a pipe delivers it, and takes a lone CR for data.
class LineReader {
 public:
  // LF or CRLF ends a line.
  struct Batch {
    std::vector<std::string_view> lines;
    bool unfinished = false;  // there is one line, and the next batch goes on with it
  };

  // With `whole`, the file's own bytes are one line. Throws Error.
  LineReader(std::string path, bool whole);

  // Waits for some lines, which last until the next call. Returns false at the end. Throws Error.
  [[nodiscard]] bool next(Batch& batch);

 private:
  void fill();
  void take_lines(Batch& batch);

  std::string path_;
  bool whole_;
  inputs::Input input_;
  std::string buffer_;
  std::size_t begin_ = 0;  // of the bytes not yet given
  std::size_t end_ = 0;
  bool in_line_;        // one has begun, even if no byte of it is left
  bool fresh_ = false;  // the buffer was filled since lines were last taken
  bool ended_ = false;
};

}  // namespace statelane::cli
