#include <elf.h>
#include <gtest/gtest.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

#include "../rules/scratch.h"
#include "cases.h"
#include "recognize/automaton_parts.h"
#include "recognize/code/blocks.h"

namespace statelane::test {
namespace {

// From here on, this process's mprotect() fails if it asks for all of `access`.
void deny(u32 access) {
  std::array<sock_filter, 7> steps{{
      BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr)),
      BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_mprotect, 0, 4),
      BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, args) + 2 * sizeof(u64)),
      BPF_STMT(BPF_ALU | BPF_AND | BPF_K, access),
      BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, access, 0, 1),
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EACCES),
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
  }};
  const sock_fprog filter{steps.size(), steps.data()};
  if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0 ||
      prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter) != 0) {
    _exit(3);
  }
}

// QEMU has none.
bool has_seccomp() { return prctl(PR_GET_SECCOMP) >= 0; }

// It is long enough for auto to try every algorithm.
[[noreturn]] void run_denied(u32 access, const char* algorithm) {
  const std::string text(4 << 20, 'a');
  deny(access);
  try {
    Recognizer recognizer(Automaton::from_pattern("(aaaaaaaa)*"), algorithm);
    const std::size_t size = std::string_view(algorithm) == "auto" ? text.size() : 64;
    _exit(recognizer.accepts(text.substr(0, size)) && !recognizer.accepts("aaa") ? 0 : 1);
  } catch (const MachineCodeError& error) {
    std::fputs(error.what(), stderr);
    _exit(2);
  }
}

TEST(MachineCode, IsNeverWritableAndExecutable) {
  if (!has_seccomp()) GTEST_SKIP() << "there is no seccomp";
  EXPECT_EXIT(run_denied(PROT_WRITE | PROT_EXEC, "hb123"), testing::ExitedWithCode(0), "");
  const Recognizer recognizer(Automaton::from_pattern("a+b"), "h");
  std::ifstream maps("/proc/self/maps");
  for (std::string line; std::getline(maps, line);)
    EXPECT_EQ(line.find(" rwx"), std::string::npos) << line;
}

TEST(MachineCode, IsMissedOnlyByThoseWhoAskForIt) {
  if (!has_seccomp()) GTEST_SKIP() << "there is no seccomp";
  EXPECT_EXIT(run_denied(PROT_EXEC, "h"), testing::ExitedWithCode(2), "denies executable memory");
  EXPECT_EXIT(run_denied(PROT_EXEC, "auto"), testing::ExitedWithCode(0), "");
}

// A whole AArch64 program, which calls blocks and exits with 0 if each gives the expected state.
class ArmProgram {
 public:
  ArmProgram(const recognize::Coding& coding, const recognize::Blocks& blocks) {
    image_.resize(sizeof(Elf64_Ehdr) + sizeof(Elf64_Phdr));
    code_ = append(blocks.code.data(), blocks.code.size());
    columns_ = append(coding.column_of().data(), sizeof coding.column_of());
  }

  void expect(u32 block, const std::string& units, recognize::State state) {
    const u32 at = append(units.data(), units.size());
    set(0, columns_);
    set(1, at);
    set(2, at + units.size());
    set(9, code_ + block);
    driver_.insert(driver_.end(), {0xD63F0120,                       // blr x9
                                   0x11000400,                       // add w0, w0, 1
                                   0x7100001FU | (state + 1) << 10,  // cmp w0, state + 1
                                   0x54000080});                     // b.eq past the exit
    exit_with(1);
  }

  std::string finish() {
    exit_with(0);
    const u32 entry = append(driver_.data(), driver_.size() * sizeof(u32));
    const Elf64_Ehdr header{
        {ELFMAG0, ELFMAG1, ELFMAG2, ELFMAG3, ELFCLASS64, ELFDATA2LSB, EV_CURRENT},
        ET_EXEC,
        EM_AARCH64,
        EV_CURRENT,
        entry,
        sizeof header,
        0,
        0,
        sizeof header,
        sizeof(Elf64_Phdr),
        1};
    const Elf64_Phdr segment{PT_LOAD,       PF_R | PF_X,   0,      kBase, kBase,
                             image_.size(), image_.size(), 1 << 16};
    std::memcpy(image_.data(), &header, sizeof header);
    std::memcpy(image_.data() + sizeof header, &segment, sizeof segment);
    return image_;
  }

 private:
  static constexpr u32 kBase = 0x400000;

  u32 append(const void* bytes, std::size_t size) {
    const std::size_t at = image_.size();
    image_.append(static_cast<const char*>(bytes), size).append(-size % 4, '\0');
    return kBase + at;
  }
  // movz and movk.
  void set(u32 x, u32 value) {
    driver_.insert(driver_.end(),
                   {0xD2800000 | (value & 0xFFFF) << 5 | x, 0xF2A00000 | (value >> 16) << 5 | x});
  }
  // The status goes in x0, and the number of exit() in x8.
  void exit_with(u32 status) {
    driver_.insert(driver_.end(), {0xD2800000 | status << 5, 0xD2800008 | 93 << 5, 0xD4000001});
  }

  std::string image_;
  std::vector<u32> driver_;
  u32 code_ = 0;
  u32 columns_ = 0;
};

TEST(MachineCode, RunsOnAArch64) {
  using recognize::Linkage;
  SKIP_WITHOUT_PROGRAM("qemu-aarch64");
  constexpr std::array<std::array<u32, 3>, 6> kShapes{
      {{1, 2, 0}, {3, 40, 30}, {50, 10, 5}, {20, 200, 50}, {6, 5000, 20}, {4000, 80, 5}}};
  const Scratch files;
  for (const u64 seed : seeds(12)) {
    Random random(seed);
    const auto [states, symbols, holes] = kShapes[seed % kShapes.size()];
    const TransitionTable table = random_table(random, states, symbols, holes);
    const Automaton automaton = Automaton::from_table(table);
    const automata::Dfa& dfa = recognize::dfa_of(automaton);
    const recognize::Coding coding(dfa.alphabet);
    const Linkage linkage = seed / kShapes.size() % 2 == 0 ? Linkage::linked : Linkage::movable;
    const std::vector<recognize::State> order = breadth_first(dfa);
    const auto blocks = hard_code(dfa, coding, order, linkage, recognize::Processor::aarch64);
    ArmProgram program(coding, blocks);
    for (int i = 0; i < 100; ++i) {
      const std::size_t from = linkage == Linkage::linked ? 0 : random.below(order.size());
      std::vector<u32> string =
          random_string(random, table, linkage == Linkage::linked ? i % 30 : 1);
      recognize::State state = order[from];
      for (u32& symbol : string) state = dfa.step(state, symbol %= symbols);
      std::string units;
      coding.append(string, units);
      program.expect(blocks.offsets[from], units, state);
    }
    const std::string path = files.write("program", program.finish());
    std::filesystem::permissions(path, std::filesystem::perms::owner_all);
    ASSERT_EQ(std::system(("qemu-aarch64 " + path).c_str()), 0) << seed;
  }
}

}  // namespace
}  // namespace statelane::test
