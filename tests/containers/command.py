"""Runs the command on bytes, in a folder of the test's own."""

import json
import os
import random
import shutil
import subprocess
import tempfile
import unittest
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

COMMAND = os.environ["STATELANE_COMMAND"]
# What the tests plant in containers.
KEY_PATTERN = "KEY[0-9]{6}"


@dataclass
class Outcome:
    status: int
    matches: list[dict[str, Any]]
    errors: str

    @property
    def found(self) -> list[tuple[str, str]]:
        """The part and the text of each match."""
        return [(match.get("part", ""), match["text"]) for match in self.matches]


def seeded(rounds: int) -> Iterator[random.Random]:
    first = int(os.environ.get("STATELANE_SEED", "1"))
    for seed in range(first, first + rounds * int(os.environ.get("STATELANE_ROUNDS", "1"))):
        yield random.Random(seed)


class CommandTest(unittest.TestCase):
    maxDiff = None

    def setUp(self) -> None:
        self.folder = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.folder)

    def run_scan(self, *arguments: str, piped: bytes = b"", **environment: str) -> Outcome:
        done = subprocess.run([COMMAND, "scan", "--json", *arguments], input=piped, cwd=self.folder,
                              capture_output=True, env={**os.environ, **environment})
        matches = [json.loads(line) for line in done.stdout.splitlines()]
        return Outcome(done.returncode, matches, done.stderr.decode(errors="replace"))

    def scan(self, content: bytes, pattern: str = KEY_PATTERN, *flags: str) -> Outcome:
        """Scans the content as a file, and checks that a pipe gives the same."""
        (self.folder / "input").write_bytes(content)
        outcome = self.run_scan("-e", pattern, *flags, "input")
        piped = self.run_scan("-e", pattern, *flags, piped=content)
        self.assertEqual((piped.status, piped.found), (outcome.status, outcome.found), "in a pipe")
        return outcome

    def assert_finds(self, content: bytes, *found: tuple[str, str], trouble: str = "") -> None:
        outcome = self.scan(content)
        self.assertEqual(outcome.found, list(found), outcome.errors)
        self.assertEqual(outcome.status, 2 if trouble else 0 if found else 1, outcome.errors)
        self.assertIn(trouble, outcome.errors)

    def made_by(self, line: str, files: dict[str, bytes]) -> bytes:
        """Runs a shell line beside a folder `in` of these files, and returns the file `out`."""
        program = line.split()[0]
        if shutil.which(program) is None:
            self.skipTest(f"{program} is not installed")
        with tempfile.TemporaryDirectory() as name:
            for path, content in files.items():
                (Path(name) / "in" / path).parent.mkdir(parents=True, exist_ok=True)
                (Path(name) / "in" / path).write_bytes(content)
            done = subprocess.run(line, shell=True, cwd=name, capture_output=True,
                                  env={**os.environ, "HOME": name})
            self.assertEqual(done.returncode, 0, done)
            return (Path(name) / "out").read_bytes()
