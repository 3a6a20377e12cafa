#include "rules/conditions/regex.h"

#include <algorithm>
#include <array>
#include <map>

#include "rules/words.h"
#include "scan/decide/pcre2_code.h"
#include "scan/greedy/matcher.h"
#include "scan/greedy/shape.h"
#include "statelane/error.h"
#include "statelane/scanner.h"
#include "syntax/parser.h"

namespace statelane::rules {
namespace {

using scan::own;
using scan::Pcre2Pointer;
using Code = Pcre2Pointer<pcre2_code, pcre2_code_free>;

constexpr u32 kQuickSteps = 100'000;

// Calls `visit` with the offset of each byte that is outside all classes, and is not escaped.
template <class Visit>
bool any_outside_classes(std::string_view text, Visit visit) {
  std::size_t members = std::string_view::npos;  // where those of the open class begin
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (members == std::string_view::npos) {
      if (visit(at)) return true;
      if (text[at] == '[') members = at + 1 + text.substr(at + 1).starts_with('^');
    } else if (text[at] == ']' && at != members) {
      members = std::string_view::npos;
    }
    if (text[at] == '\\') ++at;
  }
  return false;
}

bool has_any(std::string_view text, std::initializer_list<std::string_view> items) {
  return any_outside_classes(text, [&](std::size_t at) {
    if (is_letter(text[at])) return false;
    return std::any_of(items.begin(), items.end(), [&](std::string_view item) {
      return item[0] == text[at] && text.substr(at).starts_with(item);
    });
  });
}

// PCRE 1 reads the hyphen of `[\w-.]` as itself, and PCRE2 refuses it. Rules were written for both.
std::string with_plain_hyphens(std::string_view text) {
  const auto is_class = [&](std::size_t at) {
    return at + 1 < text.size() && text[at] == '\\' &&
           std::string_view("dDsSwWhHvV").find(text[at + 1]) != std::string_view::npos;
  };
  std::string result;
  bool after_class = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '-' && (after_class || is_class(at + 1))) result += '\\';
    after_class = is_class(at);
    result += text[at];
    if (text[at] == '\\' && at + 1 < text.size()) result += text[++at];
  }
  return result;
}

Code compile(const Regex& regex) {
  const auto context = own<pcre2_compile_context_free>(pcre2_compile_context_create(nullptr));
  pcre2_set_newline(context.get(), PCRE2_NEWLINE_LF);
  int error = 0;
  PCRE2_SIZE position = 0;
  const auto attempt = [&](std::string_view text) {
    return Code(pcre2_compile(bytes_of(text).data(), text.size(), regex.options | PCRE2_NEVER_UTF,
                              &error, &position, context.get()));
  };
  Code code = attempt(regex.text);
  if (!code && error == PCRE2_ERROR_CLASS_INVALID_RANGE) {
    code = attempt(with_plain_hyphens(regex.text));
  }
  if (!code && error == PCRE2_ERROR_UNKNOWN_ESCAPE) {
    pcre2_set_compile_extra_options(context.get(), PCRE2_EXTRA_BAD_ESCAPE_IS_LITERAL);
    code = attempt(with_plain_hyphens(regex.text));
  }
  if (code) return code;
  std::array<PCRE2_UCHAR, 256> message{};
  pcre2_get_error_message(error, message.data(), message.size());
  throw PatternError(reinterpret_cast<const char*>(message.data()),
                     std::min(position, regex.text.size()));
}

std::string_view longest_text(const syntax::Trees& trees, const syntax::Node& root) {
  using syntax::Kind;
  std::string_view longest;
  for (std::vector<const syntax::Node*> open{&root}; !open.empty();) {
    const syntax::Node& node = *open.back();
    open.pop_back();
    if (node.kind == Kind::text && node.count > longest.size()) {
      longest = text_of(trees.text_of(node));
    }
    if (node.kind == Kind::sequence || node.kind == Kind::group || node.kind == Kind::atomic ||
        (node.kind == Kind::repeat && node.count > 0)) {
      for (const syntax::Node& child : trees.children(node)) open.push_back(&child);
    }
  }
  return longest;
}

