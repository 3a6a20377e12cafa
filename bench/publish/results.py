"""The CSV files that statelane-bench wrote: a folder for each instruction set, a file a section."""

import csv
import math
from pathlib import Path

Row = dict[str, str]

# Best first.
ISA_NAMES = {"avx512": "AVX-512", "avx2": "AVX2", "sse4": "SSE4", "neon": "NEON",
             "portable": "portable"}


class NotMeasured(Exception):
    """A section has no results."""


def read(path: Path) -> list[Row]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


class Results:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def by_isa(self, section: str) -> dict[str, list[Row]]:
        """Keyed by the instruction set's name, best first."""
        found = {}
        for isa, name in ISA_NAMES.items():
            path = self.folder / isa / f"{section}.csv"
            if path.exists():
                found[name] = read(path)
        if not found:
            raise NotMeasured(section)
        return found

    def product(self, name: str) -> list[Row]:
        path = self.folder / f"{name}.csv"
        if not path.exists():
            raise NotMeasured(name)
        return read(path)

    def best(self, section: str) -> list[Row]:
        return next(iter(self.by_isa(section).values()))

    def fact(self, name: str) -> str:
        return {row["fact"]: row["value"] for row in self.best("machine")}[name]


def number(row: Row, column: str) -> float:
    """NaN if it was not measured."""
    return float(row[column] or "nan")


def numbers(rows: list[Row], column: str) -> list[float]:
    return [number(row, column) for row in rows]


def select(rows: list[Row], column: str, value: str) -> list[Row]:
    return [row for row in rows if row[column] == value]


def distinct(rows: list[Row], column: str) -> list[str]:
    return list(dict.fromkeys(row[column] for row in rows))


def figure(value: float) -> str:
    """To about three digits."""
    if math.isnan(value):
        return "-"
    if 0 < abs(value) < 0.1:
        return f"{value:.{1 - math.floor(math.log10(abs(value)))}f}"
    return f"{value:,.{0 if abs(value) >= 100 else 1 if abs(value) >= 10 else 2}f}"
