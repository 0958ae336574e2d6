"""The array of results that most functions return."""

from __future__ import annotations

import math
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from _linspace import native
from numpy.typing import DTypeLike, NDArray

from ._call import DIGITS, Report
from ._errors import RangeWarning, note
from ._scalars import fraction, whole

# So many entries are shown by `repr`, each with at most so many characters.
_SHOWN = 12
_SHOWN_LENGTH = 60


class Solution:
    """A vector or a matrix of results, each of them exact or right in all its digits.

    `numpy.asarray` gives floats, or integers for residues modulo a prime. `fractions` and
    `decimals` lose nothing. Indexing works as in NumPy, and one entry is a `Decimal`, a `Fraction`
    if the result is exact, or an `int` if it is a residue.

    >>> x = solve([[3, 0], [0, 4]], [1, 1], digits=5)
    >>> x
    Solution([3.3333e-1, 2.5000e-1])
    >>> np.asarray(x), x[0]
    (array([0.33333, 0.25   ]), Decimal('0.33333'))
    """

    def __init__(
        self,
        numbers: native.Numbers,
        shape: tuple[int, ...],
        is_exact: bool,
        report: Report | None = None,
    ) -> None:
        self._numbers = numbers
        #: The length of each axis.
        self.shape = shape
        #: Whether the entries are exact, and not rounded.
        self.is_exact = is_exact
        #: How the result was found. A part that an iterator yields has no report.
        self.report = report

    @property
    def ndim(self) -> int:
        """The number of axes."""
        return len(self.shape)

    @property
    def T(self) -> Solution:
        """The transpose."""
        return self._take(self._positions.T)

    def fractions(self) -> list[Any]:
        """Return the entries as a list of `Fraction`, or for a matrix as a list of such rows.

        Unless the result is exact, these are the values of the rounded entries.

        >>> inv([[2, 0], [1, 3]], exact=True).fractions()
        [[Fraction(1, 2), Fraction(0, 1)], [Fraction(-1, 6), Fraction(1, 3)]]
        """
        return self._nest([fraction(ratio) for ratio in self._numbers.ratios()])

    def decimals(self, digits: int | None = None) -> list[Any]:
        """Return the entries as a list of `Decimal`, or for a matrix as a list of such rows.

        An exact result is rounded to so many significant `digits`, by default 17. Any other has
        the digits that were computed, whatever the context of `decimal`.

        >>> solve([[3]], [2], exact=True).decimals(30)
        [Decimal('0.666666666666666666666666666667')]
        """
        if self._numbers.are_residues():
            digits = None
        elif self.is_exact:
            digits = DIGITS if digits is None else whole(digits, "digits", 1)
        elif digits is not None:
            raise ValueError("the result is rounded already; pass digits to the call that found it")
        return self._nest([Decimal(text) for text in self._numbers.texts(digits)])

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        if copy is False:
            raise ValueError("a Solution cannot become an array without a copy")
        wanted = None if dtype is None else np.dtype(dtype)
        if wanted is not None and wanted.kind == "O":
            return np.array(self._entries(), dtype=object).reshape(self.shape)
        if wanted is not None and wanted.kind in "iub":
            ratios = self._numbers.ratios()
            if any(denominator != 1 for _, denominator in ratios):
                raise ValueError("the entries are not all integers")
            return np.array([numerator for numerator, _ in ratios], wanted).reshape(self.shape)
        words = self._numbers.words()
        array = self._doubles() if words is None else words
        if wanted is not None and wanted != array.dtype:
            array = self._narrow(array, wanted)
        return array.reshape(self.shape)

    def _doubles(self) -> NDArray[np.float64]:
        doubles, beyond = self._numbers.doubles()
        self._warn_of(beyond, "float64")
        return doubles

    def _narrow(self, array: NDArray[Any], dtype: np.dtype[Any]) -> NDArray[Any]:
        with np.errstate(over="ignore", under="ignore"):
            narrow = array.astype(dtype)
        if dtype.kind in "fc":
            is_lost = np.isinf(narrow) | (abs(narrow) < np.finfo(dtype).tiny)
            was_kept = np.isfinite(array) & (array != 0)
            self._warn_of(np.flatnonzero(is_lost & was_kept).tolist(), dtype.name)
        return narrow

    def _warn_of(self, beyond: list[int], kind: str) -> None:
        if beyond:
            place = [int(index) for index in np.unravel_index(beyond[0], self.shape)]
            value = self._numbers.take(np.array(beyond[:1], np.intp)).texts(3)[0]
            note(
                f"{len(beyond)} of the entries lie beyond the range of {kind}, first {value} at "
                f"{place}; decimals() and fractions() keep them",
                RangeWarning,
            )

    def _entries(self) -> list[Any]:
        words = self._numbers.words()
        if words is not None:
            return list(words.tolist())
        if self.is_exact:
            return [fraction(ratio) for ratio in self._numbers.ratios()]
        return [Decimal(text) for text in self._numbers.texts(None)]

    def _only(self) -> Decimal | Fraction:
        """Return the entry of a result that has one."""
        entry: Decimal | Fraction = self._entries()[0]
        return entry

    def _nest(self, entries: list[Any]) -> list[Any]:
        if self.ndim == 1:
            return entries
        if self.ndim == 2:
            rows, width = self.shape
            return [entries[row * width : (row + 1) * width] for row in range(rows)]
        return list(np.array(entries, dtype=object).reshape(self.shape).tolist())

    @cached_property
    def _positions(self) -> NDArray[np.intp]:
        return np.arange(math.prod(self.shape), dtype=np.intp).reshape(self.shape)

    def _take(self, positions: NDArray[np.intp]) -> Solution:
        numbers = self._numbers.take(positions.ravel())
        return Solution(numbers, positions.shape, self.is_exact, self.report)

    def __len__(self) -> int:
        return self.shape[0]

    def __getitem__(self, key: Any) -> Any:
        part = self._take(np.asarray(self._positions[key]))
        return part if part.shape else part._only()

    def __iter__(self) -> Iterator[Any]:
        if self.ndim > 1:
            yield from map(self._take, self._positions)
            return
        block = 1024
        for start in range(0, len(self), block):
            yield from self._take(self._positions[start : start + block])._entries()

    def __reduce__(self) -> tuple[Any, ...]:
        texts, are_residues = self._numbers.texts(None), self._numbers.are_residues()
        return _restore, (texts, are_residues, self.shape, self.is_exact, self.report)

    def __repr__(self) -> str:
        if len(self._numbers) > _SHOWN:
            first = self._numbers.take(np.arange(3, dtype=np.intp)).texts(None)
            return f"Solution([{', '.join(map(_shorten, first))}, ...], shape={self.shape})"
        nested = self._nest([_shorten(text) for text in self._numbers.texts(None)])
        return f"Solution({nested})".replace("'", "")


def _shorten(text: str) -> str:
    half = _SHOWN_LENGTH // 2
    return text if len(text) <= _SHOWN_LENGTH else f"{text[:half]}...{text[-half:]}"


def _restore(
    texts: list[str],
    are_residues: bool,
    shape: tuple[int, ...],
    is_exact: bool,
    report: Report | None,
) -> Solution:
    return Solution(native.Numbers(texts, are_residues), shape, is_exact, report)
