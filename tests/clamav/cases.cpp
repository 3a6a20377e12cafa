#include "cases.h"

#include "files.h"

namespace statelane::test {
namespace {

using Cases = std::vector<SignatureCase>;

// The contents are parted by `|`, and each becomes a binary file.
struct ShortCase {
  std::string_view line, hits, misses;
};

constexpr ShortCase kExtended[] = {
    {"*:'plain'", "plain|a plain b", "plai|Plain"},
    {"*:'any'?\?'byte'", "any\nbyte", "anybyte|any..byte"},
    {"*:'nib'4??1'ble'", "nibOable", "nibPable|nibObble"},
    {"*:'star'*'gap'", "stargap|star \n gap", "gap star"},
    {"*:'fix'{2}'gap'", "fix..gap", "fix.gap|fix...gap"},
    {"*:'upto'{-2}'gap'", "uptogap|upto..gap", "upto...gap"},
    {"*:'from'{2-}'gap'", "from..gap|from.....gap", "from.gap"},
    {"*:'mid'{1-2}'gap'", "mid.gap|mid mid..gap", "midgap|mid...gap"},
    {"*:'right'[1-2]78", "right.x|right..x", "rightx|right...x"},
    {"*:78[1-2]'left'", "x.left", "xleft"},
    {"*:'one'(61|62)'of'", "oneaof|onebof", "onecof"},
    {"*:'not'!(61|62)'of'", "notcof", "notaof|notof"},
    {"*:'two'('ab'|'cd')'of'", "twocdof", "twoadof"},
    {"*:'nor'!('ab'|'cd')'of'", "noradof", "norcdof|noraof"},
    {"*:'odd'('a'|'b'?\?'c'|'d'{2}'e')'of'", "oddaof|oddb.cof|oddd..eof", "oddbcof"},
    {"*:(B)'bound'(B)", " bound|@bound>", "abound|-bounds|,bound"},
    {"*:(L)'line'(L)", "\nline\r\n|\nline", " line\n|\nline "},
    {"*:'non'(W)'word'", "non,word", "non1word"},
    {"10:'spot'", "..spot", ".spot|...spot"},
    {"9,2:'float'", ".float|...float", "float|....float"},
    {"9:'then'*'far'", ".then..far", "then..far"},
    {"EOF-4:'end'", "end.|end end.", "end|end.."},
    {"EOF-6,1:'tail'", "tail..|tail.", "tail|tail..."},
    {"*:'level':51:255", "level", "leve"},
};

constexpr ShortCase kLogical[] = {
    {"0&1;'aaa';'bbb'", "bbb aaa", "aaa|bbb"},
    {"0|1&2;'aaa';'bbb';'ccc'", "aaa|bbb ccc", "ccc"},
    {"0&1|2;'aaa';'bbb';'ccc'", "aaa ccc", "ccc"},
    {"(0&1|2);'aaa';'bbb';'ccc'", "ccc", "aaa"},
    {"0=3;'aaa'", "aaaaa|aaa aaaa", "aaaa|aaaaaa"},
    {"0&1=0;'aaa';'bbb'", "aaa", "aaa bbb"},
    {"0&1<2;'ccc';'bbb'", "ccc|ccc bbb", "ccc bbb bbb"},
    {"(0|1|2)>1;'aaa';'bbb';'ccc'", "aaa aaa|aaa ccc", "bbb"},
    {"(0|1|2)>1,2;'aaa';'bbb';'ccc'", "aaa ccc", "aaa aaa"},
    {"(0|1)=2,2;'aaa';'bbb'", "aaa bbb", "bbb bbb|aaa bbb bbb"},
    {"((0&1)|2)>1;'aaa';'bbb';'ccc'", "aaa bbb|ccc ccc", "aaa ccc"},
    {"0=2;'open'*'shut'", "open shut shut", "open open shut"},
    {"0&1;8:'head';EOF-4:'foot'", "head foot", " head foot|head foot "},
    {"0;'Case'::i", "cASE", "cas"},
    {"0;'ca'('s'|'z')5?::i", "CAZX", "cazx"},
    {"0;'full'::f", "full|a full_", "fully|1full"},
    {"1;'pcre';0/p[a-z]+ \\d{2}/", "pcre 12", "pcre 1|post 12"},
    {"2;'aaa';'bbb';0&1/^X.y/ism", "aaa bbb\nx\nY", "aaa\nx.y|aaa bbb x.y"},
    {"1>1;'glob';0/o+/g", "glob o", "glob|gloob glb"},
    {"1;'pin';12:0/xy/", "pin xy", "pin  xy"},
    {"1;'roll';13:0/xy/r", "roll    xy", "rollxy"},
    {"1;'near';13,2:0/xy/", "near   xy", "near    xy"},
    {"1;'wall';13,3:0/xy/e", "wall  xy", "wall   xy"},
    {"1;'semi';0/a;b\\/c/", "semi a;b/c", "semi a"},
    {"1;'back';0/(\\w)-\\1/", "back x-x", "back x-y"},
    {"1;'only';0/y$/E", "only", "only\n"},
    {"1;'dec';0(>>3#d2#>10,<13)", "dec12.", "dec13.|dec10."},
    {"1;'hex';0(>>3#hl4#=0x3412)", "hex1234.", "hex3412."},
    {"1;'raw';0(<<2#ib2#=0x3132)", "12raw", "21raw"},
};

std::vector<std::string> binaries(std::string_view contents) {
  std::vector<std::string> files;
  for (std::size_t at = 0; at < contents.size();) {
    const std::size_t end = std::min(contents.find('|', at), contents.size());
    files.push_back(binary(contents.substr(at, end - at)));
    at = end + 1;
  }
  return files;
}

std::string logical(int target, std::string_view rest) {
  return ";Engine:81-255,Target:" + std::to_string(target) + std::string(rest);
}

void add_executables(Cases& cases) {
  for (const auto& [target, make] :
       {std::pair(1, &pe_file), std::pair(6, &elf_file), std::pair(9, &mach_o_file)}) {
    const std::string start = ':' + std::to_string(target);
    cases.push_back({start + ":*:'inside'", {make("inside")}, {binary("inside")}});
    cases.push_back({start + ":S1+2:'second'", {make("..second")}, {make(".second")}});
    cases.push_back({start + ":SL+1,1:'last'", {make("..last")}, {make("last")}});
    if (target == 9) continue;  // clamscan finds no entry point in a Mach-O file for x86
    cases.push_back({start + ":EP+1:'entry'", {make(".....entry")}, {make("....entry")}});
    cases.push_back({start + ":EP-3:'early'", {make(".early")}, {make("early")}});
  }
  cases.push_back({":1:SE1:'whole'", {pe_file("...whole")}, {pe_file("x") + "..whole"}});
  cases.push_back(
      {logical(1, ",EntryPoint:1028-1028,NumberOfSections:2-3;0;'fits'"), {pe_file("fits")}});
  cases.push_back({logical(1, ",NumberOfSections:3-9;0;'fits'"), {}, {pe_file("fits")}});
}

void add_types(Cases& cases) {
  const std::string html = "<HTML>\n<a HREF = 'X.org'>Buy\n &#78;<!-- c -->ow</a> <b>Today</b>";
  const std::string other = binary("typed");
  cases.push_back({":2:*:'typed'", {ole2_file("typed")}, {other}});
  cases.push_back({":3:*:'<a href=\"x.org\">buy now</a>'", {html}, {"buy now, no markup"}});
  cases.push_back({":3:*:'X.org buy ow today'", {html}, {"X.org buy ow today"}});
  cases.push_back({":4:*:'typed'", {"From: a@b\nTo: c@d\nX: typed\n\nhello\n"}, {other}});
  cases.push_back({":5:*:'typed'", {"GIF89a typed", "\x89PNG typed"}, {other}});
  cases.push_back(
      {":7:*:'some text'", {"Some \t\n T\xE9\1EXT"}, {binary("some text"), "sometext"}});
  cases.push_back({":0:*:'any form'", {"ANY\nFORM", "<html>Any  Form"}, {binary("ANY FORM")}});
  cases.push_back({":10:*:'typed'", {"%PDF-1.4\ntyped"}, {other}});
  cases.push_back({":11:*:'typed'", {"FWS\5 typed here"}, {other}});
  cases.push_back({":12:*:'typed'", {std::string("\xCA\xFE\xBA\xBE\0\0\0\x34typed", 13)}, {other}});
  cases.push_back(
      {logical(0, ",FileSize:13-14;0;'sized'"), binaries("sized|sized."), binaries("sized..")});
}

void add_wide(Cases& cases) {
  const auto add = [&](std::string_view rest, const std::string& hit, const std::string& miss) {
    cases.push_back({logical(0, rest), {binary(hit)}, {binary(miss)}});
  };
  add(";0;'wide'::w", wide("wide"), "wide");
  add(";0=2;'both'::wa", wide("both") + "both", "both");
  add(";0;'wi'?\?'ld'::wi", wide("WI.LD"), wide("wi") + "..." + wide("ld"));
  add(";0;'wi'{1}'gap'::w", wide("wi") + '.' + wide("gap"), wide("wi.gap"));
  add(";0;'word'::iwfa", wide(" WORD "), wide("sword"));
  add(";0;'long'{70000-140001}'gap'", "long" + std::string(140'001, '.') + "gap",
      "long" + std::string(69'999, '.') + "gap");
}

}  // namespace

Cases signature_cases() {
  Cases cases;
  for (const auto& [line, hits, misses] : kExtended) {
    cases.push_back({":0:" + std::string(line), binaries(hits), binaries(misses)});
  }
  for (const auto& [line, hits, misses] : kLogical) {
    cases.push_back({logical(0, ';' + std::string(line)), binaries(hits), binaries(misses)});
  }
  add_wide(cases);
  add_executables(cases);
  add_types(cases);
  for (SignatureCase& one : cases) one.line = in_hex(one.line);
  return cases;
}

}  // namespace statelane::test
