"""The manual's pages, and the fenced blocks in them."""

import re
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FENCE = re.compile(r"^```(.*)\n((?:.*\n)*?)```$", re.MULTILINE)


@dataclass
class Block:
    place: str
    kind: str
    text: str
    output: str | None = None  # of the `text` block that follows it directly


def pages():
    return sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])


def blocks(page):
    text = page.read_text("utf-8")
    found, end = [], 0
    for fence in FENCE.finditer(text):
        if fence[1] == "text" and found and not text[end:fence.start()].strip():
            found[-1].output = fence[2]
        line = text.count("\n", 0, fence.start()) + 1
        found.append(Block(f"{page.relative_to(ROOT)}:{line}", fence[1], fence[2]))
        end = fence.end()
    return found
