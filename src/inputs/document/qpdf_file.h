// One PDF file that qpdf has opened, and the decoding of its streams within limits.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "support/bytes.h"

struct _qpdf_data;  // NOLINT(readability-identifier-naming): qpdf's own name

namespace statelane::inputs::document {

inline constexpr std::size_t kPdfStreamLimit = std::size_t{256} << 20;  // once it is decoded

struct PdfStream {
  std::string bytes;      // as far as they could be decoded
  bool is_stored = true;  // the file holds these very bytes
  bool holds_objects = false;
  std::string trouble;
  u64 discarded = 0;  // bytes that were decoded on the way, and are not in the result
};

class QpdfFile {
 public:
  enum class State { open, damaged, needs_password };

  // `bytes` outlive it. It throws Error only if qpdf is missing.
  explicit QpdfFile(std::string_view bytes);
  QpdfFile(const QpdfFile&) = delete;
  QpdfFile& operator=(const QpdfFile&) = delete;

  [[nodiscard]] State state() const noexcept { return state_; }

  // The rest are for a file that is open.
  [[nodiscard]] bool is_encrypted() const;
  // It gives nothing if the object is not a stream. An image stays in its own format, such as JPEG.
  [[nodiscard]] std::optional<PdfStream> stream(int number, int generation);
  // One more than the highest number of an object, as the file states it.
  [[nodiscard]] u64 stated_objects();
  // The object in PDF's syntax, with its strings decrypted. For a stream, it is the dictionary.
  [[nodiscard]] std::string object_text(int number);

 private:
  using Object = unsigned;  // a handle of qpdf

  bool clear_error();
  [[nodiscard]] std::optional<std::string> data_of(Object stream, bool decoded);
  [[nodiscard]] Object item_of(Object list, int index);
  [[nodiscard]] u64 number_at(Object dictionary, const char* key);
  // It returns false if no further filter is to be undone.
  bool undo_filter(Object filter, Object settings, PdfStream& stream);

  std::unique_ptr<_qpdf_data, void (*)(_qpdf_data*)> file_;
  State state_ = State::open;
};

}  // namespace statelane::inputs::document
