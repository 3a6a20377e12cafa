#include "inputs/document/qpdf_file.h"

#include <qpdf/qpdf-c.h>

#include <algorithm>
#include <cstdlib>
#include <limits>
#include <utility>

#include "inputs/archive/decompressor.h"
#include "inputs/input.h"
#include "inputs/memory.h"
#include "inputs/shared_library.h"
#include "statelane/error.h"
#include "support/ascii.h"

namespace statelane::inputs::document {
namespace {

struct Qpdf : SharedLibrary {
  Qpdf() : SharedLibrary(STATELANE_SONAME_QPDF) {}
  STATELANE_FUNCTION(qpdf_init);
  STATELANE_FUNCTION(qpdf_cleanup);
  STATELANE_FUNCTION(qpdf_silence_errors);
  STATELANE_FUNCTION(qpdf_set_suppress_warnings);
  STATELANE_FUNCTION(qpdf_read_memory);
  STATELANE_FUNCTION(qpdf_has_error);
  STATELANE_FUNCTION(qpdf_get_error_code);
  STATELANE_FUNCTION(qpdf_get_error);
  STATELANE_FUNCTION(qpdf_is_encrypted);
  STATELANE_FUNCTION(qpdf_oh_get_stream_data);
  STATELANE_FUNCTION(qpdf_oh_is_array);
  STATELANE_FUNCTION(qpdf_oh_new_null);
  STATELANE_FUNCTION(qpdf_oh_get_array_n_items);
  STATELANE_FUNCTION(qpdf_oh_get_array_item);
  STATELANE_FUNCTION(qpdf_oh_get_value_as_longlong);
  STATELANE_FUNCTION(qpdf_oh_get_key_if_dict);
  STATELANE_FUNCTION(qpdf_oh_get_name);
  STATELANE_FUNCTION(qpdf_oh_new_stream);
  STATELANE_FUNCTION(qpdf_oh_replace_stream_data);
  STATELANE_FUNCTION(qpdf_oh_release_all);
  STATELANE_FUNCTION(qpdf_get_object_by_id);
  STATELANE_FUNCTION(qpdf_oh_is_stream);
  STATELANE_FUNCTION(qpdf_oh_get_dict);
  STATELANE_FUNCTION(qpdf_oh_is_dictionary_of_type);
  STATELANE_FUNCTION(qpdf_oh_get_key);
  STATELANE_FUNCTION(qpdf_oh_is_name);
  STATELANE_FUNCTION(qpdf_get_trailer);
  STATELANE_FUNCTION(qpdf_oh_unparse_resolved);
};

const Qpdf& qpdf() { return loaded<Qpdf>(); }

constexpr const char* kStreamTooLarge = "the PDF stream decodes to more than the limit of 256 MiB";

// Inflates zlib data, without minding its checksum, as PDF viewers do. It keeps what came before
// any damage, and returns the trouble.
std::string inflate_within_limit(std::string_view data, std::string& result) {
  constexpr std::size_t kZlibHeader = 2;
  if (trimmed(data).empty()) return {};
  BytesReader source(bytes_of(data.substr(std::min(kZlibHeader, data.size()))));
  BufferedReader input(source);
  try {
    archive::Decompressor reader(input, archive::deflate_codec(), "PDF stream's");
    append_from(reader, kPdfStreamLimit + 1, result);
  } catch (const Error& error) {
    return error.what();
  }
  return result.size() > kPdfStreamLimit ? kStreamTooLarge : "";
}

// At most how many bytes a filter makes of `size`. For LZW, the Nth code stands for up to N bytes,
// and for up to 4096.
u64 most_output(std::string_view filter, u64 size) noexcept {
  if (among(filter, "/LZWDecode /LZW")) return size * std::min<u64>(size, 2731);
  return size * (among(filter, "/RunLengthDecode /RL") ? 64 : 4);
}

}  // namespace

QpdfFile::QpdfFile(std::string_view bytes)
    : file_(qpdf().qpdf_init(), [](qpdf_data file) { qpdf().qpdf_cleanup(&file); }) {
  qpdf().qpdf_silence_errors(file_.get());
  qpdf().qpdf_set_suppress_warnings(file_.get(), QPDF_TRUE);
  qpdf().qpdf_read_memory(file_.get(), "PDF", bytes.data(), bytes.size(), "");
  if (qpdf().qpdf_has_error(file_.get()) != QPDF_FALSE) {
    const bool needs_password =
        qpdf().qpdf_get_error_code(file_.get(), qpdf().qpdf_get_error(file_.get())) ==
        qpdf_e_password;
    state_ = needs_password ? State::needs_password : State::damaged;
  }
}

// Returns whether there was an error. qpdf would print one that nobody has asked for.
bool QpdfFile::clear_error() { return qpdf().qpdf_get_error(file_.get()) != nullptr; }

bool QpdfFile::is_encrypted() const { return qpdf().qpdf_is_encrypted(file_.get()) != QPDF_FALSE; }

std::optional<std::string> QpdfFile::data_of(Object stream, bool decoded) {
  unsigned char* data = nullptr;
  std::size_t size = 0;
  QPDF_BOOL was_decoded = QPDF_FALSE;
  clear_error();
  qpdf().qpdf_oh_get_stream_data(file_.get(), stream, decoded ? qpdf_dl_specialized : qpdf_dl_none,
                                 &was_decoded, &data, &size);
  const std::unique_ptr<unsigned char, void (*)(void*)> owner(data, std::free);
  if (clear_error() || (decoded && was_decoded == QPDF_FALSE)) return std::nullopt;
  return std::string(text_of({data, size}));
}

// PDF lets a single item stand for a list of one.
QpdfFile::Object QpdfFile::item_of(Object list, int index) {
  if (qpdf().qpdf_oh_is_array(file_.get(), list) == QPDF_FALSE)
    return index == 0 ? list : qpdf().qpdf_oh_new_null(file_.get());
  return index < qpdf().qpdf_oh_get_array_n_items(file_.get(), list)
             ? qpdf().qpdf_oh_get_array_item(file_.get(), list, index)
             : qpdf().qpdf_oh_new_null(file_.get());
}

// It gives 1 if the key is absent, which is the default of the settings that we ask for.
u64 QpdfFile::number_at(Object dictionary, const char* key) {
  long long value = 1;
  qpdf().qpdf_oh_get_value_as_longlong(
      file_.get(), qpdf().qpdf_oh_get_key_if_dict(file_.get(), dictionary, key), &value);
  return std::clamp<long long>(value, 1, std::numeric_limits<int>::max());
}

// qpdf sets no limit on what it decodes. So it gets one filter at a time, and only when the size of
// the result is known to be bearable.
bool QpdfFile::undo_filter(Object filter, Object settings, PdfStream& stream) {
  constexpr double kLongestRow = 1 << 28;  // in bits
  const std::string name = qpdf().qpdf_oh_get_name(file_.get(), filter);
  if (name == "/Crypt") return true;
  if (among(name, "/DCTDecode /DCT /JPXDecode /CCITTFaxDecode /CCF /JBIG2Decode")) return false;
  const std::string encoded = std::exchange(stream.bytes, {});
  const bool was_stored = std::exchange(stream.is_stored, false);
  if (!was_stored) stream.discarded += encoded.size();
  if (among(name, "/FlateDecode /Fl")) {
    stream.trouble = inflate_within_limit(encoded, stream.bytes);
    // Deflate stores the bytes as they are if it cannot shrink them.
    stream.is_stored =
        was_stored && stream.bytes.size() < encoded.size() &&
        contains(std::string_view(encoded).substr(0, stream.bytes.size() + 16), stream.bytes);
    if (!stream.trouble.empty() || number_at(settings, "/Predictor") == 1)
      return stream.trouble.empty();
  } else if (most_output(name, encoded.size()) > 4 * kPdfStreamLimit) {
    stream.trouble = "the PDF stream is not decoded, since it might pass the limit of 1 GiB";
    return false;
  }
  const double row =
      static_cast<double>(number_at(settings, "/Columns") * number_at(settings, "/Colors")) *
      static_cast<double>(number_at(settings, "/BitsPerComponent"));
  const Object copy = qpdf().qpdf_oh_new_stream(file_.get());
  qpdf().qpdf_oh_replace_stream_data(file_.get(), copy, bytes_of(encoded).data(), encoded.size(),
                                     filter, settings);
  std::optional<std::string> decoded = row <= kLongestRow ? data_of(copy, true) : std::nullopt;
  qpdf().qpdf_oh_replace_stream_data(file_.get(), copy, bytes_of(name).data(), 0, filter,
                                     settings);  // frees the data
  if (!decoded) {
    stream.trouble = "the PDF stream cannot be decoded: its filter is " + name;
    return false;
  }
  stream.bytes = *std::move(decoded);
  stream.is_stored = false;
  return true;
}

std::optional<PdfStream> QpdfFile::stream(int number, int generation) {
  qpdf().qpdf_oh_release_all(file_.get());
  const Object object = qpdf().qpdf_get_object_by_id(file_.get(), number, generation);
  std::optional<std::string> data;
  if (qpdf().qpdf_oh_is_stream(file_.get(), object) != QPDF_FALSE) data = data_of(object, false);
  clear_error();
  if (!data) return std::nullopt;

  const Object dictionary = qpdf().qpdf_oh_get_dict(file_.get(), object);
  const auto has_type = [&](const char* type) {
    return qpdf().qpdf_oh_is_dictionary_of_type(file_.get(), dictionary, type, "") != QPDF_FALSE;
  };
  PdfStream stream{*std::move(data), !is_encrypted(), has_type("/ObjStm")};
  const Object filters = qpdf().qpdf_oh_get_key(file_.get(), dictionary, "/Filter");
  const Object settings = qpdf().qpdf_oh_get_key(file_.get(), dictionary, "/DecodeParms");
  for (int index = 0; qpdf().qpdf_oh_is_name(file_.get(), item_of(filters, index)) != QPDF_FALSE;
       ++index) {
    if (stream.discarded > kPdfStreamLimit) stream.trouble = kStreamTooLarge;
    if (!stream.trouble.empty() ||
        !undo_filter(item_of(filters, index), item_of(settings, index), stream))
      break;
  }
  clear_error();
  return stream;
}

u64 QpdfFile::stated_objects() { return number_at(qpdf().qpdf_get_trailer(file_.get()), "/Size"); }

std::string QpdfFile::object_text(int number) {
  qpdf().qpdf_oh_release_all(file_.get());
  Object object = qpdf().qpdf_get_object_by_id(file_.get(), number, 0);
  if (qpdf().qpdf_oh_is_stream(file_.get(), object) != QPDF_FALSE)
    object = qpdf().qpdf_oh_get_dict(file_.get(), object);
  std::string text = qpdf().qpdf_oh_unparse_resolved(file_.get(), object);
  clear_error();
  return text;
}

}  // namespace statelane::inputs::document
