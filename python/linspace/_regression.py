"""Linear regression on a data frame, a mapping of columns, an array or a file."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from _linspace import native
from numpy.typing import NDArray

from . import _convert
from ._arrays import widened
from ._call import Call, Options, Report, precision
from ._errors import note
from ._scalars import Scalar, whole
from ._solution import Solution

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Fit:
    """A fitted linear model. A statistic that is not defined for it is `None`."""

    #: "intercept", and then each predictor followed by its powers, such as "x^2".
    terms: list[str]
    estimates: Solution
    #: The standard errors. They and `residual_sd` are square roots, and so always rounded.
    std_errors: Solution | None
    #: The number of rows with a positive weight.
    observations: int
    #: The number of incomplete rows that were left out.
    dropped_rows: int
    residual_sd: Decimal | None
    r_squared: Decimal | Fraction | None
    regression_df: int | None
    regression_sum_of_squares: Decimal | Fraction
    regression_mean_square: Decimal | Fraction | None
    residual_df: int | None
    residual_sum_of_squares: Decimal | Fraction
    residual_mean_square: Decimal | Fraction | None
    f_statistic: Decimal | Fraction | None
    report: Report | None


class _Model(NamedTuple):
    """A formula whose columns are positions, as the native module reads it."""

    response: int
    predictors: list[int]
    weights: int | None
    degree: int
    intercept: bool
    ridge: Scalar


def regress(
    data: Any,
    response: Hashable,
    predictors: Iterable[Hashable] | None = None,
    *,
    degree: int = 1,
    intercept: bool = True,
    weights: Hashable | None = None,
    ridge: Scalar = 0,
    drop_missing: bool = False,
    doubles: bool = False,
    digits: int | None = None,
    exact: bool = False,
    **options: Unpack[Options],
) -> Fit:
    """Fit a linear model for the column `response`, right to every digit.

    `data` is a pandas frame, a mapping of names to columns, a matrix, or the path of a table, which
    is streamed. A column is given by its name, or else by its position from 0. The `predictors`
    are by default all other columns, and each enters with its powers up to `degree`. The column
    `weights` weighs each squared residual, and `ridge` penalises the square of each coefficient
    but the intercept. `drop_missing` leaves out incomplete rows, and `doubles` is as in `read`.

    Raises `CollinearError` if the terms are linearly dependent.

    >>> fit = regress({"x": [0, 1, 2], "y": [1, 2, 2]}, "y", exact=True)
    >>> dict(zip(fit.terms, fit.estimates)), fit.r_squared
    ({'intercept': Fraction(7, 6), 'x': Fraction(1, 2)}, Fraction(3, 4))
    """
    call = Call(options, precision(digits, exact))
    table = None
    columns: list[Any] = []
    labels: list[Hashable]
    if isinstance(data, (str, os.PathLike)):
        table = native.Table.open(os.fspath(data), doubles, drop_missing, call.run)
        labels = list(table.names())
    else:
        labels, columns = _columns(data)
    target = _find(labels, response)
    weight = None if weights is None else _find(labels, weights)
    if predictors is None:
        chosen = [column for column in range(len(labels)) if column not in (target, weight)]
    else:
        listed = [predictors] if isinstance(predictors, (str, int)) else predictors
        chosen = [_find(labels, label) for label in listed]
    model = _Model(target, chosen, weight, whole(degree, "degree", 0), bool(intercept), ridge)
    dropped = 0
    if table is None:
        table, model, dropped = _gather(labels, columns, model, drop_missing)
    with call as run:
        fields = native.regress(table, model, run)
    dropped += table.dropped()
    if dropped:
        note(f"incomplete rows dropped: {dropped}")
    return _fit(fields, dropped, call)


def _columns(data: Any) -> tuple[list[Hashable], list[Any]]:
    """Return the labels and the columns of a table in memory."""
    if _convert.is_frame(data) or isinstance(data, Mapping):
        pairs = list(data.items())
        return [label for label, _ in pairs], [column for _, column in pairs]
    if isinstance(data, np.ndarray) and data.dtype.names:
        return list(data.dtype.names), [data[name] for name in data.dtype.names]
    if isinstance(data, (list, tuple)):
        data = np.array(data, dtype=object)
    elif not isinstance(data, np.ndarray):
        data = np.asarray(_convert.entries(_convert.matrix(data, "data")), dtype=object)
    if data.ndim != 2:
        raise ValueError(f"data has the shape {data.shape}, but must have rows of one length")
    return list(range(data.shape[1])), list(data.T)


def _find(labels: list[Hashable], wanted: Hashable) -> int:
    matches = [column for column, label in enumerate(labels) if label == wanted]
    if len(matches) > 1:
        raise ValueError(f"several columns are called {wanted!r}; give the position of one")
    if matches:
        return matches[0]
    if isinstance(wanted, (int, np.integer)) and -len(labels) <= wanted < len(labels):
        return int(wanted) % len(labels)
    raise ValueError(f"there is no column {wanted!r}; the columns are {labels!r:.400}")


def _gather(
    labels: list[Hashable], columns: list[Any], model: _Model, drop_missing: bool
) -> tuple[native.Table, _Model, int]:
    """Return a table of the columns that are used, the model for it, and the rows dropped."""
    used = sorted({k for k in (model.response, *model.predictors, model.weights) if k is not None})
    places = [f"data[{labels[column]!r}]" for column in used]
    cells = [_cells(columns[column], place) for column, place in zip(used, places, strict=True)]
    is_dropped = np.zeros(len(cells[0][0]), bool)
    for place, (values, is_missing) in zip(places, cells, strict=True):
        if len(values) != len(is_dropped):
            raise ValueError(
                f"{place} has {len(values)} rows, but {places[0]} has {len(is_dropped)}"
            )
        if is_missing.any() and not drop_missing:
            row = is_missing.argmax()
            raise ValueError(f"{place}[{row}] is missing; drop_missing=True leaves out such rows")
        is_dropped |= is_missing
    named = [
        (str(labels[column]), (place, widened(values[~is_dropped], place)))
        for column, place, (values, _) in zip(used, places, cells, strict=True)
    ]
    position = {column: index for index, column in enumerate(used)}
    renumbered = model._replace(
        response=position[model.response],
        predictors=[position[column] for column in model.predictors],
        weights=None if model.weights is None else position[model.weights],
    )
    return native.Table(named), renumbered, int(is_dropped.sum())


def _cells(column: Any, place: str) -> tuple[NDArray[Any], NDArray[np.bool_]]:
    """Return the values of a column, and which of them are missing."""
    if hasattr(column, "isna"):
        is_missing = np.asarray(column.isna())
        # Integers beside missing values would become floats.
        needs_objects = is_missing.any() and column.dtype.kind != "f"
        return column.to_numpy(dtype=object if needs_objects else None), is_missing
    if isinstance(column, np.ndarray):
        values = np.asarray(column)
    else:
        values = np.array(_convert.vector(column, place)[1], dtype=object)
    if values.ndim != 1:
        raise ValueError(f"{place} has the shape {values.shape}, but must have one axis")
    is_missing = (values != values) | np.ma.getmask(column)  # noqa: PLR0124
    if values.dtype.kind == "O":
        is_missing |= np.array([value is None for value in values], bool)
    return values, is_missing


def _fit(fields: dict[str, Any], dropped: int, call: Call) -> Fit:
    report = call.report()
    for name, numbers in fields.pop("statistics"):
        is_exact = call.is_exact and name != "residual_sd"
        fields[name] = None if numbers is None else Solution(numbers, (1,), is_exact)._only()
    shape = (len(fields["terms"]),)
    fields["estimates"] = Solution(fields["estimates"], shape, call.is_exact, report)
    if fields["std_errors"] is not None:
        fields["std_errors"] = Solution(fields["std_errors"], shape, False, report)
    return Fit(**fields, dropped_rows=dropped, report=report)
