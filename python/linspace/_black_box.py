"""A matrix that is known only by a Python function for its products."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from _linspace import native
from numpy.typing import NDArray

from ._convert import Converted
from ._scalars import whole

Product: TypeAlias = Callable[[NDArray[Any]], Any]

# Sums stay below two to this power, so that they are exact in float64 as well as in int64.
_EXACT_BITS = 52
# Where the norm leaves fewer bits than this for a vector, it is made of Python's integers.
_LEAST_LIMB_BITS = 10
_WORD_BITS = 62


class BlackBox(Converted):
    """An integer matrix that is never stored, and is known by its products with vectors.

    `matvec(x)` returns `A @ x` for an array `x` of integers, in ordinary NumPy arithmetic. These
    are so small that neither `int64` nor `float64` can round or overflow in a row's sum. If `norm`
    is over 2**42, they are Python's integers in an array of objects.

    `norm` bounds the sum of magnitudes in every row. The guarantees rest on that bound.

    `rmatvec(x)` returns `A.T @ x`. Inverses, nullspaces and singular values need it, unless the
    matrix is declared `symmetric`. `preconditioner(r)` returns floats near a multiple of the
    solution for `r`; it can save time, and cannot change an answer.

    The functions are called from other threads, and an exception in one ends the call.

    >>> def laplacian(x):
    ...     return np.convolve(x, [-1, 2, -1], mode="same")
    >>> A = BlackBox((99, 99), laplacian, norm=4, symmetric=True)
    >>> det(A), solve(A, np.ones(99), exact=True)[49]
    (100, Fraction(1250, 1))
    """

    def __init__(
        self,
        shape: tuple[int, int],
        matvec: Product,
        rmatvec: Product | None = None,
        *,
        norm: float,
        symmetric: bool = False,
        preconditioner: Product | None = None,
    ) -> None:
        rows, columns = (whole(size, "each size in shape", 0, 2**31 - 1) for size in shape)
        if not 0 <= norm < math.inf:
            raise ValueError(f"norm must be a finite bound on the sums of the rows, not {norm}")
        if symmetric and rows != columns:
            raise ValueError(f"a matrix of the shape {(rows, columns)} cannot be symmetric")
        rmatvec = matvec if symmetric else rmatvec
        bound = max(math.ceil(norm), 1)
        products = _Products((rows, columns), matvec, rmatvec, bound, bool(symmetric))
        if preconditioner is not None:
            products.preconditioner = lambda r: _floats(preconditioner(r), columns)
        products.probe()
        self._operand = native.black_box(products)

    def __repr__(self) -> str:
        return f"<linspace.BlackBox of shape {self.shape}>"


class _Products:
    """The checked products of a black box. The native module reads the public attributes."""

    def __init__(
        self,
        shape: tuple[int, int],
        matvec: Product,
        rmatvec: Product | None,
        norm: int,
        symmetric: bool,
    ) -> None:
        self.shape = shape
        self.symmetric = symmetric
        self._functions = (matvec, rmatvec)
        self._norms = (norm, norm if symmetric else norm * max(shape[0], 1))
        self.log2_norm, self.log2_transposed_norm = (math.log2(n) + 1e-9 for n in self._norms)
        spare_bits = [_EXACT_BITS - (own - 1).bit_length() for own in self._norms]
        self._are_objects = spare_bits[0] < _LEAST_LIMB_BITS
        self.limb_bits = [_WORD_BITS if self._are_objects else max(bits, 1) for bits in spare_bits]
        self.in_doubles: Product | None = None
        self.preconditioner: Product | None = None

    def exact(self, x: NDArray[np.int64], prime: int, is_transposed: bool) -> NDArray[np.int64]:
        """Return integers that are congruent to the product modulo `prime`."""
        y = self._multiply(x, is_transposed)
        return np.ascontiguousarray(y % prime if y.dtype.kind == "O" else y, np.int64)

    def _multiply(self, x: NDArray[np.int64], is_transposed: bool) -> NDArray[Any]:
        name = "rmatvec" if is_transposed else "matvec"
        function, length = self._functions[is_transposed], self.shape[is_transposed]
        if function is None:
            raise TypeError("this problem needs the rmatvec of the black box, or symmetric=True")
        limit = self._norms[is_transposed] * int(abs(x).max(initial=0))
        returned = function(x.astype(object) if self._are_objects else x)
        y = np.asarray(returned, dtype=object if self._are_objects else None)
        if y.shape not in ((length,), (length, 1)):
            raise ValueError(f"{name} returned the shape {y.shape}, not ({length},)")
        if not _are_exact_integers(y):
            raise ValueError(
                f"{name} must return exact integers for integers, as int64, float64 or int; "
                "scale a rational matrix by its denominator"
            )
        if max(int(y.max(initial=0)), -int(y.min(initial=0))) > limit:
            raise ValueError(f"{name} returned a value that is larger than norm allows")
        return y.ravel()

    def probe(self) -> None:
        """Try the functions on small vectors, and find out whether `matvec` takes floats too."""
        random = np.random.default_rng(0)
        x, z = random.integers(-500, 500, (2, self.shape[1]))
        ax, az, total = (_integers(self._multiply(v.copy(), False)) for v in (x, z, x + z))
        if not np.array_equal(ax + az, total):
            raise ValueError("matvec is not linear")
        if self._functions[1] is not None:
            u = random.integers(-500, 500, self.shape[0])
            if _integers(u) @ ax != _integers(self._multiply(u.copy(), True)) @ _integers(x):
                raise ValueError(
                    "matvec is not symmetric" if self.symmetric else "rmatvec is not the transpose"
                )
        matvec, rows = self._functions[0], self.shape[0]
        try:
            if np.array_equal(_floats(matvec(x / 4), rows) * 4, ax.astype(float)):
                self.in_doubles = lambda v: _floats(matvec(v), rows)
        except Exception:  # noqa: BLE001
            # A function for integers alone is slower, and no less right.
            self.in_doubles = None


def _are_exact_integers(y: NDArray[Any]) -> bool:
    if y.dtype.kind == "O":
        return all(isinstance(entry, (int, np.int64)) for entry in y.flat)
    if y.dtype == np.float64:
        return bool(np.isfinite(y).all() and (y == np.rint(y)).all())
    return y.dtype == np.int64 or y.size == 0


def _integers(y: NDArray[Any]) -> NDArray[Any]:
    return y if y.dtype.kind == "O" else y.astype(np.int64).astype(object)


def _floats(y: Any, length: int) -> NDArray[np.float64]:
    array = np.ascontiguousarray(y, np.float64).ravel()
    if len(array) != length:
        raise ValueError(f"a function of the black box returned {len(array)} values, not {length}")
    return array
