#include "inputs/metadata.h"

#include <utility>

#include "inputs/content.h"
#include "inputs/memory.h"
#include "statelane/error.h"

namespace statelane::inputs {
namespace {

class FollowedByMetadata final : public Container {
 public:
  FollowedByMetadata(std::unique_ptr<Container> inner, std::shared_ptr<Metadata> metadata)
      : inner_(std::move(inner)), metadata_(std::move(metadata)) {}

  std::optional<Member> next() override {
    if (ended_ || metadata_->is_large()) return metadata_->take();
    try {
      if (std::optional<Member> member = inner_->next()) return member;
    } catch (const Error& error) {
      ended_ = true;
      return Member{.troubles = {error.what()}};
    }
    ended_ = true;
    return metadata_->take();
  }

 private:
  std::unique_ptr<Container> inner_;
  std::shared_ptr<Metadata> metadata_;
  bool ended_ = false;
};

}  // namespace

void Metadata::append(std::string_view bytes) {
  constexpr u64 kZerosKept = 4096;
  const std::size_t before_zeros = bytes.find_last_not_of('\0') + 1;
  const bool is_padding = before_zeros == 0 && zeros_ >= kZerosKept;
  zeros_ = (before_zeros == 0 ? zeros_ : 0) + bytes.size() - before_zeros;
  if (is_padding) return;
  held_ += bytes;
  if (held_.size() < Content::kMemoryLimit) return;
  if (in_file_ >= Content::kKeepLimit) throw Error("over 4 GiB of it belong to no member");
  if (!file_) file_ = File::temporary();
  file_->append(bytes_of(held_));
  in_file_ += held_.size();
  held_.clear();
}

void Metadata::append_line(std::string_view bytes) {
  if (bytes.empty()) return;
  append(bytes);
  append("\n");
}

std::optional<Member> Metadata::take() {
  if (!file_ && held_.empty()) return std::nullopt;
  std::string name = ++taken_ == 1 ? name_ : name_ + ' ' + std::to_string(taken_);
  std::string bytes = std::exchange(held_, {});
  if (!file_)
    return metadata_member(std::move(name), std::make_unique<StringReader>(std::move(bytes)));
  const std::shared_ptr<File> file = std::exchange(file_, nullptr);
  const Range all{file, 0, std::exchange(in_file_, 0) + bytes.size()};
  file->append(bytes_of(bytes));
  return metadata_member(std::move(name), std::make_shared<Content>(all)->reader());
}

std::unique_ptr<Container> followed_by(std::unique_ptr<Container> inner,
                                       std::shared_ptr<Metadata> metadata) {
  return std::make_unique<FollowedByMetadata>(std::move(inner), std::move(metadata));
}

Member metadata_member(std::string name, std::unique_ptr<Reader> reader) {
  return {.location = {.part = std::move(name)}, .reader = std::move(reader), .is_metadata = true};
}

}  // namespace statelane::inputs
