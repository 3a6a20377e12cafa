// Runs a build: lists the documents, plans the shards, and shares them among threads.

#include "index/build/build.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <condition_variable>
#include <filesystem>
#include <mutex>
#include <set>
#include <unordered_set>

#include "index/build/index_writer.h"
#include "index/build/plan.h"
#include "index/build/shard_builder.h"
#include "statelane/error.h"
#include "support/lines.h"
#include "support/machine.h"
#include "support/thread_pool.h"

namespace statelane {
namespace indexing {
namespace {

struct Budget {
  u64 threads;
  u32 shard_bytes;
};

// Each shard slows every query, so threads are given up before shards get very small.
Budget divide_memory(const IndexOptions& options) {
  constexpr u64 kSmallShard = 256 << 10;
  const u64 threads = options.threads != 0 ? options.threads : usable_cores();
  const u64 machine = u64(::sysconf(_SC_PHYS_PAGES)) * u64(::sysconf(_SC_PAGESIZE));
  const u64 text = (options.memory != 0 ? options.memory : machine / 2) / kMemoryPerByte;
  const u64 wanted =
      options.shard_bytes != 0 ? options.shard_bytes : std::max(text / threads, kSmallShard);
  const u64 shard = std::min({wanted, text, u64{kLargestShard}});
  if (shard == 0) throw Error("an index cannot be built in so little memory");
  return {std::min(threads, text / shard), u32(shard)};
}

// Refuses to replace a file that never was an index: it may be a document, named by mistake.
std::unique_ptr<Catalog> open_old(const std::string& output, const IndexOptions& options) {
  struct stat status {};
  if (::stat(output.c_str(), &status) != 0) return nullptr;
  if (!S_ISREG(status.st_mode))
    throw Error(fmt::format("cannot write {}: Not a regular file", output));
  if (!std::string_view(kMagic.data(), kMagic.size())
           .starts_with(Source(output).head(kMagic.size())))
    throw Error(fmt::format("{} is not a Statelane index, so it is not replaced", output));
  if (options.rebuild) return nullptr;
  try {
    auto old = std::make_unique<Catalog>(output);
    old->region().verify();
    return old->layout() == options.layout ? std::move(old) : nullptr;
  } catch (const FormatError&) {
    return nullptr;
  }
}

class Build final : PartWriter {
 public:
  Build(const std::string& output, const IndexOptions& options)
      : options_(options),
        output_(output),
        budget_(divide_memory(options)),
        old_(open_old(output, options)),
        writer_(output),
        pool_(
            static_cast<unsigned>(budget_.threads), [this](unsigned) { work(); },
            [this] { wake(); }) {}

  IndexReport run(const std::vector<std::string>& files, const Splitter& splitter) {
    std::error_code no_folder;
    const std::string folder = std::filesystem::current_path(no_folder);
    list_documents(files, splitter);
    spool_.flush();
    shards_ = plan_shards(documents_, folder, shard_bytes(), old_.get());
    pool_.run(static_cast<unsigned>(std::min<u64>(budget_.threads, shards_.size())));
    if (documents_.empty() && report_.unreadable != 0)
      throw Error(fmt::format("no document could be read, so {} is not written", output_));
    // The next build reads these again.
    for (const u64 document : failed_) documents_[document].stamp.modified = Stamp::kUnread;
    report_.documents = less_or_zero(report_.documents, failed_.size());
    report_.index_bytes = writer_.finish(options_.layout, documents_, folder);
    return report_;
  }

 private:
  // A collection that would leave threads idle is divided evenly among them.
  [[nodiscard]] u32 shard_bytes() const {
    constexpr u64 kWorthAThread = 1 << 20;
    if (options_.shard_bytes != 0) return budget_.shard_bytes;
    u64 total = 0;
    for (const Document& document : documents_) total += document.part.size + 1;
    const u64 share = std::max(total / budget_.threads + 1, kWorthAThread);
    return u32(std::min<u64>(share, budget_.shard_bytes));
  }

