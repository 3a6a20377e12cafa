"""Compiled patterns, and streams."""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, Generic, TypeVar, Union, overload

from . import _native
from ._ends import NO_ENDS, End, Ends
from ._errors import Error, FormatError, LimitError, PatternError
from ._files import FileScanner
from ._from_re import pattern_from_re
from ._match import Match, part_of
from ._pattern import Flag, Pattern, located, pattern_of, row_of
from ._types import Bytes, Path, encode_path

Source = Union[str, bytes, Pattern, "re.Pattern[Any]"]


def compile(patterns: Source | Iterable[Source] | Mapping[str, Source],
            flags: int = 0, *, errors: int = 0, mismatches: int = 0) -> "Database":
    """Compiles one pattern, several, or a mapping of names to patterns.

    `flags` are added to each pattern's own. `errors` and `mismatches` are for the patterns that
    have neither. The first bad pattern raises PatternError.
    """
    given = listed(patterns, flags)
    if errors or mismatches:
        given = [each if each.errors or each.mismatches or each.flags & Flag.COMBINATION
                 else replace(each, errors=errors, mismatches=mismatches) for each in given]
    try:
        return Database(_native.Database.compile([row_of(pattern) for pattern in given]))
    except PatternError as error:
        raise located(error, given[error.index]) from None


def listed(patterns: Source | Iterable[Source] | Mapping[str, Source], flags: int) -> list[Pattern]:
    if isinstance(patterns, (str, bytes, Pattern, re.Pattern)):
        return [completed(patterns, flags, 0)]
    if isinstance(patterns, Mapping):
        return [replace(completed(each, flags, index), name=name)
                for index, (name, each) in enumerate(patterns.items())]
    return [completed(each, flags, index) for index, each in enumerate(patterns)]


def completed(source: Source, flags: int, index: int) -> Pattern:
    if isinstance(source, re.Pattern):
        return pattern_from_re(source, int(flags), index)
    if isinstance(source, Pattern):
        return replace(source, flags=int(source.flags) | int(flags))
    return Pattern(source, flags)


