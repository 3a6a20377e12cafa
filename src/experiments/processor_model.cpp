#include "experiments/processor_model.h"

#include "recognize/automaton_parts.h"

namespace statelane::experiments {

CacheModel::CacheModel(const CacheShape& shape)
    : shape_(shape),
      sets_(shape.bytes / shape.line / shape.ways),
      lines_(sets_ * shape.ways, ~u64{0}) {}

bool CacheModel::access(u64 address) {
  if (sets_ == 0) return false;
  const u64 line = address / shape_.line;
  u64* const set = &lines_[line % sets_ * shape_.ways];
  // Each line moves down a place, until the one that is wanted has been met.
  u64 moved = line;
  for (u32 way = 0; way < shape_.ways; ++way) {
    std::swap(moved, set[way]);
    if (moved == line) return true;
  }
  return false;
}

ProcessorModel::ProcessorModel(const ProcessorShape& shape)
    : shape_(shape),
      code_(shape.code),
      data_{CacheModel(shape.data[0]), CacheModel(shape.data[1]), CacheModel(shape.data[2])} {
  begin_recognizer();
}

void ProcessorModel::begin_recognizer() {
  arrays_.clear();
  counters_.assign(shape_.predictor.counters, 0);
  targets_.assign(shape_.predictor.targets, 0);
}

// Arrays lie far apart, and each begins in another set.
u64 ProcessorModel::address_of(const void* array) {
  constexpr u64 kDistance = (u64{1} << 36) + u64{67} * 64;
  const std::size_t index = std::ranges::find(arrays_, array) - arrays_.begin();
  if (index == arrays_.size()) arrays_.push_back(array);
  return index * kDistance;
}

void ProcessorModel::access(u64 address, std::size_t size, CacheModel& first_level,
                            u64& first_misses) {
  const u64 line = shape_.data[0].line;
  for (u64 at = address / line * line; at < address + size; at += line) {
    if (first_level.access(at)) continue;
    ++first_misses;
    for (std::size_t level = 1; level < data_.size() && !data_[level].access(at); ++level)
      ++counts_.data[level];
  }
}

void ProcessorModel::read(const void* array, std::size_t offset, std::size_t size) {
  access(address_of(array) + offset, size, data_[0], counts_.data[0]);
}

void ProcessorModel::prefetch(const void* array, std::size_t offset) {
  const MissCounts before = counts_;
  read(array, offset, 1);
  counts_ = before;
}

void ProcessorModel::execute(const void* code, std::size_t offset, std::size_t size) {
  access(address_of(code) + offset, size, code_, counts_.code);
}

// A counter of 0 or 1 predicts that the branch is not taken, and one of 2 or 3 that it is.
bool ProcessorModel::branch(u64 site, bool taken) {
  const u64 history = outcomes_ & ((u64{1} << shape_.predictor.history) - 1);
  u8& counter = counters_[((site * kGoldenRatio >> 32) ^ history) % counters_.size()];
  counts_.branches += (counter >= 2) != taken ? 1 : 0;
  counter = static_cast<u8>(std::clamp(counter + (taken ? 1 : -1), 0, 3));
  outcomes_ = outcomes_ << 1 | u64{taken};
  return taken;
}

// It predicts the target that the jump had the last time, after the same earlier jumps.
void ProcessorModel::jump(u64 site, u64 target) {
  const u64 path = path_ & ((u64{1} << 16 * shape_.predictor.target_history) - 1);
  u64& predicted =
      targets_[(((site << 16) ^ path * kGoldenRatio) * kGoldenRatio >> 32) % targets_.size()];
  counts_.branches += std::exchange(predicted, target) != target ? 1 : 0;
  path_ = path_ << 16 | target * kGoldenRatio >> 48;
}

ModelledRecognizer::ModelledRecognizer(const Automaton& automaton, const std::string& algorithm,
                                       const std::optional<StateOrder>& order,
                                       ProcessorModel& model)
    : coding_(recognize::dfa_of(automaton).alphabet), model_(model) {
  recognize::Parameters parameters(algorithm);
  const recognize::Algorithm& found = find_algorithm(parameters, true);
  if (!found.info.needs_dfa) parameters.refuse("the model of a processor runs only DFAs");
  engine_ = found.make(
      {automaton, &recognize::dfa_of(automaton), nullptr, coding_, order ? &*order : nullptr},
      parameters);
  model.begin_recognizer();
}

std::size_t ModelledRecognizer::run(std::span<const std::string_view> strings) {
  std::size_t accepted = 0;
  std::string translated;
  for (std::string_view units : strings) {
    model_.input = bytes_of(strings.front()).data();
    if (!coding_.keeps_text()) {
      translated.clear();
      if (!coding_.append(units, translated)) continue;
      units = translated;
      model_.input = bytes_of(units).data();
    }
    accepted += engine_->observe(bytes_of(units), model_) ? 1 : 0;
  }
  return accepted;
}

}  // namespace statelane::experiments
