"""Sets of patterns that change."""

import random
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import statelane
from statelane import Pattern, PatternSet


def test_random_changes_give_the_matches_of_a_fresh_compile():
    dice = random.Random(1)
    patterns, live = PatternSet(), {}
    for _ in range(100):
        remove = dice.sample(sorted(live), min(len(live), dice.randrange(3)))
        add = ["".join(dice.choices(["a", "b+", "é", r"\w", "c?a"], k=3))
               for _ in range(dice.randrange(5))]
        for id in remove:
            del live[id]
        live.update(zip(patterns.change(remove=remove, add=add), add))
        text = "".join(dice.choices("abcé ", k=40))
        fresh = statelane.compile([Pattern(source, id=id) for id, source in live.items()])
        assert sorted(patterns.scan(text)) == sorted(fresh.scan(text))
        assert len(patterns) == len(live)
    assert sorted(patterns.merge().scan(text)) == sorted(fresh.scan(text)) != []


def test_a_bad_change_leaves_the_set_as_it_was():
    patterns = PatternSet(["a", "b"], streams=True)
    with pytest.raises(statelane.PatternError) as caught:
        patterns.change(remove=0, add=["c", "é("])
    assert (caught.value.index, caught.value.pattern) == (1, "é(")
    with pytest.raises(statelane.PatternError):
        patterns.add(r"(c)\1")
    with pytest.raises(statelane.Error, match="id 7"):
        patterns.remove([0, 7])
    with pytest.raises(ValueError):
        patterns.remove(-1)
    assert patterns.scan("abc") == [(0, 0, 1), (1, 0, 2)]
    assert (0 in patterns, 2 in patterns, -1 in patterns) == (True, False, False)


def test_one_scan_chooses_its_ids():
    patterns = PatternSet(["a", "b", "c"])
    assert patterns.scan("abc", only=[0, 2], without=2) == [(0, 0, 1)]
    assert patterns.scan("abc", without=0) == [(1, 0, 2), (2, 0, 3)]
    assert patterns.scan("abc", only=[]) == []
    assert patterns.stream(only=1).write(b"abc") == [(1, 0, 2)]


def test_an_open_stream_goes_on():
    patterns = PatternSet([b"needle", b"nee.*e"])
    stream = patterns.stream()
    assert stream.write(b"a nee") == []
    patterns.change(remove=0, add=b"dle")
    assert (stream.write(b"dle"), stream.offset) == ([(1, 0, 8)], 8)
    stream.close()
    assert stream.write(b"dle") == [(2, 0, 3)]


def test_threads_see_each_change_whole():
    patterns = PatternSet(["a", "b"])
    done = threading.Event()

    def scan():
        sizes = {len(patterns.scan(b"ab"))}
        while not done.is_set():
            sizes.add(len(patterns.scan(b"ab")))
        return sizes

    with ThreadPoolExecutor(2) as pool:
        scans = [pool.submit(scan) for _ in range(2)]
        ids = [0, 1]
        try:
            for _ in range(100):
                ids = patterns.change(remove=ids, add=["a", "b"])
        finally:
            done.set()
        assert [each.result() for each in scans] == [{2}, {2}]
