#include "../cli/shell.h"
#include "experiments/experiments.h"
#include "experiments/workloads.h"
#include "support/random.h"

namespace statelane::test {
namespace {

using Commands = Shell;

bool holds(const std::string& text, std::string_view part) {
  return text.find(part) != std::string::npos;
}

TEST_F(Commands, RecognizeJudgesEachLine) {
  files.write("in", "ab\n\nabab\nAB\nabc");
  EXPECT_EQ(run("statelane recognize -e '(ab)*' in"),
            prints("accept\naccept\naccept\nreject\nreject\n"));
  EXPECT_EQ(run("statelane recognize -ie '(ab)+' -c < in"), prints("accept\t3\nreject\t2\n"));
  EXPECT_EQ(run("statelane recognize -e '(ab)*' --only rejected --algorithm mu2 --train in in"),
            prints("AB\nabc\n"));
  EXPECT_EQ(run("statelane recognize -e '(?s)a.*c' --whole in in"), prints("accept\naccept\n"));
  EXPECT_EQ(run("statelane recognize -e '' --whole /dev/null"), prints("accept\n"));
  EXPECT_EQ(run("statelane recognize -qe x in"), (Outcome{1, "", ""}));
  EXPECT_EQ(run("yes | statelane recognize -qe y"), prints(""));
  EXPECT_EQ(run("yes | statelane recognize -e y | head -1").out, "accept\n");
}

TEST_F(Commands, FilesMayBeSavedInAnyWay) {
  files.write("words", encoded(u"\uFEFFdog \r\n\r\ncafé"));
  files.write("arcs",
              "\xEF\xBB\xBF"
              "0 1 dog\r\n0 1 café\r\n1\r\n");
  files.write("crlf",
              "\xEF\xBB\xBF"
              "café\r\ncat\r\ndog");
  files.write("wide", encoded(u"\uFEFFcafé\ncat\ndog\n", true));
  for (const std::string flags :
       {"-f words crlf", "-f words wide", "-a arcs crlf", "-e 'caf[éè]|dog' wide"}) {
    EXPECT_EQ(run("statelane recognize " + flags), prints("accept\nreject\naccept\n")) << flags;
  }
  files.write("latin", "dog\ncaf\xE9\n");
  EXPECT_TRUE(holds(run("statelane recognize -f latin crlf").err, "latin:2: this is not UTF-8"));
}

TEST_F(Commands, ALineMayBeLongerThanTheBuffer) {
  for (const std::size_t size : {(1U << 18) - 1, 1U << 18, 600'000U}) {
    const std::string line(size, 'a');
    files.write("in", std::string(line).append("\r\nb\n").append(line));
    EXPECT_EQ(run("statelane recognize -e 'a+' in"), prints("accept\nreject\naccept\n"));
    EXPECT_EQ(run("statelane recognize -e 'a+' --only accepted in").out.size(), 2 * size + 2);
  }
}

TEST_F(Commands, TraceShowsTheArraysThatChange) {
  EXPECT_EQ(run("echo aa | statelane recognize -e 'a+' --algorithm tu1 --trace --counters"),
            (Outcome{0,
                     "start\n  q = 0\n  m = -1 -1\n  d = (empty)\n"
                     "step 1: a\n  q = 1\n  m = 0 -1\n  d = -1 1\n"
                     "step 2: a\n  q = 1\n  m = 0 1\n  d = -1 1 | -1 1\naccept\n",
                     "tu1: 2 steps, 0 reordered, 2 first visits, 0 hits, 2 misses, 2 copies, 0 "
                     "swaps, 0 evictions\n"}));
}

TEST_F(Commands, TraceShowsTheStatesOfASimulation) {
  files.write("nfa", "0 0 a\n0 1 a\n1 2 <eps>\n2 3 b\n3\n");
  const std::string trace = "echo ab | statelane recognize -a nfa --trace --algorithm ";
  EXPECT_EQ(run(trace + "sets"),
            prints("start\n  q = 0\nstep 1: a\n  q = 0 1 2\nstep 2: b\n  q = 3\naccept\n"));
  EXPECT_EQ(run(trace + "sets:mismatches=1 | tail -3"),
            prints("  q = 0 1 2 3\n  errors = 1 1 1 0\naccept\n"));
  EXPECT_EQ(run(trace + "bits:errors=1 | head -4"),
            prints("start\n  q = 0 1 2\n  R0 = 1 0 0 0\n  R1 = 1 1 1 0\n"));
  EXPECT_EQ(run(trace + "dp:errors=1 | grep 'd ='"),
            prints("  d = 0 1 1 -1\n  d = 0 0 0 1\n  d = 1 1 1 0\n"));
}

TEST_F(Commands, AnOrderMayBeWrittenByHand) {
  files.write("plain", "2 0 1\n");
  files.write("wide", encoded(u"\uFEFF# hot first\r\n2,\r\n\r\n0 # the start"));
  const std::string trace = "echo | statelane recognize -e 'ab|' --algorithm t2 --trace --order ";
  for (const std::string file : {"plain", "wide"}) {
    EXPECT_EQ(run(trace + file), prints("start\n  q = 0\n  p = 1 2 0\naccept\n")) << file;
  }
  for (const auto& [text, cause] : {std::pair{"0\n1 3", "bad:2:3: there is no state '3'"},
                                    {"1, 1", "bad:1:4: the order names state '1' twice"},
                                    {"0 -1", "bad:1:3: "},
                                    {"# none\n", "bad: it names no state"}}) {
    files.write("bad", text);
    EXPECT_TRUE(refuses(trace + "bad", cause)) << text;
  }
}

TEST_F(Commands, NoOutputReplacesAnInput) {
  files.write("in", "0\n");
  for (const std::string line :
       {"generate c -f in -o in", "generate c -e a --train in -o ./in",
        "generate c -e a --order in -o link", "generate dot -a in -o in",
        "generate dot --mnfau -f in -o in", "generate att -f link -o in",
        "generate att -f in --save-symbols in", "generate lexer -f in -o in",
        "generate verilog -f statelane_rules.tsv -o .", "tune -e 0 --save-order in in"}) {
    EXPECT_TRUE(refuses("ln -sf in link; ln -f in statelane_rules.tsv; statelane " + line,
                        "would overwrite the input"))
        << line;
    EXPECT_EQ(files.read("in"), "0\n") << line;
  }
}

TEST_F(Commands, GenerateSendsNoControlsToATerminal) {
  files.write("arcs", "0 1 \x1B[2J\n1 2 \u009B2J\n2\n");
  for (const std::string kind : {"att", "att -o /dev/tty", "att --save-symbols /dev/tty", "dot"}) {
    const std::string shown = run("script -qec 'statelane generate " + kind + " -a arcs' log").out;
    EXPECT_TRUE(holds(shown, "x1B[2J") || holds(shown, "x1b[2J")) << kind << shown;
    EXPECT_FALSE(holds(shown, "\x1B") || holds(shown, "\x9B")) << kind;
  }
  EXPECT_TRUE(holds(run("statelane generate att -a arcs").out, "\x1B[2J"));
  EXPECT_FALSE(holds(run("statelane generate dot -a arcs").out, "\x9B"));
}

TEST_F(Commands, TroubleIsNamed) {
  files.write("bad", "0 1 a\n1 x b\n");
  files.write("binary", std::string("\xD6\xFD\xB2\x7E\x06\0", 6));
  const std::vector<std::pair<std::string, std::string>> cases{
      {"recognize", "no automaton was given"},
      {"recognize -a bad", "bad:2:3: a state is a number"},
      {"recognize -a binary", "fstprint"},
      {"recognize -e 'a(b'", "-e:1:"},
      {"recognize -e '(a)\\1'", "back-reference"},
      {"recognize -e a absent", "absent: "},
      {"recognize -e a $(gzip -k bad; echo bad.gz)", "bad.gz: it is compressed"},
      {"recognize -f /dev/null", "holds no word"},
      {"recognize -e '.*a.{40}' --max-states 1000 --algorithm t", "limit of 1000 states"},
      {"recognize -e abc --algorithm tb1:bound=9", "0 < bound"},
      {"recognize -e a --order bad", "not a saved state order"},
      {"tune -e a /dev/null", "the sample is empty"},
      {"generate -e a", "one of att, c, dot, lexer"},
      {"generate c -e a --name 'a b'", "not an identifier"},
      {"experiment none -o out", "unknown experiment"},
      {"experiment real -o out", "real needs"},
      {"experiment real --fasta bad -o out", "not FASTA"},
      {"experiment mixed -o bad", "bad: "}};
  for (const auto& [line, cause] : cases) EXPECT_TRUE(refuses("statelane " + line, cause)) << line;
}

TEST_F(Commands, TuneAndGenerateFitTogether) {
  files.write("in", "abb\nab\ncd\ncddd\n");
  const Outcome ranking = run("statelane tune -e 'ab*|cd*' --all --time 1 --save-order order in");
  EXPECT_EQ(ranking.status, 0) << ranking;
  EXPECT_TRUE(holds(ranking.out, " mbtuh23:split=1,") && holds(ranking.out, " shuffle\n"))
      << ranking;
  const Outcome ordered = run("statelane generate c -e 'ab*|cd*' --order order");
  EXPECT_EQ(ordered, run("statelane generate c -e 'ab*|cd*' --train in"));
  EXPECT_NE(ordered, run("statelane generate c -e 'ab*|cd*'"));
  EXPECT_EQ(
      run("statelane generate att -e 'ab+' --nfa -o a.att && statelane recognize -ca a.att in"),
      prints("accept\t2\nreject\t2\n"));
  EXPECT_TRUE(holds(run("statelane help generate").out, "\n  dot "));
  EXPECT_EQ(run("statelane algorithms | cut -d' ' -f1 | grep -cxE '[thm][ubth123]*'"),
            prints("168\n"));
}

TEST_F(Commands, ExperimentsWriteAPage) {
  files.write("<b>words", "cat\ndog\n");
  files.write("genome", ">one\nACGTTGCAAGGCTTAACCGGATATCGCGATTACA\n");
  const Outcome outcome =
      run("statelane experiment hard-coded --quick --largest 125 -o out &&"
          "statelane experiment real --quick --words *words --text genome -o real");
  ASSERT_EQ(outcome, prints("out/index.html\nreal/index.html\n"));
  EXPECT_TRUE(files.read("out/hard-coded.csv").starts_with("States,h: machine code,"));
  EXPECT_TRUE(holds(files.read("out/index.html"), files.read("out/hard-coded-again.svg")));
  EXPECT_FALSE(holds(files.read("out/index.html"), "nan"));
  EXPECT_TRUE(holds(files.read("real/index.html"), "&#60;b&#62;words"));
}

TEST_F(Commands, ASecondExperimentJoinsThePage) {
  const std::string flags = " --quick --largest 500 --model pentium4 -o out >log;";
  ASSERT_EQ(
      run("statelane experiment structures" + flags + "statelane experiment first-visits" + flags +
          "cut -d, -f1,2,6- out/structures-misses.csv >first;" + "statelane experiment structures" +
          flags + "cut -d, -f1,2,6- out/structures-misses.csv | cmp - first"),
      prints(""));
  EXPECT_EQ(run("grep '<h2>' out/index.html"),
            prints("<h2>First visits</h2>\n<h2>Lists and trees</h2>\n"));
  EXPECT_TRUE(holds(files.read("out/index.html"), "Modelled: Pentium 4, L1 8 KiB, L2 256 KiB."));
  EXPECT_TRUE(holds(files.read("out/first-visits-verdicts.csv"), ",Holds,"));
  // A table of 125 states fits the Pentium's L1 cache.
  EXPECT_TRUE(holds(files.read("first"), "t: the table,125,0.000,0.000,0.000,,"))
      << files.read("first");
}

TEST(Experiments, FirstVisitsAreThePapers) {
  const std::vector<std::string> averages = experiments::first_visits({}).figures[0].rows[3];
  const std::array<double, 4> paper{61.3, 16.1, 1.6, 0.06};
  for (std::size_t i = 0; i < paper.size(); ++i)
    EXPECT_NEAR(std::stod(averages[i + 2]), paper[i], 2);
}

TEST(Experiments, AhoCorasickFindsEachEnd) {
  Random random(1);
  const std::vector<std::string> strings{"aba", "bb", "abab", "cabac", "c"};
  const Automaton automaton = experiments::aho_corasick(strings);
  for (std::string text; text.size() < 500; text += random.pick(std::string_view("aabbcx"))) {
    const auto ends_text = [&](const std::string& string) { return text.ends_with(string); };
    ASSERT_EQ(automaton.accepts(text), std::ranges::any_of(strings, ends_text)) << text;
  }
}

}  // namespace
}  // namespace statelane::test
