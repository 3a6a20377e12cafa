// Makes each allocation of an operation fail in turn.
#include <gtest/gtest.h>

#include <cstdlib>
#include <new>

#include "scan/access.h"
#include "statelane/statelane.h"
#include "support/reference.h"
#include "syntax/parser.h"

namespace {

long live_blocks = 0;
long until_failure = -1;  // negative: none fails

void* allocate(std::size_t size, std::size_t alignment) {
  if (until_failure >= 0 && until_failure-- == 0) throw std::bad_alloc();
  void* block = nullptr;
  if (posix_memalign(&block, std::max(alignment, alignof(std::max_align_t)), size) != 0) {
    throw std::bad_alloc();
  }
  ++live_blocks;
  return block;
}

void release(void* block) noexcept {
  if (block != nullptr) --live_blocks;
  std::free(block);
}

}  // namespace

void* operator new(std::size_t size) { return allocate(size, 1); }
void* operator new(std::size_t size, std::align_val_t alignment) {
  return allocate(size, static_cast<std::size_t>(alignment));
}
void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  try {
    return allocate(size, 1);
  } catch (const std::bad_alloc&) {
    return nullptr;
  }
}
void operator delete(void* block) noexcept { release(block); }
void operator delete(void* block, std::size_t /*size*/) noexcept { release(block); }
void operator delete(void* block, std::align_val_t /*alignment*/) noexcept { release(block); }
void operator delete(void* block, std::size_t /*size*/, std::align_val_t /*alignment*/) noexcept {
  release(block);
}

namespace statelane::test {
namespace {

using scan::Tuning;

enum class Outcome { untouched, coped, threw };

// Runs `operation` with its allocation number `nth` failing.
template <class Operation>
Outcome with_failure(long nth, Operation operation) {
  until_failure = nth;
  bool threw = false;
  try {
    operation();
  } catch (const std::bad_alloc&) {
    threw = true;
  }
  const bool reached = std::exchange(until_failure, -1) < 0;
  return threw ? Outcome::threw : (reached ? Outcome::coped : Outcome::untouched);
}

// Calls `attempt(nth)` until no allocation fails, and checks that none of the calls leaks.
template <class Attempt>
void fail_each_allocation(Attempt attempt) {
  (void)attempt(1'000'000'000);  // whatever lives for ever is made now
  const long before = live_blocks;
  long nth = 0;
  for (; attempt(nth) != Outcome::untouched; ++nth) {
    ASSERT_FALSE(testing::Test::HasFailure()) << "allocation " << nth;
    ASSERT_EQ(live_blocks, before) << "allocation " << nth;
  }
  EXPECT_GT(nth, 0);
}

class FailedAllocation : public testing::TestWithParam<Tuning> {
 protected:
  FailedAllocation() {
    for (int i = 0; i < 8; ++i) input_ += "<a needle, 12-ab é and abababc ";
    input_ += ">";
    expected_ = Reference(patterns_).matches(input_);
  }

  // Scans twice: with a failure, then without. `scan` takes the scanner and a callback.
  template <class Scan>
  void expect_usable(const Database& database, Scan scan) {
    fail_each_allocation([&](long nth) {
      Matches found;
      found.reserve(2 * expected_.size());
      const auto keep = [&](const Match& match) { found.push_back(match); };
      std::optional<Scanner> scanner;
      const Outcome outcome = with_failure(nth, [&] {
        scanner = scan::Access::scanner(database, GetParam());
        scan(*scanner, keep);
      });
      EXPECT_TRUE(outcome == Outcome::threw || sorted(found) == expected_);
      if (scanner) {
        found.clear();
        scan(*scanner, keep);
        EXPECT_EQ(sorted(found), expected_);
      }
      return outcome;
    });
  }

  std::vector<Pattern> patterns_{"needle",
                                 {"<.*>", Flags::starts},
                                 {"(?:ab|ba)+c", Flags::starts},
                                 {"\\d+-\\w+(?= )", Flags::first_only},
                                 {"\\pL\\s", Flags::utf8}};
  std::string input_;
  Matches expected_;
};

TEST_P(FailedAllocation, InABlockLeavesTheScannerUsable) {
  patterns_.emplace_back("(ab)\\1");
  expected_ = Reference(patterns_).matches(input_);
  expect_usable(Database::compile(patterns_),
                [&](Scanner& scanner, const auto& keep) { scanner.scan(input_, keep); });
}

TEST_P(FailedAllocation, InAStreamLeavesTheScannerUsable) {
  expect_usable(Database::compile(patterns_), [&](Scanner& scanner, const auto& keep) {
    Stream stream(scanner.database());
    scanner.write(stream, std::string_view(input_).substr(0, 200), keep);
    stream = Stream::expand(scanner.database(), Stream(stream).compress());
    scanner.write(stream, std::string_view(input_).substr(200), keep);
    scanner.close(stream, keep);
  });
}

INSTANTIATE_TEST_SUITE_P(
    Tunings, FailedAllocation,
    testing::Values(Tuning{}, Tuning{.learn_eagerly = true, .window = 100},
                    Tuning{.filter = Tuning::Filter::nibbles, .verify = Tuning::Verify::dfa},
                    Tuning{.filter = Tuning::Filter::grams, .verify = Tuning::Verify::nfa}),
    [](const auto& tuning) { return std::to_string(tuning.index); });

TEST(Allocation, FailsInACompileWithoutALeak) {
  const std::vector<Pattern> patterns{"needle", {"(?<n>é+)\\k<n>", Flags::utf8}, "(?<=a)[bc]+d"};
  fail_each_allocation([&](long nth) {
    return with_failure(nth, [&] { (void)Database::compile(patterns, {.sample = "abcd needle"}); });
  });
}

TEST(Allocation, IsNotNeededToParseAUsualPattern) {
  syntax::Forest forest;
  for (const char* text : {"word", R"(\x00(?:GET|POST) /[a-z]{2,8}\b.*$)"}) {
    const auto parse = [&] { (void)syntax::parse(text, Flags::caseless, forest); };
    parse();
    forest.clear_trees();
    EXPECT_EQ(with_failure(0, parse), Outcome::untouched) << text;
  }
}

}  // namespace
}  // namespace statelane::test
