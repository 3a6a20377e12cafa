#include "rules/snort/read/payload_options.h"

#include <algorithm>

#include "rules/snort/read/values.h"
#include "statelane/error.h"

namespace statelane::rules::snort {
namespace {

constexpr std::size_t kStepLimit = 1000;
constexpr std::size_t kBufferLimit = 1000;

// Whether a relative step after this one counts from its end.
bool moves_cursor(const Step& step) {
  if (const auto* formula = std::get_if<Formula>(&step.what)) return !formula->end.empty();
  return !step.negated && !std::holds_alternative<Base64>(step.what);
}

}  // namespace

bool PayloadOptions::read(const Option& option) {
  using Self = PayloadOptions;
  static constexpr std::pair<std::string_view, void (Self::*)(std::string_view)> kReaders[] = {
      {"content", &Self::content},
      {"pcre", &Self::pcre},
      {"regex", &Self::pcre},
      {"uricontent", &Self::uri_content},
      {"isdataat", &Self::data_at},
      {"bsize", &Self::buffer_length},
      {"bufferlen", &Self::buffer_length},
      {"urilen", &Self::uri_size},
      {"base64_decode", &Self::base64},
      {"byte_test", &Self::byte_test},
      {"byte_jump", &Self::byte_jump},
      {"byte_extract", &Self::byte_extract},
      {"byte_math", &Self::byte_math},
      {"sip_method", &Self::sip_method},
      {"sip_stat_code", &Self::sip_status},
  };
  if (is_content_modifier(option.name)) {
    modify(option.name, option.value);
  } else if (const auto reader = look_up(kReaders, option.name)) {
    (this->**reader)(option.value);
  } else if (const auto keyword = buffer_keyword(option.name)) {
    choose_buffer(*keyword, option);
  } else if (const auto change = transform_named(option.name)) {
    transform(*change);
  } else if (const capture::FlagSet* set = capture::flag_set_named(option.name)) {
    flags(*set, option);
  } else {
    return false;
  }
  if (steps_.size() > kStepLimit) fail(option.name, "a rule may have 1,000 payload options");
  return true;
}

void PayloadOptions::finish() {
  for (std::size_t i = 0; i < steps_.size(); ++i) {
    Step& step = steps_[i];
    for (std::size_t before = i; step.relative && before-- > 0;) {
      const std::pair restart(before + 1, step.buffer);
      if (std::find(restarts_.begin(), restarts_.end(), restart) != restarts_.end()) break;
      if (steps_[before].buffer != step.buffer || !moves_cursor(steps_[before])) continue;
      step.after = static_cast<int>(before);
      break;
    }
  }
  link_steps(steps_);
}

BufferId PayloadOptions::id_of(Buffer buffer) {
  std::vector<Buffer>& buffers = rules_.buffers;
  const std::size_t id = std::find(buffers.begin(), buffers.end(), buffer) - buffers.begin();
  if (id == kBufferLimit) throw Unsupported{"more than 1,000 different buffers"};
  if (id == buffers.size()) buffers.push_back(std::move(buffer));
  return static_cast<BufferId>(id);
}

Buffer PayloadOptions::buffer_of(const BufferKeyword& keyword) const {
  Buffer buffer{keyword.type, std::string(keyword.type->argument)};
  if (!keyword.modifies || dialect_ == Dialect::suricata) return buffer;
  if (buffer.is("http.uri")) return Buffer::named("http.uri:snort");
  if (!buffer.is("http.header")) return buffer;
  return Buffer::named(dialect_ == Dialect::snort3 ? "http.header:snort3" : "http.header:snort2");
}

void PayloadOptions::choose_buffer(const BufferKeyword& keyword, const Option& option) {
  Buffer buffer = buffer_of(keyword);
  if (keyword.modifies && dialect_ != Dialect::snort3) {
    last_content(option.name).buffer = id_of(std::move(buffer));
    return;
  }
  const bool is_uri = buffer.type->names.starts_with("http.uri");
  const bool is_header =
      buffer.is("http.header.raw") || buffer.type->names.starts_with("http.header:snort");
  for (const std::string_view argument : split(option.value, ',')) {
    const auto [word, rest] = first_word(argument);
    if (word == "field" && is_header) {
      buffer = {capture::buffer_named("http.header:field"), lower(unquoted(rest))};
    } else if (is_uri && (word == "path" || word == "query")) {
      buffer.transforms.push_back(word == "path" ? Transform::path : Transform::query);
    } else if (is_uri && word == "host") {
      buffer.type =
          capture::buffer_named(buffer.is("http.uri.raw") ? "http.host.raw" : "http.host");
    } else if (among(word, "request scheme port fragment")) {
      throw Unsupported{"the option " + std::string(option.name) + ":" + std::string(word)};
    } else if (!among(word, "with_header with_body with_trailer mime")) {
      expected("an argument of " + std::string(option.name), argument);
    }
  }
  sticky_ = id_of(std::move(buffer));
  chosen_ = true;
  if (dialect_ != Dialect::suricata) restarts_.emplace_back(steps_.size(), sticky_);
}

void PayloadOptions::transform(Transform transform) {
  if (sticky_ == kDecoded || sticky_ == kPayload)
    throw Unsupported{"a transform of the raw payload"};
  Buffer buffer = rules_.buffers[sticky_];
  buffer.transforms.push_back(transform);
  sticky_ = id_of(std::move(buffer));
}

// Only `content` has modifiers that name a buffer, so other relative options stay in the last one.
Step& PayloadOptions::add(Step step) {
  const bool follows = step.relative && !steps_.empty() && !chosen_;
  if (step.buffer == kPayload) step.buffer = follows ? steps_.back().buffer : sticky_;
  return steps_.emplace_back(std::move(step));
}

Step& PayloadOptions::last_content(std::string_view modifier) {
  if (content_ == kNoStep) fail(modifier, quoted(modifier) + " needs a content before it");
  return steps_[content_];
}

Distance PayloadOptions::operand(std::string_view text, i64 least, i64 most) const {
  text = trimmed(text);
  if (text.empty() || !(is_letter(text[0]) || text[0] == '_')) {
    return {read_number(text, least, most)};
  }
  const auto known = std::find_if(variables_.rbegin(), variables_.rend(),
                                  [&](const auto& variable) { return variable.first == text; });
  if (known != variables_.rend()) return {0, known->second};
  expected("a number, or a name that byte_extract or byte_math has set", text);
}

void PayloadOptions::content(std::string_view value) {
  const bool negated = take(value, "!");
  const std::string_view text = take_string(value);
  Literal content{.bytes = content_bytes(text), .needs_data = dialect_ == Dialect::snort2};
  if (content.bytes.empty()) fail(text, "a content cannot be empty");
  content_ = static_cast<int>(steps_.size());
  is_placed_ = false;
  add({.what = std::move(content), .negated = negated});
  if (!value.empty() && !take(value, ",")) expected("';' after the content", value);
  for (const std::string_view modifier : split(value, ',')) {
    const auto [name, argument] = first_word(modifier);
    modify(name, argument);
  }
}

void PayloadOptions::uri_content(std::string_view value) {
  content(value);
  steps_.back().buffer = id_of(buffer_of(*buffer_keyword("http_uri")));
}

void PayloadOptions::modify(std::string_view name, std::string_view value) {
  Step& step = last_content(name);
  auto& content = std::get<Literal>(step.what);
  if (name == "fast_pattern") {
    content.hinted = true;
    const Arguments part = split(value, ',');
    if (part.size() == 2) {
      content.hint_offset = read_number(part[0]);
      content.hint_size = read_number(part[1]);
    } else if (!value.empty() && value != "only") {
      expected("'only', or an offset and a length", value);
    }
    // Snort's first pass ignores case, and with `only` no second one follows.
    content.caseless |= value == "only" && dialect_ == Dialect::snort2;
  } else if (name == "fast_pattern_offset") {
    content.hint_offset = read_number(value);
  } else if (name == "fast_pattern_length") {
    content.hint_size = read_number(value);
  } else if (name == "offset" || name == "depth" || name == "distance" || name == "within") {
    place(step, name, value);
  } else if (name == "width" || name == "endian") {
    throw Unsupported{"the content modifier " + std::string(name)};
  } else if (!is_content_modifier(name)) {
    expected("a modifier of content", name);
  } else if (!value.empty()) {
    expected("';' after " + std::string(name), value);
  }
  content.caseless |= name == "nocase";
  content.at_end |= name == "endswith";
  if (name == "startswith") content.depth = {static_cast<i64>(content.bytes.size())};
  if (name == "rawbytes" && dialect_ == Dialect::snort2) step.buffer = kPayload;
  if (content.caseless) content.bytes = lower(content.bytes);
}

void PayloadOptions::place(Step& step, std::string_view name, std::string_view value) {
  auto& content = std::get<Literal>(step.what);
  const bool relative = name == "distance" || name == "within";
  if ((is_placed_ || content.depth) && step.relative != relative) {
    throw Unsupported{"both absolute and relative limits on one content"};
  }
  step.relative = relative;
  if (name == "offset" || name == "distance") {
    step.offset = operand(value, -kFarthest, kFarthest);
    is_placed_ = true;
    return;
  }
  content.depth = operand(value, 0, kFarthest);
  if (content.depth->step == kNoStep && content.depth->number < std::ssize(content.bytes)) {
    fail(value, std::string(name) + " is less than the content's " +
                    std::to_string(content.bytes.size()) + " bytes");
  }
}

void PayloadOptions::pcre(std::string_view value) {
  Step step{.negated = take(value, "!")};
  if (!value.starts_with('"')) expected("an expression in double quotes", value);
  const std::size_t quote = value.rfind('"');
  std::string_view text = value.substr(1, quote - 1);
  step.negated |= take(text, "!");
  const bool has_own_delimiter = text.size() > 1 && text[0] == 'm';
  if (has_own_delimiter) text.remove_prefix(1);
  const std::size_t end = text.empty() ? 0 : text.rfind(text[0]);
  if (end == 0 || (text[0] != '/' && !has_own_delimiter)) expected("/expression/flags", text);
  Regex regex{std::string(text.substr(1, end - 1))};
  bool raw = false;
  for (const char& letter : trimmed(text.substr(end + 1))) {
    step.relative |= letter == 'R';
    raw |= letter == 'B';
    if (const auto keyword = buffer_keyword(keyword_of_flag(letter))) {
      step.buffer = id_of(buffer_of(*keyword));
    } else if (!regex.set_flag(letter) && letter != 'R' && letter != 'O') {
      expected("a flag of pcre", {&letter, 1});
    }
  }
  for (const std::string_view word : split(value.substr(quote + 1), ',')) {
    step.relative |= word == "relative";
    if (word == "nocase") regex.set_flag('i');
    if (word == "dotall") regex.set_flag('s');
    if (word == "multiline") regex.set_flag('m');
    if (!word.empty() && !among(word, "relative nocase dotall multiline fast_pattern")) {
      expected("';' after the expression", word);
    }
  }
  add_regex(std::move(step), std::move(regex), text.substr(1));
  if (raw && dialect_ == Dialect::snort2) steps_.back().buffer = kPayload;
}

void PayloadOptions::add_regex(Step step, Regex regex, std::string_view at) {
  try {
    regex.check();
  } catch (const PatternError& error) {
    fail(at.substr(std::min(error.position(), at.size())), error.what());
  }
  step.what = RegexMatch{static_cast<u32>(rules_.regexes.size())};
  rules_.regexes.push_back(std::move(regex));
  add(std::move(step));
}

void PayloadOptions::data_at(std::string_view value) {
  const bool negated = take(value, "!");
  Step step;
  const Arguments arguments = split(value, ',');
  if (arguments.empty()) expected("an offset", value);
  step.offset = operand(arguments[0], 0, kFarthest);
  for (const std::string_view word : std::span(arguments).subspan(1)) {
    step.relative |= word == "relative";
    if (word != "relative" && word != "rawbytes") expected("'relative'", word);
  }
  // Suricata counts the bytes that follow, and Snort their offsets.
  if (step.relative && dialect_ == Dialect::suricata) --step.offset.number;
  const Expression here = leaf(Op::here);
  step.what = negated ? Formula{.test = both(here >= buffer_size(), !leaf(Op::more))}
                      : Formula{.test = here < buffer_size(), .reach = here + 1};
  rule_.revocable |= negated;
  add(std::move(step));
}

void PayloadOptions::buffer_length(std::string_view value) {
  const Arguments arguments = split(value, ',');
  if (arguments.empty() || arguments.size() > 2) expected("a length", value);
  if (arguments.size() == 2 && arguments[1] != "relative") expected("'relative'", arguments[1]);
  add_length({.relative = arguments.size() == 2}, read_range(arguments[0], kMost32));
}

void PayloadOptions::add_length(Step step, const Range& range) {
  Expression test = range.test(buffer_size() - leaf(Op::here));
  // While more follows, only a least length is certain.
  if (range.high != Range().high || range.negated) test = both(!leaf(Op::more), test);
  step.what = Formula{.test = std::move(test), .reach = buffer_size()};
  rule_.revocable = true;
  add(std::move(step));
}

void PayloadOptions::uri_size(std::string_view value) {
  const Arguments arguments = split(value, ',');
  if (arguments.empty() || arguments.size() > 2) expected("a length", value);
  const bool is_snort = dialect_ != Dialect::suricata;
  const std::string_view form = arguments.size() == 2 ? arguments[1] : is_snort ? "raw" : "norm";
  if (form != "raw" && form != "norm") expected("'raw' or 'norm'", form);
  const Range range = read_range(arguments[0], kMost32, is_snort);
  add_length({.buffer = id_of(Buffer::named(form == "raw" ? "http.uri.raw" : "http.uri"))}, range);
}

void PayloadOptions::base64(std::string_view value) {
  Step step;
  Base64 decoder;
  for (const std::string_view argument : split(value, ',')) {
    const auto [word, rest] = first_word(argument);
    if (word == "bytes") {
      decoder.size = read_number(rest);
    } else if (word == "offset") {
      step.offset = operand(rest, 0, kFarthest);
    } else if (argument == "relative") {
      step.relative = true;
    } else {
      expected("'bytes', 'offset' or 'relative'", argument);
    }
  }
  const bool is_second = std::any_of(steps_.begin(), steps_.end(), [](const Step& earlier) {
    return std::holds_alternative<Base64>(earlier.what);
  });
  if (is_second) throw Unsupported{"a second base64_decode"};
  step.what = decoder;
  add(std::move(step));
}

void PayloadOptions::sip_method(std::string_view value) {
  Step step{.buffer = id_of(Buffer::named("sip.method")), .negated = take(value, "!")};
  std::string names;
  for (const std::string_view name : split(unquoted(value), ',')) {
    if (!std::all_of(name.begin(), name.end(), is_letter)) expected("a SIP method", name);
    (names += '|') += name;
  }
  if (names.empty()) expected("a SIP method", value);
  add_regex(std::move(step), {"(?i)^(?:" + names.substr(1) + ")$"}, value);
}

void PayloadOptions::sip_status(std::string_view value) {
  std::string codes;
  for (const std::string_view code : split(unquoted(value), ',')) {
    // One digit stands for a whole class.
    (codes += '|') += std::to_string(read_number(code, 1, 999));
  }
  if (codes.empty()) expected("a SIP status code", value);
  add_regex({.buffer = id_of(Buffer::named("sip.stat_code"))}, {"^(?:" + codes.substr(1) + ")"},
            value);
}

// One of the flags that are named must be set, and none of those that are negated.
void PayloadOptions::flags(const capture::FlagSet& set, const Option& option) {
  u32 any_of = 0, none_of = 0;
  if (option.value.empty()) expected(set.description, option.value);
  for (const std::string_view group : split(option.value, ',')) {
    for (std::string_view name : split(group, '|')) {
      const bool negated = take(name, "!");
      const auto known = std::find_if(set.flags.begin(), set.flags.end(),
                                      [&](const auto& flag) { return flag.first == name; });
      if (known != set.flags.end() && known->second == 0 && name == option.value) {
        throw Unsupported{"the option " + std::string(option.name) + ":" + std::string(name)};
      }
      if (known == set.flags.end() || known->second == 0) expected(set.description, name);
      (negated ? none_of : any_of) |= known->second;
    }
  }
  const Expression found = own(Op::value_of);
  steps_.push_back(
      {Formula{.value = fact(Fact::flags, rules_.flag_sets.size()),
               .test = both(found & (any_of == 0 ? ~0U : any_of), !(found & none_of))}});
  rules_.flag_sets.push_back(&set);
}

}  // namespace statelane::rules::snort
