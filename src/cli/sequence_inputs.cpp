#include "cli/sequence_inputs.h"

#include "cli/console.h"
#include "inputs/unpacker.h"
#include "inputs/walk.h"
#include "statelane/error.h"

namespace statelane::cli {

Status SequenceInputs::read(std::vector<std::string> paths,
                            const std::function<void(std::string_view)>& write,
                            const std::function<void()>& finish) {
  if (paths.empty()) paths.emplace_back(inputs::kStandardInput);
  inputs::Walk walk(std::move(paths));
  while (const std::optional<inputs::Entry> entry = closed_ ? std::nullopt : walk.next()) {
    path_ = entry->path;
    location_ = {};
    entry->error.empty() ? read_file(write, finish) : complain(entry->error);
  }
  flush();
  if (trouble_) return Status::trouble;
  return found_ ? Status::found : Status::nothing_found;
}

void SequenceInputs::read_file(const std::function<void(std::string_view)>& write,
                               const std::function<void()>& finish) {
  std::shared_ptr<inputs::Content> content;
  try {
    content = std::make_shared<inputs::Content>(std::make_unique<inputs::File>(path_));
  } catch (const Error& error) {
    return complain(error.what());
  }
  inputs::Unpacker unpacker(content, path_, {.wanted = {.texts = true}, .only_sequences = true});
  while (std::optional<inputs::Piece> piece = closed_ ? std::nullopt : unpacker.next()) {
    location_ = std::move(piece->location);
    for (const std::string& cause : piece->troubles) complain(cause);
    for (const std::string& note : piece->notes)
      report(Severity::warning, location_.text_in(path_) + ": " + note);
    if (!piece->input.reader) continue;
    while (const std::size_t count = closed_ ? 0 : read_some(*piece->input.reader))
      write(text_of({chunk_.data(), count}));
    finish();
  }
}

// A damaged record ends at the damage.
std::size_t SequenceInputs::read_some(inputs::Reader& reader) {
  try {
    return reader.read(chunk_);
  } catch (const Error& error) {
    complain(error.what());
    return 0;
  }
}

void SequenceInputs::add_line(std::string_view line) {
  found_ = true;
  lines_.append(line) += '\n';
  if (lines_.size() >= kChunk) flush();
}

void SequenceInputs::flush() {
  closed_ = closed_ || print(lines_) == Next::stop;
  lines_.clear();
}

void SequenceInputs::complain(const std::string& cause) {
  trouble_ = true;
  report(Severity::error, location_.text_in(path_) + ": " + cause);
}

}  // namespace statelane::cli
