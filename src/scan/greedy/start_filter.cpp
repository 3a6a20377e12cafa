#include "scan/greedy/start_filter.h"

#include <algorithm>

#include "syntax/facts.h"

namespace statelane::scan::greedy {
namespace {

constexpr unsigned kPrefixBytes = 8;
// About as many words of a bitmap can be tested in the time of one failed attempt.
constexpr std::size_t kWordsForEachAttempt = 16;

// The classes of the first bytes of a tree's matches.
class Prefix {
 public:
  Prefix(const syntax::Trees& trees, const syntax::Node& root)
      : trees_(trees), size_(std::countr_zero(pass(root, 1) | 1U << kPrefixBytes)) {}

  // Every match is at least this long.
  [[nodiscard]] std::span<const ByteSet> classes() const noexcept { return {sets_.data(), size_}; }

 private:
  // Bit i of `offsets` says that the node can start i bytes into a match. The result says the same
  // of its end. The parser bounds the depth of this recursion.
  u32 pass(const syntax::Node& node, u32 offsets) {
    using syntax::Kind;
    if (offsets == 0) return 0;
    u32 ends = 0;
    switch (node.kind) {
      case Kind::text:
        for (const u8 byte : trees_.text_of(node)) {
          offsets = add(syntax::spellings(node, byte), offsets);
        }
        return offsets;
      case Kind::byte_class:
        return add(trees_.sets[node.first], offsets);
      case Kind::char_class:
        for (const syntax::CodeRange range : trees_.ranges_of(node)) ends |= pass(range, offsets);
        return ends;
      case Kind::choice:
        for (const syntax::Node& child : trees_.children(node)) ends |= pass(child, offsets);
        return ends;
      case Kind::repeat:
        return pass_repeat(node, offsets);
      case Kind::look:
        return offsets;
      default:
        for (const syntax::Node& child : trees_.children(node)) offsets = pass(child, offsets);
        return offsets;
    }
  }

  // One turn from each offset is enough to learn the classes, so nested repeats take linear time.
  // The turns then may start and end anywhere from the first start on, which loses a little.
  u32 pass_repeat(const syntax::Node& node, u32 offsets) {
    const syntax::Node& child = trees_.child(node);
    if (node.max <= 1) return pass(child, offsets) | (node.count == 0 ? offsets : 0);
    const syntax::Facts facts = syntax::facts_of(trees_, child);
    const u64 first = std::countr_zero(offsets);
    const auto from = [](u64 offset) { return offset < kPrefixBytes ? kAll << offset & kAll : 0; };
    if (child.kind != syntax::Kind::byte_class && child.kind != syntax::Kind::char_class) {
      pass(child, from(first));
      return from(first + std::min<u64>(facts.min_width, kPrefixBytes) * node.count);
    }
    u32 ends = node.count == 0 ? offsets : 0;
    for (u32 turn = 1; turn <= node.max && offsets != 0; ++turn) {
      offsets = pass(child, offsets);
      if (turn >= node.count) ends |= offsets;
    }
    return ends;
  }

  u32 pass(syntax::CodeRange range, u32 offsets) {
    u32 ends = 0;
    for (const u32 longest : {0x7FU, 0x7FFU, 0xFFFFU, utf8::kLastCodePoint}) {
      if (range.first > longest || range.first > range.last) continue;
      const auto low = utf8::encode(range.first);
      const auto high = utf8::encode(std::min(range.last, longest));
      u32 after = offsets;
      for (u32 i = 0; i < utf8::size_of(longest); ++i) {
        const bool same_before = std::equal(low.begin(), low.begin() + i, high.begin());
        constexpr ByteSet kContinuation = ByteSet::range(0x80, 0xBF);
        after = add(same_before ? ByteSet::range(low[i], high[i]) : kContinuation, after);
      }
      ends |= after;
      range.first = longest + 1;
    }
    return ends;
  }

  u32 add(const ByteSet& bytes, u32 offsets) {
    for (u32 left = offsets; left != 0; left &= left - 1) sets_[std::countr_zero(left)] |= bytes;
    return offsets << 1 & kAll;
  }

  static constexpr u32 kAll = (1U << kPrefixBytes) - 1;

