"""Runs one program on Hyperscan and on our library, and compares what it prints.

Arguments: the program, the part to run, and our library's folder. The program prints the library's
version, then lines of a label, a tab and a result.
"""

import os
import subprocess
import sys
import tempfile

# What Hyperscan 5.4 gets wrong, and the right results.
RIGHT = {
    "negation on a short input": "9:0-2",
    "negation at a close, past max_offset": "9:0-12",
    "combination of single-match patterns": "1:0-1 2:0-2 9:0-2",
    "long caseless literal beside a short one": "1:0-38",
}


def transcript(program: str, part: str, library_path: str) -> tuple[str, dict[str, str]]:
    text = subprocess.check_output([program, part], text=True,
                                   env={**os.environ, "LD_LIBRARY_PATH": library_path})
    version, *lines = text.splitlines()
    results = {label: result for label, _, result in (line.partition("\t") for line in lines)}
    assert len(results) == len(lines), "two lines have one label"
    return version, results


def without_repeats(matches: str) -> str:
    """Hyperscan may report one end twice across stream writes."""
    return " ".join(dict.fromkeys(matches.split(" ")))


def check_exchange(program: str, folder: str) -> None:
    """Each library refuses the other's databases."""
    with tempfile.TemporaryDirectory() as work:
        os.chdir(work)
        transcript(program, "Save", "")
        assert set(transcript(program, "Load", folder)[1].values()) == {"-5"}
        transcript(program, "Save", folder)
        assert set(transcript(program, "Load", folder)[1].values()) == {"0"}
        assert "0" not in transcript(program, "Load", "")[1].values()


def main(program: str, part: str, folder: str) -> int:
    version, ours = transcript(program, part, folder)
    assert "statelane" in version, version
    if part == "Faults":
        assert ours == RIGHT, ours
    version, theirs = transcript(program, part, "")
    if "statelane" in version:
        print("skipped: Hyperscan is not installed")
        return 77
    if part == "Faults":
        print("Hyperscan", version, "gives", theirs)
        return 0
    if part == "Exchange":
        check_exchange(program, folder)
        return 0
    if part == "Random":
        accepted = {label: without_repeats(result) for label, result in theirs.items()
                    if result != "refused"}
        assert len(accepted) > 0.9 * len(theirs), "Hyperscan refuses too many sets"
        assert sum(":" in result for result in accepted.values()) > len(theirs) / 2, "few matches"
        theirs = accepted
    different = [label for label in theirs if ours.get(label) != theirs[label]]
    for label in different[:30]:
        print(f"{label}\n  Hyperscan: {theirs[label]}\n  Statelane: {ours.get(label)}")
    print(f"{len(different)} of {len(theirs)} results differ")
    return 1 if different or not theirs else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
