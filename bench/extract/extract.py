#!/usr/bin/env python3
"""Writes the added workloads in the form of the shared ones: workloads.tsv, patterns and inputs.

The rules come from the shared folder and from Debian's packages, which are unpacked and never
installed. The workloads of the group `held-out` are only ever measured: nobody profiles them or
tunes on them, so their figure predicts the speed on rules that we have not seen.
"""

import argparse
import ctypes
import ctypes.util
import re
import subprocess
import tempfile
from collections.abc import Iterable
from pathlib import Path

import inputs
import rule_sets
from rule_sets import Regex

PACKAGES = ("logcheck-database", "fail2ban", "whatweb", "webext-ublock-origin-chromium",
            "modsecurity-crs", "nsis-common", "gdb-mingw-w64-target", "busybox-static")
HS_FLAGS = {"i": 1, "s": 2, "m": 4}
HS_MODE_BLOCK = 1


class Hyperscan:
    def __init__(self) -> None:
        self.library = ctypes.CDLL(ctypes.util.find_library("hs"))
        self.libc = ctypes.CDLL(None)

    def accepts(self, regex: Regex) -> bool:
        text, flags = regex[0].encode("latin-1"), sum({HS_FLAGS[flag] for flag in regex[1]})
        if re.fullmatch(r"(\w|\\x..){1,250}", regex[0]):
            return True
        result, error = ctypes.c_void_p(), ctypes.c_void_p()
        outputs = ctypes.byref(result), ctypes.byref(error)
        refused = self.library.hs_expression_info(text, flags, *outputs)
        # The first field of the result is the least width, and an empty match is refused.
        accepted = not refused and ctypes.cast(result, ctypes.POINTER(ctypes.c_uint))[0] > 0
        self.libc.free(result)
        # Only compiling, which is slow, tells whether a pattern is too large.
        if accepted and (len(text) > 4000 or re.search(rb"\d{3}\}|\d{3},\}|\)\{", text)):
            accepted = not self.library.hs_compile(text, flags, HS_MODE_BLOCK, None, *outputs)
            self.library.hs_free_database(result)
        self.library.hs_free_compile_error(error)
        return accepted


def unpack(folder: Path) -> dict[str, Path]:
    subprocess.run(["apt-get", "-qq", "-o", "APT::Sandbox::User=root", "download", *PACKAGES],
                   cwd=folder, check=True)
    for name in PACKAGES:
        subprocess.run(["dpkg-deb", "-x", *folder.glob(f"{name}_*.deb"), folder / name], check=True)
    return {name: folder / name for name in PACKAGES}


def write(path: Path, data: bytes) -> None:
    temporary = path.with_name(path.name + ".tmp")
    temporary.write_bytes(data)
    temporary.replace(path)


def write_patterns(path: Path, regexes: Iterable[Regex], hyperscan: Hyperscan) -> None:
    distinct = dict.fromkeys(regex for regex in regexes if "\n" not in regex[0])
    kept = [regex for regex in distinct if hyperscan.accepts(regex)]
    write(path, "".join(f"{number}:/{text}/{flags}\n"
                        for number, (text, flags) in enumerate(kept)).encode("latin-1"))
    print(f"{path.stem}: {len(kept)} patterns; Hyperscan refuses {len(distinct) - len(kept)} more")


def extract(shared: Path, out: Path, debian: dict[str, Path]) -> None:
    roots = list(debian.values())
    made = {"executables": inputs.executables(roots), "sources": inputs.sources(roots),
            "log-lines": inputs.log_lines(debian["fail2ban"]), "urls": inputs.urls(shared),
            "web-pages": inputs.web_pages(shared)}
    for name, data in made.items():
        write(out / name, data)

    rules = shared / "data/rules"
    yara, et = rules / "yara/signature-base", rules / "et-open-2024-sample.rules"
    packets = (shared / "workloads/payloads.records", "records", "first")
    programs, logs = ("executables", "64k", "all"), ("log-lines", "lines", "first")
    workloads = [
        ("yara-text", rule_sets.yara_texts(yara), *programs, "added"),
        ("yara-regex", rule_sets.yara_regexes(yara), "sources", "64k", "first", "added"),
        ("yara-packets", rule_sets.yara_hex(yara), *packets, "added"),
        ("gitleaks", rule_sets.gitleaks(rules / "gitleaks.toml"), "sources", "64k", "all", "added"),
        ("et24-pcre", rule_sets.snort_regexes(et), *packets, "added"),
        ("logcheck", rule_sets.logcheck(debian["logcheck-database"]), *logs, "added"),
        ("ublock", rule_sets.ublock(debian["webext-ublock-origin-chromium"]),
         "urls", "lines", "first", "added"),
        ("modsecurity", rule_sets.core_rule_set(debian["modsecurity-crs"]),
         shared / "data/corpus/logs/apache-access.log", "lines", "first", "added"),
        ("random-strings", [(text, "") for text in inputs.random_strings(5000)],
         shared / "data/corpus/text/en-books.txt", "64k", "all", "added"),
        ("yara-hex", rule_sets.yara_hex(rules / "yara/reversinglabs"), *programs, "held-out"),
        ("et24-contents", rule_sets.snort_contents(et), *packets, "held-out"),
        ("fail2ban", rule_sets.fail2ban(debian["fail2ban"]), *logs, "held-out"),
        ("whatweb", rule_sets.whatweb(debian["whatweb"]),
         "web-pages", "records", "first", "held-out"),
    ]
    hyperscan = Hyperscan()
    rows = ["name\tpatterns\tinput\tblocks\treport\tgroup\n"]
    for name, regexes, source, blocks, report, group in workloads:
        write_patterns(out / f"{name}.patterns", regexes, hyperscan)
        rows.append(f"{name}\t{name}.patterns\t{source}\t{blocks}\t{report}\t{group}\n")
    write(out / "workloads.tsv", "".join(rows).encode())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shared", type=Path, help="the folder of rule sets and inputs")
    parser.add_argument("out", type=Path)
    arguments = parser.parse_args()
    if (arguments.out / "workloads.tsv").exists():
        return
    if not (arguments.shared / "workloads").is_dir():
        print(f"{arguments.shared} has no workloads, so none are added.")
        return
    arguments.out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        extract(arguments.shared.resolve(), arguments.out, unpack(Path(folder)))


if __name__ == "__main__":
    main()
