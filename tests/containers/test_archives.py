"""How members are named, and what is reported of containers that cannot be read whole."""

import bz2
import ctypes.util
import re
import struct
import subprocess
import unittest
import zipapp
import zipfile
import zlib

import writers
from command import COMMAND, KEY_PATTERN, CommandTest, seeded

ONE, TWO = "KEY000001", "KEY000002"
# Compression hides the key of this text from a scan of the raw bytes.
TEXT = b"KEY000 " * 9 + ONE.encode() + b"\n"
OTHER_TEXT = TEXT.replace(ONE.encode(), TWO.encode())
FILES = {"a.txt": TEXT}


def with_tar_checksum(header: bytes, signed: bool) -> bytes:
    blank = header[:148] + b" " * 8 + header[156:]
    total = sum(struct.unpack("512b" if signed else "512B", blank))
    return header[:148] + b"%06o\0 " % total + header[156:]


class Names(CommandTest):
    def test_each_archive_names_its_members(self) -> None:
        for line in ("7z a a.7z ./in/a.txt && mv a.7z out", "ar rc out in/a.txt",
                     "bsdtar -cf out --format newc -C in a.txt", "genisoimage -r -o out in",
                     "bsdtar -cf out --lz4 -C in a.txt", "bsdtar -cf out --lzma -C in a.txt",
                     "zip -j -Z bzip2 - in/a.txt | cat >out", "zip -j -fz - in/a.txt >out",
                     "zip -j -0 - in/a.txt | cat >out",
                     *(f"7z a -mm={method} a.zip ./in/a.txt && mv a.zip out"
                       for method in ("PPMd", "LZMA", "LZMA:eos=off", "XZ", "BZip2"))):
            with self.subTest(line):
                self.assert_finds(self.made_by(line, {"a.txt": TEXT + b"x" * 999}), ("a.txt", ONE))
        for archive in (writers.rar4_of(FILES), writers.rar5_of(FILES),
                        writers.cab_of(FILES, True)):
            self.assert_finds(archive, ("a.txt", ONE))

    def test_a_debian_package(self) -> None:
        control = b"Package: a\nVersion: 1\nArchitecture: all\nDescription: " + TWO.encode() + b"\n"
        package = self.made_by("dpkg-deb -Zxz -b in out", {"DEBIAN/control": control, **FILES})
        self.assert_finds(package, ("control.tar.xz/./control", TWO), ("data.tar.xz/./a.txt", ONE))

    def test_an_initramfs_of_two_archives(self) -> None:
        line = "bsdtar -cf out --format newc -C in a.txt"
        second = writers.gzip_of(self.made_by(line, {"a.txt": OTHER_TEXT}))
        self.assert_finds(self.made_by(line, FILES) + second, ("a.txt", ONE),
                          ("bytes after cpio/a.txt", TWO))

    def test_bytes_after_a_stream(self) -> None:
        self.assertEqual(self.scan(bz2.compress(TEXT) + OTHER_TEXT).found,
                         [("bzip2", ONE), ("bytes after bzip2", TWO)])

    def test_the_prefix_of_a_zip_keeps_its_lines(self) -> None:
        (self.folder / "app").mkdir()
        (self.folder / "app/__main__.py").write_bytes(TEXT)
        zipapp.create_archive(self.folder / "app", self.folder / "app.pyz", "python3 " + TWO,
                              compressed=True)
        application = (self.folder / "app.pyz").read_bytes()
        self.assert_finds(application, ("", TWO), ("__main__.py", ONE))
        match = self.scan(b"\n" * 70000 + application).matches[0]
        self.assertEqual((match["line"], match["start"]), (70001, 70010))

    def test_a_header_of_zip_in_other_bytes_opens_nothing(self) -> None:
        header = writers.zip_of(FILES)[:60]
        self.assert_finds(b"text " + header + b"\n" + OTHER_TEXT, ("", TWO))

    def test_a_zip_with_a_spanning_mark(self) -> None:
        self.assert_finds(self.made_by("zip -j -s 64k a.zip in/a.txt && mv a.zip out", FILES),
                          ("a.txt", ONE))
        self.assert_finds(b"PK\x07\x08" + writers.zip_of(FILES), ("a.txt", ONE))

    def test_a_tar_with_signed_checksums_and_no_magic_number(self) -> None:
        archive = writers.tar_of({"é": writers.gzip_of(TEXT)})
        header = with_tar_checksum(archive[:257] + bytes(255), signed=True)
        self.assert_finds(header + archive[512:], ("é/gzip", ONE))

    def test_a_pdf_keeps_the_places_of_its_own_bytes(self) -> None:
        file = writers.pdf_of(writers.pdf_stream(zlib.compress(TEXT), b"/FlateDecode"),
                              title=TWO.encode())
        self.assert_finds(file, ("", TWO), ("object 5", ONE))
        self.assertEqual(self.scan(file).matches[0],
                         self.scan(file, KEY_PATTERN, "--input-format", "raw").matches[0])

    def test_a_pdf_with_no_table(self) -> None:
        stream = writers.pdf_stream(zlib.compress(TEXT), b"/FlateDecode")
        self.assert_finds(b"%PDF-1.4\n7 0 obj\n" + stream + b"\nendobj\n%%EOF\n", ("object 7", ONE))

    def test_the_streams_and_macros_of_an_office_file(self) -> None:
        file = self.made_by("gsf createole out in/*",
                            {"Text": TEXT, "VBA/Module": writers.vba_module(TWO.encode())})
        self.assertCountEqual(self.scan(file).found, [("stream Text", ONE), ("macro Module", TWO)])

    def test_text_that_only_begins_like_a_container(self) -> None:
        for start in (b"!<arch>\n", b"070701", b"070707 ", b"%PDF-", b"MSCF", b"Rar!",
                      b"BZh9", b"PK"):
            self.assert_finds(start + TEXT * 9, *[("", ONE)] * 9)


