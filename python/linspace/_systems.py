"""Linear systems and inverses, least squares, and stationary distributions."""

from __future__ import annotations

from collections.abc import Generator, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from _linspace import native
from numpy.typing import NDArray

from . import _convert
from ._call import Call, Options, Report, positions, precision
from ._convert import MatrixLike
from ._errors import InconsistentSystemError
from ._solution import Solution

if TYPE_CHECKING:
    from typing_extensions import Unpack


def _shape(rows: int, b: native.Operand, is_vector: bool) -> tuple[int, ...]:
    return (rows,) if is_vector else (rows, b.shape[1])


def _solve(
    kind: str, a: native.Operand, b: MatrixLike | None, entries: Iterable[int] | None, call: Call
) -> Solution:
    right, is_vector = _convert.columns(b, a.shape[0])
    shape = _shape(call.choose(entries, a.shape[1]), right, is_vector)
    with call as run:
        numbers = native.solution(kind, a, right, run)
    return Solution(numbers, shape, call.is_exact, call.report())


def _solve_modulo(
    is_any: bool, a: native.Operand, b: MatrixLike | None, entries: Iterable[int] | None, call: Call
) -> Solution:
    right, is_vector = _convert.columns(b, a.shape[0])
    rows = None if entries is None else positions(entries, a.shape[1], "entries")
    with call as run:
        is_solved, numbers = native.solve_modulo(a, right, is_any and right.shape[1] > 0, run)
        if not is_solved:
            raise InconsistentSystemError("the system has no solution (proven)")
    x = Solution(numbers, _shape(a.shape[1], right, is_vector)[::-1], True, call.report()).T
    return x if rows is None else x._take(x._positions[rows])


def solve(
    A: MatrixLike,
    b: MatrixLike | None = None,
    *,
    digits: int | None = None,
    exact: bool = False,
    modulus: int | None = None,
    entries: Iterable[int] | None = None,
    **options: Unpack[Options],
) -> Solution:
    """Solve `A @ x == b` for a square matrix that is not singular.

    `b` is a vector, or has a right-hand side in each column, and by default is all ones. Each entry
    of `x` is rounded to nearest at so many significant `digits`, by default 17. Or it is `exact`,
    or a residue modulo the prime `modulus`. With `entries`, only those rows of `x` are computed.

    Raises `SingularMatrixError`. See `Options` for the other keywords.

    >>> solve([[2, 1], [1, 3]], [1, 0], exact=True).fractions()
    [Fraction(3, 5), Fraction(-1, 5)]
    >>> solve([[2, 1], [1, 3]], [1, 0], modulus=7)
    Solution([2, 4])
    """
    call = Call(options, precision(digits, exact, modulus), modulus, is_saved=True)
    a = _convert.square(A)
    if modulus is None:
        return _solve("solve", a, b, entries, call)
    return _solve_modulo(False, a, b, entries, call)


def solve_any(
    A: MatrixLike,
    b: MatrixLike | None = None,
    *,
    digits: int | None = None,
    exact: bool = False,
    modulus: int | None = None,
    entries: Iterable[int] | None = None,
    **options: Unpack[Options],
) -> Solution:
    """Return some solution of a system of any shape and rank. The arguments are those of `solve`.

    Raises `InconsistentSystemError` if there is none.

    >>> sum(solve_any([[1, 1], [2, 2]], [3, 6], exact=True))
    Fraction(3, 1)
    """
    call = Call(options, precision(digits, exact, modulus), modulus, is_saved=modulus is not None)
    a = _convert.matrix(A)
    if modulus is None:
        return _solve("any", a, b, entries, call)
    if options.get("checkpoint") is not None and _convert.columns(b, a.shape[0])[0].shape[1] > 1:
        raise ValueError("solve_any can save a checkpoint for only one right-hand side")
    return _solve_modulo(True, a, b, entries, call)


