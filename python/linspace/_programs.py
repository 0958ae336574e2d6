"""Linear programs, with a proof of each answer."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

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


class Basis(NamedTuple):
    """The status of each variable and constraint: "basic", "lower", "upper" or "free"."""

    variables: list[str]
    constraints: list[str]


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
    #: The basis of an optimum that is known to be a vertex.
    basis: Basis | None = None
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
    return LinearProgram(c, A_ub, b_ub, A_eq, b_eq, bounds, maximize=maximize)._optimize(call, eps)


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
    program = LinearProgram.read(
        path, maximize=maximize, relax=relax, infinity=infinity, doubles=doubles, **options
    )
    return program._optimize(call, eps)


class LinearProgram:
    """A linear program that is changed and solved again, each time from its last optimal basis.

    The arguments are those of `linprog`. A variable or a constraint is given by its index, with the
    inequalities before the equations, or by the name that it has in a file.

    >>> program = LinearProgram([0, 0], [[7, 2]], [10], maximize=True)
    >>> program.set_bounds(1, 1, None)
    >>> for variable in range(2):
    ...     program.set_objective({variable: 1})
    ...     print(program.solve(exact=True).fun)
    8/7
    5
    >>> program.basis
    Basis(variables=['lower', 'basic'], constraints=['upper'])
    """

    def __init__(
        self,
        c: VectorLike,
        A_ub: MatrixLike | None = None,
        b_ub: VectorLike | None = None,
        A_eq: MatrixLike | None = None,
        b_eq: VectorLike | None = None,
        bounds: Any = (0, None),
        *,
        maximize: bool = False,
    ) -> None:
        costs = _convert.vector(c, "c")
        count = len(costs[1])
        blocks = [_block("ub", A_ub, b_ub, count), _block("eq", A_eq, b_eq, count)]
        program = native.Program(costs, _limits(bounds, count), blocks, maximize, default_run())
        self._hold(program, blocks[0][0].shape[0])

    def _hold(self, program: native.Program, inequalities: int | None) -> None:
        """Start with a `program` that has so many `inequalities`, or else comes from a file."""
        self._program = program
        self._inequalities = inequalities
        self._names = program.names()
        #: The basis that the next solve starts from. Any basis of the right size may be put here.
        self.basis: Basis | None = None

    @classmethod
    def read(
        cls,
        path: Path,
        *,
        maximize: bool | None = None,
        relax: bool = False,
        infinity: Scalar | None = None,
        doubles: bool = False,
        **options: Unpack[Options],
    ) -> LinearProgram:
        """Read the program in a file, with the choices of `linprog_file`."""
        run = Call(options).run
        program = cls.__new__(cls)
        program._hold(
            native.Program.read(os.fspath(path), (relax, doubles), maximize, infinity, run), None
        )
        return program

    def set_objective(
        self, c: VectorLike | Mapping[int | str, Scalar], *, maximize: bool | None = None
    ) -> None:
        """Replace the objective by a cost for each variable, or by a mapping to the costs of some.

        Its constant becomes zero. Its sense stays as it is unless `maximize` is given.
        """
        count = len(self._names[0])
        if isinstance(c, Mapping):
            variables = [self._index(variable, 0) for variable in c]
            costs = _convert.vector(list(c.values()), "c")
        else:
            variables, costs = list(range(count)), _convert.vector(c, "c")
            if len(costs[1]) != count:
                raise ValueError(f"c has {len(costs[1])} entries for {count} variables")
        self._program.set_objective(variables, costs, maximize)

    def set_bounds(self, variable: int | str, lower: Scalar | None, upper: Scalar | None) -> None:
        """Replace the bounds of a variable. `None` or an infinity is no bound."""
        self._program.set_range(self._index(variable, 0), True, _limits((lower, upper), 1))

    def set_constraint_bounds(
        self, constraint: int | str, lower: Scalar | None, upper: Scalar | None
    ) -> None:
        """Replace the bounds of a constraint's left side, as `set_bounds` does for a variable."""
        self._program.set_range(self._index(constraint, 1), False, _limits((lower, upper), 1))

    def _index(self, key: int | str, kind: int) -> int:
        """Return the index of a variable (`kind` 0) or of a constraint (`kind` 1)."""
        names = self._names[kind]
        try:
            return names.index(key) if isinstance(key, str) else range(len(names))[key]
        except (ValueError, IndexError):
            raise ValueError(f"there is no {('variable', 'constraint')[kind]} {key!r}") from None

    def solve(
        self, *, digits: int | None = None, exact: bool = False, **options: Unpack[Options]
    ) -> LinprogResult:
        """Return the proven outcome. An optimum is a vertex, whose basis is kept for next time."""
        call = _call(options, digits, exact, None)
        start = self.basis and (list(self.basis[0]), list(self.basis[1]))
        with call as run:
            found = native.optimize_vertex(self._program, start, run)
        result = self._result(call, *found)
        self.basis = result.basis or self.basis
        return result

    def _optimize(self, call: Call, eps: float | None) -> LinprogResult:
        with call as run:
            found = native.optimize(self._program, eps, run)
        return self._result(call, *found)

    def _result(
        self,
        call: Call,
        outcome: str,
        vectors: list[tuple[str, native.Numbers]],
        basis: tuple[list[str], list[str]] | None,
    ) -> LinprogResult:
        report = call.report()
        fields: dict[str, Any] = {
            name: Solution(numbers, (len(numbers),), call.is_exact, report)
            for name, numbers in vectors
        }
        summary = fields.pop("summary", ())
        fields.update(
            zip(("fun", "gap", "primal_residual", "dual_residual"), summary, strict=False)
        )
        result = LinprogResult(*_OUTCOMES[outcome], report, basis=basis and Basis(*basis), **fields)
        if self._inequalities is None:
            variables, constraints = map(list, self._names)
            return replace(result, variable_names=variables, constraint_names=constraints)
        if result.slack is None or result.duals is None:
            return result
        split = self._inequalities
        upper = Constraints(result.slack[:split], result.duals[:split])
        equal = Constraints(result.slack[split:], result.duals[split:])
        return replace(result, slack=upper.residual, con=equal.residual, ineqlin=upper, eqlin=equal)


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
