#include "statelane/search/searcher.h"

#include <array>
#include <limits>

#include "inputs/walk.h"
#include "search/api/results.h"
#include "search/api/rules_parts.h"
#include "search/live.h"
#include "support/in_use.h"

namespace statelane {
namespace {

using search::RulesAccess;

static_assert(SearchOptions::kUsualExpansion == inputs::Expansion::kRatio);

void choose_input_format(const SearchOptions& given, search::Options& options) {
  const std::string_view name = given.raw ? "raw" : std::string_view(given.input_format);
  if (name == "raw") {
    options.format = inputs::Format::raw;
  } else if (name == "text") {
    options.format = inputs::Format::text;
  } else if (!name.empty() && name != "auto") {
    const inputs::ContainerFormat& format = inputs::container_format(name);
    // Sequences may still be compressed, so detection goes on for them.
    if (format.role == inputs::ContainerFormat::Role::records) {
      options.only_sequences = true;
    } else {
      options.container = &format;
    }
  }
}

search::Options options_of(const SearchOptions& given) {
  if (given.groups && given.all_ends) throw Error("groups and all_ends exclude each other");
  if (given.circular && given.all_ends) throw Error("circular and all_ends exclude each other");
  search::Options options{.goal = given.goal,
                          .all_ends = given.all_ends,
                          .groups = given.groups && given.goal == SearchGoal::matches,
                          .overlapping = given.overlapping,
                          .expansion = given.max_expansion,
                          .only_sequences = given.sequences || given.both_strands || given.circular,
                          .both_strands = given.both_strands,
                          .circular = given.circular,
                          .alerts = given.alerts,
                          .threads = given.threads,
                          .output = given.output_descriptor};
  choose_input_format(given, options);
  return options;
}

SearchSummary summary_of(search::Summary summary, const rules::Rulebook& book) {
  SearchSummary result{.matched = summary.matched,
                       .had_trouble = summary.trouble,
                       .stats = std::move(summary.stats)};
  result.counts = search::counts_by_name(book, std::move(summary.counts));
  return result;
}

// Whether each match depends only on the text around it, and on where the one before it ended.
bool matches_are_local(const rules::RuleSet& rules) {
  const rules::Traits any = rules.any();
  // Which of several approximate matches is best may depend on a long chain of them.
  if (any.first_only || any.combination || any.moves_start || any.chained || any.approximate) {
    return false;
  }
  for (u32 rule = 0; rule < rules.size(); ++rule) {
    const Pattern pattern = rules.pattern(rule);
    if (pattern.min_offset != 0 || pattern.max_offset != Pattern().max_offset) return false;
  }
  return true;
}

template <std::size_t kCount>
void append_words(std::string& to, const std::array<u32, kCount>& words) {
  to.append(reinterpret_cast<const char*>(words.data()), sizeof words);
}

}  // namespace

struct Searcher::Parts {
  Parts(Rules given, const SearchOptions& options)
      : rules(std::move(given)), search(RulesAccess::book(rules), options_of(options)) {}

