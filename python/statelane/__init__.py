"""Scans text, bytes and files against thousands of regular expressions at once.

>>> database = compile([r"cat|dog", r"\\d{4}"])
>>> [(match.id, match.group()) for match in database.finditer("a dog, born in 2019")]
[(0, 'dog'), (1, '2019')]
"""

from . import _native
from ._database import Database, Stream, compile
from ._ends import Ends
from ._errors import (Error, Fault, FormatError, LimitError, PatternError, RuleError, ScanError,
                      ScanWarning)
from ._files import PacketScan, Result
from ._index import Index, Occurrence
from ._match import Match
from ._pattern import Flag, Pattern
from ._pattern_set import PatternSet, SetStream
from ._rules import Rules

__all__ = [
    "compile", "Database", "Pattern", "Flag", "Match", "Ends", "Stream", "Rules", "Fault", "Result",
    "PacketScan", "Index", "Occurrence", "instruction_set",
    "PatternSet", "SetStream",
    "Error", "PatternError", "RuleError", "FormatError", "LimitError", "ScanError", "ScanWarning",
    "ASCII", "IGNORECASE", "MULTILINE", "DOTALL", "VERBOSE",
    "LITERAL", "CRLF", "FIRST_ONLY", "STARTS", "QUIET", "COMBINATION", "PREFILTER",
    "EXACT_NEWLINES",
]
__version__ = _native.version()

ASCII = Flag.ASCII
IGNORECASE = Flag.IGNORECASE
MULTILINE = Flag.MULTILINE
DOTALL = Flag.DOTALL
VERBOSE = Flag.VERBOSE
LITERAL = Flag.LITERAL
CRLF = Flag.CRLF
FIRST_ONLY = Flag.FIRST_ONLY
STARTS = Flag.STARTS
QUIET = Flag.QUIET
COMBINATION = Flag.COMBINATION
PREFILTER = Flag.PREFILTER
EXACT_NEWLINES = Flag.EXACT_NEWLINES


def instruction_set() -> str:
    """The vector instructions in use: avx512, avx2, sse4, neon or portable."""
    return _native.instruction_set()


# Tracebacks and pickles then name them as users do, whichever file holds them.
for _name in __all__:
    if isinstance(globals()[_name], type):
        globals()[_name].__module__ = __name__
