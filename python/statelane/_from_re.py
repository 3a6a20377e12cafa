r"""Keeps the meaning of a pattern that `re` has compiled.

Statelane reads PCRE2's syntax, which is nearly Python's. But `\d{,3}` is a repeat in Python and
plain text in PCRE2, and `\Z`, `\v` and `\s` mean other things. So a compiled pattern is parsed by
Python's own parser, and where the two could differ its tree is written out in PCRE2's syntax.
"""

import importlib
import re
import sys
from collections.abc import Iterable
from typing import Any

from ._errors import PatternError
from ._pattern import Flag, Pattern

PARSER: Any = importlib.import_module("re._parser" if sys.version_info >= (3, 11) else "sre_parse")

Range = tuple[int, int]

TREE_FLAGS = int(re.IGNORECASE | re.MULTILINE | re.DOTALL | re.VERBOSE)
# Text that the two syntaxes may read differently. It is no harm if this finds too much.
OTHER_SYNTAX = re.compile(
    r"\{,|\\[vuUN]|\\[1-9]\d|\[[:.=]|\(\?[imsx]*[auL]|\(\?[imsx]*x|\(\?#|\\x(?![0-7])")
# What \s matches in a str.
SPACES = [(0x09, 0x0D), (0x1C, 0x20), (0x85, 0x85), (0xA0, 0xA0), (0x1680, 0x1680),
          (0x2000, 0x200A), (0x2028, 0x2029), (0x202F, 0x202F), (0x205F, 0x205F), (0x3000, 0x3000)]
NOT_SPACES = list(zip([0] + [last + 1 for _, last in SPACES],
                      [first - 1 for first, _ in SPACES] + [sys.maxunicode]))
# The letters that only Python takes for cases of each other.
EXTRA_CASES = [[0x49, 0x69, 0x130, 0x131], [0x390, 0x1FD3], [0x3B0, 0x1FE3], [0xFB05, 0xFB06]]
ASCII_CASES = [[code, code + 0x20] for code in range(ord("A"), ord("Z") + 1)]
CATEGORIES = {"DIGIT": r"\d", "NOT_DIGIT": r"\D", "WORD": r"\w", "NOT_WORD": r"\W",
              "SPACE": r"\s", "NOT_SPACE": r"\S"}
REPEATS = {"MAX_REPEAT": "", "MIN_REPEAT": "?", "POSSESSIVE_REPEAT": "+"}


def pattern_from_re(source: "re.Pattern[Any]", more_flags: int, index: int) -> Pattern:
    """Raises PatternError, for the pattern at `index`, if Statelane cannot keep its meaning."""
    flags = source.flags | more_flags
    if flags & (Flag.LITERAL | Flag.COMBINATION):
        return Pattern(source.pattern, flags)
    writer = Writer(source, flags, index)
    text = writer.whole()
    is_str = isinstance(source.pattern, str)
    original = source.pattern if is_str else source.pattern.decode("latin-1")
    if not (writer.differs or flags & re.VERBOSE or OTHER_SYNTAX.search(original)):
        return Pattern(source.pattern, flags)
    # Results call a pattern without a name by its text, which has to stay the user's.
    name = (original.encode("utf-8", "replace") if is_str else source.pattern).decode(
        "utf-8", "replace")
    return Pattern(text if is_str else text.encode(), flags & ~TREE_FLAGS, name=name)


def character(code: int) -> str:
    return chr(code) if code < 0x80 and chr(code).isalnum() else f"\\x{{{code:x}}}"


def ranges_text(ranges: Iterable[Range]) -> str:
    return "".join(character(first) + ("" if first == last else "-" + character(last))
                   for first, last in ranges)


