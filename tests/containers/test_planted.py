"""A string that is planted in any field that a container stores is found, and found once.

Each test builds containers with a different key in every field, alone and within other containers.
"""

import base64
import binascii
import bz2
import collections
import lzma
import quopri
import random
import tarfile
import unittest
import zipfile
import zlib
from collections.abc import Callable

import writers
from command import CommandTest, seeded

WRAPPERS: list[Callable[[bytes], bytes]] = [
    lambda content: content,
    writers.gzip_of,
    lambda content: writers.tar_of({"inner": content}),
    lambda content: writers.zip_of({"inner": content}, piped=True),
    lambda content: (b"From: a@example.org\nMIME-Version: 1.0\nContent-Type: application/x-any\n"
                     b"Content-Transfer-Encoding: base64\n\n" + base64.encodebytes(content))]


class Keys:
    """Makes the contents of fields, and remembers the key in each."""

    def __init__(self, generator: random.Random) -> None:
        self.random = generator
        self.planted: list[str] = []

    def word(self) -> str:
        self.planted.append(f"KEY{len(self.planted):06}")
        return self.planted[-1]

    def short(self) -> bytes:
        return self.word().encode()

    def lines(self) -> bytes:
        """Text with a key somewhere, which may be longer than the buffers that it passes."""
        before, after = (self.random.choice([0, 1, 40, 9000]) for _ in range(2))
        return b"a line\n" * before + b"the key is " + self.short() + b" here\n" + b"more\n" * after

    def files(self) -> writers.Files:
        return {f"{self.word()}.txt": self.lines(), "packed.gz": writers.gzip_of(self.lines()),
                "last.txt": self.lines()}


