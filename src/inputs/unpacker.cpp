#include "inputs/unpacker.h"

#include <fmt/core.h>

#include <array>
#include <utility>

#include "inputs/appended_zip.h"
#include "inputs/encoding.h"
#include "inputs/limited_reader.h"
#include "inputs/mail_containers.h"
#include "inputs/metadata.h"
#include "inputs/sequence/circles.h"
#include "inputs/sequence/records.h"
#include "inputs/sequence/strands.h"
#include "statelane/error.h"

namespace statelane::inputs {
namespace {

using Kind = Piece::Kind;

// The name that a compressed file would be unpacked to, or the name of its format if it has none.
std::string unpacked_name(std::string_view path, std::string_view format) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 10> kSuffixes{
      {{".gz", ""},
       {".bz2", ""},
       {".xz", ""},
       {".zst", ""},
       {".lz4", ""},
       {".lzma", ""},
       {".tgz", ".tar"},
       {".tbz2", ".tar"},
       {".txz", ".tar"},
       {".tzst", ".tar"}}};
  const std::string_view name = path.substr(path.rfind('/') + 1);
  for (const auto& [packed, unpacked] : kSuffixes) {
    if (name.size() > packed.size() && name.ends_with(packed)) {
      return std::string(name.substr(0, name.size() - packed.size())).append(unpacked);
    }
  }
  return std::string(format);
}

// What may be found among the members of a container.
Wanted wanted_within(ContainerFormat::Role role, const Wanted& wanted) noexcept {
  using Role = ContainerFormat::Role;
  if (role == Role::mail) return {wanted.texts, wanted.files, wanted.messages};
  const bool holds_files =
      role == Role::compression || role == Role::archive || role == Role::document;
  return holds_files ? wanted : Wanted{.texts = wanted.texts};
}

bool may_expand(ContainerFormat::Role role) noexcept {
  using Role = ContainerFormat::Role;
  return role != Role::mail && role != Role::capture && role != Role::records;
}

bool wants_any(const Wanted& wanted) noexcept {
  return wanted.texts || wanted.files || wanted.messages || wanted.captures;
}

}  // namespace

Unpacker::Unpacker(std::shared_ptr<Content> content, std::string path, const UnpackOptions& options)
    : options_(options),
      root_(std::move(content)),
      path_(std::move(path)),
      expansion_(options.expansion) {}

std::optional<Piece> Unpacker::next() {
  if (root_) start();
  while (ready_.empty() && (watched_ || !levels_.empty())) {
    if (watched_) {
      visit_late_container();
    } else {
      advance();
    }
  }
  if (ready_.empty()) return std::nullopt;
  Piece piece = std::move(ready_.front());
  ready_.pop_front();
  return piece;
}

Detection Unpacker::detect(Content& content, const Wanted& wanted) const {
  // Only patterns can make use of a pipe's first bytes before more have come.
  const bool may_be_provisional =
      wanted.texts && !wanted.files && !wanted.messages && !options_.only_sequences;
  const Detection detection = detect_container(content, may_be_provisional);
  const bool holds_files =
      detection.format != nullptr &&
      (detection.format->role == Role::archive || detection.format->role == Role::compression);
  return options_.only_sequences && !holds_files ? Detection{&container_format("fasta")}
                                                 : detection;
}

void Unpacker::start() {
  const std::shared_ptr<Content> content = std::move(root_);
  const Setting setting{.name = path_, .wanted = options_.wanted};
  const bool detects = options_.container == nullptr && options_.format == Format::automatic;
  visit_file(content, setting, {},
             detects ? detect(*content, setting.wanted) : Detection{options_.container});
}

void Unpacker::advance() {
  // These are copies, since visiting a member may add a level and so move this one.
  const Setting setting = levels_.back().setting;
  const Role role = levels_.back().role;
  std::optional<Member> member;
  try {
    if (!expansion_.exceeded()) member = levels_.back().container->next();
    if (member && may_expand(role)) expansion_.meter(*member);
  } catch (const Error& error) {
    member.reset();
    add(Kind::none, setting).troubles.emplace_back(error.what());
  }
  if (member) return visit(std::move(*member), setting, role);
  levels_.pop_back();
  // The limit is reported here too, since the member that reached it may not have been read.
  if (levels_.empty() && expansion_.exceeded()) {
    add(Kind::none, {}).troubles.push_back(expansion_.message());
  }
}

