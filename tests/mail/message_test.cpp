// MIME, charsets and HTML, as plain patterns see them.
#include <gtest/gtest.h>

#include <map>

#include "inputs/encoding.h"
#include "inputs/mail/charset.h"
#include "inputs/mail/html.h"
#include "inputs/mail/line_ends.h"
#include "inputs/mail/texts.h"
#include "support/ascii.h"
#include "support/random.h"
#include "support/utf8.h"

namespace statelane::inputs::mail {
namespace {

const std::string kMixed =
    "Subject: =?iso-8859-1?q?caf=E9?=\n =?utf-8?b?4oKs?=\nContent-Type: multipart/mixed; "
    "boundary=a\n"
    "\nbefore\n--a\nContent-Type: multipart/alternative; boundary=b\n\n"
    "--b\nContent-Type: text/plain; charset=koi8-r\nContent-Transfer-Encoding: quoted-printable\n\n"
    "=C4=C1 so=\nft\n"
    "--b\nContent-Type: text/html\n\n<p>fr<b>ee</b> &euro;<a href='http://x.org/?a&amp;b'>\n--b--\n"
    "--a\nContent-Type: application/zip; name*=utf-8''%C3%A9.zip\n"
    "Content-Transfer-Encoding: base64\n\nAAH/\n"
    "--a\nContent-Type: message/rfc822\n\nSubject: inner\n\nwithin\n--a--\n";

std::map<std::string, std::string> texts_of(std::string_view raw) {
  std::map<std::string, std::string> found;
  for (const Text& text : texts(parse(raw))) found[text.name] = text.bytes;
  return found;
}

std::string repeated(std::string_view piece, std::size_t times) {
  std::string text;
  while (times-- > 0) text += piece;
  return text;
}

TEST(Message, DecodesEveryPart) {
  auto found = texts_of(kMixed);
  EXPECT_TRUE(found["header"].starts_with("Subject: café€\n")) << found["header"];
  EXPECT_EQ(found["body preamble"].substr(0, 6), "before");
  EXPECT_EQ(found["part 1.1"], "да soft");
  EXPECT_EQ(found["part 1.2"], "free €");
  EXPECT_EQ(found["part 1.2 links"], "http://x.org/?a&b\n");
  EXPECT_EQ(found["part 2 (é.zip)"], std::string("\0\1\xFF", 3));
  EXPECT_EQ(found["part 3.1 header"], "Subject: inner\n");
  EXPECT_EQ(found["part 3.1"], "within");
}

TEST(Message, ReadsCrlfAndCrLikeLf) {
  std::string crlf;
  for (const char c : kMixed) crlf.append(c == '\n', '\r') += c;
  auto found = texts_of(crlf);
  for (auto& [name, text] : found) text = with_plain_line_ends(text);
  EXPECT_EQ(found, texts_of(kMixed));
  std::erase(crlf, '\n');
  EXPECT_EQ(texts_of(crlf), found);
}

TEST(Message, LosesNoTextOfWhatIsMalformed) {
  constexpr const char* kEncoded =
      "Content-Type: message/rfc822\nContent-Transfer-Encoding: base64\n\nVG86IHgKCm5lZWRsZQ==";
  for (const std::string_view raw :
       {"needle", "To: x\nstray needle\nCc: y\n\n", "Content-Type: ;;\n\nneedle",
        "Content-Type: multipart/mixed\n\nneedle",
        "Content-Type: multipart/mixed; boundary=a\n\n--other\n\nneedle",
        "Content-Type: multipart/mixed; boundary=a\n\n--a\n\nneedle",
        "Content-Type: multipart/mixed; boundary=a\n\n--a\n\nx\n--a--\nneedle",
        "Content-Transfer-Encoding: rot13\n\nneedle",
        "Content-Transfer-Encoding: base64\n\nbmVlZGxlIGhh", kEncoded}) {
    std::string all;
    for (const auto& [name, text] : texts_of(raw)) all += text;
    EXPECT_TRUE(contains(all, "needle")) << raw;
  }
}

TEST(Message, ReportsEachLimit) {
  const std::string nested = "Content-Type: message/rfc822\n\n";
  const std::pair<std::string, std::string> cases[] = {
      {repeated(nested, kDepthLimit + 1) + "To: x\n\ny", "nest over 64 deep"},
      {"Content-Type: multipart/mixed; boundary=a\n\n" + repeated("--a\n\nx\n", kPartLimit),
       "over 10000 parts"},
      {repeated("A: b\n", kFieldLimit + 1), "over 100000 fields"}};
  for (const auto& [raw, cause] : cases) {
    const std::vector<std::string> troubles = parse(raw).troubles;
    ASSERT_EQ(troubles.size(), 1U) << cause;
    EXPECT_TRUE(contains(troubles[0], cause)) << troubles[0];
  }
  EXPECT_TRUE(parse(repeated(nested, kDepthLimit) + "To: x\n\ny").troubles.empty());
}

TEST(Message, GivesUtf8WhateverIsCutOrChanged) {
  for (const u64 seed : test::seeds(600)) {
    test::Random random(seed);
    std::string raw = kMixed.substr(0, random.between(1, kMixed.size()));
    for (int i = 0; i < 3; ++i)
      raw[random.below(raw.size())] = static_cast<char>(random.below(256));
    for (const Text& text : texts(parse(raw))) {
      if (text.is_file) continue;
      EXPECT_EQ(utf8::valid_size(bytes_of(text.bytes)), text.bytes.size()) << seed;
    }
  }
}

TEST(Charset, TrustsValidUtf8AndGuessesWestern) {
  EXPECT_EQ(to_utf8("é", "iso-8859-5"), "é");
  EXPECT_EQ(to_utf8("\x93q\xE9", ""), "“qé");
  EXPECT_EQ(to_utf8("\xE9", "no-such-charset"), "é");
  EXPECT_EQ(to_utf8("\xD6\xD0\xFF", "GB2312"), "中\uFFFD");
  EXPECT_EQ(to_utf8("\x1B$B$\"\x1B(B", "iso-2022-jp"), "あ");
  EXPECT_EQ(to_utf8(std::string("\xFF\xFEh\0i\0", 6), "us-ascii"), "hi");
}

TEST(Html, ShowsWhatABrowserWould) {
  const std::pair<std::string_view, std::string_view> cases[] = {
      {"V<!-- x -->i<font a='>'>a</font>gra", "Viagra"},
      {"a \n&nbsp; b<br>c<td>d", "a b\nc d"},
      {"<style>p{}</style><SCRIPT>if (a<b) x()</script>shown", "shown"},
      {"&#86;&#x69;&eacute;&bogus; &amp 1 < 2", "Vié&bogus; & 1 < 2"},
      {"<pre>a  b\nc</pre>", "a  b\nc\n"},
      {"a<!-- open > b<i", "a b"}};
  for (const auto& [html, text] : cases) EXPECT_EQ(render(html, Layout::lines).text, text) << html;
  EXPECT_EQ(render("a<p>b<li>c", Layout::paragraphs).text, "a\n\nb c");
}

TEST(Html, ListsLinksAndFindsItsCharset) {
  const Page page = render(
      "<base href=http://a.org/x/><img SRC=../i.gif><a href=\"?a=1&copy=2\">"
      "<meta http-equiv=Refresh content='0; URL=http://b.org'>",
      Layout::lines);
  EXPECT_EQ(page.links, (std::vector<std::string>{"http://a.org/x/", "http://a.org/i.gif",
                                                  "http://a.org/x/?a=1&copy=2", "http://b.org"}));
  EXPECT_EQ(texts_of("Content-Type: text/html\n\n<meta charset=koi8-r>\xC4\xC1")["body"], "да");
}

TEST(Html, TakesDeepAndUnclosedMarkup) {
  for (const std::string_view piece : {"<b>", "<!-->", "<!--x>", "<a b='c>"}) {
    EXPECT_EQ(render("x" + repeated(piece, 100'000), Layout::lines).text, "x") << piece;
  }
}

}  // namespace
}  // namespace statelane::inputs::mail
