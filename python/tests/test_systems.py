"""Systems, inverses and their results, beside python-flint."""

import pickle
from decimal import Decimal
from fractions import Fraction

import flint
import linspace
import numpy as np
import pytest
import scipy.linalg
import sympy
from linspace import RangeWarning, solve
from oracles import exact, from_flint, integers, rounded, solution, to_flint

PRIME = 2**61 - 1


@pytest.mark.parametrize("order", [1, 3, 12, 13, 40])
@pytest.mark.parametrize("method", ["auto", "wiedemann", "elimination", "refine"])
def test_hilbert_in_doubles(order, method):
    A, b = scipy.linalg.hilbert(order), np.linspace(0.1, 1, order)
    expected = solution(A, b)
    assert solve(A, b, exact=True, method=method).fractions() == expected
    assert solve(A, b, digits=40, method=method).decimals() == [rounded(x, 40) for x in expected]
    assert list(linspace.iter_solve(A, b, exact=True, method=method)) == expected


def test_several_columns_and_chosen_entries():
    A, B = integers(15, 15), integers(15, 3, seed=1)
    expected = from_flint(to_flint(A).solve(to_flint(B)))
    assert solve(A, B, exact=True).fractions() == expected
    assert solve(A, B, exact=True, entries=[-1, 2]).fractions() == [expected[-1], expected[2]]
    assert [row.fractions() for row in linspace.iter_solve(A, B, exact=True)] == expected
    assert solve(A, exact=True).fractions() == solution(A, [1] * 15)


def test_modulo_a_prime():
    A, B = integers(15, 15), integers(15, 3, seed=1)
    inverse = flint.nmod_mat(A.tolist(), PRIME).inv()
    expected = np.array((inverse * flint.nmod_mat(B.tolist(), PRIME)).tolist(), dtype=int)
    for find in (solve, linspace.solve_any):
        assert np.array_equal(find(A, B, modulus=PRIME), expected)
        chosen = find(A, B[:, 0], modulus=PRIME, entries=iter([3, 1]))
        assert list(chosen) == expected[[3, 1], 0].tolist()
    assert np.array_equal(linspace.inv(A, modulus=PRIME), np.array(inverse.tolist(), dtype=int))


def test_inverse():
    A = integers(14, 14) / 10
    expected = from_flint(to_flint(A).inv())
    assert linspace.inv(A, exact=True).fractions() == expected
    assert linspace.inv(A, exact=True, rows=[5]).fractions() == [expected[5]]
    assert [row.fractions() for row in linspace.iter_inv(A, exact=True)] == expected


@pytest.mark.parametrize("order", [3, 20])
def test_a_factorization_solves_many_times(order):
    A = integers(order, order)
    F = linspace.factor(A, exact=True)
    for b in integers(3, order, seed=2):
        assert F.solve(b).fractions() == solution(A, b)
        assert F.solve(b, trans="T").fractions() == solution(A.T, b)
    B = integers(order, 30)
    assert F(B).fractions() == from_flint(to_flint(A).solve(to_flint(B)))


def test_singular_and_inconsistent_systems():
    A = integers(6, 3) @ integers(3, 6, seed=1)
    for work in (solve, linspace.inv, linspace.cond, lambda A: linspace.factor(A)([1] * 6)):
        with pytest.raises(linspace.SingularMatrixError) as caught:
            work(A)
        assert isinstance(caught.value, np.linalg.LinAlgError)
    b = A @ np.arange(6)
    assert (A @ np.array(linspace.solve_any(A, b, exact=True), dtype=object) == b).all()
    assert linspace.inconsistency(A, b) is None
    b[0] += 1
    for modulus in (None, PRIME):
        with pytest.raises(linspace.InconsistentSystemError):
            linspace.solve_any(A, b, modulus=modulus)
        u = np.array(linspace.inconsistency(A, b, modulus=modulus), dtype=object)
        assert not (u @ A % PRIME).any()
        assert u @ b % PRIME != 0


@pytest.mark.parametrize("rank", [2, 4])
def test_least_squares(rank):
    A, b = integers(7, rank) @ integers(rank, 4, seed=1), integers(7, 1, seed=2)
    x, _, found, _ = linspace.lstsq(A, b, exact=True)
    assert (x.fractions(), found) == ((sympy.Matrix(A).pinv() * sympy.Matrix(b)).tolist(), rank)


def test_closed_classes_are_named():
    with pytest.raises(linspace.ReducibleChainError) as caught:
        linspace.stationary([[1, 0, 0], [0.5, 0, 0.5], [0, 0, 1]])
    assert sorted(pickle.loads(pickle.dumps(caught.value)).classes) == [[0], [2]]


def test_empty_systems():
    assert solve(np.zeros((0, 0)), []).shape == (0,)
    assert np.asarray(solve(np.eye(2), np.zeros((2, 0)))).shape == (2, 0)
    assert linspace.inv([]).fractions() == []
    assert (linspace.det([]), linspace.rank(np.zeros((0, 3)))) == (1, 0)


@pytest.mark.parametrize("exactly", [False, True])
def test_values_beyond_doubles_warn(exactly):
    x = solve(np.eye(4), ["1e400", 0, "-1e-400", 1], exact=exactly)
    with pytest.warns(RangeWarning, match=r"2 of the entries .* 1.00e\+400 at \[0\]"):
        assert np.asarray(x).tolist() == [np.inf, 0, 0, 1]
    assert x.decimals() == [Decimal("1e400"), 0, Decimal("-1e-400"), 1]
    with pytest.warns(RangeWarning, match="float32"):
        np.asarray(solve([[1]], [1e-60], exact=exactly), dtype=np.float32)


def test_a_solution_acts_as_an_array():
    B = integers(4, 3)
    x = solve(7 * np.eye(4), B, exact=True)
    expected = np.array(exact(B)) / 7
    assert x[1, 2] == expected[1, 2]
    assert x[::-2, 1:].T.fractions() == expected[::-2, 1:].T.tolist()
    assert [list(row) for row in x] == expected.tolist()
    assert np.array_equal(x, B / 7)
    assert solve(np.eye(4) / 7, x, exact=True)[0, 0] == expected[0, 0] / Fraction(1 / 7)
    for result in (x, solve([[3]], [1]), solve([[3]], [1], modulus=PRIME)):
        copy = pickle.loads(pickle.dumps(result))
        assert (repr(copy), copy.report) == (repr(result), result.report)


def test_long_fractions():
    x = solve([[3**20000]], [2**40000], exact=True)
    assert x.fractions() == [Fraction(2**40000, 3**20000)]
    assert len(repr(x)) < 100


def test_structured_matrices_are_those_of_scipy():
    c, r, b = integers(3, 15)
    pairs = [
        (linspace.toeplitz(c, r), scipy.linalg.toeplitz(c, r)),
        (linspace.toeplitz(c), scipy.linalg.toeplitz(c)),
        (linspace.hankel(c, r), scipy.linalg.hankel(c, r)),
        (linspace.hankel(c), scipy.linalg.hankel(c)),
        (linspace.circulant(c), scipy.linalg.circulant(c)),
        (linspace.vandermonde(range(15)), np.vander(range(15), increasing=True)),
    ]
    for ours, dense in pairs:
        assert ours.fractions() == exact(dense)
        for method in ("structured", "elimination"):
            assert solve(ours, b, exact=True, method=method).fractions() == solution(dense, b)
    assert linspace.solve_toeplitz((c, r), b, exact=True).fractions() == solution(pairs[0][1], b)
