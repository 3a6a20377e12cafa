"""Searches of files, which compiled patterns and rule files have in common."""

import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from . import _native
from ._errors import ScanError, ScanWarning
from ._types import MOST_THREADS, Bytes, Paths, encode_paths, in_range

if TYPE_CHECKING:
    from ._native import ResultSink, Summary


class Result(NamedTuple):
    """What `statelane scan --json` prints. What does not apply is 0, empty or None."""

    path: str
    rule: str
    start: int | None
    end: int | None
    line: int
    column: int
    text: bytes
    part: str
    message: int
    packet: int
    time: str
    source: str
    destination: str
    fields: dict[str, str | float]
    distance: int | None
    record: str
    strand: str


def conclude(summary: "Summary", results: list[Result], strict: bool, depth: int) -> list[Result]:
    """Warns and raises. `depth` is the number of frames from the caller up to the user's."""
    troubles, notes = summary
    for message in notes if strict else troubles + notes:
        warnings.warn(message, ScanWarning, stacklevel=depth + 2)
    if troubles and strict:
        raise ScanError(troubles, results)
    return results


def collect(search: Callable[["ResultSink", bool], "Summary"],
            callback: Callable[[Result], object] | None, strict: bool) -> list[Result]:
    results: list[Result] = []
    take = results.append if callback is None else callback
    summary = search(lambda row: take(Result._make(row)), callback is not None)
    return conclude(summary, results, strict, depth=2)


class PacketScan:
    """From scan_packets(). It is for one thread at a time."""

    def __init__(self, native: _native.Packets, strict: bool) -> None:
        self._native = native
        self._strict = strict

    def write(self, packet: Bytes, time: float = 0) -> list[Result]:
        """Returns the results that are certain by now. `time` is in seconds since 1970."""
        # A float of today's date is exact only to about a microsecond.
        rows = self._native.write(memoryview(packet), round(time * 10**6) * 1000)
        return [Result._make(row) for row in rows]

    def close(self) -> list[Result]:
        """Ends every flow, and returns the results that waited for that."""
        rows, troubles, notes = self._native.close()
        results = [Result._make(row) for row in rows]
        return conclude((troubles, notes), results, self._strict, depth=1)


class FileScanner:
    """The base of Database and Rules."""

    def __init__(self) -> None:
        self._searchers: dict[tuple[int, bool, bool, bool | None], _native.Searcher] = {}

    def scan_files(self, paths: Paths, callback: Callable[[Result], object] | None = None, *,
                   threads: int = 1, raw: bool = False, both_strands: bool = False,
                   overlapping: bool | None = None, strict: bool = True) -> list[Result]:
        """Searches files and folders as `statelane scan` does, in bounded memory.

        Returns the results, or passes each to `callback`. Archives, mail and captures are opened
        unless `raw` is set. What could not be searched raises ScanError at the end, or is a
        warning if `strict` is off. A rule's matches overlap only in sequences, unless
        `overlapping` is given.
        """
        searcher = self._searcher(in_range("threads", threads, 1, MOST_THREADS), raw, both_strands,
                                  overlapping)
        encoded = encode_paths(paths)
        return collect(lambda sink, prompt: searcher.search_paths(encoded, False, sink, prompt),
                       callback, strict)

    def scan_packets(self, link_type: int = 1, *, strict: bool = True) -> PacketScan:
        """A search of live traffic. `link_type` is libpcap's: 1 is Ethernet, and 101 raw IP."""
        native = _native.Packets(self._native_rules(), in_range("link_type", link_type, 0, 0xFFFF))
        return PacketScan(native, strict)

    def _searcher(self, threads: int, raw: bool, both_strands: bool = False,
                  overlapping: bool | None = None) -> _native.Searcher:
        overlaps = None if overlapping is None else bool(overlapping)
        key = threads, bool(raw), bool(both_strands), overlaps
        if key not in self._searchers:
            self._searchers[key] = _native.Searcher(self._native_rules(), *key)
        return self._searchers[key]

    def _native_rules(self) -> _native.Rules:
        raise NotImplementedError
