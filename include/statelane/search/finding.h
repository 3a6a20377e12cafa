// What a search finds. Every output format, and Result, is a function of a Finding.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>

#include "statelane/export.h"
#include "statelane/match.h"

namespace statelane {

namespace inputs {
struct Location;
}

// It owns nothing: all that it points to lasts only as long as the call that is given it. A member
// that does not apply is 0 or empty.
struct Finding {
  enum class Kind : std::uint8_t {
    match,      // of a pattern; that of a combination has no start and no text
    end,        // an offset where a match ends, with SearchOptions::all_ends
    condition,  // a conditional rule holds
    summary,    // about a message as a whole, such as its total score; it has no rule
    input,      // the input has a match, with SearchGoal::inputs; it has no rule
  };

  // An input, and where within it the content lies that was searched.
  class STATELANE_API Place {
   public:
    Place(const std::string& path, const inputs::Location& location) noexcept
        : path_(&path), location_(&location) {}

    [[nodiscard]] const std::string& path() const noexcept { return *path_; }
    // An archive's member, or other decoded content.
    [[nodiscard]] const std::string& part() const noexcept;
    [[nodiscard]] std::uint64_t message() const noexcept;  // of a mailbox, from 1
    [[nodiscard]] std::uint64_t packet() const noexcept;   // of a capture, from 1
    [[nodiscard]] std::string time() const;                // of the packet, in ISO 8601
    [[nodiscard]] const std::string& source() const noexcept;
    [[nodiscard]] const std::string& destination() const noexcept;
    [[nodiscard]] const std::string& record() const noexcept;  // of FASTA or FASTQ
    [[nodiscard]] char strand() const noexcept;                // of the record: '+' or '-'
    // All of it for people to read, as "a.mbox[message 3, part 2]".
    [[nodiscard]] std::string text() const;

   private:
    const std::string* path_;
    const inputs::Location* location_;
  };

  struct Group {
    bool matched = false;
    std::uint64_t start = 0;
    std::uint64_t end = 0;
    std::string_view text;
    std::string_view name;
  };

  // A key that a rule format adds, such as Snort's priority.
  struct Field {
    std::string_view name;
    std::variant<std::string_view, double> value;
  };

  // This many bytes after the text of a match may be read, so that it can be copied in whole words.
  static constexpr std::size_t kPadding = 32;

  Kind kind = Kind::match;
  std::uint32_t rule = 0;  // see Rules::name()
  const Place* place = nullptr;
  // In a sequence they count bases of the strand that is written, whichever strand matched.
  std::optional<std::uint64_t> start;
  std::optional<std::uint64_t> end;
  std::uint64_t line = 0;
  std::uint64_t column = 0;
  std::string_view text;                  // that matched, or that describes a conditional rule
  std::optional<std::uint32_t> distance;  // the errors in the match of a pattern that allows some
  std::span<const Group> groups;          // from group 1, with SearchOptions::groups
  std::span<const Field> fields;
  std::string_view alert;  // Snort's one-line alert, with SearchOptions::alerts

  [[nodiscard]] bool has_rule() const noexcept {
    return kind != Kind::summary && kind != Kind::input;
  }
};

// Receives the findings of a search. Formatting them can cost more than finding them, so it has two
// steps: the searching threads fill buffers side by side, and the buffers are flushed in order.
class SearchOutput {
 public:
  // One thread uses a buffer at a time.
  class Buffer {
   public:
    virtual ~Buffer() = default;

    // All findings up to the next begin() have this place.
    virtual void begin(const Finding::Place& place) = 0;
    virtual void add(std::span<const Finding> findings) = 0;
    // Passes on what was added, and forgets it.
    virtual Next flush() = 0;
  };

  virtual ~SearchOutput() = default;

  // Any thread may call it at any time.
  [[nodiscard]] virtual std::unique_ptr<Buffer> buffer() = 0;

  // Calls of these, and of Buffer::flush(), come one at a time and in the order of the inputs.
  // An input was not read whole, or a limit may have hidden a match.
  virtual void trouble(const std::string& message) = 0;
  virtual void warning(const std::string& message) = 0;
  // This many more bytes of the inputs are done.
  virtual void advance(std::uint64_t /*bytes*/) {}
};

}  // namespace statelane
