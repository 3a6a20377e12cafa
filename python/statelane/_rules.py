"""Rule files of any format."""

import os
import warnings
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from . import _native
from ._errors import Error, Fault, RuleError, ScanWarning, summary_of
from ._files import FileScanner, Result, collect
from ._pattern import distances, encode
from ._types import Bytes, Paths, encode_paths

if TYPE_CHECKING:
    from ._native import RuleFile, RuleOptions


class Rules(FileScanner):
    """Rules from load() or parse(). Threads may share them, and they can be pickled."""

    def __init__(self, files: "list[RuleFile]", options: "RuleOptions",
                 compiled: _native.Rules | None = None) -> None:
        super().__init__()
        self._source = files, options
        self._native = compiled or _native.Rules(files, options)
        self.faults = tuple(map(Fault._make, self._native.faults()))

    @classmethod
    def load(cls, paths: Paths, *, format: str = "", variables: Mapping[str, str] | None = None,
             ignore_case: bool = False, fixed_strings: bool = False, whole_words: bool = False,
             errors: int = 0, mismatches: int = 0, strict: bool = True) -> "Rules":
        """Reads files and folders of rules, as `statelane scan -f` does.

        A malformed rule raises RuleError, or is left out with a warning if `strict` is off.
        """
        options = (format, dict(variables or {}), ignore_case, fixed_strings, whole_words,
                   *distances(errors, mismatches))
        compiled, files = _native.load_rules(encode_paths(paths), options)
        return cls(files, options, compiled)._checked(strict)

    @classmethod
    def parse(cls, text: str | bytes, *, format: str = "",
              variables: Mapping[str, str] | None = None, ignore_case: bool = False,
              fixed_strings: bool = False, whole_words: bool = False,
              errors: int = 0, mismatches: int = 0, strict: bool = True) -> "Rules":
        """As load(), for the content of one file."""
        options = (format, dict(variables or {}), ignore_case, fixed_strings, whole_words,
                   *distances(errors, mismatches))
        return cls([(b"-", encode(text), format)], options)._checked(strict)

    def scan_bytes(self, data: Bytes, callback: Callable[[Result], object] | None = None, *,
                   raw: bool = False, strict: bool = True) -> list[Result]:
        """As scan_files(), for the content of one file."""
        searcher = self._searcher(1, raw)
        view = memoryview(data)
        return collect(lambda sink, prompt: searcher.search_bytes(view, sink, prompt),
                       callback, strict)

    def __len__(self) -> int:
        return self._native.size()

    def __reduce__(self) -> tuple[Any, ...]:
        return Rules, self._source

    def __repr__(self) -> str:
        return f"<statelane.Rules: {len(self):,} in use>"

    def _native_rules(self) -> _native.Rules:
        return self._native

    def _checked(self, strict: bool) -> "Rules":
        malformed = [fault for fault in self.faults if fault.kind == "malformed"]
        if malformed and strict:
            raise RuleError(malformed)
        if len(self) == 0 and self.faults:
            raise RuleError(self.faults)
        if len(self) == 0:
            names = [os.fsdecode(file[0]) for file in self._source[0]]
            raise Error(f"{summary_of(names)}: it holds no rule" if names else "no rule file found")
        if self.faults:
            warnings.warn(f"{summary_of(self.faults)}; see Rules.faults", ScanWarning, stacklevel=3)
        return self
