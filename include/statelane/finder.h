// Finds the matches that PCRE2 would, with their groups, for every pattern of a database at once.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>

#include "statelane/database.h"
#include "statelane/export.h"
#include "statelane/match.h"

namespace statelane {

namespace scan {
class Collector;
}

// The part of the block that a group captured.
struct Group {
  std::uint64_t start = 0;
  std::uint64_t end = 0;
  std::string_view text;
};

// A Finder's match. It is valid only during the callback; the views that it gives are the block's.
class STATELANE_API Found {
 public:
  Found(const Found&) = delete;
  Found& operator=(const Found&) = delete;

  [[nodiscard]] std::uint32_t id() const noexcept { return id_; }
  // The pattern's index in its database.
  [[nodiscard]] std::size_t index() const noexcept { return index_; }
  [[nodiscard]] std::uint64_t start() const noexcept { return whole_.start; }
  [[nodiscard]] std::uint64_t end() const noexcept { return whole_.end; }
  [[nodiscard]] std::string_view text() const noexcept { return whole_.text; }
  // The errors in the match of a pattern with a distance; else 0.
  [[nodiscard]] std::uint32_t distance() const noexcept { return distance_; }

  // The pattern's highest group number.
  [[nodiscard]] std::size_t groups() const noexcept { return groups_; }
  // Nothing if the group took no part in the match, or the pattern has none such. Number 0 is the
  // whole match. Of several groups with one name, it gives the first that took part.
  [[nodiscard]] std::optional<Group> group(std::size_t number) const noexcept;
  [[nodiscard]] std::optional<Group> group(std::string_view name) const;

 private:
  friend class scan::Collector;
  Found(scan::Collector& collector, std::uint32_t id, std::uint32_t index, Group whole,
        std::size_t groups, std::uint32_t distance = 0)
      : collector_(&collector),
        id_(id),
        index_(index),
        whole_(whole),
        groups_(groups),
        distance_(distance) {}

  scan::Collector* collector_;
  std::uint32_t id_;
  std::uint32_t index_;
  Group whole_;
  std::size_t groups_;
  std::uint32_t distance_;
};

namespace detail {

// Where a Finder's matches go.
struct FoundSink {
  Next (*function)(const Found& found, void* context) = nullptr;
  void* context = nullptr;
};

}  // namespace detail

// One for each thread. Keep it between blocks: making one may compile the patterns again.
//
// Each pattern's matches are leftmost, do not overlap, and are greedy or lazy as written. They come
// by ascending start, then by the pattern's index. A callback takes a `const Found&` and returns
// Next, or nothing. It may throw, but may not use the same finder.
//
// Of overlapping matches of a pattern with a distance, it gives the best. They have no groups.
class STATELANE_API Finder {
 public:
  explicit Finder(Database database);
  Finder(Finder&& other) noexcept;
  Finder& operator=(Finder&& other) noexcept;
  ~Finder();

  // Returns Next::stop if the callback stopped it. Throws LimitError, after all other matches, if a
  // pattern reached its work limit.
  template <std::invocable<const Found&> Callback>
  Next find(std::string_view block, Callback&& on_match) {
    auto call = [&](const Found& found) { return detail::call(on_match, found); };
    const auto forward = [](const Found& found, void* context) {
      return (*static_cast<decltype(call)*>(context))(found);
    };
    return find_in(block, {forward, &call});
  }

  [[nodiscard]] const Database& database() const noexcept { return database_; }

 private:
  class Parts;

  Next find_in(std::string_view block, detail::FoundSink sink);

  Database database_;
  std::unique_ptr<Parts> parts_;
};

}  // namespace statelane
