#include <exception>
#include <fstream>
#include <iterator>

#include "transcript.h"

namespace statelane::test {
namespace {

std::string block_matches(const Db& db, const std::string& input) {
  return scan_block(db.get(), scratch_for(db.get()).get(), input);
}

void print_faults() {
  const Rule negation{"!1", HS_FLAG_COMBINATION, 9};
  note("negation on a short input", block_matches(compile({{"abcdef", 0, 1}, negation}), "xy"));

  const Db bounded =
      compile({{"abc", 0, 1, {.flags = HS_EXT_FLAG_MAX_OFFSET, .max_offset = 5}}, negation},
              HS_MODE_STREAM);
  note("negation at a close, past max_offset",
       scan_stream(bounded.get(), scratch_for(bounded.get()).get(), {"xxxxxxxx", "xxxx"}));

  const Db single = compile({{"a", HS_FLAG_SINGLEMATCH, 1},
                             {"b", HS_FLAG_SINGLEMATCH, 2},
                             {"1&2", HS_FLAG_COMBINATION, 9}});
  note("combination of single-match patterns", block_matches(single, "abab"));

  const Db literals =
      compile({{"xt=" + std::string(34, 'D'), HS_FLAG_CASELESS, 1}, {"789", HS_FLAG_CASELESS, 2}},
              HS_MODE_BLOCK, Syntax::literal);
  const std::string input = " XT=" + std::string(34, 'd') + " ";
  Hits hits;
  const hs_error_t code = hs_scan(literals.get(), input.data(), input.size(), 0,
                                  scratch_for(literals.get()).get(), Hits::keep, &hits);
  note("long caseless literal beside a short one", code == HS_SUCCESS ? hits.text() : "an error");
}

// Saves a database in both forms: serialized, and as it lies in memory.
void save_database() {
  const Db db = compile({{"ab+c"}});
  std::size_t size = 0;
  must(hs_database_size(db.get(), &size));
  std::ofstream("serialized") << serialize(db.get());
  std::ofstream("in-memory").write(reinterpret_cast<const char*>(db.get()), size);
}

std::string read_file(const char* name) {
  std::ifstream file(name);
  return {std::istreambuf_iterator<char>(file), {}};
}

void load_database() {
  const std::string serialized = read_file("serialized");
  hs_database_t* db = nullptr;
  note("serialized", hs_deserialize_database(serialized.data(), serialized.size(), &db));
  hs_free_database(db);
  const std::string in_memory = read_file("in-memory");
  hs_scratch_t* scratch = nullptr;
  note("in memory",
       hs_alloc_scratch(reinterpret_cast<const hs_database_t*>(in_memory.data()), &scratch));
  hs_free_scratch(scratch);
}

}  // namespace
}  // namespace statelane::test

int main(int argc, char** argv) try {
  const std::string_view part = argc > 1 ? argv[1] : "";
  std::puts(hs_version());
  if (part == "Misuse") statelane::test::print_misuse();
  if (part == "Random") statelane::test::print_random();
  if (part == "Faults") statelane::test::print_faults();
  if (part == "Save") statelane::test::save_database();
  if (part == "Load") statelane::test::load_database();
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
