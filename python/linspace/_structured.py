"""Matrices that are kept as their defining vectors, and are solved with in nearly linear space."""

from __future__ import annotations

from typing import TYPE_CHECKING

from _linspace import native

from . import _convert
from ._call import Options, default_run
from ._convert import MatrixLike, VectorLike, vector
from ._matrix import Matrix
from ._scalars import whole
from ._solution import Solution
from ._systems import solve

if TYPE_CHECKING:
    from typing_extensions import Unpack

_UNUSED = ("", ())


def _build(
    kind: str, x: tuple[str, VectorLike], y: tuple[str, VectorLike] = _UNUSED, columns: int = 0
) -> Matrix:
    return Matrix._of(native.structured(kind, x, y, columns, default_run()))


def toeplitz(c: VectorLike, r: VectorLike | None = None) -> Matrix:
    """Return the Toeplitz matrix with the first column `c` and the first row `r`, by default `c`.

    As in SciPy, `r[0]` is ignored.

    >>> np.asarray(toeplitz([1, 2], [1, 3, 4]), dtype=int)
    array([[1, 3, 4],
           [2, 1, 3]])
    """
    column = vector(c, "c")
    row = column if r is None else ("r", [*column[1][:1], *vector(r, "r")[1][1:]])
    return _build("toeplitz", column, row)


def hankel(c: VectorLike, r: VectorLike | None = None) -> Matrix:
    """Return the Hankel matrix with the first column `c` and the last row `r`, by default zeros.

    As in SciPy, `r[0]` is ignored.

    >>> np.asarray(hankel([1, 2], [2, 3]), dtype=int)
    array([[1, 2],
           [2, 3]])
    """
    column = vector(c, "c")
    row = [0] * len(column[1]) if r is None else vector(r, "r")[1]
    return _build("hankel", column, ("r", [*column[1][-1:], *row[1:]]))


def circulant(c: VectorLike) -> Matrix:
    """Return the circulant matrix with the first column `c`.

    >>> det(circulant([1, 2, 3]))
    18
    """
    return _build("circulant", vector(c, "c"))


def sylvester(f: VectorLike, g: VectorLike) -> Matrix:
    """Return the Sylvester matrix of two polynomials, whose coefficients come constant term first.

    >>> det(sylvester([-2, 0, 1], [-3, 1]))
    7
    """
    return _build("sylvester", vector(f, "f"), vector(g, "g"))


def cauchy(x: VectorLike, y: VectorLike) -> Matrix:
    """Return the Cauchy matrix, whose entries are `1 / (x[i] - y[j])`.

    >>> det(cauchy([1, 2, 3], [0, -1, -2]))  # Hilbert's matrix
    Fraction(1, 2160)
    """
    return _build("cauchy", vector(x, "x"), vector(y, "y"))


def vandermonde(x: VectorLike, columns: int | None = None) -> Matrix:
    """Return the matrix of `x[i] ** j`, as `numpy.vander` does with `increasing=True`.

    >>> det(vandermonde([1, 2, 4]))
    6
    """
    nodes = vector(x, "x")
    width = len(nodes[1]) if columns is None else whole(columns, "columns", 0)
    return _build("vandermonde", nodes, columns=width)


def toeplitz_like(G: MatrixLike, H: MatrixLike) -> Matrix:
    """Return the matrix whose entry `[i, j]` is that at `[i - 1, j - 1]` plus `G[i] @ H[j]`.

    >>> np.asarray(toeplitz_like([[1], [2]], [[1], [3]]), dtype=int)
    array([[1, 3],
           [2, 7]])
    """
    g, h = _convert.matrix(G, "G"), _convert.matrix(H, "H")
    return Matrix._of(native.from_generators(g, h, default_run()))


def solve_toeplitz(
    c_or_cr: VectorLike | tuple[VectorLike, VectorLike],
    b: MatrixLike,
    *,
    digits: int | None = None,
    exact: bool = False,
    **options: Unpack[Options],
) -> Solution:
    """Solve with `toeplitz(c)`, or with `toeplitz(c, r)` if a tuple of the two is given.

    >>> solve_toeplitz(([0, 1], [0, 2]), [1, 1], exact=True)
    Solution([1, 1/2])
    """
    A = toeplitz(*c_or_cr) if isinstance(c_or_cr, tuple) else toeplitz(c_or_cr)
    return solve(A, b, digits=digits, exact=exact, **options)


def solve_circulant(
    c: VectorLike,
    b: MatrixLike,
    *,
    digits: int | None = None,
    exact: bool = False,
    **options: Unpack[Options],
) -> Solution:
    """Solve with `circulant(c)`.

    >>> solve_circulant([2, 1], [1, 0], exact=True)
    Solution([2/3, -1/3])
    """
    return solve(circulant(c), b, digits=digits, exact=exact, **options)
