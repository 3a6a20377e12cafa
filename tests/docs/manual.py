"""Checks the man page and the completions against the command's help.

Argument: the build folder.
"""

import re
import subprocess
import sys
from pathlib import Path

BUILD = Path(sys.argv[1])
MANUAL = BUILD / "manual"


def output(*command):
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert not done.stderr, done.stderr
    return done.stdout


def bash_offers(line):
    words = " ".join(f"'{word}'" for word in line.split(" "))
    script = (f". {MANUAL}/statelane.bash; COMP_WORDS=({words}); COMP_CWORD={line.count(' ')}; "
              '_statelane; echo "${COMPREPLY[@]}"')
    return output("bash", "-c", script).split()


def fish_offers(line):
    script = f"source {MANUAL}/statelane.fish; complete -C '{line}'"
    return [offer.split("\t")[0] for offer in output("fish", "-N", "-c", script).splitlines()]


def commands(words):
    """Each command's words, with its long flags."""
    text = output(BUILD / "statelane", *words, "--help")
    listed = re.search(r"^(?:Commands|Kinds):\n((?:  .*\n)+)", text, re.MULTILINE)
    if not listed:
        return [(words, re.findall(r"^  (?:-\w, | {4})(--[\w-]+)", text, re.MULTILINE))]
    return [found for line in listed[1].splitlines()
            for found in commands([*words, line.split()[0]])]


page = output("groff", "-man", "-ww", "-Tascii", "-P-cbou", "-rLL=200n", MANUAL / "statelane.1")
zsh = (MANUAL / "_statelane").read_text()
output("zsh", "-n", MANUAL / "_statelane")
everything = commands([])
assert ["generate", "c"] in [words for words, _ in everything]
for words, flags in everything:
    typed = " ".join(["statelane", *words])
    assert typed in page, typed
    assert all(flag in page and f"*{flag}[" in zsh for flag in flags), typed
    for offers in (bash_offers, fish_offers):
        assert set(flags) <= set(offers(typed + " --")), typed

for offers in (bash_offers, fish_offers):
    assert offers("statelane sc") == ["scan"]
    assert offers("statelane generate do") == ["dot"]
    assert offers("statelane scan --color al") == ["always"]
assert bash_offers("statelane scan -f ") == []  # so that bash offers files
