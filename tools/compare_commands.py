#!/usr/bin/env python3
"""Runs two builds of `statelane scan` over the shared rule sets and inputs, and compares the bytes
of their output, their messages and their exit status.

Usage: tools/compare_commands.py OLD NEW [WORD]. With WORD, only the lines that hold it are run.
"""

import hashlib
import os
import shlex
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from sources import ROOT

SHARED = Path(os.environ.get("STATELANE_SHARED") or ROOT.parent / "shared")
CORPUS = "data/corpus"
MAIL, PCAP, DNA = f"{CORPUS}/mail", f"{CORPUS}/pcap", f"{CORPUS}/dna"
TEXT = " ".join(f"{CORPUS}/{name}" for name in
                ("calgary", "canterbury", "logs", "text", "user-agents.txt"))
MIXED = f"{CORPUS}/canterbury/alice29.txt {MAIL}/eml {PCAP}/http-requests.pcap {PCAP}/dns.pcap"
MODES = ["", "--json", "--color always", "--groups", "--json --groups", "--all-ends",
         "--all-ends --json", "-c", "-c --json", "-l", "-l --json", "-q"]


def command_lines() -> Iterator[str]:
    for path in sorted(SHARED.glob("workloads/*.patterns")):
        # Some of these sets match every few bytes, so they get a sample of each kind of input.
        yield f"-f workloads/{path.name} {MIXED}"
    for name in ("words-10k", "secrets", "personal-data", "snort-contents"):
        yield f"--json -f workloads/{name}.patterns {TEXT} {MAIL} {PCAP}"
    for name in ("noseyparker.txt", "uap-core.txt", "anmlzoo/clamav.regex", "anmlzoo/dotstar.regex",
                 "anmlzoo/snort.regex"):
        yield f"--json -f data/rules/{name} {MIXED}"
    for name in ("words.txt", "dictionary"):
        yield f"-F -w -i -f data/rules/{name} {CORPUS}/canterbury"
    conditional = [(path.name, PCAP) for path in sorted(SHARED.glob("data/rules/*.rules"))]
    conditional += [("l7-filter", PCAP), ("spamassassin", MAIL), ("clamav", CORPUS)]
    for name, inputs in conditional:
        for mode in ["", "--json", "-c"] + (["--alerts"] if name.endswith(".rules") else []):
            yield f"{mode} -f data/rules/{name} {inputs}"
    for mode in MODES:
        yield f"{mode} -e '(?<word>[A-Z]\\w+)( the)?' -e 'the' -e '(\\d)\\1' {MIXED}"
        yield f"{mode} --errors 1 -e Alice {MIXED}"
        yield f"{mode} -e GET -f data/rules/l7-filter -f data/rules/et-open.rules {MIXED}"
    # These patterns cannot overlap themselves.
    for mode in [*MODES, "--bed"]:
        yield f"{mode} --both-strands -e 'gaa(tt)c' -e 'CA{{5,}}G' {DNA}"


def outcome(command: str, line: str) -> tuple[int, str, int, bytes]:
    """The exit status, the hash and the size of the output, and the messages."""
    words = [os.path.abspath(command), "scan", *shlex.split(line)]
    with open(os.memfd_create("messages"), "w+b") as messages, \
            subprocess.Popen(words, cwd=SHARED, stdout=subprocess.PIPE, stderr=messages) as process:
        assert process.stdout is not None
        digest, size = hashlib.sha256(), 0
        while block := process.stdout.read(1 << 20):
            digest.update(block)
            size += len(block)
        status = process.wait()
        messages.seek(0)
        return status, digest.hexdigest(), size, messages.read()


def main(old: str, new: str, word: str = "") -> int:
    lines = [line for line in command_lines() if word in line]
    differing = size = 0
    for line in lines:
        before, after = outcome(old, line), outcome(new, line)
        size += before[2]
        names = [name for name, a, b in zip(("status", "output", "size", "messages"), before, after)
                 if a != b]
        if names:
            differing += 1
            print(f"scan {line}: differs in {', '.join(names)}", flush=True)
    print(f"{len(lines) - differing} of {len(lines)} lines agree, in {size:,} bytes of output")
    return 1 if differing else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
