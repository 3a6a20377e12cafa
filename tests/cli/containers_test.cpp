// Patterns over archives and mail, and rules of several kinds at once.

#include <fmt/core.h>

#include "shell.h"

namespace statelane::test {
namespace {

using Containers = Shell;

constexpr std::string_view kMail =
    "From: a@example.com\nSubject: =?iso-8859-1?q?caf=E9?=\nMIME-Version: 1.0\n"
    "Content-Type: multipart/mixed; boundary=b\n\n"
    "--b\nContent-Type: text/html\nContent-Transfer-Encoding: quoted-printable\n\n"
    "<p>k<b>e</b>=\ny&#49;</p>\n"
    "--b\nContent-Type: text/plain; name=a.txt\nContent-Transfer-Encoding: base64\n\n"
    "a2V5Mgo=\n--b--\n";

TEST_F(Containers, EachCompressionIsToldByItsContent) {
  files.write("a", "x\ny key1\n");
  for (const std::string tool : {"gzip", "bzip2", "xz", "zstd"}) {
    EXPECT_EQ(run(fmt::format("({0} -c a; {0} -c a) | statelane scan -e key.", tool)),
              prints(fmt::format("-[{0}]:2:3: key.: key1\n-[{0}]:4:3: key.: key1\n", tool)));
  }
}

TEST_F(Containers, MembersAreNamedThroughEveryLevel) {
  files.write("a", "key1");
  files.write("b\nc", "\xFF\xFEk" + std::string("\0e\0y\0002\0", 7));
  EXPECT_EQ(run("tar czf t.tgz a b?c && zip -q z t.tgz && statelane scan -e 'key.' z.zip"),
            prints("z.zip[t.tgz/a]:1:1: key.: key1\nz.zip[t.tgz/b\\nc/UTF-16]:1:1: key.: key2\n"));
  EXPECT_EQ(run("statelane scan --input-format raw -e key t.tgz").status, 1);
  EXPECT_EQ(run("statelane scan -l -e key z.zip a").out.substr(0, 5), "a\nz.z");
}

TEST_F(Containers, WhatPrecedesACutIsScanned) {
  ASSERT_EQ(run("(echo key; seq 400000) > a").status, 0);
  for (const std::string pack :
       {"gzip -1c a", "bzip2 -1c a", "xz -0c a", "zstd -c a", "tar c a", "zip -q - a"}) {
    const Outcome outcome = run(pack + " > p; truncate -s -2000 p; truncate -s %512 p; " +
                                "truncate -s -11000 p; statelane scan -c -e key p");
    EXPECT_EQ(outcome.status, 2) << pack;
    EXPECT_EQ(outcome.out, "key\t1\n") << pack;
    EXPECT_TRUE(outcome.err.starts_with("statelane: error: p[")) << pack << outcome;
  }
}

TEST_F(Containers, WhatCannotBeOpenedIsReported) {
  files.write("a", "key");
  EXPECT_TRUE(refuses("zip -q -P secret z a; statelane scan -e key z.zip", "z.zip[a]: it is encr"));
  EXPECT_TRUE(refuses("statelane scan --input-format zip -e key a", "a: the zip archive"));
  const std::string wrap = "for i in $(seq 16); do gzip -c a > b; mv b a; done; ";
  EXPECT_EQ(run(wrap + "statelane scan -c -e key a"), prints("key\t1\n"));
  EXPECT_TRUE(refuses("gzip -c a | statelane scan -e key", "within 16 containers"));
}

TEST_F(Containers, MailIsScannedAsItReads) {
  files.write("m.eml", kMail);
  EXPECT_EQ(run("statelane scan -e 'key\\d' -e café m.eml"),
            prints("m.eml[header]:2:10: café: café\nm.eml[part 1]:1:1: key\\d: key1\n"
                   "m.eml[part 2 (a.txt)]:1:1: key\\d: key2\n"));
  EXPECT_EQ(run("for i in 1 2; do echo 'From a Mon Jan  1 00:00:00 2001'; cat m.eml; echo; done | "
                "gzip | statelane scan --json -e key2 | cut -d, -f3"),
            prints("\"message\":1\n\"message\":2\n"));
  EXPECT_EQ(run("mkdir -p box/cur box/new; cp m.eml box/new/1; statelane scan -c -e key1 box"),
            prints("key1\t1\n"));
}

TEST_F(Containers, ASuffixThatTheContentDoesNotBearOutIsQueried) {
  files.write("ssh.pat", "ssh\n^ssh-[12]\ntelnet\n");
  const Outcome outcome = run("echo ssh | statelane scan -c -f ssh.pat");
  EXPECT_EQ(outcome.out, "ssh\t1\n");
  EXPECT_NE(outcome.err.find("--rules-format plain or l7-filter"), std::string::npos) << outcome;
  EXPECT_EQ(run("echo ssh | statelane scan -q -f ssh.pat --rules-format plain"), prints(""));
}

TEST_F(Containers, TheOutputDoesNotDependOnThreads) {
  ASSERT_EQ(run("for i in $(seq 40); do seq $((i * i * 60)) > f$i; done; tar c f* > t").status, 0);
  const Outcome one = run("statelane scan -j1 -e '77\\n.*8' t");
  EXPECT_GT(one.out.size(), 10000U);
  EXPECT_EQ(run("statelane scan -j4 -e '77\\n.*8' t"), one);
}

}  // namespace
}  // namespace statelane::test
