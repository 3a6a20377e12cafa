#include "scan/database/image.h"

#include "scan/database/lower.h"

namespace statelane::scan {

Pattern Image::pattern(u32 index) const {
  const Rule& rule = rules()[index];
  const std::string_view sources = text_of(section<u8>(Section::sources));
  const u32 from = index == 0 ? 0 : rules()[index - 1].name_end;
  Pattern pattern(std::string(sources.substr(from, rule.text_end - from)), Flags{rule.flags},
                  rule.id);
  pattern.name = sources.substr(rule.text_end, rule.name_end - rule.text_end);
  pattern.min_offset = extra(rule).min_offset;
  pattern.max_offset = extra(rule).max_offset;
  pattern.min_length = extra(rule).min_length;
  (rule.is(Rule::kHamming) ? pattern.hamming_distance : pattern.edit_distance) =
      extra(rule).distance;
  return pattern;
}

void Image::require_streams() const {
  if (can_stream()) return;
  const u32 index = header().cannot_stream;
  syntax::Forest forest;
  const std::string_view cause = Lowerer(forest).lower(pattern(index)).cannot_stream;
  if (cause.empty()) throw FormatError("the database is damaged: its header belies its patterns");
  throw PatternError(std::string(cause), 0, PatternError::Kind::unsupported, index);
}

}  // namespace statelane::scan
