#include "rules/clamav/judge.h"

#include <unordered_set>

#include "rules/clamav/evaluator.h"
#include "rules/clamav/normalize.h"
#include "rules/clamav/ole2.h"

namespace statelane::rules::clamav {
namespace {

std::string within(const std::string& outer, const std::string& inner) {
  return outer.empty() ? inner : outer + ", " + inner;
}

class FileJudge final : public Judge {
 public:
  explicit FileJudge(const Catalog& catalog) : catalog_(catalog), evaluator_(catalog) {}

  void judge(const Evidence& evidence, Verdicts& verdicts) override {
    verdicts_ = &verdicts;
    containers_.assign(evidence.containers.begin(), evidence.containers.end());
    found_.clear();
    judge_file(text_of(evidence.bytes), "", 0);
  }

 private:
  static constexpr int kNestingLimit = 8;  // of OLE2 files

  [[nodiscard]] bool wants(Target target) const {
    return (catalog_.targets & (1U | 1U << static_cast<u32>(target))) != 0;
  }

  void judge_file(std::string_view bytes, const std::string& part, int depth) {
    const FileType type = type_of(bytes);
    judge_layer(bytes, type.target, part);
    if (type.target == Target::ole2) return judge_ole2(bytes, part, depth);
    if (type.target != Target::any) return;
    if (type.may_be_text && evaluator_.saw_html()) return judge_html(bytes, part);
    if (type.may_be_text) judge_text(bytes, part);
  }

  // Signatures for any file may apply to a normalised form, but are seldom written for one.
  bool fits(std::string_view bytes, std::size_t limit, Target target) {
    if (bytes.size() <= limit) return wants(target);
    if ((catalog_.targets >> static_cast<u32>(target) & 1) != 0) {
      verdicts_->trouble("the file has over " + std::to_string(limit >> 20) +
                         " MiB, so signatures for " + std::string(title_of(target)) +
                         " were not tried");
    }
    return false;
  }

  void judge_text(std::string_view bytes, const std::string& part) {
    if (!fits(bytes, kTextSizeLimit, Target::text)) return;
    normalize_text(bytes, text_);
    judge_layer(text_, Target::text, within(part, "normalised text"));
  }

  void judge_html(std::string_view bytes, const std::string& part) {
    if (!fits(bytes, kHtmlSizeLimit, Target::html)) return;
    const NormalHtml html = normalize_html(bytes);
    judge_layer(html.markup, Target::html, within(part, "normalised HTML"));
    judge_layer(html.words, Target::html, within(part, "HTML without tags"));
  }

  void judge_ole2(std::string_view bytes, const std::string& part, int depth) {
    if (depth == kNestingLimit) {
      return verdicts_->trouble("OLE2 files nest over 8 deep; the deeper ones were not opened");
    }
    const Ole2File file = read_ole2(bytes);
    if (!file.trouble.empty()) verdicts_->trouble(file.trouble);
    if (depth == 0) unpacked_ = 0;
    containers_.emplace_back("ole2");
    for (const Ole2File::Stream& stream : file.streams) {
      const std::optional<std::string> source = macro_source(stream.bytes);
      unpacked_ += (depth > 0 ? stream.bytes.size() : 0) + (source ? source->size() : 0);
      if (unpacked_ > kOle2SizeLimit) {
        verdicts_->trouble("the OLE2 file expands to over 256 MiB; the rest was skipped");
        break;
      }
      judge_file(stream.bytes, within(part, "stream " + stream.name), depth + 1);
      if (!source) continue;
      const std::string macro = within(part, "macro " + stream.name);
      judge_layer(*source, Target::ole2, macro);
      judge_text(*source, macro);
    }
    containers_.pop_back();
  }

  void judge_layer(std::string_view bytes, Target target, const std::string& part) {
    if (verdicts_->done()) return;
    evaluator_.scan({bytes, target, containers_});
    while (const std::optional<u32> number = evaluator_.next()) {
      const Signature& signature = catalog_.entries[*number].signature;
      if (!found_.insert(signature.name).second) continue;
      Verdict verdict{.rule = *number, .location = {.part = part}, .text = "found"};
      if (signature.is_extended) verdict.span = evaluator_.span_of(*number);
      verdicts_->add(verdict);
    }
    if (evaluator_.limited()) {
      verdicts_->trouble("a signature reached its work limit, and may have been missed");
    }
  }

  const Catalog& catalog_;
  Evaluator evaluator_;
  std::string text_;  // kept for its memory
  // Of the evidence at hand.
  Verdicts* verdicts_ = nullptr;
  std::vector<std::string> containers_;
  std::unordered_set<std::string_view> found_;
  std::size_t unpacked_ = 0;
};

}  // namespace

std::unique_ptr<Judge> make_judge(const Catalog& catalog) {
  return std::make_unique<FileJudge>(catalog);
}

}  // namespace statelane::rules::clamav