class Writer:
    """Writes one tree. `differs` is set if the pattern's own text would mean something else."""

    def __init__(self, source: "re.Pattern[Any]", flags: int, index: int) -> None:
        self.source = source
        self.index = index
        self.differs = False
        self.is_str = isinstance(source.pattern, str)
        self.is_unicode = self.is_str and not flags & re.ASCII
        self.flags = flags & TREE_FLAGS
        self.tree = PARSER.parse(source.pattern, self.flags | source.flags)
        self.names = {number: name for name, number in source.groupindex.items()}

    def whole(self) -> str:
        if self.source.flags & re.LOCALE:
            raise self.refusal("re.LOCALE")
        return self.scope(self.tree, self.flags, 0)

    def refusal(self, what: str) -> PatternError:
        return PatternError(f"{what} is not supported", self.index, 0, True, self.source.pattern)

    def engine_folds(self, flags: int) -> bool:
        """With re.ASCII a str folds only A to Z, so its cases are written out instead."""
        return bool(flags & re.IGNORECASE) and self.is_unicode == self.is_str

    def scope(self, items: Any, flags: int, outer: int) -> str:
        text = self.sequence(items, flags)
        if self.engine_folds(flags) == self.engine_folds(outer):
            return text
        return f"(?{'i' if self.engine_folds(flags) else '-i'}:{text})"

    def sequence(self, items: Any, flags: int) -> str:
        pieces = []
        for at, (kind, value) in enumerate(items):
            if str(kind) == "AT":
                may_end_input = items[at + 1:].getwidth()[0] == 0
                pieces.append(self.assertion(str(value), flags, may_end_input))
            else:
                pieces.append(self.item(str(kind), value, flags))
        return "".join(pieces)

    def assertion(self, kind: str, flags: int, may_end_input: bool) -> str:
        if kind == "AT_BEGINNING" and flags & re.MULTILINE:
            # PCRE2's ^ does not hold after a newline that ends the input.
            self.differs |= may_end_input
            return r"(?<![^\n])" if may_end_input else "(?m:^)"
        if kind == "AT_END":
            return "(?m:$)" if flags & re.MULTILINE else "$"
        if kind == "AT_END_STRING":
            self.differs = True
            return r"\z"
        if kind == "AT_NON_BOUNDARY":
            # Before Python 3.14 it does not hold in an empty string.
            guarded = self.tree.getwidth()[0] == 0 and not re.search(r"\B", "")
            self.differs |= guarded
            return r"(?!\A\z)\B" if guarded else r"\B"
        return r"\b" if kind == "AT_BOUNDARY" else r"\A"

    def item(self, kind: str, value: Any, flags: int) -> str:
        if kind in ("LITERAL", "NOT_LITERAL"):
            return self.class_of([(value, value)], "", kind == "NOT_LITERAL", flags)
        if kind == "IN":
            return self.members(value, flags)
        if kind == "ANY":
            return "(?s:.)" if flags & re.DOTALL else "."
        if kind == "BRANCH":
            return "(?:" + "|".join(self.sequence(each, flags) for each in value[1]) + ")"
        if kind in REPEATS:
            least, most, items = value
            bounds = f"{least},{'' if most == PARSER.MAXREPEAT else most}"
            return f"(?:{self.sequence(items, flags)}){{{bounds}}}{REPEATS[kind]}"
        if kind == "SUBPATTERN":
            return self.group(value, flags)
        if kind == "ATOMIC_GROUP":
            return f"(?>{self.sequence(value, flags)})"
        if kind in ("ASSERT", "ASSERT_NOT"):
            opening = ("<" if value[0] < 0 else "") + ("=" if kind == "ASSERT" else "!")
            return f"(?{opening}{self.sequence(value[1], flags)})"
        if kind == "FAILURE":
            return "(?!)"
        if kind == "GROUPREF":
            if flags & re.IGNORECASE and not self.engine_folds(flags):
                raise self.refusal("a back-reference with both re.ASCII and re.IGNORECASE")
            return f"\\g{{{value}}}"
        raise self.refusal("a conditional group" if kind == "GROUPREF_EXISTS" else kind)

    def group(self, value: Any, flags: int) -> str:
        number, added, removed, items = value
        if added & (re.LOCALE | (re.ASCII if self.is_unicode else re.UNICODE)):
            raise self.refusal("(?a:), (?u:) or (?L:) for a part of a pattern")
        text = self.scope(items, (flags | added) & ~removed, flags)
        if number is None:
            return f"(?:{text})"
        return f"(?<{self.names[number]}>{text})" if number in self.names else f"({text})"

    def members(self, items: Any, flags: int) -> str:
        ranges: list[Range] = []
        categories = ""
        for kind, value in items:
            if str(kind) in ("LITERAL", "RANGE"):
                ranges.append(value if str(kind) == "RANGE" else (value, value))
            elif str(kind) == "CATEGORY":
                name = str(value).removeprefix("CATEGORY_")
                if self.is_unicode and name.endswith("SPACE"):
                    self.differs = True
                    categories += ranges_text(SPACES if name == "SPACE" else NOT_SPACES)
                else:
                    categories += CATEGORIES[name]
        return self.class_of(ranges, categories, str(items[0][0]) == "NEGATE", flags)

    def class_of(self, ranges: list[Range], categories: str, negated: bool, flags: int) -> str:
        if flags & re.IGNORECASE and self.is_str:
            groups = EXTRA_CASES if self.is_unicode else ASCII_CASES
            more = [(code, code) for cases in groups
                    if any(first <= each <= last for each in cases for first, last in ranges)
                    for code in cases]
            self.differs |= bool(more) or not self.is_unicode
            ranges = ranges + more
        if len(ranges) == 1 and ranges[0][0] == ranges[0][1] and not categories and not negated:
            return character(ranges[0][0])
        return f"[{'^' if negated else ''}{ranges_text(ranges)}{categories}]"
