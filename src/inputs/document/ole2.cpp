// The file is a small file system. It is cut into sectors, and a table gives the next sector of
// each. Short streams lie in sectors of 64 bytes, which in turn lie in one stream of large ones.
// Microsoft's [MS-CFB] describes this, and [MS-OVBA] the compression of macros.
#include "inputs/document/ole2.h"

#include <algorithm>
#include <bit>

#include "inputs/numbers.h"
#include "support/utf8.h"

namespace statelane::inputs::document {
namespace {

constexpr u64 kLastSector = 0xFFFFFFFA;
constexpr u64 kWholeChain = ~u64{0};

// Sectors of one size, and the table that chains them.
struct Sectors {
  std::string_view data;
  u64 size = 0;
  std::string table;
  std::vector<u16> used = std::vector<u16>(data.size() / size + 1);  // bytes of each, by streams

  [[nodiscard]] std::string_view at(u64 sector) const {
    return data.substr(std::min<u64>(sector * size, data.size()), size);
  }

  void append_unused(std::string& text) const {
    for (u64 sector = 0; sector < used.size(); ++sector) text += at(sector).substr(used[sector]);
  }
};

class Ole2Reader {
 public:
  explicit Ole2Reader(std::string_view bytes) : header_{bytes} {}

  Ole2File read(Ole2Rest rest) && {
    constexpr u64 kEntrySize = 128, kSmallSector = 64, kStream = 2;
    const u64 shift = header_.at(30, 2);
    file_.has_header = (shift == 9 || shift == 12) && header_.holds(0, u64{1} << shift);
    if (!file_.has_header)
      return {.rest = std::string(rest == Ole2Rest::keep ? header_.bytes : "")};
    Sectors large{header_.bytes.substr(u64{1} << shift), u64{1} << shift};
    large.table = read_table(large);
    const std::string directory = chain(large, header_.at(48, 4), kWholeChain);
    const Numbers entries{directory};
    const std::string small_data = chain(large, entries.at(116, 4), entries.at(120, 4));
    Sectors small{small_data, kSmallSector, chain(large, header_.at(60, 4), kWholeChain)};
    for (u64 at = 0; entries.holds(at, kEntrySize); at += kEntrySize) {
      if (entries.at(at + 66, 1) != kStream) continue;
      const u64 size = entries.at(at + 120, 4);
      file_.streams.push_back({name_at(entries, at), chain(size < header_.at(56, 4) ? small : large,
                                                           entries.at(at + 116, 4), size)});
    }
    if (rest == Ole2Rest::keep) {
      file_.rest = header_.bytes.substr(0, large.size);
      large.append_unused(file_.rest);
      small.append_unused(file_.rest);
      for (u64 at = 0; entries.holds(at, kEntrySize); at += kEntrySize) append_name(entries, at);
    }
    return std::move(file_);
  }

 private:
  static std::string name_at(const Numbers& entries, u64 at) {
    std::string name;
    for (u64 i = 0; i < 32 && entries.at(at + 2 * i, 2) != 0; ++i) {
      const u64 unit = entries.at(at + 2 * i, 2);
      name += unit >= ' ' && unit <= '~' ? static_cast<char>(unit) : '_';
    }
    return name;
  }

  // Names are stored in UTF-16, where no pattern would match them.
  void append_name(const Numbers& entries, u64 at) {
    for (u64 i = 0; i < 32 && entries.at(at + 2 * i, 2) != 0; ++i) {
      const auto code = static_cast<u32>(entries.at(at + 2 * i, 2));
      if (i == 0) file_.rest += '\n';
      file_.rest += text_of(Bytes(utf8::encode(code)).first(utf8::size_of(code)));
    }
  }

