"""Eigenvalues of symmetric matrices and singular values of any, with proven error bounds."""

from __future__ import annotations

import operator
import sys
from collections.abc import Generator
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Literal, cast, overload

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


@dataclass(frozen=True)
class _Question:
    """A matrix, and which of its eigenvalues or singular values are wanted."""

    a: native.Operand
    is_singular: bool
    lowest: int | None
    highest: int | None
    between: tuple[Scalar, Scalar] | None = None
    mass: native.Operand | None = None

    def __post_init__(self) -> None:
        if sum(part is not None for part in (self.lowest, self.highest, self.between)) > 1:
            raise ValueError("give at most one of lowest, highest and between")
        for name, count in (("lowest", self.lowest), ("highest", self.highest)):
            if count is not None and not 0 <= operator.index(count) <= sys.maxsize:
                raise ValueError(f"{name} must be a number of values, not {count}")
        if self.between is not None and len(self.between) != 2:
            raise ValueError("between must be a pair of numbers")

    def values(self, call: Call) -> Solution:
        with call as run:
            numbers = native.spectral_values(self, run)
        return Solution(numbers, (len(numbers),), False, call.report())

    def table(self, call: Call) -> Solution:
        """Return a row for each value, which holds that value and then its vectors."""
        rows = call.drain(native.spectral_vectors(self, call.run))
        width = 1 + (sum(self.a.shape) if self.is_singular else self.a.shape[0])
        return Solution(native.Numbers.join(rows, False), (len(rows), width), False, call.report())


def _eigenproblem(
    A: MatrixLike,
    M: MatrixLike | None,
    counts: tuple[int | None, int | None],
    between: tuple[Scalar, Scalar] | None,
) -> _Question:
    ends = None if between is None else cast("tuple[Scalar, Scalar]", tuple(between))
    mass = None if M is None else _convert.square(M, "M")
    return _Question(_convert.square(A), False, *counts, ends, mass)


def _value(kind: str, a: native.Operand, call: Call, sigma: Scalar = 0) -> Decimal:
    with call as run:
        return Decimal(native.spectral_value(kind, a, sigma, run).texts(None)[0])


def eigvalsh(
    A: MatrixLike,
    M: MatrixLike | None = None,
    *,
    lowest: int | None = None,
    highest: int | None = None,
    between: tuple[Scalar, Scalar] | None = None,
    eps: Scalar | None = None,
    **options: Unpack[Options],
) -> Solution:
    """Return the eigenvalues of a symmetric matrix, ascending, each within `eps`.

    With a positive definite `M` they are those of `A @ x == w * (M @ x)`. `lowest` or `highest`
    asks for so many at one end, and `between=(a, b)` for those from a to b. None is missed.

    The error is absolute, and by default is 1e-9 times the length of the longest row. No triangle
    is ignored: the matrix must be symmetric to within a small part of `eps`.

    >>> round(eigvalsh([[1, 1], [1, 0]], eps="1e-25")[1], 20)
    Decimal('1.61803398874989484820')
    >>> np.round(eigvalsh(np.diag([6, 2, 9]), np.diag([2, 1, 1]), lowest=2), 6)
    array([2., 3.])
    """
    return _eigenproblem(A, M, (lowest, highest), between).values(_call(options, eps))


@overload
def eigh(
    A: MatrixLike,
    M: MatrixLike | None = ...,
    *,
    eigvals_only: Literal[False] = ...,
    lowest: int | None = ...,
    highest: int | None = ...,
    between: tuple[Scalar, Scalar] | None = ...,
    eps: Scalar | None = ...,
    **options: Unpack[Options],
) -> tuple[Solution, Solution]: ...
@overload
def eigh(
    A: MatrixLike,
    M: MatrixLike | None = ...,
    *,
    eigvals_only: Literal[True],
    lowest: int | None = ...,
    highest: int | None = ...,
    between: tuple[Scalar, Scalar] | None = ...,
    eps: Scalar | None = ...,
    **options: Unpack[Options],
) -> Solution: ...
def eigh(
    A: MatrixLike,
    M: MatrixLike | None = None,
    *,
    eigvals_only: bool = False,
    lowest: int | None = None,
    highest: int | None = None,
    between: tuple[Scalar, Scalar] | None = None,
    eps: Scalar | None = None,
    **options: Unpack[Options],
) -> tuple[Solution, Solution] | Solution:
    """Return the eigenvalues as `eigvalsh` does, and the eigenvectors as columns.

    The residual of each pair, and each entry of `V.T @ V - I` or `V.T @ M @ V - I`, is within
    `eps`.

    >>> w, V = eigh([[2, 0], [0, 1]])
    >>> np.round(w, 6), abs(np.round(V, 6)[:, 0])
    (array([1., 2.]), array([0., 1.]))
    """
    question = _eigenproblem(A, M, (lowest, highest), between)
    if eigvals_only:
        return question.values(_call(options, eps))
    table = question.table(_call(options, eps))
    return table[:, 0], table[:, 1:].T


