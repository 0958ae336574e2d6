"""Eigenvalues of symmetric matrices and singular values of any, with proven error bounds."""

from __future__ import annotations

from collections.abc import Generator
from decimal import Decimal
from typing import TYPE_CHECKING, Literal, overload

from _linspace import native

from . import _convert
from ._call import DIGITS, Call, Options, precision
from ._convert import MatrixLike
from ._scalars import Scalar
from ._solution import Solution

if TYPE_CHECKING:
    from typing_extensions import Unpack


def _call(options: Options, eps: Scalar | None) -> Call:
    call = Call(options, DIGITS)
    if eps is not None:
        call.run.set_tolerance(eps)
    return call


def _values(kind: str, a: native.Operand, call: Call, sigma: Scalar = 0) -> Solution:
    with call as run:
        numbers = native.spectral_values(kind, a, sigma, run)
    return Solution(numbers, (len(numbers),), False, call.report())


def _value(kind: str, a: native.Operand, call: Call, sigma: Scalar = 0) -> Decimal:
    return Decimal(_values(kind, a, call, sigma)._numbers.texts(None)[0])


def _table(a: native.Operand, is_singular: bool, call: Call) -> Solution:
    """Return a row for each value, which holds that value and then its vectors."""
    rows = call.drain(native.spectral_vectors(a, is_singular, call.run))
    width = 1 + (sum(a.shape) if is_singular else a.shape[0])
    return Solution(native.Numbers.join(rows, False), (len(rows), width), False, call.report())


def eigvalsh(A: MatrixLike, *, eps: Scalar | None = None, **options: Unpack[Options]) -> Solution:
    """Return the eigenvalues of a symmetric matrix, ascending, each within `eps`.

    The error is absolute, and by default is 1e-9 times the length of the longest row. The matrix
    must be exactly symmetric: no triangle is ignored.

    >>> round(eigvalsh([[1, 1], [1, 0]], eps="1e-25")[1], 20)
    Decimal('1.61803398874989484820')
    """
    return _values("eigenvalues", _convert.square(A), _call(options, eps))


@overload
def eigh(
    A: MatrixLike,
    *,
    eigvals_only: Literal[False] = ...,
    eps: Scalar | None = ...,
    **options: Unpack[Options],
) -> tuple[Solution, Solution]: ...
@overload
def eigh(
    A: MatrixLike,
    *,
    eigvals_only: Literal[True],
    eps: Scalar | None = ...,
    **options: Unpack[Options],
) -> Solution: ...
def eigh(
    A: MatrixLike,
    *,
    eigvals_only: bool = False,
    eps: Scalar | None = None,
    **options: Unpack[Options],
) -> tuple[Solution, Solution] | Solution:
    """Return the eigenvalues as `eigvalsh` does, and the eigenvectors as columns.

    The residual of each pair, and each entry of `V.T @ V - I`, is within `eps`.

    >>> w, V = eigh([[2, 0], [0, 1]])
    >>> np.round(w, 6), abs(np.round(V, 6)[:, 0])
    (array([1., 2.]), array([0., 1.]))
    """
    if eigvals_only:
        return eigvalsh(A, eps=eps, **options)
    table = _table(_convert.square(A), False, _call(options, eps))
    return table[:, 0], table[:, 1:].T


def iter_eigh(
    A: MatrixLike, *, eps: Scalar | None = None, **options: Unpack[Options]
) -> Generator[tuple[Decimal, Solution], None, None]:
    """Yield each eigenvalue of `eigh` with its vector, and keep none.

    >>> [round(value) for value, vector in iter_eigh([[2, 1], [1, 2]])]
    [1, 3]
    """

    def split(numbers: native.Numbers) -> tuple[Decimal, Solution]:
        row = Solution(numbers, (len(numbers),), False)
        return row[0], row[1:]

    call = _call(options, eps)
    return call.rows(native.spectral_vectors(_convert.square(A), False, call.run), split)


