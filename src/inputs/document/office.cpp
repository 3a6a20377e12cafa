#include "inputs/document/office.h"

#include <utility>

#include "inputs/document/ole2.h"
#include "inputs/memory.h"
#include "inputs/metadata.h"
#include "inputs/numbers.h"

namespace statelane::inputs::document {
namespace {

// Whether a stream shows that the document needs a password.
bool shows_encryption(const Ole2File::Stream& stream) noexcept {
  constexpr u64 kWordMagic = 0xA5EC, kWordEncrypted = 0x0100, kExcelPasswordRecord = 0x2F;
  const Numbers numbers{stream.bytes};
  if (stream.name == "WordDocument") {
    return numbers.at(0, 2) == kWordMagic && (numbers.at(10, 2) & kWordEncrypted) != 0;
  }
  // A workbook is a row of records, each a type, a size and data. This one would be the second.
  if (stream.name == "Workbook") return numbers.at(4 + numbers.at(2, 2), 2) == kExcelPasswordRecord;
  return stream.name == "EncryptedPackage" || stream.name == "EncryptedSummary";
}

class OfficeFile final : public Container {
 public:
  explicit OfficeFile(const Content& content) {
    std::vector<u8> buffer;
    const std::string_view bytes = text_of(content.load_whole(buffer));
    file_ = read_ole2(bytes, Ole2Rest::keep);
    if (!file_.has_header) file_.trouble = "the OLE2 file has no valid header";
  }

  std::optional<Member> next() override {
    if (!file_.trouble.empty()) return Member{.troubles = {std::exchange(file_.trouble, {})}};
    if (macro_) return std::exchange(macro_, std::nullopt);
    if (next_ < file_.streams.size()) return member_for(file_.streams[next_++]);
    if (file_.rest.empty()) return std::nullopt;
    return metadata_member("ole2 metadata",
                           std::make_unique<StringReader>(std::exchange(file_.rest, {})));
  }

 private:
  Member member_for(Ole2File::Stream& stream) {
    if (std::optional<std::string> source = macro_source(stream.bytes)) {
      macro_ = Member{.location = {.part = "macro " + stream.name}, .is_file = true};
      if (source->size() > kOle2SizeLimit) {
        macro_->troubles.emplace_back(
            "the macro passes the limit of 256 MiB; the rest was skipped");
      }
      macro_->reader = std::make_unique<StringReader>(*std::move(source));
    }
    Member member{.location = {.part = "stream " + stream.name}, .is_file = true};
    if (shows_encryption(stream)) member.troubles.emplace_back(kEncrypted);
    member.reader = std::make_unique<StringReader>(std::move(stream.bytes));
    return member;
  }

  Ole2File file_;
  std::size_t next_ = 0;
  std::optional<Member> macro_;  // of the stream that was given last
};

}  // namespace

bool is_office_file(Bytes head) {
  return text_of(head).starts_with("\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1");
}

std::unique_ptr<Container> open_office_file(const std::shared_ptr<Content>& content) {
  return std::make_unique<OfficeFile>(*content);
}

}  // namespace statelane::inputs::document
