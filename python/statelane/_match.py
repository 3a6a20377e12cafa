"""A greedy match and its groups."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, AnyStr, Generic, overload

from ._pattern import Pattern

if TYPE_CHECKING:
    from ._database import Database

TEMPLATE_ESCAPE = re.compile(r"\\(?:g<([^>]*)>|(0[0-7]{0,2}|[0-7]{3})|([0-9]{1,2})|(.?))", re.S)
CONTROLS = dict(zip("abfnrtv\\", "\a\b\f\n\r\t\v\\"))


def part_of(subject: Any, start: int, end: int | None) -> Any:
    """A str for a str, and bytes for any buffer."""
    if isinstance(subject, (str, bytes)):
        return subject[start:end]
    return bytes(memoryview(subject).cast("B")[start:end])


class Match(Generic[AnyStr]):
    """Like re.Match, and it tells which pattern matched."""

    __slots__ = ("database", "string", "index", "distance", "_spans")

    def __init__(self, database: "Database", string: Any, index: int, distance: int,
                 spans: Sequence[int]) -> None:
        self.database = database
        self.string = string
        self.index = index
        self.distance = distance
        self._spans = spans

    @property
    def pattern(self) -> Pattern:
        return self.database[self.index]

    @property
    def id(self) -> int:
        """The pattern's id, which is its index unless it was given one."""
        id = self.pattern.id
        return self.index if id is None else id

    @property
    def name(self) -> str:
        return self.pattern.name

    def span(self, group: int | str = 0) -> tuple[int, int]:
        number = self._number_of(group)
        return self._spans[2 * number], self._spans[2 * number + 1]

    def start(self, group: int | str = 0) -> int:
        return self.span(group)[0]

    def end(self, group: int | str = 0) -> int:
        return self.span(group)[1]

    @overload
    def group(self) -> AnyStr: ...
    @overload
    def group(self, group: int | str, /) -> AnyStr | Any: ...
    @overload
    def group(self, a: int | str, b: int | str, /, *more: int | str) -> tuple[Any, ...]: ...

    def group(self, *groups: int | str) -> Any:
        if len(groups) > 1:
            return tuple(self[group] for group in groups)
        return self[groups[0] if groups else 0]

    def __getitem__(self, group: int | str) -> AnyStr | Any:
        return self._text_of(group, None)

    def groups(self, default: object = None) -> tuple[AnyStr | Any, ...]:
        return tuple(self._text_of(number, default) for number in range(1, len(self._spans) // 2))

    def groupdict(self, default: object = None) -> dict[str, AnyStr | Any]:
        return {name: self._text_of(name, default)
                for name in self.database._group_names(self.index)}

    def expand(self, template: AnyStr) -> AnyStr:
        r"""The template with \1, \g<name> and escapes such as \n replaced, as by re.sub()."""
        if isinstance(template, str) != isinstance(self.string, str):
            raise TypeError("the template and the text must both be str, or neither")
        if isinstance(template, str):
            return TEMPLATE_ESCAPE.sub(self._unescape, template)
        return TEMPLATE_ESCAPE.sub(self._unescape, template.decode("latin-1")).encode("latin-1")

    def __repr__(self) -> str:
        return f"<statelane.Match id={self.id}, span={self.span()}, match={self[0][:50]!r}>"

    def _number_of(self, group: int | str) -> int:
        if isinstance(group, int):
            if 0 <= group < len(self._spans) // 2:
                return group
        elif numbers := self.database._group_names(self.index).get(group):
            return next((each for each in numbers if self._spans[2 * each] >= 0), numbers[0])
        raise IndexError(f"pattern {self.index} has no group {group!r}")

    def _text_of(self, group: int | str, default: object) -> Any:
        start, end = self.span(group)
        return default if start < 0 else part_of(self.string, start, end)

    def _unescape(self, escape: re.Match[str]) -> str:
        name, octal, number, other = escape.groups()
        if octal:
            return chr(int(octal, 8))
        if other is None:
            group = number or name
            text = self._text_of(int(group) if group.isdecimal() else group, "")
            return text if isinstance(text, str) else str(text, "latin-1")
        if other in CONTROLS:
            return CONTROLS[other]
        if not other or (other.isascii() and other.isalpha()):
            raise ValueError(f"bad escape {escape[0]} at position {escape.start()} of the template")
        return escape[0]
