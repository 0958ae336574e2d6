"""A matrix that is prepared once for many right-hand sides."""

from __future__ import annotations

import os
import threading
from typing import TYPE_CHECKING, Literal

from _linspace import native

from . import _convert
from ._call import Call, Options, precision
from ._convert import Converted, MatrixLike
from ._solution import Solution

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Factorization(Converted):
    """The result of `factor`. Threads may share it, and then solve one at a time."""

    def __init__(self, a: native.Operand, digits: int | None, options: Options) -> None:
        self._operand = a
        self._digits = digits
        self._options = options
        self._process = os.getpid()
        self._lock = threading.Lock()
        self._prepared: tuple[Call, native.Solver] | None = self._prepare()

    def _prepare(self) -> tuple[Call, native.Solver]:
        call = Call(self._options, self._digits)
        return call, native.Solver(self._operand, call.run)

    def solve(self, b: MatrixLike, trans: Literal["N", "T", "H"] = "N") -> Solution:
        """Solve `A @ x == b`, or `A.T @ x == b` if `trans` is "T" or "H"."""
        if trans not in ("N", "T", "H"):
            raise ValueError(f'trans must be "N", "T" or "H", not {trans!r}')
        right, is_vector = _convert.columns(b, self.shape[0])
        if self._process != os.getpid():
            self._leave_parent()
        with self._lock:
            # A solve that fails may have cancelled its solver, so only success puts it back.
            prepared, self._prepared = self._prepared, None
            call, solver = prepared or self._prepare()
            with call as run:
                numbers = solver.solve(right, trans != "N", run)
            self._prepared = call, solver
            report = call.report()
        return Solution(
            numbers, right.shape[:1] if is_vector else right.shape, call.is_exact, report
        )

    def _leave_parent(self) -> None:
        """Take a new lock after a fork. A solver that was in use then is not in `_prepared`."""
        self._lock = threading.Lock()
        self._process = os.getpid()

    __call__ = solve

    def __repr__(self) -> str:
        return f"<linspace.Factorization of shape {self.shape}>"


def factor(
    A: MatrixLike, *, digits: int | None = None, exact: bool = False, **options: Unpack[Options]
) -> Factorization:
    """Prepare a square matrix for many solves, like `splu` and `factorized` of SciPy.

    The first solve does the work that all share, and raises `SingularMatrixError` if it must.
    The arguments are those of `solve`, and hold for every solve.

    >>> F = factor([[2, 1], [0, 4]], exact=True)
    >>> F.solve([1, 0]), F([0, 1]), F.solve([1, 0], trans="T")
    (Solution([1/2, 0]), Solution([-1/8, 1/4]), Solution([1/2, -1/8]))
    """
    return Factorization(_convert.square(A), precision(digits, exact), options)
