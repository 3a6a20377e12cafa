#include "rules/clamav/format.h"

#include "rules/clamav/judge.h"
#include "rules/clamav/text.h"
#include "rules/joined_lines.h"

namespace statelane::rules::clamav {
namespace {

class FileProgram final : public Program {
 public:
  explicit FileProgram(Catalog catalog) : catalog_(std::move(catalog)) {}

  [[nodiscard]] u32 size() const override { return static_cast<u32>(catalog_.entries.size()); }
  [[nodiscard]] std::string_view name(u32 rule) const override {
    return catalog_.entries[rule].signature.name;
  }
  [[nodiscard]] const Conditions& conditions() const override { return catalog_.conditions; }
  [[nodiscard]] std::unique_ptr<Judge> judge() const override { return make_judge(catalog_); }

  [[nodiscard]] std::string explain(u32 rule) const override {
    std::string text = "for ";
    text += title_of(catalog_.entries[rule].signature.demands.target);
    return text.append("; ").append(catalog_.conditions.describe(rule));
  }

 private:
  Catalog catalog_;
};

// Only the outline is checked, so that a file of faulty signatures is still told what is wrong.
bool looks_like_signature(std::string_view line) {
  if (is_logical(line)) {
    take_until(line, ';');
    return contains(take_until(line, ';'), "Target:") && contains(line, ";");
  }
  const std::string_view name = take_until(line, ':');
  const std::string_view target = take_until(line, ':');
  const std::string_view offset = take_until(line, ':');
  const std::string_view hex = take_until(line, ':');
  // Not a time of day, nor an IPv6 address.
  return name.find_first_not_of("0123456789abcdef") != kNowhere && target.size() <= 2 &&
         (target == "*" || consists_of(target, is_digit)) && !offset.empty() &&
         offset.find_first_not_of("0123456789*,+-$EOFPSLVI") == kNowhere && hex.size() >= 6 &&
         hex.find_first_not_of("0123456789abcdefABCDEF?*{}[]()|!-LW") == kNowhere;
}

bool detect(std::string_view text) {
  constexpr int kLinesTried = 20;
  JoinedLines lines(text);
  for (int tried = 0; tried < kLinesTried; ++tried) {
    const std::optional<Line> line = lines.next();
    if (!line) break;
    if (looks_like_signature(line->text)) return true;
  }
  return false;
}

std::unique_ptr<Program> load(std::span<const u32> sources, const Variables& /*variables*/,
                              RuleList& list) {
  return std::make_unique<FileProgram>(Catalog::compile(sources, list));
}

}  // namespace

const ProgramFormat kFormat{"clamav", "ClamAV", ".ndb .ldb", Scope::file, detect, load};

}  // namespace statelane::rules::clamav
