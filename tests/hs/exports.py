"""Checks the dynamic symbols of both libraries. Arguments: nm, and their folder."""

import re
import subprocess
import sys
from pathlib import Path


def symbols(nm: str, library: Path, kind: str) -> set[str]:
    listing = subprocess.check_output([nm, "--dynamic", kind, library], text=True)
    return {line.split()[-1] for line in listing.splitlines()}


def declared(folder: Path, *headers: str) -> set[str]:
    text = "".join((folder / "include/hs" / header).read_text() for header in headers)
    return set(re.findall(r"^(?:hs_error_t|const char\*) (hs_\w+)\(", text, re.MULTILINE))


def main(nm: str, folder: Path) -> None:
    runtime = declared(folder, "hs_common.h", "hs_runtime.h")
    everything = runtime | declared(folder, "hs_compile.h")
    assert (len(runtime), len(everything)) == (31, 40), (len(runtime), len(everything))
    for name, expected in ("libhs.so.5", everything), ("libhs_runtime.so.5", runtime):
        exported = symbols(nm, folder / name, "--defined-only")
        assert exported == expected, (name, exported ^ expected)
        needed = symbols(nm, folder / name, "--undefined-only")
        assert not [symbol for symbol in needed if "statelane" in symbol], needed
        # Another library must never free a string's memory, which may be the client allocator's.
        freeing = re.compile(r"basic_string.*(_M_mutate|_M_dispose|_M_replaceE|_M_append|reserve)")
        assert not list(filter(freeing.search, needed)), needed


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