  syntax::Trees trees_;
  std::array<ByteSet, kPrefixBytes> sets_{};
  std::size_t size_;
};

// The bytes that the assertions at the program's start allow before a match. `first` is empty if a
// match may be.
ByteSet bytes_before(const Program& program, const ByteSet& first) {
  using syntax::Side;
  std::array<bool, syntax::kSides> can_follow{};
  can_follow.fill(first.empty());
  first.for_each([&](u8 byte) { can_follow[static_cast<u32>(syntax::kSideOf[byte])] = true; });
  can_follow[static_cast<u32>(Side::last_newline)] |= first.has('\n');

  ByteSet allowed = ByteSet::all();
  for (const Step* step = &program.steps[program.entry];
       step->op == Op::assertion || step->op == Op::save; step = &program.steps[step->next]) {
    if (step->op == Op::save) continue;
    ByteSet passing;
    for (u32 after = 0; after < syntax::kSides; ++after) {
      for (unsigned byte = 0; byte < 256 && can_follow[after]; ++byte) {
        if (holds(static_cast<syntax::Assertion>(step->item), syntax::kSideOf[byte],
                  static_cast<Side>(after))) {
          passing.add(static_cast<u8>(byte));
        }
      }
    }
    allowed &= passing;
  }
  return allowed;
}

// Roughly how common the class is in text, where small letters and spaces prevail.
unsigned weight_of(const ByteSet& bytes) {
  constexpr ByteSet kCommon = ByteSet::range('a', 'z').add(' ').add(0xC2, 0xEF);
  constexpr unsigned kCommonWeight = 10;
  return bytes.size() + kCommonWeight * (bytes & kCommon).size();
}

}  // namespace

StartFilter::StartFilter(const syntax::Trees& trees, const syntax::Node& root,
                         const Program& program, const ByteSet& openings, const Kernels& kernels)
    : kernels_(kernels) {
  const Prefix prefix(trees, root);
  const std::span<const ByteSet> classes = prefix.classes();
  std::vector<std::pair<ByteSet, std::ptrdiff_t>> all;
  for (std::size_t i = 1; i < classes.size(); ++i) all.emplace_back(classes[i], i);
  all.emplace_back(classes.empty() ? openings : classes.front() & openings, 0);
  all.emplace_back(bytes_before(program, classes.empty() ? ByteSet{} : classes.front()), -1);
  std::ranges::stable_sort(all, {}, [](const auto& test) { return weight_of(test.first); });
  for (const auto& [bytes, distance] : all) {
    if (!bytes.full()) tests_.push_back({ClassTest::of(bytes), distance});
  }
}

std::size_t StartFilter::search(Bytes text, std::size_t at, std::size_t stop) noexcept {
  while (at < stop && !tests_.empty()) {
    if (at - base_ >= size_) {
      const std::size_t words = std::min<std::size_t>(
          {kWords, (stop - at + 63) / 64, less_or_zero(text.size(), at + kPrefixBytes) / 64});
      if (words == 0 || at == 0) {
        if (passes(text, at)) break;
        ++at;
        continue;
      }
      fill(text.data() + at, words);
      base_ = at;
      size_ = 64 * words;
    }
    std::size_t word = (at - base_) / 64;
    u64 bits = bits_[word] & ~u64{0} << (at - base_) % 64;
    while (bits == 0 && ++word < size_ / 64) bits = bits_[word];
    if (bits != 0) return base_ + 64 * word + std::countr_zero(bits);
    at = base_ + size_;
  }
  return at;
}

void StartFilter::fill(const u8* text, std::size_t words) noexcept {
  std::fill_n(bits_.begin(), words, ~u64{0});
  std::array<u64, kWords> members;  // NOLINT(cppcoreguidelines-pro-type-member-init)
  std::size_t live_words = words;
  for (const Test& test : tests_) {
    // A test costs more than the last few attempts. But the first byte is always tested, since a
    // UTF-8 match must not start within a character.
    if (live_words * kWordsForEachAttempt <= words && test.distance != 0) continue;
    kernels_.class_map(test.members, text + test.distance, 64 * words, words, members.data());
    live_words = 0;
    for (std::size_t word = 0; word < words; ++word) {
      bits_[word] &= members[word];
      live_words += bits_[word] != 0 ? 1 : 0;
    }
    if (live_words == 0) return;
  }
}

bool StartFilter::passes(Bytes text, std::size_t at) const noexcept {
  return std::ranges::all_of(tests_, [&](const Test& test) {
    const std::size_t offset = at + test.distance;
    return offset >= text.size() || test.members.has(text[offset]);
  });
}

}  // namespace statelane::scan::greedy
