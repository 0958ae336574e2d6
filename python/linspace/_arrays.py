"""NumPy's and SciPy's arrays on their way to the native module, with no loop in Python."""

from __future__ import annotations

from typing import Any

import numpy as np
from _linspace import native
from numpy.typing import NDArray

from ._errors import note
from ._scalars import COMPLEX

# Fewer values than this are converted faster as objects than in two parts.
_MANY = 16


def widened(array: NDArray[Any], name: str) -> NDArray[Any]:
    """Return the same values as `float64` or `int64` if those hold them, or else as objects."""
    kind = array.dtype.kind
    if kind == "f" and array.itemsize <= 8:
        return np.require(array, np.float64, ["A", "E"])
    if kind in "bi" or (kind == "u" and (array.itemsize < 8 or array.max(initial=0) < 2**63)):
        return np.require(array, np.int64, ["A", "E"])
    if kind in "fuOSUT":
        return np.asarray(array, dtype=object)
    if kind == "c":
        places = np.argwhere(array.imag)
        raise TypeError(f"{name}{places[0].tolist() if len(places) else ''} {COMPLEX}")
    raise TypeError(f"{name} has the dtype {array.dtype}, which holds no real numbers")


def _as_two_doubles(array: NDArray[Any]) -> NDArray[np.float64] | None:
    """Return the two doubles whose sum is each value, one after the other, if a value needs two.

    That keeps `uint64` and `longdouble` from becoming objects, which are a hundred times slower.
    """
    if array.dtype.kind == "u" and array.max(initial=0) >= 2**63:
        low = array & np.uint64(2**32 - 1)
        return np.stack([array - low, low], axis=-1).astype(np.float64).ravel()
    if array.dtype.kind != "f" or array.itemsize <= 8:
        return None
    with np.errstate(all="ignore"):
        high = array.astype(np.float64)
        rest = array - high
        parts = np.stack([high, rest.astype(np.float64)], axis=-1)
    return parts.ravel() if np.isfinite(rest).all() and (parts[..., 1] == rest).all() else None


def unmasked(value: Any, name: str) -> NDArray[Any]:
    """Return `value` as a plain array. A masked entry is an error."""
    if type(value) is not np.ndarray and isinstance(value, np.ma.MaskedArray):
        for place in np.argwhere(np.ma.getmaskarray(value))[:1]:
            raise ValueError(f"{name}{place.tolist()} is masked")
    return np.asarray(value)


def from_dense(array: NDArray[Any], name: str) -> native.Operand:
    """Convert an array of two axes, or one of one axis to a column."""
    if array.ndim not in (1, 2):
        raise ValueError(f"{name} has the shape {array.shape}, but must have one or two axes")
    if array.size >= _MANY and (parts := _as_two_doubles(array)) is not None:
        height, width = len(array), array.size // len(array)
        starts = 2 * width * np.arange(height + 1)
        columns = np.tile(np.arange(width).repeat(2), height)
        return native.from_compressed((height, width), _indices(starts, columns), parts)[0]
    array = widened(array, name)
    matrix = array[:, np.newaxis] if array.ndim == 1 else array
    if array.dtype.kind == "O":
        return native.from_rows(name, (matrix.shape[0], matrix.shape[1]), array, array.ndim == 1)
    try:
        return native.from_dense(matrix)
    except ValueError:
        for place in np.argwhere(~np.isfinite(array))[:1]:
            raise _not_finite(name, place.tolist(), array[tuple(place)]) from None
        raise


def from_sparse(matrix: Any, name: str) -> native.Operand:
    """Convert a sparse array or matrix of SciPy. Values at one position are summed exactly."""
    if matrix.ndim != 2:
        if matrix.ndim != 1:
            raise ValueError(f"{name} has the shape {matrix.shape}, but must have one or two axes")
        return from_dense(matrix.toarray(), name)
    if matrix.dtype.kind == "b":
        # SciPy joins repeated truth values by `or`.
        matrix = matrix.tocsr(copy=True)
        matrix.sum_duplicates()
    elif matrix.format != "coo":
        matrix = matrix.tocsr()
    try:
        operand, has_repeats = _from_indices(matrix, name)
    except (TypeError, ValueError) as error:
        raise _locate(matrix, name) or error from None
    if has_repeats and matrix.dtype.kind == "f":
        note(
            f"{name} has several values at one position, which were summed exactly; "
            "its method sum_duplicates rounds each sum, as SciPy's solvers do"
        )
    return operand


def _from_indices(matrix: Any, name: str) -> tuple[native.Operand, bool]:
    shape = (int(matrix.shape[0]), int(matrix.shape[1]))
    if matrix.data.size >= _MANY and (parts := _as_two_doubles(matrix.data)) is not None:
        listed = matrix.tocoo()
        indices = _indices(listed.row.repeat(2), listed.col.repeat(2))
        return native.from_coordinates(shape, indices, parts)[0], False
    values = np.ascontiguousarray(widened(matrix.data, name))
    if values.dtype.kind == "O":
        listed = matrix.tocoo()
        rows, columns = listed.row.astype(np.int64), listed.col.astype(np.int64)
        return native.from_coordinates(shape, (rows, columns), (name, listed.data.astype(object)))
    if matrix.format == "coo":
        return native.from_coordinates(shape, _indices(matrix.row, matrix.col), values)
    return native.from_compressed(shape, _indices(matrix.indptr, matrix.indices), values)


def _indices(first: NDArray[Any], second: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    dtype = np.int32 if first.dtype == second.dtype == np.int32 else np.int64
    return np.require(first, dtype, ["A", "C"]), np.require(second, dtype, ["A", "C"])


def _locate(matrix: Any, name: str) -> Exception | None:
    """Return the error for the first stored value that is complex or not finite, if any."""
    if matrix.dtype.kind != "c" and np.isfinite(matrix.data).all():
        return None
    listed = matrix.tocoo()
    for index in np.flatnonzero(~np.isfinite(listed.data) | (listed.data.imag != 0))[:1]:
        place = [int(listed.row[index]), int(listed.col[index])]
        if listed.dtype.kind == "c":
            return TypeError(f"{name}{place} {COMPLEX}")
        return _not_finite(name, place, listed.data[index])
    return None


def _not_finite(name: str, place: list[int], value: object) -> ValueError:
    return ValueError(f"{name}{place} is {value}, which is not a finite number")