class Planted(CommandTest):
    def check(self, build: Callable[[Keys], bytes]) -> None:
        for round_number, generator in enumerate(seeded(len(WRAPPERS))):
            keys = Keys(generator)
            content = WRAPPERS[round_number % len(WRAPPERS)](build(keys))
            outcome = self.scan(content)
            self.assertEqual(outcome.errors, "", round_number)
            self.assertEqual(collections.Counter(text for _, text in outcome.found),
                             collections.Counter(keys.planted), (round_number, outcome.found))

    def test_zip(self) -> None:
        for method in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2,
                       zipfile.ZIP_LZMA):
            for piped in (False, True):
                with self.subTest(method=method, piped=piped):
                    self.check(lambda keys: writers.zip_of(
                        {**keys.files(), keys.word() + "/": b""}, method, piped=piped,
                        comment=keys.short(), member_comment=keys.short(), extra=keys.short()))

    def test_what_surrounds_a_zip(self) -> None:
        self.check(lambda keys: b"#!/bin/sh\n" + keys.lines() +
                   writers.zip_of(keys.files(), zipfile.ZIP_STORED, comment=keys.short()) +
                   writers.zip_of(keys.files()) + keys.short())

    def test_tar(self) -> None:
        for form in (tarfile.USTAR_FORMAT, tarfile.GNU_FORMAT, tarfile.PAX_FORMAT):
            with self.subTest(form=form):
                self.check(lambda keys: writers.tar_of(
                    {**keys.files(), f"{keys.word()}{'d' * 80}/{keys.word()}{'n' * 60}": b"",
                     f"é{keys.word()}": b""}, form,
                    {"type": tarfile.SYMTYPE, "linkname": keys.word(), "uname": keys.word(),
                     "gname": keys.word()}))

    def test_tar_attributes_and_padding(self) -> None:
        def build(keys: Keys) -> bytes:
            archive = bytearray(writers.tar_of(
                {"short": b"x"}, tarfile.PAX_FORMAT,
                {"pax_headers": {"comment": keys.word()}, "type": tarfile.SYMTYPE,
                 "linkname": keys.word() + "l" * 150}))
            archive[600:609] = keys.short()
            return bytes(archive)

        self.check(build)

    def test_gzip(self) -> None:
        self.check(lambda keys: writers.gzip_of(keys.lines(), keys.short(), keys.short(),
                                                keys.short()) +
                   writers.gzip_of(keys.lines(), name=keys.short()) + keys.lines())

    def test_bzip2_xz_and_lzma(self) -> None:
        for compress in (bz2.compress, lzma.compress,
                         lambda data: lzma.compress(data, lzma.FORMAT_ALONE)):
            self.check(lambda keys: compress(keys.lines()) + compress(keys.lines()) + keys.lines())

    def test_zstd_and_lz4(self) -> None:
        for line in ("zstd -c in/a >out", "lz4 -c in/a >out"):
            with self.subTest(line):
                self.check(lambda keys: writers.skippable_frame(keys.short()) +
                           self.made_by(line, {"a": keys.lines()}) +
                           writers.skippable_frame(keys.lines()) +
                           self.made_by(line, {"a": keys.lines()}) + keys.lines())
        self.check(lambda keys: self.made_by("lz4 -l -c in/a >out", {"a": keys.lines()}))

    def test_archives_of_other_programs(self) -> None:
        for line in ("bsdtar -cf out --format newc -C in .", "bsdtar -cf out --format odc -C in .",
                     "bsdtar -cf out --format bin -C in .",
                     "7z a a.7z ./in/* && mv a.7z out", "7z a -mx0 -mhc=off a.7z in && mv a.7z out",
                     "genisoimage -r -o out in"):
            with self.subTest(line):
                self.check(lambda keys: self.made_by(line, keys.files()) + keys.short())
        self.check(lambda keys: self.made_by("ar rc out in/*", keys.files()))

    def test_iso_with_only_joliet_names(self) -> None:
        self.check(lambda keys: self.made_by(f"genisoimage -J -P {keys.word()} -o out in",
                                             keys.files()))

    def test_rar_and_cab(self) -> None:
        for write in (writers.rar4_of, writers.rar5_of, lambda files: writers.cab_of(files, False),
                      lambda files: writers.cab_of(files, True)):
            self.check(lambda keys: write(keys.files()) + keys.short())

    def test_rpm(self) -> None:
        def build(keys: Keys) -> bytes:
            specification = (f"Name: a\nVersion: 1\nRelease: 1\nLicense: none\nBuildArch: noarch\n"
                             f"Summary: {keys.word()}\n%description\n{keys.word()}\n%install\n"
                             "cp $HOME/in/file %buildroot\n%files\n/file\n")
            return self.made_by("rpmbuild -bb in/spec && mv rpmbuild/RPMS/*/* out",
                                {"spec": specification.encode(), "file": keys.lines()})

        self.check(build)

    def test_pdf(self) -> None:
        def build(keys: Keys) -> bytes:
            file = writers.pdf_of(
                writers.pdf_stream(zlib.compress(keys.lines()), b"/FlateDecode"),
                writers.pdf_stream(keys.lines()),
                writers.pdf_stream(zlib.compress(keys.short(), 0), b"/FlateDecode"),
                writers.pdf_stream(base64.a85encode(zlib.compress(keys.lines())) + b"~>",
                                   b"[/ASCII85Decode /FlateDecode]"),
                writers.pdf_stream(keys.short().hex().encode() + b">", b"/ASCIIHexDecode"),
                writers.pdf_stream(writers.gzip_of(keys.lines())), title=keys.short())
            return writers.edited_pdf(
                file, 5, writers.pdf_stream(zlib.compress(keys.lines()), b"/FlateDecode"))

        self.check(build)

    def test_pdf_as_qpdf_writes_it(self) -> None:
        for flags in ("--object-streams=generate", "--linearize", "--encrypt '' owner 256 --",
                      "--object-streams=generate --encrypt '' owner 128 --use-aes=y --"):
            with self.subTest(flags):
                self.check(lambda keys: self.made_by(f"qpdf {flags} in/a out", {"a": writers.pdf_of(
                    writers.pdf_stream(keys.lines()), title=keys.short())}))

    def test_office_file(self) -> None:
        self.check(lambda keys: self.made_by(
            "gsf createole out in/*",
            {**keys.files(), "VBA/Module": writers.vba_module(keys.short())}) + keys.short())

    def test_capture(self) -> None:
        self.check(lambda keys: writers.pcapng_of(writers.udp_frame(keys.short()) + keys.short(),
                                                  keys.short(), keys.short(), keys.short()))
        self.check(lambda keys: writers.pcapng_of(bytes(12) + b"\x88\xb5" + keys.short(), b"", b"",
                                                  b""))

    def test_sequences(self) -> None:
        bases = b"ACGT" * 20
        self.check(lambda keys: b";%s\n>%s %s\n%s\n;%s\n>b %s\n%s\n" % (
            keys.short(), keys.short(), keys.short(), bases, keys.short(), keys.short(), bases))
        self.check(lambda keys: b"@a %s\n%s\n+\n%s\n" % (keys.short(), bases, b"I" * 80))

    def test_mail(self) -> None:
        def page(keys: Keys) -> bytes:
            return (b"<!DOCTYPE %s><html><!-- %s --><style>a{b:%s}</style>\n<script src=%s>%s"
                    b"</script><meta http-equiv=refresh content='0; url=/%s' name=%s><p %s>%s"
                    b"<a href=\"http://example.org/?a&amp;%s\" title='%s'></a></p %s>"
                    % tuple(keys.short() for _ in range(12)))

        def build(keys: Keys) -> bytes:
            attached = keys.short()
            parts = [b"\n" + keys.lines(), keys.lines(), b"http://" + keys.short() + b"\n\ntext",
                     b"Content-Type: text/plain\n" + keys.lines(),
                     b"Content-Type: text/html\n\n" + page(keys),
                     b"Content-Type: text/html\nContent-Transfer-Encoding: quoted-printable\n\n" +
                     quopri.encodestring(page(keys)),
                     b"Content-Transfer-Encoding: base64\n" + base64.encodebytes(keys.lines()),
                     b"Content-Transfer-Encoding: base64\nContent-Disposition: inline; filename=" +
                     keys.short() + b"\n\n" + base64.encodebytes(keys.lines()) + b"\n" +
                     keys.short() + b"\n-- \n" + keys.lines(),
                     b"Content-Type: text/plain; charset=utf-16\n\n" + keys.lines(),
                     b"Content-Transfer-Encoding: x-uuencode\n\n" + keys.short() +
                     b"\nbegin 644 " + keys.short() + b"\n" + binascii.b2a_uu(keys.short()) +
                     b"`\nend\n" + keys.short(),
                     b"\nbegin 644 a.gz\n" + binascii.b2a_uu(attached) + b"`\nend\n",
                     b"Content-Type: message/rfc822\n\nSubject: " + keys.short() + b"\n\n" +
                     keys.lines()]
            keys.random.shuffle(parts)
            boundary = keys.short()
            return (b"From " + keys.short() + b" Mon Jan  1 00:00:00 2001\nFrom: a@example.org\n" +
                    keys.short() + b": a\nstray " + keys.short() + b"\nSubject: " + keys.short() +
                    b"\nContent-Type: multipart/mixed; boundary=" + boundary + b"\n\n\0" +
                    keys.lines() + b"".join(b"\n--" + boundary + b"\n" + part for part in parts) +
                    b"\n--" + boundary + b"--\n" + keys.lines())

        self.check(build)


if __name__ == "__main__":
    unittest.main()
