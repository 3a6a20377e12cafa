"""Writes the C++ tables that tables.h declares, from the Unicode Character Database."""

import argparse
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

Ranges = list[tuple[int, int]]
Properties = dict[str, Ranges]

# Later characters count as unassigned. This is the version of PCRE2 10.42, which decides some
# patterns, and it keeps the classes from growing with the build machine's data.
VERSION = 14.0
LAST = 0x10FFFF
BINARY_FILES = (
    "PropList.txt",
    "DerivedCoreProperties.txt",
    "emoji/emoji-data.txt",
    "extracted/DerivedBinaryProperties.txt",
)


def loose(name: str) -> str:
    return "".join(c for c in name.lower() if c not in " -_")


def rows(path: Path, prefix: str = "") -> Iterator[list[str]]:
    for line in path.read_text(encoding="utf-8").splitlines():
        data = line.removeprefix(prefix).partition("#")[0].strip()
        if line.startswith(prefix) and data:
            yield [field.strip() for field in data.split(";")]


def span(field: str) -> tuple[int, int]:
    first, _, last = field.partition("..")
    return int(first, 16), int(last or first, 16)


def union(*sets: Iterable[tuple[int, int]]) -> Ranges:
    merged: Ranges = []
    for first, last in sorted(item for ranges in sets for item in ranges):
        if merged and first <= merged[-1][1] + 1:
            merged[-1] = (merged[-1][0], max(last, merged[-1][1]))
        else:
            merged.append((first, last))
    return merged


def invert(ranges: Ranges) -> Ranges:
    edges = [(-1, -1), *ranges, (LAST + 1, LAST + 1)]
    return [(a[1] + 1, b[0] - 1) for a, b in zip(edges, edges[1:]) if a[1] + 1 < b[0]]


def minus(ranges: Ranges, *removed: Ranges) -> Ranges:
    return invert(union(invert(ranges), *removed))


def points(*codes: int) -> Ranges:
    return union((code, code) for code in codes)


@cache
def too_new(data: Path) -> Ranges:
    ages = rows(data / "DerivedAge.txt")
    return union(span(field) for field, age in ages if float(age) > VERSION)


def by_value(data: Path, file: str) -> Properties:
    found: Properties = defaultdict(list)
    for row in rows(data / file):
        if len(row) == 2:
            for value in row[1].split():
                found[value].append(span(row[0]))
    # Pictographs have their property before they are assigned.
    return {
        value: minus(union(ranges), [] if value == "Extended_Pictographic" else too_new(data))
        for value, ranges in found.items()
    }


def value_aliases(data: Path, name: str) -> list[list[str]]:
    return [row[1:] for row in rows(data / "PropertyValueAliases.txt") if row[0] == name]


def categories(data: Path) -> Properties:
    found = by_value(data, "extracted/DerivedGeneralCategory.txt")
    found["Cn"] = union(found["Cn"], too_new(data))
    for major in {name[0] for name in found}:
        found[major] = union(*(ranges for name, ranges in found.items() if name[0] == major))
    found["L&"] = found["LC"] = union(found["Lu"], found["Ll"], found["Lt"])
    return found


def specials(category: Properties) -> Properties:
    """PCRE2's own properties, and the POSIX classes that no property spells."""
    space = union(category["Z"], [(0x09, 0x0D)], points(0x85, 0x180E))
    controls = union(minus(category["C"], category["Cf"]), points(0x61C), [(0x2066, 0x2069)])
    return {
        "Any": [(0, LAST)],
        "ASCII": [(0, 0x7F)],
        "Xan": union(category["L"], category["N"]),
        "Xps": space,
        "Xsp": space,
        "Xuc": union(points(*b"$@`"), [(0xA0, LAST)]),
        "Xwd": union(category["L"], category["N"], points(*b"_")),
        "posix:graph": invert(union(controls, category["Z"], points(0x180E))),
        "posix:print": invert(union(controls, category["Zl"], category["Zp"])),
        "posix:punct": union(category["P"], minus(category["S"], [(0x80, LAST)])),
    }


def scripts(data: Path) -> Properties:
    plain = by_value(data, "Scripts.txt")
    plain["Unknown"] = invert(union(*plain.values()))
    extensions = by_value(data, "ScriptExtensions.txt")
    found: Properties = {}
    for names in value_aliases(data, "sc"):
        if own := plain.get(names[1]):
            extended = union(own, extensions.get(names[0], []))
            for name in names:
                found |= {f"sc:{name}": own, f"scx:{name}": extended, name: extended}
    return found


def bidi_classes(data: Path) -> Properties:
    file = "extracted/DerivedBidiClass.txt"
    found = by_value(data, file)
    short = {names[1]: names[0] for names in value_aliases(data, "bc")}
    # Unlisted code points take the last default that covers them.
    taken = union(*found.values())
    for field, value in reversed(list(rows(data / file, "# @missing:"))):
        found[short[value]] = union(found[short[value]], minus([span(field)], taken))
        taken = union(taken, [span(field)])
    return {f"bc:{name}": ranges for name, ranges in found.items()}


def binary_properties(data: Path) -> Properties:
    aliases = {row[1]: row for row in rows(data / "PropertyAliases.txt")}
    return {
        alias: ranges
        for file in BINARY_FILES
        for name, ranges in by_value(data, file).items()
        if not name.startswith("Other_")
        for alias in aliases.get(name, [name])
    }


def case_links(data: Path) -> list[tuple[int, int]]:
    alike: dict[int, list[int]] = {}
    new = {code for first, last in too_new(data) for code in range(first, last + 1)}
    for field, status, mapping, *_ in rows(data / "CaseFolding.txt"):
        if status in ("C", "S"):
            code, folded = int(field, 16), int(mapping, 16)
            if new.isdisjoint((code, folded)):
                alike.setdefault(folded, [folded]).append(code)
    return sorted(link for ring in alike.values() for link in zip(ring, ring[1:] + ring[:1]))


def array(kind: str, name: str, items: Iterable[str]) -> str:
    body = "".join(f"  {{{item}}},\n" for item in items)
    return (
        f"static constexpr {kind} k{name}Data[] = {{\n{body}}};\n"
        f"constinit const std::span<const {kind}> k{name} = k{name}Data;\n"
    )


def render(properties: Properties, links: list[tuple[int, int]]) -> str:
    pool: Ranges = []
    places: dict[tuple[tuple[int, int], ...], int] = {}
    entries = []
    for name, ranges in sorted(properties.items()):
        if tuple(ranges) not in places:
            places[tuple(ranges)] = len(pool)
            pool += ranges
        entries.append(f'{{"{name}", {len(name)}}}, {places[tuple(ranges)]}, {len(ranges)}')
    return (
        "// Generated from the Unicode Character Database.\n"
        '#include "syntax/unicode/tables.h"\n'
        "namespace statelane::syntax::unicode {\n"
        + array("CodeRange", "Ranges", (f"{first}, {last}" for first, last in pool))
        + array("Property", "Properties", entries)
        + array("CaseLink", "CaseLinks", (f"{code}, {other}" for code, other in links))
        + "}\n"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds UnicodeData.txt")
    parser.add_argument("output", type=Path)
    arguments = parser.parse_args()
    data: Path = arguments.data
    category = categories(data)
    named = binary_properties(data) | scripts(data) | bidi_classes(data)
    named |= category | specials(category)
    source = render({loose(name): ranges for name, ranges in named.items()}, case_links(data))
    temporary = arguments.output.with_suffix(".tmp")
    temporary.write_text(source, encoding="ascii")
    temporary.replace(arguments.output)


if __name__ == "__main__":
    main()
