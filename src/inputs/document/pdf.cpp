// qpdf finds objects through the file's cross-reference table, so it does not see a stream that a
// later edit replaced, or any stream of a file that is badly damaged. We therefore find the streams
// by their keywords. One that the table does not lead to is given to qpdf as a PDF file of its own.
#include "inputs/document/pdf.h"

#include <fmt/core.h>

#include <charconv>
#include <map>
#include <utility>

#include "inputs/document/qpdf_file.h"
#include "inputs/memory.h"
#include "inputs/metadata.h"
#include "statelane/error.h"
#include "support/ascii.h"

namespace statelane::inputs::document {
namespace {

// What all the streams of a file may decode to between one filter and the next.
constexpr u64 kPdfWorkLimit = u64{1} << 30;

// The text "12 0 obj << ... >> stream ... endstream".
struct StreamObject {
  int number = 0;
  int generation = 0;
  std::string_view dictionary;
  std::string_view body;   // from the dictionary to the end of the data
  bool is_latest = false;  // no later stream has its number
};

// Removes a number, and the white space after it, from the end of `text`.
bool take_last_number(std::string_view& text, int& number) noexcept {
  text = text.substr(0, text.find_last_not_of(kSpaces) + 1);
  const std::string_view digits = text.substr(text.find_last_not_of("0123456789") + 1);
  text.remove_suffix(digits.size());
  return std::from_chars(digits.data(), digits.data() + digits.size(), number).ec == std::errc();
}

// Finds the last "N G obj" in the text before a keyword "stream".
std::optional<StreamObject> object_before(std::string_view text) noexcept {
  for (std::size_t at = text.rfind("obj"); at != kNowhere && at != 0;
       at = text.rfind("obj", at - 1)) {
    StreamObject object{.dictionary = text.substr(at + 3)};
    std::string_view before = text.substr(0, at);
    if (take_last_number(before, object.generation) && take_last_number(before, object.number))
      return object;
  }
  return std::nullopt;
}

std::vector<StreamObject> find_streams(std::string_view file) {
  constexpr std::string_view kKeyword = "stream";
  std::vector<StreamObject> streams;
  std::size_t done = 0;
  for (std::size_t at = file.find(kKeyword, 1); at != kNowhere;
       at = file.find(kKeyword, std::max(done, at + 1))) {
    const std::string_view data = file.substr(at + kKeyword.size());
    const std::size_t line_end = data.find_first_not_of(" \t");
    if (is_alphanumeric(file[at - 1]) || line_end == kNowhere || !is_space(data[line_end]))
      continue;
    std::optional<StreamObject> object = object_before(file.substr(done, at - done));
    done = at;
    if (!object || !contains(object->dictionary, ">>")) continue;
    done = std::min(file.find("endstream", at), file.size());
    object->body = {object->dictionary.data(), file.data() + done};
    streams.push_back(*object);
  }
  std::map<std::pair<int, int>, StreamObject*> latest;
  for (StreamObject& object : streams) latest[{object.number, object.generation}] = &object;
  for (const auto& [id, object] : latest) object->is_latest = true;
  return streams;
}

std::optional<PdfStream> decode_alone(const StreamObject& object) {
  std::string file = fmt::format("%PDF-1.7\n1 0 obj{}endstream\nendobj\n", object.body);
  file += fmt::format(
      "xref\n0 2\n0000000000 65535 f \n0000000009 00000 n \n"
      "trailer<</Size 2/Root<</Type/Catalog/Pages<<>>>>>>\nstartxref\n{}\n%%EOF\n",
      file.size());
  QpdfFile alone(file);
  return alone.state() == QpdfFile::State::open ? alone.stream(1, 0) : std::nullopt;
}

class PdfFile final : public Container {
 public:
  explicit PdfFile(std::shared_ptr<Content> content)
      : content_(std::move(content)),
        bytes_(text_of(content_->load_whole(buffer_))),
        streams_(find_streams(bytes_)) {}

  std::optional<Member> next() override {
    if (!std::exchange(started_, true)) {
      if (std::string trouble = open(); !trouble.empty())
        return Member{.troubles = {std::move(trouble)}};
    }
    while (next_ < streams_.size()) {
      if (std::optional<Member> member = member_for(streams_[next_++])) return member;
    }
    return is_encrypted_ ? decrypted_objects() : std::nullopt;
  }

