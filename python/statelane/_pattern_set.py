"""Sets of patterns that change while threads scan with them."""

from collections.abc import Callable, Iterable, Mapping

from . import _native
from ._database import BaseStream, Database, Source, listed, unpacking
from ._ends import End, Ends
from ._errors import PatternError
from ._pattern import MOST_32, located, row_of
from ._types import Bytes, in_range

Sources = Source | Iterable[Source] | Mapping[str, Source]
Ids = int | Iterable[int]
EVERY_ID = _native.Selection()


def id_list(ids: Ids) -> list[int]:
    return [in_range("id", id, 0, MOST_32) for id in ([ids] if isinstance(ids, int) else ids)]


def selection_of(only: Ids | None, without: Ids | None) -> _native.Selection:
    if only is None:
        return EVERY_ID if without is None else _native.Selection.without(id_list(without))
    kept = set(id_list(only)).difference([] if without is None else id_list(without))
    return _native.Selection.only(list(kept))


class PatternSet:
    """Patterns that can be added and removed without compiling the others again.

    Threads may change it and scan with it at once. A change takes effect whole or not at all. With
    `streams`, the patterns that cannot stream are refused.
    """

    def __init__(self, patterns: Sources = (), flags: int = 0, *, streams: bool = False) -> None:
        given = listed(patterns, flags)
        try:
            self._native = _native.PatternSet([row_of(pattern) for pattern in given], streams)
        except PatternError as error:
            raise located(error, given[error.index]) from None

    def change(self, *, remove: Ids = (), add: Sources = (), flags: int = 0) -> list[int]:
        """Removes the patterns with these ids, then adds others and returns their ids."""
        given = listed(add, flags)
        try:
            return self._native.change(id_list(remove), [row_of(pattern) for pattern in given])
        except PatternError as error:
            raise located(error, given[error.index]) from None

    def add(self, patterns: Sources, flags: int = 0) -> list[int]:
        """Returns their ids. One that has none gets an id above all that the set has had."""
        return self.change(add=patterns, flags=flags)

    def remove(self, ids: Ids) -> None:
        """Raises Error if an id is not in the set, or a combination needs it."""
        self.change(remove=ids)

    def merge(self) -> Database:
        """The present patterns as one database, which later changes do not affect."""
        return Database(_native.Database.from_bytes(self._native.merge()))

    def scan(self, data: str | Bytes, callback: Callable[[End], object] | None = None, *,
             only: Ids | None = None, without: Ids | None = None) -> Ends:
        """As Database.scan(). `only` and `without` choose the ids that this scan reports."""
        sink = None if callback is None else unpacking(callback)
        return Ends(self._native.scan(data, selection_of(only, without), sink))

    def stream(self, *, only: Ids | None = None, without: Ids | None = None) -> "SetStream":
        """A scan of bytes that come in pieces."""
        return SetStream(self._native, selection_of(only, without))

    def __len__(self) -> int:
        return self._native.size()

    def __contains__(self, id: object) -> bool:
        return isinstance(id, int) and 0 <= id <= MOST_32 and self._native.contains(id)

    def __repr__(self) -> str:
        return f"<statelane.PatternSet of {len(self):,} pattern{'' if len(self) == 1 else 's'}>"


class SetStream(BaseStream[_native.SetStream]):
    """From PatternSet.stream(). It is for one thread at a time.

    From its first byte until it is closed, it runs the patterns that the set had at that byte, but
    does not report the ids that have left the set.
    """

    def __init__(self, patterns: _native.PatternSet, selection: _native.Selection) -> None:
        self._patterns = patterns
        self._selection = selection
        self._native = _native.SetStream()

    def _feed(self, data: Bytes, last: bool) -> bytes:
        return self._patterns.write(self._native, data, last, self._selection)