  Rules rules;
  search::Search search;
  bool in_use = false;
  std::atomic<bool> interrupted = false;
};

Searcher::Searcher(Rules rules, const SearchOptions& options) {
  if (rules.size() == 0) throw Error("no rule can be used");
  parts_ = std::make_unique<Parts>(std::move(rules), options);
}

Searcher::Searcher(Searcher&& other) noexcept = default;
Searcher& Searcher::operator=(Searcher&& other) noexcept = default;
Searcher::~Searcher() = default;

std::vector<std::string> Searcher::input_formats() {
  std::vector<std::string> names{"auto", "raw", "text"};
  for (const inputs::ContainerFormat& format : inputs::container_formats()) {
    names.emplace_back(format.name);
  }
  return names;
}

SearchSummary Searcher::search(SearchInputs inputs, SearchOutput& output) {
  const InUse in_use(parts_->in_use, "the searcher is in use");
  search::Summary summary = search::run_live_or_in_turn(
      parts_->search, {.inputs = std::move(inputs), .interrupted = &parts_->interrupted}, output);
  parts_->interrupted = false;
  return summary_of(std::move(summary), RulesAccess::book(parts_->rules));
}

SearchSummary Searcher::run(SearchInputs inputs, Callback callback) {
  search::ResultOutput output(parts_->rules, std::move(callback));
  return output.with_messages(search(std::move(inputs), output));
}

void Searcher::interrupt() noexcept { parts_->interrupted = true; }

std::optional<Searcher::Splittable> Searcher::splittable(const std::string& path) const {
  const search::Job& job = parts_->search.job();
  if (!job.book.chapters().empty() || !matches_are_local(job.rules)) return std::nullopt;
  try {
    auto content = std::make_shared<inputs::Content>(std::make_unique<inputs::File>(path));
    const std::optional<inputs::Piece> piece =
        inputs::Unpacker(std::move(content), path, job.unpacking).next();
    if (!piece || !piece->location.text().empty() || !piece->input.range) return std::nullopt;
    const inputs::Input& text = piece->input;
    return Splittable{{text.skipped, text.skipped + text.range->size}, job.look_behind};
  } catch (const Error&) {
    return std::nullopt;  // a search of the whole file reports the cause
  }
}

void list_files(std::vector<std::string> paths,
                const std::function<Next(const ListedFile&)>& on_file) {
  inputs::Walk walk(std::move(paths));
  while (std::optional<inputs::Entry> entry = walk.next()) {
    const ListedFile file{std::move(entry->path), std::move(entry->error), entry->named};
    if (on_file(file) == Next::stop) return;
  }
}

// The packets are framed as a pcap file, so that they take the same road as a capture on a pipe.
struct PacketSearch::Parts {
  static constexpr u32 kLargestPacket = 262'144;

  Parts(Rules given, const search::Options& options, u32 link_type,
        std::function<Next(const Result&)> callback)
      : rules(std::move(given)),
        output(rules, std::move(callback)),
        capture(RulesAccess::book(rules), options, "-", output) {
    constexpr u32 kMagicForNanoseconds = 0xA1B23C4D;
    constexpr u32 kVersion = 2 | 4 << 16;
    append_words<6>(frames, {kMagicForNanoseconds, kVersion, 0, 0, kLargestPacket, link_type});
    capture.write(bytes_of(frames));
  }

  Rules rules;
  search::ResultOutput output;
  search::LiveCapture capture;
  std::string frames;
  bool in_use = false;
};

PacketSearch Searcher::open_packets(std::uint32_t link_type, Callback callback) const {
  return PacketSearch(std::make_unique<PacketSearch::Parts>(
      parts_->rules, parts_->search.job().options, link_type, std::move(callback)));
}

PacketSearch::PacketSearch(std::unique_ptr<Parts> parts) noexcept : parts_(std::move(parts)) {}
PacketSearch::PacketSearch(PacketSearch&& other) noexcept = default;
PacketSearch& PacketSearch::operator=(PacketSearch&& other) noexcept = default;
PacketSearch::~PacketSearch() = default;

Next PacketSearch::write(std::span<const Packet> packets) {
  constexpr std::chrono::seconds kSecond{1};
  if (!parts_) throw Error("the packet search is closed");
  const InUse in_use(parts_->in_use, "the packet search is in use");
  std::string& frames = parts_->frames;
  frames.clear();
  for (const auto& [bytes, time] : packets) {
    if (bytes.size() > Parts::kLargestPacket) throw Error("a packet may hold at most 256 KiB");
    if (time.count() < 0 || time / kSecond > std::numeric_limits<u32>::max()) {
      throw Error("a packet's time has to lie between 1970 and 2106");
    }
    const auto size = static_cast<u32>(bytes.size());
    append_words<4>(frames, {static_cast<u32>(time / kSecond),
                             static_cast<u32>((time % kSecond).count()), size, size});
    frames += bytes;
  }
  return frames.empty() ? Next::proceed : parts_->capture.write(bytes_of(frames));
}

SearchSummary PacketSearch::close() {
  if (!parts_) throw Error("the packet search is closed");
  SearchSummary summary;
  {
    const InUse in_use(parts_->in_use, "the packet search is in use");
    summary = parts_->output.with_messages(
        summary_of(parts_->capture.close(), RulesAccess::book(parts_->rules)));
  }
  parts_.reset();
  return summary;
}

}  // namespace statelane
