"""Recognises what kind of matrix or vector an argument is, and hands it to the native module.

SciPy, SymPy, python-flint and pandas are never imported here: their objects are known by their
modules and their methods.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
from _linspace import native

from ._arrays import from_dense, from_sparse, unmasked, widened
from ._call import default_run
from ._solution import Solution

#: A NumPy array, a SciPy sparse array or matrix, nested lists, a matrix of SymPy or python-flint, a
#: pandas frame, a path, or a `Matrix`, `BlackBox` or `Solution`. No static type covers them all.
MatrixLike: TypeAlias = Any
#: The same with one axis, one row or one column.
VectorLike: TypeAlias = Any


class Converted:
    """A matrix that the native module holds."""

    _operand: native.Operand

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns."""
        return self._operand.shape


def convert(value: MatrixLike, name: str) -> tuple[native.Operand, bool]:
    """Return `value` as a matrix, and whether it was a vector, which becomes a column."""
    if isinstance(value, (list, tuple)):
        return _from_sequence(value, name)
    if isinstance(value, np.ndarray):
        return from_dense(unmasked(value, name), name), value.ndim == 1
    if isinstance(value, Converted):
        return value._operand, False
    if isinstance(value, Solution) and value.ndim <= 2:
        columns = value.shape[1] if value.ndim == 2 else 1
        return value._numbers.matrix(len(value), columns), value.ndim == 1
    if isinstance(value, (str, os.PathLike)):
        return native.read(os.fspath(value), False, default_run()), False
    return _from_foreign(value, name)


def _is_instance(value: object, module: str, *names: str) -> bool:
    loaded = sys.modules.get(module)
    return any(isinstance(value, getattr(loaded, name, ())) for name in names)


def is_frame(value: object) -> bool:
    """Return whether `value` is a data frame of pandas."""
    return _is_instance(value, "pandas", "DataFrame")


def _from_foreign(value: Any, name: str) -> tuple[native.Operand, bool]:
    sparse = sys.modules.get("scipy.sparse")
    if sparse is not None and sparse.issparse(value):
        return from_sparse(value, name), value.ndim == 1
    if _is_instance(value, "scipy.sparse.linalg", "LinearOperator"):
        raise TypeError(
            f"{name} is a LinearOperator, whose products may be rounded; if its entries are "
            f"integers, pass BlackBox({name}.shape, {name}.matvec, norm=...)"
        )
    if _is_instance(value, "flint", "fmpz_mat", "fmpq_mat", "nmod_mat", "fmpz_mod_mat"):
        return native.from_rows(name, (value.nrows(), value.ncols()), value.tolist(), False), False
    if _is_instance(value, "sympy.polys.matrices", "DomainMatrix"):
        value = value.to_Matrix()
    if _is_instance(value, "sympy", "MatrixBase"):
        return _from_sympy(value, name), False
    if is_frame(value) and len(set(value.dtypes)) > 1:
        # A common dtype would round long integers.
        value = value.astype(object)
    if hasattr(value, "__array__"):
        array = np.asarray(value)
        return from_dense(array, name), array.ndim == 1
    if isinstance(value, Sequence) and not isinstance(value, bytes):
        return _from_sequence(value, name)
    raise TypeError(f"{name} must be a matrix, a vector or a path, not {type(value).__name__}")


def _from_sympy(matrix: Any, name: str) -> native.Operand:
    entries = matrix.todok()
    positions = np.array(list(entries), np.int64).reshape(-1, 2)
    shape = (int(matrix.rows), int(matrix.cols))
    try:
        indices = (positions[:, 0].copy(), positions[:, 1].copy())
        return native.from_coordinates(shape, indices, (name, list(entries.values())))[0]
    except (TypeError, ValueError):
        pass
    # This way is slower, and its error names the row and the column.
    return native.from_rows(name, shape, matrix.tolist(), False)


