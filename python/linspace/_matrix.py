"""Matrices that have been converted once, and their files."""

from __future__ import annotations

import importlib
import os
import secrets
from typing import Any

import numpy as np
from _linspace import native
from numpy.typing import DTypeLike, NDArray

from . import _convert
from ._call import Path, default_run
from ._convert import Converted, MatrixLike
from ._solution import Solution

_FORMATS = ("mtx", "sms")


class Matrix(Converted):
    """An exact matrix that cannot be changed, made from anything that the functions take.

    It saves converting one matrix for each of several calls. A vector becomes one column.

    >>> A = Matrix([["1/3", 0], [0.5, 2]])
    >>> A.shape, det(A)
    ((2, 2), Fraction(2, 3))
    """

    def __init__(self, data: MatrixLike) -> None:
        self._operand = _convert.convert(data, "the matrix")[0]

    @classmethod
    def _of(cls, operand: native.Operand) -> Matrix:
        matrix = cls.__new__(cls)
        matrix._operand = operand
        return matrix

    @classmethod
    def from_triplets(cls, rows: Any, columns: Any, values: Any, shape: tuple[int, int]) -> Matrix:
        """Return the sparse matrix with `values[k]` at `(rows[k], columns[k])`, summed exactly.

        Unlike SciPy's, its values may be fractions and long integers.

        >>> det(Matrix.from_triplets([0, 1], [1, 0], ["1/3", 10**20], (2, 2)))
        Fraction(-100000000000000000000, 3)
        """
        listed = _convert.vector(values, "values")
        indices = []
        for name, given, size in (("rows", rows, shape[0]), ("columns", columns, shape[1])):
            array = np.asarray(given)
            if array.shape != (len(listed[1]),) or (array.size and array.dtype.kind not in "iu"):
                raise ValueError(f"{name} must have one integer for each of the values")
            for index in np.flatnonzero((array < 0) | (array >= size))[:1]:
                raise ValueError(f"{name}[{index}] is {array[index]}, outside the shape {shape}")
            indices.append(np.ascontiguousarray(array, np.int64))
        rows, columns = indices
        return cls._of(native.from_coordinates((shape[0], shape[1]), (rows, columns), listed)[0])

    def triplets(self) -> tuple[NDArray[np.int64], NDArray[np.int64], Solution]:
        """Return the rows, the columns and the exact values of the nonzero entries."""
        rows, columns, values = self._operand.triplets(default_run())
        return rows, columns, Solution(values, (len(values),), True)

    @property
    def T(self) -> Matrix:
        """The transpose, with every entry stored."""
        return Matrix._of(self._operand.transposed(default_run()))

    def fractions(self) -> list[Any]:
        """Return the rows as lists of `Fraction`."""
        return _convert.entries(self._operand).fractions()

    def tocsr(self) -> Any:
        """Return the nearest floats as a `scipy.sparse.csr_array`, which needs SciPy."""
        rows, columns, values = self.triplets()
        sparse = importlib.import_module("scipy.sparse")
        return sparse.csr_array((np.asarray(values), (rows, columns)), shape=self.shape)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return _convert.entries(self._operand).__array__(dtype, copy)

    def __reduce__(self) -> tuple[Any, ...]:
        return Matrix.from_triplets, (*self.triplets(), self.shape)

    def __repr__(self) -> str:
        return f"<linspace.Matrix of shape {self.shape}>"


def read(path: Path, *, doubles: bool = False) -> Matrix:
    """Read a matrix from Matrix Market, SMS, Harwell-Boeing, CSV, `.npy` or MPS, gzipped or not.

    A decimal is the rational that it spells. With `doubles` it stands for the nearest float, as
    in `scipy.io.mmread`.

    >>> _ = (folder / "A.csv").write_text("0.1,0\\n0,1\\n")
    >>> det(read(folder / "A.csv"))
    Fraction(1, 10)
    >>> det(read(folder / "A.csv", doubles=True)) == 0.1
    True
    """
    return Matrix._of(native.read(os.fspath(path), doubles, default_run()))


def write(path: Path, A: MatrixLike, *, format: str | None = None) -> None:
    """Write a matrix or a result without losing a digit. The file appears whole or not at all.

    The `format` is "mtx" for Matrix Market or "sms". By default it is the ending of the name.

    >>> write(folder / "x.mtx", solve([[3]], [1], exact=True))
    >>> read(folder / "x.mtx").fractions()
    [[Fraction(1, 3)]]
    """
    chosen = format or os.path.splitext(path)[1][1:].lower()
    if chosen not in _FORMATS:
        raise ValueError(
            f"the format {chosen!r} is not written; end the name in .mtx or .sms, or give one of "
            "those as the format"
        )
    operand = _convert.convert(A, "A")[0]
    target = os.path.realpath(path)
    if os.path.exists(target) and not os.path.isfile(target):
        return native.write(target, operand, chosen == "sms", default_run())
    draft = os.path.join(os.path.dirname(target), f".linspace-{secrets.token_hex(8)}")
    try:
        open(draft, "x").close()
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    try:
        native.write(draft, operand, chosen == "sms", default_run())
        if os.path.exists(target):
            os.chmod(draft, os.stat(target).st_mode)
        os.replace(draft, target)
    except BaseException:
        os.remove(draft)
        raise
