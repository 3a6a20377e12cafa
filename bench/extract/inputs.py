"""Makes the inputs of the added workloads. The same files always give the same bytes."""

import itertools
import random
import re
from collections.abc import Iterable
from pathlib import Path

BLOCK = 65536
LIMIT = 12_000_000


def shuffled(parts: Iterable[bytes]) -> list[bytes]:
    """In a seeded order, so that both halves of an input are of the same kinds; up to LIMIT."""
    mixed = list(parts)
    random.Random(1).shuffle(mixed)
    sizes = itertools.accumulate(map(len, mixed))
    return [part for part, size in zip(mixed, sizes) if size <= LIMIT]


def contents(roots: Iterable[Path], pattern: str) -> list[bytes]:
    return [path.read_bytes() for root in roots for path in sorted(root.rglob(pattern))
            if path.is_file() and not path.is_symlink()]


def executables(roots: Iterable[Path]) -> bytes:
    programs = [data for data in contents(roots, "*") if data.startswith((b"MZ", b"\x7fELF"))]
    return b"".join(shuffled(data[at:at + BLOCK] for data in programs
                             for at in range(0, len(data), BLOCK)))


def sources(roots: list[Path]) -> bytes:
    return b"".join(shuffled(data for kind in ("rb", "py", "js", "conf")
                             for data in contents(roots, f"*.{kind}")))


def log_lines(fail2ban: Path) -> bytes:
    """The real lines of fail2ban's samples, which are too few to time. Each is drawn many times,
    with other digits in its numbers."""
    lines = [line for data in contents([fail2ban], "logs/*") for line in data.splitlines()
             if line.strip() and not line.startswith(b"#")]
    dice = random.Random(2)

    def other_digit(_: re.Match[bytes]) -> bytes:
        return b"%d" % dice.randrange(10)

    return b"".join(re.sub(rb"(?<=\d)\d\b", other_digit, line) + b"\n"
                    for line in dice.choices(lines, k=24_000))


def records_of(data: bytes) -> Iterable[bytes]:
    at = 0
    while at < len(data):
        size = int.from_bytes(data[at:at + 4], "little")
        yield data[at + 4:at + 4 + size]
        at += 4 + size


def as_records(parts: Iterable[bytes]) -> bytes:
    return b"".join(len(part).to_bytes(4, "little") + part for part in parts)


def urls(shared: Path) -> bytes:
    """Those in the mail, the access log and the captures, each once."""
    traffic = (shared / "workloads/payloads.records").read_bytes()
    log = (shared / "data/corpus/logs/apache-access.log").read_bytes()
    text = (shared / "data/corpus/mail/mail.mbox").read_bytes() + log + traffic
    found = re.findall(rb"https?://[!#-&(-;=?-~]+", text)
    found += [b"http://" + host + path for path, host in re.findall(
        rb"(?:GET|POST) (/[!-~]*) HTTP/1\.1\r\n(?:[ -~]+\r\n)*?Host: ([!-~]+)", traffic)]
    found += [b"http://example.com" + path for path in re.findall(rb'"GET (/[!-~]*)', log)]
    return b"\n".join(shuffled(dict.fromkeys(found))) + b"\n"


def web_pages(shared: Path) -> bytes:
    """The HTTP responses of the captures, and the pages that were sent as mail."""
    traffic = (shared / "workloads/payloads.records").read_bytes()
    mail = (shared / "data/corpus/mail/mail.mbox").read_bytes()
    pages = [part for part in records_of(traffic) if part.startswith(b"HTTP/1.") or b"</" in part
             and part.isascii()]
    pages += re.findall(rb"(?is)<html.{0,60000}?</html>", mail)
    return as_records(shuffled(dict.fromkeys(pages)))


def random_strings(count: int) -> list[str]:
    dice = random.Random(3)
    return ["".join(dice.choices("abcdefghijklmnopqrstuvwxyz", k=dice.randint(5, 12)))
            for _ in range(count)]
