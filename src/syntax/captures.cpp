#include "syntax/captures.h"

#include <algorithm>

#include "syntax/unicode/properties.h"

namespace statelane::syntax {
namespace {

bool has_property(u32 code, std::string_view name) {
  const auto ranges = unicode::property(name);
  return std::any_of(ranges.begin(), ranges.end(),
                     [&](CodeRange range) { return range.first <= code && code <= range.last; });
}

bool fits_name(u32 code, bool first, bool utf8) {
  if (code < 0x80) return kWordBytes.has(code) && !(first && is_digit(static_cast<int>(code)));
  return utf8 && (has_property(code, "l") || (!first && has_property(code, "nd")));
}

Node reference(const Cursor& in, u32 number) {
  return {.kind = Kind::backreference,
          .mode = in.options.caseless ? kCaseless : u8{0},
          .count = number};
}

}  // namespace

std::string_view read_name(Cursor& in, char closer) {
  const std::size_t start = in.at;
  while (in.peek() != closer) {
    const std::size_t at = in.at;
    if (in.done()) fail(std::string("missing ") + closer + " after the group's name", start);
    if (!fits_name(in.character(), at == start, in.options.utf8)) {
      fail("a group's name is a letter or _, then letters, digits or _", at);
    }
  }
  if (in.at == start) fail("the group's name is empty", start);
  return in.text.substr(start, in.at++ - start);
}

u32 Captures::open(const Cursor& in, std::string_view name) {
  if (latest_ == kMaxGroups) fail("more than " + std::to_string(kMaxGroups) + " groups", in.at - 1);
  highest_ = std::max(highest_, ++latest_);
  if (!name.empty() && !second_reading_) add_name(in, name);
  return latest_;
}

void Captures::add_name(const Cursor& in, std::string_view name) {
  const auto position = static_cast<std::size_t>(name.data() - in.text.data());
  name_of_.resize(highest_ + 1);
  if (name_of_[latest_] == name) return;
  if (!name_of_[latest_].empty()) fail("groups of one number have different names", position);
  const auto [use, fresh] = uses_.try_emplace(name, Use{static_cast<u32>(names_.size())});
  if (!fresh && !in.options.shared_names) fail("two groups have this name, without (?J)", position);
  use->second.shared = !fresh;
  name_of_[latest_] = name;
  names_.push_back({std::string(name), latest_});
}

std::optional<Node> Captures::read_reference(Cursor& in) {
  const std::size_t start = in.at - 1;
  const int first = in.peek();
  if (in.take('g')) return read_g_reference(in, start);
  if (in.take('k')) {
    if (in.take('<')) return read_named_reference(in, '>', start);
    if (in.take('{')) return read_named_reference(in, '}', start);
    if (in.take('\'')) return read_named_reference(in, '\'', start);
    fail("\\k needs a name in <>, {} or ''", start);
  }
  if (first < '1' || first > '9') return std::nullopt;
  // \11 is octal unless eleven groups have opened. As in Hyperscan, \8 without its group is an 8.
  const u32 number = in.number().value_or(0);
  const bool refers =
      first >= '8' ? !second_reading_ || number <= highest_ : number < 10 || number <= latest_;
  if (refers) return numbered(in, number, start);
  in.at = start + 1;
  return std::nullopt;
}

Node Captures::read_g_reference(Cursor& in, std::size_t start) {
  if (in.peek() == '<' || in.peek() == '\'') unsupported("recursion", start);
  const bool braced = in.take('{');
  const bool back = in.take('-');
  const bool forward = !back && in.take('+');
  const auto number = in.number();
  if (braced && !number && !back && !forward) return read_named_reference(in, '}', start);
  if (!number || (braced && !in.take('}'))) fail("\\g needs a number, or a name in braces", start);
  if (*number == 0 || (back && *number > latest_)) fail("there is no such group", start);
  if (back) return numbered(in, latest_ + 1 - *number, start);
  return numbered(in, forward ? latest_ + *number : *number, start);
}

Node Captures::read_named_reference(Cursor& in, char closer, std::size_t start) {
  const auto use = uses_.find(read_name(in, closer));
  has_references_ = true;
  if (!second_reading_) return reference(in, 0);
  if (use == uses_.end()) fail("no group has this name", start);
  if (!use->second.shared) return reference(in, names_[use->second.index].number);
  Node node = reference(in, 0);
  node.max = use->second.index;
  return node;
}

Node Captures::numbered(const Cursor& in, u32 number, std::size_t start) {
  has_references_ = true;
  if (second_reading_ && number > highest_) fail("there is no such group", start);
  return reference(in, number);
}

void Captures::start_second_reading() noexcept {
  latest_ = 0;
  second_reading_ = true;
}

}  // namespace statelane::syntax
