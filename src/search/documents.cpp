#include "search/documents.h"

#include <utility>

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
  input.suspicion = inputs::Input::Suspicion::none;  // the first stretch tells of it
}

}  // namespace

Documents::Documents(const Job& job, Sources sources)
    : job_(job),
      walk_(std::move(sources.paths)),
      bytes_(sources.bytes),
      stretch_(sources.stretch),
      from_folder_(sources.from_folder) {
  struct stat status {};
  if (fstat(job.options.output, &status) == 0 && S_ISREG(status.st_mode)) output_ = status;
}

std::shared_ptr<Document> Documents::next(std::unique_ptr<inputs::Reader>& reader) {
  std::optional<Piece> piece = next_piece();
  if (!piece) return nullptr;
  if (stretch_ && piece->kind == Piece::Kind::text) skip_to(stretch_->from, *piece);
  auto document = std::make_shared<Document>();
  document->subject = {origin_->path, std::move(piece->location), piece->input.skipped,
                       std::move(piece->packets)};
  document->job = document->subject.location.record.empty() ? &job_ : &job_.for_sequences();
  document->origin = origin_;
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
    if (unpacker_) {
      std::optional<Piece> piece = origin_->finished ? std::nullopt : unpacker_->next();
      if (piece) {
        served_ = true;
        return piece;
      }
      unpacker_.reset();
      if (!served_) return no_rule_applies();
    }
    std::optional<inputs::Entry> entry = bytes_ ? inputs::Entry{"-", {}, true} : walk_.next();
    if (!entry) return std::nullopt;
    if (std::optional<Piece> refusal = open(std::move(*entry))) return refusal;
  }
}

std::optional<Piece> Documents::open(inputs::Entry entry) {
  origin_ = std::make_shared<Origin>();
  origin_->path = std::move(entry.path);
  named_ = entry.named && !from_folder_;
  std::shared_ptr<inputs::Content> content;
  try {
    if (!entry.error.empty()) throw Error(entry.error);
    if (bytes_) {
      content = std::make_shared<inputs::Content>(*bytes_);
      bytes_.reset();
    } else {
      auto file = std::make_unique<inputs::File>(origin_->path);
      if (output_ && file->same_as(*output_)) {
        return Piece{.notes = {"not scanned, since the output goes there"}};
      }
      content = std::make_shared<inputs::Content>(std::move(file));
    }
  } catch (const Error& error) {
    return Piece{.troubles = {error.what()}};
  }
  // A mailbox may be empty, and patterns apply to whatever an input holds, if to nothing.
  const inputs::Wanted& wanted = job_.unpacking.wanted;
  served_ = wanted.texts || (wanted.messages && content->head().empty() && !content->extend());
  unpacker_.emplace(std::move(content), origin_->path, job_.unpacking);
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
