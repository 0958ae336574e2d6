"""The options that every function takes, and the course of one call into the native module."""

from __future__ import annotations

import os
from collections.abc import Callable, Generator, Iterable
from dataclasses import dataclass, field
from datetime import timedelta
from typing import TypeAlias, TypedDict, TypeVar

import numpy as np
from _linspace import native

from ._errors import InconsistentSystemError, SingularMatrixError
from ._progress import Bar
from ._scalars import whole

Path: TypeAlias = str | os.PathLike[str]
_Item = TypeVar("_Item")

DIGITS = 17
_MAX_THREADS = 4096


@dataclass(frozen=True)
class Report:
    """How an answer was found, and how sure it is. It prints as one line."""

    #: The method that gave the answer.
    method: str
    #: `None` if the answer is proven. Otherwise it is wrong with probability at most
    #: 2 ** -failure_bits, and these are at least 64.
    failure_bits: int | None
    #: The time of the work, without converting the input.
    seconds: float
    #: A bound on the working memory in bytes.
    memory: int
    #: The seed that repeats the run.
    seed: int
    _line: str = field(repr=False, compare=False)

    @property
    def proven(self) -> bool:
        """Whether the answer is right whatever the random choices were."""
        return self.failure_bits is None

    def __str__(self) -> str:
        return self._line


class Options(TypedDict, total=False):
    """The keyword arguments that every function takes which computes an answer.

    >>> det([[2, 1], [1, 3]], memory="linear", threads=1, report=lambda r: print(r.proven))
    True
    5
    """

    #: The limit on working memory: bytes, a size such as "64M", "linear", "default" or "auto".
    #: The last is the default, and takes up to half of the free memory when that is much faster.
    memory: int | str
    #: Forces a method: "wiedemann", "block", "elimination", "refine" or "structured", and for
    #: spectra "certify" or "bisect". All give the same answer.
    method: str
    #: The most threads to work on. The default is all cores.
    threads: int | None
    #: Fixes the random choices.
    seed: int | None
    #: `True` shows a bar. A function is called with the stage and the fraction that is done.
    progress: bool | Callable[[str, float], object]
    #: A function that is called with the `Report` of the answer.
    report: Callable[[Report], object] | None
    #: A file in which the state is saved at intervals and on Ctrl-C. The same call resumes from
    #: it, and removes it at the end.
    checkpoint: Path | None
    #: The seconds between saves.
    checkpoint_interval: float | None


_KEYS = Options.__optional_keys__


class Call:
    """A context around native work, which ends its bar and its checkpoint and passes its report on.

    Without `digits` the results are exact. Only a call that `is_saved` takes a checkpoint.
    """

    __slots__ = ("_bar", "_options", "is_exact", "run")

    def __init__(
        self,
        options: Options,
        digits: int | None = None,
        modulus: int | None = None,
        is_saved: bool = False,
    ) -> None:
        self._options = options
        self._bar: Bar | None = None
        self.is_exact = digits is None
        self.run = (
            _configure(options, digits) if options else native.Run(digits, "auto", "auto", 0, None)
        )
        if modulus is not None:
            self.run.set_modulus(whole(modulus, "the modulus", 2))
        if options:
            self._set_checkpoint(is_saved)
            self._set_progress()

    def _set_checkpoint(self, is_saved: bool) -> None:
        path = self._options.get("checkpoint")
        seconds = self._options.get("checkpoint_interval")
        if seconds is not None and (path is None or not 0 <= seconds < 1e9):
            raise ValueError("checkpoint_interval needs a checkpoint, and a number of seconds")
        if path is None:
            return
        if not is_saved:
            raise ValueError(
                "this call cannot be saved to a checkpoint; that serves solve and the exact det "
                "over the rationals, and solve, rank and null_space with a modulus"
            )
        interval = None if seconds is None else timedelta(seconds=seconds)
        self.run.set_checkpoint(os.fspath(path), interval)

    def _set_progress(self) -> None:
        progress = self._options.get("progress")
        if callable(progress):
            self.run.set_watcher(lambda state: state and progress(*state))
        elif progress:
            self._bar = Bar()
            self.run.set_watcher(self._bar.show)

    def choose(self, entries: Iterable[int] | None, count: int, name: str = "entries") -> int:
        """Restrict the result to some of its `count` rows, and return how many it then has."""
        if entries is None:
            return count
        rows = positions(entries, count, name)
        self.run.set_entries(rows)
        return len(rows)

    def report(self) -> Report | None:
        """Return the report of the latest answer."""
        fields = self.run.report()
        return None if fields is None else Report(*fields)

    def drain(self, stream: native.Stream) -> list[native.Numbers]:
        """Return all the items of a stream."""
        return list(self.rows(stream, lambda numbers: numbers))

    def rows(
        self, stream: native.Stream, wrap: Callable[[native.Numbers], _Item]
    ) -> Generator[_Item, None, None]:
        """Yield `wrap` of each item of a stream, and cancel its work if the reader stops early."""
        with self:
            try:
                yield from map(wrap, stream)
            finally:
                stream.close()

    def __enter__(self) -> native.Run:
        if self._bar is not None:
            self._bar.restart()
        return self.run

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if not self._options:
            return
        if self._bar is not None:
            self._bar.erase()
        if error is None or isinstance(error, (SingularMatrixError, InconsistentSystemError)):
            self.run.remove_checkpoint()
        listen = self._options.get("report")
        if error is None and listen is not None and (report := self.report()) is not None:
            listen(report)


def _configure(options: Options, digits: int | None) -> native.Run:
    for key in options.keys() - _KEYS:
        raise TypeError(
            f"unexpected keyword argument {key!r}; the options are {', '.join(sorted(_KEYS))}"
        )
    if options.get("report") is not None and not callable(options["report"]):
        raise TypeError("report must be a function that takes the report, such as print")
    threads, seed = options.get("threads"), options.get("seed")
    return native.Run(
        digits,
        str(options.get("memory", "auto")),
        options.get("method", "auto"),
        0 if threads is None else whole(threads, "threads", 0, _MAX_THREADS),
        None if seed is None else whole(seed, "seed", 0, 2**64 - 1),
    )


def positions(entries: Iterable[int], count: int, name: str) -> list[int]:
    """Return distinct positions below `count`. A negative one is counted from the end."""
    listed = list(entries)
    if any(isinstance(row, (bool, np.bool_)) for row in listed):
        raise TypeError(f"{name} must be positions, not a mask; use numpy.flatnonzero")
    rows = [whole(row, f"each of {name}", -count, count - 1) % count for row in listed]
    if len(set(rows)) < len(rows):
        raise ValueError(f"{name} lists a position twice")
    return rows


def precision(digits: int | None, exact: bool, modulus: int | None = None) -> int | None:
    """Return the significant digits that these arguments ask for, or `None` for exact results."""
    if exact or modulus is not None:
        if digits is not None:
            raise ValueError(f"digits cannot be given with {'exact' if exact else 'a modulus'}")
        return None
    return DIGITS if digits is None else whole(digits, "digits", 1)


def default_run() -> native.Run:
    """Return the options for native work that has no answer to report, such as reading a file."""
    return native.Run(None, "auto", "auto", 0, None)
