#include "files.h"

#include <algorithm>

namespace statelane::test {
namespace {

struct Number {
  u64 offset = 0;
  u64 value = 0;
  int size = 4;
};

void put(std::string& file, std::initializer_list<Number> numbers) {
  for (const auto& [offset, value, size] : numbers) {
    for (int i = 0; i < size; ++i) file.at(offset + i) = static_cast<char>(value >> 8 * i);
  }
}

std::string padded(std::string_view bytes, std::size_t unit = 512) {
  return std::string(bytes).append((unit - bytes.size() % unit) % unit, '\0');
}

// The sections start at 512 and 1024.
std::string executable(std::string_view magic, std::string_view code) {
  return padded(magic) + padded("first") + padded(code);
}

}  // namespace

std::string pe_file(std::string_view code) {
  std::string file = executable("MZ", code);
  const u64 size = file.size() - 1024;
  put(file, {{0x3C, 64}, {64, 0x4550}, {68, 0x14C, 2}, {70, 2, 2}, {84, 224, 2}, {86, 0x102, 2}});
  put(file, {{88, 0x10B, 2}, {104, 0x2004}, {116, 0x400000}, {120, 0x1000}, {124, 512}});
  put(file, {{144, 0x2000 + size}, {148, 512}, {156, 3, 2}, {180, 16}});
  put(file, {{320, 512}, {324, 0x1000}, {328, 512}, {332, 512}});
  put(file, {{360, size}, {364, 0x2000}, {368, size}, {372, 1024}});
  return file;
}

std::string elf_file(std::string_view code) {
  std::string file = executable("\177ELF\2\1\1", code);
  put(file, {{16, 2, 2}, {18, 62, 2}, {20, 1}, {24, 0x10000 + 1028}, {32, 64}, {40, 128}});
  put(file, {{52, 64, 2}, {54, 56, 2}, {56, 1, 2}, {58, 64, 2}, {60, 2, 2}});
  put(file, {{64, 1}, {80, 0x10000}, {96, file.size()}, {104, file.size()}});
  put(file, {{132, 1}, {152, 512}, {160, 512}, {196, 1}, {216, 1024}, {224, file.size() - 1024}});
  return file;
}

std::string mach_o_file(std::string_view code) {
  std::string file = executable("\xCE\xFA\xED\xFE", code);
  put(file, {{4, 7}, {12, 2}, {16, 2}, {20, 272}, {28, 1}, {32, 192}, {76, 2}});
  put(file, {{116, 0x1000}, {120, 512}, {124, 512}});
  put(file, {{184, 0x2000}, {188, file.size() - 1024}, {192, 1024}});
  put(file, {{220, 5}, {224, 80}, {228, 1}, {232, 16}, {276, 0x2004}});
  return file;
}

// Its sectors hold the table, the directory, the small sectors' table, and then the data.
std::string ole2_file(std::string_view stream) {
  constexpr u64 kEnd = 0xFFFFFFFE, kNone = 0xFFFFFFFF;
  std::string file = padded("\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1", 2048) + padded(stream);
  for (const auto& [at, size] : {std::pair(76, 948), std::pair(1536, 512)}) {
    file.replace(at, size, size, '\xFF');
  }
  put(file, {{24, 0x3E, 2}, {26, 3, 2}, {28, 0xFFFE, 2}, {30, 9, 2}, {32, 6, 2}, {44, 1}, {48, 1}});
  put(file, {{56, 4096}, {60, 2}, {64, 1}, {68, kEnd}, {76, 0}});
  put(file, {{512, 0xFFFFFFFD}, {516, kEnd}, {520, kEnd}});
  const auto chain = [&](u64 table, u64 first, u64 count) {
    for (u64 i = first; i < first + count; ++i) {
      put(file, {{table + 4 * i, i + 1 == first + count ? kEnd : i + 1}});
    }
  };
  const bool is_small = stream.size() < 4096;
  chain(512, 3, padded(stream).size() / 512);
  if (is_small) chain(1536, 0, padded(stream, 64).size() / 64);
  file.replace(1024, 20, wide("Root Entry")).replace(1152, 14, wide("Module1"));
  put(file, {{1088, 22, 2}, {1090, 5, 1}, {1092, kNone}, {1096, kNone}, {1100, 1}});
  put(file, {{1140, is_small ? 3 : kEnd}, {1144, is_small ? padded(stream, 64).size() : 0}});
  put(file, {{1216, 16, 2}, {1218, 2, 1}, {1220, kNone}, {1224, kNone}, {1228, kNone}});
  put(file, {{1268, is_small ? 0U : 3U}, {1272, stream.size()}});
  return file;
}

std::string binary(std::string_view content) {
  return std::string("\1\2\0\0\0\0\1\2", 8).append(content);
}

std::string wide(std::string_view text) {
  std::string result;
  for (const char c : text) result += {c, '\0'};
  return result;
}

std::string in_hex(std::string_view signature) {
  constexpr std::string_view kDigits = "0123456789abcdef";
  std::string result;
  bool quoted = false;
  for (const u8 byte : bytes_of(signature)) {
    if (byte == '\'') {
      quoted = !quoted;
    } else if (quoted) {
      result += {kDigits[byte >> 4], kDigits[byte & 15]};
    } else {
      result += static_cast<char>(byte);
    }
  }
  return result;
}

}  // namespace statelane::test
