// Opens the inputs one after another, and gives the pieces of each.
#pragma once

#include <sys/stat.h>

#include "inputs/walk.h"
#include "search/job.h"
#include "search/part.h"

namespace statelane::search {

class Documents {
 public:
  Documents(const Job& job, Sources sources);

  // Null at the end. Every input gives one, if only for its error. A text that has to be read in
  // sequence comes with `reader`, which is to be let go before the next call.
  [[nodiscard]] std::shared_ptr<Document> next(std::unique_ptr<inputs::Reader>& reader);
  // The bytes of the present input that have been unpacked.
  [[nodiscard]] u64 consumed() const noexcept { return unpacker_ ? unpacker_->consumed() : 0; }

 private:
  // The result carries why the input cannot be read; else it is nothing.
  [[nodiscard]] std::optional<inputs::Piece> open(inputs::Entry entry);
  [[nodiscard]] std::optional<inputs::Piece> next_piece();
  [[nodiscard]] inputs::Piece no_rule_applies() const;

  const Job& job_;
  inputs::Walk walk_;
  std::optional<Bytes> bytes_;
  std::optional<Stretch> stretch_;
  bool from_folder_;
  std::optional<struct stat> output_;
  std::shared_ptr<Origin> origin_;
  std::optional<inputs::Unpacker> unpacker_;
  bool named_ = false;
  bool served_ = false;  // the input has given a piece, or is empty
};

}  // namespace statelane::search
