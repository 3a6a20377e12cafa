"""The substring index."""

import os
import struct
from typing import Literal, NamedTuple

from . import _native
from ._errors import ScanError
from ._files import conclude
from ._types import MOST_THREADS, Bytes, Path, Paths, encode_path, encode_paths, in_range


class Occurrence(NamedTuple):
    """The offset counts bytes from 0. The line and the column, in bytes, count from 1."""

    path: str
    offset: int
    line: int
    column: int


class Index:
    """Finds any bytes in a collection of files. Threads may share it.

    A str is looked up as UTF-8. Occurrences may overlap, and never span two files.
    """

    def __init__(self, path: Path) -> None:
        self._native = _native.Index(encode_path(path))
        self.paths = tuple(self._native.paths())

    @classmethod
    def build(cls, paths: Paths, output: Path, *, layout: Literal["fast", "small"] = "fast",
              threads: int = 0, memory: int = 0, strict: bool = True) -> "Index":
        """Makes `output` the index of these files and folders, or brings it up to date.

        `threads` and `memory`, in bytes, are chosen to suit the machine if they are 0. Files that
        cannot be read are left out; that raises ScanError, or is a warning if `strict` is off.
        """
        if layout not in ("fast", "small"):
            raise ValueError(f"layout must be 'fast' or 'small', not {layout!r}")
        entries = _native.walk(encode_paths(paths))
        files = [os.fsencode(path) for path, _, error in entries if not error]
        unlisted = [f"cannot read {path}: {error}" for path, _, error in entries if error]
        if unlisted and not files:
            raise ScanError(unlisted)
        troubles, notes = _native.build_index(
            files, encode_path(output), layout == "small",
            in_range("threads", threads, 0, MOST_THREADS), in_range("memory", memory, 0, 2**63))
        conclude((unlisted + troubles, notes), [], strict, depth=1)
        return cls(output)

    def __contains__(self, string: str | Bytes) -> bool:
        return self._native.contains(string)

    def count(self, string: str | Bytes) -> int:
        return self._native.count(string)

    def documents(self, string: str | Bytes) -> list[str]:
        """The paths of the files that hold it."""
        return [self.paths[number] for number in self._native.documents(string)]

    def locate(self, string: str | Bytes) -> list[Occurrence]:
        """By file, then by offset."""
        return [Occurrence(self.paths[number], *place)
                for number, *place in struct.iter_unpack("4Q", self._native.locate(string))]

    def changed(self) -> list[str]:
        """The paths of the files that have changed or gone since they were indexed."""
        return [path for number, path in enumerate(self.paths) if self._native.has_changed(number)]

    def verify(self) -> None:
        """Checks the whole index, and raises FormatError if it is damaged."""
        self._native.verify()
