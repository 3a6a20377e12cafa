"""The Python module beside the C++ library, and beside a loop over `re`."""

import argparse
import csv
import ctypes
import os
import re
import statistics
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import statelane

SHARED = Path(os.environ.get("STATELANE_SHARED", Path(__file__).resolve().parents[4] / "shared"))
WORKLOADS = SHARED / "workloads"
BLOCK = 1 << 16
ROUNDS = 15
# `re` would take minutes on all lines.
RE_LINES = 300
FLAGS = {ord("i"): re.IGNORECASE, ord("s"): re.DOTALL, ord("m"): re.MULTILINE}

Row = Sequence[object]
T = TypeVar("T")


def workloads() -> list[dict[str, str]]:
    with open(WORKLOADS / "workloads.tsv", encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def patterns_of(workload: dict[str, str]) -> list[tuple[bytes, int]]:
    lines = (WORKLOADS / workload["patterns"]).read_bytes().split(b"\n")
    parts = [line.partition(b"/")[2].rpartition(b"/") for line in lines if line]
    return [(text, sum(FLAGS[letter] for letter in letters)) for text, _, letters in parts]


def timed(work: Callable[..., T], *arguments: object) -> tuple[float, T]:
    start = time.thread_time()
    result = work(*arguments)
    return time.thread_time() - start, result


def count_matches(database: statelane.Database, blocks: Sequence[Any]) -> int:
    return sum(map(len, map(database.scan, blocks)))


def add_matches(database: statelane.Database, blocks: Sequence[Any]) -> int:
    total = 0
    for block in blocks:
        for id, _, end in database.scan(block):
            total += id + end
    return total


def block_round(peer: ctypes.CDLL, saved: Path, blocks: list[bytes],
                turn: int) -> tuple[float, float, float, int]:
    """The seconds of C++, of scan(), and of scan() in a loop over its results; and the matches."""
    halves = blocks[:len(blocks) // 2], blocks[len(blocks) // 2:]

    def in_cpp() -> tuple[float, int]:
        scanner = ctypes.c_void_p(peer.open_scanner(bytes(saved)))
        runs = [timed(peer.scan_blocks, scanner, (ctypes.c_char_p * len(half))(*half),
                      ctypes.c_size_t(len(half)), ctypes.c_size_t(BLOCK)) for half in halves]
        peer.close_scanner(scanner)
        return runs[-1]

    def in_python(work: Callable[..., int]) -> tuple[float, int]:
        database = statelane.Database.load(saved)
        return [timed(work, database, half) for half in halves][-1]

    sides: list[Callable[[], tuple[float, int]]] = [
        in_cpp, partial(in_python, count_matches), partial(in_python, add_matches)]
    runs = {side: sides[side]() for side in ((turn + step) % 3 for step in range(3))}
    (cpp, expected), (python, matches), (loop, total) = runs[0], runs[1], runs[2]
    if total != expected:
        sys.exit("Python and C++ found different matches")
    return cpp, python, loop, matches


def measure_blocks(library: Path) -> Iterator[Row]:
    peer = ctypes.CDLL(str(library))
    peer.open_scanner.restype = ctypes.c_void_p
    peer.scan_blocks.restype = ctypes.c_uint64
    yield ("Workload", "Matches a block", "C++, MB/s", "Python, MB/s", "Ratio",
           "Ratio, with a loop over the matches")
    for workload in workloads():
        if workload["blocks"] != "64k":
            continue
        data = (WORKLOADS / workload["input"]).read_bytes()
        blocks = [data[at:at + BLOCK] for at in range(0, len(data) - BLOCK + 1, BLOCK)]
        count = len(blocks) - len(blocks) // 2
        with tempfile.TemporaryDirectory() as folder:
            saved = Path(folder) / "database"
            statelane.compile([statelane.Pattern(*each) for each in patterns_of(workload)],
                              statelane.FIRST_ONLY if workload["report"] == "first" else 0
                              ).save(saved)
            rounds = [block_round(peer, saved, blocks, turn) for turn in range(ROUNDS)]
        megabytes = count * BLOCK / 1e6
        figures = [(megabytes / cpp, megabytes / python, cpp / python, cpp / loop)
                   for cpp, python, loop, _ in rounds]
        yield (workload["name"], round(rounds[0][3] / count),
               *map(statistics.median, zip(*figures)))


def line_round(patterns: list[tuple[Any, int]], lines: list[Any]) -> tuple[float, float]:
    """The lines a second of `re` and of Statelane, each giving the patterns that match a line."""
    database = statelane.compile([statelane.Pattern(*each) for each in patterns],
                                 statelane.FIRST_ONLY)
    searches = list(enumerate(re.compile(*each).search for each in patterns))
    unseen = lines[len(lines) // 2:]
    step = len(unseen) // RE_LINES
    count_matches(database, lines[:len(lines) // 2])
    ours, found = timed(lambda: [[id for id, _, _ in database.scan(line)] for line in unseen])
    theirs, expected = timed(lambda: [[id for id, search in searches if search(line)]
                                      for line in unseen[::step]])
    if [sorted(ids) for ids in found[::step]] != expected:
        sys.exit("Statelane and re found different matches")
    return len(expected) / theirs, len(unseen) / ours


def measure_lines(_: Path) -> Iterator[Row]:
    workload, = (each for each in workloads() if each["name"] == "user-agents")
    patterns = patterns_of(workload)
    lines = (WORKLOADS / workload["input"]).read_bytes().splitlines()
    texts = [line.decode("utf-8", "replace") for line in lines]
    cases: list[tuple[str, list[tuple[Any, int]], list[Any]]] = [
        ("bytes", patterns, lines),
        ("str", [(text.decode(), flags) for text, flags in patterns], texts),
        ("str, with ASCII", [(text.decode(), flags | re.ASCII) for text, flags in patterns], texts)]
    warnings.simplefilter("ignore", FutureWarning)  # of `re`, about [[ in a class
    yield "Patterns and lines", "re, lines/s", "Statelane, lines/s", "Ratio"
    for name, *case in cases:
        rounds = [line_round(*case) for _ in range(3)]
        figures = [(theirs, ours, ours / theirs) for theirs, ours in rounds]
        yield name, *map(statistics.median, zip(*figures))


MEASUREMENTS = {"python-blocks": measure_blocks, "python-re": measure_lines}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", type=Path)
    parser.add_argument("results", type=Path)
    parser.add_argument("names", nargs="*", default=list(MEASUREMENTS))
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(MEASUREMENTS):
        parser.error(f"{min(unknown)} is none of {', '.join(MEASUREMENTS)}")
    if not WORKLOADS.exists():
        print(f"The Python benchmark is skipped: {SHARED} has no workloads.")
        return
    arguments.results.mkdir(exist_ok=True)
    for name in arguments.names:
        print("==", name)
        output = arguments.results / f"{name}.csv"
        output.unlink(missing_ok=True)
        rows = []
        for row in MEASUREMENTS[name](arguments.library):
            rows.append([f"{cell:.6g}" if isinstance(cell, float) else cell for cell in row])
            print(*(f"{cell:<18}" for cell in rows[-1]), flush=True)
        with open(output, "w", encoding="utf-8", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows(rows)


if __name__ == "__main__":
    main()
