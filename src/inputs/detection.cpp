#include "inputs/detection.h"

#include <algorithm>
#include <array>

#include "inputs/archive/compression.h"
#include "inputs/archive/seekable.h"
#include "inputs/archive/sequential.h"
#include "inputs/encoding.h"
#include "inputs/input.h"
#include "inputs/mail/detect.h"
#include "inputs/memory.h"
#include "inputs/sequence/detect.h"
#include "support/ascii.h"
#include "support/heartbeat.h"

namespace statelane::inputs {
namespace {

using std::chrono::milliseconds;

// How many first bytes tell the format. Only an ISO image needs many, and it does not begin as
// text.
std::size_t head_size_for(const Content& content) noexcept {
  const bool is_binary = text_of(content.head(512)).find('\0') != kNowhere;
  return is_binary ? archive::kIsoHeadSize : Content::kHead;
}

// The head in UTF-8 and without a byte-order mark. The result may lie in `decoded`.
Bytes as_text(Bytes head, std::string& decoded) {
  head = head.first(std::min(head.size(), Content::kHead));
  const std::optional<Encoding> encoding = marked_encoding(head);
  if (!encoding) return head;
  head = head.subspan(encoding->mark.size());
  if (encoding->unit == 1) return head;
  head = head.first(head.size() / encoding->unit * encoding->unit);
  append_from(*decoder(std::make_unique<BytesReader>(head), *encoding), Content::kHead, decoded);
  return bytes_of(decoded);
}

// Whether `head` is too short for a magic number, and is not the start of a line of text.
bool may_become_magic(Bytes head) noexcept {
  constexpr std::size_t kLongestMagic = 16;
  constexpr std::array<std::string_view, 8> kPrintable{"PK00PK", "BZh",     "7z",    "Rar!",
                                                       "MSCF",   "!<arch>", "%PDF-", "07070"};
  const std::string_view text = text_of(head);
  if (head.size() >= kLongestMagic || text.ends_with('\n')) return false;
  const auto is_binary = [](u8 byte) {
    return byte < '\t' || (byte > '\r' && byte < ' ') || byte > '~';
  };
  return std::ranges::any_of(head, is_binary) ||
         std::ranges::any_of(kPrintable,
                             [&](std::string_view magic) { return magic.starts_with(text); });
}

// What the bytes at hand say.
struct Evidence {
  enum class Advice { decide, wait, read_as_text };

  const ContainerFormat* format = nullptr;
  Advice advice = Advice::decide;
};

Evidence weigh_head(const Content& content) {
  const std::size_t size = head_size_for(content);
  const Bytes head = content.head(size);
  std::string decoded;
  const Bytes text = as_text(head, decoded);
  const std::span<const ContainerFormat> formats = container_formats();
  const auto found = std::ranges::find_if(formats, [&](const ContainerFormat& format) {
    return format.detect(format.is_text() ? text : head);
  });
  const ContainerFormat* format = found == formats.end() ? nullptr : &*found;
  if (head.size() == size || content.ended()) return {format};
  // Sequences are told by counting letters, so further lines may change the answer. No other
  // format is taken back.
  if (format != nullptr && format->role != ContainerFormat::Role::records) return {format};
  const bool is_likely = format != nullptr || mark_is_incomplete(head) || may_become_magic(head) ||
                         archive::may_become_header(head) ||
                         archive::starts_with_skippable_frame(head) ||
                         text_of(head).find_first_not_of('\0') == kNowhere ||
                         mail::may_become_mail(text) || sequence::may_become_records(text);
  return {nullptr, is_likely ? Evidence::Advice::wait : Evidence::Advice::read_as_text};
}

bool extend_if_ready(Content& content, milliseconds timeout) {
  const std::size_t size = head_size_for(content);
  if (content.head(size).size() == size || content.ended() || !content.wait(timeout)) return false;
  content.extend(size);
  return true;
}

void wait_and_extend(Content& content) {
  while (!content.wait(milliseconds(100))) heartbeat();
  content.extend(head_size_for(content));
}

class ProvisionalReader final : public Reader {
 public:
  ProvisionalReader(std::shared_ptr<Content> content, LateContainer& late)
      : content_(std::move(content)), late_(late), released_(content_->head(kNowhere).size()) {}

  std::size_t read(std::span<u8> into) override {
    while (is_undecided()) {
      wait_and_extend(*content_);
      weigh();
    }
    if (rest_) return rest_->read(into);
    const std::size_t count = BytesReader(content_->head(released_).subspan(offset_)).read(into);
    offset_ += count;
    return count;
  }

  bool wait(milliseconds timeout) override {
    while (is_undecided()) {
      if (!extend_if_ready(*content_, timeout)) return false;
      weigh();
    }
    return !rest_ || rest_->wait(timeout);
  }

 private:
  [[nodiscard]] bool is_undecided() const noexcept {
    return !rest_ && late_.format == nullptr && offset_ == released_;
  }

  void weigh() {
    const Evidence evidence = weigh_head(*content_);
    if (evidence.advice == Evidence::Advice::read_as_text)
      released_ = content_->head(kNowhere).size();
    if (evidence.advice != Evidence::Advice::decide) return;
    if (evidence.format == nullptr) {
      rest_ = content_->reader(offset_);
    } else {
      late_ = {evidence.format, content_};
    }
  }

  std::shared_ptr<Content> content_;
  LateContainer& late_;
  std::size_t released_;  // the first bytes that may be read as text
  std::size_t offset_ = 0;
  std::unique_ptr<Reader> rest_;  // once it is certain to be text
};

}  // namespace

Detection detect_container(Content& content, bool may_be_provisional) {
  // A line that is unfinished, or looks like a field of mail, gets a little time to go on.
  constexpr milliseconds kGrace{500};
  const auto deadline = std::chrono::steady_clock::now() + kGrace;
  while (true) {
    while (extend_if_ready(content, milliseconds(0))) {
    }
    const Evidence evidence = weigh_head(content);
    if (evidence.advice == Evidence::Advice::decide) return {evidence.format};
    if (evidence.advice == Evidence::Advice::wait || !may_be_provisional) {
      wait_and_extend(content);
      continue;
    }
    const bool is_plain_lines =
        text_of(content.head()).ends_with('\n') && !starts_like_header(content.head());
    const auto left = std::chrono::ceil<milliseconds>(deadline - std::chrono::steady_clock::now());
    if (is_plain_lines || left.count() <= 0 || !extend_if_ready(content, left))
      return {nullptr, false};
  }
}

std::unique_ptr<Reader> read_provisionally(std::shared_ptr<Content> content, LateContainer& late) {
  return std::make_unique<ProvisionalReader>(std::move(content), late);
}

bool starts_like_header(Bytes head) noexcept {
  const auto end = std::find_if_not(head.begin(), head.end(),
                                    [](u8 byte) { return is_letter(byte) || byte == '-'; });
  return text_of(head).starts_with("From ") ||
         (end != head.begin() && end != head.end() && *end == ':');
}

}  // namespace statelane::inputs
