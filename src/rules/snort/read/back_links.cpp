#include "rules/snort/read/back_links.h"

#include <algorithm>

namespace statelane::rules::snort {
namespace {

int second_operand(const Step& step) {
  if (const auto* content = std::get_if<Content>(&step.what)) {
    return content->depth ? content->depth->step : kNoStep;
  }
  if (const auto* test = std::get_if<ByteTest>(&step.what)) return test->value.step;
  if (const auto* jump = std::get_if<ByteJump>(&step.what)) return jump->post_offset.step;
  if (const auto* math = std::get_if<ByteMath>(&step.what)) return math->value.step;
  return kNoStep;
}

}  // namespace

void link_backward(std::vector<Step>& steps) {
  std::vector<std::vector<int>> inherited(steps.size());
  std::vector<int> decoders(steps.size(), kNoStep);
  for (std::size_t i = 1; i < steps.size(); ++i) {
    const bool decodes = std::holds_alternative<Base64>(steps[i - 1].what);
    decoders[i] = decodes ? static_cast<int>(i - 1) : decoders[i - 1];
  }
  for (std::size_t i = steps.size(); i-- > 0;) {
    Step& step = steps[i];
    std::vector<int>& needs = inherited[i];
    step.remembers = needs.empty() && step.buffer != kBase64;
    for (const int need : {step.after, step.offset.step, second_operand(step),
                           step.buffer == kBase64 ? decoders[i] : kNoStep}) {
      if (need != kNoStep) needs.push_back(need);
    }
    if (needs.empty()) continue;
    std::sort(needs.begin(), needs.end());
    needs.erase(std::unique(needs.begin(), needs.end()), needs.end());
    step.back = needs.back();
    inherited[step.back].insert(inherited[step.back].end(), needs.begin(), needs.end() - 1);
  }
}

}  // namespace statelane::rules::snort