  // The header lists the table's first sectors, and a chain of further lists the rest.
  [[nodiscard]] std::string read_table(const Sectors& sectors) const {
    constexpr u64 kListedInHeader = 109;
    std::string table;
    const auto add_listed = [&](const Numbers& list, u64 at, u64 count) {
      for (; count > 0 && list.at(at, 4) <= kLastSector; --count, at += 4) {
        table += sectors.at(list.at(at, 4));
      }
    };
    add_listed(header_, 76, kListedInHeader);
    u64 next = header_.at(68, 4);
    const u64 count = sectors.data.size() / sectors.size;
    for (u64 lists = 0; next < count && lists < count && table.size() < 4 * count; ++lists) {
      const Numbers list{sectors.at(next)};
      add_listed(list, 0, sectors.size / 4 - 1);
      next = list.at(sectors.size - 4, 4);
    }
    return table;
  }

  // The file's own tables are read with the size kWholeChain, and do not count as used.
  std::string chain(Sectors& sectors, u64 sector, u64 size) {
    std::string bytes;
    const Numbers table{sectors.table};
    while (bytes.size() < size && (sector <= kLastSector || size != kWholeChain)) {
      const std::string_view piece = sectors.at(sector).substr(0, size - bytes.size());
      if (piece.size() > budget_) {
        file_.trouble = "the OLE2 file's streams pass 256 MiB; the rest were skipped";
        break;
      }
      // A chain that is longer than the file runs in a circle.
      if (piece.empty() || bytes.size() >= sectors.data.size()) {
        file_.trouble = "the OLE2 file is truncated or damaged; its streams were read in part";
        break;
      }
      budget_ -= piece.size();
      bytes += piece;
      if (size != kWholeChain)
        sectors.used[sector] = std::max<u16>(sectors.used[sector], piece.size());
      sector = table.holds(4 * sector, 4) ? table.at(4 * sector, 4) : kLastSector;
    }
    return bytes;
  }

  Numbers header_;
  Ole2File file_;
  u64 budget_ = kOle2SizeLimit;
};

// Each flag byte tells which of the next eight tokens are bytes, and which copy earlier ones.
void expand_chunk(const Numbers& chunk, std::string& text) {
  constexpr u64 kChunkSize = 4096;
  const u64 start = text.size();
  for (u64 at = 0; chunk.holds(at, 1) && text.size() - start < kChunkSize;) {
    const u64 flags = chunk.at(at++, 1);
    for (int bit = 0; bit < 8 && chunk.holds(at, 1); ++bit) {
      if ((flags >> bit & 1) == 0) {
        text += chunk.bytes[at++];
        continue;
      }
      const u64 token = chunk.at(at, 2);
      at += 2;
      const u64 done = text.size() - start;
      const int length_bits = 16 - std::clamp<int>(std::bit_width(less_or_zero(done, 1)), 4, 12);
      const u64 distance = (token >> length_bits) + 1;
      if (distance > done) return;
      for (u64 left = (token & ((1U << length_bits) - 1)) + 3; left > 0; --left) {
        text += text[text.size() - distance];
      }
    }
  }
}

}  // namespace

Ole2File read_ole2(std::string_view bytes, Ole2Rest rest) { return Ole2Reader(bytes).read(rest); }

std::optional<std::string> macro_source(std::string_view stream) {
  // A module's source begins with "Attribute", after a mark and a chunk's header.
  constexpr std::string_view kOpening("\0Attribut", 9);
  std::size_t found = stream.find(kOpening, 3);
  while (found != std::string_view::npos && stream[found - 3] != '\1') {
    found = stream.find(kOpening, found + 1);
  }
  if (found == std::string_view::npos) return std::nullopt;
  const Numbers in{stream};
  std::string text;
  for (u64 at = found - 2; in.holds(at, 3) && text.size() <= kOle2SizeLimit;) {
    const u64 header = in.at(at, 2);
    const std::string_view chunk = stream.substr(at + 2, (header & 0xFFF) + 1);
    at += 2 + chunk.size();
    if ((header & 0x8000) != 0) {
      expand_chunk({chunk}, text);
    } else {
      text += chunk;
    }
  }
  return text;
}

}  // namespace statelane::inputs::document
