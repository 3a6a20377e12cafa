#include "inputs/unpacker.h"

#include <fmt/core.h>

#include <array>
#include <utility>

#include "inputs/mail_containers.h"
#include "inputs/sequence/strands.h"
#include "statelane/error.h"

namespace statelane::inputs {
namespace {

using Kind = Piece::Kind;

// The name that a compressed file would be unpacked to; else that of its format.
std::string unpacked_name(std::string_view path, std::string_view format) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 8> kSuffixes{
      {{".gz", ""},
       {".bz2", ""},
       {".xz", ""},
       {".zst", ""},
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
  if (role == Role::compression || role == Role::archive) return wanted;
  if (role == Role::mail) return {wanted.texts, wanted.files, wanted.messages};
  return {.texts = wanted.texts};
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
  while (ready_.empty() && !levels_.empty()) advance();
  if (ready_.empty()) return std::nullopt;
  Piece piece = std::move(ready_.front());
  ready_.pop_front();
  return piece;
}

const ContainerFormat* Unpacker::format_of(Content& content) const {
  const ContainerFormat* format = detect_container(content);
  const bool holds_files =
      format != nullptr && (format->role == Role::archive || format->role == Role::compression);
  return options_.only_sequences && !holds_files ? &container_format("fasta") : format;
}

void Unpacker::start() {
  const std::shared_ptr<Content> content = std::move(root_);
  const Setting setting{.name = path_, .wanted = options_.wanted};
  const ContainerFormat* format = options_.container;
  if (format == nullptr && options_.format == Format::automatic) format = format_of(*content);
  visit_file(content, setting, {}, format);
}

void Unpacker::advance() {
  // Visiting adds levels, which moves this one.
  const Setting setting = levels_.back().setting;
  const Role role = levels_.back().role;
  std::optional<Member> member;
  try {
    if (!expansion_.exceeded()) member = levels_.back().container->next();
    if (member && (role == Role::archive || role == Role::compression)) expansion_.meter(*member);
  } catch (const Error& error) {
    member.reset();
    add(Kind::none, setting).troubles.emplace_back(error.what());
  }
  if (member) return visit(std::move(*member), setting, role);
  levels_.pop_back();
  // The reader that met the limit may have had nobody to tell.
  if (levels_.empty() && expansion_.exceeded()) {
    add(Kind::none, {}).troubles.push_back(expansion_.message());
  }
}

void Unpacker::visit(Member member, Setting setting, Role role) {
  const Location outside = setting.location;
  if (role == Role::compression) {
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
  const ContainerFormat* format = format_of(*content);
  // The members of a .tar.gz are named as those of a .tar are.
  visit_file(content, setting, role == Role::compression ? outside : setting.location, format);
  if (format == nullptr && !ready_.empty() &&
      ready_.back().location.part == setting.location.part) {
    ready_.back().packets = std::move(member.packets);
  }
}

void Unpacker::visit_file(const std::shared_ptr<Content>& content, const Setting& setting,
                          const Location& around, const ContainerFormat* format) {
  const Wanted& wanted = setting.wanted;
  const bool is_capture = wanted.captures && format != nullptr && format->role == Role::capture;
  // Whoever brings only rules for mail means even a bare header as a message.
  const bool is_bare_message = format == nullptr && wanted.messages && !wanted.texts &&
                               levels_.empty() && starts_like_header(content->head());
  if (wanted.files || (is_capture && wanted.texts) || is_bare_message) keep(*content, setting);
  if (wanted.files) add(Kind::file, setting, content);
  if (is_capture) add(Kind::capture, setting, content);
  if (is_bare_message) add(Kind::message, setting, content);
  if (format != nullptr) {
    return enter(*content,
                 {around, setting.name, wanted_within(format->role, wanted), setting.containers},
                 *format);
  }
  if (wanted.texts) return add_text(*content, setting);
  // What was lost may have been what the rules are for.
  if (content->failed()) keep(*content, setting);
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

void Unpacker::enter(Content& content, Setting setting, const ContainerFormat& format) {
  if (!wants_any(setting.wanted)) return;
  try {
    if (setting.containers.size() >= kNestingLimit) {
      throw Error(fmt::format("not unpacked, since it lies within {} containers, the limit",
                              kNestingLimit));
    }
    std::unique_ptr<Reader> reader =
        format.is_text() ? open_input(content, Format::automatic).reader : content.reader();
    if (levels_.empty()) reader = expansion_.credit(std::move(reader));
    std::unique_ptr<Container> container = format.open(std::move(reader));
    if (format.role == Role::records && options_.both_strands) {
      container = sequence::with_reverse_strands(std::move(container));
    }
    setting.containers.emplace_back(format.role == Role::mail ? "mail" : format.name);
    levels_.push_back({std::move(container), std::move(setting), format.role});
  } catch (const Error& error) {
    add(Kind::none, setting).troubles.emplace_back(error.what());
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

void Unpacker::add_text(Content& content, const Setting& setting) {
  Piece& piece = add(Kind::text, setting);
  piece.input = open_input(content, options_.format);
  piece.location.enter({.part = piece.input.part});
}

void Unpacker::keep(Content& content, const Setting& setting) {
  std::string trouble = content.keep();
  if (!trouble.empty()) add(Kind::none, setting).troubles.push_back(std::move(trouble));
}

// Each level reads from the one before it, and the pieces from the last.
void Unpacker::close() noexcept {
  ready_.clear();
  while (!levels_.empty()) levels_.pop_back();
}

}  // namespace statelane::inputs
