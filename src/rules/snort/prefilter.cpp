#include "rules/snort/prefilter.h"

#include <fmt/core.h>

#include <map>

#include "support/ascii.h"

namespace statelane::rules::snort {
namespace {

// More bytes would cost area, and hardly make a match rarer.
constexpr std::size_t kLongestPrefilter = 24;
// A regular expression is taken to be as selective as a string of this length.
constexpr std::size_t kWorthOfARegex = 4;

// "payload" if the buffer's bytes are among those that were sent.
std::string buffer_label(const Step& step, const Rule& rule, const Rules& rules) {
  const Buffer& buffer = rules.buffers[step.buffer];
  const BufferType& type = *buffer.type;
  const bool is_sent = type.layer == BufferType::Layer::payload ? step.buffer != kDecoded
                                                                : type.is_verbatim && !type.is_body;
  if (is_sent && buffer.transforms.empty() && rule.scope != Scope::file &&
      rule.scope != Scope::message)
    return "payload";
  return std::string(type.names.substr(0, type.names.find_first_of(" :"))) +
         (buffer.transforms.empty() ? "" : ", transformed");
}

std::string string_pattern(std::string_view bytes, bool caseless) {
  std::string pattern = caseless ? "(?i)" : "";
  for (const char byte : bytes.substr(less_or_zero(bytes.size(), kLongestPrefilter))) {
    pattern += is_alphanumeric(byte) ? std::string(1, byte)
                                     : fmt::format("\\x{:02X}", static_cast<u8>(byte));
  }
  return pattern;
}

}  // namespace

std::vector<Prefilter> prefilters_of(const Rule& rule, const Rules& rules) {
  std::multimap<std::size_t, Prefilter, std::greater<>> by_worth;
  for (const Step& step : rule.payload.steps) {
    if (step.negated) continue;
    const std::string buffer = buffer_label(step, rule, rules);
    // What needs no decoder in front of the circuit is worth double.
    const auto offer = [&](std::string pattern, std::size_t worth) {
      by_worth.emplace(std::min(worth, kLongestPrefilter) * (buffer == "payload" ? 2 : 1),
                       Prefilter{std::move(pattern), buffer});
    };
    if (const auto* content = std::get_if<Literal>(&step.what)) {
      // The author's `fast_pattern` says that it is rare.
      const std::size_t worth = content->hinted ? kLongestPrefilter : content->bytes.size();
      if (!content->bytes.empty()) offer(string_pattern(content->bytes, content->caseless), worth);
    } else if (const auto* pcre = std::get_if<RegexMatch>(&step.what)) {
      const Regex& regex = rules.regexes[pcre->regex];
      const std::string required = regex.required_text();
      if (!required.empty()) offer(string_pattern(required, true), required.size() - 1);
      if (const auto text = regex.context_free_text()) offer(*text, kWorthOfARegex);
    }
  }
  std::vector<Prefilter> prefilters;
  prefilters.reserve(by_worth.size() + 1);
  for (auto& [worth, prefilter] : by_worth) prefilters.push_back(std::move(prefilter));
  prefilters.push_back(Prefilter::any_byte());
  return prefilters;
}

}  // namespace statelane::rules::snort
