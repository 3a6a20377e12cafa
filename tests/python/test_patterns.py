"""Compiled patterns, checked against `re`."""

import array
import copy
import mmap
import pickle
import random
import re

import pytest

import statelane
from statelane import Pattern

PATTERNS = [r"\w+", r"(?P<x>a+)(b)?", r"é|λ.", r"\b\d+\b", r"a*?b", r"x*", r"(?<=a)\S", r"(\w)\1",
            r"(?i)ÉA", r"(?m)^.+$", r"(a)|(😀)", r"b(?!a)"]


def random_texts(count):
    chance = random.Random(1)
    return ["".join(chance.choices("aab1 \néÉλ😀", k=chance.choice([0, 5, 40, 3000]))) + "."
            for _ in range(count)]


def described(match):
    return match.span(), match.group(), match.groups(), match.groupdict()


@pytest.mark.parametrize("flags,encode", [(0, str), (re.ASCII, str), (0, str.encode)])
def test_finditer_merges_what_re_finds_for_each_pattern(flags, encode):
    # With ASCII, `re` also stops folding the case of other letters.
    patterns = [encode(each) for each in PATTERNS if not (flags and "(?i)" in each)]
    database = statelane.compile(patterns, flags)
    for text in map(encode, random_texts(20)):
        expected = [(match.start(), id, described(match)) for id, pattern in enumerate(patterns)
                    for match in re.finditer(pattern, text, flags)]
        found = [(match.start(), match.id, described(match)) for match in database.finditer(text)]
        assert found == sorted(expected, key=lambda each: each[:2])


@pytest.mark.parametrize("pattern", PATTERNS)
def test_one_pattern_behaves_as_in_re(pattern):
    ours, theirs = statelane.compile(pattern), re.compile(pattern)
    for text in random_texts(8):
        assert ours.findall(text) == theirs.findall(text)
        assert ours.sub(r"<\g<0>\n\101\->", text) == theirs.sub(r"<\g<0>\n\101\->", text)
        assert ours.sub(lambda m: m[0] * 2, text, 2) == theirs.sub(lambda m: m[0] * 2, text, 2)
        for method in "search", "match":
            found, expected = getattr(ours, method)(text), getattr(theirs, method)(text)
            assert (found and described(found)) == (expected and described(expected))


def test_groups_by_name_and_number():
    match = statelane.compile({"mail": rb"(?<user>\w+)@(x)?(\w+)"}).search(b"to ada@home")
    assert (match.name, match.id) == ("mail", 0)
    assert (match.span("user"), match.span(2)) == ((3, 6), (-1, -1))
    assert match.group(1, 3) == (b"ada", b"home")
    assert match.groups(b"") == (b"ada", b"", b"home")
    assert match.expand(b"\\3\xff\\2\\g<user>") == b"home\xffada"
    for group in 4, -1, "nobody":
        with pytest.raises(IndexError, match="no group"):
            match.group(group)
    with pytest.raises(ValueError, match="bad escape"):
        match.expand(rb"\q")


def test_sub_leaves_no_text_of_overlapping_matches():
    database = statelane.compile(["ab", "abc", "cde", "d"])
    assert database.sub(lambda match: f"<{match.id}>", "xabcdex") == "x<1><2>x"


def test_scan_gives_every_end_in_characters():
    database = statelane.compile([Pattern("é+", statelane.STARTS, id=7), "b"])
    ends = database.scan("😀\ud800ééb")
    assert ends == [(7, 2, 3), (7, 2, 4), (1, 0, 5)]
    assert (len(ends), ends[-1], ends[:1]) == (3, (1, 0, 5), [(7, 2, 3)])
    assert pickle.loads(pickle.dumps(ends)) == ends
    assert database.scan("ééb".encode()) == [(7, 0, 2), (7, 0, 4), (1, 0, 5)]
    assert not database.scan("")
    assert statelane.compile(b"\xa9").search("aéb").span() == (1, 2)


def test_buffers(tmp_path):
    database = statelane.compile(b"cd")
    (tmp_path / "file").write_bytes(b"abcd")
    with open(tmp_path / "file", "rb") as file:
        with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as mapped:
            for data in (bytearray(b"abcd"), memoryview(b"xabcd")[1:], array.array("H", b"abcd"),
                         mapped):
                assert database.scan(data) == [(0, 0, 4)]
                assert database.search(data).group() == b"cd"
    with pytest.raises(BufferError):
        database.scan(memoryview(b"abcd")[::2])
    with pytest.raises(TypeError, match="bytes-like"):
        database.scan(None)