void Unpacker::visit(Member member, Setting setting, Role role) {
  const Location outside = setting.location;
  const bool is_unnamed = role == Role::compression && member.location.part.empty();
  if (is_unnamed) {
    member.location.part = unpacked_name(setting.name, setting.containers.back());
  }
  setting.name = member.location.part;
  setting.location.enter(member.location);
  if (!member.troubles.empty() || !member.notes.empty()) {
    Piece& piece = add(Kind::none, setting);
    piece.troubles = std::move(member.troubles);
    piece.notes = std::move(member.notes);
  }
  if (!member.reader || (member.growth.is_preview && !options_.previews)) return;
  if (member.is_metadata && (!setting.wanted.texts || options_.only_sequences)) return;
  if (member.is_metadata || (role != Role::mail && !member.is_file)) {
    Piece& piece = add(Kind::text, setting);
    piece.input.reader = std::move(member.reader);
    piece.packets = std::move(member.packets);
    piece.growth = member.growth;
    return;
  }
  const auto content = std::make_shared<Content>(std::move(member.reader));
  if (role == Role::mail) return visit_message(content, setting);
  const Detection detection = detect(*content, setting.wanted);
  if (member.was_scanned && detection.format == nullptr) setting.wanted.texts = false;
  // The members of a .tar.gz are named as those of a .tar are.
  visit_file(content, setting, is_unnamed ? outside : setting.location, detection);
  if (detection.format == nullptr && !ready_.empty() &&
      ready_.back().location.part == setting.location.part) {
    ready_.back().packets = std::move(member.packets);
  }
}

void Unpacker::visit_file(const std::shared_ptr<Content>& content, const Setting& setting,
                          const Location& around, const Detection& detection) {
  const ContainerFormat* format = detection.format;
  const Wanted& wanted = setting.wanted;
  const bool is_capture = wanted.captures && format != nullptr && format->role == Role::capture;
  // If all the rules are for mail, any file that starts like a header is meant as a message.
  const bool is_bare_message =
      format == nullptr && wanted.messages &&
      ((!wanted.texts && levels_.empty() && starts_like_header(content->head())) ||
       (options_.format == Format::automatic && is_memo(content->head())));
  if (wanted.files || (is_capture && wanted.texts) || is_bare_message) keep(*content, setting);
  if (wanted.files) add(Kind::file, setting, content);
  if (is_capture) add(Kind::capture, setting, content);
  if (is_bare_message) add(Kind::message, setting, content);
  if (format == nullptr) return visit_text(content, setting, around, detection.is_final);
  if (format->role == Role::document && wanted.texts) {
    keep(*content, setting);
    add_text(*content, setting).range.reset();  // with a range, it would pass for a plain file
  }
  enter(content, {around, setting.name, wanted_within(format->role, wanted), setting.containers},
        *format);
}

void Unpacker::visit_text(std::shared_ptr<Content> content, const Setting& setting,
                          const Location& around, bool is_final) {
  const Wanted& wanted = setting.wanted;
  // If no pattern reads it, nothing else would report that it could not be read.
  if (!wanted.texts && content->failed()) keep(*content, setting);
  // A zip after text in UTF-16 is not looked for, since its offset would not be one of that text.
  const std::optional<Encoding> encoding = marked_encoding(content->head());
  const bool looks_for_zip =
      options_.format == Format::automatic && (!encoding || encoding->unit == 1);
  if (!content->lasting()) {
    if (!wanted.texts) return;
    watched_ = std::make_unique<Watched>(Watched{{}, setting, around});
    if (!is_final) {
      content = std::make_shared<Content>(read_provisionally(std::move(content), watched_->late));
      content->extend();
    }
    Input& input = add_text(*content, setting);
    if (looks_for_zip)
      input.reader = read_up_to_appended_zip(std::move(input.reader), watched_->late);
    return;
  }
  std::optional<u64> zip_start;
  try {
    if (looks_for_zip) zip_start = find_appended_zip(*content);
  } catch (const Error& error) {
    add(Kind::none, setting).troubles.emplace_back(error.what());
  }
  if (wanted.texts) {
    Input& input = add_text(*content, setting);
    if (zip_start) {
      input.range.reset();
      input.reader =
          std::make_unique<LimitedReader>(std::move(input.reader), *zip_start - input.skipped);
    }
  }
  if (zip_start) {
    enter(content, {around, setting.name, wanted, setting.containers}, container_format("zip"),
          *zip_start);
  }
}

