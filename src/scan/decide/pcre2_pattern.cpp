#include "scan/decide/pcre2_pattern.h"

#include <algorithm>
#include <exception>
#include <utility>

#include "scan/decide/pcre2_code.h"
#include "support/utf8.h"

namespace statelane::scan {
namespace {

using Kind = Pcre2Item::Kind;

constexpr u32 kHeapKibibytes = 256 * 1024;
// A step is one callback. These take about as long.
constexpr u64 kStepsPerAttempt = 4;
constexpr u64 kBytesPerStep = 16;
constexpr u64 kGroupsPerStep = 32;
// What a failing item reads cannot be seen, so the most that it could read is charged, at a
// discount: it seldom comes to that.
constexpr u64 kUnseenBytesPerStep = 64;
// After this much work, PCRE2 may hold enough memory to be worth giving back.
constexpr u64 kHeavySteps = 10'000;

// What the callback returns, besides an error.
constexpr int kGoOn = 0;
constexpr int kBacktrack = 1;

// A stretch of valid UTF-8, which is all that PCRE2 may be shown.
class ValidText {
 public:
  // Becomes the longest one that holds `at`, which is not inside a character. It is checked once,
  // however many starts lie in it. Returns the number of bytes checked now.
  std::size_t cover(Bytes text, std::size_t at) {
    if (at < first_ || at > end_ || end_ > text.size()) first_ = end_ = at;
    const std::size_t known = end_ - first_;
    while (const u32 size = size_before(text, first_)) first_ -= size;
    while (const u32 size = size_after(text, end_)) end_ += size;
    return end_ - first_ - known;
  }

  [[nodiscard]] std::size_t first() const noexcept { return first_; }
  [[nodiscard]] std::size_t end() const noexcept { return end_; }

 private:
  static bool eight_ascii(const u8* bytes) { return (load<u64>(bytes) & 0x8080808080808080) == 0; }
  static u32 size_before(Bytes text, std::size_t at) {
    return at >= 8 && eight_ascii(&text[at - 8]) ? 8 : utf8::decode_before(text, at).size;
  }
  static u32 size_after(Bytes text, std::size_t at) {
    return text.size() - at >= 8 && eight_ascii(&text[at]) ? 8 : utf8::decode(text, at).size;
  }

  std::size_t first_ = 0;
  std::size_t end_ = 0;
};

u64 longest_group(const pcre2_callout_block& block) {
  u64 longest = 0;
  for (std::size_t group = 1; group < block.capture_top; ++group) {
    longest =
        std::max<u64>(longest, block.offset_vector[2 * group + 1] - block.offset_vector[2 * group]);
  }
  return longest;
}

// \X counts these, to know whether it stands within a flag.
u64 regional_indicators_before(Bytes text, std::size_t at) {
  u64 count = 0;
  for (;; at -= 4, ++count) {
    const u32 code = utf8::decode_before(text, at).code;
    if (code < 0x1F1E6 || code > 0x1F1FF) return count;
  }
}

// Whether the item depends on what follows the `left` bytes, in a way that PCRE2's partial
// matching overlooks. It does so for ^ after a newline, and for (?s).{2} on one byte.
bool misses_the_end(Pcre2Item item, std::size_t left) {
  return item.kind == Kind::circumflex ? left == 0 : item.least > 1 && left < item.least;
}

}  // namespace

class Pcre2Pattern::State {
 public:
  explicit State(const Pattern& pattern) : code_(pattern) {}

  void begin() noexcept {
    if (spent_ > kHeavySteps) data_.reset();
    spent_ = 0;
    valid_ = {};
  }

  void set_previous_end(u64 offset) noexcept { previous_end_ = offset; }

