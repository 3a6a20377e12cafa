// Reads the options of one rule that look into buffers, in their order, and makes steps of them.
#pragma once

#include <string_view>
#include <utility>
#include <vector>

#include "rules/snort/read/keywords.h"
#include "rules/snort/read/statements.h"
#include "rules/snort/read/values.h"

namespace statelane::rules::snort {

// Its functions throw Fault and Unsupported.
class PayloadOptions {
 public:
  PayloadOptions(Rules& rules, Dialect dialect, Rule& rule) noexcept
      : rules_(rules), dialect_(dialect), rule_(rule), steps_(rule.payload.steps) {}

  // Returns whether the option is one of its own.
  [[nodiscard]] bool read(const Option& option);
  // Tells each step which others it depends on.
  void finish();

 private:
  using Arguments = std::vector<std::string_view>;

  [[nodiscard]] BufferId id_of(Buffer buffer);
  [[nodiscard]] Buffer buffer_of(const BufferKeyword& keyword) const;
  void choose_buffer(const BufferKeyword& keyword, const Option& option);
  void transform(Transform transform);
  Step& add(Step step);
  [[nodiscard]] Step& last_content(std::string_view modifier);
  [[nodiscard]] Distance operand(std::string_view text, i64 least, i64 most) const;

  void content(std::string_view value);
  void uri_content(std::string_view value);
  void modify(std::string_view name, std::string_view value);
  void place(Step& step, std::string_view name, std::string_view value);
  void pcre(std::string_view value);
  void add_regex(Step step, Regex regex, std::string_view at);
  void data_at(std::string_view value);
  void buffer_length(std::string_view value);
  void uri_size(std::string_view value);
  void add_length(Step step, const Range& range);
  void base64(std::string_view value);
  void sip_method(std::string_view value);
  void sip_status(std::string_view value);
  void flags(const capture::FlagSet& set, const Option& option);
  // What the formula of the step that is being read has computed.
  [[nodiscard]] Expression own(Op op) const { return leaf(op, static_cast<u32>(steps_.size())); }

  // These are in byte_options.cpp.
  void byte_test(std::string_view value);
  void byte_jump(std::string_view value);
  void byte_extract(std::string_view value);
  void byte_math(std::string_view value);

  Rules& rules_;
  Dialect dialect_;
  Rule& rule_;
  std::vector<Step>& steps_;
  BufferId sticky_ = kPayload;
  bool chosen_ = false;  // a sticky buffer was named
  int content_ = kNoStep;
  bool is_placed_ = false;  // that content has an offset or a distance
  // In Snort, naming a buffer goes back to its start. These are the steps before which one was.
  std::vector<std::pair<std::size_t, BufferId>> restarts_;
  std::vector<std::pair<std::string_view, int>> variables_;  // each with its step
};

}  // namespace statelane::rules::snort