void Unpacker::visit_late_container() {
  const std::unique_ptr<Watched> watched = std::move(watched_);
  LateContainer& late = watched->late;
  if (!late.trouble.empty())
    add(Kind::none, watched->setting).troubles.push_back(std::move(late.trouble));
  if (late.format != nullptr)
    visit_file(late.content, watched->setting, watched->around, {late.format});
}

void Unpacker::visit_message(const std::shared_ptr<Content>& content, const Setting& setting) {
  keep(*content, setting);
  if (setting.wanted.messages) add(Kind::message, setting, content);
  if (!setting.wanted.texts && !setting.wanted.files) return;
  const auto open = [&](std::unique_ptr<Container> parts, const Wanted& wanted) {
    levels_.push_back(
        {std::move(parts), {setting.location, {}, wanted, setting.containers}, Role::records});
  };
  try {
    std::vector<u8> buffer;
    const Bytes message = content->load(content->size(), buffer);
    if (setting.wanted.texts) open(texts_of_message(message), {.texts = true});
    if (setting.wanted.files) open(files_of_message(message), {.files = true});
  } catch (const Error& error) {
    add(Kind::none, setting).troubles.emplace_back(error.what());
  }
}

void Unpacker::enter(const std::shared_ptr<Content>& content, Setting setting,
                     const ContainerFormat& format, u64 skipped) {
  if (!wants_any(setting.wanted)) return;
  try {
    if (setting.containers.size() >= kNestingLimit) {
      throw Error(fmt::format("not unpacked, since it lies within {} containers, the limit",
                              kNestingLimit));
    }
    std::unique_ptr<Container> container;
    std::shared_ptr<Metadata> headers;  // of sequences, whose members are only the residues
    if (format.role == Role::records && !options_.only_sequences) {
      headers = std::make_shared<Metadata>("headers");
    }
    if (format.open_lasting != nullptr) {
      keep(*content, setting);
      if (levels_.empty()) expansion_.credit(content->size());
      container = format.open_lasting(content);
    } else {
      std::unique_ptr<Reader> reader = format.is_text()
                                           ? open_input(*content, Format::automatic).reader
                                           : content->reader(skipped);
      if (levels_.empty()) reader = expansion_.credit(std::move(reader));
      const auto add_header = [headers](const sequence::Annotation& line) {
        headers->append_line(line.text);
      };
      container = headers ? sequence::open_annotated_records(std::move(reader), add_header)
                          : format.open(std::move(reader));
    }
    if (format.role == Role::records && options_.both_strands) {
      container = sequence::with_reverse_strands(std::move(container));
    }
    if (format.role == Role::records && options_.circle_overlap != 0) {
      container = sequence::as_circles(std::move(container), options_.circle_overlap);
    }
    setting.containers.emplace_back(format.role == Role::mail ? "mail" : format.name);
    if (headers) container = followed_by(std::move(container), std::move(headers));
    levels_.push_back({std::move(container), std::move(setting), format.role});
  } catch (const Error& error) {
    add(Kind::none, setting).troubles.emplace_back(error.what());
    // A container that stays shut is still scanned as it is, if its bytes can be had.
    const bool is_unscanned =
        format.role != Role::document && skipped == 0 && !options_.only_sequences;
    if (setting.wanted.texts && is_unscanned && (content->has_source() || content->lasting())) {
      add_text(*content, setting).range.reset();
    }
  }
}

Piece& Unpacker::add(Kind kind, const Setting& setting, std::shared_ptr<Content> content) {
  Piece& piece = ready_.emplace_back();
  piece.kind = kind;
  piece.location = setting.location;
  piece.content = std::move(content);
  if (kind == Kind::file) piece.containers = setting.containers;
  return piece;
}

Input& Unpacker::add_text(Content& content, const Setting& setting) {
  Piece& piece = add(Kind::text, setting);
  piece.input = open_input(content, options_.format);
  piece.location.enter({.part = piece.input.part});
  return piece.input;
}

void Unpacker::keep(Content& content, const Setting& setting) {
  std::string trouble = content.keep();
  if (!trouble.empty()) add(Kind::none, setting).troubles.push_back(std::move(trouble));
}

// Each level reads from the one before it, so they are destroyed from the innermost outward.
void Unpacker::close() noexcept {
  ready_.clear();
  watched_.reset();
  while (!levels_.empty()) levels_.pop_back();
}

}  // namespace statelane::inputs
