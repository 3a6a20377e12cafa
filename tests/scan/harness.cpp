#include "scan/harness.h"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <stdexcept>

namespace statelane::test {
namespace {

class GuardedBuffer {
 public:
  GuardedBuffer()
      : page_(sysconf(_SC_PAGESIZE)),
        map_(static_cast<char*>(
            mmap(nullptr, kSize + 2 * page_, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0))) {
    if (map_ == MAP_FAILED || mprotect(map_ + page_, kSize, PROT_READ | PROT_WRITE) != 0) {
      throw std::bad_alloc();
    }
  }
  GuardedBuffer(const GuardedBuffer&) = delete;
  GuardedBuffer& operator=(const GuardedBuffer&) = delete;
  ~GuardedBuffer() { munmap(map_, kSize + 2 * page_); }

  std::string_view hold(std::string_view text) {
    if (text.size() > kSize) throw std::length_error("the input is too long to guard");
    std::fill(held_.begin(), held_.end(), '?');
    at_end_ = !at_end_;
    held_ = {map_ + page_ + (at_end_ ? kSize - text.size() : 0), text.size()};
    std::copy(text.begin(), text.end(), held_.begin());
    return {held_.data(), held_.size()};
  }

 private:
  static constexpr std::size_t kSize = std::size_t{1} << 23;

  std::size_t page_;
  char* map_;
  std::span<char> held_;
  bool at_end_ = false;
};

std::string_view guarded(std::string_view text) {
  thread_local GuardedBuffer buffer;
  return buffer.hold(text);
}

struct Collector {
  Matches found;

  void operator()(const Match& match) {
    if (!found.empty() && match.end < found.back().end) {
      throw std::logic_error(testing::PrintToString(match) + " came after " +
                             testing::PrintToString(found.back()));
    }
    found.push_back(match);
  }
};

}  // namespace

Tuning random_tuning(Random& random) {
  return {.filter = random.pick(kFilters),
          .verify = random.one_in(3) ? Tuning::Verify::automatic : random.pick(kVerifies),
          .learn = !random.one_in(4),
          .learn_eagerly = random.one_in(3),
          .window = random.one_in(2) ? 0 : random.skewed(1, 300),
          .instruction_set = random.pick(scan::instruction_sets())};
}

std::string describe(const Tuning& tuning) {
  const auto name = [](const auto& all, auto one, std::array<const char*, 6> names) {
    return std::string(names.at(std::find(all.begin(), all.end(), one) - all.begin()));
  };
  return "filter=" + name(kFilters, tuning.filter, {"automatic", "nibbles", "grams"}) + " verify=" +
         name(kVerifies, tuning.verify,
              {"automatic", "programs", "offset_sets", "bitmaps", "dfa", "nfa"}) +
         (tuning.learn ? " learn" : "") + (tuning.learn_eagerly ? " eagerly" : "") +
         " window=" + std::to_string(tuning.window) + " " + std::string(tuning.instruction_set);
}

Matches scan_block(Scanner& scanner, std::string_view block) {
  Collector collector;
  scanner.scan(guarded(block), collector);
  return sorted(std::move(collector.found));
}

Matches write_piece(Scanner& scanner, Stream& stream, std::string_view piece) {
  Collector collector;
  scanner.write(stream, guarded(piece), collector);
  return sorted(std::move(collector.found));
}

Matches close_stream(Scanner& scanner, Stream& stream) {
  Collector collector;
  scanner.close(stream, collector);
  return sorted(std::move(collector.found));
}

Matches scan_stream(Scanner& scanner, const std::vector<std::string_view>& pieces) {
  Stream stream(scanner.database());
  Matches found;
  for (const std::string_view piece : pieces) append(found, write_piece(scanner, stream, piece));
  append(found, close_stream(scanner, stream));
  return sorted(std::move(found));
}

std::vector<std::string_view> cut_evenly(std::string_view input, std::size_t size) {
  std::vector<std::string_view> pieces;
  for (std::size_t at = 0; at < input.size(); at += size) pieces.push_back(input.substr(at, size));
  return pieces;
}

std::vector<std::string_view> cut_randomly(std::string_view input, Random& random) {
  const std::size_t longest = random.pick(std::array{2, 8, 40, 200, 3000});
  std::vector<std::string_view> pieces;
  for (; !input.empty(); input.remove_prefix(pieces.back().size())) {
    pieces.push_back(input.substr(0, random.between(0, longest)));
  }
  return pieces;
}

void append(Matches& to, const Matches& more) { to.insert(to.end(), more.begin(), more.end()); }

}  // namespace statelane::test