  Outcome attempt(const Excerpt& excerpt, u64 start, const Judge& judge, std::span<Span> spans) {
    allowed_ = kPcre2Steps + kPcre2StepsPerByte * excerpt.bytes.size();
    if (spent_ > allowed_) return Outcome::limit;
    const std::size_t at = start - excerpt.offset;
    if (code_.utf8 && at < excerpt.bytes.size() && utf8::is_continuation(excerpt.bytes[at])) {
      return Outcome::none;
    }
    choose_subject(excerpt, at);
    position_ = start - subject_.offset;
    if (may_grow_ && position_ == subject_.bytes.size()) return Outcome::needs_more;
    judge_ = &judge;
    spent_ += kStepsPerAttempt;
    const Outcome outcome = run();
    if (outcome == Outcome::match) copy_spans(spans);
    return outcome;
  }

 private:
  void choose_subject(const Excerpt& excerpt, std::size_t at) {
    subject_ = excerpt;
    if (code_.utf8) {
      spent_ += valid_.cover(excerpt.bytes, at) / kBytesPerStep;
      subject_ = {excerpt.bytes.subspan(valid_.first(), valid_.end() - valid_.first()),
                  excerpt.offset + valid_.first(),
                  excerpt.ends_input && valid_.end() == excerpt.bytes.size()};
    }
    // The last three bytes may be a character that is not whole yet.
    may_grow_ = !excerpt.ends_input && excerpt.end() - subject_.end() <= 3;
  }

  // Most patterns are never asked about, so this waits for the first attempt.
  void prepare() {
    context_ = own<pcre2_match_context_free>(pcre2_match_context_create(nullptr));
    pcre2_set_match_limit(context_.get(), ~u32{0});
    pcre2_set_heap_limit(context_.get(), kHeapKibibytes);
    const auto callback = [](pcre2_callout_block* block, void* state) {
      return static_cast<State*>(state)->before_item(*block);
    };
    pcre2_set_callout(context_.get(), callback, this);
    data_ =
        own<pcre2_match_data_free>(pcre2_match_data_create_from_pattern(code_.code.get(), nullptr));
  }

  Outcome run() {
    if (!data_) prepare();
    u32 options = PCRE2_NO_UTF_CHECK;
    if (subject_.offset != 0) options |= PCRE2_NOTBOL;
    if (!subject_.ends_input) options |= may_grow_ ? PCRE2_PARTIAL_HARD : PCRE2_NOTEOL;
    const u8* bytes = subject_.bytes.empty() ? bytes_of("").data() : subject_.bytes.data();
    const int result = pcre2_match(code_.code.get(), bytes, subject_.bytes.size(), position_,
                                   options, data_.get(), context_.get());
    if (thrown_) std::rethrow_exception(std::exchange(thrown_, nullptr));
    if (result >= 0) return Outcome::match;
    if (result == PCRE2_ERROR_NOMATCH) return Outcome::none;
    if (result == PCRE2_ERROR_PARTIAL || result == kNeedsMore) return Outcome::needs_more;
    // Where a failed allocation leaves PCRE2's frames is not documented.
    data_.reset();
    if (result == PCRE2_ERROR_NOMEMORY) throw std::bad_alloc();
    spent_ = std::max(spent_, allowed_ + 1);
    return Outcome::limit;
  }

  void copy_spans(std::span<Span> spans) const {
    const PCRE2_SIZE* offsets = pcre2_get_ovector_pointer(data_.get());
    const std::size_t known = pcre2_get_ovector_count(data_.get());
    for (std::size_t i = 0; i < spans.size(); ++i) {
      spans[i] = i < known && offsets[2 * i] != PCRE2_UNSET
                     ? in_input(offsets[2 * i], offsets[2 * i + 1])
                     : Span{kNowhere, kNowhere};
    }
  }

  [[nodiscard]] Span in_input(std::size_t start, std::size_t end) const {
    return {subject_.offset + start, subject_.offset + end};
  }