def test_flags_and_options():
    def ends(patterns, text, flags=0):
        return [(id, end) for id, _, end in statelane.compile(patterns, flags).scan(text)]

    assert ends([re.compile("^a . b", re.I | re.M | re.S | re.X)], "\nA\nB") == [(0, 4)]
    assert ends("a .", "a b a .", statelane.LITERAL | re.VERBOSE) == [(0, 7)]
    assert ends("a", "aaa", statelane.FIRST_ONLY) == [(0, 1)]
    assert ends("(?m)a$", "a\r\nb", statelane.CRLF) == [(0, 1)]
    assert ends(Pattern("a+", min_offset=2, max_offset=3), "aaaa") == [(0, 2), (0, 3)]
    assert ends(Pattern("a+", min_length=2), "a aa") == [(0, 4)]
    logic = [Pattern("a", statelane.QUIET), Pattern("b", statelane.QUIET),
             Pattern("0 & 1", statelane.COMBINATION)]
    assert ends(logic, "ab") == [(2, 2)]
    assert ends([], "ab") == []


def test_errors_and_mismatches():
    def found(text, **distance):
        database = pickle.loads(pickle.dumps(statelane.compile("naïveté", **distance)))
        return [(match.group(), match.distance) for match in database.finditer(text)]

    assert found("naiveté, naïvté", errors=1) == [("naiveté", 1), ("naïvté", 1)]
    assert found("naiveté, naïvté", mismatches=1) == [("naiveté", 1)]
    database = statelane.compile(["abcd", Pattern("efgh", mismatches=2)], errors=1)
    assert [(each.errors, each.mismatches) for each in database] == [(1, 0), (0, 2)]


def test_a_bad_pattern_names_its_place():
    with pytest.raises(statelane.PatternError) as caught:
        statelane.compile(["a", "éé)"], re.VERBOSE)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.index, error.pattern, error.pos, error.unsupported) == (1, "éé)", 2, False)
    assert str(error) == "pattern 1, position 2: this ) closes no group: 'éé)'"
    with pytest.raises(statelane.PatternError) as caught:
        statelane.compile("(a(?R))")
    assert caught.value.unsupported


@pytest.mark.parametrize("pattern,error", [
    ([1], TypeError), (None, TypeError), ({1: "a"}, TypeError), ("\ud800", statelane.PatternError),
    (Pattern("a", re.LOCALE), ValueError), (Pattern("a", id=2**32), ValueError),
    (Pattern("a", min_offset=-1), ValueError), (Pattern("a", errors=-1), ValueError),
    (Pattern("a", id="x"), TypeError)])
def test_bad_arguments(pattern, error):
    with pytest.raises(error):
        statelane.compile(pattern)


def test_a_work_limit_comes_after_the_other_matches():
    matches = statelane.compile([r"(a+)+b\1c", "c"]).finditer("a" * 30 + "b" + "a" * 31 + "c")
    with pytest.raises(statelane.LimitError) as caught:
        assert next(matches).id == 1
        next(matches)
    assert caught.value.index == 0


def test_saving_and_pickling(tmp_path):
    patterns = [Pattern("é", statelane.IGNORECASE | statelane.ASCII, id=5, name="e", max_offset=9),
                Pattern(b"\xff", id=1)]
    database = statelane.compile(patterns)
    path = tmp_path / "saved"
    database.save(path)
    for other in statelane.Database.load(path), pickle.loads(pickle.dumps(database)):
        assert list(other) == patterns
        assert other.scan("aÉ") == [(5, 0, 2)]
    path.write_bytes(path.read_bytes()[:-1])
    with pytest.raises(statelane.FormatError, match="saved"):
        statelane.Database.load(path)
    with pytest.raises(statelane.Error, match="absent.*No such file"):
        statelane.Database.load(tmp_path / "absent")


def test_a_stream_gives_the_ends_of_the_whole():
    database = statelane.compile([r"\bab+\b", "é.", "1$"], statelane.STARTS)
    for data in (text.encode() + b"1" for text in random_texts(6)):
        stream, found = database.stream(), []
        for at in range(0, len(data), 7):
            found += stream.write(data[at:at + 7])
            stream = copy.copy(stream)
        stream = pickle.loads(pickle.dumps(stream))
        assert stream.offset == len(data)
        assert sorted([*found, *stream.close()]) == sorted(database.scan(data))
    with pytest.raises(TypeError, match="takes bytes"):
        stream.write("text")
    with pytest.raises(statelane.PatternError, match="pattern 1"):
        statelane.compile(["a", r"(a)\1"]).stream()
