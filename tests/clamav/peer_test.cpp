// Published signatures, and our names beside those of `clamscan --allmatch`.
#include "support/peer.h"

#include <iostream>
#include <set>

#include "cases.h"
#include "files.h"
#include "rules/clamav/format.h"
#include "rules/words.h"
#include "support/files.h"
#include "support/random.h"
#include "support/shared.h"
#include "support/verdicts.h"

namespace statelane::test {
namespace {

using rules::words::take_until;

struct Signatures {
  std::string extended, logical;
};

// Returns how many hits the two agree on. Signatures that we leave out do not count.
std::size_t compare(const Signatures& signatures, const std::vector<std::string>& files,
                    const std::string& options = "") {
  const Scratch folder;
  folder.write("a.ndb", signatures.extended);
  folder.write("b.ldb", signatures.logical);
  for (std::size_t i = 0; i < files.size(); ++i)
    folder.write("files/" + std::to_string(i), files[i]);
  const std::string output = run_peer(
      folder,
      "clamscan --allmatch --no-summary --infected --tempdir=. -d a.ndb -d b.ldb files " + options);
  if (output.find("Malformed database") != std::string::npos) {
    ADD_FAILURE() << output;
    return 0;
  }
  std::vector<std::set<std::string>> theirs(files.size());
  for (std::string_view rest = output; !rest.empty();) {
    std::string_view line = take_until(rest, '\n');
    if (!line.ends_with(".UNOFFICIAL FOUND")) continue;
    line = line.substr(0, line.rfind('.')).substr(line.rfind("files/") + 6);
    std::set<std::string>& names = theirs.at(std::stoul(std::string(take_until(line, ' '))));
    names.emplace(line);
  }
  Judged judged(rules::clamav::kFormat, {signatures.extended, signatures.logical});
  std::size_t agreed = 0;
  for (std::size_t i = 0; i < files.size(); ++i) {
    for (const rules::Diagnostic& left_out : judged.diagnostics) theirs[i].erase(left_out.rule);
    const std::vector<std::string> names = judged.run(files[i]);
    const std::set<std::string> ours(names.begin(), names.end());
    EXPECT_EQ(ours, theirs[i]) << "file " << i << testing::PrintToString(files[i].substr(0, 60));
    if (ours == theirs[i]) agreed += ours.size();
  }
  std::cout << agreed << " hits agree in " << files.size() << " files\n";
  return agreed;
}

Signatures published() {
  const auto read = [](const std::string& name) {
    return std::string(text_of(MappedFile(shared_path("data/rules/clamav/" + name)).bytes())) +
           '\n';
  };
  const auto without_blank_lines = [](std::string text) {
    const auto both_end = [](char a, char b) { return a == '\n' && b == '\n'; };
    text.erase(std::unique(text.begin(), text.end(), both_end), text.end());
    return text;
  };
  return {without_blank_lines(read("rfxn.ndb")),
          without_blank_lines(read("ditekshen.ldb") + read("twinclams.ldb"))};
}

// Bytes that a hexadecimal signature is likely to match.
std::string instance_of(std::string_view hex) {
  const bool is_wide = hex.substr(std::min(hex.find("::"), hex.size())).find('w') != hex.npos;
  hex = hex.substr(0, hex.find("::"));
  hex.remove_prefix(hex.find(':') + 1);
  std::string bytes;
  while (!hex.empty()) {
    if (hex[0] == '{') {
      const std::string range(take_until(hex, '}').substr(1));
      bytes.append(range[0] == '-' ? 0 : std::stoul(range), '.');
    } else if (hex[0] == '|' || hex.starts_with("(B)")) {
      take_until(hex, ')');
    } else if (std::string_view("()*!").find(hex[0]) != hex.npos) {
      hex.remove_prefix(1);
    } else {
      bytes += static_cast<char>(rules::words::number_of<u8>(hex.substr(0, 2), 16).value_or('.'));
      hex.remove_prefix(std::min<std::size_t>(2, hex.size()));
    }
  }
  return is_wide ? wide(bytes) : bytes;
}

// A file of the signature's type with most of its strings, and none of what they once did.
std::string file_for(std::string_view line, Random& random) {
  take_until(line, ';');
  const std::string_view block = take_until(line, ';');
  const int target = std::stoi(std::string(block.substr(block.find("Target:") + 7)));
  take_until(line, ';');
  std::string start, content;
  for (line = line.substr(0, line.rfind(';', line.find('/'))); !line.empty();) {
    const std::string_view part = take_until(line, ';');
    if (start.empty() && part.starts_with("0:")) {
      start = instance_of(part);
    } else if (!random.one_in(8)) {
      content.append(" ").append(instance_of(part));
    }
  }
  if (target == 1) return pe_file(content);
  if (target == 2) return ole2_file("x") + content;
  if (target == 6) return elf_file(content);
  if (target == 9) return mach_o_file(content);
  return target == 7 ? "text" + content : start + binary(content);
}

std::string random_chain(Random& random, int depth) {
  std::string text;
  for (std::size_t terms = random.between(2, 4); terms > 0; --terms) {
    if (depth > 0 && random.one_in(3)) {
      text.append("(").append(random_chain(random, depth - 1)).append(")");
    } else {
      text += random.pick({"0", "1", "2"});
    }
    if (random.one_in(3)) text += random.pick({"=0", "=2", ">1", ">2", "<2", ">1,2"});
    if (terms > 1) text += random.pick({"&", "|"});
  }
  return text;
}

TEST(ClamAvPeer, AgreesOnEachKindOfSignature) {
  SKIP_WITHOUT_PEER("clamscan");
  Signatures signatures;
  std::vector<std::string> files;
  std::size_t hits = 0;
  for (const SignatureCase& one : signature_cases()) {
    (one.line[0] == ':' ? signatures.extended : signatures.logical) +=
        "Case" + std::to_string(files.size()) + one.line + '\n';
    files.insert(files.end(), one.hits.begin(), one.hits.end());
    files.insert(files.end(), one.misses.begin(), one.misses.end());
    hits += one.hits.size();
  }
  EXPECT_GE(compare(signatures, files), hits);
}

TEST(ClamAvPeer, AgreesOnRandomExpressions) {
  SKIP_WITHOUT_PEER("clamscan");
  Random random(seeds(1).front());
  Signatures signatures{"Other:0:*:'other'\n"};
  for (int i = 0; i < 300; ++i) {
    // ClamAV wants the last sub-signature named.
    signatures.logical += "E" + std::to_string(i) + ";Target:0;3&(" + random_chain(random, 2) +
                          ");'aaa';'bbb';'ccc';'all'\n";
  }
  std::vector<std::string> files;
  for (int counts = 0; counts < 27; ++counts) {
    std::string text = "all ";
    for (const auto& [letter, times] :
         {std::pair('a', counts % 3), std::pair('b', counts / 3 % 3), std::pair('c', counts / 9)}) {
      text.append(2 + times, letter);
    }
    files.push_back(binary(text));
  }
  EXPECT_GT(compare({in_hex(signatures.extended), in_hex(signatures.logical)}, files), 1000U);
}

TEST(ClamAvPeer, AgreesOnPublishedSignatures) {
  SKIP_WITHOUT_PEER("clamscan");
  SKIP_WITHOUT_SHARED("data/rules/clamav");
  Signatures signatures = published();
  // Most are tied to the start of a macro, which takes a whole VBA project to reach. Untied, they
  // match in the OLE2 file itself.
  std::string& logical = signatures.logical;
  for (std::size_t at = 0; (at = logical.find(in_hex(";0:'Attr'"), at)) != std::string::npos;) {
    logical.erase(at + 1, 2);
  }
  Random random(1);
  std::vector<std::string> files;
  for (std::string_view rest = signatures.extended; !rest.empty();) {
    const std::string_view line = take_until(rest, '\n');
    if (!random.one_in(20)) continue;
    files.push_back(binary(instance_of(line.substr(line.rfind(':')))));
    files.push_back(files.back().substr(0, files.back().size() - 1));
  }
  for (std::string_view rest = signatures.logical; !rest.empty();) {
    const std::string_view line = take_until(rest, '\n');
    if (line.find("Target:") != line.npos && line[0] != '#' && random.one_in(3))
      files.push_back(file_for(line, random));
  }
  // It would not look at the own bytes of a file that it takes for HTML.
  EXPECT_GT(compare(signatures, files, "--scan-html=no"), 100U);
}

TEST(ClamAvPublished, LoadsNearlyAll) {
  SKIP_WITHOUT_SHARED("data/rules/clamav");
  const Signatures signatures = published();
  const Judged extended(rules::clamav::kFormat, {signatures.extended});
  EXPECT_TRUE(extended.diagnostics.empty());
  EXPECT_EQ(extended.program->size(), 2035U);
  const Judged logical(rules::clamav::kFormat, {signatures.logical});
  for (const rules::Diagnostic& one : logical.diagnostics) {
    EXPECT_EQ(one.kind, rules::Diagnostic::Kind::unsupported) << one.line << ": " << one.cause;
  }
  EXPECT_EQ(logical.program->size() + logical.diagnostics.size(), 1034U);
  EXPECT_GE(logical.program->size(), 0.9 * 1034);
}

}  // namespace
}  // namespace statelane::test