class Database(FileScanner):
    """Patterns from compile() or load(). Threads may share it, and it can be pickled."""

    def __init__(self, native: _native.Database) -> None:
        super().__init__()
        self._native = native
        self._patterns: dict[int, Pattern] = {}
        self._names: dict[int, dict[str, list[int]]] = {}

    @classmethod
    def load(cls, path: Path) -> "Database":
        """Reads what save() or `statelane compile` wrote."""
        try:
            return cls(_native.Database.load(encode_path(path)))
        except FormatError as error:
            if os.fsdecode(path) in str(error):
                raise
            raise FormatError(f"{os.fsdecode(path)}: {error}") from None

    @classmethod
    def _unpickle(cls, content: bytes) -> "Database":
        return cls(_native.Database.from_bytes(content))

    def save(self, path: Path) -> None:
        """Replaces the file whole or not at all."""
        self._native.save(encode_path(path))

    def scan(self, data: str | Bytes, callback: Callable[[End], object] | None = None) -> Ends:
        """Every offset where a pattern's match ends, as (id, start, end). This is the fastest way.

        `start` is 0 without the flag STARTS. With `callback`, each goes there and none is returned.
        """
        packed = self._native.scan(data, None if callback is None else unpacking(callback))
        return Ends(packed) if packed else NO_ENDS

    @overload
    def finditer(self, data: str) -> Iterator[Match[str]]: ...
    @overload
    def finditer(self, data: Bytes) -> Iterator[Match[bytes]]: ...

    def finditer(self, data: str | Bytes) -> Iterator[Match[Any]]:
        """The matches that re.finditer() gives for each pattern, by start and then by pattern."""
        return self._find(data, only_first=False)

    @overload
    def search(self, data: str) -> Match[str] | None: ...
    @overload
    def search(self, data: Bytes) -> Match[bytes] | None: ...

    def search(self, data: str | Bytes) -> Match[Any] | None:
        """The leftmost match, of the first pattern that has one there."""
        return next(self._find(data, only_first=True), None)

    @overload
    def match(self, data: str) -> Match[str] | None: ...
    @overload
    def match(self, data: Bytes) -> Match[bytes] | None: ...

    def match(self, data: str | Bytes) -> Match[Any] | None:
        """The match of the first pattern that has one at the start."""
        found = self.search(data)
        return found if found and found.start() == 0 else None

    def findall(self, data: str | Bytes) -> list[Any]:
        """For each match, what re.findall() gives: its text, its one group, or all its groups."""
        empty = "" if isinstance(data, str) else b""
        found = [match.groups(empty) or (match[0],) for match in self.finditer(data)]
        return [groups[0] if len(groups) == 1 else groups for groups in found]

    @overload
    def sub(self, repl: str | Callable[[Match[str]], str], data: str, count: int = 0) -> str: ...

    @overload
    def sub(self, repl: bytes | Callable[[Match[bytes]], bytes], data: Bytes,
            count: int = 0) -> bytes: ...

    def sub(self, repl: Any, data: str | Bytes, count: int = 0) -> Any:
        """As re.sub(). A match within another is passed over, and no matched text is left."""
        pieces: list[Any] = []
        done = 0
        for match in outermost(self.finditer(data)):
            if count != 0 and len(pieces) >= 2 * count:
                break
            pieces.append(part_of(data, done, match.start()))
            pieces.append(repl(match) if callable(repl) else match.expand(repl))
            done = match.end()
        rest = part_of(data, done, None)
        return rest[:0].join([*pieces, rest])

    def stream(self) -> "Stream":
        """A scan of bytes that come in pieces. Raises PatternError if a pattern cannot stream."""
        try:
            return Stream(self)
        except PatternError as error:
            raise located(error, self[error.index]) from None

    def __len__(self) -> int:
        return self._native.size()

    def __getitem__(self, index: int) -> Pattern:
        if index not in self._patterns:
            self._patterns[index] = pattern_of(self._native.pattern(range(len(self))[index]))
        return self._patterns[index]

    def __iter__(self) -> Iterator[Pattern]:
        return map(self.__getitem__, range(len(self)))

    def __reduce__(self) -> tuple[Any, ...]:
        return Database._unpickle, (self._native.to_bytes(),)

    def __repr__(self) -> str:
        return f"<statelane.Database of {len(self):,} pattern{'' if len(self) == 1 else 's'}>"

    def _find(self, data: str | Bytes, only_first: bool) -> Iterator[Match[Any]]:
        batches: list[bytes] = []
        try:
            self._native.find(data, only_first, batches.append)
        except LimitError as error:
            return self._matches(data, batches, error)
        return self._matches(data, batches, None)

    def _matches(self, data: str | Bytes, batches: list[bytes],
                 limit: LimitError | None) -> Iterator[Match[Any]]:
        for batch in batches:
            numbers = memoryview(batch).cast("q").tolist()
            at = 0
            while at < len(numbers):
                after = at + 3 + 2 * numbers[at + 2]
                yield Match(self, data, numbers[at], numbers[at + 1], numbers[at + 3:after])
                at = after
        if limit:
            raise limit

    def _group_names(self, index: int) -> dict[str, list[int]]:
        if index not in self._names:
            names: dict[str, list[int]] = {}
            for name, number in self._native.group_names(index):
                names.setdefault(name, []).append(number)
            self._names[index] = names
        return self._names[index]

    def _native_rules(self) -> _native.Rules:
        rules = self._native.rules()
        for _kind, _file, line, _column, _rule, cause in rules.faults():
            raise Error(f"pattern {line - 1} cannot be used on files: {cause}")
        return rules


def unpacking(callback: Callable[[End], object]) -> Callable[[bytes], None]:
    def sink(packed: bytes) -> None:
        for end in Ends(packed):
            callback(end)
    return sink


def outermost(matches: Iterable[Match[Any]]) -> Iterator[Match[Any]]:
    """Those that lie within no other. An empty match at another's edge is not within it."""
    def order(match: Match[Any]) -> tuple[int, bool, int]:
        start, end = match.span()
        return start, end > start, -end

    last = (-1, -1)
    for match in sorted(matches, key=order):
        start, end = match.span()
        if end > last[1] or start == end == last[1] != last[0]:
            last = start, end
            yield match


NativeStream = TypeVar("NativeStream", _native.Stream, _native.SetStream)


class BaseStream(Generic[NativeStream]):
    """What the streams of a database and of a pattern set have in common."""

    _native: NativeStream

    def _feed(self, data: Bytes, last: bool) -> bytes:
        """Returns the packed ends."""
        raise NotImplementedError

    @property
    def offset(self) -> int:
        """The number of bytes written so far."""
        return self._native.offset()

    def write(self, data: Bytes) -> Ends:
        """Returns the matches that are certain by now."""
        if isinstance(data, str):
            raise TypeError("a stream takes bytes, so encode the text")
        return Ends(self._feed(data, False))

    def close(self) -> Ends:
        """Returns the matches that waited for the end, and goes back to offset 0."""
        return Ends(self._feed(b"", True))


class Stream(BaseStream[_native.Stream]):
    """From Database.stream(). Its ends are those of the whole input, wherever that is cut.

    It is for one thread at a time. A copy or a pickle goes on from the same place.
    """

    def __init__(self, database: Database, state: bytes = b"") -> None:
        self.database = database
        self._native = _native.Stream(database._native, state)

    def _feed(self, data: Bytes, last: bool) -> bytes:
        return self.database._native.write(self._native, data, last, None)

    def __reduce__(self) -> tuple[Any, ...]:
        return Stream, (self.database, self._native.state())
