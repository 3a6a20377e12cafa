"""What arguments may be, and the checks that several functions share."""

import os
from array import array
from collections.abc import Iterable
from mmap import mmap
from typing import Union

# Any other contiguous buffer works too; a type checker wants it wrapped in a memoryview.
Bytes = Union[bytes, bytearray, memoryview, mmap, "array[int]"]
Path = Union[str, bytes, "os.PathLike[str]", "os.PathLike[bytes]"]
Paths = Union[Path, Iterable[Path]]

MOST_THREADS = 1024


def encode_path(path: Path) -> bytes:
    encoded = os.fsencode(path)
    if b"\0" in encoded:
        raise ValueError(f"the path {path!r} holds a NUL")
    return encoded


def encode_paths(paths: Paths) -> list[bytes]:
    if isinstance(paths, (str, bytes, os.PathLike)):
        return [encode_path(paths)]
    return [encode_path(path) for path in paths]


def in_range(name: str, value: int, least: int, most: int) -> int:
    if not isinstance(value, int):
        raise TypeError(f"{name} must be an int, not {type(value).__name__}")
    if not least <= value <= most:
        raise ValueError(f"{name} must be from {least:,} to {most:,}, not {value:,}")
    return value
