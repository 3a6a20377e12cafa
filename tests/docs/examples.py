"""Runs the manual's examples, each page in a folder with a copy of examples/, and checks its links.

Argument: the build folder. CONTRIBUTING.md lists the kinds of block.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from pages import FENCE, ROOT, blocks, pages

BUILD = Path(sys.argv[1])
ENVIRONMENT = {**os.environ, "PATH": f"{BUILD}:{os.environ['PATH']}",
               "PYTHONPATH": str(BUILD / "python"), "PYTHONDONTWRITEBYTECODE": "1"}
TARGETS = set(re.findall(r"^([\w-]+):", (ROOT / "Makefile").read_text(), re.MULTILINE))
PROMPTED = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
# Content and output; and what tests/python and tests/packages run.
NOT_RUN_HERE = {"text", "ini", "json", "verilog", "cmake", "python", "pycon"}


def run(command, folder, expected, statuses=(0,)):
    done = subprocess.run(command, cwd=folder, env=ENVIRONMENT, stdin=subprocess.DEVNULL,
                          capture_output=True, encoding="utf-8", errors="replace", timeout=300)
    said = done.stdout if done.returncode < 2 else done.stderr
    if done.returncode not in statuses or expected and said != expected:
        yield f"{command[-1]}\nstatus {done.returncode}\n{done.stdout}{done.stderr}"


def shell(script):
    return ["bash", "-e", "-o", "pipefail", "-c", script]


def faults_of(block, folder):
    if block.kind == "console":
        for command, output in PROMPTED.findall(block.text):
            yield from run(shell(command), folder, output, (0, 1, 2) if output else (0,))
    elif block.kind == "sh":
        yield from run(shell(block.text), folder, block.output)
    elif block.kind == "cpp":
        program = "recognizer_examples" if "recognizers.md" in block.place else "examples"
        yield from run([BUILD / "tests/docs" / program, block.place], folder, block.output)
    elif block.kind == "sh build":
        for target in set(re.findall(r"^make ([a-z][\w-]*)", block.text, re.M)) - TARGETS:
            yield f"the Makefile has no target {target}"
    elif block.kind not in NOT_RUN_HERE:
        yield f"no test knows a block of kind '{block.kind}'"


def anchors(page):
    titles = re.findall(r"^#+ (.*)", FENCE.sub("", page.read_text("utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def broken_links(page):
    prose = re.sub(r"`[^`\n]*`", "", FENCE.sub("", page.read_text("utf-8")))
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        if not target.exists() or anchor and anchor not in anchors(target):
            yield f"{page.name}: broken link {path}#{anchor}"


def main():
    faults, count = [], 0
    for page in pages():
        faults += broken_links(page)
        with tempfile.TemporaryDirectory() as folder:
            shutil.copytree(ROOT / "examples", Path(folder, "examples"))
            Path(folder, "build").symlink_to(BUILD)
            for block in blocks(page):
                count += block.kind in ("console", "sh", "cpp")
                faults += [f"{block.place}: {fault}" for fault in faults_of(block, folder)]
    print(*faults, f"{count} examples, {len(faults)} faults", sep="\n")
    return 1 if faults or count == 0 else 0


sys.exit(main())
