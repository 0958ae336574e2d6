"""What is known of a matrix before any work on it, and pictures of a pattern or a spectrum."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

from _linspace import native

from . import _convert
from ._call import DIGITS, Call, Options, precision
from ._convert import MatrixLike
from ._solution import Solution

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Prediction(NamedTuple):
    """What a method is expected to take."""

    #: "solve" or "det".
    problem: str
    method: str
    #: A rough time, unless the method does not fit the budget or only a trial can tell.
    seconds: float | None
    #: A budget in bytes that does for it, unless finding that out would pass the budget.
    memory: int | None


def info(
    A: MatrixLike, *, digits: int | None = None, exact: bool = False, **options: Unpack[Options]
) -> dict[str, Any]:
    """Describe a matrix, and predict the time and memory of each method.

    The keys are those of the command `linspace info`. "routes" is a list of `Prediction`, and
    "solve_route", "solve_fallback" and "det_route" are those that would be taken.

    >>> facts = info([[2, 1], [0, 3]])
    >>> facts["nonzeros"], facts["symmetric"], facts["blocks"]
    (3, False, 2)
    """
    with Call(options, precision(digits, exact)) as run:
        facts, choices, routes = native.describe(_convert.matrix(A), run)
    words = {"yes": True, "no": False}
    found: dict[str, Any] = {
        name: int(text) if text.isdigit() else words.get(text, text) for name, text in facts
    }
    for name, method, seconds, memory in choices:
        found[name] = Prediction(name.split("_")[0], method, seconds, memory)
    found["routes"] = [Prediction(*route) for route in routes]
    return found


class Picture(str):
    """The text of an SVG picture, which a notebook shows."""

    def _repr_svg_(self) -> str:
        return str(self)


def plot_pattern(A: MatrixLike, title: str = "A", **options: Unpack[Options]) -> Picture:
    """Draw the sparsity pattern, and its block triangular form if it has one.

    >>> "<svg" in plot_pattern([[2, 1], [0, 3]])
    True
    """
    with Call(options) as run:
        return Picture(native.plot_pattern(title, _convert.matrix(A), run))


def plot_values(values: Solution, title: str = "values") -> Picture:
    """Draw a result such as a spectrum against its positions, also beyond the range of floats.

    >>> "<svg" in plot_values(eigvalsh([[2, 1], [1, 3]]), "eigenvalues")
    True
    """
    if not isinstance(values, Solution):
        raise TypeError(f"values must be a Solution, not {type(values).__name__}")
    with Call({}, DIGITS) as run:
        return Picture(native.plot_values(title, values._numbers, run))
