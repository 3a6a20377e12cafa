#include "bench/contenders/hs_compile.h"

#include <fmt/core.h>
#include <xxhash.h>

#include <cstdlib>
#include <optional>

#include "bench/contenders/contender.h"
#include "bench/support/clock.h"
#include "bench/support/cpu.h"

namespace statelane::bench {
namespace {

// An entry is one line of this mark and a checksum, one of the seconds or kRefused, then the
// database or the reason.
constexpr std::string_view kCacheMark = "statelane-bench-cache 1";
constexpr std::string_view kRefused = "refused";

std::string hash_of(std::string_view bytes) {
  return fmt::format("{:016x}", XXH3_64bits(bytes.data(), bytes.size()));
}

std::string compile_entry(const HsLibrary& library, const HsSource& source) {
  hs_database_t* database = nullptr;
  const Stopwatch watch;
  try {
    database = source.compile(library);
  } catch (const Refusal& refusal) {
    return fmt::format("{}\n{}", kRefused, refusal.what());
  }
  const double seconds = watch.seconds();
  char* bytes = nullptr;
  std::size_t size = 0;
  check_hs(library.serialize_database(database, &bytes, &size), "hs_serialize_database");
  std::string entry = fmt::format("{}\n{}", seconds, std::string_view(bytes, size));
  std::free(bytes);
  library.free_database(database);
  return entry;
}

std::string heading_of(std::string_view entry) {
  return fmt::format("{} {}\n", kCacheMark, hash_of(entry));
}

// A damaged entry counts as none.
std::optional<std::string> read_entry(const Path& path) {
  if (!std::filesystem::exists(path)) return std::nullopt;
  const std::string file = read_file(path);
  std::string entry = file.substr(file.find('\n') + 1);
  if (!file.starts_with(heading_of(entry))) return std::nullopt;
  return entry;
}

}  // namespace

HsSource::HsSource(const Job& job) : mode_(job.write_size == 0 ? HS_MODE_BLOCK : HS_MODE_STREAM) {
  for (const Pattern& pattern : job.patterns) {
    texts_.push_back(pattern.text.c_str());
    ids_.push_back(pattern.id.value());
    flags_.push_back((has(pattern.flags, Flags::caseless) ? HS_FLAG_CASELESS : 0) |
                     (has(pattern.flags, Flags::dot_all) ? HS_FLAG_DOTALL : 0) |
                     (has(pattern.flags, Flags::multi_line) ? HS_FLAG_MULTILINE : 0) |
                     (job.first_only ? HS_FLAG_SINGLEMATCH : 0));
  }
}

hs_database_t* HsSource::compile(const HsLibrary& library) const {
  hs_database_t* database = nullptr;
  hs_compile_error_t* error = nullptr;
  if (library.compile_multi(texts_.data(), flags_.data(), ids_.data(), texts_.size(), mode_,
                            nullptr, &database, &error) == HS_SUCCESS) {
    return database;
  }
  const std::string reason = fmt::format("pattern {}: {}", error->expression, error->message);
  library.free_compile_error(error);
  throw Refusal(reason);
}

std::string HsSource::description() const {
  std::string text = fmt::format("{}\n", mode_);
  for (std::size_t i = 0; i < texts_.size(); ++i) {
    text += fmt::format("{} {} {}\n", ids_[i], flags_[i], texts_[i]);
  }
  return text;
}

StoredDatabase compile_cached(const HsLibrary& library, const HsSource& source, const Path& cache) {
  const Path path = cache / hash_of(library.version() + cpu_name() + source.description());
  std::optional<std::string> entry = read_entry(path);
  if (!entry) {
    entry = compile_entry(library, source);
    write_file(path, heading_of(*entry) + *entry);
  }
  std::string body = entry->substr(entry->find('\n') + 1);
  if (entry->starts_with(kRefused)) throw Refusal(body);
  return {std::stod(*entry), std::move(body)};
}

}  // namespace statelane::bench
