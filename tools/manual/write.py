"""Writes the man page and the shell completions. Arguments: a folder, and the command to run."""

import subprocess
import sys
from pathlib import Path

import completions
import helps
import man


def main(folder: Path, program: list[str]) -> None:
    root = helps.read(program, [])
    version = subprocess.check_output([*program, "--version"], text=True).split()[1]
    folder.mkdir(exist_ok=True)
    for name, text in (("statelane.1", man.page(root, version)),
                       ("statelane.bash", completions.bash(root)),
                       ("_statelane", completions.zsh(root)),
                       ("statelane.fish", completions.fish(root))):
        (folder / name).write_text(text, "utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