def nearest_eigenvalue(
    A: MatrixLike, sigma: Scalar, *, eps: Scalar | None = None, **options: Unpack[Options]
) -> Decimal:
    """Return the eigenvalue of a symmetric matrix that is nearest to `sigma`, within `eps`.

    >>> round(nearest_eigenvalue([[2, 1], [1, 2]], 2.5))
    3
    """
    return _value("nearest", _convert.square(A), _call(options, eps), sigma)


def svdvals(A: MatrixLike, *, eps: Scalar | None = None, **options: Unpack[Options]) -> Solution:
    """Return the singular values, descending, each within `eps` as for `eigvalsh`.

    >>> np.round(svdvals([[3, 0], [0, -4], [0, 0]]), 6)
    array([4., 3.])
    """
    return _values("singular", _convert.matrix(A), _call(options, eps))


@overload
def svd(
    A: MatrixLike,
    full_matrices: Literal[False] = ...,
    compute_uv: Literal[True] = ...,
    *,
    eps: Scalar | None = ...,
    **options: Unpack[Options],
) -> tuple[Solution, Solution, Solution]: ...
@overload
def svd(
    A: MatrixLike,
    full_matrices: bool = ...,
    *,
    compute_uv: Literal[False],
    eps: Scalar | None = ...,
    **options: Unpack[Options],
) -> Solution: ...
def svd(
    A: MatrixLike,
    full_matrices: bool = False,
    compute_uv: bool = True,
    *,
    eps: Scalar | None = None,
    **options: Unpack[Options],
) -> tuple[Solution, Solution, Solution] | Solution:
    """Return `U, s, Vh` of the thin singular value decomposition, or `s` without `compute_uv`.

    The residuals are within `eps`. `full_matrices` is refused unless the matrix is square.

    >>> U, s, Vh = svd([[3, 0], [0, -4], [0, 0]])
    >>> U.shape, s.shape, Vh.shape
    ((3, 2), (2,), (2, 2))
    """
    if not compute_uv:
        return svdvals(A, eps=eps, **options)
    a = _convert.matrix(A)
    rows, columns = a.shape
    if full_matrices and rows != columns:
        raise ValueError("only the thin decomposition is computed; pass full_matrices=False")
    table = _table(a, True, _call(options, eps))
    return table[:, 1 : 1 + rows].T, table[:, 0], table[:, 1 + rows :]


def iter_svd(
    A: MatrixLike, *, eps: Scalar | None = None, **options: Unpack[Options]
) -> Generator[tuple[Solution, Decimal, Solution], None, None]:
    """Yield each left vector of `svd` with its singular value and its right vector, and keep none.

    >>> [round(s) for u, s, v in iter_svd([[3, 0], [0, -4]])]
    [4, 3]
    """
    call = _call(options, eps)
    a = _convert.matrix(A)

    def split(numbers: native.Numbers) -> tuple[Solution, Decimal, Solution]:
        row = Solution(numbers, (len(numbers),), False)
        return row[1 : 1 + a.shape[0]], row[0], row[1 + a.shape[0] :]

    return call.rows(native.spectral_vectors(a, True, call.run), split)


def smallest_singular_value(
    A: MatrixLike, *, digits: int = 17, **options: Unpack[Options]
) -> Decimal:
    """Return the least singular value to so many significant `digits`, however small it is.

    >>> smallest_singular_value([[1, 0], [0, "3e-500"]], digits=3)
    Decimal('3.00E-500')
    """
    return _value("smallest", _convert.matrix(A), Call(options, precision(digits, False)))


def cond(A: MatrixLike, *, digits: int = 17, **options: Unpack[Options]) -> Decimal:
    """Return the condition number in the 2-norm to so many significant `digits`.

    Raises `SingularMatrixError` if it is infinite.

    >>> cond(cauchy(range(1, 21), range(0, -20, -1)), digits=4)  # Hilbert's matrix of order 20
    Decimal('2.452E+28')
    """
    return _value("condition", _convert.matrix(A), Call(options, precision(digits, False)))
