#include "statelane/database.h"

#include <fmt/format.h>

#include "scan/access.h"
#include "scan/plan/shared_plan.h"
#include "support/files.h"

namespace statelane {
namespace scan {

// Owns the block, and the plan that the database's scanners share.
class Storage {
 public:
  explicit Storage(std::vector<u8> block) : block_(std::move(block)) {}

  [[nodiscard]] Bytes bytes() const noexcept { return block_; }
  [[nodiscard]] Image image() const noexcept { return Image(bytes().data()); }
  [[nodiscard]] const std::shared_ptr<SharedPlan>& plan() const noexcept { return plan_; }

 private:
  std::vector<u8> block_;
  std::shared_ptr<SharedPlan> plan_ = std::make_shared<SharedPlan>();
};

std::shared_ptr<SharedPlan> Access::shared_plan(const Database& database) noexcept {
  return database.storage_->plan();
}

}  // namespace scan

Database::Database(std::shared_ptr<const scan::Storage> storage) : storage_(std::move(storage)) {}

Database Database::compile(const std::vector<Pattern>& patterns, const CompileOptions& options) {
  return Database(std::make_shared<scan::Storage>(scan::compile_image(patterns, options)));
}

Database Database::load(const std::filesystem::path& path) {
  auto storage = std::make_shared<scan::Storage>(read_whole_file(path));
  try {
    scan::Image::check(storage->bytes());
  } catch (const FormatError& error) {
    throw FormatError(fmt::format("{}: {}", path.string(), error.what()));
  }
  return Database(std::move(storage));
}

Database Database::from_bytes(std::string_view bytes) {
  auto storage = std::make_shared<scan::Storage>(std::vector<u8>(bytes.begin(), bytes.end()));
  scan::Image::check(storage->bytes());
  return Database(std::move(storage));
}

void Database::save(const std::filesystem::path& path) const {
  replace_file(path, storage_->bytes());
}

std::string_view Database::bytes() const noexcept { return text_of(storage_->bytes()); }

std::size_t Database::size() const noexcept { return storage_->image().size(); }

Pattern Database::pattern(std::size_t index) const {
  if (index >= size()) throw Error(fmt::format("the database has no pattern {}", index));
  return storage_->image().pattern(static_cast<u32>(index));
}

bool Database::can_stream() const noexcept { return storage_->image().can_stream(); }

}  // namespace statelane