def inconsistency(
    A: MatrixLike, b: MatrixLike, *, modulus: int | None = None, **options: Unpack[Options]
) -> list[int] | None:
    """Return a vector `u` with `u @ A == 0` and `u @ b != 0`, or `None` if the system is solvable.

    >>> u = inconsistency([[1, 1], [2, 2]], [3, 7])
    >>> u[0] + 2 * u[1], 3 * u[0] + 7 * u[1] != 0
    (0, True)
    """
    a = _convert.matrix(A)
    right, _ = _convert.columns(b, a.shape[0])
    with Call(options, None, modulus) as run:
        if modulus is None:
            return native.inconsistency(a, right, run)
        is_solved, proof = native.solve_modulo(a, right, True, run)
    return None if is_solved else [residue for residue, _ in proof.ratios()]


def support(
    A: MatrixLike,
    b: MatrixLike | None = None,
    *,
    entries: Iterable[int] | None = None,
    **options: Unpack[Options],
) -> NDArray[np.bool_]:
    """Return which entries of the solution are not zero, which is much faster than solving.

    >>> support([[1, 1], [1, 2]], [1, 1])
    array([ True, False])
    """
    call = Call(options)
    a = _convert.square(A)
    right, is_vector = _convert.columns(b, a.shape[0])
    shape = _shape(call.choose(entries, a.shape[1]), right, is_vector)
    with call as run:
        return native.support(a, right, run).reshape(shape)


def _rows(
    call: Call, stream: native.Stream, width: int, is_vector: bool
) -> Generator[Any, None, None]:
    def wrap(numbers: native.Numbers) -> Any:
        row = Solution(numbers, (width,), call.is_exact)
        return row._only() if is_vector else row

    return call.rows(stream, wrap)


def iter_solve(
    A: MatrixLike,
    b: MatrixLike | None = None,
    *,
    digits: int | None = None,
    exact: bool = False,
    entries: Iterable[int] | None = None,
    **options: Unpack[Options],
) -> Generator[Any, None, None]:
    """Yield the entries of `solve` one by one, or its rows if `b` is a matrix, and keep none.

    >>> next(iter_solve([[2, 1], [1, 3]], [1, 0], exact=True))
    Fraction(3, 5)
    """
    call = Call(options, precision(digits, exact), is_saved=True)
    a = _convert.square(A)
    right, is_vector = _convert.columns(b, a.shape[0])
    call.choose(entries, a.shape[1])
    width = right.shape[1]
    return _rows(call, native.solution_rows("solve", a, right, width, call.run), width, is_vector)


def inv(
    A: MatrixLike,
    *,
    digits: int | None = None,
    exact: bool = False,
    modulus: int | None = None,
    rows: Iterable[int] | None = None,
    **options: Unpack[Options],
) -> Solution:
    """Return the inverse, or some of its `rows`. The other arguments are those of `solve`.

    >>> inv([[2, 1], [1, 3]], exact=True)
    Solution([[3/5, -1/5], [-1/5, 2/5]])
    """
    call, a, height = _plan_inverse(A, precision(digits, exact, modulus), modulus, rows, options)
    if modulus is None:
        with call as run:
            numbers = native.solution("inverse", a, None, run)
    else:
        stream = native.solution_rows("inverse", a, None, height, call.run)
        numbers = native.Numbers.join(call.drain(stream), True)
    return Solution(numbers, (height, a.shape[0]), call.is_exact, call.report())


def iter_inv(
    A: MatrixLike,
    *,
    digits: int | None = None,
    exact: bool = False,
    modulus: int | None = None,
    rows: Iterable[int] | None = None,
    **options: Unpack[Options],
) -> Generator[Solution, None, None]:
    """Yield the rows of `inv` one by one, and keep none.

    >>> next(iter_inv([[2, 1], [1, 3]], exact=True))
    Solution([3/5, -1/5])
    """
    call, a, _ = _plan_inverse(A, precision(digits, exact, modulus), modulus, rows, options)
    order = a.shape[0]
    return _rows(call, native.solution_rows("inverse", a, None, order, call.run), order, False)


