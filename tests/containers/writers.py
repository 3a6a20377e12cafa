"""Writes containers that no installed program makes, or makes with too little control."""

import io
import struct
import tarfile
import zipfile
import zlib

Files = dict[str, bytes]


class Pipe(io.RawIOBase):
    """A file that cannot seek, so that zipfile puts each member's size after its data."""

    def __init__(self) -> None:
        self.written = bytearray()

    def write(self, data: bytes) -> int:
        self.written += data
        return len(data)


def zip_of(files: Files, method: int = zipfile.ZIP_DEFLATED, *, piped: bool = False,
           comment: bytes = b"", member_comment: bytes = b"", extra: bytes = b"") -> bytes:
    file = Pipe() if piped else io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.comment = comment
        for index, (name, content) in enumerate(files.items()):
            member = zipfile.ZipInfo(name)
            if index == 0:
                member.comment = member_comment
                member.extra = struct.pack("<HH", 0x9999, len(extra)) + extra if extra else b""
            archive.writestr(member, content, method)
    return bytes(file.written) if piped else file.getvalue()


def tar_of(files: Files, form: int = tarfile.GNU_FORMAT,
           empty: dict[str, object] | None = None) -> bytes:
    """`empty` gives the attributes of one more member, which has no data."""
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode="w", format=form) as archive:
        for name, content in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
        if empty:
            member = tarfile.TarInfo("empty")
            for attribute, value in empty.items():
                setattr(member, attribute, value)
            archive.addfile(member)
    return file.getvalue()


def gzip_of(content: bytes, extra: bytes = b"", name: bytes = b"", comment: bytes = b"") -> bytes:
    return (b"\x1f\x8b\x08\x1c" + bytes(6) + struct.pack("<H", len(extra)) + extra + name + b"\0" +
            comment + b"\0" + zlib.compress(content)[2:-4] +
            struct.pack("<II", zlib.crc32(content), len(content)))


def skippable_frame(content: bytes) -> bytes:
    return struct.pack("<II", 0x184D2A53, len(content)) + content


def rar4_of(files: Files) -> bytes:
    def block(kind: int, flags: int, body: bytes) -> bytes:
        header = struct.pack("<BHH", kind, flags, 7 + len(body)) + body
        return struct.pack("<H", zlib.crc32(header) & 0xFFFF) + header

    result = b"Rar!\x1a\x07\0" + block(0x73, 0, bytes(6))
    for name, content in files.items():
        fields = struct.pack("<IIBIIBBHI", len(content), len(content), 3, zlib.crc32(content),
                             0x21 << 16, 20, 0x30, len(name), 0o100644)
        result += block(0x74, 0x8000, fields + name.encode()) + content
    return result + block(0x7B, 0x4000, b"")


def rar5_of(files: Files) -> bytes:
    def numbers(*values: int) -> bytes:
        result = bytearray()
        for value in values:
            while value > 127:
                result.append(value & 127 | 128)
                value >>= 7
            result.append(value)
        return bytes(result)

    def block(body: bytes) -> bytes:
        sized = numbers(len(body)) + body
        return struct.pack("<I", zlib.crc32(sized)) + sized

    result = b"Rar!\x1a\x07\1\0" + block(numbers(1, 0, 0))
    for name, content in files.items():
        result += block(numbers(2, 2, len(content), 4, len(content), 0o100644) +
                        struct.pack("<I", zlib.crc32(content)) + numbers(0, 1, len(name)) +
                        name.encode()) + content
    return result + block(numbers(5, 0, 0)) + bytes(8)


