"""Reads the command's own help, so that the man page and the completions cannot go stale."""

import re
import subprocess
from dataclasses import dataclass, field

FLAG = re.compile(r"  (?:(-\w)(?:, )?| {4})(--[\w-]+)?(?: ([A-Z][\w=:\[\]]*))? +(\S.*)")
LISTED = re.compile(r"^  ([a-z]+) +([A-Z].*)$", re.MULTILINE)
CHOICES = re.compile(r": ([\w-]+(?:, [\w-]+)+)$")


@dataclass
class Flag:
    names: list[str]
    value: str
    help: str
    section: str

    def choices(self) -> list[str]:
        listed = CHOICES.search(self.help)
        return listed[1].split(", ") if listed and self.value else []


@dataclass
class Command:
    words: list[str]  # after `statelane`
    summary: str
    usage: str
    flags: list[Flag] = field(default_factory=list)
    footer: str = ""
    kinds: list["Command"] = field(default_factory=list)

    def family(self) -> list["Command"]:
        return [self, *(member for kind in self.kinds for member in kind.family())]


def read_flags(command: Command, paragraph: str) -> bool:
    """False if the paragraph is no list of flags."""
    lines = paragraph.strip("\n").splitlines()
    section = lines.pop(0)[:-1] if lines and lines[0].endswith(":") else ""
    flags = [found for found in map(FLAG.fullmatch, lines) if found]
    if not flags or len(flags) != len(lines):
        return False
    for flag in flags:
        names = [name for name in (flag[1], flag[2]) if name]
        command.flags.append(Flag(names, flag[3] or "", flag[4], section))
    return True


def read(program: list[str], words: list[str]) -> Command:
    text = subprocess.check_output([*program, *words, "--help"], encoding="utf-8")
    summary, usage, *paragraphs = text.split("\n\n")
    first, _, rest = usage.partition("\n")
    command = Command(words, summary.rstrip("."), first.removeprefix("Usage: "))
    read_flags(command, rest)
    for paragraph in paragraphs:
        if paragraph.startswith(("Commands:", "Kinds:")):
            command.kinds = [read(program, [*words, name]) for name, _ in LISTED.findall(paragraph)]
        elif not read_flags(command, paragraph) and not command.kinds:
            command.footer += paragraph.strip("\n") + "\n\n"
    return command
