"""Linear programs, with a proof of each answer."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np
from _linspace import native

from . import _convert
from ._call import Call, Options, Path, Report, default_run, precision
from ._convert import MatrixLike, VectorLike
from ._scalars import Scalar
from ._solution import Solution

if TYPE_CHECKING:
    from typing_extensions import Unpack

# SciPy's code and a message for each outcome.
_OUTCOMES = {
    "optimal": (0, "The optimum is proven."),
    "approximate": (0, "The gap and the residuals are within eps."),
    "infeasible": (2, "The problem is infeasible, as the ray proves."),
    "unbounded": (3, "The problem is unbounded, as the point and the ray prove."),
}


@dataclass(frozen=True)
class Constraints:
    """The state of the inequalities, or of the equations, at an optimum."""

    #: The right-hand side less the left.
    residual: Solution
    #: The derivative of the optimum with respect to each right-hand side.
    marginals: Solution


@dataclass(frozen=True)
class LinprogResult:
    """The outcome of a linear program, under SciPy's names. What does not apply is `None`."""

    #: 0 for an optimum, 2 if the problem is infeasible, and 3 if it is unbounded.
    status: int
    message: str
    report: Report | None
    #: An optimal point, which need not be a vertex; or a feasible one if the problem is unbounded.
    x: Solution | None = None
    #: The optimal value.
    fun: Decimal | Fraction | None = None
    #: How far each inequality is from its limit. For a file, that of every constraint.
    slack: Solution | None = None
    #: The residual of each equation.
    con: Solution | None = None
    ineqlin: Constraints | None = None
    eqlin: Constraints | None = None
    #: The price of each constraint, the inequalities first.
    duals: Solution | None = None
    #: A multiplier for each constraint that proves infeasibility, or a direction without end.
    ray: Solution | None = None
    #: The distance between the primal and the dual objective. This and the two residuals are zero
    #: unless `eps` was given.
    gap: Decimal | Fraction | None = None
    primal_residual: Decimal | Fraction | None = None
    dual_residual: Decimal | Fraction | None = None
    #: The names that a file gives the entries of `x` and of `duals`.
    variable_names: list[str] | None = None
    constraint_names: list[str] | None = None

    @property
    def success(self) -> bool:
        """Whether an optimum was found."""
        return self.status == 0

    def __getitem__(self, name: str) -> Any:
        try:
            return getattr(self, name)
        except AttributeError:
            raise KeyError(name) from None


def linprog(
    c: VectorLike,
    A_ub: MatrixLike | None = None,
    b_ub: VectorLike | None = None,
    A_eq: MatrixLike | None = None,
    b_eq: VectorLike | None = None,
    bounds: Any = (0, None),
    *,
    maximize: bool = False,
    digits: int | None = None,
    exact: bool = False,
    eps: float | None = None,
    **options: Unpack[Options],
) -> LinprogResult:
    """Minimise `c @ x` subject to `A_ub @ x <= b_ub`, `A_eq @ x == b_eq` and the `bounds`.

    The bounds are one pair `(lower, upper)` for all variables, or a pair for each, where `None`
    or an infinity is no limit. The outcome is proven, and is given to so many `digits` or `exact`.
    With `eps` the search ends at a point whose gap and residuals are at most that.

    >>> result = linprog([-3, -2], [[7, 1]], [10], bounds=[(0, None), (0, 4)], exact=True)
    >>> result.fun, result.x, result.ineqlin.marginals
    (Fraction(-74, 7), Solution([6/7, 4]), Solution([-3/7]))
    """
    call = _call(options, digits, exact, eps)
    costs = _convert.vector(c, "c")
    count = len(costs[1])
    blocks = [_block("ub", A_ub, b_ub, count), _block("eq", A_eq, b_eq, count)]
    program = native.Program(costs, _limits(bounds, count), blocks, maximize, default_run())
    result = _optimize(program, eps, call)
    if result.slack is None or result.duals is None:
        return result
    split = blocks[0][0].shape[0]
    ineqlin = Constraints(result.slack[:split], result.duals[:split])
    eqlin = Constraints(result.slack[split:], result.duals[split:])
    return replace(result, slack=ineqlin.residual, con=eqlin.residual, ineqlin=ineqlin, eqlin=eqlin)


