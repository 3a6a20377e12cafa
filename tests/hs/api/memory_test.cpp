// The allocator hooks, the sizes that the library reports, and allocations that fail.
#include <gtest/gtest.h>

#include <array>
#include <cstring>
#include <utility>

#include "../client.h"
#include "heap.h"

namespace statelane::test {
namespace {

enum Hook { database, misc, scratch, stream };

struct Ledger {
  std::array<std::size_t, 4> bytes{};  // now held, by Hook
  long calls = 0;
  long countdown = 0;  // as heap_countdown
};
Ledger ledger;

// The size goes in front, so a block that free() gets by mistake is noticed. That leaves the least
// alignment that the library takes.
template <Hook kHook>
void* hooked_allocate(std::size_t size) {
  ++ledger.calls;
  if (ledger.countdown > 0 && --ledger.countdown == 0) return nullptr;
  auto* block = static_cast<std::size_t*>(std::malloc(sizeof size + size));
  ledger.bytes[kHook] += * block = size;
  return block + 1;
}

template <Hook kHook>
void hooked_free(void* memory) {
  auto* block = static_cast<std::size_t*>(memory) - 1;
  ledger.bytes[kHook] -= *block;
  std::free(block);
}

class HsMemory : public testing::Test {
 protected:
  void SetUp() override {
    ledger = {};
    must(hs_set_database_allocator(hooked_allocate<database>, hooked_free<database>));
    must(hs_set_misc_allocator(hooked_allocate<misc>, hooked_free<misc>));
    must(hs_set_scratch_allocator(hooked_allocate<scratch>, hooked_free<scratch>));
    must(hs_set_stream_allocator(hooked_allocate<stream>, hooked_free<stream>));
  }
  void TearDown() override {
    EXPECT_EQ(ledger.bytes, Ledger{}.bytes);
    must(hs_set_allocator(nullptr, nullptr));
  }
};

template <class Object>
std::size_t size_by(hs_error_t (*ask)(const Object*, std::size_t*), const Object* object) {
  std::size_t size = 0;
  must(ask(object, &size));
  return size;
}

const std::vector<Rule> kVariedRules{{"needle", 0, 1},
                                     {"a[^z]*z", HS_FLAG_SOM_LEFTMOST, 2},
                                     {"(x+y?)+\\d(?!0)", 0, 3},
                                     {"\\p{Greek}+", HS_FLAG_UTF8, 4},
                                     {"1&2", HS_FLAG_COMBINATION, 5}};

TEST_F(HsMemory, EachObjectComesFromItsAllocatorAndKnowsItsSize) {
  const Db db = compile(kVariedRules, kStreamWithStarts);
  EXPECT_EQ(ledger.bytes[database], size_by(hs_database_size, db.get()));
  const OpenStream opened = open_stream(db.get());
  EXPECT_EQ(ledger.bytes[stream], size_by(hs_stream_size, db.get()));

  Scratch original = scratch_for(db.get());
  EXPECT_EQ(ledger.bytes[scratch], size_by(hs_scratch_size, original.get()));
  hs_scratch_t* clone = nullptr;
  must(hs_clone_scratch(original.get(), &clone));
  original.reset(clone);
  EXPECT_EQ(ledger.bytes[scratch], size_by(hs_scratch_size, clone));

  char* bytes = nullptr;
  std::size_t length = 0;
  must(hs_serialize_database(db.get(), &bytes, &length));
  EXPECT_EQ(ledger.bytes[misc], length);
  hooked_free<misc>(bytes);
  const long calls = ledger.calls;
  EXPECT_EQ(try_compile({{"("}}).code, HS_COMPILER_ERROR);
  EXPECT_GT(ledger.calls, calls);
}

TEST_F(HsMemory, AScanWithAReadyScratchCallsNoAllocator) {
  const Db db = compile(kVariedRules);
  const Scratch ready = scratch_for(db.get());
  const long calls = ledger.calls;
  EXPECT_EQ(scan_block(db.get(), ready.get(), "a needle z"), "1:0-8 2:0-10 5:0-10");
  EXPECT_EQ(ledger.calls, calls);
}

// A client that uses every call which allocates. Once one allocation has failed no other does, so
// it repeats the call that failed, and must then end as if none had.
class Client {
 public:
  void run(const std::string& input) {
    Db db = compile_twice(HS_MODE_BLOCK, 4);
    hs_scratch_t* first = nullptr;
    retry([&] { return hs_alloc_scratch(db.get(), &first); });
    const Scratch original(first);
    hs_scratch_t* clone = nullptr;
    retry([&] { return hs_clone_scratch(first, &clone); });
    const Scratch copy(clone);
    retry([&] {
      block_sum = 0;
      return hs_scan(db.get(), input.data(), input.size(), 0, clone, add, &block_sum);
    });
    db = compile_twice(kStreamWithStarts, 3);
    retry([&] { return hs_alloc_scratch(db.get(), &first); });
    retry([&] { return stream_once(db.get(), first, input); });
  }