// It lacks the flags A and E.
Pattern pattern_of(const Regex& regex) {
  Pattern pattern;
  if ((regex.options & PCRE2_EXTENDED) != 0) pattern.text += "(?x)";
  if ((regex.options & PCRE2_UNGREEDY) != 0) pattern.text += "(?U)";
  pattern.text += regex.text;
  if ((regex.options & PCRE2_CASELESS) != 0) pattern.flags |= Flags::caseless;
  if ((regex.options & PCRE2_DOTALL) != 0) pattern.flags |= Flags::dot_all;
  if ((regex.options & PCRE2_MULTILINE) != 0) pattern.flags |= Flags::multi_line;
  return pattern;
}

// Which texts our own matcher can run an expression on.
enum class Support : u8 { unknown, none, whole_buffers, all };

Support support_of(const Regex& regex) {
  if (has_any(regex.text, {"\\G", "\\K", "(*"})) return Support::none;
  const bool sees_edges = has_any(regex.text, {"^", "$"});
  if (sees_edges && (regex.options & PCRE2_DOLLAR_ENDONLY) != 0) return Support::none;
  try {
    const Pattern pattern = pattern_of(regex);
    syntax::Forest forest;
    const syntax::Parsed parsed = syntax::parse(pattern.text, pattern.flags, forest);
    if (scan::greedy::shape_of(forest.trees(), parsed.root).foreign) return Support::none;
  } catch (const PatternError&) {
    return Support::none;
  }
  return sees_edges ? Support::whole_buffers : Support::all;
}

// Scans for all that the expression may match, in linear time. Null if it cannot.
std::unique_ptr<Scanner> prefilter_of(const Regex& regex) {
  // Where `^` and `$` may not hold, negating them would match more than the scanner does.
  if (has_any(regex.text, {"(?!", "(?<!"}) && has_any(regex.text, {"^", "$"})) return nullptr;
  Pattern pattern = pattern_of(regex);
  pattern.flags |= Flags::prefilter | Flags::first_only;
  try {
    return std::make_unique<Scanner>(Database::compile(std::vector{pattern}),
                                     ScannerOptions{.learn = false});
  } catch (const PatternError&) {
    return nullptr;
  }
}

}  // namespace

bool Regex::set_flag(char letter) noexcept {
  constexpr std::pair<std::string_view, u32> kFlags[] = {
      {"i", PCRE2_CASELESS}, {"s", PCRE2_DOTALL},   {"m", PCRE2_MULTILINE},
      {"x", PCRE2_EXTENDED}, {"A", PCRE2_ANCHORED}, {"E", PCRE2_DOLLAR_ENDONLY},
      {"G", PCRE2_UNGREEDY},
  };
  const std::optional<u32> flag = words::look_up(kFlags, {&letter, 1});
  options |= flag.value_or(0);
  return flag.has_value();
}

void Regex::check() {
  u32 all = 0;
  pcre2_pattern_info(compile(*this).get(), PCRE2_INFO_ALLOPTIONS, &all);
  starts_once = (all & PCRE2_ANCHORED) != 0;
}

bool Regex::sees_start() const noexcept {
  return (options & PCRE2_ANCHORED) != 0 || has_any(text, {"^", "\\A"});
}

bool Regex::sees_end() const noexcept { return has_any(text, {"$", "\\z", "\\Z", "(?!", "\\b"}); }

std::string Regex::required_text() const {
  try {
    syntax::Forest forest;
    const syntax::Parsed parsed = syntax::parse(pattern_of(*this).text, Flags::caseless, forest);
    return lower(longest_text(forest.trees(), parsed.root));
  } catch (const PatternError&) {
    return {};
  }
}

std::optional<std::string> Regex::context_free_text() const {
  if (has_any(text, {"^", "$", "\\A", "\\z", "\\Z", "\\b", "\\B", "\\G", "\\K", "(?=", "(?!", "(?<",
                     "(*"}))
    return std::nullopt;
  const Pattern pattern = pattern_of(*this);
  return std::string(has(pattern.flags, Flags::caseless) ? "(?i)" : "") +
         (has(pattern.flags, Flags::dot_all) ? "(?s)" : "") + pattern.text;
}

struct RegexRunner::State {
  static constexpr std::size_t kStackStart = 32 << 10, kStackLimit = 16 << 20;

  explicit State(scan::Matcher own_matcher) : matcher(std::move(own_matcher)) {}

  // Whether a scan shows that there is no match.
  bool rules_out(const Regex& regex, std::string_view bytes) {
    const auto [known, is_new] = prefilters.try_emplace(&regex);
    if (is_new) known->second = prefilter_of(regex);
    return known->second &&
           known->second->scan(bytes, [](const Match&) { return Next::stop; }) != Next::stop;
  }

