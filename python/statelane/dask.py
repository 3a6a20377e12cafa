"""Scans files on a Dask cluster."""

import atexit
import logging
import operator
import os
import pickle
import threading
import uuid
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from . import _native, _pieces
from ._database import Database
from ._errors import ScanError, ScanWarning
from ._files import Result
from ._rules import Rules
from ._types import Paths, encode_paths, in_range

try:
    import distributed
    from dask.bag import Bag
    from dask.system import CPU_COUNT
    from dask.utils import parse_bytes
except ImportError as error:
    raise ImportError("statelane.dask needs Dask: install statelane[dask], or Debian's "
                      "python3-distributed") from error

__all__ = ["scan"]

# Opening a file takes about as long as scanning this many bytes.
_FILE_COST = 1 << 14
_LEAST_BLOCK = 1 << 10


def scan(paths: Paths, database: Database | Rules, *, blocksize: int | str = "64 MiB",
         raw: bool = False, strict: bool = True) -> Bag:
    """A Bag of the results of `database.scan_files(paths)`, in the same order.

    It runs on the current distributed.Client; if there is none, this starts one on this machine.
    The workers must see the files where this process does. A plain file of over `blocksize` is
    split, and smaller files share a partition.
    """
    if not isinstance(database, (Database, Rules)):
        raise TypeError(f"database must be a Database or Rules, not {type(database).__name__}")
    size = parse_bytes(blocksize) if isinstance(blocksize, str) else blocksize
    in_range("blocksize", size, _LEAST_BLOCK, 2**62)
    graph = _Graph(database, _Options(bool(raw), strict))
    for share in _plan(database._searcher(1, raw), encode_paths(paths), size):
        graph.add(share)
    _ensure_client()
    return graph.bag()


def _local_cluster(kind: type, workers: int, **options: object) -> Any:
    """All on loopback. A LocalCluster's workers would serve their status on every interface."""
    private = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    return distributed.SpecCluster(
        {number: {"cls": kind, "options": private | options} for number in range(workers)},
        {"cls": distributed.Scheduler, "options": private}, silence_logs=logging.WARNING)


def _ensure_client() -> None:
    try:
        distributed.get_client()
    except ValueError:
        # Threads need no `__main__` guard in the caller's script, and scans release the GIL.
        cluster = _local_cluster(distributed.Worker, 1, nthreads=CPU_COUNT)
        # By the time of atexit, the workers could no longer close without logging errors. The
        # client, which is registered last, closes first, or it would try to connect again.
        at_exit = getattr(threading, "_register_atexit", atexit.register)
        at_exit(cluster.close)
        at_exit(distributed.Client(cluster).close)


@dataclass(frozen=True)
class _Options:
    raw: bool
    strict: bool


@dataclass(frozen=True)
class _File:
    name: str  # as results give it
    path: bytes  # absolute, since a worker has its own current folder
    named: bool  # by the caller, rather than found in a folder


@dataclass(frozen=True)
class _Share:
    """The work of one partition: whole files, or a piece of one."""

    files: list[_File]
    piece: _pieces.Piece | None = None


def _plan(searcher: _native.Searcher, paths: list[bytes], size: int) -> Iterator[_Share]:
    waiting: list[_File] = []
    load = 0
    for name, named, _ in _native.walk(paths):
        file = _File(name, os.path.join(os.getcwdb(), os.fsencode(name)), named)
        length = os.path.getsize(name) if os.path.isfile(name) else 0
        if waiting and load + length > size:
            yield _Share(waiting)
            waiting, load = [], 0
        if length > size and (pieces := _pieces.divide(searcher, file.path, size)):
            yield from (_Share([file], piece) for piece in pieces)
        else:
            waiting.append(file)
            load += length + _FILE_COST
    if waiting:
        yield _Share(waiting)


class _Graph:
    def __init__(self, database: Database | Rules, options: _Options) -> None:
        self._token = uuid.uuid4().hex
        self._options = options
        self._count = 0
        # As one task's result, it goes to each worker once, and is made again if they all die.
        self._database = self._name("database")
        self._tasks: dict[Any, Any] = {self._database: (pickle.loads, pickle.dumps(database))}

    def add(self, share: _Share) -> None:
        output, guess, settled, cut = ((self._name(step), self._count)
                                       for step in ("scan", "guess", "settle", "cut"))
        shared = self._database, self._options
        if share.piece is None:
            self._tasks[output] = (_scan_files, *shared, share)
        else:
            is_first = share.piece.start == share.piece.first
            before = None if is_first else (self._name("cut"), self._count - 1)
            self._tasks[guess] = (_guess, *shared, share.piece)
            self._tasks[settled] = (_settle, *shared, guess, before)
            self._tasks[cut] = (operator.attrgetter("after"), settled)
            self._tasks[output] = (_finish, self._options, share, settled)
        self._count += 1

    def bag(self) -> Bag:
        if self._count == 0:
            self.add(_Share([]))
        return Bag(self._tasks, self._name("scan"), self._count)

    def _name(self, step: str) -> str:
        return f"statelane-{step}-{self._token}"


def _scan_files(database: Database | Rules, options: _Options, share: _Share) -> list[Result]:
    searcher = database._searcher(1, options.raw)
    results: list[Result] = []
    troubles: list[str] = []
    notes: list[str] = []
    for file in share.files:
        found, noted = searcher.search_paths(
            [file.path], not file.named, lambda row: results.append(Result(file.name, *row[1:])),
            False)
        troubles += found
        notes += noted
    _report(troubles, notes, options)
    return results


def _guess(database: Database | Rules, options: _Options, piece: _pieces.Piece) -> _pieces.Attempt:
    return _pieces.guess(database._searcher(1, options.raw), piece)


def _settle(database: Database | Rules, options: _Options, attempt: _pieces.Attempt,
            before: _pieces.Cut | None) -> _pieces.Settled:
    return _pieces.settle(database._searcher(1, options.raw), attempt, before)


def _finish(options: _Options, share: _Share, settled: _pieces.Settled) -> list[Result]:
    _report(*settled.attempt.summary, options)
    name = share.files[0].name
    return [Result(name, *result[1:]) for result in _pieces.results_of(settled)]


def _report(troubles: list[str], notes: list[str], options: _Options) -> None:
    if troubles and options.strict:
        raise ScanError(troubles)
    for message in troubles + notes:
        distributed.warn(message, ScanWarning)  # which reaches the client
