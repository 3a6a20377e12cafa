// Follows `if`, `ifplugin`, `else` and `endif` as a stock SpamAssassin 4.0.1 would.
#pragma once

#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "rules/rule_list.h"

namespace statelane::rules::spamassassin {

// What conditions can ask about.
class Installation {
 public:
  Installation();

  void load_plugin(std::string_view name) { plugins_.emplace(name); }
  void enable_compat(std::string_view name) { compat_.emplace(name); }

  // Throws PatternError. The first plugin that it asks for in vain goes to `missing`.
  [[nodiscard]] bool holds(std::string_view condition, std::string& missing) const;

 private:
  [[nodiscard]] bool can(std::string_view function) const;

  std::set<std::string, std::less<>> plugins_;
  std::set<std::string, std::less<>> compat_;
};

// The open conditionals of one file.
class Conditionals {
 public:
  struct Level {
    Origin origin;
    bool holds = false;
    std::string missing_plugin;  // if that is why it does not hold
  };

  void open(Level level);
  // These two throw PatternError if none is open.
  void turn();
  void close();

  // The outermost level that does not hold; null if lines count.
  [[nodiscard]] const Level* obstacle() const noexcept {
    return holding_ == levels_.size() ? nullptr : &levels_[holding_];
  }
  [[nodiscard]] const std::vector<Level>& levels() const noexcept { return levels_; }

 private:
  std::vector<Level> levels_;
  std::size_t holding_ = 0;  // how many of the outer levels hold
};

}  // namespace statelane::rules::spamassassin
