"""A pattern that `re` compiled finds what `re` finds, or is refused."""

import random
import re
import warnings
from typing import Any

import pytest

import statelane

ATOMS = [r"\d", r"\s", r"\S", r"\w", r"\W", r"\v", r"\u00e9", r"\N{DIGIT ONE}", r"\x85", r"\101",
         r"[[:alpha:]]", r"[^\s1]", r"[h-k]", r"[^i]", r"[\v-]", ".", "a", "i", "k", "s", "é", "1",
         "-", " ", "#", "{", "}", ",", r"\n", "(?i:a)", "(?-i:k)", "(?s:.)", "(a|ai)", r"(1)\1"]
ASSERTIONS = ["^", "$", r"\A", r"\Z", r"\b", r"\B", "(?=a)", "(?<!1)", "(?m:^)"]
REPEATS = ["", "", "", "", "*", "+?", "?", "{,2}", "{,}", "{1,2}", "{ 1}", "{,1}?"]
LETTERS = "aAiIİıkKKsSſéÉ1٣-,{}[]: #\n\n\x0b\x1c\x85\u180e"
FLAGS = [re.IGNORECASE, re.MULTILINE, re.DOTALL, re.VERBOSE, re.ASCII]


def spans(pattern: Any, text: Any) -> list[Any]:
    return [(match.span(), match.groups()) for match in pattern.finditer(text)]


def test_a_repeat_without_a_lower_bound_is_a_repeat() -> None:
    database = statelane.compile(re.compile(r"\d{,3}-\d{4}"))
    assert database.sub("X", "call 555-1234") == "call X"


@pytest.mark.parametrize("as_bytes", [False, True])
def test_random_patterns_find_what_re_finds(as_bytes: bool) -> None:
    generator = random.Random(1)
    matched = 0
    for _ in range(1500):
        text = "".join(generator.choice(ASSERTIONS) if generator.random() < 0.2
                       else generator.choice(ATOMS) + generator.choice(REPEATS)
                       for _ in range(generator.randint(1, 4)))
        flags = sum(flag for flag in FLAGS if generator.random() < 0.3)
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                pattern = re.compile(text.encode() if as_bytes else text, flags)
        except re.error:
            continue
        try:
            database = statelane.compile(pattern)
        except statelane.PatternError as error:
            assert "back-reference with both" in error.msg, pattern
            continue
        for size in (0, 1, 3, 8, 30):
            subject: Any = "".join(generator.choices(LETTERS, k=size))
            subject = subject.encode() if as_bytes else subject
            assert spans(database, subject) == spans(pattern, subject), (pattern, subject)
            matched += bool(pattern.search(subject))
    assert matched > 1000


def test_the_text_that_the_user_wrote_names_the_pattern(tmp_path: Any) -> None:
    (tmp_path / "a").write_text("ab")
    database = statelane.compile([re.compile("a+"), re.compile(r"(?P<last>b)\Z")])
    assert database[0].text == "a+"
    assert [found.rule for found in database.scan_files(tmp_path)] == ["a+", r"(?P<last>b)\Z"]
    assert list(database.finditer("ab"))[1].groupdict() == {"last": "b"}


@pytest.mark.parametrize("pattern", [re.compile("(a)?(?(1)b|c)"), re.compile(b"a", re.LOCALE),
                                     re.compile(r"\w(?a:\w)")])
def test_what_cannot_keep_its_meaning_is_refused(pattern: Any) -> None:
    with pytest.raises(statelane.PatternError) as raised:
        statelane.compile(["fine", pattern])
    assert raised.value.unsupported and raised.value.index == 1


def test_an_array_of_objects_or_of_str_is_refused() -> None:
    numpy = pytest.importorskip("numpy")
    database = statelane.compile(b"key")
    for kind in (object, str, [("Owner", object)]):
        with pytest.raises(TypeError, match="each element"):
            database.findall(numpy.array(["key"], dtype=kind))
    with pytest.raises(TypeError, match="each element"):
        statelane.Rules.parse("key").scan_bytes(numpy.array([b"key"], dtype=object))
    assert len(database.scan(numpy.array([b"key"], dtype=[("Owner", "S3")]))) == 1
    assert len(database.scan(numpy.frombuffer(b"a key!", dtype=numpy.uint16))) == 1