  int before_item(const pcre2_callout_block& block) noexcept {
    const Pcre2Item item = code_.items[block.pattern_position];
    const std::size_t at = block.current_position;
    const std::size_t moved = std::max(at, position_) - std::min(at, position_);
    position_ = at;
    spent_ += 1 + moved / kBytesPerStep + block.capture_top / kGroupsPerStep +
              unseen_bytes(item, block) / kUnseenBytesPerStep;
    if (spent_ > allowed_) return PCRE2_ERROR_MATCHLIMIT;
    if (block.callout_number == kPreviousEndCallout && subject_.offset + at != previous_end_) {
      return kBacktrack;
    }
    if (may_grow_ && misses_the_end(item, subject_.bytes.size() - at)) return kNeedsMore;
    if (item.kind == Kind::other) return kGoOn;
    if (item.kind == Kind::end_of_pattern) return ask_judge(in_input(block.start_match, at));
    return may_hold(item.kind, at) ? kGoOn : kBacktrack;
  }

  [[nodiscard]] u64 unseen_bytes(Pcre2Item item, const pcre2_callout_block& block) const {
    if (item.kind == Kind::grapheme) {
      return kUnseenBytesPerStep / 4 * regional_indicators_before(subject_.bytes, position_);
    }
    const u64 each = item.kind == Kind::backreference ? longest_group(block) : 1;
    return std::min<u64>(each * item.least, subject_.bytes.size() - position_);
  }

  // False for an anchor that PCRE2 might accept only because it does not see the whole input, or
  // that stands within a CRLF.
  [[nodiscard]] bool may_hold(Kind kind, std::size_t at) const {
    const Bytes text = subject_.bytes;
    const bool input_start = at == 0 && subject_.offset == 0;
    const bool end_is_real = subject_.ends_input || may_grow_;
    const bool in_crlf =
        code_.crlf && at > 0 && at < text.size() && text[at - 1] == '\r' && text[at] == '\n';
    switch (kind) {
      case Kind::text_start:
        return input_start;
      case Kind::text_end:
        return end_is_real;
      case Kind::last_line_end:
        return end_is_real && !in_crlf;
      case Kind::circumflex:
        return input_start || !(in_crlf || (at == text.size() && subject_.ends_input));
      case Kind::dollar:
        return !in_crlf;
      default:
        return true;
    }
  }

  // No exception may pass through PCRE2.
  int ask_judge(Span match) noexcept {
    try {
      return (*judge_)(match) ? kGoOn : kBacktrack;
    } catch (...) {
      thrown_ = std::current_exception();
      return PCRE2_ERROR_MATCHLIMIT;
    }
  }

  // The code that PCRE2 keeps for callbacks.
  static constexpr int kNeedsMore = PCRE2_ERROR_CALLOUT;

  Pcre2Code code_;
  Pcre2Pointer<pcre2_match_context, pcre2_match_context_free> context_;
  Pcre2Pointer<pcre2_match_data, pcre2_match_data_free> data_;
  ValidText valid_;
  u64 previous_end_ = 0;
  u64 spent_ = 0;
  u64 allowed_ = 0;

  // Of the attempt under way.
  Excerpt subject_;  // what PCRE2 is shown
  bool may_grow_ = false;
  std::size_t position_ = 0;  // in the subject, at the last callback
  const Judge* judge_ = nullptr;
  std::exception_ptr thrown_;
};

Pcre2Pattern::Pcre2Pattern(const Pattern& pattern) : state_(std::make_unique<State>(pattern)) {}

Pcre2Pattern::~Pcre2Pattern() = default;

void Pcre2Pattern::begin() noexcept { state_->begin(); }

void Pcre2Pattern::set_previous_end(u64 offset) noexcept { state_->set_previous_end(offset); }

Outcome Pcre2Pattern::attempt(const Excerpt& excerpt, u64 start, const Judge& judge,
                              std::span<Span> spans) {
  return state_->attempt(excerpt, start, judge, spans);
}

}  // namespace statelane::scan
