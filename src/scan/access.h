// Lets the project's own code reach what the public classes wrap.
#pragma once

#include "scan/engine.h"
#include "statelane/scanner.h"

namespace statelane::scan {

struct Access {
  [[nodiscard]] static Image image(const Database& database) noexcept {
    return Image(database.bytes().data());
  }
  [[nodiscard]] static Engine& engine(Scanner& scanner) noexcept { return *scanner.engine_; }
  [[nodiscard]] static StreamState& state(Stream& stream) noexcept { return *stream.state_; }
  [[nodiscard]] static const Database& database(const Stream& stream) noexcept {
    return stream.database_;
  }
  [[nodiscard]] static std::shared_ptr<SharedPlan> shared_plan(const Database& database) noexcept;
  [[nodiscard]] static Scanner scanner(Database database, const Tuning& tuning);
};

}  // namespace statelane::scan
