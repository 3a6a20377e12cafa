#include "recognize/parameters.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "statelane/recognize/recognizer.h"

namespace statelane::recognize {

Parameters::Parameters(std::string_view text) : text_(text), name_(text.substr(0, text.find(':'))) {
  for (std::size_t at = name_.size(); at < text.size();) {
    const std::size_t end = std::min(text.find(',', ++at), text.size());
    const std::string_view setting = text.substr(at, end - at);
    const std::size_t equals = setting.find('=');
    if (equals == std::string_view::npos) {
      refuse(fmt::format("a parameter is written key=value, not '{}'", setting));
    }
    const std::string key(setting.substr(0, equals));
    if (std::ranges::count(given_, key, &Setting::key) != 0) refuse(key + " is given twice");
    given_.push_back({key, std::string(setting.substr(equals + 1))});
    at = end;
  }
}

const Parameters::Setting* Parameters::take(std::string_view key) {
  for (const std::string_view wanted : {key, key.substr(key.find('.') + 1)}) {
    const auto found = std::ranges::find(given_, wanted, &Setting::key);
    if (found == given_.end()) continue;
    found->used = true;
    return &*found;
  }
  return nullptr;
}

u32 Parameters::number(const std::string& key, const Range& range) {
  const u64 least = range.least;
  const u64 most = std::max(range.least, range.most);
  u64 value = range.usual;
  if (const Setting* given = take(key)) {
    std::string_view digits = given->value;
    const bool share = range.whole && digits.ends_with('%');
    digits.remove_suffix(share ? 1 : 0);
    const auto [end, error] = std::from_chars(digits.begin(), digits.end(), value);
    if (error == std::errc::invalid_argument || end != digits.end()) {
      refuse(fmt::format("{} takes a whole number, not '{}'", given->key, given->value));
    }
    if (share && (error != std::errc() || value == 0 || value > 100)) {
      refuse(fmt::format("{} as a share is from 1% to 100%", given->key));
    }
    if (!share && (error != std::errc() || value < least || value > most)) {
      refuse(fmt::format("{}, so {} is from {} to {}", range.rule, key, least, most));
    }
    if (share) value = value * range.whole.value_or(0) / 100;
  }
  value = std::clamp(value, least, most);
  asked_.push_back({key, std::to_string(value)});
  return static_cast<u32>(value);
}

std::size_t Parameters::choice(const std::string& key, std::span<const std::string_view> choices,
                               std::size_t usual) {
  std::size_t index = usual;
  if (const Setting* given = take(key)) {
    index = std::ranges::find(choices, given->value) - choices.begin();
    if (index == choices.size()) {
      refuse(fmt::format("{} is one of {}, not '{}'", given->key, fmt::join(choices, ", "),
                         given->value));
    }
  }
  asked_.push_back({key, std::string(choices[index])});
  return index;
}

std::string Parameters::finish() const {
  std::string keys;
  std::string text = name_;
  for (const Setting& setting : asked_) {
    text += fmt::format("{}{}={}", keys.empty() ? ':' : ',', setting.key, setting.value);
    keys += (keys.empty() ? "" : ", ") + setting.key;
  }
  for (const Setting& setting : given_) {
    if (setting.used) continue;
    refuse(fmt::format("'{}' does not apply; {} takes {}", setting.key, name_,
                       keys.empty() ? "no parameters" : keys));
  }
  return text;
}

void Parameters::refuse(std::string_view cause) const {
  throw AlgorithmError(fmt::format("algorithm '{}': {}", text_, cause));
}

}  // namespace statelane::recognize
