// Opens the inputs one after another, and gives the documents of each.
#pragma once

#include <sys/stat.h>

#include "inputs/walk.h"
#include "search/chunk.h"

namespace statelane::search {

inline constexpr const char* kInterrupted = "the search was interrupted before its end";

class Documents {
 public:
  Documents(const Job& job, Sources sources);

  // Null at the end. Every input gives one, if only for its error. A text that has to be read in
  // sequence comes with `reader`, which has to be destroyed before the next call.
  [[nodiscard]] std::shared_ptr<Document> next(std::unique_ptr<inputs::Reader>& reader);
  // The bytes of the present input that have been unpacked.
  [[nodiscard]] u64 consumed() const noexcept { return unpacker_ ? unpacker_->consumed() : 0; }
  [[nodiscard]] u64 passed_over() const noexcept { return walk_.passed_over(); }
  // Whether the rest of the input is to be left unread. An interrupted pipe ends by itself.
  [[nodiscard]] bool abandons(const Input& input) const noexcept {
    return interrupted_ != nullptr && *interrupted_ && !input.is_pipe;
  }

 private:
  [[nodiscard]] std::optional<inputs::Piece> next_piece();
  // Returns nothing, or else a piece that says why the input is not searched.
  [[nodiscard]] std::optional<inputs::Piece> open(inputs::Entry entry);
  // Null if the input is the file that the output goes to. Throws Error.
  [[nodiscard]] std::shared_ptr<inputs::Content> open_content();
  [[nodiscard]] inputs::Piece no_rule_applies() const;

  const Job& job_;
  inputs::Walk walk_;
  std::optional<std::string_view> bytes_;
  std::unique_ptr<inputs::Reader> pipe_;
  std::optional<TextRange> range_;
  const std::atomic<bool>* interrupted_;
  bool from_folder_;
  std::optional<struct stat> output_;
  std::shared_ptr<Input> input_;
  std::optional<inputs::Unpacker> unpacker_;
  bool named_ = false;
  bool served_ = false;   // the input has given a piece, or is empty
  bool refused_ = false;  // the last piece stands for an input that is not searched
  bool ended_ = false;
};

}  // namespace statelane::search
