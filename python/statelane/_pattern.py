"""Patterns and flags, and their form in the library."""

import enum
import functools
import re
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING

from ._errors import PatternError
from ._types import in_range

if TYPE_CHECKING:
    from ._native import PatternRow


class Flag(enum.IntFlag):
    """The first five have the values of those in `re`, which may be given in their place."""

    IGNORECASE = re.IGNORECASE.value
    MULTILINE = re.MULTILINE.value
    DOTALL = re.DOTALL.value
    VERBOSE = re.VERBOSE.value
    ASCII = re.ASCII.value
    LITERAL = 1 << 16
    CRLF = 1 << 17
    FIRST_ONLY = 1 << 18
    STARTS = 1 << 19
    QUIET = 1 << 20
    COMBINATION = 1 << 21
    PREFILTER = 1 << 22
    EXACT_NEWLINES = 1 << 23


@dataclass(frozen=True)
class Pattern:
    """A pattern with options of its own. Offsets and lengths count bytes.

    `errors` allows that many insertions, deletions and substitutions; `mismatches`, substitutions.
    """

    text: str | bytes
    flags: int = 0
    _: KW_ONLY
    id: int | None = None
    name: str = ""
    min_offset: int = 0
    max_offset: int | None = None
    min_length: int = 0
    errors: int = 0
    mismatches: int = 0


# The values of statelane::Flags, which never change.
UTF8 = 1 << 3
UNICODE_CLASSES = 1 << 4
STORED_FLAGS = {
    Flag.IGNORECASE: 1 << 0, Flag.DOTALL: 1 << 1, Flag.MULTILINE: 1 << 2, Flag.LITERAL: 1 << 5,
    Flag.CRLF: 1 << 6, Flag.FIRST_ONLY: 1 << 7, Flag.STARTS: 1 << 8, Flag.QUIET: 1 << 9,
    Flag.COMBINATION: 1 << 10, Flag.PREFILTER: 1 << 11, Flag.EXACT_NEWLINES: 1 << 12,
}
KNOWN_FLAGS = sum(Flag) | re.UNICODE.value
MOST_32 = 2**32 - 1
NO_LIMIT = 2**64 - 1


@functools.cache
def prefix_of(flags: int) -> bytes:
    """What goes before a pattern's text, for the flag that the library lacks."""
    verbose = flags & Flag.VERBOSE.value and not flags & (Flag.LITERAL | Flag.COMBINATION)
    return b"(?x)" if verbose else b""


@functools.cache
def stored_flags(flags: int, is_str: bool) -> int:
    if unknown := flags & ~KNOWN_FLAGS:
        raise ValueError(f"unknown flags: {unknown:#x}")
    stored = sum(value for flag, value in STORED_FLAGS.items() if flags & flag)
    if is_str and not flags & Flag.COMBINATION:
        stored |= UTF8 if flags & Flag.ASCII else UTF8 | UNICODE_CLASSES
    return stored


def encode(text: str | bytes) -> bytes:
    if isinstance(text, str):
        return text.encode("utf-8", "surrogatepass")
    if isinstance(text, bytes):
        return text
    raise TypeError(f"a pattern must be a str or bytes, not {type(text).__name__}")


def distances(errors: int, mismatches: int) -> tuple[int, int]:
    return in_range("errors", errors, 0, MOST_32), in_range("mismatches", mismatches, 0, MOST_32)


def row_of(pattern: Pattern) -> "PatternRow":
    text = encode(pattern.text)
    flags = int(pattern.flags)
    max_offset = NO_LIMIT if pattern.max_offset is None else pattern.max_offset
    return (prefix_of(flags) + text,
            stored_flags(flags, isinstance(pattern.text, str)),
            None if pattern.id is None else in_range("id", pattern.id, 0, MOST_32),
            str.encode(pattern.name),
            in_range("min_offset", pattern.min_offset, 0, NO_LIMIT),
            in_range("max_offset", max_offset, 0, NO_LIMIT),
            in_range("min_length", pattern.min_length, 0, NO_LIMIT),
            *distances(pattern.errors, pattern.mismatches))


def pattern_of(row: "PatternRow") -> Pattern:
    text, stored, id, name, min_offset, max_offset, min_length, errors, mismatches = row
    flags = Flag(sum(flag for flag, value in STORED_FLAGS.items() if stored & value))
    if stored & UTF8 and not stored & UNICODE_CLASSES:
        flags |= Flag.ASCII
    return Pattern(text.decode("utf-8", "replace") if stored & UTF8 else text, flags, id=id,
                   name=name.decode("utf-8", "replace"), min_offset=min_offset,
                   max_offset=None if max_offset == NO_LIMIT else max_offset,
                   min_length=min_length, errors=errors, mismatches=mismatches)


def located(error: PatternError, pattern: Pattern) -> PatternError:
    """The library's error, with its pattern and with a position that indexes it."""
    pos = max(error.pos - len(prefix_of(pattern.flags)), 0)
    if isinstance(pattern.text, str):
        pos = len(encode(pattern.text)[:pos].decode("utf-8", "ignore"))
    return PatternError(error.msg, error.index, pos, error.unsupported, pattern.text)
