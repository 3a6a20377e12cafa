"""The exceptions. Each keeps its details in `args`, so that it survives pickling."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple

if TYPE_CHECKING:
    from ._files import Result


class Error(Exception):
    """The base of Statelane's exceptions. By itself, mostly a file that cannot be used."""


class PatternError(Error):
    """The pattern at `index` cannot be compiled; `msg`, `pattern` and `pos` are as in re.error."""

    def __init__(self, msg: str, index: int, pos: int, unsupported: bool,
                 pattern: str | bytes = "") -> None:
        super().__init__(msg, index, pos, unsupported, pattern)
        self.msg = msg
        self.index = index
        self.pos = pos
        self.unsupported = unsupported
        self.pattern = pattern

    def __str__(self) -> str:
        excerpt = self.pattern[max(self.pos - 40, 0):self.pos + 40]
        return f"pattern {self.index}, position {self.pos}: {self.msg}: {excerpt!r}"


class FormatError(Error):
    """A database, stream state or index is truncated, altered, foreign or of a later release."""


class LimitError(Error):
    """The pattern at `index` reached a work limit, so some of its matches may be missing."""

    def __init__(self, msg: str, index: int) -> None:
        super().__init__(msg, index)
        self.index = index

    def __str__(self) -> str:
        return f"pattern {self.index}: {self.args[0]}"


class Fault(NamedTuple):
    """What is wrong with one rule. Only a doubtful rule still runs."""

    kind: Literal["malformed", "unsupported", "doubtful"]
    file: str
    line: int
    column: int
    rule: str
    cause: str

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}: {self.cause}"


def summary_of(messages: Sequence[object]) -> str:
    return str(messages[0]) + (f" (and {len(messages) - 1:,} more)" if len(messages) > 1 else "")


class RuleError(Error):
    """Rules cannot be used, for the reasons in `faults`."""

    def __init__(self, faults: Sequence[Fault]) -> None:
        super().__init__(faults)
        self.faults = faults

    def __str__(self) -> str:
        return summary_of(self.faults)


class ScanError(Error):
    """Inputs were not read whole, or a limit may have hidden a match; `troubles` says which.

    All else was done, and `results` holds those that no callback took.
    """

    def __init__(self, troubles: Sequence[str], results: Sequence["Result"] = ()) -> None:
        super().__init__(troubles)
        self.troubles = troubles
        self.results = results

    def __str__(self) -> str:
        return summary_of(self.troubles)


class ScanWarning(UserWarning):
    """Rules were left out, or an input is not what it seems."""