class Troubles(CommandTest):
    def test_members_after_a_bad_header_of_tar(self) -> None:
        archive = writers.tar_of({"a": TEXT, "b": TEXT, "c": writers.gzip_of(OTHER_TEXT)})
        for at, survivor in ((0, "b"), (1024, "a")):
            damaged = archive[:at] + b"X" + archive[at + 1:]
            self.assert_finds(damaged, (survivor, ONE), ("c/gzip", TWO), ("tar metadata", ONE),
                              trouble="the tar archive has a damaged header")

    def test_members_after_a_damaged_one_of_zip(self) -> None:
        archive = writers.zip_of({"a": b"x" * 99, "b": TEXT, "c": OTHER_TEXT})
        self.assert_finds(archive[:31] + b"\xff" + archive[32:], ("b", ONE), ("c", TWO),
                          trouble="input[a]: the zip member's data is damaged")
        self.assert_finds(archive[:14] + b"\xff" + archive[15:], ("b", ONE), ("c", TWO),
                          trouble="its checksum is wrong")
        second = archive.index(b"PK\3\4", 1)
        self.assert_finds(archive[:second] + b"X" + archive[second + 1:], ("c", TWO),
                          trouble="it lists members that it lacks")

    def test_a_zip_member_that_cannot_be_decoded_is_scanned_as_it_is(self) -> None:
        archive = writers.zip_of(FILES, zipfile.ZIP_STORED)
        self.assert_finds(archive[:6] + b"\1" + archive[7:], ("a.txt", ONE), trouble="encrypted")
        self.assert_finds(archive[:8] + b"\x09" + archive[9:], ("a.txt", ONE), trouble="method 9")

    def test_the_segments_of_a_split_zip(self) -> None:
        files = {"a": next(seeded(1)).randbytes(100000)}
        for segment, cause in (("z01", "is truncated"), ("zip", "only its last segment")):
            line = f"zip -j -s 64k a.zip in/a && mv a.{segment} out"
            self.assert_finds(self.made_by(line, files), trouble=cause)

    def test_passwords(self) -> None:
        files = {"a": writers.pdf_of(writers.pdf_stream(TEXT)), "EncryptedPackage": b"x" * 99}
        for line in ("7z a -psecret a.7z in && mv a.7z out", "qpdf --encrypt a b 256 -- in/a out",
                     "7z a -psecret -mhe a.7z in && mv a.7z out", "gsf createole out in/Enc*"):
            with self.subTest(line):
                self.assert_finds(self.made_by(line, files), trouble="it is encrypted")

    def test_a_cut_anywhere_is_reported(self) -> None:
        noise = next(seeded(1)).randbytes(70000)
        files = {"a": noise, "b": TEXT + noise[::-1]}
        archives = [writers.zip_of(files), writers.zip_of(files, zipfile.ZIP_STORED, piped=True),
                    writers.rar4_of(files), writers.rar5_of(files), writers.cab_of(files, True),
                    writers.pdf_of(writers.pdf_stream(zlib.compress(noise), b"/FlateDecode"))]
        archives += [self.made_by(line, files) for line in (
            "7z a a.7z in && mv a.7z out", "ar rc out in/*", "bsdtar -cf out --format newc in",
            "lz4 -c in/a >out", "lz4 -l -c in/a >out", "genisoimage -no-pad -o out in",
            "gsf createole out in/*")]
        for number, archive in enumerate(archives):
            for generator in seeded(4):
                size = generator.randrange(40000, len(archive) - 3000)
                (self.folder / f"{number}-{size}").write_bytes(archive[:size])
        outcome = self.run_scan("-e", KEY_PATTERN, ".")
        self.assertEqual(set(re.findall(r"error: \./(\d+-\d+)", outcome.errors)),
                         {path.name for path in self.folder.iterdir()})

    def test_an_unknown_filter_of_pdf(self) -> None:
        self.assert_finds(writers.pdf_of(writers.pdf_stream(b"x", b"/NewDecode")),
                          trouble="input[object 5]: the PDF stream cannot be decoded")

    def test_the_limit_on_a_pdf_stream(self) -> None:
        packer = zlib.compressobj(1)
        zeros = b"".join(packer.compress(bytes(1 << 20)) for _ in range(257)) + packer.flush()
        (self.folder / "input").write_bytes(writers.pdf_of(
            writers.pdf_stream(zlib.compress(zeros), b"[/FlateDecode /FlateDecode]")))
        outcome = self.run_scan("-e", KEY_PATTERN, "input")
        self.assertEqual(outcome.status, 2)
        self.assertIn("limit of 256 MiB", outcome.errors)

    def test_the_limit_on_nesting_holds_for_every_kind(self) -> None:
        wrappers = [lambda inner: writers.rar5_of({"a": inner}),
                    lambda inner: writers.cab_of({"a": inner}, True),
                    lambda inner: b"prefix" + writers.zip_of({"a": inner}),
                    lambda inner: writers.pdf_of(writers.pdf_stream(zlib.compress(inner), b"/Fl"))]
        content = TEXT
        for level in range(16):
            content = wrappers[(level + 1) % 4](content)
        outcome = self.scan(content)
        self.assertEqual((outcome.status, outcome.errors), (0, ""))
        self.assertIn("within 16 containers", self.scan(writers.gzip_of(content)).errors)


class Libraries(CommandTest):
    NAMES = ("archive", "z", "lzma", "bz2", "zstd", "lz4", "qpdf", "glib-2.0", "htp", "gumbo")

    def test_plain_text_loads_none(self) -> None:
        log = subprocess.run([COMMAND, "scan", "-e", "a"], input=b"a", capture_output=True,
                             env={"LD_DEBUG": "files"}).stderr.decode()
        self.assertIn("libc.so", log)
        self.assertEqual([name for name in self.NAMES if f"lib{name}.so" in log], [])

    def test_a_missing_one_is_named_and_other_inputs_are_scanned(self) -> None:
        soname = ctypes.util.find_library("bz2")
        (self.folder / soname).write_bytes(b"")
        (self.folder / "a").write_bytes(bz2.compress(TEXT))
        (self.folder / "b").write_bytes(OTHER_TEXT)
        outcome = self.run_scan("-e", KEY_PATTERN, "a", "b", LD_LIBRARY_PATH=str(self.folder))
        self.assertEqual((outcome.status, outcome.found), (2, [("", TWO)]))
        self.assertIn(f"a[bzip2]: a library is missing: install {soname}", outcome.errors)


if __name__ == "__main__":
    unittest.main()
