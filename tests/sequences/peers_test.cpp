// Amplicons, sites and repeats with indels, beside brute force, seqkit and trf.
#include <fmt/core.h>

#include <algorithm>
#include <sstream>

#include "../cli/shell.h"
#include "amplicons/amplicons.h"
#include "inputs/sequence/strands.h"
#include "statelane/repeats/repeats.h"
#include "support/peer.h"
#include "support/random.h"

namespace statelane::test {
namespace {

using inputs::sequence::reverse_complement;

std::string random_bases(Random& random, std::size_t size, std::string_view letters = "ACGT") {
  std::string bases;
  while (bases.size() < size) bases += random.pick(letters);
  return bases;
}

using Product =
    std::tuple<char, u64, u64, u32, std::string>;  // strand, start, end, mismatches, bases

// Tries every stretch of the sequence.
std::vector<Product> all_products(const std::string& sequence, const amplicons::PrimerPair& pair,
                                  const amplicons::AmpliconOptions& options) {
  const auto mismatches = [](const std::string& primer, const std::string& bases) {
    u32 count = 0;
    for (std::size_t at = 0; at < primer.size(); ++at)
      count +=
          primer[at] == bases[at] || (primer[at] == 'W' && (bases[at] == 'A' || bases[at] == 'T'))
              ? 0
              : 1;
    return count;
  };
  const std::string text = options.circular ? sequence + sequence : sequence;
  const u64 most = std::min<u64>(sequence.size(), options.max_length.value_or(sequence.size()));
  std::vector<Product> products;
  for (const char strand : {'+', '-'}) {
    std::vector<Product> own;
    for (u64 start = 0; start < sequence.size(); ++start) {
      for (u64 size = pair.forward.size() + pair.reverse.size();
           size <= most && start + size <= text.size(); ++size) {
        const std::string bases =
            strand == '+' ? text.substr(start, size) : reverse_complement(text.substr(start, size));
        const u32 first = mismatches(pair.forward, bases);
        const u32 second = mismatches(pair.reverse, reverse_complement(bases));
        if (std::max(first, second) <= options.mismatches)
          own.emplace_back(strand, start, start + size, first + second, bases);
      }
    }
    if (!options.max_length && !own.empty())
      own = {*std::ranges::max_element(own, {},
                                       [](const Product& p) { return std::get<4>(p).size(); })};
    products.insert(products.end(), own.begin(), own.end());
  }
  return products;
}

TEST(Amplicons, EqualBruteForce) {
  std::size_t total = 0;
  for (const u64 seed : seeds(150)) {
    Random random(seed);
    const amplicons::PrimerPair pair{"p", random_bases(random, random.between(2, 4), "ACGTW"),
                                     random_bases(random, random.between(2, 4), "ACGTW")};
    amplicons::AmpliconOptions options{.mismatches = u32(random.below(2)),
                                       .circular = random.one_in(2)};
    if (random.one_in(2)) options.max_length = random.between(1, 40);
    amplicons::AmpliconFinder finder({pair}, options);
    for (const std::string& sequence :
         {random_bases(random, 35), random_bases(random, random.below(9))}) {
      std::vector<Product> found;
      finder.find(sequence, [&](const amplicons::Amplicon& a) {
        found.emplace_back(a.strand, a.start, a.end, a.mismatches, a.bases);
      });
      ASSERT_EQ(found, all_products(sequence, pair, options)) << seed;
      total += found.size();
    }
  }
  EXPECT_GT(total, 500);
}

class SequencePeers : public Shell {};

TEST_F(SequencePeers, AmpliconsEqualSeqkits) {
  SKIP_WITHOUT_PEER("seqkit");
  Random random(1);
  const std::string forward = random_bases(random, 18);
  const std::string reverse = random_bases(random, 20);
  std::string fasta;
  for (int record = 0; record < 60; ++record) {
    std::string bases = random_bases(random, random.below(30));
    for (std::string site :
         {forward, forward, reverse_complement(reverse), reverse_complement(reverse)}) {
      while (random.one_in(2)) site[random.below(site.size())] = 'A';
      bases += site + random_bases(random, random.below(90));
    }
    fasta += fmt::format(">{}_{}\n{}\n", bases.size(), record,
                         random.one_in(2) ? bases : reverse_complement(bases));
  }
  files.write("g.fa", fasta);
  files.write("p.tsv", fmt::format("pair\t{}\t{}\n", forward, reverse));
  // On the reverse strand seqkit counts from the other end. A record's name begins with its length.
  files.write("turn",
              R"(BEGIN { OFS = "\t" } $6 == "-" { end = $1 - $2; $2 = $1 - $3; $3 = end } 1)");
  for (const int mismatches : {0, 1, 2}) {
    const Outcome theirs = run(fmt::format(
        "seqkit amplicon --quiet --bed -p p.tsv -m {} g.fa | awk -f turn | cut -f 1-4,6- | sort",
        mismatches));
    EXPECT_GT(std::ranges::count(theirs.out, '\n'), 20);
    EXPECT_EQ(
        run(fmt::format("statelane amplicon -p p.tsv --mismatches {} g.fa | cut -f 1-4,6- | sort",
                        mismatches))
            .out,
        theirs.out);
  }
}

TEST_F(SequencePeers, SitesEqualSeqkits) {
  SKIP_WITHOUT_PEER("seqkit");
  Random random(2);
  std::string fasta;
  for (int record = 0; record < 200; ++record)
    fasta += fmt::format(">{}_{}\n{}\n", 6 + record % 35, record,
                         random_bases(random, 6 + record % 35, "ACT"));
  // The long record is scanned in several chunks, and has a site across its origin.
  files.write("g.fa", fasta + ">600005\nTCA" + random_bases(random, 600'000) + "AC\n");
  // With mismatches seqkit lets a site on the reverse strand start below 0. A record's name begins
  // with its length.
  files.write("turn", R"(BEGIN { OFS = "\t" } $2 < 0 { $2 += $1; $3 += $1 } 1)");
  for (const auto& [ours, theirs] :
       {std::pair{"-e ACACA", "-p ACACA"},
        {"--circular -e ACTCA -e TGAGT", "-c -p ACTCA -p TGAGT"},
        {"--circular --iupac -e AYWCAY", "-c -d -p AYWCAY"},
        {"--circular --mismatches 1 -e GTGAGT", "-c -m 1 -p GTGAGT"}}) {
    const std::string rows = " --bed g.fa | awk -f turn | cut -f 1-4,6 | sort >";
    run(fmt::format("seqkit locate {}{}theirs", theirs, rows));
    run(fmt::format("statelane scan --both-strands {} --bed g.fa | cut -f 1-4,6 | sort >ours",
                    ours));
    EXPECT_GT(files.read("theirs").size(), 1000);
    EXPECT_EQ(run("diff ours theirs | head"), prints("")) << ours;
  }
}

TEST_F(SequencePeers, CirclesReportEachMatchOnce) {
  files.write("c.fa", ">c\nTTCAAGAA\n>empty\n");
  EXPECT_EQ(run("statelane scan --circular --both-strands -e GAATTC -e 'GA+T+' c.fa"),
            prints("c.fa[c]:6-10:+: GA+T+: GAATT\nc.fa[c]:6-11:+: GAATTC: GAATTC\n"
                   "c.fa[c]:7-11:-: GA+T+: GAATT\nc.fa[c]:6-11:-: GAATTC: GAATTC\n"));
  EXPECT_EQ(run("statelane scan --circular -c -e TTC -e 'T+C' -e GAATTC c.fa"),
            prints("TTC\t1\nT+C\t1\nGAATTC\t1\n"));
  EXPECT_EQ(run("statelane scan --circular --errors 1 -e AGAATTTCA c.fa"),
            prints("c.fa[c]:5-12:+: AGAATTTCA: AGAATTCA (distance 1)\n"));
  EXPECT_TRUE(refuses("echo ACGT | statelane scan --circular -e ACG", "neither FASTA nor"));
}

TEST_F(SequencePeers, PrimerListsAreReadAsTheyAreSaved) {
  files.write("g.fa", ">g\nttACGTACCaaaa\nGGTTCtt\n");
  for (const std::string& list :
       {std::string("my pair\tACGTACC\tGAACC"),
        std::string("\xEF\xBB\xBF# mine\r\n\r\nmy pair,acgwacc,gaacc\r\n"),
        std::string("Name;Forward primer;Reverse primer\r\"my pair\";ACGTACC ;GAACC\r;;\r"),
        encoded(u"\uFEFFmy pair\tACGTACC\tGAACC\r\n")}) {
    files.write("p", list);
    EXPECT_EQ(run("statelane amplicon -p p g.fa"),
              prints("g\t2\t18\tmy pair\t0\t+\tACGTACCAAAAGGTTC\n"))
        << list;
  }
  files.write("p", "a ACGT ACGT\nb ACXT ACGT\n");
  EXPECT_TRUE(refuses("statelane amplicon -p p g.fa", "p:2: the primer 'ACXT'"));
  EXPECT_TRUE(refuses("echo a ACGT | statelane amplicon -p - g.fa", "-:1: a line needs"));
  EXPECT_TRUE(refuses("statelane amplicon -F ACGT g.fa", "-F and -R"));
  EXPECT_TRUE(
      refuses("statelane amplicon -F AC -R ACGT --mismatches 2 g.fa", "matches everywhere"));
  EXPECT_EQ(run("statelane amplicon -F GGGGG -R GAACC g.fa"), (Outcome{1, "", ""}));
}

struct Planted {
  u64 start;
  u64 end;
  std::string unit;
};

// Random bases, with repeats in them whose copies have an error in every 25 bases or so.
std::string with_repeats(Random& random, std::vector<Planted>& planted) {
  std::string sequence;
  for (const std::size_t period : {3, 5, 7, 12, 21, 33, 48, 70, 120, 171, 260, 480}) {
    sequence += random_bases(random, 700);
    Planted repeat{sequence.size(), 0, "ACG" + random_bases(random, period - 3)};
    for (std::size_t at = 0; at < 5 * period + 120; ++at) {
      const std::size_t error = random.below(75);
      if (error <= 1) sequence += random_bases(random, 1);
      if (error == 0 || error > 2) sequence += repeat.unit[at % period];
    }
    repeat.end = sequence.size();
    planted.push_back(repeat);
  }
  return sequence + random_bases(random, 700);
}

std::vector<Repeat> repeats_with_indels(const std::string& sequence,
                                        RepeatOptions options = {.max_period = 500}) {
  std::vector<Repeat> repeats;
  options.indels = true;
  RepeatFinder finder(options, [&](const Repeat& repeat) { repeats.push_back(repeat); });
  finder.write(sequence.substr(0, sequence.size() / 2));
  finder.write(sequence.substr(sequence.size() / 2));
  finder.finish();
  return repeats;
}

TEST(RepeatsWithIndels, GiveOneRowForEachPlantedRepeat) {
  for (const u64 seed : seeds(10)) {
    Random random(seed);
    std::vector<Planted> planted;
    const std::vector<Repeat> repeats = repeats_with_indels(with_repeats(random, planted));
    for (const Planted& expected : planted) {
      SCOPED_TRACE(fmt::format("seed {}, period {}", seed, expected.unit.size()));
      std::vector<Repeat> rows;
      std::ranges::copy_if(repeats, std::back_inserter(rows), [&](const Repeat& repeat) {
        return repeat.start < expected.end && repeat.end > expected.start;
      });
      ASSERT_EQ(rows.size(), 1);
      EXPECT_NEAR(double(rows[0].start), double(expected.start), 40);
      EXPECT_NEAR(double(rows[0].end), double(expected.end), 40);
      EXPECT_NEAR(double(rows[0].period()), double(expected.unit.size()),
                  double(expected.unit.size()) / 100);
    }
  }
}

TEST(RepeatsWithIndels, GiveTheConsensusAndKeepToTheirOptions) {
  const std::string unit = "GATTACACCGT";
  const std::string sequence = "CCCC" + unit + unit + "GATTCACCGT" + unit + "GATTACATCCGT" + unit;
  EXPECT_EQ(repeats_with_indels(sequence), (std::vector<Repeat>{{4, sequence.size(), unit}}));
  for (const RepeatOptions& options :
       {RepeatOptions{.max_period = 9}, RepeatOptions{.min_period = 15, .max_period = 50},
        RepeatOptions{.max_period = 50, .min_copies = 7},
        RepeatOptions{.max_period = 50, .min_score = 130}})
    EXPECT_TRUE(repeats_with_indels(sequence, options).empty());
  EXPECT_TRUE(repeats_with_indels(std::string(500, 'N')).empty());
  EXPECT_EQ(repeats_with_indels(std::string(200'000, 'A')),
            (std::vector<Repeat>{{0, 200'000, "A"}}));
  EXPECT_THROW(repeats_with_indels("", {.mismatches = 1}), Error);
}

TEST_F(SequencePeers, RepeatsWithIndelsCoverTrfs) {
  SKIP_WITHOUT_PEER("trf");
  Random random(99);
  std::vector<Planted> planted;
  files.write("g.fa", ">g\n" + with_repeats(random, planted) + '\n');
  const auto spans_of = [&](const std::string& command) {
    std::istringstream numbers(run(command).out);
    std::vector<std::pair<long, long>> spans;
    for (long start = 0, end = 0; numbers >> start >> end;) spans.emplace_back(start, end);
    return spans;
  };
  const auto ours = spans_of("statelane repeats --indels g.fa | cut -f 2,3");
  const auto theirs =
      spans_of("trf g.fa 2 7 7 80 10 50 500 -h -ngs | grep -v @ | cut -d ' ' -f 1,2");
  EXPECT_GE(theirs.size(), planted.size());
  for (const std::pair<long, long>& span : theirs) {
    EXPECT_TRUE(std::ranges::any_of(ours, [&](const std::pair<long, long>& own) {
      return own.first <= span.first + 20 && own.second >= span.second - 20;
    })) << span.first;
  }
}

}  // namespace
}  // namespace statelane::test
