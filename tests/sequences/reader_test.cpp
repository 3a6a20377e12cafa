#include <gtest/gtest.h>

#include <algorithm>
#include <string>
#include <vector>

#include "inputs/input.h"
#include "inputs/memory.h"
#include "inputs/sequence/detect.h"
#include "inputs/sequence/records.h"
#include "inputs/sequence/strands.h"
#include "statelane/error.h"
#include "support/random.h"

namespace statelane::test {
namespace {

namespace sequence = inputs::sequence;
using Lines = std::vector<std::string>;

// Gives a few bytes at a time.
class Trickle final : public inputs::Reader {
 public:
  Trickle(std::string_view text, std::size_t step) : source_(bytes_of(text)), step_(step) {}

  std::size_t read(std::span<u8> into) override {
    return source_.read(into.first(std::min(step_, into.size())));
  }
  bool wait(std::chrono::milliseconds /*patience*/) override { return true; }

 private:
  inputs::BytesReader source_;
  std::size_t step_;
};

// Each record as "name+SEQUENCE", and each error.
Lines records_of(std::string_view text, std::size_t step = 1 << 20, bool both = false) {
  auto records = sequence::open_records(std::make_unique<Trickle>(text, step));
  if (both) records = sequence::with_reverse_strands(std::move(records));
  Lines lines;
  try {
    while (const std::optional<inputs::Member> member = records->next()) {
      lines.push_back(member->location.record + member->location.strand());
      try {
        inputs::append_from(*member->reader, text.size(), lines.back());
      } catch (const Error& error) {
        lines.emplace_back(error.what());
      }
    }
  } catch (const Error& error) {
    lines.emplace_back(error.what());
  }
  return lines;
}

std::string wrapped(std::string_view text, std::size_t width, const std::string& line_end) {
  std::string lines;
  for (std::size_t at = 0; at < text.size(); at += width) {
    lines.append(text.substr(at, width)) += line_end;
  }
  return lines;
}

TEST(Records, DoNotDependOnTheirLayout) {
  for (const u64 seed : seeds(300)) {
    Random random(seed);
    const std::string end = random.pick({"\n", "\r\n", "\r", " \n", "\n\n"});
    const bool fastq = random.one_in(2);
    std::string text = random.one_in(4) ? end : "";
    Lines expected;
    for (std::size_t left = random.between(1, 4); left > 0; --left) {
      std::string bases;
      std::string qualities;
      expected.push_back(std::to_string(left) + '+');
      for (std::size_t size = random.skewed(0, 300); size > 0; --size) {
        const char base = random.pick(std::string_view("ACGTNZ"));
        expected.back() += base;
        bases += random.one_in(3) ? static_cast<char>(to_lower(base)) : base;
        qualities += random.pick(std::string_view("@+>I!~"));
      }
      text.append(fastq ? "@" : ">").append(std::to_string(left)).append(" a > b").append(end);
      text += wrapped(bases, random.between(1, 90), end);
      if (fastq)
        text.append("+").append(end).append(wrapped(qualities, random.between(1, 90), end));
    }
    if (random.one_in(2)) text.resize(text.size() - end.size());
    ASSERT_EQ(records_of(text, random.skewed(1, 200)), expected) << seed << '\n' << text;
  }
}

TEST(Records, FastaGoesOnAfterDamage) {
  for (const std::size_t step : {1, 100}) {
    EXPECT_EQ(
        records_of(";note\r\n>a\r\nAC\r\n\r\nG7T\r\nAA\r\n>\r\nM-K*\r\n\xEF\xBB\xBF>c\r\nT", step),
        (Lines{"a+ACG", "line 5: '7' is no base or amino acid; the rest of the record is skipped",
               "record2+M-K*", "c+T"}));
  }
}

TEST(Records, FastqNamesTheLineOfDamage) {
  const auto error_in = [](const std::string& rest) {
    return records_of("@a\nAC\n+\nII\n" + rest).back();
  };
  for (const char* qualities : {"II", "III\n@c\nAC\n+\nII\n", "IIIII\n"}) {
    EXPECT_EQ(error_in(std::string("@b\nACGT\n+\n") + qualities),
              "line 8: the qualities are not as many as the 4 bases");
  }
  EXPECT_EQ(error_in("@b\nACGT\n"), "line 5: the record ends before its qualities");
  EXPECT_EQ(error_in("b\nAC\n+\nII\n"), "line 5: a record should begin with '@', not 'b'");
  EXPECT_EQ(error_in("@b\nAC\n@c\nAC\n+\nII\n"),
            "line 7: '@' is no base, and no line with '+' has ended the sequence");
}

TEST(Records, LimitTheirNames) {
  const std::string name(sequence::kNameLimit, 'n');
  EXPECT_EQ(records_of('>' + name + "\nA"), Lines{name + "+A"});
  EXPECT_EQ(records_of('>' + name + "n\nA"),
            Lines{"line 1: a record's name is over the limit of 64 KiB"});
}

TEST(Records, NamesEndAtAnySpace) {
  EXPECT_EQ(records_of("> a\tb\nA\n>c\u00A0d\nC"), (Lines{"a+A", "c+C"}));
}

TEST(Records, HaveReverseStrands) {
  EXPECT_EQ(records_of(">a\nACGTRYKMBDHVSWN\n>empty\n>rna\naacgu\n", 3, true),
            (Lines{"a+ACGTRYKMBDHVSWN", "a-NWSBDHVKMRYACGT", "empty+", "rna+AACGU", "rna-ACGUU"}));
}

TEST(Records, AreToldFromProse) {
  for (const std::string_view text :
       {">a\nACGT", ">a b\nacgt\n", "\n;old\n>a\n\n>b\nAC\n", "> a\nACGTACGTAA\n", ">p\nMKV*\n",
        ">sp|P1| a protein\nMKVLAAGIWE\n", ">a\nNNNN\nAC1GT\n", ">a\n----\nAC-T\n"}) {
    EXPECT_TRUE(sequence::is_fasta(bytes_of(text))) << text;
  }
  for (const std::string_view text :
       {"> Are you coming?\nYes\n", ">Are you coming?\nYES\n", ">Who is it?\nAnn\n", "> cat\ncat\n",
        ">quoted\n>more\n", "> Note\n\nACGTACGTACGT\n", "> **Note**\n---\n", ">>> 1 + 1\n2\n",
        ">what?\nI cannot attend that.\n", ">a\ntag\nand more of the same words\n", ">", ""}) {
    EXPECT_FALSE(sequence::is_fasta(bytes_of(text))) << text;
  }
  for (const std::string_view text : {"@r\nAC\n+\nII\n", "@r\nMK\nV\n+r\nIII", "@long\nACGTACG"}) {
    EXPECT_TRUE(sequence::is_fastq(bytes_of(text))) << text;
  }
  for (const std::string_view text :
       {"@@ -1 +1 @@\na\n+\n", "@echo off\ncls\n", "@ann\nthanks\n+1\n", "@HD\tVN:1\n@SQ\n"}) {
    EXPECT_FALSE(sequence::is_fastq(bytes_of(text))) << text;
  }
}

}  // namespace
}  // namespace statelane::test
