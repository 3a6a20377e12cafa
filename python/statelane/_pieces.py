"""Searches one plain file in pieces, side by side, with the results of one search.

A rule's matches do not overlap, so each depends on the one before: "[^"]*" pairs up quotes from the
start of the file. So a piece guesses. It starts a little before its cut, as if the file began
there. If it then has the same matches across the cut as the piece before it, the two searches are
in step, and all that follows is right. If not, it is searched again from a better place.
"""

import os
from dataclasses import dataclass

from . import _native
from ._files import Result

# The search before a cut, in which a guess can fall in step.
LEAD = 1 << 16
NO_END = 2**63

Seam = list[tuple[str, int, int]]


@dataclass(frozen=True)
class Piece:
    """The matches of a file that start from `start` up to `end`."""

    path: bytes
    first: int  # where the file's text starts
    context: int  # the bytes that a match may depend on before its start
    start: int
    end: int


@dataclass(frozen=True)
class Attempt:
    """A search of a piece from `origin`, which is also where its lines count from."""

    piece: Piece
    origin: int
    results: list[Result]
    summary: tuple[list[str], list[str]]
    head: Seam
    tail: Seam
    gap: int  # a place before the piece's end that no match covers
    newlines_before: int  # from the origin to the piece
    newlines: int
    line_start: int | None  # of the line that the piece ends in, if that starts in it


@dataclass(frozen=True)
class Cut:
    """What is certain where a piece ends."""

    seam: Seam
    origins: tuple[int, ...]  # a search from the last of them is sure to be in step
    newlines: int
    line_start: int


@dataclass(frozen=True)
class Settled:
    attempt: Attempt
    before: Cut
    after: Cut


def divide(searcher: _native.Searcher, path: bytes, size: int) -> list[Piece]:
    """Pieces of about `size` bytes, or none if the file must be searched whole."""
    text = searcher.divisible(path)
    if text is None:
        return []
    first, end, context = text
    starts = range(first, end, size)
    return [Piece(path, first, context, start, stop)
            for start, stop in zip(starts, [*starts[1:], NO_END])]


def guess(searcher: _native.Searcher, piece: Piece) -> Attempt:
    return search_from(searcher, piece, max(piece.first, piece.start - piece.context - LEAD))


def settle(searcher: _native.Searcher, attempt: Attempt, before: Cut | None) -> Settled:
    """Checks a guess against the piece before it, if there is one."""
    piece = attempt.piece
    before = before or Cut([], (), 0, piece.first)
    for origin in before.origins:
        if attempt.head != before.seam:
            attempt = search_from(searcher, piece, origin)
    line_start = before.line_start if attempt.line_start is None else attempt.line_start
    after = Cut(attempt.tail, (attempt.gap, attempt.origin), before.newlines + attempt.newlines,
                line_start)
    return Settled(attempt, before, after)


def results_of(settled: Settled) -> list[Result]:
    """With the file's own lines and columns."""
    attempt, before = settled.attempt, settled.before
    lines = before.newlines - attempt.newlines_before
    # This counts only if no line starts between the origin and the match.
    columns = attempt.origin - before.line_start
    return [result._replace(line=result.line + lines,
                            column=result.column + (columns if result.line == 1 else 0))
            for result in attempt.results]


def search_from(searcher: _native.Searcher, piece: Piece, origin: int) -> Attempt:
    found: list[Result] = []
    summary = searcher.search_stretch(piece.path, origin, piece.end,
                                      lambda row: found.append(Result._make(row)))
    spans = [(result.rule, result.start or 0, result.end or 0) for result in found]
    own = [result for result, span in zip(found, spans) if piece.start <= span[1] < piece.end]
    last = piece.end == NO_END
    return Attempt(piece, origin, own, summary,
                   seam_at(piece.start, spans), seam_at(piece.end, spans),
                   max(origin, gap_before(piece.end - piece.context, spans)),
                   count_lines(piece.path, origin, piece.start)[0],
                   *count_lines(piece.path, piece.start, piece.start if last else piece.end))


def seam_at(cut: int, spans: Seam) -> Seam:
    """The matches that bear on what follows. After an empty one, a CRLF is passed as a whole."""
    return [span for span in spans if span[1] < cut and span[2] >= cut - 1]


def gap_before(offset: int, spans: Seam) -> int:
    for _, start, end in reversed(spans):
        if start < offset < end:
            offset = start
    return offset


def count_lines(path: bytes, start: int, end: int) -> tuple[int, int | None]:
    """The newlines in that range, and the offset after the last."""
    count, line_start = 0, None
    with open(path, "rb") as file:
        for offset in range(start, end, 1 << 20):
            block = os.pread(file.fileno(), min(1 << 20, end - offset), offset)
            if newlines := block.count(b"\n"):
                count += newlines
                line_start = offset + block.rindex(b"\n") + 1
    return count, line_start
