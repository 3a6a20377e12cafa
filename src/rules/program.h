// What a format of conditional rules gives: a way to read its files, and to judge inputs by them.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "inputs/location.h"
#include "inputs/reader.h"
#include "rules/rule_list.h"
#include "scan/decide/excerpt.h"

namespace statelane::rules {

class Conditions;

// What the rules of a format are conditions over.
enum class Scope {
  file,     // any input's own bytes; and each archive member and attachment within it
  message,  // a mail message
  capture,  // a pcap or pcapng file
};

struct Evidence {
  Bytes bytes;                       // of a file or a message: all of it
  inputs::Reader* reader = nullptr;  // of a capture: at its start
  // The formats of the containers around it, outermost first: "zip", "tar", "gzip", "mail"...
  std::span<const std::string> containers;
};

// One more key of the JSON output.
struct Field {
  std::string_view name;
  std::variant<std::string_view, double> value;
};

// A rule holds. The views need last only as long as the call that is given them.
struct Verdict {
  u32 rule = 0;
  // Within the evidence: the packet and its endpoints, or the part that `span` counts in. The
  // file, the archive member and the message's number are added by the caller.
  inputs::Location location;
  std::optional<scan::Span> span;  // only where it has a meaning
  std::string_view text;           // what follows the rule's name on a line of text
  std::span<const Field> fields;
  std::string_view alert;  // Snort's one-line alert, without a newline, if wants_alerts()
};

// All text may hold any bytes; it is escaped later. A call may throw, to end the search.
class Verdicts {
 public:
  virtual ~Verdicts() = default;

  virtual void add(const Verdict& verdict) = 0;
  // A line about the evidence as a whole, such as a message's total score. It is no match.
  virtual void conclude(std::string_view text, std::span<const Field> fields) = 0;
  // The evidence was not read whole, or a limit may have hidden a match. It is the cause alone.
  virtual void trouble(std::string_view cause) = 0;
  virtual void warning(std::string_view cause) = 0;
  // The input has paused, so what was added should be shown now.
  virtual void flush() = 0;

  // Whether nothing more is wanted of this evidence.
  [[nodiscard]] virtual bool done() const = 0;
  [[nodiscard]] virtual bool wants_alerts() const = 0;
};

// One thread's state. It is kept from one piece of evidence to the next, and the verdicts on each
// may depend on nothing else.
class Judge {
 public:
  virtual ~Judge() = default;

  virtual void judge(const Evidence& evidence, Verdicts& verdicts) = 0;
};

// A pattern that has a match in some buffer whenever a rule holds. It may match at other times too.
struct Prefilter {
  std::string pattern;             // over bytes, with its flags written in it
  std::string buffer = "payload";  // its name, for people

  // For a rule that may hold whatever the bytes are.
  [[nodiscard]] static Prefilter any_byte() { return {"(?s).", "any"}; }
};

// The usable rules of all files of one format. Immutable, and shared by threads.
class Program {
 public:
  virtual ~Program() = default;

  // Rules count from 0. Several may have one name.
  [[nodiscard]] virtual u32 size() const = 0;
  [[nodiscard]] virtual std::string_view name(u32 rule) const = 0;
  [[nodiscard]] virtual const Conditions& conditions() const = 0;
  // All of them, if kinds of text that share no pattern have their own.
  [[nodiscard]] virtual std::vector<const Conditions*> sections() const { return {&conditions()}; }
  // For `explain`: how the rule is run, in a line.
  [[nodiscard]] virtual std::string explain(u32 rule) const = 0;
  // Each would do by itself. The most selective is first, and the last is Prefilter::any_byte().
  // There are none if the format does not work them out.
  [[nodiscard]] virtual std::vector<Prefilter> prefilters(u32 /*rule*/) const { return {}; }
  // The program outlives it.
  [[nodiscard]] virtual std::unique_ptr<Judge> judge() const = 0;
};

using Variables = std::map<std::string, std::string, std::less<>>;

struct ProgramFormat {
  std::string_view name;      // for --rules-format
  std::string_view title;     // for people, as "Snort"
  std::string_view suffixes;  // of its files in a folder, as ".ndb .ldb"
  Scope scope = Scope::file;
  // Whether a file with this text is one of its own. No list of plain patterns may be taken.
  bool (*detect)(std::string_view text) = nullptr;
  // Reads the sources, which are in the order given, a folder's by name. Their text is the file's
  // own bytes, without a byte-order mark and decoded from UTF-16; see lines.h. A malformed rule
  // goes to RuleList::complain(), and one that needs what we lack to RuleList::leave_out(). The
  // list does not outlive the call. The result is never null. Each variable that counts goes to
  // RuleList::used_variables. Throws Error for a bad one.
  std::unique_ptr<Program> (*load)(std::span<const u32> sources, const Variables& variables,
                                   RuleList& list) = nullptr;
  // A weaker test than `detect`, for a file that has one of the suffixes. It may be null.
  bool (*detect_named)(std::string_view stem, std::string_view text) = nullptr;
};

}  // namespace statelane::rules
