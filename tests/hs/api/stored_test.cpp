// Serialized databases and compressed streams.
#include <gtest/gtest.h>
#include <sys/mman.h>

#include <cstring>
#include <fstream>
#include <iterator>

#include "../client.h"

namespace statelane::test {
namespace {

const std::vector<Rule> kStoredRules{{"ab+c", HS_FLAG_SOM_LEFTMOST, 1}, {"x.*y$", 0, 2}};

hs_error_t deserialize_code(const std::string& bytes) {
  hs_database_t* db = nullptr;
  const hs_error_t code = hs_deserialize_database(bytes.data(), bytes.size(), &db);
  EXPECT_EQ(db == nullptr, code != HS_SUCCESS);
  hs_free_database(db);
  return code;
}

TEST(HsDatabase, StartsWithTheFieldsThatClientsCheck) {
  const Db db = compile(kStoredRules);
  const std::string start(
      "\xDB\xDB\xDB\xDB\0\0\x04\x05"
      "stl\xFF\1\0\0\0\1\0\0\0",
      20);
  EXPECT_EQ(std::string(reinterpret_cast<const char*>(db.get()), 20), start);
  EXPECT_EQ(serialize(db.get()).substr(0, 20), start);
}

// The file holds kStoredRules, compiled for HS_MODE_BLOCK and serialized. Every release reads it.
TEST(HsDatabase, TheFirstFormatStillLoads) {
  std::ifstream file(STATELANE_HS_FIXTURE, std::ios::binary);
  const std::string bytes(std::istreambuf_iterator<char>(file), {});
  hs_database_t* db = nullptr;
  ASSERT_EQ(hs_deserialize_database(bytes.data(), bytes.size(), &db), HS_SUCCESS);
  const Db owned(db);
  EXPECT_EQ(scan_block(db, scratch_for(db).get(), "xabcy"), "1:1-4 2:0-5");
}

TEST(HsDatabase, ComesBackFromBytesAtAnyAddress) {
  const std::string bytes = serialize(compile(kStoredRules, kStreamWithStarts).get());
  const std::string shifted = "." + bytes;
  hs_database_t* db = nullptr;
  must(hs_deserialize_database(&shifted[1], bytes.size(), &db));
  const Db owned(db);
  EXPECT_EQ(scan_stream(db, scratch_for(db).get(), {"xab", "bcy"}), "1:1-5 2:0-6");
  EXPECT_EQ(serialize(db), bytes);

  std::size_t size = 0;
  std::size_t promised = 0;
  must(hs_database_size(db, &size));
  must(hs_serialized_database_size(&shifted[1], bytes.size(), &promised));
  EXPECT_EQ(size, promised);
  char* info = nullptr;
  must(hs_serialized_database_info(&shifted[1], bytes.size(), &info));
  EXPECT_STREQ(info, "Version: 5.4.0 Features:  Mode: STREAM");
  std::free(info);
}

TEST(HsDatabase, WorksReadOnlyAtAnotherAddress) {
  const std::string bytes = serialize(compile(kStoredRules).get());
  std::vector<long long> first((bytes.size() + 7) / 8);
  must(hs_deserialize_database_at(bytes.data(), bytes.size(),
                                  reinterpret_cast<hs_database_t*>(first.data())));
  const Scratch scratch = scratch_for(reinterpret_cast<hs_database_t*>(first.data()));
  for (const std::size_t shift : {0, 8, 24}) {
    const std::size_t length = shift + bytes.size();
    void* pages = mmap(nullptr, length, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    ASSERT_NE(pages, MAP_FAILED);
    const auto* db = static_cast<hs_database_t*>(
        std::memcpy(static_cast<char*>(pages) + shift, first.data(), bytes.size()));
    ASSERT_EQ(mprotect(pages, length, PROT_READ), 0);
    EXPECT_EQ(scan_block(db, scratch.get(), "xabcy"), "1:1-4 2:0-5");
    EXPECT_EQ(scan_block(db, scratch_for(db).get(), "xabcy"), "1:1-4 2:0-5");
    munmap(pages, length);
  }
}

TEST(HsDatabase, EveryAlteredByteAndOtherLengthIsRefused) {
  const std::string bytes = serialize(compile(kStoredRules).get());
  for (std::size_t at = 0; at < bytes.size(); at += at < 2000 ? 1 : 97) {
    std::string altered = bytes;
    altered[at] ^= static_cast<char>(1 << at % 8);
    const hs_error_t expected = at >= 4 && at < 16 ? HS_DB_VERSION_ERROR : HS_INVALID;
    ASSERT_EQ(deserialize_code(altered), expected) << at;
    ASSERT_EQ(deserialize_code(bytes.substr(0, at)), HS_INVALID) << at;
    hs_scratch_t* scratch = nullptr;
    ASSERT_EQ(hs_alloc_scratch(reinterpret_cast<hs_database_t*>(altered.data()), &scratch),
              expected);
    ASSERT_EQ(scratch, nullptr);
  }
  EXPECT_EQ(deserialize_code(bytes + std::string(8, '\0')), HS_INVALID);
}

TEST(HsDatabase, ADamagedOneIsNeverRun) {
  std::string bytes = serialize(compile(kStoredRules).get());
  bytes.back() ^= 1;
  const Scratch scratch = scratch_for(compile({{"other"}}).get());
  const auto* damaged = reinterpret_cast<const hs_database_t*>(bytes.data());
  EXPECT_EQ(hs_scan(damaged, "abc", 3, 0, scratch.get(), nullptr, nullptr), HS_INVALID);

  std::vector<long long> room(bytes.size());
  auto* place = reinterpret_cast<hs_database_t*>(room.data());
  EXPECT_EQ(hs_deserialize_database_at(bytes.data(), bytes.size(), place), HS_INVALID);
  std::size_t size = 0;
  EXPECT_EQ(hs_database_size(place, &size), HS_INVALID);
}

TEST(HsStream, DamagedAndForeignStatesAreRefused) {
  const Db db = compile(kStoredRules, kStreamWithStarts);
  const Scratch scratch = scratch_for(db.get());
  const OpenStream stream = open_stream(db.get());
  EXPECT_LT(compress(stream.get()).size(), 256U);
  const std::string piece = "xa" + std::string(500, 'b');
  must(
      hs_scan_stream(stream.get(), piece.data(), piece.size(), 0, scratch.get(), nullptr, nullptr));
  const std::string bytes = compress(stream.get());

  const auto expect_refusal = [&](const std::string& state) {
    hs_stream_t* expanded = stream.get();
    EXPECT_EQ(hs_expand_stream(db.get(), &expanded, state.data(), state.size()), HS_INVALID);
    EXPECT_EQ(expanded, nullptr);
    EXPECT_EQ(hs_reset_and_expand_stream(stream.get(), state.data(), state.size(), nullptr, nullptr,
                                         nullptr),
              HS_INVALID);
  };
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    std::string altered = bytes;
    altered[at] ^= static_cast<char>(1 << at % 8);
    expect_refusal(altered);
    expect_refusal(bytes.substr(0, at));
  }
  expect_refusal(bytes + '\0');
  const Db other = compile({{"other"}}, HS_MODE_STREAM);
  expect_refusal(compress(open_stream(other.get()).get()));

  must(hs_reset_and_expand_stream(stream.get(), bytes.data(), bytes.size(), nullptr, nullptr,
                                  nullptr));
  Hits hits;
  must(hs_scan_stream(stream.get(), "c", 1, 0, scratch.get(), Hits::keep, &hits));
  EXPECT_EQ(hits.text(), "1:1-503");
}

}  // namespace
}  // namespace statelane::test
