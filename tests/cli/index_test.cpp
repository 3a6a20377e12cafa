#include "shell.h"

namespace statelane::test {
namespace {

class IndexCommands : public Shell {
 protected:
  void SetUp() override {
    ASSERT_EQ(run(R"(mkdir d; printf 'abracadabra' >d/a; printf 'cola\ncadabra\n\0\377' >d/b
                     statelane index -qo i d)"),
              prints(""));
  }
};

TEST_F(IndexCommands, FindAnswersInEachForm) {
  for (const std::string layout : {"fast", "small"}) {
    ASSERT_EQ(run("statelane index -qo i d --layout " + layout), prints(""));
    EXPECT_EQ(run("statelane find i abra"),
              prints("d/a:1:1: abra\nd/a:1:8: abra\nd/b:2:4: abra\n"));
    EXPECT_EQ(run("statelane find -c i abra"), prints("3\n"));
    EXPECT_EQ(run("statelane find -l i cola brac"), prints("d/a\nd/b\n"));
    EXPECT_EQ(run("statelane find --suffix i abra"), prints("d/a:1:8: abra\n"));
    EXPECT_EQ(run("statelane find --hex i '00 fF'"), prints("d/b:3:1: 00 fF\n"));
    EXPECT_EQ(run("statelane find --json i 'a\nc'"),
              prints(R"({"path":"d/b","start":3,"end":6,"line":1,"column":4,"text":"a\nc"})"
                     "\n"));
    EXPECT_EQ(run("statelane find -c i racola"), (Outcome{1, "0\n", ""}));
    EXPECT_EQ(run("statelane find -q --suffix i cad"), (Outcome{1, "", ""}));
    EXPECT_EQ(run("cd d; statelane find -q ../i cad"), prints(""));
  }
}

TEST_F(IndexCommands, PlacesAreThoseOfScan) {
  files.write("d/marked", "\xEF\xBB\xBFé cad\r\n\r\n cad");
  const Outcome scanned = run("statelane scan -e cad d | cut -d: -f1-3");
  EXPECT_EQ(run("statelane index -qo i d; statelane find i cad | cut -d: -f1-3"), scanned);
}

TEST_F(IndexCommands, StringsComeFromFilesSavedInAnyWay) {
  files.write("plain", "cad\nzebra\n");
  files.write("marked",
              "\xEF\xBB\xBF"
              "cad\r\n\r\nzebra");
  files.write("wide", encoded(u"\uFEFFcad\r\nzebra\r\n"));
  files.write("joined",
              "\xEF\xBB\xBF"
              "cad\r\r\n\xEF\xBB\xBFzebra\r\r\n");
  files.write("returns", "cad\rzebra\r");
  for (const std::string name : {"plain", "marked", "wide", "joined", "returns", "- <plain"})
    EXPECT_EQ(run("statelane find i -cf " + name), prints("cad\t2\nzebra\t0\n")) << name;
  EXPECT_NE(run("statelane index -o j wide").err.find("wide is UTF-16"), std::string::npos);
}

TEST_F(IndexCommands, PatternsArePrintedAsScanPrintsThem) {
  files.write("d/marked",
              "\xEF\xBB\xBF"
              "cadmium é\r\n\r\n CAD\r\nlook");
  files.write("rules", "1:/cad\\w+/\n2:/co+la$/m\n3:/1 & 2/C\n");
  for (const std::string layout : {"fast", "small"}) {
    ASSERT_EQ(run("statelane index -qo i d --layout " + layout), prints(""));
    for (const std::string flags :
         {R"(-e '^cad\w*' -e 'a\n.')", "-i -e 'cad$' -e é", "-w -F -e cola",
          "--errors 1 -e cadobra", "--json --mismatches 1 -e cadobra -e cadmiom",
          "-c -e a -e zebra", "-l -e a", "-e '(.)\\1'"}) {
      const Outcome scanned = run("statelane scan d " + flags);
      ASSERT_EQ(scanned.status, 0) << flags;
      EXPECT_EQ(run("statelane find i " + flags), scanned) << flags;
    }
    EXPECT_EQ(run("statelane find i --rules rules").out, run("statelane scan d -f rules").out);
  }
  EXPECT_EQ(run("statelane find i -e 'zebra+'"), (Outcome{1, "", ""}));
  EXPECT_EQ(run("statelane find -i i 'A.' COLA"), prints("d/b:1:1: COLA: cola\n"));
}

TEST_F(IndexCommands, SitesInSequencesAreThoseOfScan) {
  files.write("g.fa", ">1\nacgACGAC\nGANNNNNacacacaGAATTC\n>2\nGAATCCGGAATTTTTTC\n");
  ASSERT_EQ(run("statelane index -qo i g.fa"), prints(""));
  for (const std::string flags :
       {"-e acga -e 'N+'", "--overlapping -e 'N+'", "--no-overlapping -e ACGA",
        "--json -e 'A(CA)+'", "--mismatches 1 -e ACACA", "--errors 1 -e GAATTC",
        "--iupac -c -e GAATYC"}) {
    const Outcome scanned = run("statelane scan g.fa " + flags);
    ASSERT_EQ(scanned.status, 0) << flags;
    EXPECT_EQ(run("statelane find i " + flags), scanned) << flags;
  }
}

TEST_F(IndexCommands, WholeLinesArePrintedOnce) {
  EXPECT_EQ(run("statelane find --lines i abra"), prints("d/a:1:abracadabra\nd/b:2:cadabra\n"));
  EXPECT_EQ(run("statelane find --lines --json i -e 'la\\nc' -e dab | tail -n 2"),
            prints("{\"path\":\"d/b\",\"line\":1,\"text\":\"cola\"}\n"
                   "{\"path\":\"d/b\",\"line\":2,\"text\":\"cadabra\"}\n"));
}

TEST_F(IndexCommands, APatternThatRequiresNoStringIsScannedFor) {
  const Outcome outcome = run("statelane find -c i -e '(?:cola)?'");
  EXPECT_EQ(outcome.out, run("statelane scan -c d -e '(?:cola)?'").out);
  EXPECT_NE(outcome.err.find("cannot narrow the search for '(?:cola)?'"), std::string::npos);
}

TEST_F(IndexCommands, FastaIsIndexedAsSequences) {
  const std::string fasta = ">one first\r\nacgtGAA\r\n;note\r\nTTCacacac\r\n>two\r\nGAATTC";
  files.write("g.fa", fasta);
  files.write("marked.fa", "\xEF\xBB\xBF" + fasta);
  files.write("wide.fa", encoded(u"\uFEFF>one first\racgtGAA\r;note\rTTCacacac\r>two\rGAATTC"));
  for (const std::string make : {"cat g.fa", "cat marked.fa", "cat wide.fa", "gzip <g.fa"}) {
    ASSERT_EQ(run(make + " >s; echo 'GAATTC gaattc' >t; statelane index -qo i s t"), prints(""));
    EXPECT_EQ(run("statelane find i gaattc first note"),
              prints("s[one]:5-10:+: gaattc\ns[two]:1-6:+: gaattc\nt:1:8: gaattc\n"
                     "s:1:6: first\ns:3:2: note\n"))
        << make;
    EXPECT_EQ(run("statelane find -c i GAATTC ACGAATTC"), prints("GAATTC\t3\nACGAATTC\t0\n"));
    EXPECT_EQ(run("statelane find -l i GAATTC"), prints("s\nt\n"));
    EXPECT_EQ(run("statelane find i -e 'ca{2}c|acac'"),
              prints("s[one]:11-14:+: ca{2}c|acac: ACAC\ns[one]:13-16:+: ca{2}c|acac: ACAC\n"));
  }
  EXPECT_NE(run("statelane index -o i s t").err.find("0 built, 1 kept"), std::string::npos);
  EXPECT_EQ(run("statelane index -qo i g.fa; statelane find --suffix --json i two"),
            prints(R"({"path":"g.fa","start":40,"end":43,"line":5,"column":2,"text":"two"})"
                   "\n"));
  EXPECT_EQ(run("statelane index -qo i --input-format raw g.fa; statelane find i GAATTC"),
            prints("g.fa:6:1: GAATTC\n"));
  files.write("bad.fa", ">a\nACGTACGTACGT\nAC7T\n");
  EXPECT_TRUE(refuses("statelane index -o i bad.fa", "bad.fa: line 3: '7' is no base"));
}

TEST_F(IndexCommands, ChangesAreNoticed) {
  files.write("d/a", "changed");
  const Outcome stale = run("statelane find -c i abra");
  EXPECT_EQ(stale.out, "3\n");
  EXPECT_NE(stale.err.find("d/a has changed since it was indexed"), std::string::npos);
  EXPECT_EQ(run("statelane find -c --assume-unchanged i abra"), prints("3\n"));
  // An index within the folder leaves itself out.
  EXPECT_EQ(run("for n in 1 2; do statelane index -qo d/i d; done; statelane find -l d/i a"),
            prints("d/a\nd/b\n"));
}

TEST_F(IndexCommands, BadInputIsRefused) {
  EXPECT_TRUE(refuses("statelane index d", "-o INDEX"));
  EXPECT_TRUE(refuses("statelane index -o d/a d/b", "d/a is not a Statelane index"));
  EXPECT_TRUE(refuses("statelane index -o i absent", "i is not written"));
  EXPECT_TRUE(refuses("statelane index -o i absent d", "cannot read absent"));
  EXPECT_EQ(run("statelane find --verify -c i abra"), prints("3\n"));
  EXPECT_TRUE(refuses("statelane find i", "a string to find"));
  EXPECT_TRUE(refuses("statelane find i abra -e cad", "not both"));
  EXPECT_TRUE(refuses("statelane find i -e 'a('", "a("));
  EXPECT_TRUE(refuses("statelane find i --suffix -e a", "only with plain strings"));
  files.write("snort.rules", "alert tcp any any -> any any (content:\"cad\"; sid:1;)\n");
  EXPECT_TRUE(refuses("statelane find i --rules snort.rules", "only patterns"));
  EXPECT_TRUE(refuses("statelane find i ''", "is empty"));
  EXPECT_TRUE(refuses("statelane find --hex i abc", "'c' is not two hexadecimal digits"));
  EXPECT_TRUE(refuses("statelane find d/a x", "d/a: this is not a Statelane index"));
  EXPECT_TRUE(refuses("head -c 99 i >j; statelane find j x", "j: the index is truncated"));
}

}  // namespace
}  // namespace statelane::test
