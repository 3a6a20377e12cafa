#include "rules/clamav/executable.h"

#include "inputs/numbers.h"

namespace statelane::rules::clamav {
namespace {

// Sets the entry point if its address lies in a piece of the file that is loaded at `start`.
void map_entry(u64 address, u64 start, const Executable::Section& piece, Executable& file) {
  if (address >= start && address - start < piece.size) {
    file.entry_point = piece.offset + (address - start);
  }
}

Executable read_pe(const inputs::Numbers& in) {
  constexpr u64 kSectionSize = 40;
  Executable file;
  const u64 header = in.at(0x3C, 4);
  if (in.at(header, 4) != 0x4550) return file;
  const u64 optional = header + 24;
  const u64 entry = in.at(optional + 16, 4);
  const u64 alignment = std::max<u64>(in.at(optional + 36, 4), 1);
  map_entry(entry, 0, {0, in.at(optional + 60, 4)}, file);
  u64 at = optional + in.at(header + 20, 2);
  for (u64 left = in.at(header + 6, 2); left > 0 && in.holds(at, kSectionSize); --left) {
    // The loader rounds the start down and the size up.
    file.sections.push_back({in.at(at + 20, 4) / alignment * alignment,
                             (in.at(at + 16, 4) + alignment - 1) / alignment * alignment});
    map_entry(entry, in.at(at + 12, 4), file.sections.back(), file);
    at += kSectionSize;
  }
  return file;
}

Executable read_elf(inputs::Numbers in) {
  Executable file;
  in.big_endian = in.at(5, 1) == 2;
  const u64 word = in.at(4, 1) == 2 ? 8 : 4;
  const u64 entry = in.at(24, word);
  const u64 sizes = 30 + 3 * word;  // of the two tables' entries, each before their count
  u64 at = in.at(24 + word, word);
  for (u64 left = in.at(sizes + 2, 2); left > 0 && !file.entry_point; --left) {
    map_entry(entry, in.at(at + 2 * word, word),
              {in.at(at + word, word), in.at(at + 5 * word, word)}, file);
    at += in.at(sizes, 2);
  }
  at = in.at(24 + 2 * word, word);
  for (u64 left = in.at(sizes + 6, 2); left > 0 && in.holds(at, 8 + 4 * word); --left) {
    file.sections.push_back({in.at(at + 8 + 2 * word, word), in.at(at + 8 + 3 * word, word)});
    at += in.at(sizes + 4, 2);
  }
  return file;
}

// The address in the registers that a thread command gives, for x86 and ARM.
u64 thread_start(const inputs::Numbers& in, u64 command, u64 word) {
  const bool is_arm = (in.at(4, 4) & 0xFF) == 12;
  const u64 counter = word == 8 ? (is_arm ? 32 : 16) : (is_arm ? 15 : 10);
  return in.at(command + 16 + counter * word, word);
}

Executable read_mach_o(inputs::Numbers in) {
  constexpr u64 kSegment = 1, kThread = 5, kWideSegment = 0x19, kMain = 0x80000028;
  Executable file;
  in.big_endian = in.at(0, 1) == 0xFE;
  const u64 word = in.at(0, 4) == 0xFEEDFACF ? 8 : 4;
  const u64 section_size = word == 8 ? 80 : 68;
  std::vector<u64> addresses;
  std::optional<u64> entry;
  u64 at = 24 + word;
  for (u64 left = in.at(16, 4); left > 0 && in.at(at + 4, 4) >= 8; --left) {
    const u64 kind = in.at(at, 4);
    const u64 end = at + in.at(at + 4, 4);
    if (kind == kMain) file.entry_point = in.at(at + 8, 8);
    if (kind == kThread) entry = thread_start(in, at, word);
    for (at += 40 + 4 * word; (kind == kSegment || kind == kWideSegment) &&
                              at + section_size <= end && in.holds(at, section_size);
         at += section_size) {
      addresses.push_back(in.at(at + 32, word));
      file.sections.push_back({in.at(at + 32 + 2 * word, 4), in.at(at + 32 + word, word)});
    }
    at = end;
  }
  for (std::size_t i = 0; entry && i < addresses.size(); ++i) {
    map_entry(*entry, addresses[i], file.sections[i], file);
  }
  return file;
}

}  // namespace

Executable read_executable(std::string_view bytes, Target target) {
  if (target == Target::pe) return read_pe({bytes});
  if (target == Target::elf) return read_elf({bytes});
  return target == Target::mach_o ? read_mach_o({bytes}) : Executable();
}

}  // namespace statelane::rules::clamav
