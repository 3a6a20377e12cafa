// Sites and amplicons in a genome, beside seqkit.
#include <fmt/core.h>

#include <algorithm>
#include <random>
#include <stdexcept>

#include "bench/support/process.h"
#include "bench/support/product.h"
#include "inputs/sequence/strands.h"

namespace statelane::bench {
namespace {

struct Task {
  const char* name;
  Command ours;
  Command theirs;
};

// Returns the seconds. `rows` gets the sorted BED rows without their scores, which seqkit leaves 0.
double run_for_rows(const Command& command, const Path& output, std::vector<std::string>& rows) {
  const Exit exit = Process(command, output).wait();
  if (exit.status > 1) throw std::runtime_error(read_file(Process::errors_of(output)));
  const std::string text = read_file(output);
  rows.clear();
  for (const std::string_view line : split(text, '\n')) {
    std::vector<std::string_view> fields = split(line, '\t');
    fields.at(4) = {};
    std::string& row = rows.emplace_back();
    for (const std::string_view field : fields) row.append(field) += '\t';
  }
  std::ranges::sort(rows);
  return exit.seconds;
}

// Writes 20 pairs of primers that lie 500 bases apart in the genome, as a table and as FASTA.
void write_primers(const Path& genome, const Path& table, const Path& fasta) {
  std::string bases = read_file(genome);
  bases.erase(0, bases.find('\n'));
  std::erase(bases, '\n');
  std::mt19937_64 random(1);
  std::string rows;
  std::string records;
  for (int pair = 0; pair < 20; ++pair) {
    const std::size_t start = random() % (bases.size() - 500);
    const std::string forward = bases.substr(start, 22);
    const std::string reverse = inputs::sequence::reverse_complement(bases.substr(start + 478, 22));
    rows += fmt::format("p{}\t{}\t{}\n", pair, forward, reverse);
    records += fmt::format(">f{0}\n{1}\n>r{0}\n{2}\n", pair, forward, reverse);
  }
  write_file(table, rows);
  write_file(fasta, records);
}

Table measure(const Folders& folders) {
  constexpr int kRounds = 3;
  const TemporaryFolder work(folders.build);
  const Path genome = folders.shared / "data/corpus/dna/ecoli.fna";
  const Path pairs = work.path() / "pairs.tsv";
  const Path primers = work.path() / "primers.fa";
  write_primers(genome, pairs, primers);
  const std::vector<Task> tasks{
      {"One site", {"scan", "-e", "GCGCGC"}, {"locate", "-p", "GCGCGC"}},
      {"One site, circular",
       {"scan", "--circular", "-e", "TTCAGC"},
       {"locate", "-c", "-p", "TTCAGC"}},
      {"One site in IUPAC codes",
       {"scan", "--iupac", "-e", "GTYRAC"},
       {"locate", "-d", "-p", "GTYRAC"}},
      {"40 primers", {"scan", "-f", primers}, {"locate", "-f", primers}},
      {"40 primers, 2 mismatches",
       {"scan", "--mismatches", "2", "-f", primers},
       {"locate", "-m", "2", "-f", primers}},
      {"20 amplicons", {"amplicon", "-p", pairs}, {"amplicon", "-p", pairs}}};
  Table table({{"Task", 28}, "Rows", "seqkit, ms", "Statelane, ms", "Times as fast"});
  for (Task task : tasks) {
    if (task.ours.front() == "scan") task.ours.insert(task.ours.end(), {"--both-strands", "--bed"});
    task.ours.insert(task.ours.begin(), folders.build / "statelane");
    task.ours.push_back(genome);
    task.theirs.insert(task.theirs.begin(), "seqkit");
    task.theirs.insert(task.theirs.end(), {"--bed", genome});
    std::vector<double> own, peer, ratios;
    std::vector<std::string> own_rows, peer_rows;
    for (int round = 0; round < kRounds; ++round) {
      peer.push_back(run_for_rows(task.theirs, work.path() / "out", peer_rows));
      own.push_back(run_for_rows(task.ours, work.path() / "out", own_rows));
      ratios.push_back(peer.back() / own.back());
    }
    if (own_rows != peer_rows)
      throw std::runtime_error(fmt::format("{}: the rows differ", task.name));
    table.add({task.name, own_rows.size(), median(peer) * 1e3, median(own) * 1e3, median(ratios)});
  }
  return table;
}

}  // namespace
}  // namespace statelane::bench

int main(int argc, char** argv) {
  return statelane::bench::run_product(argc, argv, {{"sequences", statelane::bench::measure}});
}