def cab_of(files: Files, compressed: bool) -> bytes:
    entries = data = blocks = b""
    for name, content in files.items():
        entries += struct.pack("<IIHHHH", len(content), len(data), 0, 33, 0, 32)
        entries += name.encode() + b"\0"
        data += content
    pieces = [data[at:at + 32768] for at in range(0, len(data), 32768)]
    for piece in pieces:
        stored = b"CK" + zlib.compress(piece)[2:-4] if compressed else piece
        blocks += struct.pack("<IHH", 0, len(stored), len(piece)) + stored
    start = 44 + len(entries)
    return (struct.pack("<4sIIIIIBBHHHHH", b"MSCF", 0, start + len(blocks), 0, 44, 0, 3, 1, 1,
                        len(files), 0, 0, 0) +
            struct.pack("<IHH", start, len(pieces), compressed) + entries + blocks)


def pdf_stream(data: bytes, filters: bytes = b"") -> bytes:
    entry = b"/Filter " + filters if filters else b""
    return b"<< /Length %d %s >>\nstream\n%s\nendstream" % (len(data), entry, data)


def pdf_of(*contents: bytes, title: bytes = b"none") -> bytes:
    """A page whose contents are the given streams. They are the objects from number 5 on."""
    references = b" ".join(b"%d 0 R" % (5 + index) for index in range(len(contents)))
    objects = [b"<< /Type /Catalog /Pages 2 0 R >>", b"<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
               b"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 9 9] /Contents [%s] >>" % references,
               b"<< /Title (%s) >>" % title, *contents]
    file = b"%PDF-1.4\n"
    table = b"xref\n0 %d\n0000000000 65535 f \n" % (len(objects) + 1)
    for number, body in enumerate(objects, 1):
        table += b"%010d 00000 n \n" % len(file)
        file += b"%d 0 obj\n%s\nendobj\n" % (number, body)
    return file + table + (b"trailer\n<< /Size %d /Root 1 0 R /Info 4 0 R >>\nstartxref\n%d\n"
                           b"%%%%EOF\n" % (len(objects) + 1, len(file)))


def edited_pdf(file: bytes, number: int, body: bytes) -> bytes:
    """Replaces an object as an editor does: by appending the new one, and a table for it."""
    previous = int(file.split()[-2])
    added = b"%d 0 obj\n%s\nendobj\n" % (number, body)
    return file + added + (b"xref\n%d 1\n%010d 00000 n \ntrailer\n<< /Size 99 /Root 1 0 R /Prev %d "
                           b">>\nstartxref\n%d\n%%%%EOF\n"
                           % (number, len(file), previous, len(file) + len(added)))


def vba_module(source: bytes) -> bytes:
    """Compiled code, and then the source in one chunk that copies nothing."""
    text = b"Attribute VB_Name\r\n" + source
    chunk = b"".join(b"\0" + text[at:at + 8] for at in range(0, len(text), 8))
    return b"compiled code\1" + struct.pack("<H", 0xB000 | len(chunk) - 1) + chunk


def pcapng_of(frame: bytes, comment: bytes, file_comment: bytes, custom: bytes) -> bytes:
    def padded(data: bytes) -> bytes:
        return data + bytes(-len(data) % 4)

    def block(kind: int, body: bytes, note: bytes = b"") -> bytes:
        body = padded(body) + (struct.pack("<HH", 1, len(note)) + padded(note) if note else b"")
        return struct.pack("<II", kind, len(body) + 12) + body + struct.pack("<I", len(body) + 12)

    return (block(0x0A0D0D0A, struct.pack("<IHHq", 0x1A2B3C4D, 1, 0, -1), file_comment) +
            block(1, struct.pack("<HHI", 1, 0, 0)) +
            block(6, struct.pack("<5I", 0, 0, 0, len(frame), len(frame)) + frame, comment) +
            block(0xBAD, bytes(4) + custom))


def udp_frame(payload: bytes) -> bytes:
    return bytes(12) + struct.pack("!HBBHIBBH4s4sHHHH", 0x800, 0x45, 0, 28 + len(payload), 0, 64,
                                   17, 0, b"\n\0\0\1", b"\n\0\0\2", 7, 7, 8 + len(payload),
                                   0) + payload
