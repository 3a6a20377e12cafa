#include "rules/rule_files.h"

#include <fmt/core.h>

#include <algorithm>

#include "inputs/unpacker.h"
#include "statelane/error.h"
#include "support/ascii.h"

namespace statelane::rules {
namespace {

// Documents and packages are containers too, but no rule set is published as one.
bool packs_rules(std::string_view format) {
  return among(format, "tar zip 7z gzip bzip2 xz zstd lz4");
}

}  // namespace

ListedFile file_at(const std::string& path) {
  return {path, [path] {
            return std::make_shared<inputs::Content>(std::make_unique<inputs::File>(path));
          }};
}

std::string text_of_rules(inputs::Content& content) {
  const inputs::Input input = inputs::open_input(content, inputs::Format::text);
  constexpr std::size_t kStep = std::size_t{1} << 20;
  std::string text;
  if (input.range && input.range->size <= kRuleFileLimit) text.reserve(input.range->size);
  for (std::size_t checked = 0; checked == text.size(); checked += kStep) {
    inputs::append_from(*input.reader, kStep, text);
    if (const std::size_t at = text.find('\0', checked); at != std::string::npos) {
      throw Error(fmt::format("not a rule file: line {} holds a NUL byte (a database goes with -d)",
                              std::count(text.data(), text.data() + at, '\n') + 1));
    }
    if ((input.range ? input.range->size : text.size()) > kRuleFileLimit) {
      throw Error("a rule file may hold at most 1 GiB");
    }
  }
  return text;
}

bool is_packed(inputs::Content& content) {
  const inputs::ContainerFormat* format = inputs::detect_container(content, false).format;
  return format != nullptr && packs_rules(format->name);
}

std::vector<ListedFile> unpack(const std::shared_ptr<inputs::Content>& content,
                               const std::string& path) {
  std::vector<ListedFile> files;
  u64 total = 0;
  inputs::Unpacker unpacker(content, path, {.wanted = {.files = true}});
  while (std::optional<inputs::Piece> piece = unpacker.next()) {
    const std::string& part = piece->location.part;
    if (!piece->troubles.empty())
      throw Error((part.empty() ? "" : part + ": ") + piece->troubles[0]);
    if (piece->kind != inputs::Piece::Kind::file || is_packed(*piece->content) ||
        !std::all_of(piece->containers.begin(), piece->containers.end(), packs_rules)) {
      continue;
    }
    total += piece->content->size();
    if (total > kRuleFileLimit) throw Error("an archive of rules may hold at most 1 GiB");
    files.push_back({path + '/' + part.substr(part.starts_with("./") ? 2 : 0),
                     [member = piece->content] { return member; }});
  }
  std::stable_sort(files.begin(), files.end(),
                   [](const ListedFile& a, const ListedFile& b) { return a.name < b.name; });
  return files;
}

}  // namespace statelane::rules
