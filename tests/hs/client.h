// A thin C++ client of the C interface. It works with either library, and either's headers.
#pragma once

#include <hs.h>

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

namespace statelane::test {

struct Free {
  void operator()(hs_database_t* db) const { hs_free_database(db); }
  void operator()(hs_scratch_t* scratch) const { hs_free_scratch(scratch); }
  void operator()(hs_stream_t* stream) const { hs_close_stream(stream, nullptr, nullptr, nullptr); }
};
using Db = std::unique_ptr<hs_database_t, Free>;
using Scratch = std::unique_ptr<hs_scratch_t, Free>;
using OpenStream = std::unique_ptr<hs_stream_t, Free>;

inline constexpr unsigned kStreamWithStarts = HS_MODE_STREAM | HS_MODE_SOM_HORIZON_LARGE;

inline void must(hs_error_t code) {
  if (code != HS_SUCCESS) throw std::runtime_error("a call returned " + std::to_string(code));
}

struct Rule {
  std::string text;
  unsigned flags = 0;
  unsigned id = 0;
  hs_expr_ext_t ext{};
};

struct Compiled {
  hs_error_t code = HS_SUCCESS;
  Db db;
  int expression = 0;
  std::string message;
};

enum class Syntax { regex, literal };

inline Compiled try_compile(const std::vector<Rule>& rules, unsigned mode = HS_MODE_BLOCK,
                            Syntax syntax = Syntax::regex) {
  std::vector<const char*> texts;
  std::vector<std::size_t> lengths;
  std::vector<unsigned> flags;
  std::vector<unsigned> ids;
  std::vector<const hs_expr_ext_t*> ext;
  for (const Rule& rule : rules) {
    texts.push_back(rule.text.c_str());
    lengths.push_back(rule.text.size());
    flags.push_back(rule.flags);
    ids.push_back(rule.id);
    ext.push_back(rule.ext.flags != 0 ? &rule.ext : nullptr);
  }
  hs_database_t* db = nullptr;
  hs_compile_error_t* error = nullptr;
  const hs_error_t code =
      syntax == Syntax::literal
          ? hs_compile_lit_multi(texts.data(), flags.data(), ids.data(), lengths.data(),
                                 rules.size(), mode, nullptr, &db, &error)
          : hs_compile_ext_multi(texts.data(), flags.data(), ids.data(), ext.data(), rules.size(),
                                 mode, nullptr, &db, &error);
  if (code == HS_SUCCESS) return {code, Db(db)};
  Compiled failure{code, Db(db), error->expression, error->message};
  hs_free_compile_error(error);
  return failure;
}

inline Db compile(const std::vector<Rule>& rules, unsigned mode = HS_MODE_BLOCK,
                  Syntax syntax = Syntax::regex) {
  Compiled compiled = try_compile(rules, mode, syntax);
  if (compiled.code != HS_SUCCESS) throw std::runtime_error(compiled.message);
  return std::move(compiled.db);
}

inline Scratch scratch_for(const hs_database_t* db) {
  hs_scratch_t* scratch = nullptr;
  must(hs_alloc_scratch(db, &scratch));
  return Scratch(scratch);
}

inline OpenStream open_stream(const hs_database_t* db) {
  hs_stream_t* stream = nullptr;
  must(hs_open_stream(db, 0, &stream));
  return OpenStream(stream);
}

inline std::string serialize(const hs_database_t* db) {
  char* bytes = nullptr;
  std::size_t length = 0;
  must(hs_serialize_database(db, &bytes, &length));
  std::string copy(bytes, length);
  std::free(bytes);
  return copy;
}

inline std::string compress(const hs_stream_t* stream) {
  std::size_t size = 0;
  hs_compress_stream(stream, nullptr, 0, &size);
  std::string bytes(size, '\0');
  must(hs_compress_stream(stream, bytes.data(), size, &size));
  return bytes;
}

// Pass `keep` and the address of one of these to a scan.
struct Hits {
  std::vector<std::tuple<unsigned long long, unsigned, unsigned long long>> all;  // end, id, start

  static int keep(unsigned id, unsigned long long from, unsigned long long to, unsigned /*flags*/,
                  void* hits) {
    static_cast<Hits*>(hits)->all.emplace_back(to, id, from);
    return 0;
  }

  // "id:start-end ...", by end and then id.
  [[nodiscard]] std::string text() const {
    auto sorted = all;
    std::sort(sorted.begin(), sorted.end());
    std::string line;
    for (const auto& [end, id, start] : sorted) {
      if (!line.empty()) line += ' ';
      line += std::to_string(id) + ':' + std::to_string(start) + '-' + std::to_string(end);
    }
    return line;
  }
};

inline int stop_scan(unsigned /*id*/, unsigned long long /*from*/, unsigned long long /*to*/,
                     unsigned /*flags*/, void* /*context*/) {
  return 1;
}

// A callback that runs the function at `context`.
template <class Function>
int run_inside(unsigned /*id*/, unsigned long long /*from*/, unsigned long long /*to*/,
               unsigned /*flags*/, void* context) {
  (*static_cast<Function*>(context))();
  return 0;
}

using Pieces = std::vector<std::string>;

inline std::string scan_block(const hs_database_t* db, hs_scratch_t* scratch,
                              const std::string& input) {
  Hits hits;
  must(hs_scan(db, input.data(), input.size(), 0, scratch, Hits::keep, &hits));
  return hits.text();
}

inline std::string scan_vector(const hs_database_t* db, hs_scratch_t* scratch,
                               const Pieces& pieces) {
  std::vector<const char*> data;
  std::vector<unsigned> lengths;
  for (const std::string& piece : pieces) {
    data.push_back(piece.data());
    lengths.push_back(piece.size());
  }
  Hits hits;
  must(hs_scan_vector(db, data.data(), lengths.data(), pieces.size(), 0, scratch, Hits::keep,
                      &hits));
  return hits.text();
}

// Between writes the stream is left alone, copied and compressed, in turn.
inline std::string scan_stream(const hs_database_t* db, hs_scratch_t* scratch,
                               const Pieces& pieces) {
  Hits hits;
  OpenStream stream = open_stream(db);
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    must(hs_scan_stream(stream.get(), pieces[i].data(), pieces[i].size(), 0, scratch, Hits::keep,
                        &hits));
    hs_stream_t* next = nullptr;
    if (i % 3 == 1) must(hs_copy_stream(&next, stream.get()));
    if (i % 3 == 2) {
      const std::string bytes = compress(stream.get());
      must(hs_expand_stream(db, &next, bytes.data(), bytes.size()));
    }
    if (next != nullptr) stream.reset(next);
  }
  must(hs_close_stream(stream.release(), scratch, Hits::keep, &hits));
  return hits.text();
}

}  // namespace statelane::test
