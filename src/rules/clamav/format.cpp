#include "rules/clamav/format.h"

#include "rules/clamav/catalog.h"
#include "rules/clamav/signature.h"
#include "rules/clamav/text.h"
#include "rules/lines.h"

namespace statelane::rules::clamav {
namespace {

class FileProgram final : public Program {
 public:
  explicit FileProgram(std::vector<Catalog> catalogs) : catalogs_(std::move(catalogs)) {}

  [[nodiscard]] u32 size() const override {
    return catalogs_.back().first_rule + static_cast<u32>(catalogs_.back().entries.size());
  }
  [[nodiscard]] std::string_view name(u32 rule) const override {
    const Catalog& catalog = catalog_of(rule);
    return catalog.entries[rule - catalog.first_rule].name;
  }
  [[nodiscard]] const Conditions& conditions() const override { return catalogs_[0].conditions; }
  [[nodiscard]] std::unique_ptr<Judge> judge() const override { return make_judge(catalogs_); }

  [[nodiscard]] std::vector<const Conditions*> sections() const override {
    std::vector<const Conditions*> all;
    all.reserve(catalogs_.size());
    for (const Catalog& catalog : catalogs_) all.push_back(&catalog.conditions);
    return all;
  }

  [[nodiscard]] std::string explain(u32 rule) const override {
    const Catalog& catalog = catalog_of(rule);
    std::string text = "for ";
    text.append(title_of(catalog.target)).append("; ");
    return text + catalog.conditions.describe(rule - catalog.first_rule);
  }

 private:
  [[nodiscard]] const Catalog& catalog_of(u32 rule) const {
    return *std::find_if(catalogs_.rbegin(), catalogs_.rend(),
                         [&](const Catalog& catalog) { return catalog.first_rule <= rule; });
  }

  std::vector<Catalog> catalogs_;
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
         offset.find_first_not_of("0123456789*,+-$EOFPSLVI") == kNowhere && hex.size() >= 4 &&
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
  return std::make_unique<FileProgram>(compile_catalogs(sources, list));
}

}  // namespace

const ProgramFormat kFormat{"clamav", "ClamAV", ".ndb .ldb", Scope::file, detect, load};

}  // namespace statelane::rules::clamav
