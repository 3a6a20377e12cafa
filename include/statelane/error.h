// The exceptions that the library throws, besides std::bad_alloc.
#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>

#include "statelane/export.h"

namespace statelane {

class STATELANE_API Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// A pattern cannot be compiled. what() is the cause alone.
class STATELANE_API PatternError : public Error {
 public:
  enum class Kind {
    malformed,
    unsupported,  // well-formed, but it needs something that Statelane lacks
  };

  PatternError(const std::string& cause, std::size_t position, Kind kind = Kind::malformed,
               std::size_t index = 0)
      : Error(cause), position_(position), kind_(kind), index_(index) {}

  // The byte offset of the fault in the pattern's text.
  [[nodiscard]] std::size_t position() const noexcept { return position_; }
  [[nodiscard]] Kind kind() const noexcept { return kind_; }
  // The pattern's index in the list that was compiled.
  [[nodiscard]] std::size_t index() const noexcept { return index_; }

 private:
  std::size_t position_;
  Kind kind_;
  std::size_t index_;
};

// Stored bytes are truncated, altered, foreign, or from a later release.
class STATELANE_API FormatError : public Error {
 public:
  using Error::Error;
};

// A pattern reached a work limit, so some of its matches may be missing.
class STATELANE_API LimitError : public Error {
 public:
  LimitError(const std::string& cause, std::size_t index) : Error(cause), index_(index) {}

  // The pattern's index in its database.
  [[nodiscard]] std::size_t index() const noexcept { return index_; }

 private:
  std::size_t index_;
};

}  // namespace statelane