def linprog_file(
    path: Path,
    *,
    maximize: bool | None = None,
    relax: bool = False,
    infinity: Scalar | None = None,
    doubles: bool = False,
    digits: int | None = None,
    exact: bool = False,
    eps: float | None = None,
    **options: Unpack[Options],
) -> LinprogResult:
    """Solve the linear program in an MPS or CPLEX LP file, as `linprog` does.

    `maximize` overrides the sense in the file. `relax` lets integer variables be continuous.
    Limits of the magnitude `infinity` or more, by default 1e30, are none. `doubles` is as in
    `read`.

    >>> lines = ["ROWS", " N gain", "COLUMNS", " x gain 2", "BOUNDS", " UP b x 0.1", "ENDATA"]
    >>> _ = (folder / "model.mps").write_text("\\n".join(lines))
    >>> result = linprog_file(folder / "model.mps", maximize=True, exact=True)
    >>> result.fun, result.variable_names
    (Fraction(1, 5), ['x'])
    """
    call = _call(options, digits, exact, eps)
    program = native.Program.read(os.fspath(path), (relax, doubles), maximize, infinity, call.run)
    variables, constraints = program.names()
    result = _optimize(program, eps, call)
    return replace(result, variable_names=variables, constraint_names=constraints)


def _call(options: Options, digits: int | None, exact: bool, eps: float | None) -> Call:
    if exact and eps is not None:
        raise ValueError("eps cannot be given with exact")
    return Call(options, precision(digits, exact))


def _block(
    kind: str, A: MatrixLike | None, b: VectorLike | None, count: int
) -> tuple[native.Operand, tuple[str, Any], bool]:
    a = None if A is None else _convert.matrix(A, f"A_{kind}")
    if a is None or a.shape[0] == 0:
        a = native.from_dense(np.empty((0, count)))
    limits = _convert.vector([] if b is None else [b] if np.isscalar(b) else b, f"b_{kind}")
    if a.shape[1] != count:
        raise ValueError(f"A_{kind} has the shape {a.shape}, but c has {count} entries")
    if a.shape[0] != len(limits[1]):
        raise ValueError(
            f"A_{kind} has {a.shape[0]} rows, but b_{kind} has {len(limits[1])} entries"
        )
    return a, limits, kind == "eq"


def _limits(bounds: Any, count: int) -> tuple[Any, Any]:
    """Return the lower and the upper limits of the variables, each with which are finite."""
    if hasattr(bounds, "lb"):
        bounds = list(zip(*np.broadcast_arrays(bounds.lb, bounds.ub), strict=True))
    pairs = np.array((0, None) if bounds is None or len(bounds) == 0 else bounds, dtype=object)
    if pairs.shape not in ((2,), (1, 2), (count, 2)):
        raise ValueError(f"bounds must be one pair or {count} pairs, not the shape {pairs.shape}")
    lower, upper = np.broadcast_to(pairs, (count, 2)).T
    return _side("lower bounds", lower, -math.inf), _side("upper bounds", upper, math.inf)


def _side(name: str, values: Any, infinite: float) -> tuple[tuple[str, Any], list[bool]]:
    are_finite = [not (value is None or value == infinite) for value in values]
    return (name, np.where(are_finite, values, 0)), are_finite


def _optimize(program: native.Program, eps: float | None, call: Call) -> LinprogResult:
    with call as run:
        outcome, vectors = native.optimize(program, eps, run)
    report = call.report()
    fields: dict[str, Any] = {
        name: Solution(numbers, (len(numbers),), call.is_exact, report) for name, numbers in vectors
    }
    summary = fields.pop("summary", ())
    fields.update(zip(("fun", "gap", "primal_residual", "dual_residual"), summary, strict=False))
    return LinprogResult(*_OUTCOMES[outcome], report, **fields)
