#include "rules/fasta_list.h"

#include "inputs/content.h"
#include "inputs/input.h"
#include "inputs/memory.h"
#include "inputs/sequence/detect.h"
#include "inputs/sequence/records.h"
#include "rules/lines.h"

namespace statelane::rules {
namespace {

Origin next_fasta_header(Lines& lines, u32 source) {
  while (const std::optional<Line> line = lines.next()) {
    if (line->text[line->text.find_first_not_of(kBlanks)] == '>') return line->origin;
  }
  return {source, 1};
}

}  // namespace

bool is_fasta_list(std::string_view text, const Modifiers& /*modifiers*/) {
  return inputs::sequence::is_fasta(bytes_of(text.substr(0, inputs::Content::kHead)));
}

void read_fasta_list(u32 source, const Modifiers& modifiers, RuleList& list) {
  const std::string_view text = list.text(source);
  const auto records =
      inputs::sequence::open_records(std::make_unique<inputs::BytesReader>(bytes_of(text)));
  Lines lines(text, source);
  try {
    while (const std::optional<inputs::Member> record = records->next()) {
      Origin origin = next_fasta_header(lines, source);
      origin.verbatim = false;
      Pattern pattern({}, Flags::literal);
      pattern.name = record->location.record;
      inputs::append_from(*record->reader, text.size(), pattern.text);
      if (pattern.text.empty()) {
        list.complain(origin, 0, Diagnostic::Kind::malformed, "this record has no sequence");
      } else {
        add_modified(std::move(pattern), origin, modifiers, list);
      }
    }
  } catch (const Error& error) {
    throw Error(list.name(source) + ": " + error.what());
  }
}

}  // namespace statelane::rules
