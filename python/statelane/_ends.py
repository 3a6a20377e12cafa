"""The result of a scan."""

import struct
from collections.abc import Iterator, Sequence
from typing import overload

End = tuple[int, int, int]
RECORD = struct.Struct("3Q")


class Ends(Sequence[End]):
    """The (id, start, end) of each match, by ascending end.

    They are stored packed, since making a tuple may take longer than finding its match.
    """

    __slots__ = ("_packed",)

    def __init__(self, packed: bytes) -> None:
        self._packed = packed

    def __len__(self) -> int:
        return len(self._packed) // RECORD.size

    def __iter__(self) -> Iterator[End]:
        return RECORD.iter_unpack(self._packed)  # type: ignore[return-value]

    @overload
    def __getitem__(self, index: int) -> End: ...
    @overload
    def __getitem__(self, index: slice) -> list[End]: ...

    def __getitem__(self, index: int | slice) -> End | list[End]:
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        id, start, end = RECORD.unpack_from(self._packed, range(len(self))[index] * RECORD.size)
        return id, start, end

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, (Ends, list)):
            return NotImplemented
        return list(self) == list(other)

    def __repr__(self) -> str:
        return repr(list(self))


NO_ENDS = Ends(b"")
