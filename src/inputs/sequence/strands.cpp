#include "inputs/sequence/strands.h"

#include <algorithm>
#include <array>
#include <numeric>

#include "inputs/content.h"
#include "statelane/error.h"

namespace statelane::inputs::sequence {
namespace {

constexpr std::array<u8, 256> complements(bool rna) {
  constexpr std::string_view kCodes = "ACGTURYKMBDHV";
  constexpr std::string_view kOpposites = "TGCAAYRMKVHDB";
  std::array<u8, 256> table{};
  std::iota(table.begin(), table.end(), u8{0});
  for (std::size_t i = 0; i < kCodes.size(); ++i) table[kCodes[i]] = kOpposites[i];
  if (rna) table['A'] = 'U';
  return table;
}

constexpr std::array<u8, 256> kDnaComplements = complements(false);
constexpr std::array<u8, 256> kRnaComplements = complements(true);

// Holds a sequence, and gives it back from its end.
class Strand {
 public:
  void clear() noexcept {
    held_.clear();
    file_.reset();
    in_file_ = 0;
    has_t_ = has_u_ = false;
  }

  void append(Bytes bases) {
    if (held_.size() + bases.size() > Content::kMemoryLimit) {
      if (!file_) file_ = File::temporary();
      file_->append(held_);
      in_file_ += held_.size();
      held_.clear();
    }
    // Growing step by step would touch twice as many pages, which costs more than the scan.
    if (held_.size() > Content::kMemoryLimit / 256) held_.reserve(Content::kMemoryLimit);
    held_.insert(held_.end(), bases.begin(), bases.end());
    has_t_ = has_t_ || text_of(bases).find('T') != std::string_view::npos;
    has_u_ = has_u_ || (!has_t_ && text_of(bases).find('U') != std::string_view::npos);
  }

  [[nodiscard]] u64 size() const noexcept { return in_file_ + held_.size(); }

  std::size_t take_complement(std::span<u8> into) {
    if (held_.empty() && in_file_ != 0) {
      held_.resize(std::min<u64>(in_file_, into.size()));
      in_file_ -= held_.size();
      if (file_->read_at(in_file_, held_) < held_.size()) throw Error(kShrank);
    }
    const std::array<u8, 256>& table = has_u_ && !has_t_ ? kRnaComplements : kDnaComplements;
    const std::size_t count = std::min(into.size(), held_.size());
    std::transform(held_.rbegin(), held_.rbegin() + count, into.begin(),
                   [&](u8 base) { return table[base]; });
    held_.resize(held_.size() - count);
    return count;
  }

 private:
  std::unique_ptr<File> file_;  // the bases before `held_`
  u64 in_file_ = 0;
  std::vector<u8> held_;
  bool has_t_ = false;
  bool has_u_ = false;
};

class ForwardReader final : public Reader {
 public:
  ForwardReader(Reader& source, Strand& strand) noexcept : source_(source), strand_(strand) {}

  std::size_t read(std::span<u8> into) override {
    const std::size_t count = source_.read(into);
    strand_.append(into.first(count));
    return count;
  }
  bool wait(std::chrono::milliseconds patience) override { return source_.wait(patience); }

 private:
  Reader& source_;
  Strand& strand_;
};

class ReverseReader final : public Reader {
 public:
  explicit ReverseReader(Strand& strand) noexcept : strand_(strand) {}

  std::size_t read(std::span<u8> into) override { return strand_.take_complement(into); }
  bool wait(std::chrono::milliseconds /*patience*/) override { return true; }

 private:
  Strand& strand_;
};

class BothStrands final : public Container {
 public:
  explicit BothStrands(std::unique_ptr<Container> records) : records_(std::move(records)) {}

  // Of a record that was not read to its end, the part that was is reversed.
  std::optional<Member> next() override {
    if (forward_) {
      forward_.reset();
      location_.reversed_length = strand_.size();
      if (strand_.size() != 0) return Member{location_, std::make_unique<ReverseReader>(strand_)};
    }
    std::optional<Member> member = records_->next();
    if (!member) return std::nullopt;
    strand_.clear();
    location_ = member->location;
    forward_ = std::move(member->reader);
    member->reader = std::make_unique<ForwardReader>(*forward_, strand_);
    return member;
  }

 private:
  std::unique_ptr<Container> records_;
  std::unique_ptr<Reader> forward_;  // of the record whose reverse is next
  Location location_;
  Strand strand_;
};

}  // namespace

std::string reverse_complement(std::string_view bases) {
  const bool is_rna = bases.find('T') == bases.npos && bases.find('U') != bases.npos;
  const std::array<u8, 256>& table = is_rna ? kRnaComplements : kDnaComplements;
  std::string result(bases.rbegin(), bases.rend());
  for (char& base : result) base = char(table[u8(base)]);
  return result;
}

std::unique_ptr<Container> with_reverse_strands(std::unique_ptr<Container> records) {
  return std::make_unique<BothStrands>(std::move(records));
}

}  // namespace statelane::inputs::sequence
