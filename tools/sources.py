#!/usr/bin/env python3
"""Lists the project's source files of one language, committed or not."""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
GLOBS = {"c++": ["*.c", "*.cpp", "*.h"], "python": ["*.py", "*.pyi"]}


def sources(language: str) -> list[Path]:
    """Paths relative to ROOT."""
    command = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", "--"]
    listed = subprocess.check_output(command + GLOBS[language], cwd=ROOT, text=True)
    return sorted({Path(name) for name in listed.split("\0") if (ROOT / name).is_file()})


if __name__ == "__main__":
    print(*sources(sys.argv[1]), sep="\n")
