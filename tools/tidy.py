#!/usr/bin/env python3
"""Runs clang-tidy over the project's C++, or over the given files and folders.

clang-tidy spends most of its time reading headers. So the files that share a compile command
are first joined, and checked as one. That can only clear them: a file that draws any message, be it
just a name that a neighbour uses too, is checked again by itself, and only that result counts.
"""

import argparse
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from sources import ROOT, sources

MESSAGE = re.compile(r"^(/.+?):(\d+):\d+: (?:fatal error|error|warning):", re.MULTILINE)
# A file that sets a macro, as Highway's kernels do, would change how its neighbours are read.
SETS_MACRO = re.compile(rb"^\s*#\s*(define|undef)\b", re.MULTILINE)
COMPILE_ERROR = "[clang-diagnostic-error]"
BATCH_FILES = 32
OWN_FOLDERS = "include|src|python|tests|bench|examples|fuzz"
# Earlier versions also walk the system's headers, which takes three times as long.
CLANG_TIDY = "clang-tidy-22"


@dataclass
class Batch:
    flags: tuple[str, ...]
    files: list[Path]


def compile_flags(command: str) -> tuple[str, ...]:
    """Less the compiler's warnings, which are the build's to report, and precompiled headers."""
    words = shlex.split(re.sub(r" -include \S+/cmake_pch\.hxx", "", command))
    return tuple(word for word in words[1:words.index("-o")] if not word.startswith("-W")) + ("-w",)


def plan(build: Path, wanted: list[Path]) -> list[Batch]:
    entries = json.loads((build / "compile_commands.json").read_text("utf-8"))
    flags_of = {Path(entry["file"]).resolve(): compile_flags(entry["command"]) for entry in entries}
    groups: dict[tuple[str, ...], list[Path]] = defaultdict(list)
    batches = []
    for file in wanted:
        if file not in flags_of:
            sys.exit(f"{file}: no target builds it, so it cannot be checked")
        if SETS_MACRO.search(file.read_bytes()):
            batches.append(Batch(flags_of[file], [file]))
        else:
            groups[flags_of[file]].append(file)
    for flags, files in groups.items():
        batches += [Batch(flags, files[at:at + BATCH_FILES])
                    for at in range(0, len(files), BATCH_FILES)]
    return sorted(batches, key=lambda batch: -sum(file.stat().st_size for file in batch.files))


def tidy(file: Path, flags: tuple[str, ...]) -> str:
    """What clang-tidy objects to; empty if nothing."""
    command = [CLANG_TIDY, "--quiet", f"--config-file={ROOT / '.clang-tidy'}",
               f"--header-filter=^{re.escape(str(ROOT))}/({OWN_FOLDERS})/",
               str(file), "--", *flags, "-ferror-limit=0"]
    run = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if run.returncode == 0:
        return ""
    return run.stdout or f"{file}: clang-tidy ended with status {run.returncode}\n{run.stderr}"


def tidy_joined(batch: Batch) -> tuple[str, set[Path]]:
    """What clang-tidy objects to, and which of the batch's files that lies in."""
    texts = [file.read_bytes() + b"\n" for file in batch.files]
    owners = [file for file, text in zip(batch.files, texts) for _ in range(text.count(b"\n"))]
    folders = sorted({f"-iquote{file.parent}" for file in batch.files})
    with tempfile.TemporaryDirectory() as folder:
        joined = Path(folder) / "joined.cpp"
        joined.write_bytes(b"".join(texts))
        output = tidy(joined, (*batch.flags, *folders))
    lines = [int(line) for path, line in MESSAGE.findall(output) if path == str(joined)]
    return output, {owners[min(line, len(owners)) - 1] for line in lines}


def check(batch: Batch) -> list[str]:
    if len(batch.files) <= 1:
        return [tidy(file, batch.flags) for file in batch.files]
    output, suspects = tidy_joined(batch)
    if not suspects and COMPILE_ERROR not in output:
        return [output]  # nothing, or findings in headers
    # An error can hide findings elsewhere, so the other files are not yet cleared. With no suspect
    # two headers clash, and halving parts them.
    apart = sorted(suspects) or batch.files[:len(batch.files) // 2]
    rest = [file for file in batch.files if file not in apart]
    parts = [[file] for file in apart] if suspects else [apart]
    return [found for files in [*parts, rest] for found in check(Batch(batch.flags, files))]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-j", "--jobs", type=int, default=os.cpu_count())
    parser.add_argument("build", type=Path, help="a folder with compile_commands.json")
    parser.add_argument("paths", type=Path, nargs="*", default=[ROOT])
    arguments = parser.parse_args()

    files = [ROOT / file for file in sources("c++") if file.suffix == ".cpp"]
    wanted = [file for file in files
              if any(file.is_relative_to(path.resolve()) for path in arguments.paths)]
    if not wanted:
        sys.exit("no C++ source file lies in the given paths")
    with ThreadPoolExecutor(arguments.jobs) as pool:
        results = pool.map(check, plan(arguments.build, wanted))
        findings = [output for outputs in results for output in outputs if output]
    print(*dict.fromkeys(findings), sep="", end="")
    print(f"clang-tidy: {len(wanted)} files, {'findings above' if findings else 'no findings'}")
    return 1 if findings else 0


if __name__ == "__main__":
    sys.exit(main())
