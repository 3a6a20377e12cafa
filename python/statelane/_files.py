"""Searches of files, which compiled patterns and rule files have in common."""

import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from . import _native
from ._errors import ScanError, ScanWarning
from ._types import MOST_THREADS, Paths, encode_paths, in_range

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


class FileScanner:
    """The base of Database and Rules."""

    def __init__(self) -> None:
        self._searchers: dict[tuple[int, bool, bool], _native.Searcher] = {}

    def scan_files(self, paths: Paths, callback: Callable[[Result], object] | None = None, *,
                   threads: int = 1, raw: bool = False, both_strands: bool = False,
                   strict: bool = True) -> list[Result]:
        """Searches files and folders as `statelane scan` does, in bounded memory.

        Returns the results, or passes each to `callback`. Archives, mail and captures are opened
        unless `raw` is set. What could not be searched raises ScanError at the end, or is a
        warning if `strict` is off.
        """
        searcher = self._searcher(in_range("threads", threads, 1, MOST_THREADS), raw, both_strands)
        encoded = encode_paths(paths)
        return collect(lambda sink, prompt: searcher.search_paths(encoded, False, sink, prompt),
                       callback, strict)

    def _searcher(self, threads: int, raw: bool, both_strands: bool = False) -> _native.Searcher:
        key = threads, bool(raw), bool(both_strands)
        if key not in self._searchers:
            self._searchers[key] = _native.Searcher(self._native_rules(), *key)
        return self._searchers[key]

    def _native_rules(self) -> _native.Rules:
        raise NotImplementedError
