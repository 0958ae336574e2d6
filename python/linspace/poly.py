"""Exact problems on polynomials over the integers and the rationals.

Coefficients are listed constant term first, as in `numpy.polynomial`. The zero polynomial has none.
"""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING

from _linspace import native

from ._call import Call, Options
from ._convert import VectorLike, vector
from ._errors import note
from ._scalars import plain, whole

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = ["gcd", "lcm", "pade", "recurrence", "resultant"]


def gcd(
    f: VectorLike, g: VectorLike, *, monic: bool = False, **options: Unpack[Options]
) -> list[int | Fraction]:
    """Return the greatest common divisor: over the integers if `f` and `g` are, or else `monic`.

    >>> gcd([-2, 0, 2], [2, 4, 2]), gcd([-2, 0, 2], [2, 4, 2], monic=True)
    ([2, 2], [1, 1])
    """
    with Call(options) as run:
        return list(map(plain, native.gcd_or_lcm(vector(f, "f"), vector(g, "g"), True, monic, run)))


def lcm(
    f: VectorLike, g: VectorLike, *, monic: bool = False, **options: Unpack[Options]
) -> list[int | Fraction]:
    """Return the least common multiple: over the integers if `f` and `g` are, or else `monic`.

    >>> lcm([-1, 1], [1, 1])
    [-1, 0, 1]
    """
    with Call(options) as run:
        found = native.gcd_or_lcm(vector(f, "f"), vector(g, "g"), False, monic, run)
    return list(map(plain, found))


def resultant(f: VectorLike, g: VectorLike, **options: Unpack[Options]) -> int | Fraction:
    """Return the resultant.

    >>> resultant([-2, 0, 1], [-3, 1])
    7
    """
    with Call(options) as run:
        return plain(native.resultant(vector(f, "f"), vector(g, "g"), run))


def pade(
    series: VectorLike,
    *,
    numerator_degree: int,
    denominator_degree: int,
    **options: Unpack[Options],
) -> tuple[list[int | Fraction], list[int | Fraction]]:
    """Return the numerator and the denominator of the Padé approximant, in lowest terms.

    >>> pade([1, 1, "1/2"], numerator_degree=1, denominator_degree=1)
    ([1, Fraction(1, 2)], [1, Fraction(-1, 2)])
    """
    m = whole(numerator_degree, "numerator_degree", 0)
    n = whole(denominator_degree, "denominator_degree", 0)
    with Call(options) as run:
        numerator, denominator, matching = native.pade(vector(series, "series"), (m, n), run)
    if matching <= m + n:
        note(
            f"the table is degenerate here: the fraction has only the first {matching} of the "
            f"{m + n + 1} terms"
        )
    return list(map(plain, numerator)), list(map(plain, denominator))


def recurrence(sequence: VectorLike, **options: Unpack[Options]) -> list[int | Fraction]:
    """Return the monic characteristic polynomial of the shortest linear recurrence of a sequence.

    >>> recurrence([0, 1, 1, 2, 3, 5])
    [-1, -1, 1]
    """
    terms = vector(sequence, "sequence")
    with Call(options) as run:
        coefficients = list(map(plain, native.recurrence(terms, run)))
    order = len(coefficients) - 1
    if 2 * order > len(terms[1]):
        note(
            f"this is one of many: it takes {2 * order} terms to fix a recurrence of order {order}"
        )
    return coefficients
