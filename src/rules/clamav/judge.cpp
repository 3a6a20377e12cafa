// Runs the catalogs on each form of a file: its own bytes, its normalised text, and its streams.
#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

#include "inputs/document/ole2.h"
#include "rules/clamav/catalog.h"
#include "rules/clamav/executable.h"
#include "rules/clamav/normalize.h"
#include "rules/conditions/evaluator.h"

namespace statelane::rules::clamav {
namespace {

std::string part_name(const std::string& outer, const std::string& inner) {
  return outer.empty() ? inner : outer + ", " + inner;
}

// One form of one file. Its headers are read only if a condition asks about them.
class Layer final : public Subject {
 public:
  Layer(std::string_view bytes, Target target, std::span<const std::string> containers)
      : view_{bytes}, target_(target), containers_(containers) {}

  [[nodiscard]] const View* buffer(BufferId /*id*/) override { return &view_; }

  [[nodiscard]] Value fact(u32 number, std::span<const Value> arguments) override {
    const auto asked = static_cast<Fact>(number);
    const u64 index = arguments.empty() ? 0 : arguments[0].integer();
    if (asked == Fact::containers) return containers_.size();
    if (asked == Fact::container) {
      return index < containers_.size() ? container_number(containers_.rbegin()[index]) : Value();
    }
    if (!executable_) executable_ = read_executable(view_.bytes, target_);
    const auto& [entry_point, sections] = *executable_;
    if (asked == Fact::entry_point) return entry_point ? *entry_point : Value();
    if (asked == Fact::sections) return sections.size();
    if (index >= sections.size()) return {};
    return asked == Fact::section_offset ? sections[index].offset : sections[index].size;
  }

 private:
  View view_;
  Target target_;
  std::span<const std::string> containers_;
  std::optional<Executable> executable_;
};

class FileJudge final : public Judge {
 public:
  explicit FileJudge(std::span<const Catalog> catalogs)
      : catalogs_(catalogs), evaluators_(catalogs.size()) {}

  void judge(const Evidence& evidence, Verdicts& verdicts) override {
    verdicts_ = &verdicts;
    containers_.assign(evidence.containers.begin(), evidence.containers.end());
    found_.clear();
    judge_file(text_of(evidence.bytes), "", 0);
  }

 private:
  static constexpr int kNestingLimit = 8;  // of OLE2 files

  void judge_file(std::string_view bytes, const std::string& part, int depth) {
    const FileType type = type_of(bytes);
    judge_layer(bytes, type.target, part);
    if (verdicts_->done()) return;
    if (type.target == Target::ole2) return judge_ole2(bytes, part, depth);
    const bool is_html = type.may_be_html && evaluators_.front()->hits().has(kHtmlAtom);
    if (is_html) return judge_html(bytes, part);
    if (type.may_be_text) judge_text(bytes, part);
  }

  // Whether to normalise. Signatures for any file see that form too, but are seldom written for it,
  // so it is no trouble if only they miss it.
  bool fits(std::string_view bytes, std::size_t limit, Target target) {
    const bool is_target = std::any_of(catalogs_.begin(), catalogs_.end(),
                                       [&](const Catalog& one) { return one.target == target; });
    if (bytes.size() <= limit) return is_target || !catalogs_.front().entries.empty();
    if (is_target) {
      verdicts_->trouble(
          fmt::format("the file has over {} MiB, so signatures for {} were not tried", limit >> 20,
                      title_of(target)));
    }
    return false;
  }

  void judge_text(std::string_view bytes, const std::string& part) {
    if (!fits(bytes, kTextSizeLimit, Target::text)) return;
    normalize_text(bytes, text_);
    judge_layer(text_, Target::text, part_name(part, "normalised text"));
  }

  void judge_html(std::string_view bytes, const std::string& part) {
    if (!fits(bytes, kHtmlSizeLimit, Target::html)) return;
    const NormalHtml html = normalize_html(bytes);
    judge_layer(html.markup, Target::html, part_name(part, "normalised HTML"));
    judge_layer(html.words, Target::html, part_name(part, "HTML without tags"));
  }

  void judge_ole2(std::string_view bytes, const std::string& part, int depth) {
    if (depth == kNestingLimit) {
      return verdicts_->trouble("OLE2 files nest over 8 deep; the deeper ones were not opened");
    }
    const inputs::document::Ole2File file = inputs::document::read_ole2(bytes);
    if (!file.trouble.empty()) verdicts_->trouble(file.trouble);
    if (depth == 0) unpacked_ = 0;
    containers_.emplace_back("ole2");
    for (const inputs::document::Ole2File::Stream& stream : file.streams) {
      const std::optional<std::string> source = inputs::document::macro_source(stream.bytes);
      unpacked_ += (depth > 0 ? stream.bytes.size() : 0) + (source ? source->size() : 0);
      if (unpacked_ > inputs::document::kOle2SizeLimit) {
        verdicts_->trouble("the OLE2 file expands to over 256 MiB; the rest was skipped");
        break;
      }
      judge_file(stream.bytes, part_name(part, "stream " + stream.name), depth + 1);
      if (!source) continue;
      const std::string macro = part_name(part, "macro " + stream.name);
      judge_layer(*source, Target::ole2, macro);
      judge_text(*source, macro);
    }
    containers_.pop_back();
  }

  void judge_layer(std::string_view bytes, Target target, const std::string& part) {
    for (std::size_t i = 0; i < catalogs_.size() && !verdicts_->done(); ++i) {
      if (i != 0 && catalogs_[i].target != target) continue;
      if (!evaluators_[i]) evaluators_[i] = std::make_unique<Evaluator>(catalogs_[i].conditions);
      Layer layer(bytes, catalogs_[i].target, containers_);
      evaluators_[i]->begin(layer);
      evaluators_[i]->hits().scan(0, bytes_of(bytes));
      report(catalogs_[i], *evaluators_[i], part);
    }
  }

  void report(const Catalog& catalog, Evaluator& evaluator, const std::string& part) {
    while (const std::optional<u32> number = evaluator.next()) {
      const Entry& entry = catalog.entries[*number];
      if (!found_.insert(entry.name).second) continue;
      Verdict verdict{.rule = catalog.first_rule + *number, .location = {.part = part}};
      verdict.text = "found";
      if (entry.search) verdict.span = evaluator.first_match(*entry.search);
      verdicts_->add(verdict);
    }
    if (evaluator.limited()) {
      verdicts_->trouble("a signature reached its work limit, and may have been missed");
    }
  }

  std::span<const Catalog> catalogs_;
  std::vector<std::unique_ptr<Evaluator>> evaluators_;  // null until it is needed
  std::string text_;                                    // kept for its memory
  // Of the evidence at hand.
  Verdicts* verdicts_ = nullptr;
  std::vector<std::string> containers_;
  std::unordered_set<std::string_view> found_;
  std::size_t unpacked_ = 0;
};

}  // namespace

std::unique_ptr<Judge> make_judge(std::span<const Catalog> catalogs) {
  return std::make_unique<FileJudge>(catalogs);
}

}  // namespace statelane::rules::clamav
