"""Answers from python-flint and from Python's own exact arithmetic."""

from decimal import Context, Decimal
from fractions import Fraction

import flint
import numpy as np


def exact(rows):
    """Return nested lists of fractions for an array or for nested lists."""
    return [[Fraction(x) for x in row] for row in np.asarray(rows, dtype=object).tolist()]


def to_flint(rows):
    return flint.fmpq_mat([[flint.fmpq(*x.as_integer_ratio()) for x in row] for row in exact(rows)])


def from_flint(matrix):
    return [[fraction(x) for x in row] for row in matrix.tolist()]


def fraction(value):
    return Fraction(int(value.numerator), int(value.denominator))


def solution(A, b):
    column = to_flint([[x] for x in np.asarray(b, dtype=object)])
    return [row[0] for row in from_flint(to_flint(A).solve(column))]


def rounded(value, digits):
    return Context(prec=digits).divide(Decimal(value.numerator), Decimal(value.denominator))


def integers(rows, columns, seed=0, bound=10):
    return np.random.default_rng(seed).integers(-bound, bound, (rows, columns))
