#include "find/sequence_files.h"

#include <fmt/core.h>

#include "inputs/detection.h"
#include "inputs/expansion.h"
#include "inputs/input.h"
#include "inputs/sequence/records.h"
#include "statelane/error.h"

namespace statelane::find {
namespace {

using Role = inputs::ContainerFormat::Role;

// The text of a file that holds records, behind at most one layer of compression.
class RecordText {
 public:
  // Throws Error.
  RecordText(const std::string& path, bool always)
      : content_(std::make_shared<inputs::Content>(std::make_unique<inputs::File>(path))) {
    const inputs::ContainerFormat* format = detect_container(*content_, false).format;
    if (format != nullptr && format->role == Role::compression && format->open != nullptr) {
      compression_ = format->open(expansion_.credit(content_->reader()));
      std::optional<inputs::Member> member = compression_->next();
      if (!member || !member->reader) return;
      expansion_.meter(*member);
      content_ = std::make_shared<inputs::Content>(std::move(member->reader));
      format = detect_container(*content_, false).format;
    }
    if (always || (format != nullptr && format->role == Role::records))
      input = open_input(*content_, inputs::Format::automatic);
  }

 private:
  inputs::Expansion expansion_{inputs::Expansion::kRatio};
  std::unique_ptr<inputs::Container> compression_;
  std::shared_ptr<inputs::Content> content_;

 public:
  inputs::Input input;  // it has no reader if the file holds no records
};

class RecordCopier {
 public:
  RecordCopier(const std::string& path, indexing::PartWriter& parts) : path_(path), parts_(parts) {}

  void copy(inputs::Input input) {
    skipped_ = input.skipped;
    const auto records = inputs::sequence::open_annotated_records(
        std::move(input.reader),
        [&](inputs::sequence::Annotation line) { annotations_.push_back(std::move(line)); });
    while (const std::optional<inputs::Member> record = reading([&] { return records->next(); })) {
      add_annotations();
      if (record->reader) copy_sequence(*record);
    }
    add_annotations();
  }

 private:
  // Damage in the input is reported and gives an empty result. An error in writing ends the build.
  template <class Read>
  auto reading(const Read& read) -> decltype(read()) {
    try {
      return read();
    } catch (const Error& error) {
      parts_.complain(fmt::format("{}: {}", path_, error.what()));
      return {};
    }
  }

  void copy_sequence(const inputs::Member& record) {
    parts_.begin_sequence(record.location.record);
    while (const std::size_t count = reading([&] { return record.reader->read(chunk_); }))
      parts_.extend_sequence({chunk_.data(), count});
  }

  // A comment within a sequence waits until the sequence has ended.
  void add_annotations() {
    for (const inputs::sequence::Annotation& line : annotations_)
      parts_.add_header(line.text, line.line - 1, skipped_ + line.offset);
    annotations_.clear();
  }

  const std::string& path_;
  indexing::PartWriter& parts_;
  u64 skipped_ = 0;
  std::vector<inputs::sequence::Annotation> annotations_;
  std::vector<u8> chunk_ = std::vector<u8>(std::size_t{64} << 10);
};

}  // namespace

indexing::Splitter sequence_splitter(bool always) {
  return [always](const std::string& path, indexing::PartWriter& parts) {
    std::optional<RecordText> text;
    try {
      text.emplace(path, always);
    } catch (const Error&) {
      // Its bytes are indexed instead, and the build reports it if they cannot be read either.
      return false;
    }
    if (!text->input.reader) return false;
    RecordCopier(path, parts).copy(std::move(text->input));
    return true;
  };
}

}  // namespace statelane::find
