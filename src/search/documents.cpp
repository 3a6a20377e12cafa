#include "search/documents.h"

#include <utility>

#include "search/pipe_reader.h"

namespace statelane::search {
namespace {

using inputs::Piece;

std::string warning_about(inputs::Input::Suspicion suspicion, const Job& job) {
  if (suspicion == inputs::Input::Suspicion::unmarked_utf16) {
    return "it looks like UTF-16 without a byte-order mark, and is scanned as it is; convert it "
           "with iconv";
  }
  if (suspicion == inputs::Input::Suspicion::legacy_encoding && job.rules.any().utf8) {
    return "it is not UTF-8, so rules with non-ASCII characters may miss; convert it with iconv";
  }
  if (suspicion == inputs::Input::Suspicion::bare_returns && job.counts_lines()) {
    return "its lines seem to end in CR alone, but line numbers count only LF";
  }
  return {};
}

void skip_to(u64 offset, Piece& piece) {
  inputs::Input& input = piece.input;
  if (offset == input.skipped) return;
  if (!input.range || offset < input.skipped || offset - input.skipped > input.range->size) {
    piece = {.troubles = {"the file changed while it was read"}};
    return;
  }
  input.range->offset += offset - input.skipped;
  input.range->size -= offset - input.skipped;
  input.skipped = offset;
  input.suspicion = inputs::Input::Suspicion::none;  // the search of the first range warns of it
}

// Counts the bytes of a pipe as they are read.
class CountingReader final : public inputs::Reader {
 public:
  CountingReader(std::unique_ptr<inputs::Reader> source, std::shared_ptr<Input> input) noexcept
      : source_(std::move(source)), input_(std::move(input)) {}

  std::size_t read(std::span<u8> into) override {
    const std::size_t count = source_->read(into);
    input_->size += count;
    return count;
  }
  bool wait(std::chrono::milliseconds timeout) override { return source_->wait(timeout); }

 private:
  std::unique_ptr<inputs::Reader> source_;
  std::shared_ptr<Input> input_;
};

}  // namespace

Documents::Documents(const Job& job, Sources sources)
    : job_(job),
      walk_(std::move(sources.inputs.paths)),
      bytes_(sources.inputs.bytes),
      pipe_(std::move(sources.pipe)),
      range_(sources.inputs.range),
      interrupted_(sources.interrupted),
      from_folder_(sources.inputs.from_folder) {
  struct stat status {};
  if (fstat(job.options.output, &status) == 0 && S_ISREG(status.st_mode)) output_ = status;
}

std::shared_ptr<Document> Documents::next(std::unique_ptr<inputs::Reader>& reader) {
  std::optional<Piece> piece = next_piece();
  if (!piece) return nullptr;
  if (range_ && piece->kind == Piece::Kind::text) skip_to(range_->start, *piece);
  auto document = std::make_shared<Document>();
  document->input = input_;
  document->location = std::move(piece->location);
  document->skipped = piece->input.skipped;
  document->packets = std::move(piece->packets);
  document->job = document->location.record.empty() ? &job_ : &job_.for_sequences();
  document->growth = piece->growth;
  document->refused = refused_;
  document->kind = piece->kind;
  document->range = std::move(piece->input.range);
  document->content = std::move(piece->content);
  document->containers = std::move(piece->containers);
  document->troubles = std::move(piece->troubles);
  document->notes = std::move(piece->notes);
  if (std::string note = warning_about(piece->input.suspicion, job_); !note.empty()) {
    document->notes.push_back(std::move(note));
  }
  if (!document->range) reader = std::move(piece->input.reader);
  return document;
}

std::optional<Piece> Documents::next_piece() {
  while (true) {
    refused_ = false;
    if (unpacker_) {
      std::optional<Piece> piece = input_->finished ? std::nullopt : unpacker_->next();
      if (piece && abandons(*input_)) {
        input_->finished = true;
        piece = Piece{.troubles = {kInterrupted}};
      }
      if (piece) {
        served_ = true;
        return piece;
      }
      unpacker_.reset();
      refused_ = !served_;
      if (refused_) return no_rule_applies();
    }
    if (ended_) return std::nullopt;
    std::optional<inputs::Entry> entry = bytes_ ? inputs::Entry{"-", {}, true} : walk_.next();
    if (!entry) return std::nullopt;
    if (std::optional<Piece> refusal = open(std::move(*entry))) {
      refused_ = true;
      return refusal;
    }
  }
}

std::shared_ptr<inputs::Content> Documents::open_content() {
  if (const std::optional<std::string_view> bytes = std::exchange(bytes_, std::nullopt)) {
    input_->size = bytes->size();
    return std::make_shared<inputs::Content>(bytes_of(*bytes));
  }
  if (!pipe_) {
    auto file = std::make_unique<inputs::File>(input_->path);
    if (output_ && file->same_as(*output_)) return nullptr;
    if (file->regular()) {
      // Standard input may be a file that has been read in part.
      input_->size =
          less_or_zero(file->size(), input_->path == inputs::kStandardInput ? file->position() : 0);
      return std::make_shared<inputs::Content>(std::move(file));
    }
    pipe_ = std::make_unique<PipeReader>(std::move(file), interrupted_);
  }
  input_->is_pipe = true;
  return std::make_shared<inputs::Content>(
      std::make_unique<CountingReader>(std::move(pipe_), input_));
}

std::optional<Piece> Documents::open(inputs::Entry entry) {
  input_ = std::make_shared<Input>();
  input_->path = std::move(entry.path);
  named_ = entry.named && !from_folder_;
  ended_ = !pipe_ && abandons(*input_);
  if (ended_) {
    return Piece{.troubles = {"not scanned, nor any later input: the search was interrupted"}};
  }
  std::shared_ptr<inputs::Content> content;
  try {
    if (!entry.error.empty()) throw Error(entry.error);
    content = open_content();
  } catch (const Error& error) {
    return Piece{.troubles = {error.what()}};
  }
  if (!content) return Piece{.notes = {"not scanned, since the output goes there"}};
  // A mailbox may be empty, and patterns are run on any input, even an empty one.
  const inputs::Wanted& wanted = job_.unpacking.wanted;
  served_ = wanted.texts || (wanted.messages && content->head().empty() && !content->extend());
  unpacker_.emplace(std::move(content), input_->path, job_.unpacking);
  return std::nullopt;
}

// A folder may hold other files beside those that the rules are for.
Piece Documents::no_rule_applies() const {
  const inputs::Wanted& wanted = job_.unpacking.wanted;
  std::string cause = "not scanned: the rules are for ";
  if (wanted.captures) cause += wanted.messages ? "captures and " : "captures";
  if (wanted.messages) cause += "mail";
  cause += job_.options.format == inputs::Format::automatic ? ", and it holds none"
                                                            : ", and --input-format hides them";
  Piece piece;
  (named_ ? piece.troubles : piece.notes).push_back(std::move(cause));
  return piece;
}

}  // namespace statelane::search
