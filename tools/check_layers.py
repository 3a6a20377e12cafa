#!/usr/bin/env python3
"""Checks that includes point only down the layers of docs/architecture.md.

Within a folder, the sub-folders may use each other in any order, but never in a cycle. Nor may a
cycle pass through the files that lie beside them, where a header and its source count as one.
"""

import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from sources import ROOT, sources

# From the bottom up. The folders of one layer do not include each other.
LAYERS = [
    ["support"],
    ["syntax"],
    ["automata"],
    ["simulate"],
    ["scan", "recognize", "index", "circuit", "spelling", "repeats", "inputs"],
    ["rules"],
    ["search", "amplicons", "experiments"],
    ["find"],
    ["cli", "hs", "python"],
]
HEIGHT = {folder: height for height, layer in enumerate(LAYERS) for folder in layer}

# The public headers that hold only plain types, which every layer may use. The others are scan's,
# unless they lie in a folder named for another layer.
VOCABULARY = {"error.h", "export.h", "match.h", "pattern.h", "version.h"}

# Which entry of a folder uses which others, and for each one include that shows it.
Uses = dict[str, dict[str, str]]

INCLUDE = re.compile(r'\s*#\s*include\s*["<]([^">]+)[">]')


def folder_of(path: Path) -> str:
    if path.parts[0] == "include" and len(path.parts) > 3:
        return path.parts[2]
    if path.parts[0] == "include":
        return "support" if path.name in VOCABULARY else "scan"
    return path.parts[1] if path.parts[0] == "src" else path.parts[0]


def resolve(name: str, source: Path) -> Path | None:
    """The project's file that an include names, if any."""
    for base in (str(source.parent), "src", "include", "tests", "."):
        path = (ROOT / base / name).resolve()
        if path.is_file() and path.is_relative_to(ROOT):
            return path.relative_to(ROOT)
    return None


def includes(source: Path) -> Iterator[tuple[int, Path]]:
    """The project's files that a file includes, each with the number of its line."""
    for number, line in enumerate((ROOT / source).read_text("utf-8").splitlines(), 1):
        include = INCLUDE.match(line)
        target = resolve(include[1], source) if include else None
        if target is not None:
            yield number, target


def way_back(graph: Uses, start: str) -> list[str]:
    """The includes that lead from `start` to itself; empty if none do."""
    ways: dict[str, list[str]] = {}
    waiting = [start]
    for user in waiting:
        for used, place in graph.get(user, {}).items():
            if used not in ways:
                ways[used] = [*ways.get(user, []), place]
                waiting.append(used)
            if used == start:
                return ways[used]
    return []


def cycles(files: list[Path]) -> Iterator[str]:
    by_folder: dict[Path, Uses] = defaultdict(lambda: defaultdict(dict))
    for source in files:
        for number, target in includes(source):
            ours, theirs = source.with_suffix(".h").parts, target.with_suffix(".h").parts
            depth = next((at for at, pair in enumerate(zip(ours, theirs)) if len(set(pair)) > 1), 0)
            if depth >= 2:
                by_folder[Path(*ours[:depth])][ours[depth]][theirs[depth]] = f"{source}:{number}"
    for folder, graph in sorted(by_folder.items()):
        for name in sorted(graph):
            if (ROOT / folder / name).is_dir() and (way := way_back(graph, name)):
                yield f"{folder / name} includes itself by way of {', '.join(way)}"


def faults(source: Path) -> Iterator[str]:
    own = folder_of(source)
    if own not in HEIGHT:
        yield f"{source}: {own} has no layer in tools/check_layers.py"
        return
    for number, target in includes(source):
        other = folder_of(target)
        if source.parts[0] == "include" and target.parts[0] != "include":
            yield f"{source}:{number}: a public header includes the private {target}"
        elif other != own and HEIGHT.get(other, len(LAYERS)) >= HEIGHT[own]:
            yield f"{source}:{number}: {target} is not in a layer below {own}"


def main() -> int:
    layered = [path for path in sources("c++") if path.parts[0] in ("include", "src", "python")]
    found = [fault for source in layered for fault in faults(source)] + list(cycles(layered))
    for fault in found:
        print(fault, file=sys.stderr)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
