#include "scan/greedy/columns.h"

#include <algorithm>
#include <map>

#include "automata/nfa.h"
#include "syntax/facts.h"

namespace statelane::scan::greedy {
namespace {

using syntax::Side;

constexpr std::size_t kMaxColumns = 512;

// Adds the bytes of a program's texts to `singles`. If `characters` is given, the non-ASCII ones go
// there as characters; it returns false if they are not valid UTF-8.
bool add_literals(const Program& program, ByteSet& singles, std::vector<u32>* characters) {
  for (const Step& step : program.steps) {
    if (step.op != Op::text && step.op != Op::caseless_text) continue;
    const Bytes text = Bytes(program.text).subspan(step.item, step.min);
    for (std::size_t at = 0; at < text.size();) {
      if (characters == nullptr || text[at] < 0x80) {
        singles.add(text[at]);
        if (step.op == Op::caseless_text && is_letter(text[at])) singles.add(text[at] ^ 0x20);
        ++at;
        continue;
      }
      const utf8::Character character = utf8::decode(text, at);
      if (character.size == 0) return false;
      characters->push_back(character.code);
      at += character.size;
    }
  }
  return true;
}

}  // namespace

std::optional<Columns> Columns::of(const Program& program) {
  const bool wide = std::ranges::any_of(program.classes, &CharClass::wide);
  ByteSet singles;
  std::vector<u32> characters;
  if (!add_literals(program, singles, wide ? &characters : nullptr)) return std::nullopt;
  std::ranges::sort(characters);

  std::vector<ByteSet> sets{ByteSet::range(0, 0x7F)};
  singles.for_each([&](u8 byte) { sets.push_back(ByteSet::of(byte)); });
  for (const CharClass& members : program.classes) {
    if (wide && !(members.singles() & ByteSet::range(0x80, 0xFF)).empty()) return std::nullopt;
    sets.push_back(members.singles());
  }

  Columns columns;
  columns.examples_ = {{},
                       {kNoSymbol, Side::edge},
                       {'\n', Side::last_newline},
                       {kNoSymbol, Side::continuation},
                       {kNoSymbol, Side::other}};
  columns.add_bytes(sets, wide ? 0x80 : 0x100);
  if (wide && !columns.add_characters(program, characters)) return std::nullopt;
  return columns;
}

void Columns::add_bytes(const std::vector<ByteSet>& sets, unsigned count) {
  const automata::ByteClasses classes(automata::Nfa{.sets = sets, .has_assertions = true});
  std::vector<u16> column_of(classes.examples.size(), kDecode);
  for (unsigned byte = 0; byte < count; ++byte) {
    u16& column = column_of[classes.class_of[byte]];
    if (column == kDecode) {
      column = static_cast<u16>(size());
      examples_.push_back({byte, syntax::kSideOf[byte]});
    }
    of_byte_[byte] = column;
  }
}

bool Columns::add_characters(const Program& program, const std::vector<u32>& literals) {
  starts_ = {0x80};
  for (const u32 code : literals) starts_.insert(starts_.end(), {code, code + 1});
  for (const CharClass& members : program.classes) {
    for (const syntax::CodeRange range : members.ranges()) {
      if (range.last < 0x80) continue;
      starts_.insert(starts_.end(), {std::max(range.first, 0x80U), range.last + 1});
    }
  }
  std::ranges::sort(starts_);
  starts_.erase(std::unique(starts_.begin(), starts_.end()), starts_.end());

  // Two ranges share a column if the same classes hold them, and neither is a literal.
  std::map<std::vector<u32>, u16> column_of;
  std::vector<u32> signature;
  for (const u32 code : starts_) {
    signature = {std::ranges::binary_search(literals, code) ? code : 0};
    for (u32 number = 0; number < program.classes.size(); ++number) {
      if (syntax::contains(program.classes[number].ranges(), code)) signature.push_back(number);
    }
    const auto [entry, is_new] = column_of.try_emplace(signature, size());
    if (is_new) examples_.push_back({code, Side::other});
    if (size() > kMaxColumns) return false;
    of_range_.push_back(entry->second);
  }
  of_code_.resize(kTwoByteCodes);
  return true;
}

Columns::Symbol Columns::decode_slowly(Bytes text, std::size_t at) {
  constexpr u32 kRememberedCodes = 0x10000;
  const utf8::Character found = utf8::decode(text, at);
  if (found.size == 0)
    return {utf8::is_continuation(text[at]) ? kStrayContinuation : kStrayByte, 1};
  if (found.code < of_code_.size() && of_code_[found.code] != kDecode) {
    return {of_code_[found.code], found.size};
  }
  const u16 column = of_range_[std::ranges::upper_bound(starts_, found.code) - starts_.begin() - 1];
  if (found.code < kRememberedCodes) {
    if (found.code >= of_code_.size()) of_code_.resize(kRememberedCodes);
    of_code_[found.code] = column;
  }
  return {column, found.size};
}

}  // namespace statelane::scan::greedy