def _plan_inverse(
    A: MatrixLike,
    digits: int | None,
    modulus: int | None,
    rows: Iterable[int] | None,
    options: Options,
) -> tuple[Call, native.Operand, int]:
    """Return the call for an inverse, the matrix, and the number of rows that are wanted."""
    if rows is not None and modulus is not None:
        raise ValueError("rows cannot be given with a modulus")
    call = Call(options, digits, modulus)
    a = _convert.square(A)
    return call, a, call.choose(rows, a.shape[0], "rows")


@dataclass(frozen=True, eq=False)
class CorrectDigits:
    """How many digits of each entry of a given solution are right."""

    #: The counts, in the shape of the solution.
    counts: NDArray[np.int64]
    report: Report | None

    @property
    def worst(self) -> int:
        """The least count."""
        return int(self.counts.min())

    @property
    def median(self) -> int:
        """The median of the counts, or the lower of the middle two."""
        return int(np.sort(self.counts, axis=None)[(self.counts.size - 1) // 2])


def check(
    A: MatrixLike, b: MatrixLike, x: MatrixLike, *, digits: int = 17, **options: Unpack[Options]
) -> CorrectDigits:
    """Count the correct digits, up to `digits`, in each entry of a solution `x` found elsewhere.

    An entry has d correct digits if its error is at most half a unit in its d-th digit.

    >>> check([[7, 0], [0, 1]], [22, 1], [3.1416, 1]).counts
    array([ 3, 17])
    """
    call = Call(options, precision(digits, False))
    a = _convert.square(A)
    right, _ = _convert.columns(b, a.shape[0])
    given, is_vector = _convert.columns(x, a.shape[0], "x")
    with call as run:
        counts = native.check(a, right, given, run)
    return CorrectDigits(counts.reshape(_shape(a.shape[0], given, is_vector)), call.report())


class LeastSquares(NamedTuple):
    """The result of `lstsq`, which unpacks as SciPy's does with the driver gelsy."""

    x: Solution
    #: Always empty. `regress` gives the residual sum of squares.
    residues: NDArray[np.float64]
    #: The exact rank of the matrix.
    rank: int
    #: Always `None`. `svdvals` gives the singular values.
    s: None


def lstsq(
    A: MatrixLike,
    b: MatrixLike | None = None,
    *,
    digits: int | None = None,
    exact: bool = False,
    entries: Iterable[int] | None = None,
    **options: Unpack[Options],
) -> LeastSquares:
    """Return the shortest `x` that minimises the norm of `A @ x - b`, and the rank of `A`.

    The arguments are those of `solve`.

    >>> x, _, rank, _ = lstsq([[1, 0], [1, 1], [1, 2]], [1, 2, 2], exact=True)
    >>> x, rank
    (Solution([7/6, 1/2]), 2)
    """
    call = Call(options, precision(digits, exact))
    a = _convert.matrix(A)
    x = _solve("lstsq", a, b, entries, call)
    with Call({**options, "method": "auto", "report": None}) as run:
        return LeastSquares(x, np.empty(0), native.rank(a, run), None)


def stationary(
    Q: MatrixLike,
    *,
    digits: int | None = None,
    exact: bool = False,
    entries: Iterable[int] | None = None,
    **options: Unpack[Options],
) -> Solution:
    """Return the stationary distribution of a transition matrix or a generator.

    Row i holds the probabilities or the rates of leaving state i, and the diagonal is built from
    the other entries. The rarest state gets as many correct digits as the most likely one.
    Raises `ReducibleChainError` if the distribution is not unique.

    >>> stationary([[-1, 1], [3, -3]], exact=True)
    Solution([3/4, 1/4])
    """
    call = Call(options, precision(digits, exact))
    chain = _convert.square(Q, "Q")
    shape = (call.choose(entries, chain.shape[0]),)
    with call as run:
        numbers = native.solution("stationary", chain, None, run)
    return Solution(numbers, shape, call.is_exact, call.report())