  scan::Matcher matcher;
  std::vector<Support> support;
  std::vector<Code> codes;
  std::map<const Regex*, std::unique_ptr<Scanner>> prefilters;
  Pcre2Pointer<pcre2_match_data, pcre2_match_data_free> data{
      own<pcre2_match_data_free>(pcre2_match_data_create(1, nullptr))};
  Pcre2Pointer<pcre2_match_context, pcre2_match_context_free> context{
      own<pcre2_match_context_free>(pcre2_match_context_create(nullptr))};
  // Null where PCRE2 cannot make machine code.
  Pcre2Pointer<pcre2_jit_stack, pcre2_jit_stack_free> stack{
      pcre2_jit_stack_create(kStackStart, kStackLimit, nullptr)};
};

RegexRunner::RegexRunner(std::span<const Regex> regexes) : regexes_(regexes) {
  if (regexes.empty()) return;
  state_ = std::make_unique<State>(scan::Matcher(
      regexes.size(), [regexes](u32 regex) { return pattern_of(regexes[regex]); }, false));
  state_->support.resize(regexes.size());
  state_->codes.resize(regexes.size());
  pcre2_set_heap_limit(state_->context.get(), State::kStackLimit >> 10);
  pcre2_jit_stack_assign(state_->context.get(), nullptr, state_->stack.get());
}

RegexRunner::~RegexRunner() = default;

RegexRunner::Found RegexRunner::find(u32 regex, const Text& subject, std::size_t from) {
  const bool anchored = (regexes_[regex].options & PCRE2_ANCHORED) != 0;
  if (anchored && (from != 0 || !subject.begins)) return {};
  // Our matcher tries each start in turn, where PCRE2's machine code skips ahead with vectors. With
  // no such limit, snort3-community.rules took a tenth longer.
  constexpr std::size_t kMostStarts = 256;
  if (!regexes_[regex].starts_once && subject.bytes.size() - from > kMostStarts) {
    return find_with_pcre2(regex, subject, from);
  }
  Support& support = state_->support[regex];
  if (support == Support::unknown) support = support_of(regexes_[regex]);
  if (support == Support::all ||
      (support == Support::whole_buffers && subject.begins && subject.ends)) {
    scan::Matcher& matcher = state_->matcher;
    matcher.begin();
    scan::Cursor cursor{from};
    const u64 last_start = regexes_[regex].starts_once ? from : subject.bytes.size();
    const scan::Outcome outcome =
        matcher.next(regex, {bytes_of(subject.bytes)}, cursor, last_start);
    if (outcome == scan::Outcome::none) return {};
    if (outcome == scan::Outcome::match) {
      return {matcher.spans(regex)[0].start, matcher.spans(regex)[0].end, true};
    }
  }
  return find_with_pcre2(regex, subject, from);
}

RegexRunner::Found RegexRunner::find_with_pcre2(u32 regex, const Text& subject, std::size_t from) {
  Code& code = state_->codes[regex];
  if (!code) {
    code = compile(regexes_[regex]);
    // If this fails, the interpreter runs it.
    pcre2_jit_compile(code.get(), PCRE2_JIT_COMPLETE);
  }
  const u32 options = (subject.begins ? 0 : PCRE2_NOTBOL) | (subject.ends ? 0 : PCRE2_NOTEOL);
  const Bytes bytes = bytes_of(subject.bytes.empty() ? "" : subject.bytes);
  const auto match = [&](u32 steps) {
    pcre2_set_match_limit(state_->context.get(), steps);
    return pcre2_match(code.get(), bytes.data(), bytes.size(), from, options, state_->data.get(),
                       state_->context.get());
  };
  // Backtracking explodes mostly where there is no match, and a scan can show that.
  int result = match(kQuickSteps);
  if (result == PCRE2_ERROR_MATCHLIMIT) {
    if (state_->rules_out(regexes_[regex], subject.bytes)) return {};
    result = match(kStepLimit);
  }
  if (result < 0) return {.gave_up = result != PCRE2_ERROR_NOMATCH};
  const PCRE2_SIZE* span = pcre2_get_ovector_pointer(state_->data.get());
  return {span[0], span[1], true};
}

}  // namespace statelane::rules