def _is_row(value: object) -> bool:
    if isinstance(value, (list, tuple)):
        return True
    return (
        hasattr(value, "__len__")
        and not isinstance(value, (str, bytes, dict, set))
        and (getattr(value, "ndim", 1) > 0)
    )


def _from_sequence(rows: Sequence[Any], name: str) -> tuple[native.Operand, bool]:
    if len(rows) == 0 or not _is_row(rows[0]):
        return native.from_rows(name, (len(rows), 1), rows, True), True
    width = len(rows[0])
    for index, row in enumerate(rows):
        if not _is_row(row):
            raise ValueError(
                f"{name}[{index}] is {row!r:.60}, but must be a row of {width} entries"
            )
        if len(row) != width:
            raise ValueError(f"{name}[{index}] has {len(row)} entries, but {name}[0] has {width}")
    if type(rows[0]) is np.ndarray and all(
        type(row) is np.ndarray and row.dtype == rows[0].dtype and row.ndim == 1 for row in rows
    ):
        return from_dense(np.array(rows), name), False
    return native.from_rows(name, (len(rows), width), rows, False), False


def matrix(value: MatrixLike, name: str = "A") -> native.Operand:
    """Convert an argument that must have two axes. An empty list has no rows and no columns."""
    operand, is_vector = convert(value, name)
    if not is_vector:
        return operand
    if operand.shape[0] == 0:
        return native.from_rows(name, (0, 0), (), False)
    raise ValueError(f"{name} has the shape ({operand.shape[0]},), but must have two axes")


def square(value: MatrixLike, name: str = "A") -> native.Operand:
    """Convert an argument that must be a square matrix."""
    operand = matrix(value, name)
    rows, columns = operand.shape
    if rows != columns:
        raise ValueError(f"{name} has the shape {operand.shape}, but must be square")
    return operand


def columns(value: MatrixLike | None, height: int, name: str = "b") -> tuple[native.Operand, bool]:
    """Convert right-hand sides, by default ones, and return whether they are one vector."""
    if value is None:
        return native.from_dense(np.ones((height, 1), np.int64)), True
    operand, is_vector = convert(value, name)
    if isinstance(value, (str, os.PathLike)):
        if height != 1 and operand.shape == (1, height):
            operand = operand.transposed(default_run())
        is_vector = operand.shape[1] == 1
    if operand.shape[0] != height:
        shape = operand.shape[:1] if is_vector else operand.shape
        raise ValueError(f"{name} has the shape {shape}, but the matrix has {height} rows")
    return operand, is_vector


def entries(operand: native.Operand) -> Solution:
    """Return every entry of a matrix, zeros included."""
    rows, columns, values = operand.triplets(default_run())
    positions = np.full(operand.shape, len(values), np.intp)
    positions[rows, columns] = np.arange(len(values))
    padded = native.Numbers.join([values, native.Numbers(["0"], False)], False)
    return Solution(padded.take(positions.ravel()), operand.shape, True)


def vector(value: VectorLike, name: str) -> tuple[str, Any]:
    """Return `name` and a sequence of the values, which is how the native module takes a vector."""
    if isinstance(value, (list, tuple, range)):
        return name, value
    if _is_instance(value, "flint", "fmpz_poly", "fmpq_poly"):
        return name, value.coeffs()
    if isinstance(value, np.ndarray) or _is_instance(value, "pandas", "Series", "Index"):
        array = unmasked(value, name)
        if array.ndim == 1 or (array.ndim == 2 and 1 in array.shape):
            return name, widened(array.ravel(), name)
        raise ValueError(f"{name} has the shape {array.shape}, but must be a vector")
    if isinstance(value, Iterable) and iter(value) is value:
        return name, list(value)
    operand, _ = convert(value, name)
    if 1 not in operand.shape:
        raise ValueError(f"{name} has the shape {operand.shape}, but must be a vector")
    return name, entries(operand)._entries()