 private:
  // It returns a trouble, and throws one if no stream can be read.
  std::string open() {
    if (!has_oversized_table()) whole_.emplace(bytes_);
    if (whole_ && whole_->state() == QpdfFile::State::needs_password) throw Error(kEncrypted);
    if (whole_ && whole_->state() == QpdfFile::State::damaged) whole_.reset();
    if (!whole_ && contains(bytes_, "/Encrypt")) throw Error(kEncrypted);
    is_encrypted_ = whole_ && whole_->is_encrypted();
    if (!whole_ && streams_.empty()) return "the PDF file is damaged, and is scanned only as it is";
    const bool ends_properly = contains(bytes_.substr(end_of_streams()), "%%EOF");
    return ends_properly ? "" : "the PDF file is truncated";
  }

  [[nodiscard]] std::size_t end_of_streams() const noexcept {
    return streams_.empty()
               ? 0
               : streams_.back().body.data() + streams_.back().body.size() - bytes_.data();
  }

  // qpdf decodes the streams that hold the table and other objects by itself, with no limit.
  [[nodiscard]] bool has_oversized_table() const {
    u64 total = 0;
    for (const StreamObject& object : streams_) {
      if (!contains(object.dictionary, "/XRef") && !contains(object.dictionary, "/ObjStm"))
        continue;
      const std::optional<PdfStream> stream = decode_alone(object);
      total += stream ? stream->bytes.size() + stream->discarded : 0;
      if (total > kPdfStreamLimit) return true;
    }
    return false;
  }

  std::optional<Member> member_for(const StreamObject& object) {
    std::optional<PdfStream> stream;
    if (whole_ && object.is_latest) stream = whole_->stream(object.number, object.generation);
    // The keyword may stand in a string or a comment after the object's end.
    if (!stream && contains(object.dictionary, "endobj")) return std::nullopt;
    // The table is never encrypted.
    if (!stream && (!is_encrypted_ || contains(object.dictionary, "/XRef")))
      stream = decode_alone(object);
    Member member{.location = {.part = "object " + std::to_string(object.number)}, .is_file = true};
    if (!stream) {
      member.troubles.emplace_back(is_encrypted_ ? kEncrypted : "the PDF stream is damaged");
      return member;
    }
    work_ += stream->discarded;
    if (work_ > kPdfWorkLimit)
      throw Error("the PDF file's filters pass the limit of 1 GiB, and the rest is not decoded");
    if (is_encrypted_ && stream->holds_objects) return std::nullopt;  // they are given below
    if (!stream->trouble.empty()) member.troubles.push_back(std::move(stream->trouble));
    member.was_scanned = stream->is_stored;
    member.reader = std::make_unique<StringReader>(std::move(stream->bytes));
    return member;
  }

  // In an encrypted file, the strings outside the streams are encrypted too.
  std::optional<Member> decrypted_objects() {
    const u64 end = std::min<u64>(whole_->stated_objects(), bytes_.size());
    for (; next_object_ < end && !objects_.is_large(); ++next_object_) {
      const std::string text = whole_->object_text(static_cast<int>(next_object_));
      if (text != "null") objects_.append_line(text);
    }
    return objects_.take();
  }

  std::shared_ptr<Content> content_;
  std::vector<u8> buffer_;
  std::string_view bytes_;
  std::vector<StreamObject> streams_;
  std::size_t next_ = 0;
  std::optional<QpdfFile> whole_;  // unless qpdf cannot open the file
  bool started_ = false;
  bool is_encrypted_ = false;
  u64 work_ = 0;
  Metadata objects_{"decrypted objects"};
  u64 next_object_ = 1;
};

}  // namespace

bool is_pdf(Bytes head) {
  const std::string_view text = text_of(head);
  return text.size() > 7 && text.starts_with("%PDF-") && is_digit(text[5]) && text[6] == '.';
}

std::unique_ptr<Container> open_pdf(const std::shared_ptr<Content>& content) {
  return std::make_unique<PdfFile>(content);
}

}  // namespace statelane::inputs::document
