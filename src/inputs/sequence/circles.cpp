#include "inputs/sequence/circles.h"

#include <algorithm>

#include "inputs/content.h"

namespace statelane::inputs::sequence {
namespace {

class CircleReader final : public Reader {
 public:
  CircleReader(std::shared_ptr<Content> sequence, u64 overlap)
      : sequence_(std::move(sequence)),
        turn_(sequence_->reader()),
        left_(sequence_->size() + std::min(overlap, sequence_->size())) {}

  std::size_t read(std::span<u8> into) override {
    if (left_ == 0) return 0;
    into = into.first(std::min<u64>(into.size(), left_));
    std::size_t count = turn_->read(into);
    if (count == 0) {
      turn_ = sequence_->reader();
      count = turn_->read(into);
    }
    left_ -= count;
    return count;
  }
  bool wait(std::chrono::milliseconds /*patience*/) override { return true; }

 private:
  std::shared_ptr<Content> sequence_;
  std::unique_ptr<Reader> turn_;
  u64 left_;
};

class Circles final : public Container {
 public:
  Circles(std::unique_ptr<Container> records, u64 overlap)
      : records_(std::move(records)), overlap_(overlap) {}

  std::optional<Member> next() override {
    std::optional<Member> member = records_->next();
    if (!member || !member->reader || member->location.record.empty()) return member;
    auto sequence = std::make_shared<Content>(std::move(member->reader));
    if (std::string trouble = sequence->keep(); !trouble.empty())
      member->troubles.push_back(std::move(trouble));
    member->location.circle_length = sequence->size();
    member->reader = std::make_unique<CircleReader>(std::move(sequence), overlap_);
    return member;
  }

 private:
  std::unique_ptr<Container> records_;
  u64 overlap_;
};

}  // namespace

std::unique_ptr<Container> as_circles(std::unique_ptr<Container> records, u64 overlap) {
  return std::make_unique<Circles>(std::move(records), overlap);
}

}  // namespace statelane::inputs::sequence
