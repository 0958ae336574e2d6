"""Determinant, rank, nullspace, Smith form, and the polynomials of a matrix."""

from __future__ import annotations

from collections.abc import Generator
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple, overload

from _linspace import native

from . import _convert
from ._call import Call, Options, precision
from ._convert import MatrixLike
from ._scalars import plain, whole
from ._solution import Solution

if TYPE_CHECKING:
    from typing_extensions import Unpack


@overload
def det(A: MatrixLike, *, digits: int, **options: Unpack[Options]) -> Decimal: ...
@overload
def det(
    A: MatrixLike, *, exact: bool = ..., modulus: int | None = ..., **options: Unpack[Options]
) -> int | Fraction: ...
def det(
    A: MatrixLike,
    *,
    digits: int | None = None,
    exact: bool = False,
    modulus: int | None = None,
    **options: Unpack[Options],
) -> int | Fraction | Decimal:
    """Return the exact determinant, or its residue modulo the prime `modulus`.

    With `digits` it is a `Decimal` of so many significant digits, which can be much faster.

    >>> det([[2, 1], [1, 3]]), det([["1/2"]]), det([[10**400]], digits=3)
    (5, Fraction(1, 2), Decimal('1.00E+400'))
    """
    if digits is not None:
        with Call(options, precision(digits, exact, modulus)) as run:
            return Decimal(native.rounded_determinant(_convert.square(A), run))
    with Call(options, None, modulus, is_saved=modulus is None) as run:
        return plain(native.determinant(_convert.square(A), run))


class LogDeterminant(NamedTuple):
    """The result of `slogdet`."""

    #: 1, -1, or 0 for a singular matrix.
    sign: int
    #: The natural logarithm of the magnitude, which is minus infinity for a singular matrix.
    logabsdet: Decimal


def slogdet(A: MatrixLike, *, digits: int = 17, **options: Unpack[Options]) -> LogDeterminant:
    """Return the sign of the determinant, and the logarithm of its magnitude to so many `digits`.

    >>> slogdet([[0, 1], [2, 0]], digits=5)
    LogDeterminant(sign=-1, logabsdet=Decimal('0.69315'))
    """
    with Call(options, precision(digits, False)) as run:
        sign, log = native.log_determinant(_convert.square(A), run)
    return LogDeterminant(sign, Decimal(log or "-inf"))


def rank(A: MatrixLike, *, modulus: int | None = None, **options: Unpack[Options]) -> int:
    """Return the exact rank, over the rationals or modulo the prime `modulus`.

    There is no tolerance: floats whose rows were dependent before rounding mostly have full rank.

    >>> rank([[1, 2], [3, 4]]), rank([[1, 2], [3, 4]], modulus=2)
    (2, 1)
    """
    with Call(options, None, modulus, is_saved=modulus is not None) as run:
        return native.rank(_convert.matrix(A), run)


def null_space(
    A: MatrixLike,
    *,
    modulus: int | None = None,
    count: int | None = None,
    **options: Unpack[Options],
) -> Solution:
    """Return a basis of the nullspace as columns, or the first `count` of them.

    Each vector has integer entries with no common factor, or residues modulo the prime `modulus`.
    Unlike SciPy's basis, this one is not orthonormal. It may span less than the integer kernel.

    >>> abs(np.asarray(null_space([[1, 2], [2, 4]])))
    array([[2.],
           [1.]])
    """
    call, stream, length = _start_null_space(A, modulus, count, options)
    vectors = call.drain(stream)
    numbers = native.Numbers.join(vectors, modulus is not None)
    return Solution(numbers, (len(vectors), length), True, call.report()).T


def iter_null_space(
    A: MatrixLike,
    *,
    modulus: int | None = None,
    count: int | None = None,
    **options: Unpack[Options],
) -> Generator[Solution, None, None]:
    """Yield the vectors of `null_space` one by one, and keep none.

    >>> list(iter_null_space([[1, 1]], modulus=2))
    [Solution([1, 1])]
    """
    call, stream, length = _start_null_space(A, modulus, count, options)
    return call.rows(stream, lambda numbers: Solution(numbers, (length,), True))


def _start_null_space(
    A: MatrixLike, modulus: int | None, count: int | None, options: Options
) -> tuple[Call, native.Stream, int]:
    """Return the call, the stream of vectors, and their length."""
    call = Call(options, None, modulus, is_saved=modulus is not None)
    a = _convert.matrix(A)
    limit = None if count is None else whole(count, "count", 0)
    return call, native.nullspace(a, limit, call.run), a.shape[1]


def rref(
    A: MatrixLike, *, modulus: int | None = None, **options: Unpack[Options]
) -> tuple[Solution, tuple[int, ...]]:
    """Return the reduced row echelon form and its pivot columns, exactly or modulo a prime.

    >>> form, pivots = rref([[0, 2, 1], [0, 4, 2]])
    >>> form[0], pivots
    (Solution([0, 1, 1/2]), (1,))
    """
    call, a = Call(options, None, modulus), _convert.matrix(A)
    with call as run:
        numbers, pivots = native.rref(a, run)
    return Solution(numbers, a.shape, True, call.report()), tuple(pivots)


def rank_profile(
    A: MatrixLike, *, modulus: int | None = None, **options: Unpack[Options]
) -> tuple[int, ...]:
    """Return the columns that do not depend on those before them, which are the pivots of `rref`.

    >>> rank_profile([[1, 2, 0], [3, 4, 1]]), rank_profile([[1, 2, 0], [3, 4, 1]], modulus=2)
    ((0, 1), (0, 2))
    """
    with Call(options, None, modulus) as run:
        return tuple(native.rank_profile(_convert.matrix(A), run))


def smith_form(A: MatrixLike, **options: Unpack[Options]) -> list[tuple[int, int]]:
    """Return each invariant factor of an integer matrix with its multiplicity.

    >>> smith_form([[2, 0], [0, 3]])
    [(1, 1), (6, 1)]
    """
    with Call(options) as run:
        return native.smith_form(_convert.matrix(A), run)


def charpoly(
    A: MatrixLike, *, modulus: int | None = None, **options: Unpack[Options]
) -> list[int | Fraction]:
    """Return the coefficients of the characteristic polynomial, constant term first.

    >>> charpoly([[1, 1], [1, 0]])
    [-1, -1, 1]
    """
    with Call(options, None, modulus) as run:
        return list(map(plain, native.matrix_polynomial(_convert.square(A), False, run)))


def minpoly(
    A: MatrixLike, *, modulus: int | None = None, **options: Unpack[Options]
) -> list[int | Fraction]:
    """Return the coefficients of the minimal polynomial, constant term first.

    >>> minpoly([[2, 0], [0, 2]])
    [-2, 1]
    """
    with Call(options, None, modulus) as run:
        return list(map(plain, native.matrix_polynomial(_convert.square(A), True, run)))
