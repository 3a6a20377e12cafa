// Each way to call a function wrongly that Hyperscan survives, and a few that are merely odd.
#include <array>
#include <cstring>
#include <utility>

#include "transcript.h"

// The call's own text, and its line, are the label.
#define NOTE(call) note(std::to_string(__LINE__) + ": " #call, call)

namespace statelane::test {
namespace {

struct Objects {
  Objects() {
    hs_scratch_t* grown = nullptr;
    for (const hs_database_t* db : {block, vectored, streaming}) must(hs_alloc_scratch(db, &grown));
    owned_scratch.reset(scratch = grown);
  }

  const std::vector<Rule> rules{{"ab", 0, 1}, {"b\\z", 0, 2}};
  const std::array<Db, 3> owned{compile(rules), compile(rules, HS_MODE_VECTORED),
                                compile(rules, HS_MODE_STREAM)};
  const hs_database_t* block = owned[0].get();
  const hs_database_t* vectored = owned[1].get();
  const hs_database_t* streaming = owned[2].get();
  Scratch owned_scratch;
  hs_scratch_t* scratch = nullptr;
};

alignas(64) std::array<char, 4096> zeros;
auto* const kNoDatabase = reinterpret_cast<hs_database_t*>(zeros.data());
auto* const kNoScratch = reinterpret_cast<hs_scratch_t*>(zeros.data());
const char* const kText = "ab";
const unsigned kLength = 2;

std::string outcome(const std::vector<Rule>& rules, unsigned mode = HS_MODE_BLOCK,
                    Syntax syntax = Syntax::regex) {
  const Compiled compiled = try_compile(rules, mode, syntax);
  return std::to_string(compiled.code) + " at " + std::to_string(compiled.expression);
}

void compile_arguments() {
  hs_database_t* db = nullptr;
  hs_compile_error_t* error = nullptr;
  hs_expr_info_t* info = nullptr;
  const auto failed = [&](hs_error_t code) {
    const int expression = error->expression;
    hs_free_compile_error(error);
    return std::to_string(code) + " at " + std::to_string(expression);
  };
  const hs_platform_info_t bad_tune{.tune = 99};
  const hs_platform_info_t bad_features{.cpu_features = 1};
  const std::size_t length = 2;
  NOTE(failed(hs_compile(nullptr, 0, 1, nullptr, &db, &error)));
  NOTE(failed(hs_compile("a", 0, 1, nullptr, nullptr, &error)));
  NOTE(failed(hs_compile("a", 0, 1, &bad_tune, &db, &error)));
  NOTE(failed(hs_compile("a", 0, 1, &bad_features, &db, &error)));
  NOTE(failed(hs_compile_multi(nullptr, nullptr, nullptr, 1, 1, nullptr, &db, &error)));
  NOTE(failed(hs_compile_multi(&kText, nullptr, nullptr, 0, 1, nullptr, &db, &error)));
  NOTE(failed(hs_compile_lit(nullptr, 0, 1, 1, nullptr, &db, &error)));
  NOTE(failed(hs_compile_lit_multi(&kText, nullptr, nullptr, nullptr, 1, 1, nullptr, &db, &error)));
  NOTE(failed(hs_compile_lit_multi(&kText, nullptr, nullptr, &length, 0, 1, nullptr, &db, &error)));
  NOTE(failed(hs_expression_info(nullptr, 0, &info, &error)));
  NOTE(failed(hs_expression_info("a", 0, nullptr, &error)));
  NOTE(failed(hs_expression_info("a(", 0, &info, &error)));
  NOTE(failed(hs_expression_info("1&2", HS_FLAG_COMBINATION, &info, &error)));
  NOTE(hs_compile("a", 0, 1, nullptr, &db, nullptr));
  NOTE(hs_expression_info("a", 0, &info, nullptr));
  NOTE(hs_populate_platform(nullptr));
  NOTE(hs_free_compile_error(nullptr));
  NOTE(hs_valid_platform());
}

void compile_refusals() {
  for (const unsigned mode : {0U, 3U, 7U, 8U, 1U << 24, 1U | 1U << 24, 4U | 1U << 25, 2U | 3U << 24,
                              2U | 1U << 25, 2U | 1U << 26, 2U, 4U}) {
    note("starts in mode " + std::to_string(mode), outcome({{"a", HS_FLAG_SOM_LEFTMOST}}, mode));
  }
  for (unsigned flag = 1; flag <= 4096; flag *= 2) {
    const std::string name = " with flag " + std::to_string(flag);
    note("literal" + name, outcome({{"a", flag}}, HS_MODE_BLOCK, Syntax::literal));
    note("combination" + name, outcome({{"a", 0, 1}, {"!1", flag | HS_FLAG_COMBINATION, 2}}));
  }
  for (const char* text : {"", "a*", "a|", "(^)?", "^|a*", "^", "$", "^$", "\\b", "^a*", "a*\\b",
                           "(?m)^", "(*UTF8)a?", "a(", "[b-a]", "*"}) {
    note(std::string("pattern ") + text, outcome({{"z"}, {text}}));
  }
  for (const char* text : {"", "1&", "(1", "1)", "1 1", "1+1"}) {
    note(std::string("formula ") + text, outcome({{"a", 0, 1}, {text, HS_FLAG_COMBINATION, 2}}));
  }
  NOTE(try_compile({{"a", 0, 1}, {"1&3", HS_FLAG_COMBINATION, 2}}).code);
  NOTE(try_compile({{"a", 0, 1}, {"1&2", HS_FLAG_COMBINATION, 2}}).code);
  NOTE(outcome({{"a", 0, 1}, {"!1", HS_FLAG_COMBINATION, 2, {4, 0, 0, 1}}}));
  NOTE(outcome({{"a", 0, 1}, {"b", 2048, 2}}));
  NOTE(outcome({{"a", HS_FLAG_SINGLEMATCH}, {"b"}}));
  NOTE(outcome({{"a", HS_FLAG_QUIET}, {"b"}}));
  NOTE(outcome({{"(?=a)", HS_FLAG_PREFILTER}}));
  NOTE(outcome({{"abc", 0, 0, {32}}}));
  NOTE(outcome({{"abc", 0, 0, {3, 5, 4}}}));
  NOTE(outcome({{"abc", 0, 0, {2, 0, 2}}}));
  NOTE(outcome({{"abc", 0, 0, {4, 0, 0, 4}}}));
  NOTE(outcome({{"abc+", 0, 0, {6, 0, 4, 5}}}));
  NOTE(outcome({{"abc", 0, 0, {8}}}));
  NOTE(outcome({{"abc", 0, 0, {24}}}));
}

std::string info_of(const char* text, const hs_expr_ext_t* ext = nullptr) {
  hs_expr_info_t* info = nullptr;
  hs_compile_error_t* error = nullptr;
  must(hs_expression_ext_info(text, 0, ext, &info, &error));
  std::string line = std::to_string(info->min_width) + " " + std::to_string(info->max_width);
  for (const char flag :
       {info->unordered_matches, info->matches_at_eod, info->matches_only_at_eod}) {
    line += flag != 0 ? " yes" : " no";
  }
  std::free(info);
  return line;
}

void expression_info() {
  for (const char* text :
       {"abc",    "abc$",      "abc\\z",   "abc\\Z",      "(?m)abc$", "abc\\b",   "abc\\B",
        "a \\b",  "a \\B",     "\\babc",   "a\\b ",       "^abc",     "(?m)^abc", "abc$|d",
        "a*",     "",          "^",        "$",           "\\b",      "\\B",      "(?m)^",
        "a(b|$)", "a(\\z|b)",  ".\\b",     "a{3,70}",     "^.*a",     "a\\b\\z",  "a\\b$",
        "a\\b.?", "(ab|c){2}", "(*UTF8).", "(*UTF8)(?i)k"}) {
    note(std::string("info of ") + text, info_of(text));
  }
  for (unsigned fields = 0; fields < 8; ++fields) {
    const hs_expr_ext_t ext{fields, 4, 9, 6};
    note("info with fields " + std::to_string(fields), info_of("ab+", &ext));
  }
}

void databases(const Objects& o) {
  std::size_t size = 0;
  char* text = nullptr;
  hs_database_t* db = nullptr;
  const std::string bytes = serialize(o.block);
  std::string other_version = bytes;
  other_version[6] ^= 1;
  std::string altered = bytes;
  altered[bytes.size() / 2] ^= 1;
  std::vector<long long> room(bytes.size());
  auto* place = reinterpret_cast<hs_database_t*>(room.data());
  auto* misaligned = reinterpret_cast<hs_database_t*>(reinterpret_cast<char*>(room.data()) + 1);
  NOTE(hs_free_database(nullptr));
  NOTE(hs_free_database(kNoDatabase));
  NOTE(hs_database_size(nullptr, &size));
  NOTE(hs_database_size(kNoDatabase, &size));
  NOTE(hs_database_size(o.block, nullptr));
  NOTE(hs_database_info(nullptr, &text));
  NOTE(hs_database_info(kNoDatabase, &text));
  NOTE(hs_database_info(o.block, nullptr));
  NOTE(hs_stream_size(nullptr, &size));
  NOTE(hs_stream_size(o.block, &size));
  NOTE(hs_stream_size(o.vectored, &size));
  NOTE(hs_stream_size(o.streaming, nullptr));
  NOTE(hs_serialize_database(nullptr, &text, &size));
  NOTE(hs_serialize_database(kNoDatabase, &text, &size));
  NOTE(hs_serialize_database(misaligned, &text, &size));
  NOTE(hs_serialize_database(o.block, nullptr, &size));
  NOTE(hs_serialize_database(o.block, &text, nullptr));
  NOTE(hs_deserialize_database(nullptr, bytes.size(), &db));
  NOTE(hs_deserialize_database(bytes.data(), bytes.size(), nullptr));
  NOTE(hs_deserialize_database(bytes.data(), bytes.size() - 1, &db));
  NOTE(hs_deserialize_database(bytes.data(), 0, &db));
  NOTE(hs_deserialize_database(zeros.data(), zeros.size(), &db));
  NOTE(hs_deserialize_database(other_version.data(), bytes.size(), &db));
  NOTE(hs_deserialize_database(altered.data(), bytes.size(), &db));
  NOTE(hs_deserialize_database_at(nullptr, bytes.size(), place));
  NOTE(hs_deserialize_database_at(bytes.data(), bytes.size(), nullptr));
  NOTE(hs_deserialize_database_at(bytes.data(), bytes.size(), misaligned));
  NOTE(hs_deserialize_database_at(altered.data(), bytes.size(), place));
  NOTE(hs_deserialize_database_at(bytes.data(), bytes.size(), place));
  NOTE(hs_serialized_database_size(nullptr, bytes.size(), &size));
  NOTE(hs_serialized_database_size(bytes.data(), bytes.size(), nullptr));
  NOTE(hs_serialized_database_size(bytes.data(), 8, &size));
  NOTE(hs_serialized_database_info(nullptr, bytes.size(), &text));
  NOTE(hs_serialized_database_info(bytes.data(), bytes.size(), nullptr));
  NOTE(hs_serialized_database_info(other_version.data(), bytes.size(), &text));
  for (const Db& each : o.owned) {
    must(hs_database_info(each.get(), &text));
    note(std::string("info ends with ") + std::strstr(text, " Mode: "), std::string(text, 13));
    std::free(text);
  }
}

void scratches_and_blocks(const Objects& o) {
  std::size_t size = 0;
  hs_scratch_t* fresh = nullptr;
  hs_scratch_t* bad = kNoScratch;
  const char* const no_text = nullptr;
  NOTE(hs_alloc_scratch(nullptr, &fresh));
  NOTE(hs_alloc_scratch(kNoDatabase, &fresh));
  NOTE(hs_alloc_scratch(o.block, nullptr));
  NOTE(hs_alloc_scratch(o.block, &bad));
  NOTE(hs_clone_scratch(nullptr, &fresh));
  NOTE(hs_clone_scratch(kNoScratch, &fresh));
  NOTE(hs_clone_scratch(o.scratch, nullptr));
  NOTE(hs_scratch_size(nullptr, &size));
  NOTE(hs_scratch_size(kNoScratch, &size));
  NOTE(hs_scratch_size(o.scratch, nullptr));
  NOTE(hs_free_scratch(nullptr));
  NOTE(hs_free_scratch(kNoScratch));
  NOTE(hs_scan(nullptr, kText, 2, 0, o.scratch, nullptr, nullptr));
  NOTE(hs_scan(kNoDatabase, kText, 2, 0, o.scratch, nullptr, nullptr));
  NOTE(hs_scan(o.streaming, kText, 2, 0, o.scratch, nullptr, nullptr));
  NOTE(hs_scan(o.vectored, kText, 2, 0, o.scratch, nullptr, nullptr));
  NOTE(hs_scan(o.block, nullptr, 0, 0, o.scratch, nullptr, nullptr));
  NOTE(hs_scan(o.block, kText, 2, 0, nullptr, nullptr, nullptr));
  NOTE(hs_scan(o.block, kText, 2, 0, kNoScratch, nullptr, nullptr));
  NOTE(hs_scan(o.block, kText, 2, 7, o.scratch, nullptr, nullptr));
  NOTE(hs_scan(o.block, kText, 2, 0, o.scratch, stop_scan, nullptr));
  NOTE(hs_scan_vector(nullptr, &kText, &kLength, 1, 0, o.scratch, nullptr, nullptr));
  NOTE(hs_scan_vector(o.block, &kText, &kLength, 1, 0, o.scratch, nullptr, nullptr));
  NOTE(hs_scan_vector(o.streaming, &kText, &kLength, 1, 0, o.scratch, nullptr, nullptr));
  NOTE(hs_scan_vector(o.vectored, nullptr, &kLength, 1, 0, o.scratch, nullptr, nullptr));
  NOTE(hs_scan_vector(o.vectored, &kText, nullptr, 1, 0, o.scratch, nullptr, nullptr));
  NOTE(hs_scan_vector(o.vectored, &no_text, &kLength, 1, 0, o.scratch, nullptr, nullptr));
  NOTE(hs_scan_vector(o.vectored, &kText, &kLength, 1, 0, nullptr, nullptr, nullptr));
  NOTE(hs_scan_vector(o.vectored, &kText, &kLength, 0, 0, o.scratch, stop_scan, nullptr));
  NOTE(hs_scan_vector(o.vectored, &kText, &kLength, 1, 0, o.scratch, stop_scan, nullptr));
}

void stream_arguments(const Objects& o) {
  const Db other_db = compile({{"c"}}, HS_MODE_STREAM);
  const std::array<OpenStream, 3> owned{open_stream(o.streaming), open_stream(o.streaming),
                                        open_stream(other_db.get())};
  hs_stream_t* a = owned[0].get();
  hs_stream_t* b = owned[1].get();
  hs_stream_t* made = nullptr;
  std::string bytes = compress(a);
  std::size_t size = 0;
  NOTE(hs_open_stream(nullptr, 0, &made));
  NOTE(hs_open_stream(o.block, 0, &made));
  NOTE(hs_open_stream(o.vectored, 0, &made));
  NOTE(hs_open_stream(o.streaming, 0, nullptr));
  NOTE(hs_scan_stream(nullptr, kText, 2, 0, o.scratch, nullptr, nullptr));
  NOTE(hs_scan_stream(a, nullptr, 0, 0, o.scratch, nullptr, nullptr));
  NOTE(hs_scan_stream(a, kText, 2, 0, nullptr, nullptr, nullptr));
  NOTE(hs_scan_stream(a, kText, 2, 0, kNoScratch, nullptr, nullptr));
  NOTE(hs_close_stream(nullptr, o.scratch, nullptr, nullptr));
  NOTE(hs_close_stream(a, nullptr, stop_scan, nullptr));
  NOTE(hs_close_stream(a, kNoScratch, stop_scan, nullptr));
  NOTE(hs_reset_stream(nullptr, 0, o.scratch, nullptr, nullptr));
  NOTE(hs_reset_stream(a, 0, nullptr, stop_scan, nullptr));
  NOTE(hs_reset_stream(a, 0, nullptr, nullptr, nullptr));
  NOTE(hs_copy_stream(nullptr, a));
  NOTE(hs_copy_stream(&made, nullptr));
  NOTE(hs_reset_and_copy_stream(nullptr, a, nullptr, nullptr, nullptr));
  NOTE(hs_reset_and_copy_stream(a, nullptr, nullptr, nullptr, nullptr));
  NOTE(hs_reset_and_copy_stream(a, a, nullptr, nullptr, nullptr));
  NOTE(hs_reset_and_copy_stream(a, owned[2].get(), nullptr, nullptr, nullptr));
  NOTE(hs_reset_and_copy_stream(a, b, nullptr, stop_scan, nullptr));
  NOTE(hs_reset_and_copy_stream(a, b, nullptr, nullptr, nullptr));
  NOTE(hs_compress_stream(nullptr, bytes.data(), bytes.size(), &size));
  NOTE(hs_compress_stream(a, nullptr, bytes.size(), &size));
  NOTE(hs_compress_stream(a, bytes.data(), bytes.size(), nullptr));
  NOTE(hs_compress_stream(a, nullptr, 0, &size));
  NOTE(hs_compress_stream(a, bytes.data(), bytes.size() - 1, &size));
  NOTE(hs_expand_stream(nullptr, &made, bytes.data(), bytes.size()));
  NOTE(hs_expand_stream(o.block, &made, bytes.data(), bytes.size()));
  NOTE(hs_expand_stream(o.streaming, nullptr, bytes.data(), bytes.size()));
  NOTE(hs_expand_stream(o.streaming, &made, nullptr, bytes.size()));
  NOTE(hs_expand_stream(o.streaming, &made, bytes.data(), 1));
  NOTE(hs_reset_and_expand_stream(nullptr, bytes.data(), bytes.size(), nullptr, nullptr, nullptr));
  NOTE(hs_reset_and_expand_stream(a, nullptr, bytes.size(), nullptr, nullptr, nullptr));
  NOTE(hs_reset_and_expand_stream(a, bytes.data(), bytes.size(), nullptr, stop_scan, nullptr));
  NOTE(hs_reset_and_expand_stream(a, bytes.data(), 1, nullptr, nullptr, nullptr));
}

// What each call reports, as a stream is ended, replaced and stopped.
void stream_life(const Objects& o) {
  OpenStream a = open_stream(o.streaming);
  OpenStream b = open_stream(o.streaming);
  Hits hits;
  const auto heard = [&](hs_error_t code) {
    return std::to_string(code) + " " + std::exchange(hits, {}).text();
  };
  const auto write = [&](const OpenStream& stream, std::string_view piece) {
    return heard(
        hs_scan_stream(stream.get(), piece.data(), piece.size(), 0, o.scratch, Hits::keep, &hits));
  };
  NOTE(write(a, "xab"));
  NOTE(write(a, ""));
  NOTE(heard(hs_reset_stream(a.get(), 0, o.scratch, Hits::keep, &hits)));
  NOTE(write(a, "b"));
  NOTE(write(b, "xxxa"));
  const std::string bytes = compress(b.get());
  NOTE(heard(hs_reset_and_copy_stream(a.get(), b.get(), o.scratch, Hits::keep, &hits)));
  NOTE(write(a, "b"));
  NOTE(heard(hs_reset_and_expand_stream(a.get(), bytes.data(), bytes.size(), o.scratch, Hits::keep,
                                        &hits)));
  NOTE(write(a, "bb"));
  NOTE(hs_close_stream(a.release(), o.scratch, stop_scan, nullptr));
  NOTE(hs_scan_stream(b.get(), "b", 1, 0, o.scratch, stop_scan, nullptr));
  NOTE(write(b, "ab"));
  NOTE(write(b, ""));
  NOTE(heard(hs_reset_stream(b.get(), 0, o.scratch, Hits::keep, &hits)));
  NOTE(write(b, "ab"));
}

void scratch_in_use(const Objects& o) {
  const std::array<OpenStream, 2> owned{open_stream(o.streaming), open_stream(o.streaming)};
  hs_stream_t* a = owned[0].get();
  const std::string bytes = compress(a);
  auto inside = [&] {
    hs_scratch_t* scratch = o.scratch;
    hs_scratch_t* clone = nullptr;
    std::size_t size = 0;
    NOTE(hs_scan(o.block, kText, 2, 0, scratch, nullptr, nullptr));
    NOTE(hs_scan_vector(o.vectored, &kText, &kLength, 1, 0, scratch, nullptr, nullptr));
    NOTE(hs_scan_stream(a, kText, 2, 0, scratch, nullptr, nullptr));
    NOTE(hs_close_stream(a, scratch, stop_scan, nullptr));
    NOTE(hs_reset_stream(a, 0, scratch, stop_scan, nullptr));
    NOTE(hs_reset_stream(a, 0, scratch, nullptr, nullptr));
    NOTE(hs_reset_and_copy_stream(a, owned[1].get(), scratch, stop_scan, nullptr));
    NOTE(hs_reset_and_expand_stream(a, bytes.data(), bytes.size(), scratch, stop_scan, nullptr));
    NOTE(hs_alloc_scratch(o.block, &scratch));
    NOTE(hs_free_scratch(scratch));
    NOTE(hs_scratch_size(scratch, &size));
    NOTE(hs_clone_scratch(scratch, &clone));
    NOTE(scan_block(o.block, Scratch(clone).get(), "ab"));
  };
  NOTE(hs_scan(o.block, "abx", 3, 0, o.scratch, run_inside<decltype(inside)>, &inside));
  NOTE(scan_block(o.block, o.scratch, "ab"));
}

void* no_memory(std::size_t /*size*/) { return nullptr; }
void* odd_memory(std::size_t size) {
  auto* block = static_cast<char*>(std::malloc(size + 1));
  return block + 1;
}
void free_odd(void* memory) { std::free(static_cast<char*>(memory) - 1); }

void bad_allocator(const Objects& o, const std::string& name, hs_alloc_t allocate,
                   hs_free_t release) {
  const std::string bytes = serialize(o.block);
  hs_database_t* db = nullptr;
  hs_scratch_t* scratch = nullptr;
  char* text = nullptr;
  std::size_t size = 0;
  must(hs_set_allocator(allocate, release));
  note(name + " compile", try_compile({{"a"}}).code);
  note(name + " refusal", try_compile({{"a("}}).code);
  note(name + " serialize", hs_serialize_database(o.block, &text, &size));
  note(name + " deserialize", hs_deserialize_database(bytes.data(), bytes.size(), &db));
  note(name + " info", hs_database_info(o.block, &text));
  note(name + " serialized info", hs_serialized_database_info(bytes.data(), bytes.size(), &text));
  note(name + " scratch", hs_alloc_scratch(o.block, &scratch));
  note(name + " clone", hs_clone_scratch(o.scratch, &scratch));
  must(hs_set_allocator(nullptr, nullptr));
}

}  // namespace

void print_misuse() {
  const Objects objects;
  compile_arguments();
  compile_refusals();
  expression_info();
  databases(objects);
  scratches_and_blocks(objects);
  stream_arguments(objects);
  stream_life(objects);
  scratch_in_use(objects);
  bad_allocator(objects, "no memory:", no_memory, nullptr);
  bad_allocator(objects, "odd memory:", odd_memory, free_odd);
}

}  // namespace statelane::test
