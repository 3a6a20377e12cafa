#include <fmt/core.h>
#include <gtest/gtest.h>

#include <string>

#include "../cli/shell.h"

namespace statelane::test {
namespace {

class Sequences : public Shell {
 protected:
  void SetUp() override {
    files.write("g.fa", ">one first\r\nacgtGAA\r\nTTCaaccN\r\n\r\n>two\r\nGGTTacacacacacacacac");
  }
};

TEST_F(Sequences, MatchesCrossLinesAndIgnoreCase) {
  EXPECT_EQ(run("statelane scan -e gaattc -e AACC -e NGG -e first g.fa"),
            prints("g.fa[one]:5-10:+: gaattc: GAATTC\ng.fa[one]:11-14:+: AACC: AACC\n"
                   "g.fa[headers]:1:6: first: first\n"));
  EXPECT_EQ(run("echo GAATTC >plain; statelane scan -c -e gaattc plain g.fa plain"),
            prints("gaattc\t1\n"));
  EXPECT_EQ(run("statelane scan -c --input-format raw -e first -e GAATTC g.fa"),
            prints("first\t1\n"));
}

TEST_F(Sequences, BothStrandsHaveForwardCoordinates) {
  EXPECT_EQ(run("gzip <g.fa | statelane scan --both-strands --bed --iupac -e 'ARC{2}'"),
            prints("one\t10\t14\tARC{2}\t0\t+\ntwo\t0\t4\tARC{2}\t0\t-\n"));
  EXPECT_EQ(run("statelane scan --both-strands --json --groups -e 'TA(A)CC' g.fa"),
            prints(R"({"path":"g.fa","record":"two","rule":"TA(A)CC","start":0,"end":5,)"
                   R"("text":"TAACC","line":1,"column":1,"strand":"-",)"
                   R"("groups":[{"start":2,"end":3,"text":"A"}]})"
                   "\n"));
}

TEST_F(Sequences, CodesLeaveSyntaxAlone) {
  files.write("r.fq", "@r\nAGUNRC\n+\nIIIIII\n");
  EXPECT_EQ(run(R"(statelane scan --iupac -e '(?<name>r+)(?=T)\w[^Y]R\x43' r.fq | cut -d: -f2)"),
            prints("1-6\n"));
  EXPECT_EQ(run("statelane scan --iupac -e TR -e NA r.fq").status, 1);
  EXPECT_TRUE(refuses("statelane scan --iupac -e ACXT r.fq", "'X' is no IUPAC code"));
  EXPECT_TRUE(refuses("statelane scan --iupac -e '[A-C]' r.fq", "cannot form a range"));
}

TEST_F(Sequences, ErrorsCombineWithStrandsAndCodes) {
  files.write("e.fa", ">a\nCCCCGATT\nacaggtCCCC\n>b\nCCCCACCTGAAATCCCCC\n>c\nCCGATTAAGGTCC\n");
  const std::string scan = "statelane scan --both-strands --iupac -e gattRcaggt e.fa ";
  const std::string substituted = "a\t4\t14\tgattRcaggt\t0\t+\nb\t4\t14\tgattRcaggt\t1\t-\n";
  EXPECT_EQ(run(scan + "--bed --mismatches 1"), prints(substituted));
  EXPECT_EQ(run(scan + "--bed --errors 1"), prints(substituted + "c\t2\t11\tgattRcaggt\t1\t+\n"));
  EXPECT_EQ(run("statelane scan --errors 1 -e gattacaggt e.fa | tail -n 1"),
            prints("e.fa[c]:3-11:+: gattacaggt: GATTAAGGT (distance 1)\n"));
}

TEST_F(Sequences, PatternsMayBeFasta) {
  files.write("primers.fa", ">EcoRI site\ngaa\nttc\n>other\nGGYT\n");
  EXPECT_EQ(run("statelane scan -c --iupac -f primers.fa g.fa"), prints("EcoRI\t1\nother\t1\n"));
}

// It is longer than what is held in memory for the reverse strand.
TEST_F(Sequences, LongRecordGivesTheSameOnAnyThreads) {
  constexpr std::size_t kSize = std::size_t{17} << 20;
  std::string bases(kSize, 'A');
  std::string forward;
  std::string reverse;
  for (std::size_t edge = 1 << 18; edge < kSize; edge += 1 << 18) {
    bases.replace(edge - 2, 5, "CGGTC");
    bases.replace(edge + 9, 5, "GACCG");
    forward += fmt::format("big\t{}\t{}\tcg+tc\t0\t+\n", edge - 2, edge + 3);
    reverse.insert(0, fmt::format("big\t{}\t{}\tcg+tc\t0\t-\n", edge + 9, edge + 14));
  }
  files.write("big.fa", ">big\n" + bases);
  for (const char* threads : {"1", "3"}) {
    EXPECT_EQ(run(fmt::format("statelane scan -j{} --both-strands --bed -e cg+tc big.fa", threads)),
              prints(forward + reverse));
  }
}

TEST_F(Sequences, EveryReadIsCounted) {
  EXPECT_EQ(run("yes '@read\nACGTGAATTCAA\n+\nIIIIIIIIIIII' | head -n 400000 |"
                "statelane scan -j3 -c --both-strands -e GAATTC"),
            prints("GAATTC\t200000\n"));
}

TEST_F(Sequences, OtherInputIsNotTakenForThem) {
  files.write("reply", "> Is the key in the tag?\nNo.\n");
  EXPECT_EQ(run("statelane scan -e key reply"), prints("reply:1:10: key: key\n"));
  EXPECT_TRUE(refuses("echo ACGT | statelane scan --bed -e ACG", "line 1: neither FASTA nor"));
  EXPECT_TRUE(refuses("statelane scan --both-strands --input-format raw -e A g.fa", "need FASTA"));
  EXPECT_EQ(run("printf '> p\\nmkv' | gzip | statelane scan -c --input-format fasta -e MKV"),
            prints("MKV\t1\n"));
}

TEST_F(Sequences, RepeatsComeAsBed) {
  EXPECT_EQ(run("gzip <g.fa | statelane repeats"), prints("two\t4\t20\t2\t8.0\tAC\n"));
  EXPECT_EQ(run("statelane repeats --period 4 g.fa").status, 1);
  files.write("cag.fa", ">r\nCAGCAGCATCAGCAG\n>gap\nNNNNNNNNNNNNNNNN\n");
  EXPECT_EQ(run("statelane repeats --period 3 --mismatches 1 --json cag.fa"),
            prints(R"({"path":"cag.fa","record":"r","start":0,"end":15,"period":3,"copies":5.0,)"
                   R"("unit":"CAG"})"
                   "\n"));
  EXPECT_EQ(run("statelane repeats --protein cag.fa"), prints("gap\t0\t16\t1\t16.0\tN\n"));
}

TEST_F(Sequences, RepeatsNameTheirTrouble) {
  EXPECT_TRUE(refuses("printf '>a\\nAC\\nG?' | statelane repeats", "-[a]: line 3: '?' is no base"));
  EXPECT_TRUE(refuses("statelane repeats missing.fa", "missing.fa: No such file"));
  EXPECT_TRUE(refuses("statelane repeats --mismatches 6 g.fa", "everything is a repeat"));
  EXPECT_TRUE(refuses("statelane repeats --max-period 2001 g.fa", "from 1 to 2000"));
  EXPECT_EQ(run("gzip <g.fa | head -c 40 | statelane repeats").status, 2);
}

}  // namespace
}  // namespace statelane::test
