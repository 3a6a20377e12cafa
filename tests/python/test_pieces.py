"""A file that is searched in pieces gives what one search gives."""

import gzip
import random
from dataclasses import replace

import pytest

import statelane
from statelane import Pattern, _pieces

SMALL = 16 << 10  # no file of up to this size is split
PATTERNS = [r"\w+", "aa", r'"[^"]*"', r"(?s)<.*?>", r"(?s)<.*>", r"\A.", r"(?m)^a.*$", r"(?<!-)b*",
            r".\z", r"(?<=a{20})\S", r"(\w)\1", r"a(?=[^>]*>)", r"\bé+\b", r"\s+",
            Pattern(r"(?m)$|\n", statelane.CRLF)]


def in_pieces(database, path, cuts):
    searcher = database._searcher(1, False)
    whole, = _pieces.divide(searcher, bytes(path), 1 << 30)
    pieces = [replace(whole, start=start, end=end)
              for start, end in zip([whole.start, *cuts], [*cuts, whole.end])]
    results, cut = [], None
    for piece in pieces:
        settled = _pieces.settle(searcher, _pieces.guess(searcher, piece), cut)
        assert settled.attempt.summary == ([], [])
        results += _pieces.results_of(settled)
        cut = settled.after
    return results


@pytest.mark.parametrize("seed", range(100))
def test_any_cuts(tmp_path, monkeypatch, seed):
    chance = random.Random(seed)
    monkeypatch.setattr(_pieces, "LEAD", chance.choice([0, 1, 30]))
    words = ["a", "a" * 45, "b", " ", "é", '"', "<", ">", "\n", "\r\n"]
    weights = [chance.choice([0.02, 1, 5]) for _ in words]
    path = tmp_path / "text"
    text = "-" * SMALL + "".join(chance.choices(words, weights, k=300))
    path.write_bytes(text.encode(chance.choice(["utf-8", "utf-8-sig"])))
    database = statelane.compile(chance.sample(PATTERNS, chance.choice([1, 2, 6])))
    cuts = sorted(chance.sample(range(SMALL, path.stat().st_size), 12))
    assert in_pieces(database, path, cuts) == database.scan_files(path)


def test_a_piece_reads_on_only_while_its_matches_need_it(tmp_path):
    path = tmp_path / "text"
    line = b"x" * 2000 + b" key\n"
    path.write_bytes(line * 300 + b"<" + line * 700 + b">" + line * 1000)
    database = statelane.compile([b"key", b"<[^>]*>"])
    assert in_pieces(database, path, [700_000, 1_400_000, 2_100_000]) == database.scan_files(path)
    rows = []
    database._searcher(1, False).search_stretch(bytes(path), 0, 100_000, rows.append)
    assert 100_000 < rows[-1][2] < 600_000


def test_a_match_beyond_the_limit_is_not_passed_over_in_silence(tmp_path):
    path = tmp_path / "text"
    path.write_bytes(b"<" + b"x" * (27 << 20) + b">")
    searcher = statelane.compile(b"<x*>")._searcher(1, False)
    attempt = _pieces.guess(searcher, _pieces.divide(searcher, bytes(path), 1 << 20)[0])
    assert attempt.summary[1] == [
        f"{path}: a match of more than 16 MiB across byte 1048576 is not ruled out"]


def test_a_file_that_shrinks(tmp_path):
    path = tmp_path / "text"
    path.write_bytes(b"a" * 300_000)
    searcher = statelane.compile("b")._searcher(1, False)
    pieces = _pieces.divide(searcher, bytes(path), 100_000)
    path.write_bytes(b"a")
    assert "changed while it was read" in _pieces.guess(searcher, pieces[-1]).summary[0][0]


@pytest.mark.parametrize("pattern,content", [
    (Pattern("a", statelane.FIRST_ONLY), b"a"), (Pattern("a", max_offset=5), b"a"), (r"\Ga", b"a"),
    (r"a\Kb", b"a"), (Pattern("abc", errors=1), b"a"),
    ("a", b">name\nACGT\n"), ("a", gzip.compress(b"a")),
    ("a", "a".encode("utf-16"))])
def test_what_is_searched_whole(tmp_path, pattern, content):
    (tmp_path / "text").write_bytes(content * 2 * SMALL)
    searcher = statelane.compile(pattern)._searcher(1, False)
    assert _pieces.divide(searcher, bytes(tmp_path / "text"), 10) == []