  int failures = 0;
  unsigned long long block_sum = 0;
  unsigned long long stream_sum = 0;

 private:
  static int add(unsigned id, unsigned long long from, unsigned long long to, unsigned /*flags*/,
                 void* sum) {
    *static_cast<unsigned long long*>(sum) += id * 1'000'003ULL + from * 1009 + to;
    return 0;
  }

  template <class Call>
  void retry(Call call) {
    const hs_error_t code = call();
    if (code == HS_SUCCESS) return;
    ++failures;
    EXPECT_EQ(code, HS_NOMEM);
    must(call());
  }

  // Compiles, and then takes the database through its serialized form.
  Db compile_twice(unsigned mode, unsigned count) {
    constexpr std::array kTexts{"needle", "a[^z]*z", "1&2", "(x|y)\\1"};
    constexpr std::array<unsigned, 4> kFlags{0, HS_FLAG_SOM_LEFTMOST, HS_FLAG_COMBINATION, 0};
    constexpr std::array<unsigned, 4> kIds{1, 2, 3, 4};
    hs_database_t* db = nullptr;
    retry([&] {
      hs_compile_error_t* error = nullptr;
      const hs_error_t code = hs_compile_multi(kTexts.data(), kFlags.data(), kIds.data(), count,
                                               mode, nullptr, &db, &error);
      const bool no_memory = error != nullptr && std::strcmp(error->message, "out of memory") == 0;
      hs_free_compile_error(error);
      return no_memory ? HS_NOMEM : code;
    });
    const Db compiled(db);
    char* bytes = nullptr;
    std::size_t length = 0;
    retry([&] { return hs_serialize_database(compiled.get(), &bytes, &length); });
    retry([&] { return hs_deserialize_database(bytes, length, &db); });
    hooked_free<misc>(bytes);
    return Db(db);
  }

  hs_error_t stream_once(const hs_database_t* db, hs_scratch_t* work, const std::string& input) {
    stream_sum = 0;
    hs_stream_t* made = nullptr;
    if (const hs_error_t code = hs_open_stream(db, 0, &made)) return code;
    OpenStream current(made);
    const auto write = [&](std::string_view piece) {
      return hs_scan_stream(made, piece.data(), piece.size(), 0, work, add, &stream_sum);
    };
    if (const hs_error_t code = write(std::string_view(input).substr(0, 900))) return code;
    if (const hs_error_t code = hs_copy_stream(&made, current.get())) return code;
    current.reset(made);
    std::array<char, 4096> state{};
    std::size_t size = 0;
    if (const hs_error_t code = hs_compress_stream(made, state.data(), 4096, &size)) return code;
    if (const hs_error_t code = hs_expand_stream(db, &made, state.data(), size)) return code;
    current.reset(made);
    if (const hs_error_t code = write(std::string_view(input).substr(900))) return code;
    return hs_close_stream(current.release(), work, add, &stream_sum);
  }
};

// Fails each allocation in turn, until a run needs fewer.
void fail_each_allocation(long& countdown) {
  const std::string input = "a needle xx" + std::string(1000, '.') + "z";
  Client expected;
  expected.run(input);
  ASSERT_NE(expected.stream_sum, 0U);
  const long heap_before = heap_blocks;
  int failures = 0;
  for (long number = 1, left = 0; left == 0; ++number) {
    Client client;
    countdown = number;
    client.run(input);
    left = std::exchange(countdown, 0);
    failures += client.failures;
    ASSERT_EQ(client.block_sum, expected.block_sum) << number;
    ASSERT_EQ(client.stream_sum, expected.stream_sum) << number;
    ASSERT_EQ(ledger.bytes, Ledger{}.bytes) << number;
    ASSERT_EQ(heap_blocks, heap_before) << number;
  }
  EXPECT_GT(failures, 20);
}

TEST_F(HsMemory, AFailedHookLeaksNothingAndAllStillWorks) {
  fail_each_allocation(ledger.countdown);
}

TEST_F(HsMemory, AFailedNewLeaksNothingAndAllStillWorks) { fail_each_allocation(heap_countdown); }

TEST_F(HsMemory, AScratchThatMeetsThousandsOfDatabasesStaysBounded) {
  constexpr std::size_t kBudget = std::size_t{128} << 20;
  const Db first = compile({{"first"}});
  hs_scratch_t* grown = scratch_for(first.get()).release();
  const Scratch owned(grown);
  const std::size_t each = ledger.bytes[scratch];
  for (std::size_t count = 0; count * each < kBudget + kBudget / 4; ++count) {
    must(hs_alloc_scratch(compile({{"next" + std::to_string(count)}}).get(), &grown));
  }
  EXPECT_LT(ledger.bytes[scratch], kBudget + 2 * each);
  EXPECT_EQ(ledger.bytes[scratch], size_by(hs_scratch_size, grown));
  EXPECT_EQ(scan_block(first.get(), grown, "first"), "0:0-5");
}

}  // namespace
}  // namespace statelane::test
