#include "scan/plan/learner.h"

namespace statelane::scan {
namespace {

constexpr std::size_t kPiece = 128;
// Less input than this says little about the rest.
constexpr u64 kLeastInput = std::size_t{32} << 10;
constexpr u64 kMostBackoff = 256;

}  // namespace

Learner::Learner(const Image& image, const Kernels& kernels, const Tuning& tuning,
                 std::shared_ptr<SharedPlan> shared, Costs& costs)
    : image_(image), kernels_(kernels), tuning_(tuning), costs_(costs), shared_(std::move(shared)) {
  if (!shared_ || !shared_->serves(kernels)) shared_ = std::make_shared<SharedPlan>();
  sample_size_ = std::clamp<std::size_t>(64 * image.size(), 8 << 10, 32 << 10) / 512 * 512;
  // Counting the sample and packing the filters, then the keys of each rule.
  price_ = 30 * sample_size_;
  for (const Rule& rule : image.rules()) price_ += rule.is(Rule::kLiteral) ? 500 : 4000;
  take_shared_plan(image.header().for_streams != 0);
}

// A plan for the sample that the database was compiled with, or else for typical text.
SharedPlan::Pointer Learner::first_plan(bool streaming) const {
  std::optional<Sample> sample;
  const Bytes given = image_.section<u8>(Section::sample);
  if (!given.empty()) sample.emplace(given);
  const Evidence evidence{
      .sample = sample ? &*sample : &Sample::typical(),
      // Any one string of the typical text is only somewhat likely to be common.
      .weight = sample ? 1 : 0.7F,
      .streaming = streaming};
  auto plan = std::make_shared<Plan>();
  Planner(image_, kernels_, tuning_, evidence, *plan).run().finish();
  return plan;
}

void Learner::take_shared_plan(bool streaming) {
  draft_.reset();
  // Another scanner has just paid for a plan, so this one waits longer before it makes its own.
  if (plan_ && plan_->streaming == streaming) backoff_ = std::min(3 * backoff_, kMostBackoff);
  plan_ = shared_->get(streaming, [&] { return first_plan(streaming); });
  start_period();
}

void Learner::start_period() noexcept {
  std::fill(costs_.by_rule().begin(), costs_.by_rule().end(), 0);
  bytes_ = passes_ = waste_ = credit_ = 0;
  sampled_bytes_ = sampled_waste_ = 0;
  waste_per_piece_ = price_ * std::min<u64>(backoff_, 8) * kPiece / sample_size_;
  if (tuning_.learn_eagerly) waste_per_piece_ = 0;
  if (!tuning_.learn) waste_per_piece_ = ~u64{0};
}

void Learner::adopt() {
  SharedPlan::Pointer better = std::move(draft_->plan);
  draft_.reset();
  plan_ = shared_->replace(*plan_, std::move(better));
  start_period();
}

void Learner::take_pieces(Bytes window, u64 waste) {
  const std::size_t size = std::min(kPiece, window.size());
  const u64 bought = tuning_.learn_eagerly ? kPiece : credit_ / waste_per_piece_ * kPiece;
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
      // At random, so that some of the sample behind the current plan stays.
      std::copy(piece.begin(), piece.end(), &sample_[(random_ >> 16) % (sample_.size() - size)]);
    }
    sampled_bytes_ += static_cast<float>(size);
    sampled_waste_ += static_cast<float>(waste * size) / static_cast<float>(window.size());
  }
}

bool Learner::is_due() const noexcept {
  if (tuning_.learn_eagerly) return sampled_bytes_ > 0;
  if (bytes_ < kLeastInput * backoff_ || 2 * sampled_bytes_ < static_cast<float>(sample_size_))
    return false;
  // Little waste is mostly what any plan would have.
  return waste_ >= price_ * backoff_ * (3 * waste_ < bytes_ ? 8 : 1);
}

// Whether the last plan gained little, and the input has not changed since.
bool Learner::has_settled() const noexcept {
  const float rate = static_cast<float>(waste_) / static_cast<float>(bytes_);
  return !tuning_.learn_eagerly && backoff_ < kMostBackoff / 4 && rate > 0.7F * last_rate_ &&
         rate < 2 * last_rate_;
}

void Learner::put_off() noexcept {
  backoff_ = std::min(8 * backoff_, kMostBackoff);
  waste_per_piece_ = price_ * 8 * kPiece / sample_size_;
}

void Learner::start_draft() {
  auto draft = std::make_unique<Draft>();
  const auto bytes = static_cast<float>(bytes_);
  const float rate = static_cast<float>(waste_) / bytes;
  // The sample leans to wasteful input. This scales it to show the waste that there was.
  const float weight = std::clamp(rate * sampled_bytes_ / (sampled_waste_ + 1), 0.05F, 1.0F);
  draft->evidence = {&draft->sample.emplace(sample_),
                     weight,
                     bytes / static_cast<float>(passes_ + 1),
                     plan_->streaming,
                     plan_.get(),
                     bytes,
                     costs_.by_rule()};
  for (float& waste : draft->evidence.waste) waste /= bytes;
  draft->work =
      draft->planner.emplace(image_, kernels_, tuning_, draft->evidence, *draft->plan).run();
  draft_ = std::move(draft);
  const bool input_changed = last_rate_ > 0 && rate > 2 * last_rate_;
  backoff_ = input_changed ? 2 : std::min(3 * backoff_, kMostBackoff);
  last_rate_ = rate;
}

// A pass gives planning a fixed time, and beyond it a share of what the pass has wasted.
void Learner::work_on_draft() {
  using Clock = std::chrono::steady_clock;
  const auto allowed =
      std::chrono::microseconds(1000) + std::chrono::nanoseconds(waste_in_pass_ / 16);
  for (auto now = Clock::now(); spent_in_pass_ < allowed && draft_->work.advance();) {
    const auto before = std::exchange(now, Clock::now());
    spent_in_pass_ += now - before;
  }
}

void Learner::act(Bytes window, u64 waste) noexcept {
  try {
    if (!draft_ && !window.empty()) take_pieces(window, waste);
    if (!draft_ && is_due()) has_settled() ? put_off() : start_draft();
    if (draft_ && !has_new_plan()) work_on_draft();
  } catch (const std::bad_alloc&) {
    // The scan can go on with the plan that it has.
    draft_.reset();
    start_period();
  }
}

std::size_t Learner::memory() const noexcept {
  return plan_->memory() + memory_of(sample_) + (draft_ ? draft_->plan->memory() : 0);
}

}  // namespace statelane::scan
