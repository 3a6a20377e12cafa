#include "scan/plan/learner.h"

namespace statelane::scan {
namespace {

constexpr std::size_t kPiece = 128;
// Less input than this says little about the rest.
constexpr u64 kLeastInput = std::size_t{32} << 10;
constexpr u64 kMostPatience = 256;

}  // namespace

Learner::Learner(const Image& image, const Kernels& kernels, const Tuning& tuning, Costs& costs)
    : image_(image), tuning_(tuning), costs_(costs), planner_(image, kernels, tuning) {
  sample_size_ = std::clamp<std::size_t>(64 * image.size(), 8 << 10, 32 << 10) / 512 * 512;
  // Counting the sample and packing the filters, then the keys of each rule. It is twice what a
  // lesson takes, since one seldom saves more than half of the waste.
  price_ = 60 * sample_size_;
  for (const Rule& rule : image.rules()) price_ += rule.is(Rule::kLiteral) ? 1000 : 8000;
  plan_at_once(image.header().for_streams != 0);
}

void Learner::plan_at_once(bool streaming) {
  lesson_.reset();
  Lesson lesson;
  const Bytes given = image_.section<u8>(Section::sample);
  if (!given.empty()) lesson.sample.emplace(given);
  lesson.evidence = {.sample = given.empty() ? &Sample::typical() : &*lesson.sample,
                     // Any one string of the typical text is only somewhat likely to be common.
                     .weight = given.empty() ? 0.7F : 1,
                     .streaming = streaming};
  planner_.plan(lesson.evidence, *lesson.filters).finish();
  filters_ = std::move(lesson.filters);
  streaming_ = streaming;
  start_period();
}

void Learner::start_period() noexcept {
  std::fill(costs_.by_rule().begin(), costs_.by_rule().end(), 0);
  bytes_ = passes_ = waste_ = credit_ = 0;
  sampled_bytes_ = sampled_waste_ = 0;
  quantum_ = price_ * std::min<u64>(patience_, 8) * kPiece / sample_size_;
  if (tuning_.learn_eagerly) quantum_ = 0;
  if (!tuning_.learn) quantum_ = ~u64{0};
}

void Learner::adopt() noexcept {
  filters_ = std::move(lesson_->filters);
  lesson_.reset();
  start_period();
}

void Learner::take_pieces(Bytes window, u64 waste) {
  const std::size_t size = std::min(kPiece, window.size());
  const u64 bought = tuning_.learn_eagerly ? kPiece : credit_ / quantum_ * kPiece;
  // A stretch that wastes much must not crowd out all others.
  const u64 wanted = std::min<u64>(bought, std::max(size, window.size() / 4));
  credit_ = 0;
  for (u64 taken = 0; taken < wanted; taken += size) {
    random_ = random_ * 6364136223846793005 + 1442695040888963407;
    const Bytes piece = window.subspan((random_ >> 33) % (window.size() - size + 1), size);
    if (sample_.size() + size <= sample_size_) {
      sample_.reserve(sample_size_);
      sample_.insert(sample_.end(), piece.begin(), piece.end());
    } else {
      // At random, so that some of what taught the current plan stays.
      std::copy(piece.begin(), piece.end(), &sample_[(random_ >> 16) % (sample_.size() - size)]);
    }
    sampled_bytes_ += static_cast<float>(size);
    sampled_waste_ += static_cast<float>(waste * size) / static_cast<float>(window.size());
  }
}

bool Learner::is_due() const noexcept {
  if (tuning_.learn_eagerly) return sampled_bytes_ > 0;
  if (bytes_ < kLeastInput * patience_ || 2 * sampled_bytes_ < static_cast<float>(sample_size_))
    return false;
  // Little waste is mostly what any plan would have.
  return waste_ >= price_ * patience_ * (3 * waste_ < bytes_ ? 8 : 1);
}

// Whether the last lesson changed little, and the input has not changed since.
bool Learner::has_settled() const noexcept {
  const float rate = static_cast<float>(waste_) / static_cast<float>(bytes_);
  return !tuning_.learn_eagerly && patience_ < kMostPatience / 4 && rate > 0.7F * last_rate_ &&
         rate < 2 * last_rate_;
}

void Learner::put_off() noexcept {
  patience_ = std::min(8 * patience_, kMostPatience);
  quantum_ = price_ * 8 * kPiece / sample_size_;
}

void Learner::start_lesson() {
  auto lesson = std::make_unique<Lesson>();
  const auto bytes = static_cast<float>(bytes_);
  const float rate = static_cast<float>(waste_) / bytes;
  // The sample leans to wasteful input. This scales it to show the waste that there was.
  const float weight = std::clamp(rate * sampled_bytes_ / (sampled_waste_ + 1), 0.05F, 1.0F);
  lesson->evidence = {&lesson->sample.emplace(sample_), weight,
                      bytes / static_cast<float>(passes_ + 1), streaming_, costs_.by_rule()};
  for (float& waste : lesson->evidence.waste) waste /= bytes;
  lesson->work = planner_.plan(lesson->evidence, *lesson->filters);
  lesson_ = std::move(lesson);
  const bool input_changed = last_rate_ > 0 && rate > 2 * last_rate_;
  patience_ = input_changed ? 2 : std::min(3 * patience_, kMostPatience);
  last_rate_ = rate;
}

// A pass gives a lesson a fixed time, and beyond it a share of what the pass has wasted.
void Learner::study() {
  using Clock = std::chrono::steady_clock;
  const auto allowed =
      std::chrono::microseconds(1000) + std::chrono::nanoseconds(waste_in_pass_ / 16);
  for (auto now = Clock::now(); spent_in_pass_ < allowed && lesson_->work.advance();) {
    const auto before = std::exchange(now, Clock::now());
    spent_in_pass_ += now - before;
  }
}

void Learner::act(Bytes window, u64 waste) noexcept {
  try {
    if (!lesson_ && !window.empty()) take_pieces(window, waste);
    if (!lesson_ && is_due()) has_settled() ? put_off() : start_lesson();
    if (lesson_ && !is_ready()) study();
  } catch (const std::bad_alloc&) {
    // The scan needs no lesson.
    lesson_.reset();
    start_period();
  }
}

std::size_t Learner::memory() const noexcept {
  return planner_.memory() + filters_->memory() + memory_of(sample_) +
         (lesson_ ? lesson_->filters->memory() : 0);
}

}  // namespace statelane::scan
