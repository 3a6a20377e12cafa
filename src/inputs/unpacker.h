// Takes one input apart, depth first, into the pieces that rules are run on.
#pragma once

#include <deque>

#include "inputs/detection.h"
#include "inputs/expansion.h"
#include "inputs/input.h"

namespace statelane::inputs {

// How deep containers may nest. A .tar.gz counts as two.
inline constexpr std::size_t kNestingLimit = 16;

struct Piece {
  enum class Kind {
    none,     // only troubles or notes
    text,     // for patterns: decoded, and no container
    file,     // the own bytes of the input, of an archive's member or of a message's part
    message,  // one mail message
    capture,
  };

  Kind kind = Kind::none;
  Location location;
  // This is set for a text. Its reader has to be destroyed before the next piece is asked for.
  Input input;
  std::shared_ptr<const PacketMap> packets;
  // This is set for the other kinds. Only that of a capture may not be lasting; see Content.
  std::shared_ptr<Content> content;
  std::vector<std::string> containers;  // the formats around it, outermost first
  std::vector<std::string> troubles;
  std::vector<std::string> notes;
  Growth growth;  // of a text
};

// The kinds of piece that some rule is run on.
struct Wanted {
  bool texts = false;
  bool files = false;
  bool messages = false;
  bool captures = false;
};

struct UnpackOptions {
  Wanted wanted;
  Format format = Format::automatic;           // with any other, no container is opened
  const ContainerFormat* container = nullptr;  // of the input itself, in place of detection
  u64 expansion = Expansion::kRatio;
  bool only_sequences = false;  // all but archives and compressed files are FASTA or FASTQ
  bool both_strands = false;
  bool previews = false;   // of streams that are still open; see Growth
  u64 circle_overlap = 0;  // if it is not 0, sequences are circles; see sequence/circles.h
};

class Unpacker {
 public:
  Unpacker(std::shared_ptr<Content> content, std::string path, const UnpackOptions& options);
  Unpacker(const Unpacker&) = delete;
  Unpacker& operator=(const Unpacker&) = delete;
  ~Unpacker() { close(); }

  // It throws no Error: whatever goes wrong is listed among the troubles of some piece.
  [[nodiscard]] std::optional<Piece> next();
  // The bytes of the input that its container has read.
  [[nodiscard]] u64 consumed() const noexcept { return expansion_.consumed(); }

 private:
  using Role = ContainerFormat::Role;

  // What content inherits from the containers around it.
  struct Setting {
    Location location;
    std::string name;  // of the file
    Wanted wanted;
    std::vector<std::string> containers;
  };

  struct Level {
    std::unique_ptr<Container> container;
    Setting setting;
    Role role = Role::archive;
  };

  // A text whose reader may find a container. That is opened once the text has been read.
  struct Watched {
    LateContainer late;
    Setting setting;
    Location around;
  };

  [[nodiscard]] Detection detect(Content& content, const Wanted& wanted) const;
  void start();
  void advance();
  void visit(Member member, Setting setting, Role role);
  // `around` is what the members' locations are added to.
  void visit_file(const std::shared_ptr<Content>& content, const Setting& setting,
                  const Location& around, const Detection& detection);
  void visit_text(std::shared_ptr<Content> content, const Setting& setting, const Location& around,
                  bool is_final);
  void visit_late_container();
  void visit_message(const std::shared_ptr<Content>& content, const Setting& setting);
  // The container starts `skipped` bytes into the content.
  void enter(const std::shared_ptr<Content>& content, Setting setting,
             const ContainerFormat& format, u64 skipped = 0);
  Piece& add(Piece::Kind kind, const Setting& setting, std::shared_ptr<Content> content = {});
  Input& add_text(Content& content, const Setting& setting);
  void keep(Content& content, const Setting& setting);
  void close() noexcept;

  UnpackOptions options_;
  std::shared_ptr<Content> root_;  // until it is visited
  std::string path_;
  Expansion expansion_;
  std::vector<Level> levels_;
  std::unique_ptr<Watched> watched_;
  std::deque<Piece> ready_;
};

}  // namespace statelane::inputs