def iter_eigh(
    A: MatrixLike,
    M: MatrixLike | None = None,
    *,
    lowest: int | None = None,
    highest: int | None = None,
    between: tuple[Scalar, Scalar] | None = None,
    eps: Scalar | None = None,
    **options: Unpack[Options],
) -> Generator[tuple[Decimal, Solution], None, None]:
    """Yield each eigenvalue of `eigh` with its vector, and keep none.

    >>> [round(value) for value, vector in iter_eigh([[2, 1], [1, 2]])]
    [1, 3]
    """

    def split(numbers: native.Numbers) -> tuple[Decimal, Solution]:
        row = Solution(numbers, (len(numbers),), False)
        return row[0], row[1:]

    call = _call(options, eps)
    question = _eigenproblem(A, M, (lowest, highest), between)
    return call.rows(native.spectral_vectors(question, call.run), split)


def nearest_eigenvalue(
    A: MatrixLike, sigma: Scalar, *, eps: Scalar | None = None, **options: Unpack[Options]
) -> Decimal:
    """Return the eigenvalue of a symmetric matrix that is nearest to `sigma`, within `eps`.

    >>> round(nearest_eigenvalue([[2, 1], [1, 2]], 2.5))
    3
    """
    return _value("nearest", _convert.square(A), _call(options, eps), sigma)


def svdvals(
    A: MatrixLike,
    *,
    lowest: int | None = None,
    highest: int | None = None,
    eps: Scalar | None = None,
    **options: Unpack[Options],
) -> Solution:
    """Return the singular values, descending, each within `eps` as for `eigvalsh`.

    `lowest` or `highest` asks for so many at one end.

    >>> np.round(svdvals([[3, 0], [0, -4], [0, 0]]), 6)
    array([4., 3.])
    """
    return _Question(_convert.matrix(A), True, lowest, highest).values(_call(options, eps))


@overload
def svd(
    A: MatrixLike,
    full_matrices: Literal[False] = ...,
    compute_uv: Literal[True] = ...,
    *,
    lowest: int | None = ...,
    highest: int | None = ...,
    eps: Scalar | None = ...,
    **options: Unpack[Options],
) -> tuple[Solution, Solution, Solution]: ...
@overload
def svd(
    A: MatrixLike,
    full_matrices: bool = ...,
    *,
    compute_uv: Literal[False],
    lowest: int | None = ...,
    highest: int | None = ...,
    eps: Scalar | None = ...,
    **options: Unpack[Options],
) -> Solution: ...
def svd(
    A: MatrixLike,
    full_matrices: bool = False,
    compute_uv: bool = True,
    *,
    lowest: int | None = None,
    highest: int | None = None,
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
        return svdvals(A, lowest=lowest, highest=highest, eps=eps, **options)
    a = _convert.matrix(A)
    rows, columns = a.shape
    if full_matrices and rows != columns:
        raise ValueError("only the thin decomposition is computed; pass full_matrices=False")
    table = _Question(a, True, lowest, highest).table(_call(options, eps))
    return table[:, 1 : 1 + rows].T, table[:, 0], table[:, 1 + rows :]


def iter_svd(
    A: MatrixLike,
    *,
    lowest: int | None = None,
    highest: int | None = None,
    eps: Scalar | None = None,
    **options: Unpack[Options],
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

    return call.rows(native.spectral_vectors(_Question(a, True, lowest, highest), call.run), split)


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