  void list_documents(const std::vector<std::string>& files, const Splitter& splitter) {
    struct stat own {};
    const bool exists = ::stat(output_.c_str(), &own) == 0;
    std::unordered_set<std::string_view> seen;
    for (const std::string& file : files) {
      if (!seen.insert(file).second) continue;
      std::string_view encoding;
      try {
        const Source source(file);
        const struct stat& status = source.status();
        if (exists && status.st_dev == own.st_dev && status.st_ino == own.st_ino) continue;
        const bool marked = source.head(kUtf8Mark.size()) == kUtf8Mark;
        file_ = {file, stamp_of(status), marked ? u32(kUtf8Mark.size()) : 0, {source.size()}};
        encoding = encoding_that_hides_text(source);
      } catch (const Error& error) {
        complain(error.what());
        continue;
      }
      ++report_.documents;
      report_.document_bytes += file_.stamp.size;
      if (!splitter || !splitter(file, *this)) add_whole_file(encoding);
    }
  }

  void add_whole_file(std::string_view encoding) {
    documents_.push_back(file_);
    if (encoding.empty() || !options_.warning) return;
    options_.warning(fmt::format("{} is {}; its bytes are indexed as they are, not its text",
                                 file_.name, encoding));
  }

  void add_header(std::string_view text, u64 line, u64 offset) override {
    const PartRecord part{text.size(), offset, line, 0, 0, DocumentKind::header};
    documents_.push_back({file_.name, file_.stamp, 0, part, {}, spool_.append(bytes_of(text))});
  }

  void begin_sequence(std::string_view record) override {
    const PartRecord part{.kind = DocumentKind::sequence};
    documents_.push_back(
        {file_.name, file_.stamp, 0, part, std::string(record), spool_.append({})});
  }

  void extend_sequence(Bytes bases) override {
    spool_.append(bases);
    documents_.back().part.size += bases.size();
  }

  void complain(const std::string& message) override {
    ++report_.unreadable;
    if (options_.trouble) options_.trouble(message);
  }

  void advance(u64 bytes) {
    const std::lock_guard lock(mutex_);
    if (options_.advance) options_.advance(bytes);
  }

  void work() {
    while (const std::optional<std::size_t> number = take_shard()) {
      const std::optional<Extent>& kept = shards_[*number].kept;
      kept ? keep(*number, *kept) : build(*number);
    }
  }

  void wake() {
    const std::lock_guard lock(mutex_);
    turn_.notify_all();
  }

  std::optional<std::size_t> take_shard() {
    const std::lock_guard lock(mutex_);
    if (pool_.stopping() || taken_ == shards_.size()) return std::nullopt;
    ++(shards_[taken_].kept ? report_.shards_kept : report_.shards_built);
    return taken_++;
  }

  void keep(std::size_t number, const Extent& extent) {
    const Region region(old_->file(), extent);
    store(number, region.read_stored(), extent);
    for (const Piece& piece : shards_[number].pieces) advance(piece.size);
  }

  void build(std::size_t number) {
    const ShardEvents events{[this](u64 bytes) { advance(bytes); },
                             [this](u64 document, const std::string& message) {
                               const std::lock_guard lock(mutex_);
                               if (failed_.insert(document).second) complain(message);
                             }};
    std::vector<u8> bytes =
        build_shard(documents_, spool_, shards_[number].pieces, options_.layout, events);
    const Extent extent = seal(bytes);
    store(number, bytes, extent);
  }

  // In order, so that the file does not depend on which thread was quickest.
  void store(std::size_t number, Bytes stored, const Extent& extent) {
    std::unique_lock lock(mutex_);
    turn_.wait(lock, [&] { return pool_.stopping() || stored_ == number; });
    if (pool_.stopping()) return;
    lock.unlock();
    writer_.add(stored, extent, shards_[number].pieces);
    lock.lock();
    ++stored_;
    turn_.notify_all();
  }

  const IndexOptions& options_;
  std::string output_;
  Budget budget_;
  std::unique_ptr<Catalog> old_;
  IndexWriter writer_;
  Document file_;  // the one that is being listed
  std::vector<Document> documents_;
  Spool spool_;
  std::vector<PlannedShard> shards_;

  std::mutex mutex_;  // guards all below
  std::condition_variable turn_;
  std::size_t taken_ = 0;
  std::size_t stored_ = 0;
  std::set<u64> failed_;
  ThreadPool pool_;
  IndexReport report_;
};

}  // namespace

IndexReport build(const std::vector<std::string>& files, const std::string& output,
                  const IndexOptions& options, const Splitter& splitter) {
  return Build(output, options).run(files, splitter);
}

}  // namespace indexing

IndexReport build_index(const std::vector<std::string>& files, const std::string& output,
                        const IndexOptions& options) {
  return indexing::build(files, output, options, {});
}

}  // namespace statelane
