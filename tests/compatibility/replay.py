"""Replays a transcript that was recorded with a release, and compares what it prints now.

Arguments: the build folder, the transcript, and --record to write the transcript's results anew.
Record only with the build of the release that the transcript's folder is named for.

A line that begins with "$ " is a command for bash. Its standard output follows, with "> " before
each line, and then its exit status after "? ". For a command that begins with "% ", only the status
counts. All run in one temporary folder, which holds a copy of examples/.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from difflib import unified_diff
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def replayed(lines: list[str], folder: str, environment: dict[str, str]) -> Iterator[str]:
    for line in lines:
        if not line.startswith((">", "? ")):
            yield line
        if not line.startswith(("$ ", "% ")):
            continue
        done = subprocess.run(["bash", "-o", "pipefail", "-c", line[2:]], cwd=folder,
                              env=environment, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                              timeout=300)
        if line.startswith("$ "):
            for printed in done.stdout.splitlines(keepends=True):
                text = printed.decode("utf-8", "backslashreplace")
                shown = text.replace("\x1b", r"\e").replace("\r", r"\r")
                yield "> " + (shown[:-1] if shown.endswith("\n") else shown + " (no newline)")
        yield f"? {done.returncode}"


def main(build: str, name: str, option: str = "") -> int:
    transcript = Path(name).resolve()
    environment = {**os.environ, "PATH": f"{build}:{os.environ['PATH']}", "LC_ALL": "C.UTF-8",
                   "PYTHONPATH": f"{build}/python", "RELEASE": str(transcript.parent),
                   "TESTS": str(ROOT / "tests")}
    recorded = transcript.read_text("utf-8").rstrip("\n").split("\n")
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(ROOT / "examples", Path(folder, "examples"))
        found = list(replayed(recorded, folder, environment))
    if option == "--record":
        transcript.write_text("\n".join(found) + "\n", "utf-8")
        return 0
    print(*unified_diff(recorded, found, name, "now", lineterm=""), sep="\n")
    return 0 if found == recorded and any(line.startswith("? ") for line in found) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
