#include "inputs/expansion.h"

#include <fmt/core.h>

#include "statelane/error.h"

namespace statelane::inputs {

class Expansion::Counted final : public Reader {
 public:
  Counted(std::unique_ptr<Reader> source, Expansion& expansion, bool is_input)
      : source_(std::move(source)), expansion_(expansion), is_input_(is_input) {}

  std::size_t read(std::span<u8> into) override {
    if (expansion_.exceeded_) throw Error(expansion_.message());
    const std::size_t count = source_->read(into);
    if (is_input_) {
      expansion_.consumed_ += count;
    } else {
      expansion_.charge(count);
    }
    return count;
  }

  bool wait(std::chrono::milliseconds timeout) override { return source_->wait(timeout); }

 private:
  std::unique_ptr<Reader> source_;
  Expansion& expansion_;
  bool is_input_;
};

std::unique_ptr<Reader> Expansion::credit(std::unique_ptr<Reader> input) {
  return std::make_unique<Counted>(std::move(input), *this, true);
}

void Expansion::meter(Member& member) {
  charge(kMemberCost);
  if (member.reader) {
    member.reader = std::make_unique<Counted>(std::move(member.reader), *this, false);
  }
}

void Expansion::charge(u64 bytes) noexcept {
  produced_ += bytes;
  exceeded_ |= ratio_ != 0 && less_or_zero(produced_, kAllowance) / ratio_ > consumed_;
}

std::string Expansion::message() const {
  return fmt::format(
      "the input unpacks to more than the limit of 1 GiB and {} times its size (--max-expansion), "
      "and the rest is not scanned",
      ratio_);
}

}  // namespace statelane::inputs
