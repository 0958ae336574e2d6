"""Single numbers on their way to and from the native module."""

from __future__ import annotations

import math
import numbers
import operator
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias, cast

import numpy as np

#: A number that is taken exactly. A string is a decimal or `p/q`.
Scalar: TypeAlias = int | float | Fraction | Decimal | str | np.integer[Any] | np.floating[Any]

COMPLEX = "is complex; write A + iB as the real matrix [[A, -B], [B, A]]"
# The greatest binary exponent of a multiprecision float, as for decimals of 10⁷ digits.
_MAX_EXPONENT = 33_000_000
# The integers and residues of python-flint.
_FOREIGN_INTEGERS = frozenset(["fmpz", "nmod", "fmpz_mod"])


def spell(value: Any) -> float | str | tuple[int, int]:
    """Return a finite float, a text for the library to parse, or a numerator and a denominator.

    The message of an error is a predicate, before which the caller puts the place of the value.
    """
    # A failed test for `Fraction` is slow, so the common types are known without one.
    kind = type(value)
    if kind is Fraction:
        ratio: tuple[int, int] = value.as_integer_ratio()
        return ratio
    if kind.__name__ in _FOREIGN_INTEGERS:
        return int(value), 1
    if kind is np.float32 and math.isfinite(value):
        return float(value)
    if isinstance(value, str):
        return value
    if isinstance(value, (Decimal, np.floating)):
        if not (value.is_finite() if isinstance(value, Decimal) else np.isfinite(value)):
            raise ValueError(f"is {value}, which is not a finite number")
        return str(value) if isinstance(value, Decimal) else value.as_integer_ratio()
    if isinstance(value, (np.bool_, np.integer)) and not isinstance(value, np.timedelta64):
        return int(value), 1
    if isinstance(value, bytes):
        return value.decode("latin-1")
    if isinstance(value, (complex, np.complexfloating)):
        raise TypeError(COMPLEX)
    return _spell_foreign(value)


def _spell_foreign(value: Any) -> tuple[int, int]:
    """Take the numbers of SymPy, mpmath, python-flint and gmpy2."""
    kind = type(value).__name__
    if kind == "fmpq" or isinstance(value, numbers.Rational):
        return operator.index(value.numerator), operator.index(value.denominator)
    if kind in ("Float", "mpf") and hasattr(value, "_mpf_"):
        is_negative, significand, exponent, _ = value._mpf_
        if (significand == 0 and exponent != 0) or abs(exponent) > _MAX_EXPONENT:
            raise ValueError(f"is {value}, which is not finite or is over the limit")
        signed = -int(significand) if is_negative else int(significand)
        return signed << max(exponent, 0), 1 << max(-exponent, 0)
    raise TypeError(f"is {value!r:.60}, which is not a rational number")


class _LowestTerms(NamedTuple):
    """A rational that `Fraction` copies without the gcd, whose time is quadratic in the length."""

    numerator: int
    denominator: int


numbers.Rational.register(_LowestTerms)


def fraction(ratio: tuple[int, int]) -> Fraction:
    """Return the fraction of a numerator and a positive denominator that have no common factor."""
    if ratio[1].bit_length() < 256:
        return Fraction(*ratio)
    return Fraction(cast(Fraction, _LowestTerms(*ratio)))


def plain(ratio: tuple[int, int]) -> int | Fraction:
    """Return the same value as `fraction`, but as an `int` if it is one."""
    return ratio[0] if ratio[1] == 1 else fraction(ratio)


def whole(value: Any, name: str, least: int, most: int = 2**63 - 1) -> int:
    """Return an argument that must be an integer from `least` to `most`."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {value!r:.60}") from None
    if number < least:
        raise ValueError(f"{name} must be at least {least}")
    if number > most:
        raise ValueError(f"{name} must be at most {most}")
    return number
