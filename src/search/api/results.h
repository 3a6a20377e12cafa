// The output behind the callbacks of Searcher: it keeps findings until their turn, and then passes
// each on as a Result.
#pragma once

#include "statelane/search/searcher.h"

namespace statelane::search {

class ResultOutput final : public SearchOutput {
 public:
  ResultOutput(Rules rules, std::function<Next(const Result&)> callback)
      : rules_(std::move(rules)), callback_(std::move(callback)) {}

  [[nodiscard]] std::unique_ptr<Buffer> buffer() override;
  void trouble(const std::string& message) override { troubles_.push_back(message); }
  void warning(const std::string& message) override { warnings_.push_back(message); }

  // Returns the summary with the messages that came here.
  [[nodiscard]] SearchSummary with_messages(SearchSummary summary);

 private:
  class Results;

  Rules rules_;
  std::function<Next(const Result&)> callback_;
  std::vector<std::string> troubles_;
  std::vector<std::string> warnings_;
};

}  // namespace statelane::search
